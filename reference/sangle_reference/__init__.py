"""The mathematics of ITU-R SF.765 in mpmath, at any precision, written to be read.

Start at `_separation.py` and `_band.py`. HCM Annex 10 is in `sangle_reference.pathloss`.
"""

from sangle_reference._ray import DuctingError, GroundError, bending_deg
from sangle_reference._separation import Separation, max_eirp_dbw, separation

__all__ = ["DuctingError", "GroundError", "Separation", "bending_deg", "max_eirp_dbw", "separation"]

"""The basic transmission loss of HCM Annex 10 in mpmath, equation by equation. Start at `_loss.py`."""

from sangle_reference.pathloss._loss import path_loss
from sangle_reference.pathloss._terms import PathLoss

__all__ = ["PathLoss", "path_loss"]

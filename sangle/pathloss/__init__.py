"""Basic transmission loss between two fixed stations: HCM Agreement Annex 10, after ITU-R P.452-14."""

from sangle.pathloss._model import path_loss
from sangle.pathloss._profile import Profile
from sangle.pathloss._profiles import Profiles
from sangle.pathloss._result import PathLoss

__all__ = ["PathLoss", "Profile", "Profiles", "path_loss"]

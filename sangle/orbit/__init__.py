"""Beams and orbits after ITU-R SF.765. The package `sangle` offers the same names."""

from sangle.orbit._avoid import AzimuthRange, azimuths_to_avoid
from sangle.orbit._link import Beam, beam_towards
from sangle.orbit._rules import Assessment, assess
from sangle.orbit._separation import Separation, separation
from sangle.orbit._skyline import Skyline

__all__ = [
    "Assessment",
    "AzimuthRange",
    "Beam",
    "Separation",
    "Skyline",
    "assess",
    "azimuths_to_avoid",
    "beam_towards",
    "separation",
]

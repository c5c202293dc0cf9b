"""Beams and orbits after ITU-R SF.765. The package `sangle` offers the same names."""

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, ArgumentError
from sangle.orbit._avoid import AzimuthRange, azimuths_to_avoid
from sangle.orbit._bending import Bending, BendingLimits, bending, bending_limits
from sangle.orbit._exposure import Exposure, exposure
from sangle.orbit._geometry import EARTH_RADIUS_KM
from sangle.orbit._link import Beam, beam_towards
from sangle.orbit._look import (
    LookAngles,
    OrbitAzimuths,
    beam_latitude_deg,
    look_angles,
    orbit_azimuths,
    orbit_normal_deg,
)
from sangle.orbit._outline import ApparentOrbit, OrbitBand, orbit_band
from sangle.orbit._provisions import Provision, provisions
from sangle.orbit._refraction import LEAST_BENDING, MOST_BENDING
from sangle.orbit._rules import Assessment, assess
from sangle.orbit._separation import Separation, separation
from sangle.orbit._skyline import Skyline

__all__ = [
    "EARTH_RADIUS_KM",
    "HIGHEST_HEIGHT_M",
    "LEAST_BENDING",
    "LOWEST_HEIGHT_M",
    "MOST_BENDING",
    "ApparentOrbit",
    "ArgumentError",
    "Assessment",
    "AzimuthRange",
    "Beam",
    "Bending",
    "BendingLimits",
    "Exposure",
    "LookAngles",
    "OrbitAzimuths",
    "OrbitBand",
    "Provision",
    "Separation",
    "Skyline",
    "assess",
    "azimuths_to_avoid",
    "beam_latitude_deg",
    "beam_towards",
    "bending",
    "bending_limits",
    "exposure",
    "look_angles",
    "orbit_azimuths",
    "orbit_band",
    "orbit_normal_deg",
    "provisions",
    "separation",
]

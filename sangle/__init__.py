"""Microwave links and the geostationary orbit (ITU-R SF.765), with HCM Annex 10 path loss.

`sangle.pathloss` and `sangle.terrain` are imported when they are first used.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from sangle.orbit import (
    ApparentOrbit,
    Assessment,
    AzimuthRange,
    Beam,
    Bending,
    BendingLimits,
    Exposure,
    LookAngles,
    OrbitAzimuths,
    OrbitBand,
    Separation,
    Skyline,
    assess,
    azimuths_to_avoid,
    beam_latitude_deg,
    beam_towards,
    bending,
    bending_limits,
    exposure,
    look_angles,
    orbit_azimuths,
    orbit_band,
    orbit_normal_deg,
    separation,
)

__all__ = [
    "ApparentOrbit",
    "Assessment",
    "AzimuthRange",
    "Beam",
    "Bending",
    "BendingLimits",
    "Exposure",
    "LookAngles",
    "OrbitAzimuths",
    "OrbitBand",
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
    "separation",
]


def __getattr__(name: str) -> _ModuleType:
    if name in ("pathloss", "terrain"):
        return _import_module(f"sangle.{name}")
    raise AttributeError(f"module 'sangle' has no attribute {name!r}")

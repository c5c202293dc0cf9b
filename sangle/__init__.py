"""Microwave links and the geostationary orbit (ITU-R SF.765), with HCM Annex 10 path loss.

The public names are those of `sangle.orbit`. `sangle.pathloss` and `sangle.terrain` are imported when
they are first used.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from sangle.orbit import *  # noqa: F403
from sangle.orbit import __all__ as __all__


def __getattr__(name: str) -> _ModuleType:
    if name in ("pathloss", "terrain"):
        return _import_module(f"sangle.{name}")
    raise AttributeError(f"module 'sangle' has no attribute {name!r}")

"""One station: `check`, `avoid`, `bending` and `exposure`, and the reader of skylines."""

from typing import TYPE_CHECKING

from sangle_tools.support.lazy import lazy_names

__all__ = ["read_skyline"]

if TYPE_CHECKING:
    from sangle_tools.check.skyline import read_skyline
else:
    __getattr__ = lazy_names(__name__, skyline="read_skyline")

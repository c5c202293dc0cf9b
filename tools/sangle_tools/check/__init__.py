"""One station: `check`, `avoid`, `bending` and `exposure`, and the reader of skylines."""

from typing import TYPE_CHECKING

__all__ = ["read_skyline"]

if TYPE_CHECKING:
    from sangle_tools.check.skyline import read_skyline
else:

    def __getattr__(name: str) -> object:  # so that `sangle check` starts without the readers of tables
        if name not in __all__:
            raise AttributeError(name)
        from sangle_tools.check.skyline import read_skyline

        return read_skyline

"""A job's public names, imported when they are first used, so that its small commands start quickly."""

from collections.abc import Callable
from importlib import import_module


def lazy_names(room: str, **modules: str) -> Callable[[str], object]:
    """A `__getattr__` for the room. Each further argument is a module, with the names that it holds."""

    def find(name: str) -> object:
        for module, names in modules.items():
            if name in names.split():
                return getattr(import_module(f"{room}.{module}"), name)
        raise AttributeError(f"module {room!r} has no attribute {name!r}")

    return find

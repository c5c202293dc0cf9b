"""Optional dependencies."""

from importlib.util import find_spec

_MODULES = {"basic": ("pcbasic",), "plot": ("matplotlib", "jinja2"), "geotiff": ("rasterio",)}


def has_extra(extra: str) -> bool:
    return all(find_spec(module) for module in _MODULES[extra])


def require_extra(extra: str, purpose: str) -> None:
    """Stop with the install command unless the extra is there."""
    if not has_extra(extra):
        raise ValueError(
            f"{purpose} needs {' and '.join(_MODULES[extra])}. "
            f'In your copy of sangle, run: pip install ".[{extra}]"'
        )

"""Write the reference of the public Python API from the docstrings. A test holds that the page is current.

python -m scripts.api_reference
"""

import dataclasses
import importlib
import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
# Each module, with the names that users call. Its other names follow these in alphabetical order.
_MODULES = {
    "sangle_tools.certify": "certify judge verify",
    "sangle_tools.audit": "audit",
    "sangle_tools.screen": "screen",
    "sangle": "separation assess beam_towards azimuths_to_avoid",
    "sangle.pathloss": "path_loss Profile",
    "sangle.terrain": "Terrain Zones",
    "sangle_tools.loss": "read_profile",
    "sangle_tools.check": "read_skyline",
    "sangle_port": "run run_many converse",
    "sangle_reference": "separation",
    "sangle_reference.pathloss": "path_loss",
    "sangle_basic": "read_listing Original read_recording",
}
# These were released for the tools' sake, before there were `internal` modules. They get one line each.
_LOW_LEVEL = {
    "sangle.terrain": "bridge_voids inland_note",
    "sangle_port": "operate",
    "sangle_basic": "certified_digest certified_lines interpreter_version operate_all path_digest",
}
_HEAD = """# The Python API

These are all the public names, and under each module what users call comes first. For examples, see
[Python](python.md). `python -m scripts.api_reference` makes this page from the docstrings, so edit those.
"""


def _call(name: str, function: Any) -> str:
    """The arguments and their defaults. Their names carry the units, and an editor shows the types."""
    given = inspect.signature(function).parameters.values()
    plain = [one.replace(annotation=one.empty) for one in given if one.name != "self" and one.name[0] != "_"]
    return f"`{name}{inspect.Signature(plain)}`"


def _doc(name: str, value: Any) -> str:
    text = inspect.cleandoc(value.__doc__ or inspect.getdoc(value) or "")
    if not text or text.startswith(f"{name}("):  # the second is what a dataclass makes up
        raise SystemExit(f"{name} is public, and has no docstring.")
    # An indented part, such as a list of arguments, keeps its layout.
    return re.sub(
        r"(?m)((?:^.+:\n)?(?:^    .*\n?)+)", lambda part: f"```text\n{part[1].rstrip()}\n```\n", text
    ).rstrip()


def _members(kind: type) -> Iterator[str]:
    fields = list(inspect.get_annotations(kind))
    if dataclasses.is_dataclass(kind):
        fields = [one.name for one in dataclasses.fields(kind)]
    if (public := [f"`{name}`" for name in fields if name[0] != "_"]) and "Attributes:" not in (
        kind.__doc__ or ""
    ):
        yield f"Fields: {', '.join(public)}."
    ours = {
        name: one
        for base in kind.__mro__[::-1]
        if "sangle" in base.__module__
        for name, one in vars(base).items()
    }
    for name, member in ours.items():
        if (member.__doc__ or "").startswith("Internal:"):
            continue
        if name[0] != "_" and inspect.isfunction(function := getattr(member, "__func__", member)):
            yield f"**{_call(name, getattr(kind, name))}** {_doc(name, function)}"
        elif name[0] != "_" and isinstance(member, property | cached_property):
            yield f"**`{name}`** {_doc(name, member)}"


def _entry(name: str, value: Any) -> Iterator[str]:
    yield f"### {name}"
    if inspect.isclass(value):
        if (
            "__init__" in vars(value)
            and not dataclasses.is_dataclass(value)
            and not getattr(value, "_is_protocol", 0)
        ):
            yield _call(name, value)
        yield from (_doc(name, value), *_members(value))
    else:
        yield from (_call(name, value), _doc(name, value))


def _module(module: Any) -> Iterator[str]:
    first, low = _MODULES[module.__name__].split(), _LOW_LEVEL.get(module.__name__, "").split()
    rest = sorted((name for name in module.__all__ if name not in first + low), key=str.lower)
    public = {name: getattr(module, name) for name in first + rest}
    constants = {name: repr(value) for name, value in public.items() if not callable(value)}
    yield from (f"## {module.__name__}", _doc(module.__name__, module).split("\n\n")[0])
    yield from (part for name in public if name not in constants for part in _entry(name, public[name]))
    if constants:
        shown = (f"`{name} = {text}`" if len(text) < 90 else f"`{name}`" for name, text in constants.items())
        yield from ("### Constants", f"{', '.join(shown)}.")
    if low:
        calls = "\n".join(f"- {_call(name, getattr(module, name))}" for name in low)
        yield from ("### Low-level functions", "You will seldom need these. `help()` describes each.", calls)


def page() -> str:
    parts = (part for name in _MODULES for part in _module(importlib.import_module(name)))
    return "\n\n".join([_HEAD.rstrip(), *parts]) + "\n"


if __name__ == "__main__":
    PAGE.write_bytes(page().encode("utf-8"))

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
_MODULES = (
    *("sangle", "sangle.pathloss", "sangle.terrain"),
    *(f"sangle_tools.{job}" for job in ("certify", "audit", "screen", "loss", "check")),
    *("sangle_port", "sangle_basic", "sangle_reference", "sangle_reference.pathloss"),
)
_HEAD = """# The Python API

These are all the public names. `python -m scripts.api_reference` makes this page from their docstrings, so
edit those and not the page. For examples, see [the library](python.md) and [the tools](python.md).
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


def page() -> str:
    parts = [_HEAD.rstrip()]
    for module in map(importlib.import_module, _MODULES):
        public = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
        parts += [f"## {module.__name__}", _doc(module.__name__, module).split("\n\n")[0]]
        constants = {name: repr(value) for name, value in public.items() if not callable(value)}
        if constants:
            shown = (
                f"`{name} = {text}`" if len(text) < 90 else f"`{name}`" for name, text in constants.items()
            )
            parts.append(f"Constants: {', '.join(shown)}.")
        parts += [part for name in public if name not in constants for part in _entry(name, public[name])]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_bytes(page().encode("utf-8"))

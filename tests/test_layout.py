"""What import-linter cannot see: the names that the tools take from the four packages, and their own."""

import ast
import importlib
from collections import Counter
from pathlib import Path

TOOLS = Path(__file__).parents[1] / "tools"
NODES = [node for path in TOOLS.rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
PACKAGES = ("sangle", "sangle_basic", "sangle_port", "sangle_reference")


def borrowed():
    for node in NODES:
        match node:
            case ast.ImportFrom(module, names) if module.split(".")[0] in PACKAGES:
                yield from ((module, alias.name) for alias in names)
            case ast.Attribute(ast.Name(module), name) if module in PACKAGES:
                yield module, name


def test_the_tools_use_only_public_names_and_those_of_an_internal_module():
    def is_public(module, name):
        return "._" not in module and name in [
            *importlib.import_module(module).__all__,
            "pathloss",
            "terrain",
        ]

    names = set(borrowed())
    assert ("sangle", "separation") in names
    assert [pair for pair in names if not is_public(*pair)] == []


def test_no_two_classes_of_the_tools_share_a_name():
    counts = Counter(node.name.lstrip("_") for node in NODES if isinstance(node, ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []

"""docs/reference.md must cover the whole Recommendation, and name only what exists."""

import pkgutil
import re

import pytest


@pytest.fixture
def rows(root):
    page = (root / "docs" / "reference.md").read_text(encoding="utf-8")
    lines = page.partition("## The equations of SF.765")[2].splitlines()
    return [line.strip("|").split("|") for line in lines if line.startswith("| ")][1:]


def test_every_equation_and_note_has_one_row(rows):
    labels = " ".join(row[0] for row in rows)
    assert re.findall(r"\((\d+)\)", labels) == [str(number) for number in range(1, 25)]
    assert re.findall(r"Note (\d)", labels) == list("12345")


def test_the_functions_exist(rows):
    for label, _, calls, code in rows:
        public = re.findall(r"`(.+?)`", calls)
        assert public, label
        for package, name in (call.split(".") for call in public):
            assert name in pkgutil.resolve_name(package).__all__
        for name in re.findall(r"`(.+?)`", code):
            assert callable(pkgutil.resolve_name(f"sangle.orbit.{name}"))

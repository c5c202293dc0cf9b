"""The description of a column, its end, and the choice among recipes."""

import pytest

from sangle_tools.tables.columns.chooser import Role, choose
from sangle_tools.tables.columns.description import columns_named, describe, reference
from sangle_tools.tables.columns.ends import marks_between, twins, with_ends
from sangle_tools.tables.columns.vocabulary import Vocabulary
from sangle_tools.tables.reader import open_table

WORDS = Vocabulary(words={"en": {"amsl": "asl"}}, other_things="ray")
GROUND = Role("ground", "ground", ["ground [height level]"], ["m", "ft"])
MAST = Role("mast", "mast", ["antenna [height]", "mast [height]"], ["m", "ft"])
HEIGHT = Role("height", "height", ["height amsl", "altitude"], ["m", "ft"])
RECIPES = [(GROUND, MAST), (HEIGHT,)]


def names(readings):
    return [[column.name for column in reading.columns.values()] for reading in readings]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Geländehöhe (m),Antennenhöhe (ft)", [["Geländehöhe (m)", "Antennenhöhe (ft)"]]),
        ("Ground,HeightASL", [["HeightASL"]]),
        ("Tower,Ground,Antenna,Altitude", [["Ground", "Antenna"], ["Ground", "Tower"], ["Altitude"]]),
        ("Surveyed altitude,Altitude", [["Altitude"], ["Surveyed altitude"]]),
        ("Ray altitude,Altitude (deg)", []),
    ],
)
def test_readings_come_best_first(header, expected):
    assert names(choose(RECIPES, describe(header.split(","), WORDS))) == expected


def test_a_stated_role_comes_first_and_a_tie_is_told():
    columns = describe(["Ground", "Mast (m)", "Mast (ft)", "Z"], WORDS)
    assert [reading.is_tied for reading in choose(RECIPES, columns)] == [False, True]
    assert names(choose(RECIPES, columns, {"height": columns[3]})) == [["Z"]]
    assert names(choose(RECIPES, columns[1:2], {"ground": None})) == [["Mast (m)"]]


def test_values_are_described_and_count():
    with open_table({"Antenna": ["big", "small"], "Mast above m.s.l. (ft)": ["30 ft", "n/a"]}) as table:
        words, numbers = describe(table)
    assert (words.holds_only_words, numbers.values.tolist(), numbers.units) == (True, [30], {"ft"})
    assert MAST.candidates([words, numbers]) == [numbers, words]


@pytest.mark.parametrize(("one", "other"), [("NE", "FE"), ("S1", "S2"), ("", "Far"), ("", "")])
def test_ends_are_found_whatever_marks_them(one, other):
    columns = describe([f"Lat {one}", f"{one} mast", "Owner", f"Lat {other}", f"{other} mast"])
    marked = with_ends(columns, [marks_between(columns[0], columns[3], frozenset())])
    assert [column.end == 1 for column in marked] == [False, False, False, True, True]
    assert twins(marked)[marked[1]] is marked[4]


def test_a_reference_names_its_columns():
    columns = describe(["a", "b (m)", "c", "C", "$d"])
    for picked in ([0], [1], [3], [4], [1, 2, 3], [0, 4]):
        text = reference(*(columns[i] for i in picked)).strip('"')
        assert [column.index for column in columns_named(text, columns)] == picked

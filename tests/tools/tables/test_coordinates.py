from fractions import Fraction

import click
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sangle_tools.cli import options as params
from sangle_tools.tables.cells.coordinates import parse_latitude, parse_longitude, parse_position

FORMS = [
    "{sign}{d} {m} {s}",
    "{sign}{d}:{m:02}:{s}",
    "{sign}{d}°{m}'{s}\"",
    "{d}-{m:02}-{s}{letter}",
    "{d} - {m} - {s} {letter}",
    "{d}° {m}′ {s}″ {letter}",
    "{d}º{m}’{s}''{letter}",
    "{letter} {d} {m} {s}",
    "{d}d{m}m{s}s {letter}",
    " {d}\xa0{m}\xa0{s}\xa0{letter} ",
]


@given(
    axis=st.sampled_from(
        [(parse_latitude, 90, "NS"), (parse_longitude, 180, "EW"), (parse_longitude, 180, "EO")]
    ),
    form=st.sampled_from(FORMS),
    negative=st.booleans(),
    mark=st.sampled_from(".,"),
    minus=st.sampled_from("-−"),
    data=st.data(),
)
def test_every_sexagesimal_form_gives_the_same_angle(axis, form, negative, mark, minus, data):
    parse, limit, letters = axis
    d, m, hundredths = (data.draw(st.integers(0, top)) for top in (limit - 1, 59, 5999))
    s = f"{hundredths // 100}{mark}{hundredths % 100:02}"
    text = form.format(sign=minus * negative, letter=letters[negative], d=d, m=m, s=s)
    exact = (d + Fraction(m, 60) + Fraction(hundredths, 360_000)) * (-1 if negative else 1)
    assert parse(text) == pytest.approx(float(exact), abs=1e-12)


@given(st.floats(-90, 90))
def test_decimal_degrees_are_read_to_the_last_bit(value):
    assert parse_latitude(repr(value)) == value
    assert parse_latitude(repr(value).replace(".", ",")) == value


@given(st.text("0123456789 .,-+:°'\"NSEWdm", max_size=14) | st.text(max_size=10))
def test_any_text_is_a_latitude_or_is_refused(text):
    try:
        value = parse_latitude(text)
    except ValueError:
        return
    assert -90 <= value <= 90
    assert not (text.strip().startswith("-") and value > 0)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("-0 30 0", -0.5),
        ("-33 30 0 S", -33.5),
        ("45 30.6' N", 45.51),
        ("33.5°S", -33.5),
        ("453036N", 45.51),
        ("45N3036", 45.51),
        ("45 30 sud", -45.5),
        ("'-33-30-0", -33.5),
        ('45.5"', 45.5),
        ("４５．５", 45.5),
    ],
)
def test_other_spellings(text, degrees):
    assert parse_latitude(text) == pytest.approx(degrees, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-33 30 0 N", "conflict between the sign - and the letter N"),
        ("+33 30 S", "conflict"),
        ("45 60 0", "60 or more"),
        ("45.5 30", "fraction"),
        ("45 30 E", "other coordinate"),
        ("90 0 1", "between -90 and 90"),
        ("0 -30 0", "not a latitude"),
        ("N 45 S", "not a latitude"),
        ("nan", "not a latitude"),
        ("4_5", "not a latitude"),
        ("", "empty"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_latitude(text)


@pytest.mark.parametrize(
    "text", ["45.5,-73.25", "45.5, -73.25", "45,5;-73,25", "45,5, -73,25", "45 30 N 73 15 W", "(45.5 -73.25)"]
)
def test_positions(text):
    assert parse_position(text) == (45.5, -73.25)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (params.POSITION, "45,5,73,2"),
        (params.POSITION, "45.5"),
        (params.LONGITUDE, "181"),
        (params.NUMBER, "nan"),
        (params.NUMBER, "1e999"),
        (params.NUMBER, "1,234"),
        (params.NUMBER, " "),
    ],
)
def test_options_refuse_what_is_not_one_finite_value(kind, text):
    with pytest.raises(click.BadParameter):
        kind.convert(text, None, None)

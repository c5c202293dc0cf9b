"""A saved table of a program's results: its own inputs say which case each row is."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sangle_tools.candidate.questions import Form, Question
from sangle_tools.candidate.reading.cells import numeral
from sangle_tools.candidate.reading.inputs import MissingInputs, forms_for
from sangle_tools.candidate.reading.roles import INPUTS, VOCABULARY, StatedRoles
from sangle_tools.candidate.reading.rows import Echo, Exchange, as_numbers, pairing
from sangle_tools.candidate.reading.tables import headings_of, printed_rows
from sangle_tools.harness.links import is_ordinary
from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.columns.description import describe
from sangle_tools.tables.reader import ReadOptions, Row, Table, open_table
from sangle_tools.tables.typed import as_typed

MOST_ROWS = 200_000
_SAMPLE_ROWS = 50
_MOST_PAIRED_ROWS = 20_000


@dataclass(frozen=True)
class Saved:
    name: str
    form: Form
    exchanges: list[Exchange]
    echoes: list[str]  # the headings of the inputs
    missing: list[Question]  # of the exported set; none for a table of mostly the user's own cases
    warnings: list[str]


def read_saved(path: Path, stated: StatedRoles, *, as_links: bool, sheet: str | None = None) -> Saved:
    named = {fold(one.name) for one in stated.inputs}

    def is_header(cells: Sequence[str]) -> bool:
        columns = describe([cell for cell in cells[:50] if not numeral(cell)], VOCABULARY)
        fitting = (
            fold(one.name) in named or any(role.fit(one) for role in INPUTS.values()) for one in columns
        )
        return sum(fitting) >= 3

    with open_table(path, is_header=is_header, options=ReadOptions(sheet=sheet), has_flags=False) as table:
        if table.header is None:
            table.guess_header()
        headings = headings_of(table)
        try:
            forms = forms_for(describe(headings, VOCABULARY), stated.inputs, as_links=as_links)
        except MissingInputs as error:
            seen = ", ".join(map(quoted, (table.header or table.sample[0].cells)[:20]))
            raise ValueError(f"{table.name} has {seen}, but no column {error}.") from None
        rows = list(map(Row._make, table.all_records(MOST_ROWS)))
        if not rows:
            raise ValueError(f"{table.name} has a header, but no cases.")
        places = [headings.index(name) for name in forms[0].names]
        warnings = list(table.notes)
        while rows[1:] and _is_closing(rows[-1], len(places)):
            warnings.append(f"{table.name}, line {rows.pop().line} is no case, and was left out.")
        inputs = [[_digits(table, row, place) for place in places] for row in rows]
        printed = printed_rows(table, rows)

    form = max(forms, key=lambda form: _sense(form, inputs[:_SAMPLE_ROWS])) if forms[1:] else forms[0]
    exported = form.exported()
    pairs = _exported_rows(form, exported, inputs)
    questions, published = [], set(map(_brief, exported))
    for row, cells in enumerate(inputs):
        own = form.question(cells)
        own = own._replace(origin="link") if is_ordinary(own.case) and _brief(own) not in published else own
        questions.append(exported[pairs[row]] if row in pairs else own)
    present = set(pairs.values())
    is_ours = 2 * len(present) >= min(len(set(map(tuple, inputs))), len(exported))
    missing = [one for place, one in enumerate(exported) if is_ours and place not in present]
    return Saved(table.name, form, list(zip(questions, printed, strict=True)), form.names, missing, warnings)


def _is_closing(row: Row, inputs: int) -> bool:
    """Such as "Total, 5908". A case that was cut short has digits in its first cell."""
    first = next(filter(str.strip, row.cells), "")
    return not any(map(str.isdigit, first)) and 2 * sum(bool(numeral(cell)) for cell in row.cells) < inputs


def _brief(question: Question) -> str:
    """The site and the beam, whatever the frequency. A case that is nearly an exported one is not new."""
    case = question.case
    return " ".join(f"{float(one):.3f}" for one in (case.latitude_deg, *case[4:]))


def _digits(table: Table, row: Row, place: int) -> str:
    text = table.text(row, place)
    if "D" in text.upper() and (found := numeral(text)) and found.is_scientific:
        return text.upper().replace("D", "E").replace(",", ".")
    return as_typed(text, table.number(row, place))


def _sense(form: Form, inputs: Sequence[Sequence[str]]) -> tuple[int, int]:
    """How well rows bear a form out: those that are exported cases, and those that are in range."""
    sound = [cells for cells in inputs if not form.question(cells).case.fault]
    return len(_paired(form, form.exported(), sound)) if sound else 0, len(sound)


def _paired(form: Form, exported: Sequence[Question], inputs: Sequence[Sequence[str]]) -> dict[int, int]:
    echoes = [Echo.of(column) for column in zip(*inputs, strict=True)]
    return pairing(echoes, as_numbers(list(map(form.cells, exported))), most_mismatches=0)


def _exported_rows(form: Form, exported: list[Question], inputs: list[list[str]]) -> dict[int, int]:
    """A program that was given the exported cases read our digits, whichever it printed back.

    Among cases that are mostly the user's own, only the very same numbers are taken for ours.
    """
    places = {tuple(map(float, form.cells(one))): place for place, one in enumerate(exported)}
    same = {}
    for row, cells in enumerate(inputs):
        if (place := places.pop(tuple(map(float, cells)), None)) is not None:
            same[row] = place
    rows, left = (
        [row for row in range(len(inputs)) if row not in same][:_MOST_PAIRED_ROWS],
        list(places.values()),
    )
    if not (rows and left):
        return same
    near = _paired(form, [exported[place] for place in left], [inputs[row] for row in rows])
    if 2 * (len(same) + len(near)) < min(len(inputs), len(exported)):
        return same
    return same | {rows[row]: left[place] for row, place in near.items()}

"""The port on arrays of cases. It runs the model of the port, so the program still stands only once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sangle_port import _model, _run
from sangle_port._arrays.arithmetic import Float32, Float64, Moved, Rows
from sangle_port._arrays.batch import Batch
from sangle_port._arrays.gwbasic import GwBasic
from sangle_port._arrays.pcbasic import PcBasic
from sangle_port._ieee import Perturbed
from sangle_port._model.tracing import Block
from sangle_port._run import INPUTS, STEP_LIMIT, Result, kind_of

FORMS = {"single": PcBasic(), "gwbasic": GwBasic(), "float32": Float32(), "float64": Float64()}
_BATCH = 24_000
# NumPy's own cost for one pass through a line is that of so many cases in the scalar port.
_FEWEST = 16
_FEWEST_IN_ALL = 300  # to pay for tracing the port

Arithmetic = str | Perturbed


@dataclass(frozen=True, eq=False)
class Results:
    """The fields of `Result`, each with an entry for every case. Each item is a case's `Result`."""

    zone: NDArray[np.object_]
    kf: NDArray[np.int64]
    sa_rad: NDArray[np.float64]
    eirp_dbw: NDArray[np.float64]
    error: NDArray[np.object_]
    messages: list[tuple[str, ...]]
    lines: dict[int, NDArray[np.bool_]]  # which cases entered the line; a line that none did is left out
    branches: dict[tuple[int, bool], NDArray[np.bool_]]  # the same for each line's IF and its outcome
    path: list[tuple[int, ...]]  # these two are empty for each case, unless `paths` was asked for
    decisions: list[tuple[tuple[int, bool], ...]]

    def __len__(self) -> int:
        return len(self.kf)

    def __getitem__(self, row: int) -> Result:
        numbers = int(self.kf[row]), float(self.sa_rad[row]), float(self.eirp_dbw[row])
        ways = self.path[row], self.decisions[row]
        return Result(self.zone[row], *numbers, self.error[row], self.messages[row], *ways, ())

    def __iter__(self) -> Iterator[Result]:
        columns = (one.tolist() for one in (self.zone, self.kf, self.sa_rad, self.eirp_dbw, self.error))
        return map(Result, *columns, self.messages, self.path, self.decisions, [()] * len(self))


def run_many(
    *,
    f_ghz: ArrayLike,
    lat_d: ArrayLike,
    lat_m: ArrayLike = 0,
    lat_s: ArrayLike = 0,
    a0_deg: ArrayLike,
    e0_deg: ArrayLike,
    h0_m: ArrayLike,
    h1_m: ArrayLike,
    arithmetic: Arithmetic | Sequence[Perturbed] = "single",
    step_limit: int = STEP_LIMIT,
    paths: bool = False,
    program: Mapping[int, Block] | None = None,
) -> Results:
    """`run` for many stations at once, with the same results to the last bit.

    Each input is one value for all cases, or a sequence with one for each. So is a `Perturbed` arithmetic.
    `paths` keeps the order of the lines and decisions. `program` is a model to run in place of the port's.
    """
    given = (f_ghz, lat_d, lat_m, lat_s, a0_deg, e0_deg, h0_m, h1_m)
    each = [arithmetic] if isinstance(arithmetic, str | Perturbed) else list(arithmetic)
    ways = {how: place for place, how in enumerate(dict.fromkeys(each))}
    if len(ways) > 1 and not all(isinstance(how, Perturbed) for how in ways):
        raise ValueError("Only Perturbed arithmetics can differ from case to case.")
    kinds = list(map(kind_of, ways))
    *typed, which = _broadcast(
        {name: _texts(name, one) for name, one in zip(INPUTS, given, strict=True)}
        | {"arithmetic": [ways[how] for how in each]}
    )
    count, chosen = len(which), np.array(which, np.intp)
    results = _empty(count)
    lines = program or (_model.program() if count >= _FEWEST_IN_ALL else None)
    for start in range(0, count, _BATCH):
        part = slice(start, start + _BATCH)
        unfinished: Sequence[int] = range(len(chosen[part]))
        if lines:
            columns, form = [one[part] for one in typed], _form(list(ways), chosen[part])
            batch = Batch(lines, columns, form, kinds, chosen[part], step_limit=step_limit, keep_order=paths)
            unfinished = batch.run(fewest=0 if program else _FEWEST)
            _keep_batch(results, part, batch)
        for row in (start + one for one in unfinished):
            case = {name: column[row] for name, column in zip(INPUTS, typed, strict=True)}
            found = _run.run(**case, arithmetic=each[row % len(each)], step_limit=step_limit)
            _keep_one(results, row, found, paths)
    return results


def _texts(name: str, given: Any) -> list[str]:
    if isinstance(given, np.ndarray) and given.ndim > 1:
        raise ValueError(f"{name} must have one dimension, but its shape is {given.shape}.")
    is_one = isinstance(given, str) or not hasattr(given, "__iter__") or getattr(given, "ndim", 1) == 0
    return [str(given)] if is_one else list(map(str, given))


def _broadcast(columns: dict[str, list[Any]]) -> list[list[Any]]:
    lengths = {name: len(one) for name, one in columns.items() if len(one) != 1}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length:,}" for name, length in lengths.items())
        raise ValueError(f"The inputs must have the same number of cases, but {found}.")
    count = next(iter(lengths.values()), 1)
    return [one * count if len(one) == 1 else one for one in columns.values()]


def _form(ways: Sequence[Arithmetic], chosen: Rows) -> Float64:
    return FORMS[ways[0]] if isinstance(ways[0], str) else Moved.by(cast(Sequence[Perturbed], ways), chosen)


def _empty(count: int) -> Results:
    zone, error = np.full((2, count), "", object)
    sa_rad, eirp_dbw = np.zeros((2, count))
    kf = np.zeros(count, np.int64)
    return Results(zone, kf, sa_rad, eirp_dbw, error, [()] * count, {}, {}, [()] * count, [()] * count)


def _reached(results: Results, place: Any) -> NDArray[np.bool_]:
    table: dict[Any, NDArray[np.bool_]] = results.branches if isinstance(place, tuple) else results.lines
    if place not in table:
        table[place] = np.zeros(len(results), np.bool_)
    return table[place]


def _keep_batch(results: Results, part: slice, batch: Batch) -> None:
    results.zone[part], results.kf[part] = batch.variable("C$"), batch.variable("KF")
    results.sa_rad[part], results.eirp_dbw[part] = batch.variable("SA"), batch.variable("PT")
    for row, error in batch.errors.items():
        results.error[part.start + row] = error
    for row, messages in batch.messages.items():
        results.messages[part.start + row] = tuple(messages)
    for place, cases in batch.reached.items():
        _reached(results, place)[part] = cases
    if batch.events is not None:
        count = len(results.kf[part])
        results.path[part] = _in_order([one for one in batch.events if isinstance(one[0], int)], count)
        results.decisions[part] = _in_order([one for one in batch.events if isinstance(one[0], tuple)], count)


def _in_order(events: Sequence[tuple[Any, Rows]], count: int) -> list[tuple[Any, ...]]:
    """The places that each case came to."""
    places = np.fromiter((place for place, _ in events), object, len(events))
    rows = np.concatenate([np.zeros(0, np.intp), *(rows for _, rows in events)])
    order = np.argsort(rows.astype(np.uint16), kind="stable")
    ordered = places.repeat([len(rows) for _, rows in events])[order].tolist()
    ends = np.cumsum(np.bincount(rows, minlength=count)).tolist()
    return [tuple(ordered[start:end]) for start, end in zip([0, *ends], ends, strict=False)]


def _keep_one(results: Results, row: int, found: Result, paths: bool) -> None:
    for name in ("zone", "kf", "sa_rad", "eirp_dbw", "error", "messages", *("path", "decisions") * paths):
        getattr(results, name)[row] = getattr(found, name)
    for place in {*found.path, *found.decisions}:
        _reached(results, place)[row] = True

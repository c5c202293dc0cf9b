"""From requests to predictions: fetch the ground, run the model, and keep what was assumed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from sangle import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, ArgumentError
from sangle.pathloss import Profile, Profiles, path_loss
from sangle.terrain import Assumption, Notes, Terrain, TerrainProfile, great_circle_km
from sangle_tools.loss.masts import against_datum, mast_doubts, mast_m
from sangle_tools.loss.request import ABOVE_SEA, SETTINGS, FromFile, FromTerrain, Request
from sangle_tools.station.terrain import with_flags

_POINTS_AT_ONCE = 1_000_000
_GROUNDS_KEPT = 8
_LATITUDES_AGREE_DEG, _LATITUDES_CLASH_DEG = 0.01, 1

Item = TypeVar("Item")
Result = TypeVar("Result")


class Ground(NamedTuple):
    """A profile, which may be one of a batch, and how it was obtained."""

    source: Profile | tuple[Profiles, int]
    latitude_deg: float
    points: int
    step_km: float | None
    ends_m: tuple[float, float]
    sampling: str
    heights: str
    notes: Notes

    @property
    def profile(self) -> Profile:
        return self.source if isinstance(self.source, Profile) else self.source[0][self.source[1]]


@dataclass(frozen=True)
class Prediction:
    ground: Ground
    settings: dict[str, float]
    terms: dict[str, Any]  # fields of `PathLoss`, as plain values

    @property
    def path_type(self) -> str:
        return "trans_horizon" if self.terms["trans_horizon"] else "line_of_sight"


_Found = Ground | ValueError | str
_Case = tuple[Ground, dict[str, float]]


def parts_by_points(length_km: NDArray[np.float64]) -> list[NDArray[np.intp]]:
    """The indices of some paths, in parts that bound the memory."""
    total = np.cumsum(10 * length_km + 3) // _POINTS_AT_ONCE
    return np.split(np.arange(length_km.size), np.flatnonzero(np.diff(total)) + 1) if length_km.size else []


def results_or_errors(
    work: Callable[[Sequence[Item]], Sequence[Result]], items: Sequence[Item]
) -> Sequence[Result | str]:
    """A call may be refused for one bad item, so halve the call until that item stands alone."""
    try:
        return work(items) if len(items) else []
    except (ValueError, OSError) as error:
        half = len(items) // 2
        return (
            [*results_or_errors(work, items[:half]), *results_or_errors(work, items[half:])]
            if half
            else [with_flags(error)]
        )


class Predictor:
    """Keeps the last few profile files, so that rows which share one have it read and surveyed once."""

    def __init__(self, terrain: Terrain | None, read: Callable[..., TerrainProfile]) -> None:
        self._terrain, self._read_profile = terrain, read
        self._kept: dict[FromFile, Ground] = {}
        self.missing_tiles: set[str] = set()
        """Those for lack of which a path had no result."""

    @property
    def has_terrain(self) -> bool:
        return self._terrain is not None

    def one(self, request: Request) -> Prediction:
        route = request.route
        ground = self._from_file(route) if isinstance(route, FromFile) else self._from_terrain([route])[0]
        return _predict([_case(ground, request.settings)], names=None)[0]

    def many(self, requests: Sequence[Request | str], names: Sequence[str] | None) -> list[Prediction | str]:
        """For each request its error, or a prediction with the terms of these `names`, or with all."""
        outcomes: list[Prediction | str] = [
            request if isinstance(request, str) else "" for request in requests
        ]
        asked = {index: request for index, request in enumerate(requests) if isinstance(request, Request)}
        for part in chain(self._file_grounds(asked), self._terrain_grounds(asked)):
            cases = {}
            for index, ground in part:
                try:
                    cases[index] = _case(ground, asked[index].settings)
                except ValueError as error:
                    outcomes[index] = with_flags(error)
            predicted = results_or_errors(partial(_predict, names=names), list(cases.values()))
            for index, outcome in zip(cases, predicted, strict=True):
                outcomes[index] = outcome
        return outcomes

    def _file_grounds(self, asked: dict[int, Request]) -> Iterator[list[tuple[int, _Found]]]:
        part: list[tuple[int, _Found]] = []
        points = 0
        for index, request in asked.items():
            if isinstance(request.route, FromFile):
                (ground,) = results_or_errors(lambda routes: [self._from_file(routes[0])], [request.route])
                part.append((index, ground))
                points += 0 if isinstance(ground, str) else ground.points
                if points >= _POINTS_AT_ONCE:
                    yield part
                    part, points = [], 0
        yield part

    def _terrain_grounds(self, asked: dict[int, Request]) -> Iterator[list[tuple[int, _Found]]]:
        routes = [(index, one.route) for index, one in asked.items() if isinstance(one.route, FromTerrain)]
        for part in parts_by_points(great_circle_km(*_ends([route for _, route in routes]))):
            indices, chosen = zip(*routes[part[0] : part[-1] + 1], strict=True)
            yield list(zip(indices, results_or_errors(self._from_terrain, chosen), strict=True))

    def _from_file(self, route: FromFile) -> Ground:
        if route not in self._kept:
            self._kept[route] = _file_ground(
                self._read_profile(route.path, options=route.options), route.latitude_deg
            )
            if len(self._kept) > _GROUNDS_KEPT:
                del self._kept[next(iter(self._kept))]
        return self._kept[route]

    def _from_terrain(self, routes: Sequence[FromTerrain]) -> list[Ground | ValueError]:
        if self._terrain is None:
            raise ValueError("A path given by coordinates needs --terrain.")
        tx_lat, tx_lon, rx_lat, rx_lon = _ends(routes)
        batch = self._terrain.profiles(
            tx_latitude_deg=tx_lat, tx_longitude_deg=tx_lon, rx_latitude_deg=rx_lat, rx_longitude_deg=rx_lon
        )
        found = batch.profiles
        self.missing_tiles |= batch.missing_tiles
        columns = (found.latitude_deg, found.sizes, found.length_km, found.tx_ground_m, found.rx_ground_m)
        rows = enumerate(zip(*(column.tolist() for column in columns), strict=True))
        grounds: list[Ground | ValueError] = []
        for index in range(len(batch)):
            try:
                notes = batch.notes(index)
            except ValueError as error:
                grounds.append(error)
                continue
            place, (latitude_deg, points, length_km, tx_m, rx_m) = next(rows)
            step_km = length_km / (points - 1)
            sampling = (
                f"n = max(2, round(d / 0.1 km)) = {points - 1:,} equal steps of {_metres(step_km)} along the "
                "great circle of a 6,371 km sphere; bilinear heights, no smoothing; "
                "the latitude of the midpoint."
            )
            grounds.append(
                Ground(
                    (found, place),
                    latitude_deg,
                    points,
                    step_km,
                    (tx_m, rx_m),
                    sampling,
                    batch.heights(index),
                    notes,
                )
            )
        return grounds


def check_flags(flags: dict[str, float]) -> None:
    """Have the model judge these settings on no path at all, to refuse a bad flag once, and early."""
    required = {setting.name: 1.0 for setting in SETTINGS if setting.default is None}
    for name in ABOVE_SEA.values():
        if not LOWEST_HEIGHT_M <= flags.get(name, 0) <= HIGHEST_HEIGHT_M:
            raise ArgumentError(f"{{0}} must lie between {LOWEST_HEIGHT_M:g} and {HIGHEST_HEIGHT_M:g}.", name)
    path_loss(profile=[], **required | {name: flags[name] for name in flags.keys() - ABOVE_SEA.values()})


def _case(ground: _Found, given: dict[str, float]) -> _Case:
    if not isinstance(ground, Ground):
        raise ValueError(ground) if isinstance(ground, str) else ground
    settings, notes = given, ground.notes.assumptions
    for (mast, above_sea), ground_m in zip(ABOVE_SEA.items(), ground.ends_m, strict=True):
        if doubts := mast_doubts(given, mast, ground_m):
            notes = (*notes, *doubts)
        if above_sea in given:
            settings = {name: value for name, value in settings.items() if name != above_sea}
            settings[mast], notes = mast_m(given, mast, ground_m), tuple(against_datum(given, notes))
    if notes is not ground.notes.assumptions:
        ground = ground._replace(notes=_notes(notes, ground.notes.files))
    return ground, settings


def _notes(assumptions: tuple[Assumption, ...], files: tuple[str, ...]) -> Notes:
    return Notes(assumptions, tuple(one for one in assumptions if one.is_doubt), files)


def _ends(routes: Sequence[FromTerrain]) -> NDArray[np.float64]:
    return np.array([(*route.tx, *route.rx) for route in routes], float).reshape(-1, 4).T


def _metres(step_km: float) -> str:
    return f"{1000 * step_km:,.4g} m" if step_km < 1 else f"{step_km:,.4g} km"


def _file_ground(found: TerrainProfile, given_deg: float | None) -> Ground:
    notes, stated_deg = found.assumptions, found.latitude_deg
    latitude_deg = stated_deg if given_deg is None else given_deg
    if latitude_deg is None:
        raise ValueError(
            f"{found.files[0]} does not state its latitude. Give that of mid-path with --lat "
            "or, in a table of paths, in the column lat."
        )
    if stated_deg is not None and (apart_deg := abs(stated_deg - latitude_deg)) > _LATITUDES_AGREE_DEG:
        wording = "The latitude given, {given_deg:g}°, was used for the file's {stated_deg:.2f}°."
        figures = {"given_deg": latitude_deg, "stated_deg": stated_deg}
        notes += (Assumption(wording, figures, apart_deg > _LATITUDES_CLASH_DEG),)
    spacing = "at uneven steps" if found.step_km is None else f"{_metres(found.step_km)} apart"
    sampling = f"The file's {found.distance_km.size:,} points as they stand, {spacing}."
    try:
        profile = Profile(
            distance_km=found.distance_km, height_m=found.height_m, zone=found.zone, latitude_deg=latitude_deg
        )
    except ValueError as error:
        raise ValueError(f"{found.files[0]}: {error}") from None
    ends_m = float(found.height_m[0]), float(found.height_m[-1])
    return Ground(
        profile,
        latitude_deg,
        found.distance_km.size,
        found.step_km,
        ends_m,
        sampling,
        found.heights,
        _notes(notes, found.files),
    )


def _profiles(grounds: Sequence[Ground]) -> Profiles | list[Profile]:
    shared = [ground.source for ground in grounds if isinstance(ground.source, tuple)]
    if len(shared) == len(grounds) and all(batch is shared[0][0] for batch, _ in shared):
        return shared[0][0][[place for _, place in shared]]
    return [ground.profile for ground in grounds]


def _predict(cases: Sequence[_Case], names: Sequence[str] | None) -> list[Prediction]:
    if len(cases) == 1:  # scalars, so that an error speaks of no index
        ((ground, settings),) = cases
        return [Prediction(ground, settings, vars(path_loss(profile=ground.profile, **settings)))]
    columns = {setting.name: [settings[setting.name] for _, settings in cases] for setting in SETTINGS}
    terms = vars(path_loss(profile=_profiles([ground for ground, _ in cases]), **columns))
    names = names or list(terms)
    rows = zip(*(terms[name].tolist() for name in names), strict=True)
    return [
        Prediction(*case, dict(zip(names, row, strict=True))) for case, row in zip(cases, rows, strict=True)
    ]

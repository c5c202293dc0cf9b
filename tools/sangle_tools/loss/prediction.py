"""From requests to predictions: fetch the ground, run the model, and keep what was assumed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sangle.pathloss import Profile, path_loss
from sangle.terrain import Terrain, TerrainProfile
from sangle_tools.loss.profiles import read_profile
from sangle_tools.loss.request import SETTINGS, FromFile, FromTerrain, Request

_POINTS_AT_ONCE = 1_000_000
_GROUNDS_KEPT = 8


@dataclass(frozen=True)
class Ground:
    """A profile, and how it was obtained."""

    profile: Profile
    step_km: float | None
    sampling: str
    assumptions: tuple[str, ...]
    files: tuple[str, ...]


@dataclass(frozen=True)
class Prediction:
    ground: Ground
    settings: dict[str, float]
    terms: dict[str, Any]  # the fields of `PathLoss`, as plain values

    @property
    def path_type(self) -> str:
        return "trans_horizon" if self.terms["trans_horizon"] else "line_of_sight"


class Predictor:
    """Keeps the last few profiles, so that rows which share one have it read and surveyed once."""

    def __init__(self, terrain: Terrain | None, *, fill_voids: bool) -> None:
        self._terrain, self._fill_voids = terrain, fill_voids
        self._kept: dict[FromFile | FromTerrain, Ground] = {}

    @property
    def has_terrain(self) -> bool:
        return self._terrain is not None

    def one(self, request: Request) -> Prediction:
        return _predict([(self._ground(request.route), request.settings)])[0]

    def many(self, requests: Iterable[Request | str]) -> Iterator[Prediction | str]:
        """A prediction or an error for each request, in order. One that is already an error stays so."""
        waiting: list[_Case | str] = []
        points = 0
        for request in requests:
            waiting.append(case := self._prepare(request))
            points += 0 if isinstance(case, str) else case[0].profile.distance_km.size
            if points >= _POINTS_AT_ONCE:
                yield from _settle(waiting)
                waiting, points = [], 0
        yield from _settle(waiting)

    def _prepare(self, request: Request | str) -> "_Case | str":
        try:
            return request if isinstance(request, str) else (self._ground(request.route), request.settings)
        except OSError as error:
            return f"{error.filename}: {error.strerror}." if error.filename else str(error)
        except ValueError as error:
            return str(error)

    def _ground(self, route: FromFile | FromTerrain) -> Ground:
        if route not in self._kept:
            self._kept[route] = self._read(route) if isinstance(route, FromFile) else self._sample(route)
            if len(self._kept) > _GROUNDS_KEPT:
                del self._kept[next(iter(self._kept))]
        return self._kept[route]

    def _read(self, route: FromFile) -> Ground:
        found = read_profile(route.path, self._fill_voids, options=route.options)
        stated_deg = found.latitude_deg
        latitude_deg = stated_deg if route.latitude_deg is None else route.latitude_deg
        if latitude_deg is None:
            raise ValueError(
                f"{found.files[0]} does not state its latitude. Give that of mid-path with --lat "
                "or, in a table of paths, in the column lat."
            )
        notes = []
        if stated_deg is not None and abs(stated_deg - latitude_deg) > 0.01:
            notes.append(f"The latitude given, {latitude_deg:g}°, was used for the file's {stated_deg:.2f}°.")
        spacing = "at uneven steps" if found.step_km is None else f"{_metres(found.step_km)} apart"
        sampling = f"The file's {found.distance_km.size:,} points as they stand, {spacing}."
        try:
            return _as_ground(found, latitude_deg, sampling, notes)
        except ValueError as error:
            raise ValueError(f"{found.files[0]}: {error}") from None

    def _sample(self, route: FromTerrain) -> Ground:
        if self._terrain is None:
            raise ValueError("A path given by coordinates needs --terrain.")
        (tx_lat, tx_lon), (rx_lat, rx_lon) = route.tx, route.rx
        found = self._terrain.profile(
            tx_latitude_deg=tx_lat, tx_longitude_deg=tx_lon, rx_latitude_deg=rx_lat, rx_longitude_deg=rx_lon
        )
        assert found.latitude_deg is not None
        assert found.step_km is not None
        sampling = (
            f"n = max(2, round(d / 0.1 km)) = {found.distance_km.size - 1:,} equal steps of "
            f"{_metres(found.step_km)} along the great circle of a 6,371 km sphere; bilinear heights, "
            "no smoothing; the latitude of the midpoint."
        )
        return _as_ground(found, found.latitude_deg, sampling, [])


_Case = tuple[Ground, dict[str, float]]


def check_flags(flags: dict[str, float]) -> None:
    """Have the model judge these settings on no path at all, to refuse a bad flag once, and early."""
    required = {setting.name: 1.0 for setting in SETTINGS if setting.default is None}
    path_loss(profile=[], **required | flags)


def _metres(step_km: float) -> str:
    return f"{1000 * step_km:,.4g} m" if step_km < 1 else f"{step_km:,.4g} km"


def _as_ground(found: TerrainProfile, latitude_deg: float, sampling: str, notes: Sequence[str]) -> Ground:
    profile = Profile(
        distance_km=found.distance_km, height_m=found.height_m, zone=found.zone, latitude_deg=latitude_deg
    )
    return Ground(profile, found.step_km, sampling, (*found.assumptions, *notes), found.files)


def _predict(cases: Sequence[_Case]) -> list[Prediction]:
    if len(cases) == 1:  # scalars, so that an error speaks of no index
        ((ground, settings),) = cases
        return [Prediction(ground, settings, vars(path_loss(profile=ground.profile, **settings)))]
    columns = {setting.name: [settings[setting.name] for _, settings in cases] for setting in SETTINGS}
    terms = vars(path_loss(profile=[ground.profile for ground, _ in cases], **columns))
    rows = zip(*(values.tolist() for values in terms.values()), strict=True)
    return [
        Prediction(*case, dict(zip(terms, row, strict=True))) for case, row in zip(cases, rows, strict=True)
    ]


def _predict_or_blame(cases: Sequence[_Case]) -> Sequence[Prediction | str]:
    """The model refuses a whole call for one bad value, so halve the call until that row stands alone."""
    try:
        return _predict(cases)
    except ValueError as error:
        half = len(cases) // 2
        return [*_predict_or_blame(cases[:half]), *_predict_or_blame(cases[half:])] if half else [str(error)]


def _settle(waiting: Sequence[_Case | str]) -> list[Prediction | str]:
    outcomes = iter(_predict_or_blame([case for case in waiting if not isinstance(case, str)]))
    return [case if isinstance(case, str) else next(outcomes) for case in waiting]

"""Heights from the layers, with the file that gave each, and a mark on whatever is missing or doubtful."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sangle.pathloss._types import Codes
from sangle.terrain._grid import EVERY, Box, Flags, Floats, Indices, Layer, Mend, Origin, Some, among
from sangle.terrain._track import FLOODED, LEVELLED, MISSING, UNKNOWN, Track
from sangle.terrain.formats._hcm import zones
from sangle.terrain.formats._mosaic import Mosaic
from sangle.terrain.formats._overlaps import Overlaps
from sangle.terrain.sampling._finish import mark_heights
from sangle.terrain.sea._mask import INSHORE, OPEN_SEA, SHORE
from sangle.terrain.sea._shore import ShoreVoids
from sangle.terrain.sea._water import LOWEST_POLDER_M

NOWHERE = -1

Origins = NDArray[np.int32]  # places in `Ground.origins`, or NOWHERE


class Ground:
    """The files to read, and what the user allows to be assumed."""

    def __init__(
        self,
        layers: Sequence[Layer],
        morphology: Layer | None,
        where: str,
        *,
        fill_voids: bool,
        missing_as_sea: bool,
        level_sea: bool,
    ) -> None:
        self.layers, self.morphology, self.where = layers, morphology, where
        self.fill_voids, self.missing_as_sea, self._level_sea = fill_voids, missing_as_sea, level_sea
        self.origins: list[tuple[int, Origin]] = []  # each with the order of its layer
        self._numbers: dict[tuple[int, Origin], int] = {}
        self._overlaps = Overlaps(layers)
        self._shore = ShoreVoids(self._probe)

    @property
    def passed_over(self) -> list[str]:
        """Why files in the folders were not taken for terrain."""
        return [reason for layer in self.layers if isinstance(layer, Mosaic) for reason in layer.passed_over]

    def read(self, track: Track) -> tuple[Floats, Origins]:
        """Heights, NaN for a void and 0 outside the files. Only a fault in a file is an error here."""
        height_m, origins, mendable = self._sample(track.latitude_deg, track.longitude_deg, None, track.box)
        if (missing := origins == NOWHERE).any():
            height_m[missing] = 0
            track.mark(missing, MISSING)
            track.mark(missing & (track.places < INSHORE), FLOODED)
        if self._level_sea and mendable.size:
            self._level(track, height_m, mendable)
        mark_heights(track, height_m)
        return height_m, origins

    def read_morphology(self, track: Track) -> tuple[Codes, Origins]:
        """The zones that HCM morphology tiles give, and UNKNOWN elsewhere."""
        codes, origins = (
            np.full(track.marks.size, UNKNOWN, np.int8),
            np.full(track.marks.size, NOWHERE, np.int32),
        )
        for source, points, values, _ in (
            self.morphology.sample(track.latitude_deg, track.longitude_deg) if self.morphology else ()
        ):
            known = np.flatnonzero(~np.isnan(values))
            codes[among(points, known)] = zones(values[known])
            for some, origin in source.origins(track.latitude_deg, track.longitude_deg, points):
                origins[some] = self._number(len(self.layers), origin)
        return codes, origins

    def covers(self, latitude_deg: Floats, longitude_deg: Floats) -> bool:
        """Whether the files have a height at any of these places."""
        return bool(self._probe(latitude_deg, longitude_deg)[1].any())

    def _number(self, order: int, origin: Origin) -> int:
        if (order, origin) not in self._numbers:
            self._numbers[order, origin] = len(self.origins)
            self.origins.append((order, origin))
        return self._numbers[order, origin]

    def _sample(
        self, latitude_deg: Floats, longitude_deg: Floats, mend: Mend | None, box: Box | None = None
    ) -> tuple[Floats, Origins, Indices]:
        mendable = np.zeros(latitude_deg.size, bool)
        height_m, origins = np.full(latitude_deg.size, np.nan), np.full(latitude_deg.size, NOWHERE, np.int32)
        wanted: Some = EVERY
        for order, layer in enumerate(self.layers):
            if order and not (wanted := np.flatnonzero(np.isnan(height_m))).size:
                break
            for source, members, values, odd in layer.sample(
                latitude_deg[wanted], longitude_deg[wanted], mend, None if order else box
            ):
                points = among(wanted, members)
                if isinstance(points, slice):
                    height_m = values
                else:
                    height_m[points] = values
                mendable[among(points, odd)] = True
                if mend:  # only the first reading of a point is accounted for
                    origins[points] = 0
                    continue
                for some, origin in source.origins(latitude_deg, longitude_deg, points):
                    origins[some] = self._number(order, origin)
                    if self._overlaps.of(source):
                        for few, warning in self._overlaps.warnings(
                            source, latitude_deg[some], longitude_deg[some]
                        ):
                            doubted = origin._replace(notes=(*origin.notes, warning))
                            origins[among(some, few)] = self._number(order, doubted)
        return height_m, origins, np.flatnonzero(mendable)

    def _probe(self, latitude_deg: Floats, longitude_deg: Floats) -> tuple[Flags, Flags]:
        height_m, origins, _ = self._sample(latitude_deg, longitude_deg, lambda samples: samples)
        return np.isnan(height_m) & (origins != NOWHERE), ~np.isnan(height_m)

    def _level(self, track: Track, height_m: Floats, mendable: Indices) -> None:
        """Put the sea at 0 m. By a shore, its samples are mended before they are blended with the land's."""

        def read_again(points: Indices, mend: Mend) -> None:
            if points.size:
                height_m[points], _, _ = self._sample(
                    track.latitude_deg[points], track.longitude_deg[points], mend
                )

        places, before_m = track.places[mendable], height_m[mendable]
        deep = (places == OPEN_SEA) & (before_m < 0)
        height_m[mendable[deep]] = 0
        read_again(mendable[(places >= INSHORE) & ~deep], lambda samples: np.maximum(samples, 0))
        read_again(mendable[places == SHORE], lambda samples: np.where(samples < LOWEST_POLDER_M, 0, samples))
        void = np.isnan(height_m[mendable])
        at_sea, ashore = mendable[void & (places >= INSHORE)], mendable[void & (places == SHORE)]
        ashore = ashore[self._shore.are_sea(track.latitude_deg[ashore], track.longitude_deg[ashore])]
        read_again(np.append(at_sea, ashore), lambda samples: np.fmax(samples, 0))
        after_m = height_m[mendable]
        track.marks[mendable[(after_m != before_m) & ~np.isnan(after_m)]] |= LEVELLED

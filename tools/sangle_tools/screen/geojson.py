"""The screened rows as GeoJSON (RFC 7946): a line to the far end, or else a point."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from sangle_tools.screen.stations import Stations
from sangle_tools.support.output import strict, whole_file
from sangle_tools.tables.writer import Cell, unique_names

Geometry = dict[str, object] | None


class GeoJsonWriter:
    """One collection, whose features stream. `extra` holds keys to add after them."""

    def __init__(self, stream: IO[str], header: Sequence[str]) -> None:
        self.extra: dict[str, object] = {}
        self._stream, self._keys, self._separator = stream, unique_names(header), "\n"
        stream.write(
            '{"type": "FeatureCollection", "format": "sangle-screen", "format_version": 1, "features": ['
        )

    def write_features(self, rows: Iterable[Sequence[Cell]], shapes: Iterable[Geometry]) -> None:
        for row, shape in zip(rows, shapes, strict=True):
            properties = dict(zip(self._keys, strict(row), strict=True))
            feature = {"type": "Feature", "geometry": shape, "properties": properties}
            self._stream.write(self._separator + json.dumps(feature, ensure_ascii=False, allow_nan=False))
            self._separator = ",\n"

    def close(self) -> None:
        extra = "".join(f",\n{json.dumps(key)}: {json.dumps(value)}" for key, value in self.extra.items())
        self._stream.write(f"\n]{extra}}}\n")


@contextmanager
def open_geojson(path: Path, header: Sequence[str], *, inputs: Iterable[Path]) -> Iterator[GeoJsonWriter]:
    with (
        whole_file(path, inputs=inputs) as scratch,
        scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream,
    ):
        yield (writer := GeoJsonWriter(stream, header))
        writer.close()


def geometries(stations: Stations) -> list[Geometry]:
    arrays = (
        stations.longitude_deg,
        stations.latitude_deg,
        stations.far_longitude_deg,
        stations.far_latitude_deg,
    )
    return [_geometry(*ends) for ends in zip(*(array.round(7).tolist() for array in arrays), strict=True)]


def _geometry(lon: float, lat: float, far_lon: float, far_lat: float) -> Geometry:
    if math.isnan(lon + lat):
        return None
    if math.isnan(far_lon + far_lat):
        return {"type": "Point", "coordinates": [lon, lat]}
    if abs(far_lon - lon) <= 180:
        return {"type": "LineString", "coordinates": [[lon, lat], [far_lon, far_lat]]}
    edge = math.copysign(180, lon)  # RFC 7946 §3.1.9: a line is cut at the antimeridian
    crossing = lat + (far_lat - lat) * (edge - lon) / ((far_lon + 2 * edge - lon) or 1)
    parts = [[[lon, lat], [edge, crossing]], [[-edge, crossing], [far_lon, far_lat]]]
    return {"type": "MultiLineString", "coordinates": parts}

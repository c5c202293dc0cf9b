"""The screened rows as GeoJSON (RFC 7946): a line to the far end, or else a point."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sangle_tools.screen.rows.stations import Stations
from sangle_tools.support.output import whole_file
from sangle_tools.tables.write.writer import Cell, JsonWriter

Geometry = dict[str, object] | None


class GeoJsonWriter(JsonWriter):
    """One collection, whose features stream."""

    _OPENING = '{{"type": "FeatureCollection", "format": {}, "format_version": 1, "features": ['

    def write_features(self, rows: Iterable[Sequence[Cell]], shapes: Iterable[Geometry]) -> None:
        for row, shape in zip(rows, shapes, strict=True):
            self._write({"type": "Feature", "geometry": shape, "properties": self._named(row)})


@contextmanager
def open_geojson(path: Path, header: Sequence[str]) -> Iterator[GeoJsonWriter]:
    with (
        whole_file(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream,
    ):
        yield (writer := GeoJsonWriter(stream, header, "sangle-screen"))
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

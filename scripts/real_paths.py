"""Seeded random paths over a folder of SRTM tiles, for the scripts that study Annex 10 on real terrain."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from sangle.terrain import Terrain, TerrainProfile

_TILE = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)", re.IGNORECASE)
_TRIES = 20
_SHORTEST_DEG = 0.01


def parse_arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tiles", type=Path, help="a folder of .hgt or .hgt.zip files")
    parser.add_argument("--paths", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if not _corners(arguments.tiles):
        parser.error(f"{arguments.tiles} holds no SRTM tiles")
    if arguments.paths < 1:
        parser.error("--paths must be at least 1")
    return arguments


def _corners(folder: Path) -> list[tuple[int, int]]:
    matches = filter(None, (_TILE.match(path.name.upper()) for path in sorted(folder.glob("*.hgt*"))))
    return [(int(m[2]) * (1 if m[1] == "N" else -1), int(m[4]) * (1 if m[3] == "E" else -1)) for m in matches]


def random_paths(
    folder: Path, count: int, rng: np.random.Generator
) -> Iterator[tuple[dict[str, float], TerrainProfile]]:
    """The ends and the profile of paths that keep within one tile and meet no void."""
    terrain, corners = Terrain(folder, zones="inland"), _corners(folder)
    for index in range(count):
        corner = np.array(corners[index * len(corners) // count])
        for attempt in range(_TRIES):
            tx, far = corner + rng.uniform(0.01, 0.99, (2, 2))
            rx = tx + (far - tx) * max(_SHORTEST_DEG / np.hypot(*(far - tx)), rng.random())
            names = ("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg")
            ends = dict(zip(names, [*tx.tolist(), *rx.tolist()], strict=True))
            try:
                profile = terrain.profile(**ends)
            except ValueError:
                if attempt == _TRIES - 1:
                    raise
            else:
                yield ends, profile
                break

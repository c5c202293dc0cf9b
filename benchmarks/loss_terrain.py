"""`sangle map` and `sangle loss --paths` on real terrain, on one core, against pycraf on the same tiles.

Our times are those of the whole command but for starting Python: reading the tiles and the table, finding the
zones, and writing the result. pycraf's are those of its calls alone, with its tiles already in memory.
"""

import json
import math
import os
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
from click.testing import CliRunner

from benchmarks import pycraf_peer as peer
from benchmarks.screen import measure
from benchmarks.timing import cpu_seconds_in_turns, report
from sangle_tools.cli.main import cli

_TILES = Path(os.environ.get("SANGLE_TILES") or Path(__file__).parents[2] / "shared/data/terrain")
_NEEDED = ("N43E007", "N49E011", "N50E011")
_LINK = {"freq_ghz": 7.5, "tx_height_m": 30.0, "rx_height_m": 20.0}
_FLAGS = ["--freq-ghz", 7.5, "--tx-height-m", 30, "--rx-height-m", 20, "--fill-voids"]
_SITES = {"inland, over two tiles": (49.98, 11.5), "on a coast with voids": (43.68, 7.5)}
_RADIUS_KM = 25  # the rays of pycraf, which reach the corners of its square, must keep within the tiles
_seconds = partial(cpu_seconds_in_turns, rounds=7)  # on a shared machine one round varies by a third


def _run(*arguments: object) -> str:
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    if result.exit_code:
        raise SystemExit(result.output)
    return result.stdout


def _map_command(folder: Path, site: tuple[float, float], pixel_m: float) -> list[object]:
    area = ["--tx", "{},{}".format(*site), "--radius-km", _RADIUS_KM, "--pixel-m", pixel_m]
    return [
        "map",
        *area,
        "--terrain",
        folder / "tiles",
        *_FLAGS,
        "-o",
        folder / "map.tif",
        "--jobs",
        1,
        "--json",
    ]


def _map(folder: Path, name: str) -> bool:
    """pycraf maps a square, so it gets one with the area of our circle."""
    ours = partial(_run, *_map_command(folder, _SITES[name], 250))
    theirs = partial(peer.loss_map, _SITES[name], _RADIUS_KM * math.sqrt(math.pi), 250, _LINK)
    pixels = json.loads(ours())["answered_pixels"], theirs().size
    rate, peer_rate = (count / time for count, time in zip(pixels, _seconds(ours, theirs), strict=True))
    report(f"A map of 250 m pixels {name}: pycraf", peer_rate, "pixels/s")
    report("  sangle map", rate, "pixels/s")
    return report("  sangle against pycraf", rate / peer_rate, "times", least=3)


def _table(folder: Path) -> bool:
    ends = np.random.default_rng(10).uniform((49.05, 11.05) * 2, (50.95, 11.95) * 2, (10_000, 4)).round(6)
    np.savetxt(folder / "paths.csv", ends, "%.6f", ",", header="tx_lat,tx_lon,rx_lat,rx_lon", comments="")
    command = ["loss", "--paths", folder / "paths.csv", "--terrain", folder / "tiles", *_FLAGS]
    ours = partial(_run, *command, "-o", folder / "losses.csv", "--jobs", 1)
    asked = [peer.terrain_arguments(path, _LINK) for path in ends[:200]]
    seconds, peer_seconds = _seconds(ours, lambda: list(map(peer.complete_loss, asked)))
    rate, peer_rate = len(ends) / seconds, len(asked) / peer_seconds
    report("Paths of 80 km on average: pycraf PathProp + loss_complete", peer_rate, "paths/s")
    report("  sangle loss --paths", rate, "paths/s")
    return report("  sangle against pycraf", rate / peer_rate, "times", least=30)


def _megabytes(*arguments: object) -> float:
    """The peak of a fresh process."""
    return measure(*arguments)[1]


def _growth(folder: Path) -> bool:
    site = next(iter(_SITES.values()))
    few, many = (_map_command(folder, site, pixel_m) for pixel_m in (250, 250 / math.sqrt(10)))
    short, long = _seconds(partial(_run, *few), partial(_run, *many))
    one = ["loss", "--tx", "43.75,7.42", "--rx", "43.2,7.1", "--terrain", folder / "tiles", *_FLAGS]
    met = [
        report("Time for 10 times the pixels (31,000 to 310,000)", long / short, "times", most=13),
        report("Memory for 10 times the pixels", _megabytes(*many) / _megabytes(*few), "times", most=1.3),
        report("Memory of one sangle loss over sea, with zones", _megabytes(*one), "MB", most=200),
    ]
    return all(met)


def main() -> bool:
    archives = [_TILES / f"{name}.hgt.zip" for name in _NEEDED]
    if not all(map(Path.exists, archives)):
        print(f"NOT RUN: set SANGLE_TILES to a folder with {', '.join(path.name for path in archives)}.")
        return False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for path in archives:
            with zipfile.ZipFile(path) as archive:
                archive.extractall(folder / "tiles")
        peer.use_tiles(folder / "tiles")
        return all([*(_map(folder, site) for site in _SITES), _table(folder), _growth(folder)])


if __name__ == "__main__":
    sys.exit(0 if main() else 1)

"""Annex 10's losses against measured ones, beside those of ITU-R P.452-18. Nothing is fitted.

The folder holds paths.csv, a table for `sangle loss --paths` with the further columns measured_db, p452_18_db
and sea_share, and profiles.zip, the profiles that it names, with their positions.
"""

import argparse
import csv
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sangle.pathloss import Profile, path_loss
from sangle.terrain import Zones
from sangle_tools.loss import read_profile
from sangle_tools.support.figure import BLUE, GREY, ORANGE, drawing, save

Columns = Mapping[str, NDArray[np.float64]]

_SETTINGS = ("freq_ghz", "tx_height_m", "rx_height_m", "tx_gain_dbi", "rx_gain_dbi", "time_percent")
_SEA_SHARE = 0.5  # a path with more than this is a sea path


def _compare(folder: Path, zones: Mapping[str, Zones]) -> Columns:
    """The table's own numbers, and our loss with each of these sources of zones."""
    with (folder / "paths.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    table = {
        name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0] if name != "profile"
    }
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(folder / "profiles.zip") as archive:
        archive.extractall(scratch)
        for label, source in zones.items():
            profiles = {}
            for name, latitude_deg in {row["profile"]: float(row["lat"]) for row in rows}.items():
                found = read_profile(Path(scratch, name), zones=source)
                profiles[name] = Profile(
                    distance_km=found.distance_km,
                    height_m=found.height_m,
                    zone=found.zone,
                    latitude_deg=latitude_deg,
                )
            settings = {name: table[name] for name in _SETTINGS}
            table[label] = path_loss(profile=[profiles[row["profile"]] for row in rows], **settings).lb_db
    return table


def _print(table: Columns, labels: list[str]) -> None:
    sea, both = table["sea_share"] > _SEA_SHARE, ~np.isnan(table["p452_18_db"])
    groups = {
        "All": np.ones(sea.size, bool),
        "Sea paths": sea,
        "Other paths": ~sea,
        "With a P.452-18 result": both,
    }
    groups |= {
        f"At {share:g} %": table["time_percent"] == share for share in np.unique(table["time_percent"])
    }
    print("Predicted less measured loss, in dB: mean / r.m.s.\n")
    print(f"{'':<24}{'count':>6}" + "".join(f"{label:>16}" for label in labels))
    for name, chosen in groups.items():
        errors_db = [(table[label] - table["measured_db"])[chosen] for label in labels]
        cells = [
            "" if np.isnan(e).any() else f"{e.mean():+.1f} / {np.sqrt(np.mean(e**2)):.1f}" for e in errors_db
        ]
        print(f"{name:<24}{chosen.sum():>6}" + "".join(f"{cell:>16}" for cell in cells))
    print(f"\nOn the {(sea & both).sum()} sea paths with a P.452-18 result, ours differs from it by, r.m.s.:")
    for label in labels[:-1]:
        gaps_db = (table[label] - table["p452_18_db"])[sea & both]
        print(f"{label:<24}{np.sqrt(np.mean(gaps_db**2)):>6.1f} dB")


def _draw(table: Columns, path: Path) -> None:
    titles = {"auto": "sangle", "inland": "sangle --zones inland", "p452_18_db": "ITU-R P.452-18"}
    sea, measured_db = table["sea_share"] > _SEA_SHARE, table["measured_db"]
    shown_db = np.array([measured_db, *(table[label] for label in titles)])
    limits_db = np.nanmin(shown_db) - 5, np.nanmax(shown_db) + 5
    with drawing(width_in=10.5, height_in=4.1) as figure:
        panels = figure.subplots(1, 3, sharey=True)
        for axes, (label, title) in zip(panels, titles.items(), strict=True):
            axes.plot(limits_db, limits_db, color=GREY, linewidth=0.8, label="No error")
            for chosen, name, colour, marker in (
                (sea, "Mostly sea", BLUE, "o"),
                (~sea, "Mostly land", ORANGE, "^"),
            ):
                axes.plot(
                    measured_db[chosen],
                    table[label][chosen],
                    marker,
                    color=colour,
                    markersize=3.5,
                    label=name,
                )
            errors_db = (table[label] - measured_db)[~np.isnan(table[label])]
            rms_db = np.sqrt(np.mean(errors_db**2))
            figures = f"{errors_db.size} losses: mean {errors_db.mean():+.1f} dB, r.m.s. {rms_db:.1f} dB"
            axes.set(
                xlim=limits_db,
                ylim=limits_db,
                aspect=1,
                xlabel="Measured loss (dB)",
                title=f"{title}\n{figures}",
            )
        panels[0].set_ylabel("Predicted loss (dB)")
        panels[0].legend(loc="upper left")
        save(figure, path)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--zones", type=Path, help="a raster of zones, to compare as well")
    parser.add_argument("--plot", type=Path, help="a picture to write")
    arguments = parser.parse_args()
    zones = {"auto": Zones(), "inland": Zones("inland")} | (
        {"raster": Zones(arguments.zones)} if arguments.zones else {}
    )
    table = _compare(arguments.folder, zones)
    _print(table, [*zones, "p452_18_db"])
    if arguments.plot:
        _draw(table, arguments.plot)


if __name__ == "__main__":
    main()

"""Paths and terrain that have tripped other tools, each through the command, with its right answer."""

import csv
import gzip
import io
import math
import shutil
import zipfile

import numpy as np
import pytest

from sangle_tools.check import read_skyline

LINK = ("--freq-ghz", 7.5, "--tx-height-m", 30, "--rx-height-m", 20)
THURINGIA = ("--tx", "49.8,11.3", "--rx", "50.3,11.7")


@pytest.fixture
def data(shared):
    return shared / "data"


def tile(data, name):
    with zipfile.ZipFile(data / f"terrain/{name}.hgt.zip") as archive:
        return archive.read(f"{name}.hgt")


def test_land_cover_beside_the_heights(loss, data):
    pytest.importorskip("rasterio")
    path = (
        "--tx",
        "37.809937,-25.68938",
        "--rx",
        "37.862583,-25.767446",
        "--terrain",
        data / "rasters/sao-miguel",
    )
    for zones in ("inland", "auto"):
        assert loss(*path, "--zones", zones)["lb_db"] == pytest.approx(268.7, abs=0.05)


def test_a_gzipped_tile_is_not_sea(loss, data, tmp_path):
    for name in ("N49E011", "N50E011"):
        (tmp_path / f"{name}.hgt.gz").write_bytes(gzip.compress(tile(data, name), 1))
    found = loss(*THURINGIA, "--terrain", tmp_path, "--missing-as-sea")
    assert (found["lb_db"], found["omega"]) == (loss(*THURINGIA, "--terrain", data / "terrain")["lb_db"], 0)


def test_flooded_land_is_a_warning_with_its_length(loss, data):
    (warning,) = loss(*THURINGIA, "--terrain", data / "terrain/N49E011.hgt.zip", "--missing-as-sea")[
        "warnings"
    ]
    flooded_km = float(warning.partition("has land on ")[2].split()[0])
    assert flooded_km == pytest.approx(62.5 * 3 / 5, abs=0.15)


def test_latitude_and_longitude_swapped(sangle_cli, data):
    path = ("--tx", "11.3,49.8", "--rx", "11.7,50.3", "--terrain", data / "terrain", "--missing-as-sea")
    result = sangle_cli("loss", *LINK, *path)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "swapped" in result.stderr


def test_the_sea_floor_in_the_heights(loss, data, tmp_path):
    heights = np.frombuffer(tile(data, "N43E007"), ">i2")
    np.where(heights == 0, -60, heights).astype(">i2").tofile(tmp_path / "N43E007.hgt")
    path = ("--tx", "43.55,7.13", "--rx", "43.80,7.75")
    sea, floor = (loss(*path, "--terrain", folder) for folder in (data / "terrain", tmp_path))
    assert floor["lb_db"] == pytest.approx(sea["lb_db"], abs=1e-8)
    assert sea["omega"] > 0.9
    assert abs(loss(*path, "--terrain", tmp_path, "--zones", "inland")["lb_db"] - sea["lb_db"]) > 5


def test_the_measured_losses(sangle_cli, data, tmp_path):
    shutil.unpack_archive(data / "measured/profiles.zip", tmp_path)
    table = shutil.copyfile(data / "measured/paths.csv", tmp_path / "paths.csv")
    rows = list(csv.DictReader(io.StringIO(sangle_cli("loss", "--paths", table).stdout)))
    error_db = np.array([float(row["lb_db"]) - float(row["measured_db"]) for row in rows])
    assert error_db.size == 191
    assert error_db[[float(row["sea_share"]) > 0.5 for row in rows]].mean() == pytest.approx(-0.5, abs=0.2)
    assert np.sqrt(np.mean(error_db**2)) <= 11


def test_a_published_raster_of_zones_agrees_with_the_mask(loss, data):
    pytest.importorskip("rasterio")
    path = ("--tx", "43.72,7.2", "--rx", "43.2,7.7", "--terrain", data / "terrain")
    ours, theirs = (loss(*path, "--zones", zones) for zones in ("auto", data / "rasters/zones-crc.tif"))
    assert theirs["omega"] == pytest.approx(ours["omega"], abs=0.02)
    assert (theirs["files"][-1].endswith("zones-crc.tif"), theirs["warnings"]) == (True, [])


def test_metres_taken_for_kilometres(sangle_cli, loss, data):
    profile = ("--profile", data / "awkward/profile-metres.txt", "--lat", 49.6)
    result = sangle_cli("loss", *LINK, *profile)
    assert (result.exit_code, "--distance-unit" in result.stderr) == (2, True)
    found = loss(*profile, "--distance-unit", "m", "--height-unit", "m")
    assert (found["lb_db"], found["warnings"]) == (pytest.approx(114.52, abs=0.005), [])


def test_positions_not_distances(loss, data):
    guessed = loss("--profile", data / "awkward/profile-lat-lon.txt")
    assert guessed["lb_db"] == pytest.approx(114.52, abs=0.005)
    assert "column 1 was taken as latitude" in guessed["warnings"][0]
    xyz = ("--profile", data / "awkward/profile-xyz.csv")
    assert loss(*xyz)["d_km"] == pytest.approx(62.5, abs=0.01)
    assert loss(*xyz, "--profile-columns", "lon,lat,height", "--height-unit", "m")["warnings"] == []


@pytest.mark.parametrize(
    ("name", "lb_db"), [("paths-percent-format.xlsx", 188.350), ("paths-p-percent.csv", 178.507)]
)
def test_percentages_in_a_table_of_paths(sangle_cli, data, name, lb_db):
    (row,) = csv.DictReader(io.StringIO(sangle_cli("loss", "--paths", data / "awkward" / name).stdout))
    assert float(row["lb_db"]) == pytest.approx(lb_db, abs=5e-4)


def test_a_skyline_as_a_slope_in_per_cent(data):
    skyline = read_skyline(data / "awkward/skyline-percent.csv")
    assert skyline.elevation_at(azimuth_deg=90) == pytest.approx(math.degrees(math.atan(0.1)))


def test_the_layout_for_p2001(loss, data):
    found = loss("--profile", data / "awkward/p2001-profile.csv")
    assert (found["points"], found["hts_m"], found["omega"], found["assumptions"]) == (889, 2716, 0, [])
    assert found["latitude_deg"] == pytest.approx(-36.046, abs=0.001)


def test_antennas_above_sea_level(sangle_cli, loss, data):
    path = (*THURINGIA, "--terrain", data / "terrain", "--freq-ghz", 7.5)
    masts = loss(*path)
    above_sea = loss(*path, link=("--tx-height-asl-m", masts["hts_m"], "--rx-height-asl-m", masts["hrs_m"]))
    for key in ("lb_db", "tx_height_m", "rx_height_m"):
        assert above_sea[key] == pytest.approx(masts[key], abs=1e-8)
    mixed_up = loss(*path, link=("--tx-height-m", masts["hts_m"], "--rx-height-m", 20))
    assert "give it as --tx-height-asl-m" in mixed_up["warnings"][0]
    for more, words in [((), "but the ground there is at"), (("--tx-height-m", 30), "cannot be used with")]:
        result = sangle_cli("loss", *path, "--tx-height-asl-m", 30, "--rx-height-m", 20, *more)
        assert (result.exit_code, words in result.stderr) == (2, True)

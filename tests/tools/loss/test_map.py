"""`sangle map`, and tables of paths over terrain."""

import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

from sangle_tools.loss.map import pixels as loss_map

rasterio = pytest.importorskip("rasterio")

LINK = ("--freq-ghz", 7.5, "--tx-height-m", 30, "--rx-height-m", 20)


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    """A made-up tile in Bavaria, with a void at 49.55° N, 11.5° E."""
    row, column = np.indices((1201, 1201))
    heights = 500 + 150 * np.sin(row / 17) * np.cos(column / 23)
    heights[538:543, 595:605] = -32768
    folder = tmp_path_factory.mktemp("hills")
    heights.astype(">i2").tofile(folder / "N49E011.hgt")
    return folder


@pytest.fixture
def make(sangle_cli, hills, tmp_path):
    def run(*more, link=LINK):
        area = ("--tx", "49.5,11.5", "--radius-km", 9, "--pixel-m", 250, "--terrain", hills)
        return sangle_cli("map", *area, *link, "-o", tmp_path / "map.tif", *more)

    return run


def pixels(path):
    """Losses, latitudes and longitudes, from the file alone."""
    with rasterio.open(path) as file:
        assert (file.crs, file.dtypes, file.units, np.isnan(file.nodata)) == (
            "EPSG:4326",
            ("float32",),
            ("dB",),
            True,
        )
        longitude, latitude = file.xy(*np.indices(file.shape).reshape(2, -1))
        return file.read(1).ravel(), np.array(latitude), (np.array(longitude) + 180) % 360 - 180


def assert_is_what_loss_gives(sangle_cli, path, tx, arguments, chosen):
    loss_db, latitude, longitude = pixels(path)
    for k in chosen:
        result = sangle_cli(
            "loss", "--tx", tx, "--rx", f"{latitude[k]:.11f},{longitude[k]:.11f}", *arguments, "--json"
        )
        expected_db = json.loads(result.stdout)["lb_db"] if result.exit_code == 0 else np.nan
        assert loss_db[k] == pytest.approx(expected_db, rel=2**-23, nan_ok=True), k


def test_each_pixel_is_what_loss_gives_and_those_with_no_answer_are_counted(
    sangle_cli, make, hills, tmp_path
):
    result = make("--json")
    report, (loss_db, latitude, longitude) = json.loads(result.stdout), pixels(tmp_path / "map.tif")
    sphere = Geodesic(6371, 0)
    within = np.array(
        [sphere.Inverse(49.5, 11.5, *at)["s12"] <= 9 for at in zip(latitude, longitude, strict=True)]
    )
    assert np.isnan(loss_db[~within]).all()
    assert within.sum() == report["pixels"] == pytest.approx(np.pi * 36**2, rel=0.01)
    assert np.isnan(loss_db[within]).sum() == report["nodata_pixels"] > 30
    assert report["nodata_pixels_by_cause"] == {"void": report["nodata_pixels"] - 1, "undefined": 1}
    assert (result.exit_code, "pixels have no answer, for a void" in result.stderr) == (0, True)
    # Due north, a pixel of exactly 250 m would lie where rounding decides the number of steps.
    north = np.flatnonzero(within & (np.abs(longitude - 11.5) < 1e-9))[10:38]
    chosen = [*north, *np.flatnonzero(within)[::250]]
    assert_is_what_loss_gives(
        sangle_cli, tmp_path / "map.tif", "49.5,11.5", ("--terrain", hills, *LINK), chosen
    )
    with rasterio.open(tmp_path / "map.tif") as file:
        assert {key: file.tags()[key] for key in ("format", "format_version", "freq_ghz")} == {
            "format": "sangle-map",
            "format_version": "1",
            "freq_ghz": "7.5",
        }


def test_a_real_coast_and_its_picture(sangle_cli, shared, tmp_path):
    radio = ("--terrain", shared / "data/terrain", *LINK, "--time-percent", 0.1)
    area = ("--tx", "43.72,7.3", "--radius-km", 26, "--pixel-m", 1000, "--plot", tmp_path / "map.svg")
    assert sangle_cli("map", *area, *radio, "-o", tmp_path / "map.tif").exit_code == 0
    chosen = np.flatnonzero(~np.isnan(pixels(tmp_path / "map.tif")[0]))[::190]
    assert_is_what_loss_gives(sangle_cli, tmp_path / "map.tif", "43.72,7.3", radio, chosen)
    picture = (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert [
        label for label in ("Coast", "Contours", "No answer", "Transmitter") if label not in picture
    ] == []


def test_across_the_antimeridian_from_a_platform_beside_the_files(sangle_cli, tmp_path):
    np.zeros((1201, 1201), ">i2").tofile(tmp_path / "S22W180.hgt")
    radio = ("--terrain", tmp_path, "--missing-as-sea", *LINK)
    area = ("--tx", "-21.5,179.95", "--radius-km", 20, "--pixel-m", 4000, "-o", tmp_path / "map.tif")
    assert sangle_cli("map", *area, *radio).exit_code == 0
    loss_db, _, longitude = pixels(tmp_path / "map.tif")
    assert (longitude[~np.isnan(loss_db)] < 0).all()
    assert_is_what_loss_gives(sangle_cli, tmp_path / "map.tif", "-21.5,179.95", radio, range(55, 66))


def test_a_receiver_above_sea_level_has_no_answer_inside_a_hill(sangle_cli, make, hills, tmp_path):
    link = ("--freq-ghz", 7.5, "--tx-height-asl-m", 700, "--rx-height-asl-m", 560, "--fill-voids")
    assert (
        json.loads(make("--json", "--pixel-m", 1000, link=link).stdout)["nodata_pixels_by_cause"]["buried"]
        > 20
    )
    assert_is_what_loss_gives(
        sangle_cli, tmp_path / "map.tif", "49.5,11.5", ("--terrain", hills, *link), range(153, 168)
    )


def test_several_cores_write_the_file_that_one_writes(make, tmp_path, monkeypatch):
    monkeypatch.setattr(loss_map, "_WORTH_WORKERS_KM", 0)
    for jobs in "12":
        assert make("--jobs", jobs, "-o", tmp_path / f"{jobs}.tif").exit_code == 0
    assert (tmp_path / "1.tif").read_bytes() == (tmp_path / "2.tif").read_bytes()


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (("--pixel-m", 1), "past the limit of 25,000,000"),
        (("--radius-km", 501), "limit of 500 km"),
        (("--pixel-m", 0), "--pixel-m must be"),
        (("--tx", "88.99,0"), "limit of 89°"),
        (("--tx", "11.5,49.5", "--missing-as-sea", "--radius-km", 300), "swapped"),
        (("--tx", "49.55,11.5"), "void"),
        (("--freq-ghz", 99), "--freq-ghz must lie"),
        (("-o", "map.png"), "must end in .tif"),
        (("--plot", "map.gif"), ".png, .svg or .pdf"),
    ],
)
def test_a_map_that_cannot_be_made_leaves_no_file(make, tmp_path, more, words):
    result = make(*more)
    assert (result.exit_code, result.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert words in result.stderr


def test_a_full_disk_leaves_no_map_that_is_cut_short(hills, tmp_path):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))"
    code = f"{limit}; from sangle_tools.cli.main import main; main()"
    area = ("--tx", "49.5,11.5", "--radius-km", 9, "--pixel-m", 250, "--terrain", hills)
    command = [sys.executable, "-B", "-c", code, "map", *area, *LINK, "-o", tmp_path / "map.tif"]
    result = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8")
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "the disk may be full" in result.stderr


def test_a_map_among_the_terrain_is_neither_read_as_heights_nor_written_over_them(make, tmp_path):
    assert make("--pixel-m", 3000).exit_code == 0
    transform = rasterio.Affine(0.1, 0, 20, 0, -0.1, 60)
    with rasterio.open(tmp_path / "dem.tif", "w", "GTiff", 2, 2, 1, "EPSG:4326", transform, "int16"):
        pass
    assert "gives its values in 'dB'" in " ".join(
        make("--pixel-m", 3000, "--terrain", tmp_path).stdout.split()
    )
    assert "among the terrain files" in make("--terrain", tmp_path, "-o", tmp_path / "dem.tif").stderr


def test_rows_over_terrain_are_what_loss_gives_and_their_warnings_are_counted(sangle_cli, hills, tmp_path):
    rows = [
        "49.2,11.2,49.4,11.6,30,",
        "49.2,11.2,49.4,11.6,,800",
        "49.5,11.9,49.5,12.1,30,",
        "49.6,11.9,49.6,12.2,30,",
        "49.2,11.2,49.4,11.6,,100",
        "49.2,11.2,49.4,11.6,30,800",
        "49.5,11.5,49.6,11.5,30,",
        "99.5,11.5,49.6,11.5,30,",
    ]
    header = "tx_lat,tx_lon,rx_lat,rx_lon,tx_height_m,tx_height_asl_m"
    (tmp_path / "paths.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    radio = ("--terrain", hills, "--missing-as-sea", "--freq-ghz", 7.5, "--rx-height-m", 20)
    result = sangle_cli("loss", "--paths", tmp_path / "paths.csv", *radio)
    found = list(csv.DictReader(io.StringIO(result.stdout)))
    for row in found[:4]:
        ends = ("--tx", "{tx_lat},{tx_lon}".format(**row), "--rx", "{rx_lat},{rx_lon}".format(**row))
        mast = ("--tx-height-m", 30) if row["tx_height_m"] else ("--tx-height-asl-m", 800)
        alone = json.loads(sangle_cli("loss", *ends, *mast, *radio, "--json").stdout)
        assert (float(row["lb_db"]), row["assumptions"]) == (
            pytest.approx(alone["lb_db"], abs=1e-10),
            " ".join(alone["assumptions"]),
        )
    for row, words in zip(
        found[4:], ("the ground there", "has both", "has a void", "not a latitude"), strict=True
    ):
        assert words in row["error"]
    assert "Warning: For 2 paths, such as line 4: The land mask has land on 7.2 km" in result.stderr

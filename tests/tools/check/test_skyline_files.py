"""Skyline files."""

import pytest
from numpy.testing import assert_allclose

import sangle
from sangle_tools.check.skyline import read_skyline


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8"):
        (tmp_path / "s.csv").write_bytes(text.encode(encoding))
        return read_skyline(tmp_path / "s.csv")

    return write_and_read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("azimuth_deg,elevation_deg\n90,1.125\n112.5,-0.45\n", "utf-8"),
        ("# surveyed\n90 1.125\n112.5\t-0.45", "utf-16"),
        (
            "Tour d'horizon\nAngle de site (°);Azimut (°);Distance (km)\n1,125;90;3\n-0,45;112,5;40\n",
            "cp1252",
        ),
        ("Azimut (gr);Site (gr)\n100;1,25\n125;-0,5\n", "utf-8-sig"),
        ("Site,Az,Elevation (m),El\nHill,90°,800,1.125°\nHill,112.5°,20,−0.45°\n", "utf-8"),
    ],
)
def test_one_skyline_written_in_many_ways(read, text, encoding):
    found = read(text, encoding)
    assert_allclose(found.azimuth_deg, [90, 112.5])
    assert_allclose(found.elevation_deg, [1.125, -0.45])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("azimuth,elevation\n90,1\n", "1 of the 2 points"),
        ("90,1\n999.0,2\n", "line 2, column 1: 999° is not between 0° and 360°"),
        ("-90,1\n90,2\n", "line 1, column 1: -90° is not between"),
        ("90,1\n100,850\n", "line 2, column 2: 850° is not between -90° and 90°"),
        ("90,1\n100,\n110,2\n", "line 2, column 2: the cell is empty"),
        ("90,1\n100,NaN\n", "line 2, column 2"),
        ("1,90,1\n2,100,2\n", "line 1: more than two columns"),
        ("azimuth,elevation (m)\n90,10\n100,20\n", "Name the columns azimuth_deg and elevation_deg"),
        ("magnetic bearing,elevation\n90,1\n100,2\n", "no header names the true azimuth"),
        ("90,1\n90,2\n", "two different azimuths"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(read, text, message):
    with pytest.raises(ValueError, match=f"s.csv.*{message}"):
        read(text)


def test_the_example_hides_the_orbit_in_the_east_but_not_in_the_west(root):
    station = {"latitude_deg": 45, "azimuth_deg": [100, 260], "elevation_deg": 1, "height_m": 100}
    in_the_open = sangle.separation(**station).separation_deg
    east, west = sangle.separation(
        **station, skyline=read_skyline(root / "examples" / "skyline.csv")
    ).separation_deg
    assert in_the_open[0] < 1 < 5 < east
    assert west == pytest.approx(in_the_open[1])

"""A made-up tile: a plain at 200 m, with a ridge of 700 m that runs north and south at 7.6° E."""

import json

import numpy as np
import pytest

import sangle

HEADER = "lat,lon,mast_m,azimuth,tilt,GHz,eirp_dbw"


@pytest.fixture(scope="module")
def terrain(tmp_path_factory):
    heights = np.full((1201, 1201), 200, ">i2")
    heights[:, 715:725] = 700
    heights.tofile((folder := tmp_path_factory.mktemp("terrain")) / "N45E007.hgt")
    return "--terrain", folder, "--terrain-radius-km", 12


def flat_deg(height_m):
    return sangle.separation(
        latitude_deg=45.5, azimuth_deg=99, elevation_deg=0, height_m=height_m
    ).separation_deg


def test_the_ground_is_filled_in_and_the_ridge_hides_the_orbit(screen, sangle_cli, terrain):
    text = f"{HEADER}\n45.5,7.5,30,99,0,6,52\n45.5,7.7,30,99,0,6,52\n45.5,7.5,30,20,0,6,52\n"
    result = screen(text, *terrain)
    behind, beyond, away = result.rows
    assert [float(row["terrain_ground_m"]) for row in result.rows] == [200] * 3
    assert [row["verdict"] for row in result.rows] == ["clear", "over_limit", "clear"]
    for row in (behind, beyond):
        assert float(row["flat_horizon_separation_deg"]) == pytest.approx(flat_deg(230), abs=1e-6)
    station = ["--lat=45.5", "--lon=7.5", "--height-m=230", "--azimuth=99", "--elevation=0", "--freq-ghz=6"]
    checked = json.loads(sangle_cli("check", *station, *terrain, "--json").stdout)
    assert float(behind["separation_deg"]) == pytest.approx(checked["separation_deg"], abs=1e-6)
    assert away["separation_deg"] == away["flat_horizon_separation_deg"]
    assert f"Cleared only by the skyline:\n  line 2: {checked['separation_deg']:.3f}° (" in result.stderr


def test_where_the_terrain_fails_or_disagrees(screen, terrain):
    rows = [
        "45.5,8.5,30,99,0,6,52,",
        "45.5,8.5,30,99,0,6,52,200",
        "45.5,7.5,30,99,0,6,52,20",
        "45.5,7.5,30,99,0,6,52,300",
    ]
    text = f"{HEADER},ground_m\n" + "\n".join(rows)
    unknown, uncovered, buried, raised = screen(text, *terrain).rows
    assert "sangle tiles N45E008 --download" in screen(text, *terrain).stderr
    assert "N45E008" in unknown["error"]
    for row, cause in ((uncovered, "N45E008"), (buried, "below the ground")):
        assert (row["verdict"], cause in row["warning"]) == ("over_limit", True)
        assert row["separation_deg"] == row["flat_horizon_separation_deg"]
    assert "the terrain has 200 m" in raised["warning"]
    assert screen(text, *terrain, "--missing-as-sea").rows[0]["verdict"] == "error"


def test_terrain_and_maps_need_a_longitude(screen, terrain, tmp_path):
    text = "lat,height_m,azimuth,tilt,GHz\n45,100,99,0,6"
    for flags in (terrain, ("-o", tmp_path / "m.geojson")):
        assert "No column gives the longitude" in screen(text, *flags).stderr
    assert "no effect without --terrain" in screen(text, "--fill-voids").stderr


def test_geojson(screen, tmp_path):
    rows = ["45,7,45.03,6.74", "45,7,,", "x,7,,", "-17,179.9,-17.1,-179.9"]
    text = "lat,lon,far_lat,far_lon,height_m,far_height_m,azimuth,tilt,GHz\n"
    screen(text + "".join(f"{row},100,60,100,0,6\n" for row in rows), "-o", tmp_path / "m.geojson")
    features = json.loads((tmp_path / "m.geojson").read_text(encoding="utf-8"))["features"]
    line, point, nowhere, cut = (feature["geometry"] for feature in features)
    assert line == {"type": "LineString", "coordinates": [[7, 45], [6.74, 45.03]]}
    assert (point, nowhere) == ({"type": "Point", "coordinates": [7, 45]}, None)
    np.testing.assert_allclose(
        cut["coordinates"], [[[179.9, -17], [180, -17.05]], [[-180, -17.05], [-179.9, -17.1]]]
    )
    assert features[1]["properties"]["separation_deg"] == pytest.approx(1.13677, abs=1e-5)
    assert features[2]["properties"]["verdict"] == "error"

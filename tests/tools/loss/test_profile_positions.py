"""Profile files with positions, and with units that they do not state."""

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from numpy.testing import assert_allclose

from sangle.terrain import Zones
from sangle_tools.loss import read_profile

# From the dunes at Den Helder out over the North Sea, in steps of 2 km.
LINE = Geodesic(6_371_000, 0).Line(52.8, 4.85, 290)
POINTS = [
    {
        "km": 2 * k,
        "m": 2000 * k,
        "lat": f"{at['lat2']:.7f}",
        "lon": f"{at['lon2']:.7f}",
        "h": 12 if k < 4 else 0,
    }
    | {"east": 1200 * k, "north": 1600 * k}
    | {"e": 600_000 + 1200 * k, "n": 5_850_000 + 1600 * k, "floor": 12 if k < 4 else -25 * (k > 7)}
    for k, at in enumerate(LINE.Position(2000 * k) for k in range(12))
]


@pytest.fixture
def read(tmp_path):
    def write_and_read(header, row, points=POINTS, **options):
        lines = [header] * bool(header) + [row.format(**point) for point in points]
        (tmp_path / "p.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_profile(tmp_path / "p.csv", **options)

    return write_and_read


@pytest.mark.parametrize(
    ("header", "row", "options", "warning"),
    [
        ("distance_km,height_m,lat,lon", "{km},{h},{lat},{lon}", {}, None),
        ("Longitude;Latitude;Altitude (m)", "{lon}°E;{lat}°N;{h}", {}, None),
        ("distance,X,Y,elevation (m)", "{m},{lon},{lat},{h}", {}, None),
        ("lat,lon,height_m", "{lat},{lon},{floor}", {}, None),
        ("X,Y,Z (m)", "{lon},{lat},{h}", {}, "'X' was taken as longitude"),
        ("", "{lat},{lon},{h},", {"height_unit": "m"}, "column 1 was taken as latitude"),
        ("", "{h} x {lon} {lat}", {"columns": ["height", "skip", "lon", "lat"], "height_unit": "m"}, None),
        ("Länge,Breite,Hohe (m)", "{lon},{lat},{h}", {"columns": ["lon", "lat", "height"]}, None),
    ],
)
def test_positions_give_the_distances_the_latitude_and_the_zones(read, header, row, options, warning):
    found = read(header, row, **options)
    assert_allclose(found.distance_km, np.arange(0, 24, 2), rtol=0, atol=1e-4)
    assert list(found.height_m) == [12] * 4 + [0] * 8
    assert (set(found.zone[:4]), set(found.zone[6:])) == ({"A1"}, {"B"})
    assert found.latitude_deg == pytest.approx(LINE.Position(11_000)["lat2"], abs=1e-6)
    assert [warning in text for text in found.warnings] == [True] * bool(warning)


def test_a_files_own_zones_come_first_and_inland_uses_no_mask(read):
    assert set(read("lat,lon,height_m,zone", "{lat},{lon},{h},A2").zone) == {"A2"}
    assert set(read("lat,lon,height_m", "{lat},{lon},{h}", zones=Zones("inland")).zone) == {"A2"}


def test_the_stations_of_a_data_bank_file_place_its_points(read):
    ends = [("Tx", POINTS[-1]), ("Rx", POINTS[0])]
    above = "".join(f"{end} LAT:,{point['lat']}\n{end} LON:,{point['lon']}\n" for end, point in ends)
    found = read(f"{above}First Point TX or RX:,R\ndistance_km,height_m", "{km},{h}")
    assert (found.zone[0], found.zone[-1]) == ("B", "A1")


@pytest.mark.parametrize(
    ("header", "row", "warning"),
    [
        ("distance_km,height_m,lon,lat", "{km},{h},{lat},{lon}", "km apart"),
        ("distance_km,height_m,lat,lon", "{km},{h},0,0", "0.0 km apart"),
        ("distance_km,height_m,lat,lon", "{km},{h},{lat},?", "the positions were not used"),
        ("X,Y,Z", "{e},{n},{h}", "distances were taken as m"),
        ("x (m),y (m),z", "{east},{north},{h}", "heights were taken as m"),
        ("x,y,z", "{km},7,{h}", "distances were taken as km"),
        ("", "{km} {h}", "distances were taken as km and heights were taken as m"),
    ],
)
def test_a_guess_or_useless_positions_are_a_warning(read, header, row, warning):
    found = read(header, row)
    assert_allclose(found.distance_km, np.arange(0, 24, 2))
    assert (set(found.zone), found.latitude_deg) == ({"A2"}, None)
    assert warning in found.warnings[0]


def test_options_settle_the_units(read):
    found = read("", "{km} {h}", distance_unit="mi", height_unit="ft")
    assert (found.distance_km[1], found.height_m[0], found.warnings) == (3.218688, pytest.approx(3.6576), ())
    with pytest.raises(ValueError, match="states another unit than --distance-unit m"):
        read("distance_km,height_m", "{km},{h}", distance_unit="m")
    for options in ({"columns": ["lat", "height"]}, {"columns": ["d", "h"]}, {"height_unit": "km"}):
        with pytest.raises(ValueError, match=r"must name height|not one of the units"):
            read("", "{km} {h}", **options)


@pytest.mark.parametrize(("step", "words"), [(100, "1,100 km long"), (0.001, "steeper than 45°")])
def test_an_implausible_guess_is_refused(read, step, words):
    points = [{"d": step * k, "h": 300 + 9 * k} for k in range(12)]
    with pytest.raises(ValueError, match=words):
        read("", "{d},{h}", points)
    assert read("", "{d},{h}", points, distance_unit="km", height_unit="m").warnings == ()


def test_metres_under_a_header_of_km_are_doubted(read):
    assert (
        "If its distances are metres"
        in read("d_km,h_m", "{d},5", [{"d": 90 * k} for k in range(12)]).warnings[0]
    )


def test_points_that_are_no_straight_path(read):
    with pytest.raises(ValueError, match="line 5: this point is no further from the first"):
        read("lat,lon,height_m", "{lat},{lon},{h}", [POINTS[k] for k in (0, 1, 3, 2, 4)])
    bent = [POINTS[0], POINTS[5] | {"lat": float(POINTS[5]["lat"]) + 0.03}, POINTS[11]]
    assert "stray about 3." in read("lat,lon,height_m", "{lat},{lon},{h}", bent).warnings[0]


def test_a_void_at_sea_is_0_m_but_on_land_an_error(read):
    def with_void(at):
        return [point | {"h": ""} if k == at else point for k, point in enumerate(POINTS)]

    assert read("lat,lon,height_m", "{lat},{lon},{h}", with_void(9)).height_m[9] == 0
    with pytest.raises(ValueError, match=r"line 3, .* the height is void"):
        read("lat,lon,height_m", "{lat},{lon},{h}", with_void(1))

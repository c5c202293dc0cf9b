"""The skyline against terrain whose skyline is known, and against a traced ray."""

import math

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from numpy.testing import assert_allclose

from sangle.terrain import Terrain

SITE = {"latitude_deg": 45.5, "longitude_deg": 6.5}
AROUND_SITE = "+proj=aeqd +lat_0=45.5 +lon_0=6.5 +datum=WGS84"  # x and y keep true azimuth and distance
RADIUS_KM = 6371


def index(height_km, n0=250, delta_n=-30):
    return 1 + n0 * 1e-6 * (1 + delta_n / n0) ** height_km


def sea_horizon_deg(height_m, sea_m=0, **atmosphere):
    """SF.765 Annex 2, Note 2."""
    low, high = ((6370 + m / 1000) * index(m / 1000, **atmosphere) for m in (sea_m, height_m))
    return -math.degrees(math.acos(low / high))


def traced_elevation_deg(antenna_m, distance_km, terrain_m):
    """Shoot rays through the atmosphere of minimum bending until one meets the point."""

    def slopes(height_km, elevation):
        bending = (index(height_km + 1e-3) - index(height_km - 1e-3)) / 2e-3 / index(height_km)
        return np.array(
            [(RADIUS_KM + height_km) * math.tan(elevation), 1 + (RADIUS_KM + height_km) * bending]
        )

    def miss_km(elevation):
        state, step = np.array([antenna_m / 1000, elevation]), distance_km / RADIUS_KM / 50
        for _ in range(50):
            state = state + step * slopes(*(state + step / 2 * slopes(*state)))
        return state[0] - terrain_m / 1000

    elevation = math.atan2(terrain_m - antenna_m, distance_km * 1000)
    for _ in range(4):
        elevation -= miss_km(elevation) * math.cos(elevation) ** 2 / distance_km
    return math.degrees(elevation)


def around_site(kit, path, surface, *, half_km, cell_km):
    """`surface(east_km, north_km)` on a grid with a sample at the site."""
    cells = round(half_km / cell_km)
    north, east = np.ogrid[cells : -cells - 1 : -1, -cells : cells + 1]
    pixels = np.broadcast_to(surface(east * cell_km, north * cell_km), (north.size, east.size)).astype(
        np.float32
    )
    cell_m, edge_m = cell_km * 1000, (cells + 0.5) * cell_km * 1000
    return kit.geotiff(path / "site.tif", pixels, (cell_m, 0, -edge_m, 0, -cell_m, edge_m), AROUND_SITE)


def at(skyline, azimuth_deg):
    (position,) = np.flatnonzero(skyline.azimuth_deg == azimuth_deg)
    return skyline.elevation_deg[position]


@pytest.fixture(scope="module")
def sea(kit, tmp_path_factory):
    return Terrain(kit.srtm(tmp_path_factory.mktemp("sea"), 45, 6, lambda *_: 0), missing_as_sea=True)


@pytest.mark.parametrize("height_m", [0, 10, 300, 4000, 9000])
@pytest.mark.parametrize("radius_km", [5, 500])
def test_the_sea_horizon_is_the_recommendations_at_any_radius(sea, height_m, radius_km):
    found = sea.skyline(**SITE, height_m=height_m, radius_km=radius_km, azimuth_step_deg=10)
    assert_allclose(found.elevation_deg, sea_horizon_deg(height_m), rtol=0, atol=0.001)
    if height_m:
        assert found.elevation_deg.max() < sea_horizon_deg(height_m, n0=400, delta_n=-68)


def test_the_horizon_of_a_plateau(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 45, 6, lambda *_: 2000))
    found = terrain.skyline(**SITE, height_m=2050, radius_km=35, azimuth_step_deg=10)
    assert_allclose(found.elevation_deg, sea_horizon_deg(2050, 2000), rtol=0, atol=0.0001)
    assert_allclose(found.distance_km, 27.5, atol=0.2)  # √(2 k R h), k = 1.187 at 2 km


def test_a_basin_below_sea_level_is_not_hidden_by_a_sea_that_is_not_there(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 45, 6, lambda *_: -400))
    found = terrain.skyline(**SITE, height_m=-380, radius_km=3, sectors_deg=[(0, 10)])
    assert_allclose(found.elevation_deg, sea_horizon_deg(-380, -400), rtol=0, atol=0.0001)


@pytest.mark.parametrize(
    ("antenna_m", "distance_km", "top_m"),
    [(30, 2, 900), (500, 40, 1500), (100, 150, 4800), (4000, 250, 3000)],
)
def test_a_ring_of_mountains_stands_where_a_traced_ray_meets_it(kit, tmp_path, antenna_m, distance_km, top_m):
    def plateau(east, north):  # the search ends on its slope, so the last point is the highest
        return np.maximum(0, top_m * (5 * np.hypot(east, north) / distance_km - 4))

    path = around_site(kit, tmp_path, plateau, half_km=1.02 * distance_km, cell_km=distance_km / 100)
    found = Terrain(path).skyline(**SITE, height_m=antenna_m, radius_km=distance_km, azimuth_step_deg=10)
    expected = traced_elevation_deg(antenna_m, distance_km, top_m)
    assert_allclose([at(found, a) for a in (0, 90, 180, 270)], expected, rtol=0, atol=0.001)


def test_a_cone_has_its_summit_at_its_true_azimuth(kit, tmp_path):
    path = around_site(
        kit,
        tmp_path,
        lambda e, n: np.maximum(0, 1000 - 400 * np.hypot(e - 9, n + 9)),
        half_km=15.1,
        cell_km=0.05,
    )
    found = Terrain(path).skyline(
        **SITE, height_m=50, radius_km=15, azimuth_step_deg=0.05, sectors_deg=[(130, 140)]
    )
    summit_km = 9 * math.sqrt(2)
    assert found.azimuth_deg[found.elevation_deg.argmax()] == 135  # on a sphere it would be 135.1
    # A sample falls within 32 m of the summit, and the grid rounds it: it may be 20 m low, never high.
    assert (
        traced_elevation_deg(50, summit_km, 980) < at(found, 135) <= traced_elevation_deg(50, summit_km, 1000)
    )
    assert at(found, 132) == pytest.approx(at(found, 138), abs=1e-4)
    along, aside = summit_km * math.cos(math.radians(3)), summit_km * math.sin(math.radians(3))
    flank = max(
        traced_elevation_deg(50, km, 1000 - 400 * math.hypot(km - along, aside))
        for km in np.arange(12.3, 12.8, 0.02)
    )
    assert at(found, 138) == pytest.approx(flank, abs=0.003)


def test_a_wall_in_srtm_tiles(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 45, 6, lambda _, lon: np.where(lon > 6.7 - 1e-6, 600, 0)))
    found = terrain.skyline(**SITE, height_m=20, radius_km=30, azimuth_step_deg=5)
    for azimuth_deg in (45, 90, 120):
        line, near_m, far_m = Geodesic.WGS84.Line(45.5, 6.5, azimuth_deg), 0, 30_000
        while far_m - near_m > 0.1:
            middle = (near_m + far_m) / 2
            near_m, far_m = (middle, far_m) if line.Position(middle)["lon2"] < 6.7 else (near_m, middle)
        highest, a_step_behind = (traced_elevation_deg(20, near_m / 1000 + km, 600) for km in (0, 0.1))
        assert a_step_behind <= at(found, azimuth_deg) <= highest
    assert at(found, 270) == pytest.approx(sea_horizon_deg(20), abs=0.0001)


def test_sectors_and_a_radius_need_only_their_own_tiles(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 45, 6, lambda lat, _: 100 + 4800 * (lat - 45)))
    site = {"latitude_deg": 45, "longitude_deg": 6.5, "height_m": 130}
    with pytest.raises(ValueError, match=r"lacks N44E006.hgt: .* 0.1 km from the site.* smaller radius"):
        terrain.skyline(**site, radius_km=20, azimuth_step_deg=5)
    found = terrain.skyline(**site, radius_km=20, azimuth_step_deg=5, sectors_deg=[(330, 12.3), (40, 50)])
    high = found.elevation_deg > 1
    assert list(found.azimuth_deg[high]) == [0, 5, 10, 12.3, 40, 45, 50, 330, 335, 340, 345, 350, 355]
    assert_allclose(found.elevation_deg[~high], sea_horizon_deg(130), rtol=0, atol=0.0001)
    assert np.isnan(found.distance_km[~high]).all()
    assert "to 20 km away, every 5° over azimuths 330° to 12.3° and 40° to 50°" in found.assumptions[0]


def test_a_sector_from_0_to_360_is_the_whole_circle(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 45, 6, lambda *_: 500))
    found = terrain.skyline(**SITE, height_m=501, radius_km=5, azimuth_step_deg=10, sectors_deg=[(0, 360)])
    assert list(found.azimuth_deg) == list(range(0, 360, 10))
    assert np.isfinite(found.distance_km).all()


def test_real_voids_stop_the_search_unless_they_may_hide_nothing(real_tiles):
    site = {"latitude_deg": 49.88, "longitude_deg": 11.85, "height_m": 600, "radius_km": 3}
    with pytest.raises(ValueError, match=r"N49E011.hgt.zip has a void at 49\.89"):
        Terrain(real_tiles).skyline(**site)
    found = Terrain(real_tiles, fill_voids=True).skyline(**site)
    assert np.isfinite(found.elevation_deg).all()
    assert "were taken to hide nothing" in found.assumptions[1]


def test_an_antenna_below_the_ground_is_refused_and_a_near_skyline_pointed_out(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 45, 6, lambda lat, _: 800 + 300 * (lat > 45.504)))
    with pytest.raises(ValueError, match=r"at 30 m above sea level, is below the ground, .* 800.0 m"):
        terrain.skyline(**SITE, height_m=30)
    assert "less than 1 km away" in terrain.skyline(**SITE, height_m=830, radius_km=2).assumptions[1]


@pytest.mark.parametrize(
    "wrong",
    [
        {"radius_km": 501},
        {"radius_km": math.nan},
        {"azimuth_step_deg": 0},
        {"height_m": 9001},
        {"sectors_deg": []},
        {"sectors_deg": [(10, 999)]},
    ],
)
def test_arguments_out_of_range(sea, wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        sea.skyline(**SITE | {"height_m": 10} | wrong)

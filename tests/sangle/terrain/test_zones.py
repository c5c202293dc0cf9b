"""Sea, coast and inland: from the land mask with the heights, and from a raster."""

import pickle
import sys

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from numpy.testing import assert_allclose, assert_array_equal

from sangle.terrain import Terrain, Zones

SPHERE = Geodesic(6_371_000, 0)
COAST = [(43.72, 7.2), (43.3, 7.4)]  # from the hills behind Nice to the open sea


def zones_along(kit, tx, rx, height_m, zones="auto"):
    distance_km, latitude, longitude = kit.points(tx, rx)
    return Zones(zones).classify(
        distance_km=distance_km, height_m=height_m, latitude_deg=latitude, longitude_deg=longitude
    )


@pytest.mark.parametrize(
    ("place", "height_m", "zone"),
    [
        ((54.5, 5.0), 0, "B"),  # the North Sea
        ((54.5, 5.0), 6, "B"),  # with noise
        ((43.0, 34.0), 0, "B"),  # the Black Sea
        ((-18.0, 179.999), 0, "B"),  # across the antimeridian
        ((89.98, 10.0), 0, "B"),
        ((-89.9, 10.0), 2800, "A2"),
        ((52.45, 5.6), -4, "A1"),  # Flevoland, a polder
        ((52.45, 5.6), 0, "A1"),
        ((43.9, 7.2), 100, "A1"),
        ((43.9, 7.2), 100.1, "A2"),
        ((48.85, 2.35), 35, "A2"),  # Paris is low, but far from the sea
        ((31.5, 35.5), -430, "A2"),  # the Dead Sea, which is no large water
        ((-20.2, 67.5), 0, "B"),
        ((29.6, 27.0), 0, "A2"),  # the rim of the Qattara Depression
    ],
)
def test_known_places(kit, place, height_m, zone):
    end = place[0] + 0.005, (place[1] + 0.005 + 180) % 360 - 180
    found, notes = zones_along(kit, place, end, height_m)
    assert (set(found), notes.warnings) == ({zone}, ())
    assert "global_land_mask" not in sys.modules  # importing it would unpack 933 MB


@pytest.mark.parametrize(
    ("shore", "inland_deg"),
    [((44.5, -1.25), 100), ((-24.0, 14.46), 90), ((-31.6, 130.0), 350), ((69.0, 179.9), 205)],
)
def test_coastal_land_ends_50_km_from_the_nearest_sea(shore, inland_deg):
    """Against a search for the sea on rings around the last coastal point, drawn by GeographicLib."""

    def zones_at(places, height_m):
        latitude, longitude = np.array([(place["lat2"], place["lon2"]) for place in places]).T
        along = {"distance_km": np.arange(len(places)), "latitude_deg": latitude, "longitude_deg": longitude}
        return Zones().classify(height_m=height_m, **along)[0]

    ray = [SPHERE.Direct(*shore, inland_deg, metres) for metres in range(0, 150_000, 200)]
    last = ray[np.flatnonzero(zones_at(ray, 50) == "A2")[0] - 1]
    near, far = (
        zones_at([SPHERE.Direct(last["lat2"], last["lon2"], k / 2, metres) for k in range(720)], 0.5)
        for metres in (48_500, 51_000)
    )
    assert ("B" in near, "B" in far) == (False, True)


def test_on_a_real_coast_the_heights_mend_the_masks_shoreline(kit, real_tiles):
    ends = np.random.default_rng(5).uniform((43.75, 7.05, 43.1, 7.05), (43.95, 7.95, 43.4, 7.95), (60, 4))
    batch = kit.profiles(Terrain(real_tiles, fill_voids=True), ends)
    zone, height_m = (
        np.concatenate([getattr(one, name) for one in batch.profiles]) for name in ("zone", "height_m")
    )
    assert np.mean(zone[height_m == 0] == "B") > 0.999  # the rest is cut off from the sea by higher ground
    assert set(zone[height_m > 100]) == {"A2"}
    assert set(zone[(height_m > 10) & (height_m <= 100)]) == {"A1"}


@pytest.mark.parametrize("floor_m", [-60, -2500])
def test_a_sea_floor_gives_the_same_profile_as_the_sea(kit, real_tiles, real_heights, tmp_path, floor_m):
    heights = real_heights("N43E007")
    kit.srtm(tmp_path, 43, 7, lambda *_: np.where(heights == 0, floor_m, heights))
    ends = np.random.default_rng(6).uniform((43.75, 7.05, 43.1, 7.05), (43.95, 7.95, 43.4, 7.95), (40, 4))
    sea, floor = (kit.profiles(Terrain(path, fill_voids=True), ends) for path in (real_tiles, tmp_path))
    for expected, found in zip(sea, floor, strict=True):
        assert_allclose(found.height_m, expected.height_m, rtol=0, atol=1e-9)
        assert_array_equal(found.zone, expected.zone)
        assert "The sea was put at 0 m" in found.assumptions[0]


def test_a_sea_floor_does_not_lower_the_skyline(kit, tmp_path):
    site = {
        "latitude_deg": 43.2,
        "longitude_deg": 7.5,
        "height_m": 30,
        "radius_km": 5,
        "azimuth_step_deg": 10,
    }
    sea, floor = (
        Terrain(kit.srtm(tmp_path / str(m), 43, 7, lambda *_, m=m: m)).skyline(**site) for m in (0, -400)
    )
    assert_array_equal(floor.elevation_deg, sea.elevation_deg)


def test_nodata_at_sea_is_sea_but_on_land_a_void(kit, real_tiles, real_heights, tmp_path):
    heights = real_heights("N43E007")
    kit.srtm(tmp_path / "sea", 43, 7, lambda *_: np.where(heights == 0, -32768, heights))
    expected, found = (kit.profile(Terrain(path), *COAST) for path in (real_tiles, tmp_path / "sea"))
    assert_allclose(found.height_m, expected.height_m, rtol=0, atol=1e-9)
    assert_array_equal(found.zone, expected.zone)
    kit.srtm(tmp_path / "all", 43, 7, lambda *_: np.where(heights < 300, -32768, heights))
    with pytest.raises(ValueError, match="has a void"):
        kit.profile(Terrain(tmp_path / "all"), (43.95, 7.2), (43.3, 7.2))


def test_a_small_island_that_a_file_leaves_out_is_a_void(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 43, 9, lambda *_: -32768))
    with pytest.raises(ValueError, match=r"has a void at 43\.0"):  # Capraia, 4 km wide and 450 m high
        kit.profile(terrain, (43.04, 9.7), (43.04, 9.95))


def test_a_hole_in_the_shore_stays_a_void_though_the_sea_is_nodata(kit, real_heights, tmp_path):
    heights = real_heights("N43E007")
    heights[heights == 0] = -32768
    heights[382:384, 230:232] = -32768  # 900 m from the water, west of Nice
    with pytest.raises(ValueError, match=r"has a void at 43\.68"):
        kit.profile(Terrain(kit.srtm(tmp_path, 43, 7, lambda *_: heights)), (43.681, 7.18), (43.681, 7.2))


def test_every_path_along_a_real_shore_of_nodata_is_found(kit, shared):
    pytest.importorskip("rasterio")
    ends = np.random.default_rng(9).uniform((37.69, -25.85) * 2, (37.87, -25.15) * 2, (100, 4))
    assert kit.profiles(Terrain(shared / "data/rasters/sao-miguel"), ends).found.all()


def test_a_long_way_at_0_m_inland_is_doubted(kit):
    assert (
        "On 11.1 km the heights are exactly 0 m" in zones_along(kit, (50, 11), (50.1, 11), 0)[1].warnings[0]
    )


def test_a_polder_keeps_its_depth_up_to_the_dike(kit, tmp_path):
    found = kit.profile(Terrain(kit.srtm(tmp_path, 52, 5, lambda *_: -4)), (52.7, 5.85), (52.75, 5.35))
    assert (found.zone[0], found.zone[-1], np.count_nonzero(found.zone[1:] != found.zone[:-1])) == (
        "A1",
        "B",
        1,
    )
    assert_array_equal(found.height_m, np.where(found.zone == "B", 0, -4))
    assert found.distance_km[found.zone == "A1"][-1] == pytest.approx(17, abs=1.5)  # the dike is at 5.6° E


def test_the_caspian_is_sea_at_its_own_level(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 40, 50, lambda _, lon: np.maximum(-29, 1200 * (50.3 - lon))))
    found = kit.profile(terrain, (40.4, 50.1), (40.4, 50.9))
    assert_array_equal(found.zone == "B", found.height_m == -29)
    assert "was taken for the Caspian Sea (zone B)" in found.warnings[-1]


def test_a_slope_through_the_level_of_a_lake_is_land(kit):
    size = kit.points((47, -91), (47, -90))[0].size
    assert set(zones_along(kit, (47, -91), (47, -90), np.linspace(150, 200, size))[0]) == {"A2"}
    assert set(zones_along(kit, (47, -91), (47, -90), 183)[0]) == {"B"}


def test_heights_over_the_ellipsoid_do_not_make_the_sea_land_silently(kit):
    _, notes = zones_along(kit, (54.5, 5), (54.6, 5), 41)
    assert "On 11.1 km the land mask has open sea" in notes.warnings[0]


def test_inland_uses_no_mask(kit):
    assert set(zones_along(kit, (54.5, 5), (54.6, 5), 0, "inland")[0]) == {"A2"}


@pytest.fixture
def striped(kit, tmp_path):
    """From 54° to 55° N in the North Sea: bands of 0.25°, from the north."""

    def write(codes, west=4):
        pixels = np.array(codes, np.uint8)[:, None].repeat(2, axis=1)
        return kit.geotiff(tmp_path / "zones.tif", pixels, (1, 0, west, 0, -0.25, 55))

    return write


@pytest.mark.parametrize("west", [4, 364])
def test_a_raster_comes_before_the_mask_which_fills_its_gaps(kit, striped, tmp_path, west):
    kit.srtm(tmp_path, 54, 5, lambda *_: 0)
    raster, tx, rx = striped([4, 3, 1, 0], west), (54.99, 5.5), (54.02, 5.5)
    found = kit.profile(pickle.loads(pickle.dumps(Terrain(tmp_path, zones=raster))), tx, rx)
    band = ((55 - kit.points(tx, rx)[1]) // 0.25).astype(int)
    assert_array_equal(found.zone, np.array(["A2", "A1", "B", "B"])[band])
    assert found.files[-1] == str(raster)
    assert "has land for the open sea" in found.warnings[0]


def test_a_raster_in_other_codes_is_refused(kit, striped):
    with pytest.raises(ValueError, match=r"zones.tif holds the value 2, but .* 1 for sea"):
        zones_along(kit, (54.9, 5), (54.8, 5), 0, striped([3, 3, 2, 1]))
    with pytest.raises(ValueError, match=r'"auto", "inland" or a raster file, but there is no file sea'):
        Zones("sea")


def test_a_raster_of_another_place_is_pointed_out(kit, striped):
    assert "gives no zone anywhere" in zones_along(kit, (56.5, 5), (56.6, 5), 0, striped([1]))[1].warnings[0]


def test_a_profiles_own_zones_stand(kit):
    along = {"distance_km": [0, 1, 2], "latitude_deg": [54.5, 54.51, 54.52], "longitude_deg": 5}
    assert list(Zones().classify(height_m=0, zone=["A2", "", "A1"], **along)[0]) == ["A2", "B", "A1"]
    assert list(Zones().level_sea(height_m=[-40, np.nan, 3], **along)[0]) == [0, 0, 3]
    with pytest.raises(ValueError, match="zone must be"):
        Zones().classify(height_m=0, zone="C", **along)

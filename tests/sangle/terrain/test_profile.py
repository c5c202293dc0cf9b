"""The sampling rule, tile borders, voids and missing tiles."""

import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from numpy.testing import assert_allclose, assert_array_equal

from sangle.terrain import Terrain


def slope(latitude_0, longitude_0):
    """A plane that is whole at every SRTM sample, so that bilinear heights are exact."""

    def surface(latitude, longitude):
        east = (longitude - longitude_0 + 180) % 360 - 180
        return 4000 + 2400 * (latitude - latitude_0) + 1200 * east

    return surface


@pytest.fixture(scope="module")
def four_tiles(kit, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiles")
    for south in (49, 50):
        for west in (10, 11):
            kit.srtm(folder, south, west, slope(50, 11))
    return folder


@pytest.mark.parametrize("corner", [(50, 11), (0, 0), (-34, -71), (-17, 180), (89, 30)])
def test_paths_cross_tile_borders_anywhere(kit, tmp_path, corner):
    surface = slope(*corner)
    for south in (corner[0] - 1, corner[0]):
        for west in (corner[1] - 1, corner[1]):
            kit.srtm(tmp_path, south, (west + 180) % 360 - 180, surface)
    terrain = Terrain(tmp_path)
    offsets = np.random.default_rng(1).uniform(0.05, 0.7, (6, 2, 2)) * [[-1, -1], [1, 1]]
    offsets[::2, :, 1] *= -1
    for ends in offsets + corner:
        tx, rx = ((lat, (lon + 180) % 360 - 180) for lat, lon in ends)
        distance_km, latitude, longitude = kit.points(tx, rx)
        found = kit.profile(terrain, tx, rx)
        assert_allclose(found.distance_km, distance_km, rtol=0, atol=1e-9)
        assert_allclose(found.height_m, surface(latitude, longitude), rtol=0, atol=1e-5)
        assert found.step_km == pytest.approx(distance_km[1], abs=1e-12)


def test_heights_are_bilinear_within_a_cell(kit, tmp_path):
    def spike(latitude, longitude):
        return 800 * (np.isclose(latitude, 45.5, atol=1e-6, rtol=0) & np.isclose(longitude, 6.5, 0, 1e-6))

    terrain = Terrain(kit.srtm(tmp_path, 45, 6, spike))
    found = kit.profile(terrain, (45.5 + 0.25 / 1200, 6.5 - 0.5 / 1200), (45.6, 6.5))
    assert found.height_m[0] == pytest.approx(800 * 0.75 * 0.5)


def test_the_latitude_is_that_of_the_great_circles_middle(kit, tmp_path):
    line = Geodesic(6_371_000, 0).InverseLine(60, -30, 62, 40)
    found = kit.profile(
        Terrain(kit.srtm(tmp_path, 60, -30, lambda *_: 0), missing_as_sea=True), (60, -30), (62, 40)
    )
    assert found.latitude_deg == pytest.approx(line.Position(line.s13 / 2)["lat2"], abs=1e-11)
    assert found.latitude_deg > 65


@pytest.mark.parametrize(
    ("length_km", "steps"), [(0.001, 2), (0.249, 2), (0.251, 3), (10.04, 100), (10.06, 101)]
)
def test_the_number_of_steps(kit, four_tiles, length_km, steps):
    found = kit.profile(Terrain(four_tiles), (49.5, 10.5), (49.5 + np.degrees(length_km / 6371), 10.5))
    assert found.distance_km.size == steps + 1
    assert found.distance_km[-1] == pytest.approx(length_km, abs=1e-9)


@pytest.mark.parametrize(
    ("tx", "rx"),
    [((49, 10), (50, 11)), ((49, 11), (50, 11)), ((50, 10), (49, 10)), ((50, 10.3), (49.5, 11))],
)
def test_points_on_an_edge_need_no_neighbour(kit, four_tiles, tx, rx):
    found = kit.profile(Terrain(four_tiles / "N49E010.hgt"), tx, rx)
    assert_allclose(found.height_m, slope(50, 11)(*kit.points(tx, rx)[1:]), rtol=0, atol=1e-5)


@pytest.mark.parametrize(
    ("corner", "tx", "rx"),
    [
        ((-1, 179), (0, 179), (0, 180)),
        ((-1, 179), (-1, -180), (0, 180)),
        ((0, -180), (0, 180), (1, 180)),
        ((89, 5), (89.2, 5.5), (90, 5.5)),
    ],
)
def test_edges_on_the_equator_the_antimeridian_and_the_pole(kit, tmp_path, corner, tx, rx):
    terrain = Terrain(kit.srtm(tmp_path, *corner, lambda *_: 7))
    assert set(kit.profile(terrain, tx, rx).height_m) == {7}


def test_swapping_the_ends_reverses_the_profile_exactly(kit, real_tiles):
    terrain = Terrain(real_tiles, fill_voids=True, missing_as_sea=True)
    for tx, rx in np.random.default_rng(2).uniform((43, 6.8), (44, 8), (40, 2, 2)):
        there, back = kit.profile(terrain, tx, rx), kit.profile(terrain, rx, tx)
        assert_array_equal(there.height_m, back.height_m[::-1])
        assert_array_equal(there.zone, back.zone[::-1])
        assert_array_equal(there.distance_km, back.distance_km)
        assert there.latitude_deg == back.latitude_deg


@pytest.mark.parametrize(
    ("tx", "rx", "message"),
    [
        ((49.5, 10.5), (49.5, 10.5), "same place, 49.500000° N, 10.500000° E"),
        ((10, 180), (10, -180), "same place"),
        ((90, 0), (90, 77), "same place"),
        ((49.5, 10.5), (-49.5, -169.5), "antipodal"),
        ((91, 10), (49, 10), "tx_latitude_deg must lie between -90 and 90"),
        ((49, 10), (49, float("nan")), "rx_longitude_deg"),
    ],
)
def test_ends_that_give_no_path(kit, four_tiles, tx, rx, message):
    with pytest.raises(ValueError, match=message):
        kit.profile(Terrain(four_tiles, missing_as_sea=True), tx, rx)


def test_a_path_into_absent_tiles_names_them_all(kit, four_tiles):
    with pytest.raises(
        ValueError, match=r"lacks N51E011.hgt, N52E011.hgt: .* 55\.[67] km from the transmitter"
    ):
        kit.profile(Terrain(four_tiles, fill_voids=True), (50.5, 11.5), (52.5, 11.5))


def test_missing_tiles_are_sea_on_request_and_the_result_says_so(kit, four_tiles):
    found = kit.profile(Terrain(four_tiles, missing_as_sea=True), (50.5, 11.5), (51.4, 11.5))
    sea = kit.points((50.5, 11.5), (51.4, 11.5))[1] > 51
    assert_array_equal(found.zone, np.where(sea, "B", "A2"))
    assert_array_equal(found.height_m == 0, sea)
    assumed, flooded, _ = found.assumptions
    assert assumed == f"Sea at 0 m was assumed at {sea.sum()} of 1,002 points, for lack of N51E011.hgt."
    assert "has land on 44.4 km of the way that was taken as sea" in flooded  # 0.4° of Thuringia
    assert found.warnings == (flooded,)


def test_missing_open_sea_needs_leave_but_no_warning(kit, real_tiles):
    with pytest.raises(ValueError, match=r"lacks N42E007\.hgt"):
        kit.profile(Terrain(real_tiles), (43.1, 7.2), (42.8, 7.2))
    found = kit.profile(Terrain(real_tiles, missing_as_sea=True), (43.1, 7.2), (42.8, 7.2))
    assert (set(found.zone), found.warnings) == ({"B"}, ())


def test_what_no_file_touches_is_never_sea(kit, four_tiles):
    terrain = Terrain(four_tiles, missing_as_sea=True)
    with pytest.raises(ValueError, match="latitude and the longitude swapped"):
        kit.profile(terrain, (11.3, 49.8), (11.7, 50.3))
    with pytest.raises(ValueError, match="latitude and the longitude swapped"):
        terrain.skyline(latitude_deg=11.3, longitude_deg=49.8, height_m=900, radius_km=2, azimuth_step_deg=10)


@pytest.mark.parametrize("cells_off", [0, 0.9])
def test_a_real_void_is_an_error_even_if_only_blended_in(kit, real_tiles, cells_off):
    latitude = 49.890833 + cells_off / 1200
    with pytest.raises(ValueError, match=rf"N49E011.hgt.zip has a void at {latitude:.6f}° N, 11.857500° E"):
        kit.profile(Terrain(real_tiles, missing_as_sea=True), (latitude, 11.8575), (49.95, 11.8575))


@pytest.fixture
def void_band(kit, tmp_path):
    """The slope, void strictly between 49.5° and 49.51° N."""
    return kit.srtm(
        tmp_path,
        49,
        10,
        lambda lat, lon: np.where(abs(lat - 49.505) < 0.0049, -32768, slope(50, 11)(lat, lon)),
    )


def test_a_void_with_no_weight_does_no_harm(kit, void_band):
    assert kit.profile(Terrain(void_band), (49.4, 10.5), (49.5, 10.5)).height_m[-1] == pytest.approx(2200)


def test_voids_are_bridged_on_request_and_the_result_says_so(kit, void_band):
    tx, rx = (49.4, 10.5), (49.6, 10.5)
    found = kit.profile(Terrain(void_band, fill_voids=True), tx, rx)
    _, latitude, longitude = kit.points(tx, rx)
    assert_allclose(found.height_m, slope(50, 11)(latitude, longitude), rtol=0, atol=1e-5)
    assert "Voids at 11 of 223 points were filled" in found.assumptions[0]
    assert "the widest gap is 1.20 km" in found.assumptions[0]


def test_a_station_on_a_filled_void_is_pointed_out(kit, void_band):
    terrain = Terrain(void_band, fill_voids=True)
    assert "A station stands on a void" in kit.profile(terrain, (49.4, 10.5), (49.505, 10.5)).assumptions[0]
    with pytest.raises(ValueError, match="Every point of the profile is void"):
        kit.profile(terrain, (49.505, 10.4), (49.505, 10.5))


def test_real_sea_inside_a_tile_is_pointed_out_if_taken_as_inland(kit, real_tiles):
    (note,) = kit.profile(Terrain(real_tiles, zones="inland"), (43.4, 7.3), (43.3, 7.3)).assumptions
    assert note.endswith("for lack of zone data. That includes 112 at 0 m, which may be sea.")


def test_the_sea_floor_is_not_taken_silently(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 43, 7, lambda lat, _: -1200 * (44 - lat)), zones="inland")
    assert "goes down to -120 m" in kit.profile(terrain, (43.9, 7.5), (44, 7.5)).warnings[0]
    with pytest.raises(ValueError, match=r"N43E007.hgt gives a height of -600 m at 43.500000° N"):
        kit.profile(terrain, (43.5, 7.5), (44, 7.5))


def test_the_cache_is_bounded_and_keeps_the_tile_used_last(kit, tmp_path):
    paths = [kit.srtm(tmp_path, south, 5, lambda *_: 9) for south in range(6)]
    terrain = Terrain(tmp_path, cache_mb=6)  # two tiles
    tracemalloc.start()
    kit.profile(terrain, (0.5, 5.5), (5.5, 5.5))
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 6_500_000
    for path in paths:
        path.unlink()
    assert set(kit.profile(terrain, (4.5, 5.5), (5.5, 5.5)).height_m) == {9}


@pytest.mark.parametrize("kind", ["processes", "threads"])
def test_workers_give_the_same_profile(four_tiles, kind):
    terrain = Terrain(four_tiles, missing_as_sea=True)
    ends = {
        "tx_latitude_deg": 49.2,
        "tx_longitude_deg": 10.1,
        "rx_latitude_deg": 51.2,
        "rx_longitude_deg": 11.9,
    }
    here = terrain.profile(**ends)
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, mp_context=spawn) if kind == "processes" else ThreadPoolExecutor(2) as pool:
        for job in [pool.submit(terrain.profile, **ends) for _ in range(2)]:
            assert_array_equal(job.result().height_m, here.height_m)
            assert job.result().assumptions == here.assumptions

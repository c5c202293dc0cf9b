"""HCM tiles, written here from the stated byte offsets. No real tile was available."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sangle.terrain import Terrain


def write_hcm(path, south, west, surface):
    width = 101 if ".33" in path.name else 51
    block_row, block_col, row, col = np.indices((12, 12, 101, width), sparse=True)
    latitude = south + (300 * block_row + 3 * row) / 3600
    longitude = west + (300 * block_col + 300 / (width - 1) * col) / 3600
    offset = 2 * ((12 * block_row + block_col) * 101 * width + row * width + col)
    value = np.broadcast_to(np.rint(surface(latitude, longitude)).astype(int), offset.shape)
    data = np.zeros(2_937_888 if width == 101 else 1_483_488, np.uint8)
    data[offset], data[offset + 1] = value & 0xFF, value >> 8 & 0xFF
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data.tobytes())
    return path


def hills(latitude, longitude):
    return (
        400
        + 450 * np.sin(31 * latitude) * np.cos(23 * longitude + 1)
        + 90 * np.sin(70 * (latitude + longitude))
    )


def test_heights_across_50_north_are_right_to_the_tiles_resolution(kit, tmp_path):
    write_hcm(tmp_path / "TOPO/E009/E009N49.33E", 49, 9, hills)
    write_hcm(tmp_path / "TOPO/E009/e009n50.63e", 50, 9, hills)
    terrain = Terrain(tmp_path)
    # Rounding to a metre, and h² f''/8 along each axis for bilinear interpolation.
    bound_m = 0.5 + ((450 * 31**2 + 90 * 70**2) / 1200**2 + (450 * 23**2 + 90 * 70**2) / 600**2) / 8
    for tx, rx in np.random.default_rng(3).uniform([(49, 9), (50, 9)], [(50, 10), (51, 10)], (8, 2, 2)):
        found = kit.profile(terrain, tx, rx)
        assert_allclose(found.height_m, hills(*kit.points(tx, rx)[1:]), rtol=0, atol=bound_m)


@pytest.mark.parametrize(("name", "south", "west"), [("W004N55.63E", 55, -4), ("W001S01.33E", -1, -1)])
def test_every_sample_is_where_the_layout_puts_it(kit, tmp_path, name, south, west):
    def noise(latitude, longitude):
        return (
            np.rint((latitude - south) * 1200) * 7919 + np.rint((longitude - west) * 1200) * 31
        ) % 4001 - 15

    terrain = Terrain(write_hcm(tmp_path / name, south, west, noise), zones="inland")
    lines = [0, 1, 49, 50, 51, 333, 550, 599, 600]
    for north, east in ((south + i / 600, west + j / 600) for i in lines for j in lines):
        found = kit.profile(terrain, (north, east), (south + 0.4, west + 0.4))
        assert found.height_m[0] == noise(north, east)


def test_zones_come_from_the_nearest_morphology_sample(kit, tmp_path):
    codes, zones = [0, 1, 4, 5, 2, 3, 12, -9999], ["A2", "B", "A1", "B", "A2", "B", "A1", "A2"]

    def band(latitude):
        return np.rint((latitude - 54) * 1200).astype(int) // 5 % 8

    write_hcm(tmp_path / "MORPHO/E010/E010N54.63M", 54, 10, lambda lat, _: np.array(codes)[band(lat)])
    write_hcm(tmp_path / "TOPO/E010/E010N54.63E", 54, 10, lambda *_: 3)
    tx, rx = (54.9, 10.2), (54.1, 10.7)
    expected = band(kit.points(tx, rx)[1])
    found = kit.profile(Terrain(tmp_path, zones="inland"), tx, rx)
    assert_array_equal(found.zone, np.array(zones)[expected])
    assert found.assumptions[0].startswith(
        f"{(expected == 7).sum()} of {expected.size} points were taken as inland"
    )

    without = kit.profile(Terrain(tmp_path / "TOPO", zones="inland"), tx, rx)
    assert set(without.zone) == {"A2"}
    assert without.assumptions == ("Every point was taken as inland (zone A2), for lack of zone data.",)

    derived, both = (kit.profile(Terrain(path), tx, rx) for path in (tmp_path / "TOPO", tmp_path))
    assert set(derived.zone) == {"A1", "B"}
    assert_array_equal(both.zone, np.where(expected == 7, derived.zone, found.zone))
    assert both.assumptions == ("The other zones come from the land mask and the heights.",)
    assert both.files[-1].endswith("E010N54.63M")


def test_morphology_serves_srtm_heights_too(kit, tmp_path):
    morphology = write_hcm(tmp_path / "E007N43.33M", 43, 7, lambda *_: 4)
    with pytest.raises(ValueError, match="no heights"):
        Terrain(morphology)
    found = kit.profile(
        Terrain([kit.srtm(tmp_path, 43, 7, lambda *_: 5), morphology]), (43.1, 7.1), (43.2, 7.2)
    )
    assert (set(found.zone), found.assumptions) == ({"A1"}, ())


def test_voids_missing_tiles_and_wrong_sizes_are_named(kit, tmp_path):
    path = write_hcm(tmp_path / "E009N49.33E", 49, 9, lambda lat, _: np.where(lat < 49.2, -9999, 100))
    with pytest.raises(ValueError, match=r"E009N49.33E has a void at 49.100000° N, 9.500000° E"):
        kit.profile(Terrain(tmp_path), (49.1, 9.5), (49.5, 9.5))
    with pytest.raises(ValueError, match=r"lacks E009N50\.63E"):
        kit.profile(Terrain(tmp_path), (49.5, 9.5), (50.5, 9.5))
    path.rename(tmp_path / "E009N50.63E")
    with pytest.raises(ValueError, match=r"has 2,937,888 bytes, but an HCM .63E tile has 1,483,488"):
        kit.profile(Terrain(tmp_path), (50.4, 9.5), (50.5, 9.5))


def test_other_data_fills_in_where_hcm_tiles_end_and_the_result_says_so(kit, tmp_path):
    write_hcm(tmp_path / "E009N49.33E", 49, 9, lambda *_: 100)
    for south in (49, 50):
        kit.srtm(tmp_path, south, 9, lambda *_: 200)
    tx, rx = (49.5, 9.5), (50.4, 9.5)
    found = kit.profile(Terrain(tmp_path), tx, rx)
    assert_array_equal(found.height_m, np.where(kit.points(tx, rx)[1] < 50, 100, 200))
    assert "more than one kind of data: HCM tiles, then SRTM tiles" in found.assumptions[0]

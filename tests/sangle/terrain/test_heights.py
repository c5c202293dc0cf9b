"""Heights must be heights: what a raster says of itself, and files that disagree."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sangle.terrain import Terrain

rasterio = pytest.importorskip("rasterio")

TX, RX = (45.02, 6.03), (45.17, 6.18)


def hills(latitude, longitude):
    return 900 + 400 * np.sin(60 * latitude) * np.cos(45 * longitude)


def plain(latitude, longitude):
    return hills(latitude, longitude) / 100


def classes(codes):
    def surface(latitude, longitude):
        patch = (latitude // 0.004 * 7919 + longitude // 0.004 * 104_729) ** 2 % 1009
        return np.array(codes)[patch.astype(int) % len(codes)]

    return surface


@pytest.fixture
def write(kit, tmp_path):
    """A raster of 0.2° square. The usual one is finer than "dem.tif", and so would come first."""

    def raster(name, surface, dtype="float32", side=200, crs="EPSG:4326", **options):
        row, column = (np.indices((side, side)) + 0.5) * 0.2 / side
        pixels = np.broadcast_to(surface(45.2 - row, 6 + column), row.shape).astype(dtype)
        (tmp_path / name).parent.mkdir(exist_ok=True)
        return kit.geotiff(tmp_path / name, pixels, (0.2 / side, 0, 6, 0, -0.2 / side, 45.2), crs, **options)

    return raster


def _with_colours(path):
    with rasterio.open(path, "r+") as file:
        file.write_colormap(1, {1: (0, 99, 0, 255)})
    return path


COVER = classes([10, 20, 30, 40, 50, 80])
SAYS_SO = {
    "'thematic'": lambda write: write("a.tif", COVER, "int16", tags={"DataType": "Thematic"}),
    "'land cover'": lambda write: write("a.tif", COVER, band={"descriptions": "Land_Cover 2021"}),
    "'canopy'": lambda write: write(
        "a.tif", plain, band={"descriptions": "Canopy height"}, tags={"title": "canopy"}
    ),
    "table of colours": lambda write: _with_colours(write("a.tif", COVER, "uint8")),
    "fewer than 8 bits": lambda write: write("a.tif", lambda *_: 1, "uint8", nbits=1),
    "values in 'dB'": lambda write: write("a.tif", hills, band={"units": "dB"}),
}


@pytest.mark.parametrize("sign", SAYS_SO)
def test_a_raster_that_says_it_is_something_else_is_passed_over_or_alone_refused(kit, write, tmp_path, sign):
    other, dem = SAYS_SO[sign](write), write("dem.tif", hills, side=100)
    found = kit.profile(Terrain(tmp_path), TX, RX)
    assert found.files == (str(dem),)
    assert sign in found.assumptions[0]
    for given in (other, [dem, other]):
        with pytest.raises(ValueError, match=f"a.tif .*{sign}"):
            kit.profile(Terrain(given), TX, RX)


def test_a_sign_of_heights_outweighs_the_word_thematic(kit, write):
    dem = write("dem.tif", hills, "int16", tags={"LAYER_TYPE": "thematic"}, band={"units": "m"})
    assert kit.profile(Terrain(dem), TX, RX).warnings == ()


def test_the_companions_of_known_products_and_pictures_are_passed_over(kit, write, tmp_path):
    write("AUXFILES/TDM1_DEM__30_N45E006_AM2.tif", lambda *at: hills(*at[::-1]), "uint16")
    for name in ("DSM_10_N45_00_E006_00_DEM_QL.tif", "photo.tif"):
        kit.geotiff(tmp_path / name, np.ones((3, 9, 9), np.uint8), (0.1, 0, 6, 0, -0.1, 45.2))
    dem = write("DEM/TDM1_DEM__30_N45E006_DEM.tif", hills, side=100)
    assert kit.profile(Terrain(tmp_path), TX, RX).files == (str(dem),)


@pytest.mark.parametrize(
    ("ground", "other", "dtype"),
    [
        (hills, classes([111, 211, 311, 312, 411, 512]), "int16"),
        (hills, lambda *at: hills(*at) / 0.3048, "float32"),
        (hills, lambda *at: hills(*at) + 300, "float32"),
        (hills, lambda *at: hills(*at[::-1]), "float32"),
        (hills, lambda *_: 0, "int16"),
        (plain, COVER, "int16"),
        (plain, COVER, "uint8"),
        (plain, lambda *_: 1, "uint8"),
        (plain, lambda *at: 180 + plain(*at), "uint8"),
    ],
)
def test_a_silent_raster_that_disagrees_is_asked_about(kit, write, tmp_path, ground, other, dtype):
    dem, rival = write("dem.tif", ground, side=100), write("x.tif", other, dtype)
    with pytest.raises(
        ValueError, match=r"x.tif and .*dem.tif cover the same ground .* Which holds the heights"
    ):
        kit.profile(Terrain(tmp_path), TX, RX)
    chosen = kit.profile(Terrain([dem, rival]), TX, RX)
    assert chosen.files == (str(dem),)
    assert "x.tif was used where dem.tif differs" in " ".join(
        kit.profile(Terrain([rival, dem]), TX, RX).warnings
    )


def test_land_cover_does_not_fill_the_voids_of_the_heights(kit, write, tmp_path):
    write("dem.tif", lambda lat, lon: np.where(abs(lat - 45.1) < 0.01, np.nan, hills(lat, lon)))
    write("x.tif", COVER, "int16", side=100)
    with pytest.raises(ValueError, match="Which holds the heights"):
        kit.profile(Terrain(tmp_path), TX, RX)


@pytest.mark.parametrize(("dtype", "words"), [("uint8", "has 8 bits"), ("int16", "has few values")])
def test_a_silent_raster_of_classes_alone_gets_a_warning(kit, write, dtype, words):
    assert words in kit.profile(Terrain(write("x.tif", COVER, dtype)), TX, RX).warnings[0]


def test_low_ground_in_whole_metres_is_not_taken_for_classes(kit, write):
    assert kit.profile(Terrain(write("x.tif", plain, "int16")), TX, RX).warnings == ()


@pytest.mark.parametrize(
    ("name", "south", "west"), [("N43E007", 43, 7), ("N49E011", 49, 11), ("N55W003", 55, -3)]
)
@pytest.mark.parametrize("coarser", [1, 10])
def test_two_surveys_of_real_ground_agree(kit, real_heights, tmp_path, name, south, west, coarser):
    """The second has forests, noise and a shift of half a cell, and may be averaged over 900 m."""
    first, cell = real_heights(name)[:1200, :1200].astype(np.float32), 1 / 1200
    first[first == -32768] = np.nan
    rng = np.random.default_rng(8)
    second = (
        first + 20 * rng.integers(0, 2, (60, 60)).repeat(20, 0).repeat(20, 1) + rng.normal(0, 4, first.shape)
    )
    second = second.reshape(-1, coarser, 1200 // coarser, coarser).mean(axis=(1, 3), dtype=np.float32)
    kit.geotiff(tmp_path / "a.tif", first, (cell, 0, west - cell / 2, 0, -cell, south + 1 + cell / 2))
    kit.geotiff(tmp_path / "b.tif", second, (cell * coarser, 0, west, 0, -cell * coarser, south + 1))
    ends = [(south + k, west + 0.02, south + k, west + 0.98) for k in (0.1, 0.35, 0.6, 0.85)]
    assert [one.warnings for one in kit.profiles(Terrain(tmp_path, fill_voids=True), ends)] == [()] * 4


def test_an_offset_as_between_two_datums_is_a_warning(kit, write, tmp_path):
    write("dem.tif", hills, side=100)
    write("x.tif", lambda *at: hills(*at) + 70)
    assert "ellipsoid" in kit.profile(Terrain(tmp_path), TX, RX).warnings[0]


def test_tiles_are_heights_by_their_format_but_may_disagree_with_each_other(kit, write, tmp_path):
    tile = kit.srtm(tmp_path, 45, 6, hills)
    write("x.tif", lambda *at: hills(*at) / 0.3048)
    found = kit.profile(Terrain(tmp_path), TX, RX)
    assert found.files == (str(tile),)
    assert "more than two surveys could" in found.warnings[0]
    kit.srtm(tmp_path / "old", 45, 6, lambda *_: 0)
    with pytest.raises(ValueError, match="Which holds the heights"):
        kit.profile(Terrain(tmp_path), TX, RX)


@pytest.mark.parametrize("stated", [{"crs": "EPSG:4269+8228"}, {"tags": {"UNITS": "Feet"}}])
def test_feet_are_found_in_the_vertical_system_or_a_tag(kit, write, stated):
    found = kit.profile(Terrain(write("dem.tif", lambda *at: hills(*at) / 0.3048, **stated)), TX, RX)
    assert_allclose(found.height_m, hills(*kit.points(TX, RX)[1:]), rtol=0, atol=1)

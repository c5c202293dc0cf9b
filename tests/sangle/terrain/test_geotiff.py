"""GeoTIFF in any coordinate system, alone and as a mosaic."""

import os
import struct
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyproj import Transformer

from sangle.terrain import Terrain

rasterio = pytest.importorskip("rasterio")

TX, RX = (45.02, 6.03), (45.17, 6.18)


def plane(latitude, longitude):
    return 1500 + 3000 * (latitude - 45) - 2000 * (longitude - 6)


def degree_grid(west, north, rows, columns, *, step=(0.002, 0.002), surface=plane):
    """Pixels and their transform; `west` and `north` are outer edges."""
    row, column = np.indices((rows, columns)) + 0.5
    return surface(north - row * step[0], west + column * step[1]), (step[1], 0, west, 0, -step[0], north)


def assert_reads(kit, source, tx=TX, rx=RX, *, surface=plane, atol=1e-5):
    found = kit.profile(Terrain(source), tx, rx)
    assert_allclose(found.height_m, surface(*kit.points(tx, rx)[1:]), rtol=0, atol=atol)
    return found


@pytest.mark.parametrize("pieces", [1, 2])
def test_a_path_across_50_north_is_the_same_from_srtm_and_from_geotiff(
    kit, real_tiles, real_heights, tmp_path, pieces
):
    north, south = map(real_heights, ("N50E011", "N49E011"))
    pixels, cell, top = np.vstack((north, south[1:])).astype(np.int16), 1 / 1200, 0
    for piece in np.array_split(pixels, pieces):
        transform = (cell, 0, 11 - cell / 2, 0, -cell, 51 + cell / 2 - top * cell)
        kit.geotiff(tmp_path / f"{top}.tif", piece, transform, nodata=-32768, tiled=pieces == 1)
        top += len(piece)
    from_tiles, from_geotiff = (Terrain(path, fill_voids=True) for path in (real_tiles, tmp_path))
    paths = np.random.default_rng(4).uniform([(49, 11), (50, 11)], [(50, 12), (51, 12)], (100, 2, 2))
    for tx, rx in [*paths, ((49.890833, 11.8575), (50.2, 11.8)), ((49, 12), (51, 12))]:
        expected, found = kit.profile(from_tiles, tx, rx), kit.profile(from_geotiff, tx, rx)
        assert_allclose(found.height_m, expected.height_m, rtol=0, atol=1e-8)
        assert found.assumptions == expected.assumptions


@pytest.mark.parametrize(
    ("crs", "centre", "turn_deg"),
    [
        ("EPSG:32632", (45.1, 7.1), 0),  # UTM
        ("EPSG:3035", (50.0, 11.0), 0),  # its axes are northing, easting
        ("EPSG:2154+5720", (45.1, 6.1), 0),  # with a vertical datum
        ("EPSG:27700", (55.5, -2.5), 0),  # another horizontal datum
        ("EPSG:2227", (37.5, -122.0), 0),  # feet
        ("EPSG:3857", (-33.9, 18.5), 25),
    ],
)
def test_projected_grids(kit, tmp_path, crs, centre, turn_deg):
    to_grid = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    x0, y0 = to_grid.transform(centre[1], centre[0])

    def surface(latitude, longitude):
        x, y = to_grid.transform(longitude, latitude)
        return 3000 + 0.02 * (x - x0) - 0.03 * (y - y0)

    a, b = 200 * np.cos(np.radians(turn_deg)), 200 * np.sin(np.radians(turn_deg))
    row, column = np.indices((300, 300)) + 0.5 - 150
    pixels = 3000 + 0.02 * (a * column + b * row) - 0.03 * (b * column - a * row)
    path = kit.geotiff(
        tmp_path / "grid.tif", pixels, (a, b, x0 - 150 * (a + b), b, -a, y0 - 150 * (b - a)), crs
    )
    found = assert_reads(
        kit, path, np.add(centre, (-0.05, 0.04)), np.add(centre, (0.04, -0.05)), surface=surface
    )
    assert ("heights were taken as metres" in found.assumptions[0]) == (crs == "EPSG:2227")


@pytest.mark.parametrize(("kind", "tie_point"), [("Area", (6, 45.2)), ("Point", (6.001, 45.199))])
def test_pixel_is_area_and_pixel_is_point(kit, tmp_path, kind, tie_point):
    path = kit.geotiff(tmp_path / "dem.tif", *degree_grid(6, 45.2, 100, 100), tags={"AREA_OR_POINT": kind})
    data = path.read_bytes()
    stored = struct.unpack_from("<2d", data, data.index(struct.pack("<3d", 0.002, 0.002, 0)) + 48)
    assert stored == pytest.approx(tie_point)
    assert_reads(kit, path)


@pytest.mark.parametrize(
    ("store", "band", "atol"),
    [
        (lambda m: np.rint((m - 1000) * 10).astype(np.uint16), {"scales": 0.1, "offsets": 1000}, 0.05),
        (lambda m: (m / 0.3048).astype(np.float32), {"units": "ft"}, 0.001),
        (lambda m: m * 3937 / 1200, {"units": "US survey foot"}, 1e-5),
    ],
)
def test_scale_offset_and_unit(kit, tmp_path, store, band, atol):
    pixels, transform = degree_grid(6, 45.2, 100, 100)
    assert_reads(
        kit,
        kit.geotiff(
            tmp_path / f"a#b{'' if os.name == 'nt' else '?'}c!é.TIFF", store(pixels), transform, band=band
        ),
        atol=atol,
    )


@pytest.mark.parametrize(
    ("void", "nodata"), [(0, 0), (np.nan, None), (-9999, None), (-3.4e38, None), (np.inf, None)]
)
def test_voids_declared_or_not(kit, tmp_path, void, nodata):
    pixels, transform = degree_grid(6, 45.2, 100, 100)
    pixels[50] = void
    path = kit.geotiff(tmp_path / "dem.tif", pixels, transform, nodata=nodata)
    with pytest.raises(ValueError, match=r"dem.tif has a void at 45\.09"):
        kit.profile(Terrain(path, missing_as_sea=True), TX, RX)


def test_a_mask_makes_voids(kit, tmp_path):
    path = kit.geotiff(tmp_path / "dem.tif", *degree_grid(6, 45.2, 100, 100))
    with rasterio.open(path, "r+") as file:
        file.write_mask(np.indices((100, 100))[0] != 50)
    with pytest.raises(ValueError, match=r"dem.tif has a void at 45\.09"):
        kit.profile(Terrain(path), TX, RX)


@pytest.mark.parametrize("north_step", [0.002, 0.004])
def test_a_mosaic_is_interpolated_across_its_seams(kit, tmp_path, north_step):
    """The second case changes its spacing at a parallel, as Copernicus DEM does."""
    for west in (6, 6.1):
        kit.geotiff(tmp_path / f"s{west}.tif", *degree_grid(west, 45.1, 50, 50))
    columns = round(0.2 / north_step)
    kit.geotiff(tmp_path / "n.tif", *degree_grid(6, 45.2, 50, columns, step=(0.002, north_step)))
    kit.geotiff(tmp_path / "a_WBM.tif", np.zeros((100, 100), np.uint8), (0.002, 0, 6, 0, -0.002, 45.2))
    assert_reads(kit, tmp_path)
    assert_reads(kit, tmp_path, (45.1001, 6.02), (45.0995, 6.18))
    assert_reads(kit, tmp_path, (45.02, 6.0999), (45.18, 6.1001))


@pytest.mark.parametrize("wests", [[179.9], [-180.1], [179.8, -180]])
def test_across_the_antimeridian(kit, tmp_path, wests):
    def surface(latitude, longitude):
        return 900 + 2000 * (longitude % 360 - 180) + 1000 * (latitude + 17)

    for west in wests:
        kit.geotiff(tmp_path / f"{west}.tif", *degree_grid(west, -16.9, 100, 100, surface=surface))
    assert_reads(kit, tmp_path, (-17.05, 179.95), (-16.95, -179.95), surface=surface)


def test_a_world_grid_from_0_to_360_joins_itself(kit, tmp_path):
    def surface(_latitude, longitude):
        return 2000 + 10 * ((longitude + 180) % 360 - 180)

    path = kit.geotiff(tmp_path / "world.tif", *degree_grid(0, 90, 180, 360, step=(1, 1), surface=surface))
    assert_reads(kit, path, (51, -1.5), (51.2, 0.8), surface=surface)


def test_the_finer_file_comes_first_and_its_voids_fall_to_the_other(kit, tmp_path):
    coarse = kit.geotiff(tmp_path / "a.tif", np.full((20, 20), 100.0), (0.01, 0, 6, 0, -0.01, 45.2))
    pixels = np.full((100, 100), 200.0)
    pixels[:50] = np.nan
    fine = kit.geotiff(tmp_path / "b.tif", pixels, (0.002, 0, 6, 0, -0.002, 45.2))
    assert list(kit.profile(Terrain(tmp_path), TX, RX).height_m[[0, -1]]) == [200, 100]
    assert set(kit.profile(Terrain([coarse, fine]), TX, RX).height_m) == {100}


def test_a_file_covers_its_pixels_and_no_more(kit, tmp_path):
    path = kit.geotiff(tmp_path / "dem.tif", *degree_grid(6, 45.2, 100, 100))
    assert kit.profile(Terrain(path), (45, 6), RX).height_m[0] == pytest.approx(plane(45.001, 6.001))
    with pytest.raises(
        ValueError, match=r"dem.tif does not reach far enough: there is no height at 44.999900° N"
    ):
        kit.profile(Terrain(path), (44.9999, 6), RX)
    found = kit.profile(Terrain(path, missing_as_sea=True), (44.9999, 6.1), RX)
    assert list(found.zone[:2]) == ["B", "A2"]


def test_a_huge_file_is_read_in_windows(kit, tmp_path):
    side, transform = 100_000, rasterio.Affine(1e-4, 0, 0, 0, -1e-4, 50)  # 40 GB if read whole
    options = {"tiled": True, "sparse_ok": True, "compress": "deflate", "bigtiff": True}
    with rasterio.open(
        tmp_path / "big.tif", "w", "GTiff", side, side, 1, "EPSG:4326", transform, "float32", **options
    ) as f:
        f.write(np.full((512, 512), 77, np.float32), 1, window=((49_800, 50_312), (49_800, 50_312)))
    tracemalloc.start()
    found = kit.profile(Terrain(tmp_path), (45, 5), (45.3, 5.3))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert list(found.height_m[[0, -1]]) == [77, 0]
    assert peak < 30_000_000


GRID = degree_grid(6, 45.2, 100, 100)
VRT = '<VRTDataset rasterXSize="100" rasterYSize="100"><VRTRasterBand dataType="Byte" band="1"/></VRTDataset>'
FAULTS = {
    "is not a TIFF file": lambda kit, path: path.write_text(VRT, encoding="utf-8"),
    "msk is not a TIFF file": lambda kit, path: (
        kit.geotiff(path, *GRID).with_suffix(".tif.msk").write_text(VRT, encoding="utf-8")
    ),
    "is damaged": lambda kit, path: path.write_bytes(b"II*\0" + bytes(20)),
    "cut short": lambda kit, path: path.write_bytes(kit.geotiff(path, *GRID).read_bytes()[:40_000]),
    "does not say where it lies": lambda kit, path: kit.geotiff(path, *GRID, crs=None),
    "is a picture": lambda kit, path: kit.geotiff(path, np.zeros((3, 100, 100), np.uint8), GRID[1]),
    "not in metres or feet": lambda kit, path: kit.geotiff(path, *GRID, band={"units": "degC"}),
    "cannot be related to latitude": lambda kit, path: kit.geotiff(
        path, *GRID, 'LOCAL_CS["site",UNIT["metre",1]]'
    ),
    "limit of 1 GB": lambda kit, path: rasterio.open(
        *(path, "w", "GTiff", 20_000, 20_000, 1, "EPSG:4326", rasterio.Affine(*GRID[1]), "float32"),
        **{"tiled": True, "blockxsize": 16_384, "blockysize": 16_384, "sparse_ok": True},
    ).close(),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_bad_file_is_named(kit, tmp_path, message):
    FAULTS[message](kit, tmp_path / "dem.tif")
    with pytest.raises(ValueError, match=f"dem.tif.*{message}"):
        kit.profile(Terrain(tmp_path, fill_voids=True, missing_as_sea=True), TX, RX)


def test_without_rasterio_the_error_gives_the_install_command(kit, tmp_path, monkeypatch):
    path = kit.geotiff(tmp_path / "dem.tif", *GRID)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(ValueError, match=r'pip install "\.\[geotiff\]"'):
        kit.profile(Terrain(path), TX, RX)

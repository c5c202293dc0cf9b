"""DTED, ASCII grids and VRT, and that no VRT makes GDAL go to a network."""

import socket
import threading
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sangle.terrain import Terrain

rasterio = pytest.importorskip("rasterio")
pytest.importorskip("rasterio.shutil")

TX, RX = (45.02, 6.03), (45.17, 6.18)
ROW, COLUMN = np.indices((100, 100)) + 0.5
TRANSFORM = (0.002, 0, 6, 0, -0.002, 45.2)


def plane(latitude, longitude):
    return 1500 + 3000 * (latitude - 45) - 2000 * (longitude - 6)


PIXELS = plane(45.2 - 0.002 * ROW, 6 + 0.002 * COLUMN)


def assert_reads(kit, source):
    found = kit.profile(Terrain(source), TX, RX)
    assert_allclose(found.height_m, plane(*kit.points(TX, RX)[1:]), rtol=0, atol=1e-3)
    return found


def source(name, top=0, rows=100, relative=1, more=""):
    return (
        f'<ComplexSource><SourceFilename relativeToVRT="{relative}">{escape(str(name))}</SourceFilename>'
        f'<SourceBand>1</SourceBand><SrcRect xOff="0" yOff="0" xSize="100" ySize="{rows}"/>'
        f'<DstRect xOff="0" yOff="{top}" xSize="100" ySize="{rows}"/>{more}</ComplexSource>'
    )


def vrt(path, band, *, srs="EPSG:4326", kind='dataType="Float32"', more=""):
    path.write_text(
        f'<VRTDataset rasterXSize="100" rasterYSize="100"><SRS dataAxisToSRSAxisMapping="2,1">{srs}</SRS>'
        f"<GeoTransform>6, 0.002, 0, 45.2, 0, -0.002</GeoTransform>"
        f'<VRTRasterBand {kind} band="1">{band}</VRTRasterBand>{more}</VRTDataset>',
        encoding="utf-8",
    )
    return path


@pytest.fixture
def dem(kit, tmp_path):
    (tmp_path / "data").mkdir()
    return kit.geotiff(tmp_path / "data/dem.tif", PIXELS, TRANSFORM)


def test_an_ascii_grid_needs_its_coordinate_system(kit, tmp_path):
    path = tmp_path / "dem.asc"
    header = "ncols 100\nnrows 100\nxllcenter 6.001\nyllcenter 45.001\ncellsize 0.002\nNODATA_value -99"
    np.savetxt(path, PIXELS, "%.3f", header=header, comments="")
    (tmp_path / "dem.zip.asc").write_text("-----BEGIN PGP SIGNATURE-----", encoding="ascii")
    with pytest.raises(ValueError, match=r"Put its dem\.prj beside it"):
        assert_reads(kit, tmp_path)
    path.with_suffix(".prj").write_text(
        rasterio.CRS.from_epsg(4326).to_wkt(version="WKT1_ESRI"), encoding="ascii"
    )
    assert_reads(kit, tmp_path)
    np.savetxt(path, np.where(ROW == 50.5, -99, PIXELS), "%.3f", header=header, comments="")
    with pytest.raises(ValueError, match=r"dem.asc has a void at 45\.09"):
        assert_reads(kit, path)
    np.savetxt(path, PIXELS[:60], "%.3f", header=header, comments="")
    with pytest.raises(ValueError, match="cut short"):
        assert_reads(kit, path)


def test_a_real_dted_tile_zipped_or_not_is_what_its_bytes_say(kit, shared, tmp_path):
    zipped = shared / "data/rasters/n00_e006_3arc_v2.dt1.zip"
    with zipfile.ZipFile(zipped) as archive:
        archive.extractall(tmp_path / "dted")
        # After the headers comes a record for each meridian, from the south, in sign and magnitude.
        words = (
            np.frombuffer(archive.read(archive.namelist()[0])[3428:], ">u2")
            .reshape(1201, -1)[:, 4:-2]
            .astype(int)
        )
    heights = np.where(words == 0xFFFF, -32768, np.where(words >> 15, 0x8000 - words, words)).T[::-1]
    tx, rx = (0.39, 6.55), (0.28, 6.75)  # over São Tomé
    expected = kit.profile(Terrain(kit.srtm(tmp_path, 0, 6, lambda *_: heights), fill_voids=True), tx, rx)
    assert expected.height_m.max() > 200
    for path in (zipped, tmp_path / "dted"):
        assert_allclose(
            kit.profile(Terrain(path, fill_voids=True), tx, rx).height_m, expected.height_m, rtol=0, atol=1e-6
        )


def test_a_vrt_as_gdal_writes_it_and_one_within_another(kit, dem, tmp_path):
    rasterio.shutil.copy(dem, tmp_path / "inner.vrt", driver="VRT")
    assert_reads(kit, tmp_path / "inner.vrt")
    assert_reads(kit, vrt(tmp_path / "outer.vrt", source("inner.vrt")))
    assert assert_reads(kit, tmp_path).warnings == ()


def test_a_vrt_of_an_srtm_tile_and_of_feet(kit, tmp_path):
    tile = kit.srtm(tmp_path, 45, 6, lambda lat, lon: 1500 + 1200 * (lat - lon - 39))
    rasterio.shutil.copy(tile, tmp_path / "tile.vrt", driver="VRT")
    expected, found = (kit.profile(Terrain(path), TX, RX).height_m for path in (tile, tmp_path / "tile.vrt"))
    assert_allclose(found, expected, rtol=0, atol=1e-6)
    feet = kit.geotiff(tmp_path / "feet.tif", PIXELS / 0.3048, TRANSFORM)
    assert_reads(kit, vrt(tmp_path / "a.vrt", "<UnitType>ft</UnitType>" + source(feet, relative=0)))


@pytest.mark.parametrize("kind", ["Byte", "Int16", "Float32"])
def test_a_gap_between_the_sources_of_a_vrt_is_a_void_and_not_0_m(kit, dem, tmp_path, kind):
    band = source("data/dem.tif", 0, 40) + source("data/dem.tif", 60, 40)
    with pytest.raises(ValueError, match=r"a.vrt has a void at 45\.07"):
        assert_reads(kit, vrt(tmp_path / "a.vrt", band, kind=f'dataType="{kind}"'))


@pytest.fixture(scope="module")
def server():
    """The address of a server on this machine, and a list that gets an entry for each connection to it."""
    calls = []
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def serve():
            try:
                while True:
                    with listener.accept()[0]:
                        calls.append("a connection")
            except OSError:
                pass

        threading.Thread(target=serve, daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/dem.tif", calls


def _text(path, text):
    path.write_text(text, encoding="utf-8")
    return path.name


def _remote(path, url):
    return vrt(path, source(f"/vsicurl/{url}", relative=0)).name


ELSEWHERE = {
    "an address": lambda folder, url: source(url, relative=0),
    "a relative address": lambda folder, url: source(url),
    "vsicurl": lambda folder, url: source(f"/vsicurl/{url}"),
    "vsicurl with options": lambda folder, url: source(
        "/vsicurl?url=" + url.replace(":", "%3A").replace("/", "%2F")
    ),
    "a zip": lambda folder, url: source(f"/vsizip//vsicurl/{url}.zip/a.tif"),
    "a service": lambda folder, url: source(f"WMS:{url}"),
    "entities": lambda folder, url: source("@").replace(
        "@", "".join(f"&#{ord(c)};" for c in f" /vsicurl/{url}")
    ),
    "lower case": lambda folder, url: source(f"/vsicurl/{url}").replace("SourceFilename", "sourcefilename"),
    "a nested VRT": lambda folder, url: source(
        _remote(folder / "data/inner.vrt", url).replace("in", "data/in", 1)
    ),
    "a VRT named as a TIFF": lambda folder, url: source(_remote(folder / "inner.tif", url)),
    "a VRT named as a tile": lambda folder, url: source(_remote(folder / "N45E006.hgt", url)),
    "a service's file": lambda folder, url: source(
        _text(
            folder / "wms.xml",
            f"<GDAL_WMS><Service name='TMS'><ServerUrl>{url}</ServerUrl></Service></GDAL_WMS>",
        )
    ),
    "an overview": lambda folder, url: (
        source("data/dem.tif") + source(url).replace("ComplexSource", "Overview")
    ),
    "a source's mask": lambda folder, url: (
        _remote(folder / "data/DEM.tif.Msk", url)
        and source("data/dem.tif", more="<UseMaskBand>true</UseMaskBand>")
    ),
    "a lost file": lambda folder, url: source("data/none.tif"),
    "itself": lambda folder, url: source("a.vrt"),
}


@pytest.mark.parametrize("kind", ELSEWHERE)
def test_a_vrt_that_points_anywhere_but_at_local_files_is_refused(kit, dem, tmp_path, server, kind):
    url, calls = server
    path = vrt(tmp_path / "a.vrt", ELSEWHERE[kind](tmp_path, url))
    with pytest.raises(ValueError, match=r"not a local file|is not (a TIFF|an SRTM|GeoTIFF)|nested"):
        assert_reads(kit, path)
    assert calls == []


def test_no_other_part_of_a_vrt_is_fetched_or_run(kit, dem, tmp_path, server):
    url, calls = server
    band, path = source("data/dem.tif"), tmp_path / "a.vrt"
    with pytest.raises(ValueError, match="not as WKT or a code"):
        assert_reads(kit, vrt(path, band, srs=url))
    with pytest.raises(ValueError, match="more than a mosaic of files: it uses VRTDerivedRasterBand"):
        assert_reads(kit, vrt(path, band, kind='dataType="Float32" subClass="VRTDerivedRasterBand"'))
    with pytest.raises(ValueError, match="not a local file"):
        assert_reads(
            kit,
            vrt(path, "", more=f"<GDALWarpOptions><SourceDataset>{url}</SourceDataset></GDALWarpOptions>"),
        )
    assert calls == []


@pytest.mark.parametrize("named_by", ["ovr", "aux.xml"])
@pytest.mark.parametrize("resampling", ["nearest", "average"])
def test_a_shrunk_source_is_read_without_its_overviews(kit, tmp_path, server, named_by, resampling):
    url, calls = server
    row, column = np.indices((400, 400)) + 0.5
    kit.geotiff(
        tmp_path / "fine.tif", plane(45.2 - row / 2000, 6 + column / 2000), (5e-4, 0, 6, 0, -5e-4, 45.2)
    )
    if named_by == "ovr":
        _remote(tmp_path / "fine.tif.ovr", url)
    else:
        item = f'<Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">/vsicurl/{url}</MDI></Metadata>'
        _text(tmp_path / "fine.tif.aux.xml", f"<PAMDataset>{item}</PAMDataset>")
    shrunk = source("fine.tif").replace('xSize="100" ySize="100"', 'xSize="400" ySize="400"', 1)
    shrunk = shrunk.replace("<ComplexSource>", f'<ComplexSource resampling="{resampling}">')
    for path in (vrt(tmp_path / "a.vrt", shrunk), tmp_path / "fine.tif"):
        assert kit.profile(Terrain(path), TX, RX).height_m[0] == pytest.approx(plane(*TX), abs=2)
    assert calls == []


def test_the_server_would_notice_gdal(tmp_path, server, monkeypatch):
    url, calls = server
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with (
        pytest.raises(rasterio.errors.RasterioError),
        rasterio.open(tmp_path / _remote(tmp_path / "a.vrt", url)) as file,
    ):
        file.read()
    assert calls
    calls.clear()

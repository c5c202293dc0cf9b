"""The ground as its file declares it. Each raster is made of N49E011, over which the loss is 171.93 dB."""

import json
import shutil
import zipfile

import numpy as np
import pytest

from sangle.terrain import Terrain, bridge_voids, great_circle_km

rasterio = pytest.importorskip("rasterio")
pytest.importorskip("rasterio.shutil")

PATH = ("--tx", "49.7,11.3", "--rx", "49.7,11.6")
RIGHT_DB = pytest.approx(171.93, abs=0.005)
RADIO = ("--freq-ghz", 7.5, "--tx-height-m", 30, "--rx-height-m", 20)
TOP, LEFT = 300, 300  # of the part of the tile that is used: 49.75° N, 11.25° E


@pytest.fixture(scope="module")
def metres(real_heights):
    return real_heights("N49E011")[TOP : TOP + 200, LEFT : LEFT + 500].astype(np.float32)


@pytest.fixture
def write(tmp_path):
    def geotiff(
        pixels, name="dem.tif", *, left=0, coarser=1, crs="EPSG:4326", nodata=None, tags=None, **band
    ):
        size = coarser / 1200
        place = rasterio.Affine(size, 0, 11 + (LEFT + left - 0.5) / 1200, 0, -size, 50 - (TOP - 0.5) / 1200)
        with rasterio.open(
            tmp_path / name, "w", "GTiff", *pixels.shape[::-1], 1, crs, place, pixels.dtype, nodata
        ) as file:
            file.write(pixels, 1)
            file.update_tags(**tags or {})
            for key, value in band.items():
                setattr(file, key, (value,))
        return tmp_path / name

    return geotiff


def mosaic(path, sources, more=""):
    """A VRT as gdalbuildvrt writes it, with no unit. A source is a name, a left edge and a width."""
    west, north = 11 + (LEFT - 0.5) / 1200, 50 - (TOP - 0.5) / 1200
    band = "".join(
        f'<ComplexSource><SourceFilename relativeToVRT="1">{name}</SourceFilename><SourceBand>1</SourceBand>'
        f'<SrcRect xOff="0" yOff="0" xSize="{width}" ySize="200"/>'
        f'<DstRect xOff="{left}" yOff="0" xSize="{width}" ySize="200"/>{more}</ComplexSource>'
        for name, left, width in sources
    )
    path.write_text(
        '<VRTDataset rasterXSize="500" rasterYSize="200"><SRS dataAxisToSRSAxisMapping="2,1">EPSG:4326</SRS>'
        f"<GeoTransform>{west}, {1 / 1200}, 0, {north}, 0, {-1 / 1200}</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1">{band}</VRTRasterBand></VRTDataset>',
        encoding="utf-8",
    )
    return path


@pytest.mark.parametrize(
    ("header", "unit_m", "words"),
    [
        ({"descriptions": "Elevation (feet)"}, 0.3048, "in feet by its description"),
        ({"descriptions": "elevation_ft"}, 0.3048, "in feet"),
        ({"tags": {"TIFFTAG_IMAGEDESCRIPTION": "30 m DEM, heights in feet"}}, 0.3048, "in feet"),
        ({"tags": {"units": "US_survey_foot"}}, 1200 / 3937, "in US survey feet by its tag units"),
        ({"tags": {"VERTICAL_UNITS": "Feet"}}, 0.3048, "in feet"),
        ({"units": "ft above m.s.l."}, 0.3048, "in feet by its band"),
        ({"units": "m NAP"}, 1, "in metres by its band"),
        ({"units": "m a.s.l."}, 1, "in metres"),
        ({"units": "m.a.s.l."}, 1, "in metres"),
        ({"units": "cm +NAP"}, 0.01, "in centimetres"),
        ({"descriptions": "10 ft DEM of the Foot Hills"}, 1, "taken as metres"),
        ({"descriptions": "Heights in feet, converted to metres"}, 1, "taken as metres"),
    ],
)
def test_a_unit_wherever_it_is_declared(loss, write, metres, header, unit_m, words):
    found = loss(*PATH, "--terrain", write(metres / np.float32(unit_m), **header))
    assert (found["lb_db"], found["warnings"]) == (RIGHT_DB, [])
    assert words in found["heights"]


@pytest.mark.parametrize("unit", ["m/s", "m s-1", "m2", "mm", "degrees"])
def test_a_unit_that_is_no_length(refusal, write, metres, unit):
    assert "not in metres or feet" in refusal(*PATH, "--terrain", write(metres, units=unit))


def test_two_units_in_one_header(loss, write, metres):
    (warning,) = loss(*PATH, "--terrain", write(metres, units="m", descriptions="Height (ft)"))["warnings"]
    assert "read in metres, by its band, but it also states feet" in warning


def test_feet_in_the_prj_of_an_ascii_grid(loss, write, metres, tmp_path):
    rasterio.shutil.copy(write(metres / np.float32(0.3048)), tmp_path / "dem.asc", driver="AAIGrid")
    prj = "Projection GEOGRAPHIC\nDatum WGS84\nSpheroid WGS84\nUnits DD\nZunits   FEET\nParameters\n"
    (tmp_path / "dem.prj").write_text(prj, encoding="ascii")
    found = loss(*PATH, "--terrain", tmp_path / "dem.asc")
    assert (found["lb_db"], str(tmp_path / "dem.prj") in found["files"]) == (RIGHT_DB, True)


def test_what_the_sources_of_a_vrt_declare(loss, refusal, write, metres, tmp_path):
    feet, halves = metres / np.float32(0.3048), [("a.tif", 0, 250), ("b.tif", 250, 250)]
    sources = [write(feet[:, left : left + 250], name, left=left, units="ft") for name, left, _ in halves]
    inner, outer = mosaic(tmp_path / "m.vrt", halves), mosaic(tmp_path / "outer.vrt", [("m.vrt", 0, 500)])
    for path in (inner, outer):
        found = loss(*PATH, "--terrain", path)
        assert (found["lb_db"], found["warnings"]) == (RIGHT_DB, [])
        assert set(found["files"]) == set(map(str, [path, inner, *sources]))
    west = loss("--tx", "49.7,11.3", "--rx", "49.7,11.35", "--terrain", inner)
    assert west["files"] == [str(inner), str(sources[0])]
    for ratio in (0.3048, 1):
        converted = mosaic(tmp_path / "converted.vrt", halves, f"<ScaleRatio>{ratio}</ScaleRatio>")
        assert loss(*PATH, "--terrain", converted)["lb_db"] == RIGHT_DB

    write(metres[:, 250:], "b.tif", left=250, units="m")
    for path in (inner, outer):
        assert "differ in their unit" in refusal(*PATH, "--terrain", path)
    write(np.where(np.arange(250) == 9, -77, feet[:, 250:]), "b.tif", left=250, units="ft", nodata=-77)
    assert "has a void" in refusal(*PATH, "--terrain", inner)
    write(feet[::10, 250::10], "b.tif", left=250, coarser=10, units="ft")
    assert (
        "too coarse"
        in loss("--tx", "49.7,11.3", "--rx", "49.745,11.465", "--terrain", inner, "--fill-voids")["warnings"][
            0
        ]
    )


def test_a_collar_of_zeros(loss, write, metres, tmp_path):
    padded = np.where(np.arange(500) > 393, 0, metres)
    (warning,) = loss(*PATH, "--terrain", write(padded))["warnings"]
    assert "to exactly 0 m on 1.5 km, from 20.1 km" in warning
    ground = Terrain(tmp_path).profile(
        tx_latitude_deg=49.7, tx_longitude_deg=11.3, rx_latitude_deg=49.7, rx_longitude_deg=11.6
    )
    np.savetxt(tmp_path / "p.csv", np.c_[ground.distance_km, ground.height_m], "%.4f", ",", header="d_km,h_m")
    assert loss("--profile", tmp_path / "p.csv", "--lat", 49.7)["warnings"] == [warning]


@pytest.mark.parametrize(("coarser", "words"), [(10, "927 m"), (100, "9,266 m")])
def test_a_coarse_grid(loss, write, metres, coarser, words):
    means = metres.reshape(200 // coarser, coarser, -1, coarser).mean(axis=(1, 3))
    (warning,) = loss(*PATH, "--terrain", write(means, coarser=coarser))["warnings"]
    assert f"a grid of {words}, too coarse" in warning


@pytest.mark.parametrize(
    ("name", "spike"),
    [*(("dem.tif", spike) for spike in (32767, 12000, 4000, -999, -3000)), ("N49E011.hgt", 32767)],
)
def test_a_spike_beside_the_path_is_a_void(loss, refusal, write, real_heights, tmp_path, name, spike):
    tile = real_heights("N49E011")
    tile[359, 540] = spike
    tile.astype(">i2").tofile(tmp_path / "N49E011.hgt")
    write(tile[TOP : TOP + 200, LEFT : LEFT + 500])
    assert "has a void at 49.7000" in refusal(*PATH, "--terrain", tmp_path / name)
    assert loss(*PATH, "--terrain", tmp_path / name, "--fill-voids")["lb_db"] == RIGHT_DB


@pytest.mark.parametrize(
    "header", [{"crs": "EPSG:4979"}, {"descriptions": "Height above the WGS 84 ellipsoid"}]
)
def test_heights_above_the_ellipsoid(loss, sangle_cli, write, metres, header):
    terrain = ("--terrain", write(metres + 47, **header))
    on_masts = loss(*PATH, *terrain)
    assert (on_masts["lb_db"], on_masts["warnings"]) == (RIGHT_DB, [])
    assert "above the ellipsoid" in on_masts["heights"]
    (warning,) = loss(*PATH, *terrain, link=(*RADIO[:4], "--rx-height-asl-m", 500))["warnings"]
    assert "above the ellipsoid" in warning
    site = ("--lat", 49.7, "--lon", 11.3, "--height-m", 620, "--elevation", 0, "--terrain-radius-km", 1)
    assert "above the ellipsoid" in sangle_cli("avoid", *site, *terrain).stderr


def test_a_spike_at_the_edge_of_a_file(refusal, write, metres):
    edge = metres[:, 60:].copy()
    edge[60, 0] = 4000
    assert "has a void at 49.700000° N, 11.300000° E" in refusal(*PATH, "--terrain", write(edge, left=60))


def test_a_survey_that_ends_at_a_border(loss, write, metres):
    cut = write(np.where(np.arange(500) > 139, np.nan, metres))
    (warning,) = loss(*PATH, "--terrain", cut, "--fill-voids")["warnings"]
    assert "Voids at 169 of 217 points" in warning
    assert "A station stands on a void" in warning


def test_the_shared_terrain_gets_no_warning(shared):
    terrain, rng = Terrain(shared / "data/terrain", fill_voids=True), np.random.default_rng(22)
    for corner in ((43, 7), (49, 11), (50, 11), (55, -3)):
        ends = (rng.uniform(0, 1, (400, 4)) + corner * 2).T
        names = ("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg")
        batch = terrain.profiles(**dict(zip(names, ends, strict=True)))
        assert [warning for group in batch.alike() for warning in batch.notes(group[0]).warnings] == []


def test_several_tiles_in_one_zip(loss, shared, real_heights, write, metres, tmp_path):
    across = ("--tx", "49.8,11.3", "--rx", "50.3,11.7")
    with zipfile.ZipFile(tmp_path / "M32.zip", "w") as archive:
        for name in ("N49E011", "N50E011"):
            archive.writestr(f"M32/{name}.hgt", real_heights(name).astype(">i2").tobytes())
    for terrain in (tmp_path, tmp_path / "M32.zip"):
        found = loss(*across, "--terrain", terrain)
        assert found["lb_db"] == loss(*across, "--terrain", shared / "data/terrain")["lb_db"]
        assert found["files"] == [str(tmp_path / "M32.zip")]
    with zipfile.ZipFile(tmp_path / "rasters.zip", "w") as archive:
        for left in (0, 250):
            archive.write(write(metres[:, left : left + 250], left=left), f"{left}.tif")
    assert loss(*PATH, "--terrain", tmp_path / "rasters.zip")["lb_db"] == RIGHT_DB


def test_outside_the_reach_of_srtm(refusal, shared):
    message = refusal("--tx", "61.2,10.3", "--rx", "61.4,10.6", "--terrain", shared / "data/terrain")
    assert "swapped" not in message
    assert "SRTM itself reaches only" in message
    assert "sangle tiles --tx 61.2,10.3 --rx 61.4,10.6 --download" in message


def test_a_ray_is_not_the_ground(loss, shared, tmp_path):
    rows = (shared / "data/awkward/profile-with-ray.csv").read_text(encoding="utf-8").partition("\n")[2]

    def found(header):
        (tmp_path / "p.csv").write_text(f"Distance (km),{header}\n{rows}", encoding="utf-8")
        return loss("--profile", tmp_path / "p.csv", "--lat", 49.7)

    for header in (
        "Terrain (m),LOS height (m)",
        "Ground (m),Beam height (m)",
        "Elevation (m),Link height (m)",
        "Elevation (m),Terrain k=4/3 (m)",
        "Gelände (m),Strahlhöhe (m)",
        "Ground level (m),Height above ground (m)",
    ):
        assert (found(header)["lb_db"], found(header)["warnings"]) == (pytest.approx(171.91, abs=0.005), [])
    assert "and not column 'Relief (m)'" in found("Relief (m),Height (m)")["warnings"][0]


def test_the_m_of_mean_sea_level_is_no_unit(loss, tmp_path):
    text = "Distance (km),Height above m.s.l. (ft)\n0,1000\n1,900\n2,800\n"
    (tmp_path / "p.csv").write_text(text, encoding="utf-8")
    for more in ((), ("--profile-columns", "distance,height")):
        assert loss("--profile", tmp_path / "p.csv", "--lat", 50, *more)["hts_m"] == pytest.approx(334.8)


def test_a_profile_from_the_receiver_and_one_with_eastings(loss, shared):
    splat = ("--profile", shared / "data/awkward/profile-from-receiver.gp", "--lat", 49.7)
    units = ("--distance-unit", "km", "--height-unit", "m")
    turned = loss(*splat, *units, "--from-receiver")
    assert (turned["lb_db"], turned["warnings"]) == (pytest.approx(170.80, abs=0.005), [])
    assert "--from-receiver" in loss(*splat, *units)["warnings"][0]
    found = loss(
        "--profile", shared / "data/awkward/profile-eastings.csv", "--lat", 49.7, "--height-unit", "m"
    )
    assert (found["d_km"], found["warnings"]) == (pytest.approx(21.58, abs=0.01), [])


def test_a_table_of_paths_in_other_units(sangle_cli, shared, tmp_path):
    header = (
        "Lat Tx,Lon Tx,Lat Rx,Lon Rx,Frequency (MHz),Tx antenna height (ft),Rx mast (m),Tx ground height (m)"
    )
    (tmp_path / "t.csv").write_text(f"{header}\n49.7,11.3,49.7,11.6,7500,98.4252,20,546\n", encoding="utf-8")
    result = sangle_cli("loss", "--paths", tmp_path / "t.csv", "--terrain", shared / "data/terrain", "--json")
    assert json.loads(result.stdout)["rows"][0]["lb_db"] == RIGHT_DB


def test_a_new_map_takes_the_sidecars_of_the_old_with_it(sangle_cli, write, metres, tmp_path):
    area = (
        "map",
        "--tx",
        "49.7,11.4",
        "--radius-km",
        1,
        "--pixel-m",
        500,
        *RADIO,
        "--terrain",
        write(metres),
    )
    sidecars = [tmp_path / f"map.tif.{suffix}" for suffix in ("ovr", "aux.xml")]
    assert sangle_cli(*area, "-o", tmp_path / "map.tif").exit_code == 0
    shutil.copy(tmp_path / "map.tif", sidecars[0])
    sidecars[1].write_text("<PAMDataset/>", encoding="utf-8")
    assert sangle_cli(*area, "-o", tmp_path / "map.tif", "--freq-ghz", 99).exit_code == 2
    assert [path.exists() for path in sidecars] == [True, True]
    assert sangle_cli(*area, "-o", tmp_path / "map.tif").exit_code == 0
    assert [path.exists() for path in sidecars] == [False, False]


def test_no_output_replaces_terrain_however_it_is_reached(sangle_cli, write, metres, tmp_path):
    dem = write(metres)
    before, _ = dem.read_bytes(), mosaic(tmp_path / "inner.vrt", [("dem.tif", 0, 500)])
    terrain = ("--terrain", mosaic(tmp_path / "m.vrt", [("inner.vrt", 0, 500)]))
    (tmp_path / "t.csv").write_text("tx_lat,tx_lon,rx_lat,rx_lon\n49.7,11.3,49.7,11.6\n", encoding="utf-8")
    for command in (
        ("map", "--tx", "49.7,11.4", "--radius-km", 1, "--pixel-m", 500),
        ("loss", "--paths", tmp_path / "t.csv"),
    ):
        result = sangle_cli(*command, *RADIO, *terrain, "-o", dem)
        assert (result.exit_code, "it is an input" in result.stderr, dem.read_bytes()) == (2, True, before)


def test_vrts_that_name_each_other_many_times(capped, write, metres, tmp_path):
    name = write(metres).name
    for level in range(4):
        name = mosaic(tmp_path / f"{level}.vrt", [(name, 0, 500)] * 15).name
    result = capped("loss", *RADIO, *PATH, "--terrain", tmp_path / name)
    assert (result.returncode, "limit of 1,000 repeated sources" in result.stderr) == (2, True)


def test_small_functions_at_their_edges():
    height_m, note = bridge_voids(np.array([0.0, 1, 2]), np.array([5.0, 6, 7]))
    assert (list(height_m), note) == ([5, 6, 7], "")
    with pytest.raises(ValueError, match="latitude_deg must lie between -90 and 90, but it is 200"):
        great_circle_km(200, 0, 0, 0)

"""SRTM files as they are handed out, and as they get damaged."""

import gzip
import struct
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sangle.terrain import Terrain

TX, RX = (49.1, 11.2), (49.3, 11.4)


def surface(latitude, longitude):
    return 3600 * (latitude - 49) + 3600 * (12 - longitude)


@pytest.fixture(scope="module")
def tile(kit, tmp_path_factory):
    return kit.srtm(tmp_path_factory.mktemp("tile"), 49, 11, surface).read_bytes()


def write_zip(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def assert_reads(kit, source):
    found = kit.profile(Terrain(source), TX, RX)
    assert_allclose(found.height_m, surface(*kit.points(TX, RX)[1:]), rtol=0, atol=1e-5)
    return found


@pytest.mark.parametrize("side", [1201, 3601])
def test_both_sizes(kit, tmp_path, side):
    path = kit.srtm(tmp_path, 49, 11, surface, side=side)
    assert assert_reads(kit, str(path)).files == (str(path),)


@pytest.mark.parametrize("name", ["n49e011.HGT", "Eurasia/M32/N49E011.hgt", "N49E011 (1).hgt"])
def test_names_and_subfolders(kit, tmp_path, name):
    kit.srtm(tmp_path, 49, 11, surface, name=name)
    (tmp_path / "._N49E011.hgt").write_bytes(b"left by macOS")
    write_zip(tmp_path / "N49E011.SRTMGL1N.num.zip", {"N49E011.num": b"not heights"})
    assert_reads(kit, tmp_path)


@pytest.mark.parametrize(
    ("name", "member", "others"),
    [
        ("N49E011.hgt.zip", "N49E011.hgt", []),
        ("N49E011.SRTMGL1.hgt.zip", "N49E011.hgt", []),
        ("N49E011hgt.zip", "heights.bin", []),
        ("n49e011.ZIP", "tiles/other.HGT", ["readme.txt", "__MACOSX/tiles/._other.HGT"]),
        ("NASADEM_HGT_n49e011.zip", "n49e011.hgt", ["n49e011.num", "n49e011.swb"]),
        ("N49E011.hgt.zip", "N49E011.hgt", ["N48E011.hgt"]),
    ],
)
def test_zips(kit, tmp_path, tile, name, member, others):
    write_zip(tmp_path / name, dict.fromkeys(others, b"x") | {member: tile})
    assert_reads(kit, tmp_path)


def test_a_gzipped_tile_is_read_and_not_taken_for_sea(kit, tmp_path, tile):
    path = tmp_path / "N49E011.hgt.gz"
    path.write_bytes(packed := gzip.compress(tile, 1))
    found = kit.profile(Terrain(tmp_path, missing_as_sea=True), TX, RX)
    assert_allclose(found.height_m, surface(*kit.points(TX, RX)[1:]), rtol=0, atol=1e-5)
    for data, words in [
        (packed[:-900], "is damaged"),
        (b"<html>Log in first</html>", "not a gzip file"),
        (gzip.compress(tile[:1000]), "holds 1,000 bytes"),
        (gzip.compress(bytes(1_000_000)) * 2000, "unpacks to more than"),
    ]:
        path.write_bytes(data)
        with pytest.raises(ValueError, match=f"N49E011.hgt.gz .*{words}"):
            kit.profile(Terrain(tmp_path, missing_as_sea=True), TX, RX)


def test_a_real_tile_puts_a_summit_where_it_stands(kit, real_tiles):
    """The Schneeberg, 1,051 m, is the highest ground in its tile."""
    found = kit.profile(Terrain(real_tiles), (50.052, 11.80), (50.052, 11.9))
    assert found.height_m.max() == pytest.approx(1051, abs=15)
    assert 11.80 + 0.1 * found.height_m.argmax() / (found.height_m.size - 1) == pytest.approx(
        11.853, abs=0.003
    )


def test_the_first_path_given_wins(kit, tmp_path):
    low, high = (kit.srtm(tmp_path / str(m), 49, 11, lambda *_, m=m: m) for m in (1, 2))
    assert set(kit.profile(Terrain([high, low]), TX, RX).height_m) == {2}
    assert set(kit.profile(Terrain([low, high]), TX, RX).height_m) == {1}


def test_linked_folders_are_searched_once(kit, tmp_path):
    kit.srtm(tmp_path / "store", 49, 11, surface)
    (tmp_path / "given").mkdir()
    try:
        (tmp_path / "given" / "link").symlink_to(tmp_path, target_is_directory=True)
    except OSError:
        pytest.skip("this account cannot make links")
    if not (tmp_path / "given" / "link").is_symlink():
        pytest.skip("Wine makes no links")
    assert_reads(kit, tmp_path / "given")


def _declaring(path, size):
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, size)
    path.write_bytes(data)


DAMAGE = {
    "not a zip file": lambda path, tile: path.write_bytes(b"<html>Log in first</html>"),
    "is damaged": lambda path, tile: path.write_bytes(write_zip(path, {"a.hgt": tile}).read_bytes()[:-500]),
    "is damaged, or": lambda path, tile: path.write_bytes(
        (data := write_zip(path, {"a.hgt": tile}).read_bytes())[:900] + bytes(50) + data[950:]
    ),
    "holds 1,000 bytes": lambda path, tile: write_zip(path, {"a.hgt": tile[:1000]}),
    "holds none": lambda path, tile: write_zip(path, {}),
    "holds 2": lambda path, tile: write_zip(path, {"a.hgt": tile, "b.hgt": tile}),
    "limit of 1 GB": lambda path, tile: _declaring(write_zip(path, {"a.hgt": b"x"}), 1_000_000_001),
    "Bad CRC": lambda path, tile: _declaring(write_zip(path, {"a.hgt": tile * 2}), len(tile)),
    "Unpack it first": lambda path, tile: write_zip(path, {"a.hgt": bytes(len(tile))}, zipfile.ZIP_BZIP2),
}


@pytest.mark.parametrize("message", DAMAGE)
def test_a_bad_zip_is_named_and_never_taken_as_sea(kit, tmp_path, tile, message):
    DAMAGE[message](tmp_path / "N49E011.hgt.zip", tile)
    with pytest.raises(ValueError, match=f"N49E011.hgt.zip .*{message}"):
        kit.profile(Terrain(tmp_path, fill_voids=True, missing_as_sea=True), TX, RX)


@pytest.mark.parametrize("size", [0, 2 * 1200 * 1200, 2 * 1201 * 1201 - 1])
def test_a_tile_of_the_wrong_size(kit, tmp_path, size):
    (tmp_path / "N49E011.hgt").write_bytes(bytes(size))
    with pytest.raises(ValueError, match=f"N49E011.hgt holds {size:,} bytes .* 2,884,802"):
        kit.profile(Terrain(tmp_path), TX, RX)


def test_a_tile_in_the_wrong_byte_order(kit, tmp_path, tile):
    (tmp_path / "N49E011.hgt").write_bytes(np.frombuffer(tile, ">i2").byteswap().tobytes())
    with pytest.raises(ValueError, match="outside the limits"):
        kit.profile(Terrain(tmp_path), TX, RX)


def test_paths_with_no_terrain(tmp_path, tile):
    (tmp_path / "alps.hgt").write_bytes(tile)
    for path in (tmp_path, tmp_path / "alps.hgt"):
        with pytest.raises(ValueError, match=r"Found no terrain in .*named like N49E011\.hgt"):
            Terrain(path, missing_as_sea=True)
    with pytest.raises(ValueError, match="absent does not exist"):
        Terrain(tmp_path / "absent")
    with pytest.raises(ValueError, match="no heights"):
        Terrain([])

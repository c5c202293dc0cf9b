"""`sangle tiles`, against a server on loopback that is laid out as the collection's documents say."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import numpy as np
import pytest

from sangle.terrain.internal import tiles_at
from sangle_tools.support.shell import words_of

rasterio = pytest.importorskip("rasterio")

RADIO = ("--freq-ghz", 7.5, "--tx-height-m", 30, "--rx-height-m", 20)
PATH = ("--tx", "49.7,11.3", "--rx", "49.7,11.6")


def address(name):
    stem = f"Copernicus_DSM_COG_30_{name[:3]}_00_{name[3:]}_00_DEM"
    return f"/{stem}/{stem}.tif"


def cog(name, heights, columns=1200):
    """Samples on the northern and western edges, and none on the other two."""
    south, west = int(name[1:3]), int(name[4:])
    place = rasterio.Affine(1 / columns, 0, west - 0.5 / columns, 0, -1 / 1200, south + 1 + 0.5 / 1200)
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", columns, 1200, 1, "EPSG:4326", place, "float32", tiled=True) as file:
            file.write(np.broadcast_to(heights, (1200, columns)).astype(np.float32), 1)
        return memory.read()


@pytest.fixture
def server(monkeypatch):
    """`files` has what to send for each address: bytes, a status, or bytes with the length to announce."""
    state = SimpleNamespace(files={}, asked=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            answer = state.files.get(self.path, 404)
            if isinstance(answer, int):
                return self.send_error(answer)
            data, length = answer if isinstance(answer, tuple) else (answer, len(answer))
            self.send_response(200)
            self.send_header("Content-Length", length)
            self.end_headers()
            return self.wfile.write(data)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        state.url = f"http://127.0.0.1:{running.server_port}"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("SANGLE_MIRROR", state.url)
        yield state
        running.shutdown()


@pytest.fixture
def download(sangle_cli, server, tmp_path):
    return lambda *job: sangle_cli("tiles", *job, "--download", tmp_path / "t", "--mirror", server.url)


@pytest.fixture
def follow_advice(sangle_cli, server):
    def run(message):
        words = words_of(message.strip().splitlines()[-1])
        assert words[:2] == ["sangle", "tiles"]
        result = sangle_cli(*words[1:], "--mirror", server.url)
        assert result.exit_code == 0, result.output

    return run


@pytest.fixture
def listed(sangle_cli, server):
    def names(*job):
        found = [tile["name"] for tile in json.loads(sangle_cli("tiles", *job, "--json").stdout)["tiles"]]
        assert server.asked == []
        return found

    return names


def test_from_an_empty_folder_to_the_loss(
    loss, refusal, follow_advice, download, server, shared, real_heights, tmp_path
):
    server.files[address("N49E011")] = data = cog("N49E011", real_heights("N49E011")[:-1, :-1])
    (tmp_path / "t").mkdir()
    follow_advice(refusal(*PATH, "--terrain", tmp_path / "t"))
    assert [path.read_bytes() for path in (tmp_path / "t").iterdir()] == [data]
    fetched, direct = (loss(*PATH, "--terrain", path) for path in (tmp_path / "t", shared / "data/terrain"))
    assert (fetched["lb_db"], fetched["warnings"]) == (pytest.approx(direct["lb_db"], abs=1e-8), [])
    again = download(*PATH)
    assert ("1 already there" in again.stdout, "© DLR" in again.stdout, len(server.asked)) == (True, True, 1)


def test_the_far_north_and_an_edge(loss, download, server, tmp_path):
    server.files = {address(name): cog(name, 700, 600) for name in ("N60E010", "N61E010")}
    along_the_edge = ("--tx", "61,10.3", "--rx", "61.0005,10.6")
    assert download(*along_the_edge).exit_code == 0
    assert loss(*along_the_edge, "--terrain", tmp_path / "t")["warnings"] == []
    assert sorted(server.asked) == sorted(server.files)


def test_open_sea_has_no_tile_but_land_must(loss, download, server, tmp_path):
    offshore = ("--tx", "42.5,5.2", "--rx", "42.6,5.7")
    assert "1 open sea" in download(*offshore).stdout
    found = loss(*offshore, "--terrain", tmp_path / "t")
    assert (found["omega"], found["hts_m"], found["warnings"]) == (1, 30, [])
    result = download("N49E011")
    assert (result.exit_code, "km² of land there" in result.stdout) == (2, True)
    assert [path.name for path in (tmp_path / "t").iterdir()] == ["open-sea-N42E005.tif"]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda tile: (tile[:9000], len(tile)), "cut short"),
        (lambda tile: tile[: len(tile) // 2], "not a whole GeoTIFF"),
        (lambda _: b"<html>Please sign in</html>", "not a whole GeoTIFF"),
        (lambda _: cog("N10E010", 5), "not a whole GeoTIFF"),
        (lambda _: (b"x", 10**10), "limit of 100 MB"),
        (lambda _: 403, "403"),
        (lambda _: 503, "503"),
    ],
)
def test_a_bad_answer_leaves_no_file_and_stops_no_other(download, server, tmp_path, answer, words):
    server.files = {address("N48E011"): answer(cog("N48E011", 500)), address("N49E011"): cog("N49E011", 400)}
    result = download("N48E011", "n49e011")
    assert (result.exit_code, words in result.stdout) == (2, True)
    assert [path.name for path in (tmp_path / "t").iterdir()] == [address("N49E011").rpartition("/")[2]]


def test_a_damaged_file_is_kept_and_named(download, server, tmp_path):
    (tmp_path / "t").mkdir()
    (path := tmp_path / "t" / address("N49E011").rpartition("/")[2]).write_bytes(b"mine")
    result = download("N49E011")
    assert (result.exit_code, "Delete it" in result.stdout, path.read_bytes()) == (2, True, b"mine")


def test_a_mirror_that_is_not_there(sangle_cli, server, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for mirror, words in (
            (f"http://127.0.0.1:{closed.getsockname()[1]}", "Cannot reach"),
            (tmp_path, "--mirror must"),
        ):
            result = sangle_cli("tiles", "N49E011", "--download", tmp_path, "--mirror", mirror)
            assert (result.exit_code, words in result.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_which_tiles_a_job_needs(listed, tmp_path):
    assert listed("--tx", "-0.2,179.8", "--rx", "0.3,-179.9") == ["N00E179", "N00W180", "S01E179"]
    # The circle reaches 50° N and 12° E, but not the corner where they meet.
    assert listed("--tx", "49.8,11.7", "--radius-km", 25) == ["N49E011", "N49E012", "N50E011"]
    assert len(listed("--tx", "0.5,10.5", "--radius-km", 170)) == 9 + 4  # a block, and a tip to each side
    rows = "tx_lat,tx_lon,rx_lat,rx_lon\n49.5,11.5,49.5,12.5\n-33.5,-70.5,-33.6,-70.6\n"
    (tmp_path / "t.csv").write_text(rows, encoding="utf-8")
    assert listed("--paths", tmp_path / "t.csv") == ["N49E011", "N49E012", "S34W071"]
    site = ("--lat", 49.5, "--lon", 11.5)
    assert len(listed(*site)) == 9
    assert listed(*site, "--azimuth", 105, "--elevation", 0) == ["N49E011", "N49E012"]
    assert listed(*site, "--azimuth", 0, "--elevation", 0) == ["N49E011"]
    assert listed(*site, "--azimuth", 180, "--elevation", 33) == ["N49E011"]
    assert listed(*site, "--elevation", 0) == ["N49E010", "N49E011", "N49E012"]


def test_a_place_by_an_edge_needs_the_tile_that_it_is_blended_with():
    assert tiles_at(latitude_deg=50, longitude_deg=11) == ["N49E011"]
    assert tiles_at(latitude_deg=49.0005, longitude_deg=11.9995) == [
        "N48E011",
        "N48E012",
        "N49E011",
        "N49E012",
    ]
    assert tiles_at(latitude_deg=[-90, 90], longitude_deg=180) == ["N89W180", "S90W180"]


@pytest.mark.parametrize(
    "job",
    [
        (
            "check",
            "--freq-ghz",
            6,
            "--lat",
            49.5,
            "--lon",
            11.9,
            "--mast-m",
            30,
            "--azimuth",
            105,
            "--elevation",
            0,
            "--terrain-radius-km",
            12,
        ),
        ("map", "--tx", "49.5,11.9", "--radius-km", 12, "--pixel-m", 3000, *RADIO, "-o", "map.tif"),
        ("loss", "--tx", "49.5,11.9", "--rx", "49.5,12.1", *RADIO),
        ("loss", "--paths", "t.csv", *RADIO),
    ],
)
@pytest.mark.parametrize("has_a_tile", [False, True])
def test_the_advice_of_each_command_is_enough(
    sangle_cli, follow_advice, server, tmp_path, monkeypatch, job, has_a_tile
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("tx_lat,tx_lon,rx_lat,rx_lon\n49.5,11.9,49.5,12.1\n", encoding="utf-8")
    server.files = {address(name): cog(name, 400) for name in ("N49E011", "N49E012")}
    if has_a_tile:
        (tmp_path / "my tiles").mkdir()
        np.full((1201, 1201), 400, ">i2").tofile(tmp_path / "my tiles/N49E011.hgt")
    follow_advice(sangle_cli(*job, "--terrain", "my tiles").stderr)
    result = sangle_cli(*job, "--terrain", "my tiles")
    assert (result.exit_code, "Warning" in result.stderr) == (0, False), result.stderr
    assert address("N49E012") in server.asked

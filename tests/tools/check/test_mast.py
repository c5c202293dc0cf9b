"""An antenna given by its mast above the terrain."""

import json

import numpy as np
import pytest

SITE = ("--lat", 45.5, "--lon", 6.5)
COMMANDS = [("avoid", "--elevation", 0), ("check", "--freq-ghz", 6, "--azimuth", 100, "--elevation", 0)]


@pytest.fixture(scope="module")
def terrain(tmp_path_factory):
    """Ground at 2,000 m, and at 2,400 m east of 6.7° E."""
    path = tmp_path_factory.mktemp("terrain") / "N45E006.hgt"
    np.tile(np.where(np.arange(1201) < 840, 2000, 2400), (1201, 1)).astype(">i2").tofile(path)
    return "--terrain", path, "--terrain-radius-km", 0.3


@pytest.mark.parametrize("command", COMMANDS)
def test_a_mast_is_added_to_the_ground(sangle_cli, terrain, command):
    by_mast, by_height = (
        json.loads(sangle_cli(*command, *SITE, *terrain, *antenna, "--json").stdout)
        for antenna in (("--mast-m", 30), ("--height-m", 2030))
    )
    assert by_mast == by_height | {"mast_m": 30}


def test_the_far_end_on_a_mast(sangle_cli, terrain):
    link = ("check", "--freq-ghz", 6, *SITE, *terrain, "--mast-m", 30, "--far", "45.5,6.9")
    assert sangle_cli(*link, "--far-mast-m", 20).stdout == sangle_cli(*link, "--far-height-m", 2420).stdout
    assert "30 m, on terrain at 2000.0 m" in sangle_cli(*link, "--far-mast-m", 20).stdout


@pytest.mark.parametrize(
    ("more", "code", "words"),
    [
        (("--mast-m", 2030), 0, "may be its height above sea level"),
        (("--height-m", 30), 2, "--mast-m"),
        (("--mast-m", -1), 2, "must not be below 0"),
        (("--mast-m", 30, "--height-m", 2030), 2, "either"),
        ((), 2, "--height-m"),
    ],
)
def test_the_two_heights_mixed_up(sangle_cli, terrain, more, code, words):
    result = sangle_cli(*COMMANDS[0], *SITE, *terrain, *more)
    assert (result.exit_code, words in result.stderr) == (code, True)


def test_a_mast_needs_terrain(sangle_cli):
    assert "--mast-m needs --terrain" in sangle_cli(*COMMANDS[0], *SITE, "--mast-m", 30).stderr

"""`sangle loss` on one path."""

import dataclasses
import json

import numpy as np
import pytest

from sangle.pathloss import PathLoss, Profile
from sangle_tools.loss.picture import _outline

LINK = ("--freq-ghz", 7.5, "--tx-height-m", 30, "--rx-height-m", 30)


@pytest.fixture
def ridge(tmp_path):
    """40 km of level ground with a ridge in the middle. At 200 m, LINK has 188.350 dB."""

    def write(middle=200):
        path = tmp_path / "ridge.csv"
        rows = (f"{i / 10},{middle if i == 200 else 0}\n" for i in range(401))
        path.write_text("distance_km,height_m\n" + "".join(rows), encoding="utf-8")
        return ("--profile", path, "--lat", 50)

    return write


@pytest.fixture
def tiles(shared):
    return ("--terrain", shared / "data/terrain")


def test_the_text_gives_the_loss_the_type_the_mechanisms_and_the_assumptions(sangle_cli, ridge):
    result = sangle_cli("loss", *ridge(), *LINK)
    assert result.exit_code == 0
    for words in (
        "188.35 dB",
        "trans-horizon",
        "Troposcatter",
        "Ducting",
        "401 points as they stand",
        "inland",
    ):
        assert words in result.stdout
    (dominant,) = (line for line in result.stdout.splitlines() if "dominant" in line)
    assert "Diffraction" in dominant


def test_json_holds_every_term_and_null_for_a_skipped_edge(sangle_cli, ridge):
    answer = json.loads(sangle_cli("loss", *ridge(), *LINK, "--json").stdout)
    assert (answer["format"], answer["format_version"]) == ("sangle-loss", 1)
    assert answer["lb_db"] == pytest.approx(188.350, abs=5e-4)
    assert {field.name for field in dataclasses.fields(PathLoss)} <= set(answer)
    assert (answer["path_type"], answer["time_percent"], answer["points"]) == ("trans_horizon", 20, 401)
    assert "as they stand" in answer["sampling"]
    assert "inland" in answer["assumptions"][0]
    masts = ("--tx-height-m", 500, "--rx-height-m", 500)
    clear = json.loads(sangle_cli("loss", *ridge(), *LINK, *masts, "--json").stdout)
    assert (clear["path_type"], clear["nu_t50"]) == ("line_of_sight", None)


@pytest.mark.parametrize(
    "flag",
    [
        "--tx-gain-dbi",
        "--rx-gain-dbi",
        "--time-percent",
        "--delta-n",
        "--temperature-c",
        "--n0",
        "--pressure-hpa",
    ],
)
def test_each_setting_reaches_the_model(sangle_cli, ridge, flag):
    value = 400 if flag in ("--n0", "--pressure-hpa") else 30
    usual, changed = (
        json.loads(sangle_cli("loss", *ridge(), *LINK, "--json", *more).stdout)
        for more in ((), (flag, value))
    )
    assert changed[flag[2:].replace("-", "_")] == value
    assert abs(changed["lbs_db"] - usual["lbs_db"]) > 0.01


@pytest.mark.parametrize("void", ["-32768", "-9999", "NaN", ""])
def test_a_void_is_an_error_unless_it_is_filled_and_then_it_is_declared(sangle_cli, ridge, void):
    refused = sangle_cli("loss", *ridge(void), *LINK)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert "line 202" in refused.stderr
    filled = json.loads(sangle_cli("loss", *ridge(void), *LINK, "--fill-voids", "--json").stdout)
    assert filled["lb_db"] == pytest.approx(147.195, abs=5e-4)
    assert "filled" in " ".join(filled["assumptions"])


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (("--freq-ghz", 60), "--freq-ghz must lie between 0.7 and 50"),
        (("--freq-ghz", "nan"), "--freq-ghz"),
        (("--tx-height-m", 0), "at or below the ground"),
        (("--rx-height-m", -3), "--rx-height-m must be above 0"),
        (("--time-percent", 99), "--time-percent"),
        (("--tx", "50,11"), "--profile cannot be used with --tx"),
        (("--terrain", "."), "--profile cannot be used with --terrain"),
        (("--missing-as-sea",), "cannot be used with --missing-as-sea"),
        (("-o", "out.csv"), "--output needs --paths"),
        (("--plot", "path.gif"), ".png, .svg or .pdf"),
    ],
)
def test_bad_flags_are_refused(sangle_cli, ridge, more, words):
    result = sangle_cli("loss", *ridge(), *LINK, *more)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_what_is_missing_is_named(sangle_cli, ridge):
    for arguments, words in [
        (LINK, "Give --profile"),
        (ridge(), "Missing --freq-ghz, --tx-height-m, --rx-height-m"),
        ((*ridge()[:2], *LINK), "--lat"),
        (("--tx", "50,11", *LINK), "--tx needs --rx and --terrain"),
        (("--tx", "50,11", "--rx", "50,12", "--lat", 50, *LINK), "--tx cannot be used with --lat"),
    ]:
        result = sangle_cli("loss", *arguments)
        assert result.exit_code == 2
        assert words in result.stderr


def test_a_file_that_states_its_stations_needs_no_latitude(sangle_cli, shared):
    profile = ("--profile", shared / "data/profiles/b2iseac.csv")
    stated = json.loads(sangle_cli("loss", *profile, *LINK, "--json").stdout)
    assert stated["latitude_deg"] == pytest.approx(53.68, abs=0.02)
    assert "was used for the file's" in sangle_cli("loss", *profile, *LINK, "--lat", 10).stdout


def test_terrain_gives_the_same_loss_from_either_end_and_states_its_sampling(sangle_cli, tiles):
    there, back = (
        json.loads(sangle_cli("loss", "--tx", tx, "--rx", rx, *tiles, *LINK, "--json").stdout)
        for tx, rx in (("49.8,11.3", "50.3,11.7"), ("50 18 0 N,11 42 0 E", "49.8,11.3"))
    )
    assert there["lb_db"] == pytest.approx(back["lb_db"], abs=1e-8)
    assert "625 equal steps" in there["sampling"]
    assert "inland" in there["assumptions"][0]
    assert len(there["files"]) == 2


@pytest.mark.parametrize(
    ("tx", "rx", "words", "leave", "assumed"),
    [
        ("49.880833,11.8575", "49.900833,11.8575", "11.857", "--fill-voids", "filled"),
        ("49.5,11.9", "49.5,12.1", "N49E012", "--missing-as-sea", "Sea at 0 m"),
    ],
)
def test_a_void_or_a_missing_tile_needs_leave(sangle_cli, tiles, tx, rx, words, leave, assumed):
    arguments = ("loss", "--tx", tx, "--rx", rx, *tiles, *LINK)
    refused = sangle_cli(*arguments)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert words in refused.stderr
    assert assumed in sangle_cli(*arguments, leave).stdout.partition("Assumed")[2]


def test_identical_ends_are_refused(sangle_cli, tiles):
    result = sangle_cli("loss", "--tx", "49.5,11.5", "--rx", "49.5,11.5", *tiles, *LINK)
    assert result.exit_code == 2
    assert "same place" in result.stderr


def test_the_plot_shows_what_the_path_has(sangle_cli, root, tmp_path):
    arguments = (
        "loss",
        "--profile",
        root / "examples/profile.csv",
        "--lat",
        50,
        *LINK,
        "--plot",
        tmp_path / "p.svg",
    )
    assert sangle_cli(*arguments).exit_code == 0
    picture = (tmp_path / "p.svg").read_text(encoding="utf-8")
    for label in (
        "Direct ray",
        "Fresnel zone",
        "Horizons",
        "Principal edge",
        "Secondary edges",
        "Sea (B)",
        "as they stand",
    ):
        assert label in picture
    assert sangle_cli(*arguments, "--tx-height-m", 600, "--rx-height-m", 600).exit_code == 0
    picture = (tmp_path / "p.svg").read_text(encoding="utf-8")
    assert "Least clearance" in picture
    assert "Horizons" not in picture


def test_thinning_a_long_profile_for_the_plot_keeps_a_one_point_peak():
    height_m = np.zeros(200_001)
    height_m[123_457] = 300
    profile = Profile(distance_km=np.linspace(0, 90, height_m.size), height_m=height_m, latitude_deg=50)
    distance_km, shown_m = _outline(profile)
    assert distance_km.size < 7000
    assert shown_m.max() == 300

"""The public Python API gives what the commands give, and prints nothing."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

from sangle_tools.audit import audit
from sangle_tools.certify import certify
from sangle_tools.check import read_skyline
from sangle_tools.loss import read_profile
from sangle_tools.screen import screen

# From the field cases: 1.13677° and 0.01806° from the orbit.
LINKS = {
    "lat": [45, -33.9],
    "azimuth_deg": [100, 85],
    "elevation_deg": [0, 0],
    "height_m": [100, 100],
    "freq_ghz": [6, 6.175],
    "eirp_dbw": [None, 50],
}


@pytest.fixture(autouse=True)
def silence(capfd):
    yield
    assert capfd.readouterr() == ("", "")


def written(result, tmp_path):
    result.write_json(tmp_path / "result.json")
    result.write_page(str(tmp_path / "result.html"))
    assert "<h1>" in (tmp_path / "result.html").read_text(encoding="utf-8")
    return json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))


def test_certify(sangle_cli, short_recording, tmp_path):
    certificate = certify(recording=short_recording, claims=["port"])
    printed = json.loads(
        sangle_cli("certify", "--recording", short_recording, "--claim", "port", "--json").stdout
    )
    assert (certificate.verdict, certificate.claims["port"].count) == ("pass", 200)
    assert written(certificate, tmp_path) | {"made_utc": ""} == printed | {"made_utc": ""}
    with pytest.raises(ValueError, match="it is an input"):
        certificate.write_json(short_recording)
    with pytest.raises(ValueError, match="no claim 'prot'"):
        certify(claims=["prot"])


def test_audit(sangle_cli, root, tmp_path):
    found = audit(lat_deg=(45, 0, 0), a0_deg=0, e0_deg=38.9, h0_m=0)
    flags = ("audit", "--lat", 45, "--a0", 0, "--e0", 38.9, "--h0", 0)
    assert found.audits[0].main_cause == "step size"
    assert written(found, tmp_path) == json.loads(sangle_cli(*flags, "--json").stdout)
    assert f"{found}\n" == sangle_cli(*flags).stdout
    assert len(audit(root / "examples" / "cases.csv").audits) == 5
    searched = audit(search=True, lat_deg=(40, 50), examples=10)
    assert {40 <= one.case.latitude_deg <= 50 for one in searched.audits} == {True}
    with pytest.raises(ValueError, match="needs a0_deg, e0_deg, h0_m"):
        audit(lat_deg=45)


def test_screen_a_file(sangle_cli, root, tmp_path):
    path = root / "examples" / "register.csv"
    found = screen(path)
    assert written(found, tmp_path) == json.loads(sangle_cli("screen", path, "--json").stdout)
    streamed = screen(path, output=tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row["verdict"] for row in csv.DictReader(file)] == [row["verdict"] for row in found.rows]
    assert streamed.summary == found.summary
    with pytest.raises(ValueError, match="were not kept"):
        streamed.to_json()


@pytest.mark.parametrize(
    "form",
    [
        dict,
        pd.DataFrame,
        lambda links: pd.DataFrame(links).convert_dtypes(),
        lambda links: {name: np.array(cells, "float32") for name, cells in links.items()},
    ],
)
def test_screen_columns(form):
    found = screen(form(LINKS))
    assert [row["separation_deg"] for row in found.rows] == pytest.approx([1.13677, 0.01806], abs=1e-5)
    assert ([row["verdict"] for row in found.rows], found.exit_code) == (["restricted", "over_limit"], 1)


def test_columns_keep_every_row_in_its_place():
    links = {"note": ["# a remark", None, "x"]} | {
        name: [None, None, cells[1]] for name, cells in LINKS.items()
    }
    assert [row["verdict"] for row in screen(links).rows] == ["error", "error", "over_limit"]


def test_roles_for_columns():
    links = {"y": [45], "towards": [100], "up": [328.084]}
    roles = {"lat": "y", "azimuth": 2, "height_ft": "up"}
    (row,) = screen(links, columns=roles, assume={"elevation": 0, "freq_ghz": 6}).rows
    assert row["separation_deg"] == pytest.approx(1.13677, abs=1e-5)


@pytest.mark.parametrize(
    ("links", "options", "cause"),
    [
        (LINKS | {"lat": [45]}, {}, "columns of one length"),
        ({}, {}, "columns of one length"),
        (LINKS, {"freq_unit": "ghz"}, "must be one of GHz"),
        (LINKS, {"decimal": ","}, "'point' or 'comma'"),
        (LINKS, {"rules": "itu"}, "'sf406', 'rr' or 'fcc'"),
    ],
)
def test_bad_arguments_of_screen(links, options, cause):
    with pytest.raises(ValueError, match=cause):
        screen(links, **options)


def test_the_readers(root):
    assert read_profile(root / "examples" / "profile.csv").distance_km[0] == 0
    assert read_skyline(root / "examples" / "skyline.csv").azimuth_deg.size > 2

"""Profile files."""

import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sangle.pathloss import Profile, path_loss
from sangle_tools.loss.profile import reader as profiles
from sangle_tools.loss.profile.reader import read_profile

BANK = """made up
Tx LAT:,50
Tx LON:,8
Rx LAT:,50.027
Rx LON:,8
First Point TX or RX:,T
#Profile
Distance from first point,Gnd hgt a.m.s.l.,Coverage Code,Ground cover height,Radio Met Code
[km],[m],(1-water/sea 2-open/rural),[m],(1 3 4)
{Begin of Profile}
Number of Points:,3
0,120,2,10,4
0.5,30.5,2,0,3
3,0,1,0,1
{End of Profile}
Frequency,Tx antenna height,Tx antenna effective height,Rx antenna height,Polarisation,Txdbm
98.2,12,,19,1,7
"""


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8", **options):
        (tmp_path / "p.csv").write_bytes(text.encode(encoding))
        return read_profile(tmp_path / "p.csv", **options)

    return write_and_read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("distance_km,height_m,zone\n0,120,A2\n0.5,30.5,A1\n3,0,B\n", "utf-8"),
        ("0 120 a2\n  0.5\t30.5 a1\n3 0 b", "utf-16"),
        ("0;120;A2\r\n0,5;30,5;A1\r\n3;0;B\r\n", "utf-8-sig"),
        ("0,120,15,A2,2\n0.5,30.5,0,A1,1\n3,0,0,B,3\n", "utf-8"),
        ("Zone,Elevation [m],Distance [m]\ninland,120,0\nCoastal land,30.5,500\nSea,0,3000\n", "utf-8"),
        (
            "Profil du bond\n\nDistance cumulée (km);Hauteur d'antenne (m);Altitude (m);Zone\n"
            "0;15;120;intérieur\n0,5;0;30,5;côte\n3;0;0;mer\n",
            "cp1252",
        ),
        ("d (km),h(m),zone: 1=Coastal Land/2=Inland/3=Sea\n0,120,2\n0.5,30.5,1\n3,0,3\n", "utf-8"),
        ("DistanceKm,HeightM,Climate\n0,120,A2\n0.5,30.5,A1\n3,0,B\n", "utf-8"),
        (BANK, "utf-8"),
    ],
)
def test_one_profile_written_in_many_ways(read, text, encoding):
    found = read(text, encoding)
    assert list(found.distance_km) == [0, 0.5, 3]
    assert list(found.height_m) == [120, 30.5, 0]
    assert list(found.zone) == ["A2", "A1", "B"]
    assert found.step_km is None
    assert found.latitude_deg == (pytest.approx(50.0135) if text is BANK else None)


def test_feet_and_miles_in_a_row_of_units(read):
    found = read("Distance,Height a.m.s.l.\n(miles),ft\n0,1000\n1,500\n2,0\n")
    assert_allclose(found.distance_km, [0, 1.609344, 3.218688])
    assert_allclose(found.height_m, [304.8, 152.4, 0])
    assert found.step_km == pytest.approx(1.609344)


def test_what_was_assumed_is_said(read):
    found = read("2 10\n3 20\n4 30\n")
    assert list(found.distance_km) == [0, 1, 2]
    assert found.assumptions == (
        "For lack of units in the file, distances were taken as km and heights were taken as m.",
        "Distances in the file start at 2 km, and were counted from there.",
        "Every point was taken as inland (zone A2), for lack of zone data.",
    )
    found = read("distance_km,height_m,zone\n0,1,B\n1,1,\n2,1,A1\n")
    assert list(found.zone) == ["B", "A2", "A1"]
    assert found.assumptions[0].startswith("1 of 3 points were taken as inland")
    assert "111.2 km apart" in read(BANK.replace("50.027", "51")).assumptions[0]


def test_a_data_bank_profile_that_starts_at_the_receiver_is_turned_round(read):
    found = read(BANK.replace("RX:,T", "RX:,R"))
    assert list(found.distance_km) == [0, 2.5, 3]
    assert list(found.height_m) == [0, 30.5, 120]
    assert list(found.zone) == ["B", "A1", "A2"]


@pytest.mark.parametrize("void", ["", "NaN", "-32768", "-9999", "-9999.0", "#N/A"])
def test_a_void_that_hides_a_ridge(read, void):
    def text(top):
        return "distance_km,height_m\n" + "".join(f"{i / 10},{top if i == 200 else 0}\n" for i in range(401))

    def loss_db(found):
        profile = Profile(
            distance_km=found.distance_km, height_m=found.height_m, zone=found.zone, latitude_deg=50
        )
        return path_loss(profile=profile, freq_ghz=7.5, tx_height_m=30, rx_height_m=30).lb_db

    assert loss_db(read(text(200))) == pytest.approx(188.350, abs=0.0005)
    with pytest.raises(
        ValueError, match=r"p.csv, line 202, column 'height_m': the height is void.*--fill-voids"
    ):
        read(text(void))
    filled = read(text(void), fill_voids=True)
    assert loss_db(filled) == pytest.approx(147.195, abs=0.0005)
    assert filled.assumptions[0].startswith("Voids at 1 of 401 points were filled")


def test_voids_are_bridged_by_distance_and_level_at_the_ends(read):
    found = read("distance_km,height_ft\n0,\n1,100\n2,-9999\n5,500\n", fill_voids=True)
    assert_allclose(found.height_m / 0.3048, [100, 100, 200, 500])
    assert "widest gap is 4.00 km. A station stands on a void" in found.assumptions[0]
    with pytest.raises(ValueError, match=r"Every height in .*p\.csv is void"):
        read("0,NaN\n1,NaN\n2,NaN\n", fill_voids=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("distance_km,height_m\n", "0 of the 3 points"),
        ("0,1\n1,2\n", "2 of the 3 points"),
        ("1\n2\n3\n", "needs two columns"),
        ("0,1\n1,2\n1,3\n", "line 3, column 1: distances must rise, but 1 follows 1"),
        ("0,1\n1,hill\n2,3\n", "line 2, column 2: 'hill' is not a number"),
        ("0,1\n1,?\n2,3\n", "line 2, column 2"),
        ("0,1\n1,9001\n2,3\n", "line 2, column 2: 9,001 m is outside the limits"),
        ("0,1\n1,2,5\n2,3\n3,3\n", "line 2: 3 cells"),
        ("a,b\n0,1\n1,2\n2,3\n", "line 1: .*Name the columns distance_km and height_m"),
        ("0,1,1\n1,2,3\n2,3,3\n", "line 1, column 3: '1' is ambiguous"),
        ("d,h,zone\n0,1,A2\n1,2,3\n2,3,B\n", "line 3, column 'zone': '3' is ambiguous"),
        ("d,h,zone\n0,1,A2\n1,2,C\n2,3,B\n", "line 3, column 'zone': 'C' is not a zone"),
        ("d,h,zone,zone: 1=Coastal Land/2=Inland/3=Sea\n0,1,B,2\n", "line 2: the zone columns disagree"),
        ("0,5,12,5\n1,5,13,5\n2,5,14,5\n", "4 columns and no header"),
        ("distance,height,altitude\n0,1,1\n", "'height' and 'altitude' could be the height"),
        ("distance (nmi),height\n0,1\n", "must be in one of these units: km, m, mi, ft"),
        ("0,1\n2500,2\n5000,3\n", "states no unit"),
        (BANK.replace("Points:,3", "Points:,4"), "line 11: 4 points are announced, but 3 follow"),
        (BANK[: BANK.index("{End")], "cut short"),
        (BANK.replace("RX:,T", "RX:,X"), "line 6: the first point must be T or R"),
        (BANK.replace("LAT:,50\n", "LAT:,95\n"), "line 2: 'Tx LAT:'"),
        (BANK.replace("0,3\n", "0,2\n"), "line 13, .*'2' is not a zone"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(read, text, message):
    with pytest.raises(ValueError, match=f"p.csv.*{message}"):
        read(text)


def test_the_limit_on_points(read, monkeypatch):
    with pytest.raises(ValueError, match="limit of 1,000,000 points"):
        read("0.5,1\n" * 1_000_001)  # refused by its length, before its second row is found wrong
    monkeypatch.setattr(profiles, "MAX_POINTS", 4)
    assert read("0,1\n1,1\n2,1\n3,1\n").height_m.size == 4
    assert read(BANK).height_m.size == 3
    with pytest.raises(ValueError, match="limit of 4 points"):
        read(BANK.replace("{End", "4,0,1,0,1\n5,0,1,0,1\n{End"))


def test_the_example_has_hills_coast_and_sea(root):
    found = read_profile(root / "examples" / "profile.csv")
    assert (set(found.zone), found.step_km, found.assumptions) == ({"A1", "A2", "B"}, 0.1, ())
    assert_array_equal(found.zone == "B", found.height_m == 0)
    assert found.height_m[found.zone == "A1"].max() <= 100 < found.height_m.max()


def test_every_study_group_3_profile(shared):
    folder = shared / "data" / "profiles"
    paths = [*folder.glob("*.csv"), *folder.glob("*.dat")]
    assert len(paths) == 12
    for path in paths:
        lines = path.read_text(encoding="utf-8").splitlines()
        if path.suffix == ".dat":
            rows = [[*line.split(), "A2"] for line in lines]
        elif path.name.startswith("test_"):
            rows = [[d, h, zone] for d, h, _, zone, _ in csv.reader(lines[1:])]
        else:
            keys = [line.split(",")[0] for line in lines]
            points = csv.reader(lines[keys.index("Number of Points:") + 1 : keys.index("{End of Profile}")])
            rows = [[row[0], row[1], {"1": "B", "3": "A1", "4": "A2"}[row[4]]] for row in points]
        distance_km, height_m, zone = np.transpose(rows)
        found = read_profile(path)
        assert_array_equal(found.distance_km, distance_km.astype(float))
        assert_array_equal(found.height_m, height_m.astype(float))
        assert_array_equal(found.zone, zone)
    assert read_profile(folder / "rburg.csv").latitude_deg == pytest.approx(48.59, abs=0.005)

"""A made-up FCC licence: a transmitter, a passive repeater due east of it, a receiver north of that."""

import zipfile

import pytest


def record(table, width, **fields):
    cells = [table, "1", "", "", "WAB123"] + [""] * (width - 5)
    for name, value in fields.items():
        cells[int(name[1:]) - 1] = str(value)
    return "|".join(cells)


def location(number, latitude_min, longitude_min):
    latitude = {"f20": 0, "f21": latitude_min, "f22": 0, "f23": "N"}
    return record("LO", 51, f9=number, f19=70, f24=100, f25=longitude_min, f26=0, f27="W", **latitude)


def antenna(place, kind, azimuth=""):
    return record("AN", 36, f7=1, f8=place, f10=kind, f12=30, f15="0.0", f19=azimuth, f33=1)


@pytest.fixture
def tables():
    return {
        "LO": [location(1, 0, 30), location(2, 0, 20), location(3, 10, 20)],
        "AN": [antenna(1, "T", 90), antenna(2, "P", 315), antenna(3, "R")],
        "FR": [record("FR", 29, f7=1, f8=1, f11=mhz, f21=dbm) for mhz, dbm in ((6175, 78), (6200, 60))],
        "PA": [record("PA", 22, f7=1, f8=1, f9=1, f10=3, f11=1, f14="Y", f18="0.00")],
        "SG": [record("SG", 15, f7=1, f8=n, f9=1, f10=n + 1, f11=1, f12=n) for n in (2, 1)],
    }


@pytest.fixture
def screen_tables(screen, tmp_path):
    def run(tables, *flags):
        for name, lines in tables.items():
            (tmp_path / f"{name}.dat").write_bytes("".join(f"{line}\r\n" for line in lines).encode())
        return screen(tmp_path, "--rules", "fcc", *flags)

    return run


def test_each_segment_has_its_own_beam(screen_tables, tables):
    result = screen_tables(tables)
    assert [
        (r["segment"], float(r["beam_azimuth_deg"]), r["verdict"], r["eirp_dbm"]) for r in result.rows
    ] == [
        ("1", 90, "over_limit", "78"),
        ("1", 90, "below_threshold", "60"),
        ("2", 0, "clear", ""),
        ("2", 0, "clear", ""),
    ]
    assert [row["filed_separation_deg"] for row in result.rows] == ["0.00", "0.00", "", ""]
    assert result.rows[2]["warning"] == "the beam of a passive repeater, whose e.i.r.p. is not filed"
    assert result.exit_code == 1
    assert result.stderr.split("Nearest")[1].count("WAB123") == 1
    assert "to spare" not in result.stderr


def test_a_repeater_without_its_segments_is_an_error(screen_tables, tables):
    del tables["SG"]
    assert ["SG.dat does not list" in row["error"] for row in screen_tables(tables).rows] == [True, True]


def test_nothing_vanishes(screen_tables, tables):
    del tables["LO"][1]
    tables["FR"] += [record("FR", 29, f7=3, f8=1, f11=6300), "broken line"]
    direct, _, reflected, _, pathless, broken = screen_tables(tables).rows
    assert ("no location 2" in direct["warning"], direct["verdict"]) == (True, "over_limit")
    assert reflected["error"] == "SG.dat line 1: LO.dat has no location 2"
    assert pathless["error"].startswith("FR.dat line 3")
    assert broken["error"] == "FR.dat line 4: not a whole FR record: 'broken line'"


@pytest.mark.parametrize(
    ("status", "verdict"), [("A", "over_limit"), ("L", "over_limit"), ("C", "skipped"), ("E", "skipped")]
)
def test_a_zip_with_the_licences_status(screen, tables, tmp_path, status, verdict):
    with zipfile.ZipFile(tmp_path / "l_micro.zip", "w") as archive:
        for name, lines in (tables | {"HD": [record("HD", 50, f6=status)]}).items():
            archive.writestr(f"{name}.dat", "\r\n".join(lines))
    result = screen(tmp_path / "l_micro.zip", "--rules", "fcc")
    assert (result.rows[0]["verdict"], len(result.rows), "HD.dat" in result.stderr) == (verdict, 4, False)


@pytest.mark.parametrize("text", ["Hill\r\nRoad", "Hill\r\r\n\nRoad", "Hill|Road", 'a|"b\nc|d'])
def test_text_that_breaks_a_record(screen_tables, tables, text):
    def angles(rows):
        return [(row["separation_deg"], row["ground_m"], row["azimuth_deg"], row["error"]) for row in rows]

    whole = angles(screen_tables(tables).rows)
    for table, field in (("LO", 12), ("LO", 43), ("AN", 13), ("AN", 30), ("FR", 22)):
        cells = tables[table][0].split("|")
        cells[field - 1] = text
        assert angles(screen_tables(tables | {table: ["|".join(cells), *tables[table][1:]]}).rows) == whole


def test_only_a_fixed_station_in_the_bands_can_be_an_error(screen_tables, tables):
    tables["LO"][0] = record("LO", 51, f9=1)
    channels = [("FXO", 6175, ""), ("MO", 6175, ""), ("FXO", 950, ""), ("FXO", 5900, 5950)]
    tables["FR"] = [record("FR", 29, f7=1, f8=1, f9=kind, f11=low, f12=high) for kind, low, high in channels]
    assert [row["verdict"] for row in screen_tables(tables).rows[:4]] == [
        "error",
        "skipped",
        "not_applicable",
        "error",
    ]


def test_paths_keep_their_own_records(screen_tables, tables):
    other = {
        name: [line.replace("|1|||WAB123", "|2|||WXY789") for line in lines] for name, lines in tables.items()
    }
    other["PA"], other["SG"] = [record("PA", 22, f2=2, f7=1, f8=2, f9=1, f10=3, f11=1)], []
    rows = screen_tables({name: tables[name] + other[name] for name in tables}).rows
    assert [(row["licence"], row["source_lines"].split()[0]) for row in rows[3:]] == [
        ("1", "SG:1"),
        ("2", "PA:2"),
        ("2", "FR:3"),
        ("2", "FR:4"),
    ]


def test_a_table_of_the_folder_is_never_replaced(screen_tables, tables, tmp_path):
    assert "it is an input" in screen_tables(tables, "-o", tmp_path / "PA.dat").stderr


def test_a_folder_without_the_tables(screen_tables, tables):
    assert "lacks AN.dat, FR.dat, PA.dat" in screen_tables({"LO": tables["LO"]}).stderr

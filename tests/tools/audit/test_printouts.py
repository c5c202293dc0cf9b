"""Old printouts and captures of the screen."""

import json
import os
from contextlib import suppress
from random import Random

import pytest

from sangle_tools.audit import audit
from sangle_tools.harness.links import ordinary_links

STATIONS = {
    "plain": "6 45,30,0 80.04 0.07 700.4 0",
    "no orbit, after a limit under 55 dBW": "6 85,0,0 1 0 700 0",
    "overflowed": "12 45,0,0 190 0 10000 0",
    "in the band": "6 45,0,0 81.8 0 700 0",
    "8 dB too much": "6 77,45,7 0.13 3.91 9 3",
    "a fraction that is not printed": "6 60.45,0,0 73 1 100 0",
}


def keys(stations):
    return "Y\n" + "\nY\n".join(one.replace(" ", "\n") for one in stations) + "\nN\n"


@pytest.fixture
def paper(sangle_cli, tmp_path):
    """What the dialogue prints for these stations: on the printer, and on the screen."""

    def make(stations, *flags):
        (printer := tmp_path / "printer.txt").unlink(missing_ok=True)
        screen = sangle_cli("legacy", "--printer", printer, "--no-notes", *flags, input=keys(stations)).stdout
        return printer.read_text(encoding="utf-8"), screen

    return make


@pytest.fixture
def audited(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "old.txt").write_bytes(text.encode(encoding))
        findings = audit(tmp_path / "old.txt")
        return findings, [row.get("printout") or row["error"] for row in findings.document["rows"]]

    return run


def check(findings, stations):
    is_typed = "typed" in stations[0]["printed"]
    assert [one["is_the_programs"] for one in stations] == [True] * 6
    assert [one["power"] for one in stations[:4]] == ["safe", "safe", "unknown", "safe"]
    assert (stations[4]["power"], stations[4]["most_excess_db"] > 7) == ("unsafe", True)
    assert [one["needs_fraction_of_latitude"] for one in stations] == [False] * 5 + [not is_typed]
    assert (findings.exit_code, findings.document["summary"]["cases"]) == (1, 5)


@pytest.mark.parametrize(("which", "encoding"), [(0, "cp437"), (0, "utf-16"), (1, "cp1252"), (1, "cp850")])
def test_the_printer_and_the_screen_in_any_encoding(paper, audited, which, encoding):
    text = paper(STATIONS.values())[which]
    assert "%10000" in text
    check(*audited("\f" + text.replace("\n", "\r\n") + "\x1a", encoding))


def test_what_the_listing_prints_under_pcbasic(sangle_cli, listing_path, tmp_path):
    pcbasic = pytest.importorskip("pcbasic")
    sangle_cli("restore", listing_path, "-o", tmp_path / "S.BAS")
    printer, screen = tmp_path / "PRINTER.TXT", tmp_path / "SCREEN.TXT"
    (tmp_path / "keys").write_text(
        keys(STATIONS.values()).replace("Y\n", "Y").replace("\n", "\r"), encoding="ascii"
    )
    with (
        (tmp_path / "keys").open("rb") as typed,
        screen.open("wb") as shown,
        suppress(pcbasic.basic.base.error.Exit),
        pcbasic.Session(
            input_streams=typed,
            output_streams=shown,
            devices={"C": str(tmp_path), "LPT1:": f"FILE:{printer}"},
            current_device="C",
        ) as session,
    ):
        session.execute('RUN "S.BAS"')
    for path in (printer, screen):
        findings = audit(path)
        check(findings, [row["printout"] for row in findings.document["rows"]])


@pytest.mark.parametrize(
    ("which", "old", "new", "line"),
    [
        (0, "ZONE 1   0.9", "ZONE 1   1.6", 0),
        (0, "ZONE 1", "ZONE 3", 0),
        (0, " 47.00", " 48.00", 3),
        (0, "  80.0", "  79.0", 0),
        (0, "PRELIM   0.9", "PRELIM   1.3", 1),
        (1, "exceed 47.000", "exceed 47.100", 3),
        (1, "less than 2 degrees", "at least 2 degrees", 0),
        (1, "azimuth (°) ? 80.04", "azimuth (°) ? 81.5", 0),
        (1, "further investigation should be carried out", "no further investigation is needed", 0),
        (1, "less than 2 degrees", "less than 3 degrees", 0),
        (1, "at least%111.35", "at least%121.35", 2),
    ],
)
def test_an_altered_figure_is_noticed(paper, audited, which, old, new, line):
    text = paper(list(STATIONS.values())[:4])[which]
    assert old in text
    findings, stations = audited(text.replace(old, new, 1))
    assert (findings.exit_code, stations[line]["is_the_programs"]) == (1, False)
    assert "NOT the program's result" in findings.text


@pytest.mark.parametrize("arithmetic", ["single", "gwbasic"])
def test_no_true_station_is_doubted(paper, audited, arithmetic):
    links = [one for one in ordinary_links(60, 1) if one.lat_m != "0"]
    printer, _ = paper(
        [f"{one[0]} {','.join(one[1:4])} {' '.join(one[4:])}" for one in links], "--arithmetic", arithmetic
    )
    stations = audited(printer)[1]
    assert (len(stations), [one["doubt"] for one in stations if one["doubt"]]) == (len(links), [])


def test_a_damaged_station_is_an_error_and_is_never_dropped(paper, sangle_cli, tmp_path):
    printer, screen = paper(list(STATIONS.values())[:2])
    for text in (printer.replace("  700", "  7OO", 1), screen.rpartition("Maximum")[0]):
        (tmp_path / "old.txt").write_text(text, encoding="utf-8")
        result = sangle_cli("audit", tmp_path / "old.txt", "--json")
        assert (
            result.exit_code,
            sorted(bool(row["error"]) for row in json.loads(result.stdout)["rows"]),
        ) == (2, [False, True])


def test_a_retyped_printout(paper, audited):
    printer = paper(STATIONS.values())[0].replace(".", ",").replace("''", "”").replace("'", "’")
    check(*audited("".join(f"> Site B  {line}  ok JM\n" for line in printer.splitlines())))


def test_a_word_processors_minus(paper, audited):
    printer = paper(["6 45,0,0 83 -0.3 120 35"])[0]
    assert audited(printer.replace(" -0", " –0"))[1] == audited(printer)[1]


def test_a_line_with_a_stations_numbers_is_never_passed_over(paper, audited):
    *head, first, no_orbit = paper(list(STATIONS.values())[:2])[0].rstrip().splitlines()
    garbled = first.replace("ZONE", "Z0NE").replace(".", ",").replace("'", "`")
    _, stations = audited("\n".join([*head, first.replace("  700", " 3000"), garbled, no_orbit]))
    assert "not as the printer writes" in stations[1]
    assert stations[2]["is_the_programs"]


def test_no_mutant_of_a_printout_breaks_the_reader(paper, audited):
    draw, texts = Random(0), paper([STATIONS["plain"], STATIONS["in the band"]])
    for _ in range(int(os.environ.get("SANGLE_FUZZ_ROUNDS", 1)) * 12):
        text = list(draw.choice(texts))
        for place in draw.sample([i for i, one in enumerate(text) if one.isdigit()], 2):
            text[place] = draw.choice(["", "-", "%", ".", "9" * 50, "\n", "0", " ", "\x1b"])
        try:
            findings = audited("".join(text))[0]
        except ValueError as error:
            assert "old.txt" in str(error)  # noqa: PT017
        else:
            assert len(json.loads(findings.json_text())["rows"]) >= 2

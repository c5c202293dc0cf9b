"""The certificate: what it claims, and that it fails when it should."""

import json
import math
import re
import signal
from dataclasses import replace
from functools import partial

import pytest

import sangle_port
from sangle_basic import ERRATA, _errata, _source
from sangle_tools.certify.claims import accuracy as accuracy_claims
from sangle_tools.certify.claims import evidence
from sangle_tools.certify.claims import port as port_claims
from sangle_tools.certify.report.terminal import brief_lines, full_lines
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import in_calculation
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import run_port, run_ports
from sangle_tools.harness.shrink import shrink
from sangle_tools.harness.strategies import Domain, anything_typed, cases_and_corners


def certify(sangle_cli, *args):
    result = sangle_cli("certify", "--json", *args)
    document = json.loads(result.stdout)
    return result.exit_code, document, {claim["key"]: claim for claim in document["claims"]}


def test_the_certificate_from_recorded_runs(sangle_cli, short_recording, tmp_path):
    report = tmp_path / "report.html"
    code, document, claims = certify(
        sangle_cli, "--recording", short_recording, "--examples", 24, "--report", report
    )
    assert (code, document["verdict"], document["format_version"]) == (0, "pass", 2)
    assert (document["original"]["kind"], document["original"]["interpreter"]) == (
        "recorded",
        "PC-BASIC 2.0.8",
    )
    assert {key: claim["status"] for key, claim in claims.items()} == {
        "proof": "pass",
        "live": "pass",
        "port": "pass",
        "precision": "measured",
        "accuracy": "measured",
        "engine": "pass",
        "pathloss": "pass",
        "gwbasic": "pass",
        "interpreters": "measured",
        "operations": "pass",
        "ordinary": "measured",
    }
    coverage = claims["port"]["figures"]["coverage"]
    assert (coverage["lines_missed"], coverage["branches_missed"], claims["port"]["count"]) == ([], [], 200)
    assert claims["accuracy"]["figures"]["excess_db"] == 8
    assert (claims["interpreters"]["figures"]["changed_verdicts"], claims["operations"]["count"]) == (15, 240)
    assert "your own recording" in document["verdict_text"]
    assert document["original"]["own_recording"]
    assert len("\n".join(brief_lines(document)).splitlines()) <= 40
    assert "(certified)" not in "\n".join(full_lines(document))
    changed = [row["case"] for row in claims["accuracy"]["tables"]["changed_verdicts"]["rows"]]
    assert "F=6 L=2.041,0,0 A0=83.61 E0=56.46 H0=285 H1=0" in changed

    page = report.read_text(encoding="utf-8")
    assert all(text in page for text in ("PASS", document["original"]["listing_digest"], "data:image/png"))
    assert not re.search(r"<script|(?:src|href)=\"(?!data:|#)", page)


def test_the_command_that_it_names_gives_the_same_claims(sangle_cli, short_recording):
    _, first, claims = certify(
        sangle_cli, "--recording", short_recording, "--examples", 12, "--seed", 3, "--claim", "accuracy"
    )
    assert first["verdict"] == "measured"
    assert certify(sangle_cli, *first["command"].split()[2:])[2] == claims


def test_a_recording_that_misses_branches_is_no_pass(sangle_cli, recording, tmp_path):
    path = tmp_path / "one.xz"
    path.write_bytes(replace(recording, runs=recording.runs[:1]).to_bytes())
    code, document, _ = certify(sangle_cli, "--recording", path, "--claim", "port")
    assert (code, document["verdict"]) == (1, "incomplete")


def test_twenty_samples_hold_every_run(recording):
    assert {run for seed in range(3, 23) for run in evidence.sample(recording.runs, seed)} == set(
        recording.runs
    )


def test_the_claims_of_the_arithmetics_can_fail(monkeypatch):
    monkeypatch.setattr(port_claims, "sample", lambda runs, _seed: runs[:20])
    monkeypatch.setattr(port_claims, "run_ports", lambda cases, _kind, **limit: run_ports(cases, **limit))
    assert port_claims.gwbasic_claim(all_runs=False, seed=0).status == "fail"
    monkeypatch.setattr(sangle_port, "operate", partial(sangle_port.operate, arithmetic="float32"))
    assert port_claims.operations_claim(examples=10, seed=0).status == "fail"


def test_the_live_certificate(sangle_cli, listing_path):
    code, document, claims = certify(
        sangle_cli, "--listing", listing_path, "--examples", 5, "--claim", "port"
    )
    assert (code, document["original"]["kind"], claims["port"]["status"]) == (0, "live", "pass")


@pytest.mark.parametrize(
    "spoil",
    [
        lambda run: replace(run, sa_rad=math.nextafter(run.sa_rad, 9)),
        lambda run: replace(run, sa_rad=math.nan),
        lambda run: replace(run, eirp_dbw=54.0),
        lambda run: replace(run, kf=1),
        lambda run: replace(run, zone="ZONE 4"),
        lambda run: replace(run, error="Overflow in 2300"),
        lambda run: replace(run, path_digest="0"),
    ],
)
def test_one_wrong_bit_fails(sangle_cli, recording, tmp_path, spoil):
    path = tmp_path / "spoilt.xz"
    path.write_bytes(replace(recording, runs=(spoil(recording.runs[0]), *recording.runs[1:9])).to_bytes())
    code, document, claims = certify(sangle_cli, "--recording", path, "--claim", "port")
    assert (code, document["verdict"], claims["port"]["figures"]["mismatches"]) == (1, "fail", 1)


def altered(listing, tmp_path, line, old, new):
    assert old in listing.lines[line]
    path = tmp_path / "altered.bas"
    lines = listing.lines | {line: listing.lines[line].replace(old, new, 1)}
    path.write_text("".join(f"{number} {text}\n" for number, text in lines.items()), encoding="utf-8")
    return path


def test_an_altered_copy_fails_with_its_line_and_a_shrunk_input(sangle_cli, listing, tmp_path):
    path = altered(listing, tmp_path, 2900, "GOTO", 'SA = SA * 1.01: X$ = "<b>": GOTO')
    report = tmp_path / "report.html"
    code, _, claims = certify(
        sangle_cli, "--listing", path, "--examples", 1, "--claim", "port", "--report", report
    )
    assert (code, [row["line"] for row in claims["port"]["tables"]["differences"]["rows"]]) == (1, [2900])
    shown = claims["port"]["worst_case"]
    assert "ZONE 7" in shown["original"]
    assert shown["original"] != shown["port"]
    assert not re.search(r"\.\d{3}", shown["case"])
    assert "<b>" not in report.read_text(encoding="utf-8")


MISPRINTS = [one for one in ERRATA if one.certain and (in_calculation(one.line) or one.line == 1430)]
# These stand inside a remark, where they do nothing. That of 2230 only prints, so only the proof fails.
MISPRINTS = [one for one in MISPRINTS if one.line not in (2190, 2200, 2210, 2220, 2230)]


@pytest.mark.parametrize("erratum", MISPRINTS, ids=lambda one: f"{one.line}-{one.reading.strip()}")
def test_each_misprint_left_in_fails(sangle_cli, shared, listing, tmp_path, monkeypatch, erratum):
    printed = _source.numbered_lines((shared / "standards" / "sf765-1992-fr.txt").read_text(encoding="utf-8"))
    left_in = _errata.mend(printed, tuple(other for other in ERRATA if other != erratum))[erratum.line]
    path = altered(listing, tmp_path, erratum.line, listing.lines[erratum.line], left_in)
    monkeypatch.setattr(evidence, "_ENOUGH_MISMATCHES", 1)
    monkeypatch.setattr(evidence, "shrink", lambda case, _: case)
    code, _, claims = certify(sangle_cli, "--listing", path, "--examples", 1, "--claim", "port")
    assert (code, claims["port"]["status"], claims["port"]["figures"]["mismatches"]) == (1, "fail", 1)
    assert [row["line"] for row in claims["port"]["tables"]["differences"]["rows"]] == [erratum.line]


def test_a_misprint_that_only_prints_is_no_basic_that_the_proof_knows(listing):
    assert (
        replace(listing, lines=listing.lines | {2230: "–1 .. SA is less than B"}).model[2230][0][0]
        == "UNKNOWN"
    )


def test_an_interrupted_certificate_keeps_what_it_finished(
    sangle_cli, short_recording, tmp_path, monkeypatch
):
    real, calls = accuracy_claims.reference_answer, []

    def interrupt_the_fourth(case):
        calls.append(case)
        if len(calls) == 4:
            signal.raise_signal(signal.SIGINT)
        return real(case)

    monkeypatch.setattr(accuracy_claims, "reference_answer", interrupt_the_fourth)
    report = tmp_path / "report.html"
    code, document, claims = certify(sangle_cli, "--recording", short_recording, "--report", report)
    assert (code, document["verdict"], claims["accuracy"]["count"]) == (130, "incomplete", 3)
    assert [claim["status"] for claim in claims.values()] == ["pass", "pass", "measured", *["incomplete"] * 8]
    assert "INCOMPLETE" in report.read_text(encoding="utf-8")


def test_an_interrupted_comparison_is_no_pass(sangle_cli, short_recording, monkeypatch):
    real = evidence.Evidence.add

    def add(self, *run):
        if len(self.runs) == 50:
            signal.raise_signal(signal.SIGTERM)
        real(self, *run)

    monkeypatch.setattr(evidence.Evidence, "add", add)
    code, _, claims = certify(sangle_cli, "--recording", short_recording, "--claim", "port")
    assert (code, claims["port"]["status"], claims["port"]["count"]) == (130, "incomplete", 50)


def test_cases_depend_on_the_seed_alone():
    first, again, other = (generate(anything_typed(), 60, seed) for seed in (1, 1, 2))
    assert first == again != other
    assert len(set(first)) == 60


def test_generated_cases_reach_every_zone_and_flag():
    results = [run_port(case) for case in generate(anything_typed(), 1000, 0, scores=[None], round_size=100)]
    assert {result.zone for result in results} >= {"PRELIM", *(f"ZONE {n}" for n in range(1, 9))}
    assert {result.kf for result in results} == {3, 2, 1, 0, -2}


@pytest.mark.parametrize(
    "domain",
    [
        Domain((-50.5, -40), (200, 300), (-1, 2), (120, 130.5), (20, 125), (11, 13)),
        Domain((45, 45), (0, 180), (30, 90), (-400, -100), (-400, -400), (6, 6)),
    ],
)
def test_generated_cases_stay_in_their_domain(domain):
    made = generate(cases_and_corners(domain), 200, 0, scores=[None])
    assert (len(made), [case for case in made if not domain.contains(case)]) == (200, [])


def test_shrinking_gives_round_numbers():
    case = Case("7.25", "47", "13", "5", "81.2345", "0.4321", "1234.5", "17.25")
    shrunk = shrink(
        case, lambda one: 46.5 < one.latitude_deg < 48 and float(one.h0_m) > 1100 and float(one.e0_deg) > 0.4
    )
    assert shrunk == Case("6", "47", "0", "0", "0", "1", "2000", "0")

"""A user's own listing is judged by what it does. Each change is made to the program that we write out."""

import json
import os
import random
import re
from dataclasses import replace

import pytest

import sangle_basic
from sangle_basic import Listing
from sangle_basic._tokens import RESERVED
from sangle_port.internal import model
from sangle_tools.certify.claims import evidence
from sangle_tools.certify.meaning.comparison import compare
from sangle_tools.certify.meaning.search import suspects
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import as_run, is_same_outcome, run_port, written_out
from sangle_tools.harness.landmarks import landmarks

PORT = model().lines
LINES = written_out().lines


def edited(changes):
    """A text replaces a line or adds one, None removes it, and a pair replaces a part of it."""
    lines = dict(LINES)
    for line, change in changes.items():
        if isinstance(change, tuple):
            assert change[0] in lines[line]
        lines[line] = lines[line].replace(*change, 1) if isinstance(change, tuple) else change
    return Listing({line: text for line, text in sorted(lines.items()) if text is not None})


def renumbered(listing):
    new = {line: 10 * place for place, line in enumerate(listing.lines, 1)}
    jump = re.compile(r"(GO ?TO|GOSUB|THEN|ELSE) (\d+)")
    return Listing(
        {new[n]: jump.sub(lambda m: f"{m[1]} {new[int(m[2])]}", text) for n, text in listing.lines.items()}
    )


def comparison(listing):
    return compare(PORT, listing.model, listing.lines)


TRANSLATED = {
    1320: ("frequency", "fréquence"),
    1390: ("antenna azimuth", "azimut"),
    1710: ("Maximum e.i.r.p shall not exceed", "p.i.r.e. maximale :"),
}
ASKS_A_NAME = {1245: 'INPUT "Station";N$: IF N$="" THEN 1245', 1475: 'PRINT "Station ";N$'}
HARMLESS = {
    "other spellings": (
        {
            2260: "let r! = 6370! : k = 0006.63: T6 = 1E-06 ' the Earth",
            1080: (".7885809", "0.7885809"),
            1090: (".0295668", "0.0295668"),
            2350: ("AL^2", "AL*AL"),
            2390: (">=", "= >"),
            2480: ("THEN GOTO", "GO TO"),
            1700: "PT=(47+(8*((SA*RD)-0.5))): REM PT=0",
            1760: ("PRINT", "?"),
            1780: ("STOP", "END"),
        },
        {},
    ),
    "other lines": ({2260: "R=6370", 2262: "K=6.63: GOTO 2266", 2264: "R=1", 2266: "T6=.000001"}, {}),
    "joined lines": ({2460: f"{LINES[2460]}: {LINES[2470]}", 2470: None}, {}),
    "a moved line": ({2640: "GOTO 9000", 9000: LINES[2640]}, {}),
    "translated": (TRANSLATED, dict.fromkeys(TRANSLATED, "reworded")),
    "a name": (ASKS_A_NAME, dict.fromkeys(ASKS_A_NAME, "added")),
    "another key": ({1270: ('"Y" OR A$="y"', '"O" OR A$="o"')}, {1270: "reworded"}),
    "joined texts": ({1560: 'PRINT "Zone: "+C$+"."'}, {1560: "reworded"}),
    "three prompts": ({1360: 'INPUT "D";LD: INPUT "M";LM: INPUT "S";LS'}, {1360: "reworded"}),
    "more output": ({1715: "IF KF<0 THEN BEEP: X=PT+30: PRINT TAB(5);X,N$"}, {1715: "added"}),
    "a subroutine that prints": (
        {1465: "GOSUB 9000", 9000: 'PRINT "-": RETURN'},
        {1465: "added", 9000: "added"},
    ),
    "no printer": (
        dict.fromkeys([1250, 1260, 1270, 1280, 1290, 1300, 1310, 1730, 1740]),
        dict.fromkeys([1250, 1260, 1270, 1280, 1290, 1300, 1310, 1730, 1740], "missing"),
    ),
}


@pytest.mark.parametrize(("changes", "named"), HARMLESS.values(), ids=HARMLESS)
def test_a_harmless_change_passes_and_is_named(changes, named):
    found = comparison(edited(changes))
    assert (found.faults, {one.line: one.kind for one in found.changes}) == ([], named)
    assert comparison(renumbered(edited(changes))).faults == []


def test_the_interpreter_agrees_that_those_changes_are_harmless():
    changes = {
        line: one
        for name in ("other spellings", "other lines", "translated", "a name", "three prompts")
        for line, one in HARMLESS[name][0].items()
    }
    cases = landmarks()[::8]
    with sangle_basic.Original(renumbered(edited(changes)), processes=1, step_limit=4000) as original:
        pairs = zip(cases, original.run_all(cases), strict=True)
        assert [case for case, run in pairs if not is_same_outcome(run, as_run(case, run_port(case)))] == []


FAULTS = {
    "a constant": ({2260: ("6370", "1000")}, 2260),
    "a boundary": ({3150: ("<EM2", "<=EM2")}, 3150),
    "the order of a sum": ({2600: ("E0+AL*B", "AL*B+E0")}, 2600),
    "brackets": ({2790: ("*BE/AL", "*(BE/AL)")}, 2790),
    "whole numbers": ({1065: "DEFINT K"}, 1065),
    "double precision": ({1060: "DEFDBL A-Z: CLS"}, 1060),
    "a double variable": ({2260: ("K=", "K#=")}, 2260),
    "a whole variable": ({1700: ("PT=", "PT%=")}, 1700),
    "a double number": ({2260: ("6.63", "6.63#")}, 2260),
    "a D exponent": ({2260: ("6.63", "6.63D0")}, 2260),
    "eight digits": ({2260: ("6.63", "6.6300000")}, 2260),
    "a power that is a single": ({2350: ("^2", "^2!")}, 2350),
    "a double function": ({1120: ("FNF(", "FNF#(")}, 1120),
    "a double parameter": ({1100: LINES[1100].replace("Z0", "Z#")}, 1100),
    "a parameter that hides K": ({1130: LINES[1130].replace("Z0", "K")}, 1130),
    "a function defined again": ({1445: "DEF FNF(E)=1"}, 1445),
    "after a colon": ({1550: LINES[1550] + ": SA=SA*2"}, 1550),
    "after a string with an apostrophe": ({1550: 'PRINT "it\'s REM": SA=0'}, 1550),
    "a name that begins with REM": ({1555: "REMX=1: SA=0"}, 1555),
    "within an IF that prints": ({1600: 'IF KF=0 THEN PRINT "zero.": SA=1'}, 1600),
    "within the printer's lines": ({1310: LINES[1310] + ": DR=DR*2"}, 1310),
    "behind a question": ({1445: 'INPUT N$: IF N$="x" THEN B=0'}, 1445),
    "a question that sets a variable": ({1445: 'INPUT "B";B'}, 1445),
    "a statement made a remark": ({2260: (": T6", "' T6")}, 2260),
    "a statement drawn into an IF": (
        {2615: None, 2610: "SA=B*SMIN/(SMIN-S1): IF SA>1 THEN SA=-SMIN: " + LINES[2615]},
        2610,
    ),
    "a lost blank": ({2980: ("IF SA", "IFSA")}, 2980),
    "a jump into the calculation": ({1450: "GOSUB 2270"}, 1450),
    "a jump past a line": ({2985: "GOTO 3000"}, 2980),
    "a jump to another walk": ({2615: ("2980", "3230")}, 2615),
    "a jump to no line": ({2615: ("2980", "2979")}, 2615),
    "a jump to a deleted line": ({1450: "GOSUB 2000", 2000: ""}, 1450),
    "a jump on one input": ({1445: "IF F=7.25 THEN 1470"}, 1445),
    "GOTO for GOSUB": ({1450: "GOTO 2260"}, 1450),
    "RETURN to a line": ({2640: ("RETURN", "RETURN 1710")}, 2640),
    "a subroutine that calculates": ({1465: "GOSUB 9000", 9000: "SA=0: RETURN"}, 9000),
    "a lost line": ({2400: None}, 2400),
    "prompts changed round": ({1390: LINES[1400], 1400: LINES[1390]}, 1390),
    "an error handler": ({1065: "ON ERROR GOTO 1470"}, 1065),
    "SWAP": ({1445: "SWAP A0,E0"}, 1445),
    "POKE": ({1445: "POKE 1,1"}, 1445),
    "CLEAR": ({1445: "CLEAR"}, 1445),
    "a loop": ({1445: "FOR B=1 TO 1: NEXT"}, 1445),
    "an endless loop": ({1445: "IF F=7 THEN 1445"}, 1445),
    "an endless question": ({1445: "Q=LD", 1446: "INPUT N$: IF Q>60 THEN 1446"}, 1446),
    "an early end": ({1445: "Q=LD: IF Q>60 THEN END"}, 1445),
    "talk that may stop": ({1445: "PRINT SQR(E0)"}, 1445),
    "talk that may overflow": ({1445: "N%=H0*1E9"}, 1445),
    "a reserved name": ({1445: 'INPUT "Name";NAME$'}, 1445),
    "a field for text": ({1710: ("Maximum", "Attention! Maximum")}, 1710),
    "a control character": ({1445: "REM \0"}, 1445),
    "another power shown": ({1710: ("; PT", "; PT+3")}, 1710),
    "another power on paper": ({1740: ("; PT", "; 55")}, 1740),
    "columns changed round": ({1740: ("SA*RD; PT", "PT; SA*RD")}, 1740),
    "another input shown": ({1500: ("; A0D", "; E0D")}, 1500),
    "another height shown": ({1520: ("1000", "100")}, 1520),
    "the power not shown": ({1710: "REM"}, 1710),
    "the power not always shown": ({1705: "IF LD>60 THEN 1720"}, 1710),
    "the power not shown after one line": ({1670: ("1710", "1720")}, 1710),
    "the power shown too early": ({1665: LINES[1710], 1710: "REM"}, 1710),
    "another verdict shown": ({1590: ("KF=1", "KF=-2")}, 1590),
    "a warning turned round": ({1630: ("THEN", "THEN ELSE"), 1631: "REM"}, 1630),
}


@pytest.mark.parametrize(("changes", "line"), FAULTS.values(), ids=FAULTS)
def test_a_real_change_is_named_by_its_line(changes, line):
    faults = [one.line for one in comparison(edited(changes)).faults]
    assert line in faults
    assert len(faults) <= 4


@pytest.fixture
def few_recorded(recording, monkeypatch):
    monkeypatch.setattr(
        sangle_basic, "read_recording", lambda: replace(recording, runs=recording.runs[100:150])
    )


@pytest.fixture
def certify(sangle_cli, tmp_path, monkeypatch, few_recorded):
    monkeypatch.setattr(evidence, "landmarks", lambda: landmarks()[:3])
    monkeypatch.setattr(evidence, "_ENOUGH_MISMATCHES", 1)
    monkeypatch.setattr(evidence, "shrink", lambda case, _: case)

    def run(listing, claim="proof"):
        (path := tmp_path / "mine.bas").write_bytes(listing.to_bytes())
        result = sangle_cli("certify", "--json", "--listing", path, "--examples", 1, "--claim", claim)
        document = json.loads(result.stdout)
        return result.exit_code, document, {one["key"]: one for one in document["claims"]}

    return run


def test_a_renumbered_listing_passes_with_no_condition(certify):
    code, document, claims = certify(renumbered(edited({})))
    assert (code, document["verdict"], claims["proof"]["conditions"]) == (0, "pass", [])


def test_the_verdict_names_a_listings_own_words(certify):
    code, document, _ = certify(edited(TRANSLATED | ASKS_A_NAME))
    assert code == 0
    assert "Added: lines 1245, 1475. Reworded: lines 1320, 1390, 1710." in document["verdict_text"]


def test_talk_that_stops_the_program_is_no_pass(certify):
    code, _, claims = certify(edited({1445: 'PRINT #2, "log"'}))
    assert (code, claims["proof"]["status"]) == (1, "fail")
    assert "Bad file number in 1445" in claims["proof"]["worst_case"]["original"]


def test_no_claim_passes_for_another_program(certify):
    code, _, claims = certify(edited({2260: ("6370", "1000")}), "gwbasic")
    assert (code, claims["proof"]["status"], claims["gwbasic"]["status"]) == (1, "fail", "incomplete")
    assert "Changed: line 2260." in claims["proof"]["summary"]


def test_a_change_on_one_odd_input_is_shown(certify):
    _, _, claims = certify(edited({1705: "IF A0D=77.123 THEN PT=56"}))
    assert "A0=77.123" in claims["proof"]["worst_case"]["case"]


def test_a_change_that_no_input_shows_still_fails(certify):
    code, _, claims = certify(edited({3150: ("<EM2", "<=EM2")}))
    assert (code, claims["proof"]["worst_case"]) == (1, None)
    assert "Changed: line 3150. No input was found" in claims["proof"]["summary"]


def test_a_listing_past_the_limit_is_refused():
    with pytest.raises(ValueError, match="limit of 1,000 lines"):
        comparison(edited(dict.fromkeys(range(4000, 5000), "CLS")))


PIECES = [
    *sorted(RESERVED),
    *"\"'():;,#!%$&=<>+-*/^?. \0\xff",
    "SA",
    "N$",
    "1E99",
    "1320",
    "99999",
    "(" * 99,
    "-" * 99,
]


def mutant(rng):
    lines = dict(LINES)
    for _ in range(rng.choice([1, 1, 1, 2, 9])):
        line, other = rng.choice(list(lines)), rng.choice(list(LINES.values()))
        parts = re.findall(r"[\w.$]+|.", lines[line])
        place = rng.randrange(len(parts) + 1)
        new = rng.choice(
            [
                "",
                rng.choice(PIECES),
                rng.choice(re.findall(r"[\w.$]+|.", other)),
                f": {other}",
                f" {rng.choice(list(lines))} ",
            ]
        )
        parts[place : place + rng.choice([0, 1, 1, 3])] = [new]
        lines[line + rng.choice([0, 0, 0, 1])] = "".join(parts)[:240]
    return Listing(dict(sorted(lines.items())))


def test_no_mutant_crashes_the_proof_or_passes_it_falsely(tmp_path, few_recorded):
    """Those that pass are run under the interpreter, and those that fail on arrays."""
    rounds = int(os.environ.get("SANGLE_FUZZ_ROUNDS", "1"))
    count, most_run = 100 * rounds, 3 * rounds
    rng, passed, failed = random.Random(count), [], []
    for _ in range(count):
        (path := tmp_path / "mutant.bas").write_bytes(mutant(rng).to_bytes())
        try:
            listing = sangle_basic.read_listing(path)
        except ValueError as error:
            assert "mutant.bas" in str(error)  # noqa: PT017
            continue
        found = comparison(listing)
        alike = failed if found.faults else passed
        alike.append((listing, found) if len(alike) < most_run else None)  # the others are only counted
    assert min(len(passed), len(failed)) > count / 50
    for _, found in failed[: most_run // 3]:
        assert all(isinstance(case, Case) for case in suspects(found))
    for listing, _ in passed[:most_run]:
        with sangle_basic.Original(listing, processes=1, step_limit=4000, time_limit_s=3600) as original:
            for case in rng.sample(landmarks(), 3):
                run = original.run(case)
                is_stopped_in_talk = run.error.startswith(
                    ("Bad file", "File already", "Input refused", "Waits")
                )
                assert is_same_outcome(run, as_run(case, run_port(case))) or is_stopped_in_talk, (
                    run,
                    set(listing.lines.items()) - set(LINES.items()),
                )

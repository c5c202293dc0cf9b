"""Right programs that are no twins of the port, each asked in its own way."""

import math
import sys

import pytest

from sangle_tools.candidate.entrant import Entrant
from sangle_tools.candidate.judging.standard import Standard
from sangle_tools.candidate.reading.tables import output_rows
from sangle_tools.certify import certify, judge
from sangle_tools.support.shell import command_line

PROGRAMS = "tests/tools/candidate/programs"


def test_a_program_in_c_with_its_own_checks_and_units(certified, compiled):
    code, claim = certified(
        "--command", compiled(f"{PROGRAMS}/gso_check.c"), "--as-links", "--examples", 100, "--seed", 1
    )
    assert (code, claim["figures"]["read_as"]["results"]["clearance_deg"]) == (0, "sa_deg")
    assert "It refuses heights below sea level" in claim["verdict"]
    assert claim["figures"]["ordinary_links"]["agreeing"] > 950


def test_a_function_with_its_own_names_from_the_command_line(certified, quick, root):
    code, claim = certified(
        "--function", f"{root / PROGRAMS}/orbit_clearance.py:assess_link", "--examples", 5
    )
    assert (code, claim["figures"]["read_as"]["inputs"]["bearing_deg"]) == (0, "azimuth_deg")
    assert claim["whole"]["trial"]["seed_was_drawn"]
    assert claim["whole"]["program"]["files"][0]["name"].endswith("orbit_clearance.py")


def test_our_own_prompts(certified, quick):
    command = command_line([sys.executable, "-m", "sangle_tools", "legacy", "--no-notes"])
    code, claim = certified("--command", command, "--dialogue", "--examples", 2, "--seed", 0)
    assert (code, claim["figures"]["not_compared"]) == (0, ["error"])


@pytest.mark.parametrize(
    ("change", "kind"), [("'47.000', '48.000'", "eirp"), ("'than 1.5', 'than 2'", "required")]
)
def test_a_wrong_figure_on_the_screen_fails(quick, change, kind):
    wrapper = (
        "import sys, click; from sangle_tools.cli.main import main; echo = click.echo\n"
        f"click.echo = lambda text='', **more: echo(text.replace({change}), **more)\n"
        "sys.argv[1:] = ['legacy', '--no-notes']; main()"
    )

    entrant = Entrant(command=[sys.executable, "-c", wrapper], dialogue=True)
    failures = entrant.stand_trial(Standard("original", 0.01), examples=1, seed=0).with_outcome("differing")
    assert {difference.kind for one in failures for difference in one.differences} == {kind}


def test_a_dialogue_that_takes_its_keys_without_enter(quick):
    impatient = (
        "import io, sys; from sangle_tools.cli.main import main; keys = sys.stdin.buffer.read()\n"
        "assert not keys.startswith(b'N\\n'); sys.stdin = io.TextIOWrapper(io.BytesIO(keys))\n"
        "sys.argv[1:] = ['legacy', '--no-notes']; main()"
    )
    entrant = Entrant(command=[sys.executable, "-c", impatient], dialogue=True)
    trial = entrant.stand_trial(Standard("original", 0.01), examples=1, seed=0, hunts=False)
    assert trial.outcomes["agreeing"] == len(trial.rulings) > 50


def test_a_function_is_tried_for_the_units_that_its_names_leave_open(solve, quick):
    def gso(lat, a0, el, height, horizon, freq, /):
        found = solve(
            freq / 1000, math.degrees(lat), 0, 0, math.degrees(a0), math.degrees(el), height, horizon
        )
        return math.degrees(found.sa_rad), found.eirp_dbw

    read_as = judge(gso, examples=2).claims["candidate"].figures["read_as"]
    assert (read_as["inputs"]["freq"], read_as["inputs"]["el"]) == ("freq_mhz", "elevation_rad")
    assert read_as["results"] == {"1": "sa_deg", "2": "eirp_dbw"}


def test_where_an_azimuth_starts_is_asked_and_not_guessed(solve, quick):
    def gso(freq_ghz, latitude_deg, azimuth_deg, elevation_deg, height_m, horizon_m):
        return solve(freq_ghz, latitude_deg, 0, 0, azimuth_deg, elevation_deg, height_m, horizon_m)

    with pytest.raises(ValueError, match=r"from the equator's side.*--column a0_deg=azimuth_deg"):
        judge(gso, examples=1)
    assert judge(gso, examples=1, columns={"a0_deg": "azimuth_deg"})


def test_other_argument_names_give_one_error_whose_advice_works(solve, quick):
    def gso(nu, lat, a0, e0, up, down):
        return solve(nu, lat, 0, 0, a0, e0, up, down)

    with pytest.raises(ValueError, match="takes nu, lat, a0, e0, up, down, and none is known") as raised:
        judge(gso)
    assert "--column f_ghz=NAME --column h1_m=NAME --column h0_m=NAME" in str(raised.value)
    assert judge(gso, examples=1, columns={"f_ghz": "nu", "h1_m": "down", "h0_m": "up"})


ALIGNED = """
import atexit
rows = []
def show(t, f):
    angle = "" if f["kf"] == 3 else "%.4f" % math.degrees(f["sa_rad"])
    verdict = "CLEAR" if f["kf"] > 0 else "TOO CLOSE"
    rows.append("".join("%16s" % x for x in (*t.values(), f["zone"], angle, verdict)))
    return {}
@atexit.register
def finish():
    print("Orbit check 2.1", "", "".join("%16s" % x for x in "F LD LM LS A0 E0 H0 H1 Zone".split()
          + ["Sep angle", "Result"]), "-" * 176, *sorted(rows), "Done.", sep="\\n")
"""


def test_aligned_columns_under_a_banner_in_another_order(script, quick):
    claim = certify(command=script(ALIGNED), examples=5).claims["candidate"]
    assert claim.status == "pass"
    assert claim.figures["read_as"]["results"] == {"Zone": "zone", "Sep angle": "sa_deg", "Result": "verdict"}


LINES = """
import atexit, json
rows = []
def show(t, f):
    rows.append((len(rows) + 1, math.degrees(f["sa_rad"]), f["eirp_dbw"] + {more_db}, f["zone"][-1],
                 "clear" if f["kf"] > 0 else "too close"))
    return {{}}
def as_json(n, sa, eirp, zone, verdict):
    return dict(sepDeg=sa, limits=dict(eirp=eirp), zone=zone, verdict=verdict)
@atexit.register
def finish():
    print({lines}, sep="\\n")
"""


@pytest.mark.parametrize(
    "lines",
    [
        "*(json.dumps(as_json(*row)) for row in rows)",
        "json.dumps([as_json(*row) for row in rows], indent=1)",
        "*('n=%d sa=%.4f pt=%.3f zone=%s result=%s' % row for row in rows)",
        "'GSO', *('Link %d: angle = %.4f deg, max EIRP = %.3f dBW; zone: %s, %s' % r for r in rows), 'Done'",
        "'  No.        SEP       PMAX   ZN STATUS', '----- ---------- ---------- ---- ------', "
        "*('%5d %10.4f %10.3f %4s %s' % (*r[:4], 'OK' if r[4] == 'clear' else 'FAIL') for r in rows), 'End'",
        "'GSO v2.3 (c) 1998 Telecom', ' No.     Sep    Max  Zone  Verdict', '       deg    dBW', "
        "*('%4d %7.4f %6.3f %5s  %s' % row for row in rows), '', '83 links checked, 12 too close'",
        "json.dumps(dict(tool='gso', results=[as_json(*row) for row in rows]))",
        "'Version: 2', '', *('Site %d\\n Angle: %.4f\\n EIRP: %.3f\\n Zone: %s\\n %s\\n' % r for r in rows)",
        "*('sa = %.4f\\npt = %.3f\\nzone = %s  *** %s ***' % row[1:] for row in rows)",
    ],
    ids=["JSON lines", "JSON", "pairs", "sentences", "rule", "units", "within JSON", "blocks", "no gaps"],
)
def test_output_that_is_no_plain_table(script, quick, lines):
    def trial(more_db):
        entrant = Entrant(command=script(LINES.format(lines=lines, more_db=more_db)))
        return entrant.stand_trial(Standard("original", 0.01), examples=1, seed=0, hunts=False)

    right = trial(0)
    assert {one.quantity for one in right.referee.reader.meanings.values()} == {
        "sa",
        "eirp",
        "zone",
        "verdict",
    }
    assert (right.outcomes["differing"], right.referee.reader.unread) == (0, [])
    assert trial(0.3).outcomes["differing"] > 50


@pytest.mark.parametrize("gap", [",", "   "])
def test_a_case_that_is_refused_first_is_no_header(tmp_path, gap):
    lines = ["Orbit check", "angle,power,zone", "input,is,refused", "1.5,55,3", "0.2,47,1", ""]
    (tmp_path / "output").write_text("\n".join(lines).replace(",", gap), encoding="utf-8")
    assert [row.cells["angle"] for row in output_rows(tmp_path / "output", 3)] == ["input", "1.5", "0.2"]


def test_a_function_that_answers_nothing_is_bad_input(solve, quick):
    with pytest.raises(ValueError, match=r"answers no case at all\. Given f=6 l=45 .* TypeError"):
        judge(lambda f, l, a0, e0, h0, h1: solve(f, *l, a0, e0, h0, h1))  # noqa: E741


def test_a_function_with_the_arguments_of_the_listings_subroutine(solve, quick):
    def sangle(B, L, A0, E0, H0, H1):
        angles = map(math.degrees, (L, 0, 0, A0, E0))
        return solve(6 if math.degrees(B) > 1.9 else 12, *angles, H0 * 1000, H1 * 1000)[:3]

    claim = judge(sangle, examples=2).claims["candidate"]
    assert claim.figures["read_as"]["inputs"]["B"] == "b_rad"
    assert "It was given the angle to keep, and not the frequency." in claim.conditions


def test_a_function_of_one_dictionary(solve, quick):
    assert judge(lambda case: solve(**case), examples=1)
    with pytest.raises(ValueError, match=r"Given f_ghz=6 .* AttributeError"):
        judge(lambda case: case.f_ghz, examples=1)


def test_a_flag_against_the_unit_in_a_name_is_refused(solve, quick):
    def gso(f_ghz, lat, a0, e0, up_km, h1_m):
        return solve(f_ghz, lat, 0, 0, a0, e0, up_km * 1000, h1_m)

    with pytest.raises(ValueError, match="--column height_km=up_km"):
        judge(gso, examples=1, columns={"h0_m": "up_km"})
    assert judge(gso, examples=1, columns={"height_km": "up_km"})


def test_a_command_gets_its_inputs_under_its_own_names(script, quick):
    command = script("def before(c):\n c['f_ghz'] = c.pop('MHz') / 1000\n return c")
    assert certify(command=command, columns={"freq_mhz": "MHz"}, examples=1).verdict == "pass"

"""`sangle legacy` against the original's screen and printer, and on a real terminal."""

import os
import random
import select
import signal
import sys

import pytest

from sangle_tools.harness.case import Case


def entries(case):
    return [case.f_ghz, f"{case.lat_d},{case.lat_m},{case.lat_s}", *case[4:]]


def assert_same_dialogue(original, sangle_cli, tmp_path, first_key, stations):
    """`stations` holds the lines typed for each."""
    keys = [first_key, *"Y" * (len(stations) - 1), "n"]
    typed = "".join(
        key + "".join(f"{line}\r" for line in lines) for key, lines in zip(keys, [*stations, []], strict=True)
    )
    expected = original.converse(typed)
    piped = "".join(
        f"{line}\n" for key, lines in zip(keys, [*stations, []], strict=True) for line in (key, *lines)
    )
    printer = tmp_path / "printer.txt"
    printer.write_text("", encoding="utf-8")
    result = sangle_cli("legacy", "--printer", printer, input=piped)
    assert result.stdout == expected.screen
    assert printer.read_text(encoding="utf-8") == expected.printer
    return result


def test_every_flag_and_zone_in_a_row(original, recording, sangle_cli, tmp_path):
    kinds = {
        (run.zone, run.kf, run.messages): run for run in reversed(recording.runs[:3000]) if not run.error
    }
    assert {kf for _, kf, _ in kinds} == {3, 2, 1, 0, -2}
    stations = [entries(Case(*run.inputs)) for run in kinds.values()]
    result = assert_same_dialogue(original, sangle_cli, tmp_path, "Y", stations)
    assert (result.exit_code, result.stdout.count("Maximum e.i.r.p")) == (0, len(kinds))


@pytest.mark.parametrize(("seed", "key"), [(0, "y"), (1, "N"), (2, "x")])
def test_random_stations_in_a_row(original, recording, sangle_cli, tmp_path, seed, key):
    runs = [run for run in recording.runs if not run.error and not Case(*run.inputs).fault]
    stations = [entries(Case(*run.inputs)) for run in random.Random(seed).sample(runs, 12)]
    assert_same_dialogue(original, sangle_cli, tmp_path, key, stations)


def test_asking_again(original, sangle_cli, tmp_path):
    typed = ["", "20", "six", "6,1", " 6 ", "45", "45,0", "45,0,0,0", "45,x,0", "-45,,", "1E39", "0.07"]
    result = assert_same_dialogue(
        original,
        sangle_cli,
        tmp_path,
        "Y",
        [
            [
                *typed,
                "12345",
                "99999",
                "",
            ]
        ],
    )
    assert [result.stdout.count(text) for text in ("?Redo from start", "1<=F<=15", "H1<=H0")] == [6, 2, 1]


STALE = [["6", "45,0,0", "80", "0", "100", "0"], ["6", "85,0,0", "0", "0", "0", "0"]]


def test_the_stale_separation_is_the_originals(original, sangle_cli, tmp_path):
    assert_same_dialogue(original, sangle_cli, tmp_path, "Y", STALE)


def test_after_flag_3_the_power_is_the_previous_stations(sangle_cli):
    result = sangle_cli("legacy", input="N\n" + "\nY\n".join("\n".join(lines) for lines in STALE) + "\nN\n")
    assert "can't see orbit" in result.stdout
    assert result.stdout.count("shall not exceed 52.095 dBW") == 2


def test_a_run_time_error_ends_it(original, sangle_cli, tmp_path):
    result = assert_same_dialogue(
        original, sangle_cli, tmp_path, "Y", [["6", "45,0,0", "81", "0", "1000", "999.9"]]
    )
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (1, "Illegal function call in 2300")


def test_piped_keys_need_no_line_of_their_own(sangle_cli):
    lines = "\r\n".join(STALE[0])
    assert (
        sangle_cli("legacy", input=f"N{lines}\r\nN").stdout
        == sangle_cli("legacy", input=f"N\n{lines}\nN\n").stdout
    )


@pytest.mark.parametrize("piped", ["", "N\n", "N\n6\n45,0"])
def test_end_of_input_leaves_cleanly(sangle_cli, piped):
    result = sangle_cli("legacy", input=piped)
    assert (result.exit_code, result.stderr) == (0, "")


class Terminal:
    """The command on a pseudo-terminal that is its controlling one."""

    def __init__(self, folder):
        import pty

        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            os.chdir(folder)
            signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it
            os.execv(sys.executable, [sys.executable, "-m", "sangle_tools", "legacy"])
        self.screen = b""

    def answer(self, prompt, keys, *, single_key=False):
        import termios

        while prompt.encode() not in self.screen:
            assert select.select([self.fd], [], [], 60)[0], self.screen
            self.screen += os.read(self.fd, 4096)
        self.screen = self.screen.partition(prompt.encode())[2]
        for _ in range(6000 * single_key):  # until the program listens for one key
            if not termios.tcgetattr(self.fd)[3] & termios.ICANON:
                break
            select.select([], [], [], 0.01)
        os.write(self.fd, keys.encode())

    def exit_code(self):
        status = os.waitpid(self.pid, 0)[1]
        os.close(self.fd)
        return os.waitstatus_to_exitcode(status)


needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


@needs_pty
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_on_a_real_terminal(tmp_path):
    terminal = Terminal(tmp_path)
    terminal.answer("printer ?(Y/N)", "y", single_key=True)
    for prompt, line in zip(("(GHz) ? ", "'') ? ", "A0:", "E0:", "H0:", "H1:"), STALE[0], strict=True):
        terminal.answer(prompt, line + "\r")
    terminal.answer("\x1b[2J", "")
    terminal.answer("estimated as  1.137 degrees.", "")
    terminal.answer("continue? (Y/N)", "n", single_key=True)
    terminal.answer("Break in 1780", "")
    assert terminal.exit_code() == 0
    assert "ZONE 1   1.14 52.10" in (tmp_path / "sangle-printer.txt").read_text(encoding="utf-8")


@needs_pty
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("at_a_number", [False, True])
def test_ctrl_c_leaves_cleanly(tmp_path, at_a_number):
    terminal = Terminal(tmp_path)
    terminal.answer("printer ?(Y/N)", "n" if at_a_number else "\x03", single_key=True)
    if at_a_number:
        terminal.answer("(GHz) ? ", "\x03")
        # Python's readline misses a signal in the instant between its prompt and its wait for a key.
        if not select.select([terminal.fd], [], [], 5)[0]:
            os.write(terminal.fd, b"\x03")
    terminal.answer("Interrupted.", "")
    assert terminal.exit_code() == 130


def test_the_arithmetic_of_gw_basic(sangle_cli):
    keys = "N\n6\n70,0,0\n0\n11.59\n500\n0\nN\n"
    assert "Illegal function call in 3260" in sangle_cli("legacy", input=keys).stdout
    assert "estimated as  1.890 degrees" in sangle_cli("legacy", "--arithmetic", "gwbasic", input=keys).stdout


@pytest.mark.parametrize(
    ("station", "note"),
    [
        ("6 45,0,0 80 0 100 0", ""),
        ("6 45,0,0 262.6 0 100 0", "type 82.6 in the northern hemisphere, where the limit is 47.0 dBW"),
        ("6 -33,30,0 150 0 100 0", "gives 32.5°, not 33.5°"),
        ("6 45,75,0 150 0 100 0", "Minutes and seconds run from 0 to 59"),
        ("6 77.752,0,0 0.13 3.91 9 3", "The exact angle is 0.009°, and the limit is 47.0 dBW"),
        ("12 82,0,0 0 0 100 0", "which is too close"),
        ("6 95,0,0 10 0 100 0", "This answer means nothing"),
        ("x 20 6 45,0 45,0,0 80 0 100 200 0", ""),
    ],
)
def test_notes_go_to_standard_error_alone(sangle_cli, station, note):
    keys = "\n".join(["N", *station.split(), "N", ""])
    noted, quiet = sangle_cli("legacy", input=keys), sangle_cli("legacy", "--no-notes", input=keys)
    assert (noted.stdout, quiet.stderr) == (quiet.stdout, "")
    assert note in noted.stderr if note else not noted.stderr

"""A command's words are split, and its program is found, as the user's shell would."""

import os
import sys
from types import SimpleNamespace

import pytest

from sangle_tools.candidate.asking.process import Process
from sangle_tools.support import shell
from sangle_tools.support.shell import command_line, words_of


@pytest.fixture(params=["posix", "nt"])
def system(request, monkeypatch):
    monkeypatch.setattr(shell, "os", SimpleNamespace(name=request.param, fspath=os.fspath))
    return request.param


def test_each_system_has_its_own_quotes(system):
    if system == "nt":
        assert words_of(r"py O'Neil\mine.py \\host\a") == ["py", r"O'Neil\mine.py", r"\\host\a"]
    else:
        assert words_of(r"py 'my own' O\'Neil") == ["py", "my own", "O'Neil"]


@pytest.mark.parametrize(
    "words",
    [
        [r"C:\Program Files\mine.exe", "C:\\my data\\", ""],
        ["sangle", "--command", 'python "my own.py"'],
        ["mine", "a>b", "A&B", "(x)", "it's"],
    ],
)
def test_a_command_that_we_print_reads_back(system, words):
    assert words_of(command_line(words)) == words


@pytest.mark.parametrize("command", ["mine | more", "mine>out", "mine < in", "make && mine"])
def test_a_sign_of_the_shell_gets_a_message(system, command):
    with pytest.raises(ValueError, match="without a shell"):
        words_of(command)


def test_python_is_the_one_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"])
    with Process.of('python -c "import sys; print(sys.prefix)"', 60).output("", 0) as printed:
        assert os.path.samefile(printed.read_text(encoding="utf-8").strip(), sys.prefix)

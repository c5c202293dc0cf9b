"""The examples in the README and the manual, run as a reader would run them.

A ```console block holds commands after `$ `, each followed by what it prints. A ```pycon block is a
doctest. The blocks of a page run in order in one scratch folder, which holds a copy of examples/.

- `...` stands for any text, and alone on a line for any number of lines.
- A command must exit 0 or 1, or 2 if the output shown has "Error" in it.
- Standard error is mixed in as on a terminal. An example may leave all of it out.
- A command works as typed in a POSIX shell, PowerShell and cmd.exe, but that the last has `type` for `cat`.
"""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import click
import pytest

from sangle_tools.cli.main import cli

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(console|pycon)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def matches(shown, printed):
    def tidy(text):
        text = text.replace(os.sep, "/")
        return "".join(line.rstrip() + "\n" for line in text.strip("\n").splitlines())

    pattern = "".join(
        r"(?:[^\n]*\n)*?" if line.strip() == "..." else ".*?".join(map(re.escape, line.split("...")))
        for line in tidy(shown).splitlines(keepends=True)
    )
    return re.fullmatch(pattern, tidy(printed), re.DOTALL) is not None


def run_command(command, shown, place):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SANGLE_")}
    environment |= {
        "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
        "PYTHONUNBUFFERED": "1",
        "COLUMNS": "100",
    }

    if os.name == "nt":
        environment["PYTHONIOENCODING"] = "utf-8"
        command = re.sub(r"^cat (\S+)", lambda found: f"type {Path(found[1])}", command)

    def run(stderr):
        return subprocess.run(
            command,
            shell=True,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=stderr,
            encoding="utf-8",
            timeout=900,
        )

    done = run(subprocess.STDOUT)
    report = (
        f"{place}: $ {command}\nThe page shows:\n{shown}\nIt exits {done.returncode} with:\n{done.stdout}"
    )
    assert done.returncode in ((0, 1, 2) if "Error" in shown else (0, 1)), report
    assert "Traceback (most recent call last)" not in done.stdout, report
    assert matches(shown, done.stdout) or matches(shown, run(subprocess.DEVNULL).stdout), report


def run_page(page):
    text = page.read_text(encoding="utf-8")
    names = {}
    for block in BLOCK.finditer(text):
        indent, kind, body = block.groups()
        body = re.sub(f"^{indent}", "", body, flags=re.MULTILINE)
        line = text.count("\n", 0, block.start()) + 1
        place = f"{page.name}:{line}"
        if kind == "console":
            assert body.startswith("$ "), f"{place}: a console block starts with a command."
            for command, shown in COMMAND.findall(body):
                run_command(command, shown, place)
        else:
            test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), line)
            report = []
            runner = doctest.DocTestRunner(
                verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            )
            result = runner.run(test, out=report.append, clear_globs=False)
            assert result.attempted, f"{place}: a pycon block holds no example."
            assert not result.failed, "".join(report)
            names = test.globs


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_give_what_the_page_shows(page, scratch):
    run_page(page)


def is_portable(command):
    """Outside double quotes the shells agree on little, and inside them each expands something."""
    bare = re.sub(r'"[^"$`%]*"', "text", command)
    programs = {part.split()[0] for part in bare.split("|")}
    return programs <= {"sangle", "python", "cat"} and not re.search(r"""['"\\$`%<;&(){}*^~@#]""", bare)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_work_in_every_shell(page):
    text = page.read_text(encoding="utf-8")
    commands = re.findall(r"^ *\$ (.*)", text, flags=re.MULTILINE)
    commands += re.findall(
        r"^sangle .*", "".join(re.findall(r"```sh\n.*?```", text, re.DOTALL)), re.MULTILINE
    )
    assert [one for one in commands if not is_portable(one)] == []


def test_what_one_shell_would_misread():
    commands = "sangle audit --command 'a b'", "sangle check \\", "sangle legacy < a", 'sangle "$a"', "head a"
    assert not any(map(is_portable, commands))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)", prose):
        target = page.parent / (name or page.name)
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


@pytest.mark.parametrize(
    "block",
    [
        "```console\n$ echo one\ntwo\n```",
        "```console\n$ echo one\n```",
        "```console\n$ echo one&& echo two\none\n```",
        "```console\n$ echo one\n...\ntwo\n```",
        "```console\n$ exit 2\n...\n```",
        "```console\n$ sangle no-such-command\n...\n```",
        "```console\necho one\n```",
        "```pycon\n>>> 1 + 1\n3\n```",
    ],
)
def test_a_wrong_example_fails(block, scratch):
    (scratch / "page.md").write_text(block + "\n", encoding="utf-8")
    with pytest.raises(AssertionError):
        run_page(scratch / "page.md")


def test_blocks_share_their_folder_and_their_names(scratch):
    (scratch / "page.md").write_text(
        "```console\n$ echo one two> words\n$ cat words\n...\none ...\n...\n```\n"
        "```pycon\n>>> from pathlib import Path\n```\n"
        "```pycon\n>>> Path('words').rename('moved').name\n'moved'\n```\n",
        encoding="utf-8",
    )
    run_page(scratch / "page.md")
    assert (scratch / "moved").read_text(encoding="utf-8") == "one two\n"


def test_the_api_reference_is_current(root, monkeypatch):
    monkeypatch.syspath_prepend(root)
    script = importlib.import_module("scripts.api_reference")
    assert script.PAGE.read_text(encoding="utf-8") == script.page(), "run: python -m scripts.api_reference"


def test_every_option_has_help():
    context = click.Context(cli)
    options = [one for name in cli.list_commands(context) for one in cli.get_command(context, name).params]
    assert [
        one.opts for one in options if isinstance(one, click.Option) and len((one.help or "").split()) < 3
    ] == []

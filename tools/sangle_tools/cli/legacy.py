"""`sangle legacy`: the 1992 dialogue on today's terminal, or on piped input."""

import io
import sys
from contextlib import suppress
from pathlib import Path

import click

import sangle_port
from sangle_tools.cli.options import OUTPUT_FILE, arithmetic_option, typed_flags
from sangle_tools.support.inputs import will_read, will_write
from sangle_tools.support.messages import tell
from sangle_tools.support.output import check_writable

_LONGEST_LINE = 1_000_000


class _Console:
    """On piped input, what is read is echoed, so that the output reads as the screen did."""

    def __init__(self, printer: Path, with_notes: bool) -> None:
        self._printer = printer
        self._with_notes = with_notes
        self._answers: dict[str, str] = {}  # the last one to each prompt
        self._screen = ""
        self._on_terminal = sys.stdin.isatty()
        self._typed_ahead = ""
        self.printed = False
        if isinstance(sys.stdin, io.TextIOWrapper) and not self._on_terminal:
            sys.stdin.reconfigure(encoding="utf-8-sig", errors="replace", newline=None)
        if self._on_terminal:
            with suppress(ImportError):  # Windows has none, and its console edits the line itself
                import readline  # noqa: F401

    def clear(self) -> None:
        if self._on_terminal:
            click.clear()

    def write(self, text: str) -> None:
        click.echo(text, nl=False)
        self._screen += text

    def read_key(self) -> str:
        """In a pipe, a key may have a line to itself or stand just before the next answer."""
        if self._with_notes and self._answers:
            self._tell_notes()
        if self._on_terminal:
            return click.getchar()[:1]
        line = self._next_line()
        self._typed_ahead = line[1:].strip()
        return line[:1]

    def read_line(self, prompt: str) -> str:
        if self._on_terminal and sys.stdout.isatty():
            line = input(prompt)
        else:
            self.write(prompt)
            line = self._next_line()
        if not self._on_terminal:
            self.write(line + "\n")
        self._answers[prompt], self._screen = line, ""
        return line

    def _tell_notes(self) -> None:
        from sangle_tools.original.legacy_notes import notes_on

        for note in notes_on(list(self._answers.values()), self._screen):
            tell(f"Note: {note}")

    def _next_line(self) -> str:
        line, self._typed_ahead = self._typed_ahead or sys.stdin.readline(_LONGEST_LINE + 1), ""
        if not line:
            raise EOFError
        if len(line) > _LONGEST_LINE:
            raise ValueError("A line of the input is longer than the limit of 1 MB.")
        return line.rstrip("\r\n")

    def print_line(self, text: str) -> None:
        try:
            with self._printer.open("a", encoding="utf-8") as paper:
                paper.write(text + "\n")
        except OSError as error:
            error.filename = str(self._printer)
            raise
        self.printed = True


@click.command()
@click.option(
    "--printer",
    type=OUTPUT_FILE,
    default="sangle-printer.txt",
    show_default=True,
    help="The file that stands for the printer, if you ask for print output. It is added to.",
)
@click.option(
    "--no-notes",
    is_flag=True,
    help="Say nothing when the input looks misunderstood or the exact limit is lower.",
)
@arithmetic_option
@click.pass_context
def command(ctx: click.Context, printer: Path, no_notes: bool, arithmetic: str) -> None:
    """The dialogue of SANGLE-A.BAS (1992), prompt for prompt, with its defects.

    Type the latitude as degrees,minutes,seconds without a sign, and the azimuth from the equator's side,
    0 to 180. For the exact answer use `sangle check`. In either arithmetic, numbers are formatted as
    PC-BASIC does it.
    """
    will_read(sys.stdin)
    will_write(printer)
    if "--printer" in typed_flags() and not printer.is_file():
        check_writable(printer)
    console = _Console(printer, with_notes=not no_notes)
    try:
        error = sangle_port.converse(console, arithmetic=arithmetic)
    except EOFError:
        error = ""
        click.echo()
    except KeyboardInterrupt:
        click.echo()
        raise
    finally:
        if console.printed:
            tell(f"The printer's output is in {printer}.")
    ctx.exit(1 if error else 0)

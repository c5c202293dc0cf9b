"""The `sangle` command: finds the subcommand, and turns errors into messages and exit codes."""

import errno
import gc
import importlib
import io
import os
import signal
import sys
from contextlib import suppress
from typing import Any, TextIO

import click

from sangle_tools.support import messages
from sangle_tools.support.inputs import is_input, one_run, will_write
from sangle_tools.support.output import NO_ROOM, printable, printable_lines

# Each lives in the module of its name, as `command`, and is imported only when it runs.
_GROUPS = {
    "Certify, audit and the old prompts": {
        "certify": "Certify that your own program, or our port, is the ITU's 1992 program.",
        "audit": "Find where and why a program, a printout or the 1992 answer differs.",
        "legacy": "The 1992 dialogue, prompt for prompt.",
    },
    "Certificates, cases and the listing": {
        "verify": "Check that a certificate is true of a program.",
        "cases": "Export the cases on which your own program is judged.",
        "run": "Run one implementation over a table of cases.",
        "restore": "Make the runnable SANGLE-A.BAS from the Recommendation's text.",
        "record": "Record runs of the original under PC-BASIC.",
    },
    "Links and the orbit": {
        "check": "One station's angle from the orbit, its power limit, and a page to file.",
        "screen": "Check every row of a licence register.",
        "avoid": "The azimuths to avoid at a site.",
        "bending": "Atmospheric bending of a ray.",
        "exposure": "Exposure to non-geostationary satellites.",
    },
    "Path loss and terrain": {
        "loss": "HCM Annex 10 path loss over terrain.",
        "map": "The path loss from one station to all around it, as a GeoTIFF.",
        "tiles": "The terrain tiles that a path, a map or a skyline needs, and their download.",
    },
}
_COMMANDS = [name for group in _GROUPS.values() for name in group]

_EXIT_BAD_INPUT = 2
_EXIT_OUR_FAULT = 70
_EXIT_INTERRUPTED = 130
_EXIT_PIPE_CLOSED = 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"sangle_tools.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for title, group in _GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), text) for name, text in group.items()])

    def invoke(self, ctx: click.Context) -> Any:
        with one_run():
            return self._invoke(ctx)

    def _invoke(self, ctx: click.Context) -> Any:
        hidden = messages.shown.set(True)
        try:
            will_write(sys.stderr)
            will_write(sys.stdout)
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except (KeyboardInterrupt, click.Abort):
            click.echo("Interrupted.", err=True)
            ctx.exit(_EXIT_INTERRUPTED)
        except BrokenPipeError:  # the reader has left, as `head` does
            ctx.exit(_EXIT_PIPE_CLOSED)
        except Exception as error:
            if os.environ.get("SANGLE_DEBUG"):
                raise
            command = self.get_command(ctx, ctx.invoked_subcommand or "")
            ctx.exit(_explain(error, command.params if command else []))
        finally:
            messages.shown.reset(hidden)


def _explain(error: Exception, params: list[click.Parameter]) -> int:
    """Print the error and give its exit code. Every package reports bad input as a ValueError."""
    from sangle import ArgumentError

    cause, code = str(error), _EXIT_BAD_INPUT
    if isinstance(error, ArgumentError):
        cause = error.naming({str(one.name): one.opts[0] for one in params})
    elif isinstance(error, MemoryError):
        cause = "The machine ran out of memory. Close other programs, or give a smaller input."
    elif isinstance(error, OSError):
        cause = _machine_fault(error)
    elif not isinstance(error, ValueError):
        cause = (
            f"a fault in sangle itself ({type(error).__name__}: {error}). Set SANGLE_DEBUG=1 to "
            "see where, and please report it."
        )
        code = _EXIT_OUR_FAULT
    with suppress(OSError):  # the exit code must say it, where nothing else can
        if not is_input(sys.stderr):
            messages.tell(f"Error: {cause}")
        elif not is_input(sys.stdout):
            print(printable_lines(f"Error: {cause}"), flush=True)
    return code


def _machine_fault(error: OSError) -> str:
    """Each output is named in its own errors, so a nameless file that has no room is a temporary one."""
    name, elsewhere = printable(str(error.filename or "")), "Make room there, or name another in TMPDIR."
    if error.errno in NO_ROOM and name:
        return f"Cannot write {name}: {error.strerror}. The disk may be full."
    if error.errno in NO_ROOM:
        return f"Cannot write in the temporary folder: {error.strerror}. {elsewhere}"
    if "No usable temporary directory" in str(error):
        return f"Cannot write in the temporary folder, whose disk may be full. {elsewhere}"
    return f"{name}: {error.strerror}." if name else str(error)


class _Redirected(io.FileIO):
    """A standard stream that names itself when it fails, and does so once: Python would try again at exit."""

    has_failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self.has_failed else super().write(data)
        except OSError as error:
            self.has_failed = True
            if os.name == "nt" and error.errno == errno.EINVAL:  # its word for a pipe that was closed
                raise BrokenPipeError(errno.EPIPE, error.strerror) from None
            error.filename = "standard output" if self.fileno() == 1 else "standard error"
            raise


def _in_utf8(stream: TextIO) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if stream.isatty():
        return stream
    return io.TextIOWrapper(
        io.BufferedWriter(_Redirected(stream.fileno(), "w", closefd=False)),
        encoding=stream.encoding,
        errors=stream.errors,
        line_buffering=stream.line_buffering or stream.write_through,
    )


def _terminate(number: int, _frame: object) -> None:
    """Leave by way of every `finally`, so that no scratch file or folder stays behind."""
    sys.exit(128 + number)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="sangle", message="sangle %(version)s")
def cli() -> None:
    """Microwave links and the geostationary orbit (ITU-R SF.765), with HCM Annex 10 path loss.

    Exit codes: 0 done, 1 a finding, 2 bad input.
    """


def main() -> None:
    """Run the command line. Output is UTF-8 whatever the locale."""
    sys.stdout, sys.stderr = _in_utf8(sys.stdout), _in_utf8(sys.stderr)
    for name in ("SIGTERM", "SIGHUP"):  # nohup has told us to ignore the second
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _terminate)
    gc.set_threshold(100_000)  # imports and tables make many objects, and no garbage to look for
    try:
        try:
            cli(prog_name="sangle")
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except BrokenPipeError:
        sys.exit(_EXIT_PIPE_CLOSED)
    except OSError as error:  # in the last rows, the help, or a message of click's own
        messages.shown.set(True)
        sys.exit(_explain(error, []))

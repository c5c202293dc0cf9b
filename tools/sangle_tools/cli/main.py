"""The `sangle` command: finds the subcommand, and turns errors into messages and exit codes."""

import gc
import importlib
import io
import os
import signal
import sys
from typing import Any

import click

from sangle_tools.support import messages
from sangle_tools.support.output import printable

# Each lives in the module of its name, as `command`, and is imported only when it runs.
_COMMANDS = {
    "check": "How far one station's beam is from the orbit, and its power limit.",
    "screen": "Check every row of a licence register.",
    "avoid": "The azimuths to avoid at a site.",
    "bending": "Atmospheric bending of a ray.",
    "exposure": "Exposure to non-geostationary satellites.",
    "loss": "HCM Annex 10 path loss over terrain.",
    "map": "The path loss from one station to all around it, as a GeoTIFF.",
    "tiles": "The terrain tiles that a path, a map or a skyline needs, and their download.",
    "certify": "Certify the port, the library or your own program.",
    "verify": "Check that a certificate is true of a program.",
    "audit": "Find where and why a program, a printout or the 1992 answer differs.",
    "run": "Run one implementation over a table of cases.",
    "cases": "Export the cases on which your own program is judged.",
    "legacy": "The 1992 dialogue, prompt for prompt.",
    "restore": "Make the runnable SANGLE-A.BAS from the Recommendation's text.",
    "record": "Record runs of the original under PC-BASIC.",
}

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
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        hidden = messages.shown.set(True)
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except (KeyboardInterrupt, click.Abort):
            click.echo("Interrupted.", err=True)
            ctx.exit(_EXIT_INTERRUPTED)
        except BrokenPipeError:
            # The reader has left, as `head` does. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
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
    elif isinstance(error, OSError) and error.filename:
        cause = f"{printable(str(error.filename))}: {error.strerror}."
    elif not isinstance(error, ValueError | OSError):
        cause = (
            f"a fault in sangle itself ({type(error).__name__}: {error}). Set SANGLE_DEBUG=1 to "
            "see where, and please report it."
        )
        code = _EXIT_OUR_FAULT
    messages.tell(f"Error: {cause}")
    return code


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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    for name in ("SIGTERM", "SIGHUP"):  # nohup has told us to ignore the second
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _terminate)
    gc.set_threshold(100_000)  # imports and tables make many objects, and no garbage to look for
    cli(prog_name="sangle")

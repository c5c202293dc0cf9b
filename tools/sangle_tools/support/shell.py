"""A command as one line and as words, by the rules of the user's system. No shell ever runs."""

import os
import re
import shlex
from collections.abc import Sequence

_SHELL_SIGN = re.compile(r"[|<>]|&&")
_POSIX_QUOTED = re.compile(r"""\\.|'[^']*'|"(?:\\.|[^"\\])*\"""", re.DOTALL)
# On Windows only double quotes group words. Backslashes are part of a path, unless a quote follows them.
_WINDOWS_PIECE = re.compile(r'(\\*)"|\\+|.', re.DOTALL)
_WINDOWS_PLAIN = re.compile(r"[\w./\\:=,+-]+")


def words_of(command: str | Sequence[str]) -> list[str]:
    if not isinstance(command, str):
        words = list(map(os.fspath, command))
    else:
        try:
            words, unquoted = _windows_words(command) if os.name == "nt" else _posix_words(command)
        except ValueError as error:
            raise ValueError(f"The command {command!r} cannot be read: {str(error).lower()}.") from None
        if sign := _SHELL_SIGN.search(unquoted):
            raise ValueError(
                f"The command {command!r} cannot be started: it runs without a shell, so {sign[0]} would be "
                "passed to it as a word. It gets the cases on standard input. Put any pipeline in a script."
            )
    if not words:
        raise ValueError("The command is empty.")
    return words


def command_line(words: Sequence[str]) -> str:
    """As the user's shell would take them."""
    return " ".join(map(_windows_quoted, words)) if os.name == "nt" else shlex.join(words)


def _posix_words(command: str) -> tuple[list[str], str]:
    """The words, and what stands outside quotes."""
    return shlex.split(command), _POSIX_QUOTED.sub("", command)


def _windows_words(command: str) -> tuple[list[str], str]:
    words, unquoted, is_quoted, is_within_word = list[str](), "", False, False
    for piece in _WINDOWS_PIECE.finditer(command):
        text = piece[0]
        if text.isspace() and not is_quoted:
            is_within_word = False
            continue
        if piece[1] is not None:
            backslashes, is_escaped = divmod(len(piece[1]), 2)
            text, is_quoted = "\\" * backslashes + '"' * is_escaped, is_quoted == bool(is_escaped)
        elif not is_quoted:
            unquoted += text
        words.append(words.pop() + text if is_within_word else text)
        is_within_word = True
    if is_quoted:
        raise ValueError("No closing quotation")
    return words, unquoted


def _windows_quoted(word: str) -> str:
    if _WINDOWS_PLAIN.fullmatch(word):
        return word
    escaped = re.sub(r'(\\*)("|\Z)', lambda found: 2 * found[1] + (found[2] and '\\"'), word)
    return f'"{escaped}"'

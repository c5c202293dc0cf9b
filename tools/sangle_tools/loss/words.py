"""Words that the text, the pictures and the maps share."""

from collections.abc import Sequence

_WORDS = {"line_of_sight": "line of sight", "trans_horizon": "trans-horizon"}
_FILES_SHOWN = 6


def in_words(code: str) -> str:
    return _WORDS.get(code, code)


def some_files(files: Sequence[str]) -> str:
    more = len(files) - _FILES_SHOWN
    return ", ".join(files[:_FILES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")

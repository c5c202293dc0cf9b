"""The files that a program consists of, by which a certificate knows it again."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from sangle_tools.support.output import StrPath

MOST_FILES = 1_000
_LARGEST_SOURCE_BYTES = 5_000_000
_INTERPRETERS = (
    "awk bash cmd dash dotnet env gawk java julia lua mawk mono node octave pcbasic perl php powershell "
    "pwsh py pypy python rscript ruby sh tclsh wine zsh"
)


def named_by(word: str, previous: str) -> list[Path]:
    """The files that a word of a command names: by their path, after an =, or as a module or a class."""
    module = word.replace(".", "/")
    names = [word, word.partition("=")[2], f"{module}.class"]
    names += [f"{module}.py", f"{module}/__main__.py", f"{module}/__init__.py"] if previous == "-m" else []
    return [Path(name) for name in names if _is_file(name)]


def is_interpreter(executable: Path) -> bool:
    return executable.name.lower().removesuffix(".exe").rstrip("0123456789.") in _INTERPRETERS.split()


def _is_file(name: StrPath) -> bool:
    with suppress(OSError, ValueError):  # a word may be too long to be a name
        return Path(name).is_file()
    return False


def in_folders(paths: Iterable[StrPath]) -> Iterator[Path]:
    for path in map(Path, paths):
        path.stat()
        inside = (one for one in path.rglob("*") if not any(map(_is_made, one.relative_to(path).parts)))
        yield from sorted(filter(_is_file, inside)) if path.is_dir() else [path]


def _is_made(name: str) -> bool:
    return name.startswith(".") or name == "__pycache__"


def with_imports(paths: Iterable[Path]) -> tuple[list[Path], list[str]]:
    """Each Python file brings the files near it that it imports. The rest of its imports are named."""
    found: dict[Path, Path] = {}
    waiting, elsewhere = list(paths), set()
    while waiting:
        if (path := waiting.pop(0)).resolve() not in found:
            found[path.resolve()] = path
            for name, files in _imported(path) if _is_python(path) else ():
                waiting += files
                elsewhere |= set() if files or name in sys.stdlib_module_names else {name}
        if len(found) > MOST_FILES:
            raise ValueError(f"The program has more than the limit of {MOST_FILES:,} files.")
    given = {name for path in found for name in (path.stem, path.parent.name)}
    return list(found.values()), sorted(elsewhere - given - {""})


def _is_python(path: Path) -> bool:
    with path.open("rb") as file:
        first = file.readline(200)
    return path.suffix == ".py" or (first.startswith(b"#!") and b"python" in first)


def _imported(path: Path) -> Iterator[tuple[str, list[Path]]]:
    """A module that is not beside the program may be in a folder beside it, which is put on the path."""
    try:
        tree = ast.parse(path.read_bytes() if path.stat().st_size <= _LARGEST_SOURCE_BYTES else "")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return
    package = root = path.parent
    while (root / "__init__.py").is_file() and root != root.parent:
        package, root = root, root.parent
    for node in ast.walk(tree):
        for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
            level, module = getattr(node, "level", 0), getattr(node, "module", None) or ""
            name, *_ = parts = f"{module}.{alias.name}".strip(".").split(".")
            if level:
                yield "", list(_modules(path.parent.joinpath(*[".."] * (level - 1)), parts))
            elif root.name.endswith("-packages") and name != package.name:  # a library
                yield name, []
            elif (beside := list(_modules(root, parts))) or name in sys.stdlib_module_names:
                yield name, beside
            else:
                yield name, sorted(one for one in root.glob(f"*/{name}.py") if not _is_made(one.parent.name))


def _modules(folder: Path, parts: Sequence[str]) -> Iterator[Path]:
    for part in parts:
        yield from filter(_is_file, (folder / f"{part}.py", folder / part / "__init__.py"))
        folder /= part


def digest_of(path: Path, *, is_runner: bool = False) -> dict[str, Any]:
    """A runner is an interpreter such as Python, which is named but is not the program."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    here = Path.cwd()
    name = path.relative_to(here) if path.is_relative_to(here) else path
    return {"name": name.as_posix(), "sha256": digest, "is_runner": is_runner}

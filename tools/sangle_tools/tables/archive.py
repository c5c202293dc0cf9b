"""Tables in a zip archive or a folder."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sangle_tools.support.inputs import will_read
from sangle_tools.support.output import printable

Member = Path | zipfile.Path
# zipfile raises RuntimeError for a password, and its subclass NotImplementedError for an unknown compression.
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError)


@contextmanager
def open_members(path: Path) -> Iterator[dict[str, Member] | None]:
    """The files of a folder or zip archive, by their names in lower case. None for a table or workbook."""
    if str(path) != "-" and path.is_dir():
        yield {file.name.lower(): file for file in sorted(path.iterdir()) if file.is_file()}
        return
    if str(path) == "-" or not path.is_file() or not _is_archive(path):
        yield None
        return
    will_read(path)
    with _naming_damage(path), zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
        short = [name.rpartition("/")[2].lower() for name in names]
        keys = short if len(set(short)) == len(short) else [name.lower() for name in names]
        yield {key: zipfile.Path(archive, name) for key, name in zip(keys, names, strict=True)}


@contextmanager
def _naming_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except ZIP_FAULTS as error:
        raise ValueError(f"{printable(str(path))} is damaged, cut short or encrypted ({error}).") from None


def _is_archive(path: Path) -> bool:
    """A workbook is a zip archive too, but not one of tables."""
    with path.open("rb") as stream:
        if stream.read(4) != b"PK\x03\x04":
            return False
        with _naming_damage(path), zipfile.ZipFile(stream) as archive:
            return not {"content.xml", "[Content_Types].xml", "xl/workbook.xml"} & set(archive.namelist())


def size_of(member: Member) -> int:
    if isinstance(member, Path):
        return member.stat().st_size
    return member.root.getinfo(member.at).file_size

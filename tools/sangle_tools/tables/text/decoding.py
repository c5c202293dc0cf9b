"""From bytes to lines of text, whatever the encoding and the line ends, in constant memory."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO

from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.limits import MAX_LINE_CHARS

_BLOCK_BYTES = 1 << 18
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# What Excel writes in Western Europe as "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)".
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_WINDOWS_PAGES = ["cp932", "gbk", "cp949", "cp950", "cp874", *(f"cp{page}" for page in range(1250, 1259))]
_WESTERN_LETTERS = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÂÄÅÇÈÉÊÎÔÖØÜ°º’«»–—€µ²\xa0")
_CENTRAL_LETTERS = frozenset("ąćęłńóśźżáčďéěíňřšťúůýžäöüôľĄĆĘŁŃÓŚŹŻÁČĎÉĚÍŇŘŠŤÚŮÝŽÄÖÜ°’–\xa0")
# Polish, Czech and their neighbours as Western Europe's page shows them: "£ódŸ", "Gdañsk", "Tøebíè".
_CENTRAL_SIGNS = re.compile(
    r"[£¥¯](?=[^\W\d]{2})|[^\W\d][¿Ÿ\x9d]|[³¹](?=[^\W\d])|[^\W\dm][³¹]|œ[æclnr]|Œ[lrw]|[šŠžŽý]"
    r"|ñ(?![aeiouáéíóú])|ø[aií]|[bdkptvDKPTV]øe|[èÈ][aeiíou]|[ìù](?=[a-z])|ê(?=[bdgk]|st)|eò\b"
)
_WESTERN_SIGNS = re.compile("[àåãõûÀÅ]")  # few words of Central Europe have the letters in their place
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")
_UNDECODED = re.compile("[\udc80-\udcff]")
_DECODED = re.compile("[\x80-\ud7ff\ue000-\U0010ffff]")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


class TextSource:
    """The lines of a byte stream.

    Without a byte-order mark the bytes are UTF-8 until they prove otherwise, which may be late in a long
    file. `encoding` says what has been seen so far, and `guessed` whether that rests on a guess.
    """

    def __init__(self, stream: IO[bytes], *, name: str, encoding: str | None = None, start: bytes = b""):
        self._stream = stream
        self._name = name
        self._start = start + stream.read(_BLOCK_BYTES)
        self.bytes_read = len(self._start)
        self.marked = self._start.startswith((codecs.BOM_UTF8, *(mark for mark, _ in _MARKS)))
        self.guessed = False
        self._seen_utf8 = False
        self._fixed = _known(encoding) if encoding else _wide_encoding(self._start)
        self._page: str | None = None
        if self._fixed is None and _is_binary(self._start):
            raise ValueError(f"{name} is neither text nor a workbook (xlsx, xls, ods).")

    @property
    def encoding(self) -> str:
        if self._page and self._seen_utf8:
            return f"utf-8 and {self._page}"
        return self._fixed or self._page or "utf-8"

    def lines(self) -> Iterator[str]:
        """Each line without its end. Only CR, LF and CR LF end a line."""
        return chain.from_iterable(self._runs_of_lines())

    def _runs_of_lines(self) -> Iterator[list[str]]:
        rest, count, after_cr = "", 0, False
        for text in self._texts():
            if not text:
                continue
            if after_cr:
                text = text.removeprefix("\n")
            after_cr = text.endswith("\r")
            if "\r" in text:
                text = text.replace("\r\n", "\n").replace("\r", "\n")
            # Files joined end to end have a mark at each joint.
            lines = (rest + text.replace("\ufeff", "")).split("\n")
            if len(rest) + len(text) > MAX_LINE_CHARS and max(map(len, lines)) > MAX_LINE_CHARS:
                long = next(i for i, line in enumerate(lines) if len(line) > MAX_LINE_CHARS)
                raise ValueError(f"{self._name}, line {count + long + 1}: longer than the limit of 1 MB.")
            rest = lines.pop()
            count += len(lines)
            yield lines
        if rest := rest.rstrip("\x1a"):  # the end-of-file mark of MS-DOS
            yield [rest]

    def _blocks(self) -> Iterator[bytes]:
        yield self._start
        while block := self._stream.read(_BLOCK_BYTES):
            self.bytes_read += len(block)
            yield block

    def _texts(self) -> Iterator[str]:
        if self._fixed:
            try:
                yield from codecs.iterdecode(self._blocks(), self._fixed)
            except UnicodeError as error:
                raise ValueError(f"{self._name} is cut short, or is not {self._fixed} text.") from error
            return
        rest = b""
        for block in self._blocks():
            data = rest + block
            # Cut at a line end, so that no character is split.
            cut = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
            if len(data) - cut > MAX_LINE_CHARS:
                yield self._decode(data[:cut]) + data[cut:].decode("latin-1")  # too long: lines() refuses it
                return
            rest = data[cut:]
            yield self._decode(data[:cut])
        yield self._decode(rest)

    def _decode(self, data: bytes) -> str:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            pass
        else:
            self._seen_utf8 = self._seen_utf8 or not text.isascii()
            return text
        text = data.decode("utf-8", "surrogateescape")
        if self._page is None:
            # Double-byte code pages form valid UTF-8 here and there by chance, but seldom a whole line.
            whole = any(not line.isascii() and not _UNDECODED.search(line) for line in text.split("\n"))
            good, bad = len(_DECODED.findall(text)), len(_UNDECODED.findall(text))
            western = _looks_western(data)
            self._seen_utf8 = self._seen_utf8 or good >= bad or (whole and western)
            self._page = (
                "cp1252" if self._seen_utf8 else _western_page(data) if western else _other_page(data)
            )
            self.guessed = True
        if self._seen_utf8:
            return _UNDECODED.sub(lambda m: _decode_page(bytes([ord(m[0]) - 0xDC00]), "cp1252"), text)
        return _decode_page(data, self._page)


def _known(encoding: str) -> str:
    try:
        b"    ".decode(encoding, "ignore")
    except LookupError:
        raise ValueError(f"Unknown encoding {quoted(encoding)}. Try utf-8, utf-16 or cp1252.") from None
    return encoding


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:2000:2], start[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _is_binary(start: bytes) -> bool:
    head = start[:4096]
    # A fixed-width export may pad its text with NULs, so those alone prove nothing.
    controls = len(_CONTROL.findall(head)) - head.count(0)
    return head.startswith((b"%PDF", b"\x1f\x8b")) or controls > len(head) / 50 or head.startswith(b"\0\0")


def _decode_page(data: bytes, page: str) -> str:
    # Windows reads the bytes that its code pages leave undefined as the characters of the same number.
    return _UNDECODED.sub(lambda m: chr(ord(m[0]) - 0xDC00), data.decode(page, "surrogateescape"))


def _looks_western(data: bytes) -> bool:
    """Accents stand alone or in pairs among plain letters; other scripts come in longer runs."""
    runs = [len(run) for run in _NOT_ASCII.findall(data)]
    return sum(run for run in runs if run <= 2) > sum(runs) / 2


def _western_page(data: bytes) -> str:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:20_000]

    def likeness(page: str) -> int:
        text = _decode_page(sample, page)
        return sum(c in _WESTERN_LETTERS for c in text) - len(re.findall("[a-z][À-Þ]", text))

    page = max(_WESTERN_PAGES, key=likeness)
    text = _decode_page(sample, "cp1252")
    if len(_CENTRAL_SIGNS.findall(text)) > len(_WESTERN_SIGNS.findall(text)):
        text = _decode_page(sample, "cp1250")
        letters = sum(c in _CENTRAL_LETTERS for c in text) - len(re.findall("[a-z][ŠŽŚŹŤ]", text))
        return "cp1250" if letters >= likeness(page) else page
    return page


def _other_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    best = from_bytes(sample, cp_isolation=_WINDOWS_PAGES).best()
    return best.encoding if best else "cp1252"

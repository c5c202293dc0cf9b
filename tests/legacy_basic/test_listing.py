"""Reading a listing. Some tests need the real one; the others use a made-up program."""

import io
import re

import pytest

import sangle_basic
from sangle_basic import ERRATA, read_listing

MADE_UP = {1000 + 10 * i: f'X{i} = {i} + .5: PRINT "{i}°"' for i in range(25)}


def write(tmp_path, data):
    path = tmp_path / "program.bas"
    path.write_bytes(data)
    return path


def as_text(lines, after_number=" ", line_end="\r\n"):
    return "".join(f"{number}{after_number}{text}{line_end}" for number, text in lines.items())


def tokenised(plain, option=b""):
    from pcbasic import Session

    class Kept(io.BytesIO):
        def close(self):
            pass

    saved = Kept()
    with Session(input_streams=None, output_streams=None, devices={"Z": None}) as session:
        session.execute(b'LOAD "' + bytes(session.bind_file(io.BytesIO(plain))) + b'"')
        session.execute(b'SAVE "' + bytes(session.bind_file(saved)) + b'"' + option)
    assert saved.getvalue()[:1] in (b"\xff", b"\xfe")
    return saved.getvalue()


@pytest.mark.parametrize("encoding", ["cp437", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\r\n", "\n", "\r", "\n\n"])
@pytest.mark.parametrize("after_number", [" ", "\t", "\n"])
def test_any_way_of_saving_gives_the_same_program(tmp_path, encoding, line_end, after_number):
    data = as_text(MADE_UP, after_number, line_end).encode(encoding)
    assert read_listing(write(tmp_path, data)).lines == MADE_UP


def test_a_stray_byte_does_not_change_the_encoding(tmp_path):
    data = b"Caf\xe9\n" + as_text(MADE_UP).encode("utf-8")
    assert read_listing(write(tmp_path, data)).lines == MADE_UP


def test_a_program_inside_a_document(tmp_path):
    text = (
        f"Title\n15\n1 000 m above\n1000 m and more\n{as_text(MADE_UP, chr(9))}\nA footnote\n2 and another\n"
    )
    assert read_listing(write(tmp_path, text.replace("+ .5", "+\n.5", 3).encode())).lines == MADE_UP


@pytest.mark.parametrize(
    ("before", "after"),
    [("My copy\n900 defint K\n", ""), ("", "1100 X10 = 7\nRUN\n"), ("Title\n", "9000 END\n")],
)
def test_no_line_of_basic_is_passed_over_as_part_of_a_document(tmp_path, before, after):
    with pytest.raises(ValueError, match=r"not clear whether '(900|1100|9000) "):
        read_listing(write(tmp_path, (before + as_text(MADE_UP) + after).encode()))


@pytest.mark.parametrize("option", [b"", b",P"])
def test_a_tokenised_program(tmp_path, option):
    data = tokenised(as_text(MADE_UP).encode("cp437"), option)
    assert read_listing(write(tmp_path, data)).lines == MADE_UP


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "holds no listing"),
        (b"A letter\nof 2 lines\n", "holds no listing"),
        (b"10 PRINT 1\n", "holds no listing"),
        (bytes(range(1, 256)) * 9, "holds no listing"),
        (b"\xff" + bytes(range(256)), "holds no listing|tokenised"),
        (b"%PDF-1.4", "Save it as plain text"),
        (b"1" * 1_000_001, "larger than 1 MB"),
        (as_text(MADE_UP | {1100: "X=1" + "+1" * 130}).encode(), "line 1100 is longer than"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_no_listing(tmp_path, data, cause):
    with pytest.raises(ValueError, match=rf"program\.bas.*({cause})"):
        read_listing(write(tmp_path, data))


def test_the_text_restores_to_the_certified_listing(shared):
    restored = read_listing(shared / "standards" / "sf765-1992-fr.txt")
    assert (len(restored.lines), restored.errata, restored.differences) == (203, ERRATA, ())
    assert restored.digest == sangle_basic.certified_digest()


@pytest.mark.parametrize("blank", ["\t", " "])
def test_the_text_with_its_tabs_kept(shared, tmp_path, blank):
    text = (shared / "standards" / "sf765-1992-fr.txt").read_text(encoding="utf-8")
    joined = re.sub(r"(?m)^(\d{4})\n", rf"\1{blank}", text)
    assert read_listing(write(tmp_path, joined.encode("cp1252", "replace"))).differences == ()


def test_a_restored_or_tokenised_copy_is_certified_as_it_stands(listing, tmp_path):
    for data in (listing.to_bytes() + b"\x1a", tokenised(listing.to_bytes())):
        again = read_listing(write(tmp_path, data))
        assert (again.errata, again.differences) == ((), ())


def test_spacing_case_and_comments_do_not_count(listing, tmp_path):
    lines = {number: text.lower().replace(" = ", "=") for number, text in listing.lines.items()}
    lines |= {1005: "REM mine", 2260: lines[2260] + " ' the Earth", 2270: lines[2270] + ": rem too"}
    del lines[1020]
    assert read_listing(write(tmp_path, as_text(lines).encode())).differences == ()


def test_lines_that_differ_are_named(listing, tmp_path):
    lines = listing.lines | {2260: listing.lines[2260].replace("6370", "6371"), 2265: "K = 7"}
    del lines[2400]
    found = read_listing(write(tmp_path, as_text(lines).encode())).differences
    assert [(one.line, one.kind) for one in found] == [(2260, "changed"), (2265, "added"), (2400, "missing")]

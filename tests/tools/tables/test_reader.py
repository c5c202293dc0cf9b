import csv
import io
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sangle_tools.tables.reader import ReadOptions, has_column, open_table
from sangle_tools.tables.text.decoding import TextSource

HEADER = ["name", "x", "note", "y"]


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def write(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def cells_of(path, **options):
    with open_table(path, is_header=has_column("x"), **options) as table:
        return [row.cells for row in table]


def numbers_of(path, **options):
    with open_table(path, is_header=has_column("x"), **options) as table:
        return [table.number(row, table.column("x")) for row in table]


numbers = st.floats(-1e4, 1e4).map("{:.2f}".format)
words = st.text("abé°’ ", max_size=6).map("w{}".format)
prose = st.text("abé ,;|\t\n\"'", max_size=12)


@given(
    rows=st.lists(st.tuples(prose, numbers, prose, numbers).map(list), min_size=1, max_size=6),
    delimiter=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    above=st.sampled_from(["", "Links, 2024\n\n", "Made by:,me\nRows:,12\n", "# note\n"]),
)
def test_what_the_csv_module_writes_is_read_back(save, rows, delimiter, encoding, line_end, quoting, above):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows([HEADER, *rows])
    assert cells_of(save((above + text.getvalue()).replace("\n", line_end).encode(encoding))) == rows


@given(
    rows=st.lists(st.tuples(words, numbers, words, numbers).map(list), min_size=1, max_size=8), data=st.data()
)
def test_a_stray_quote_on_any_line_swallows_nothing(save, rows, data):
    expected = [float(row[1]) for row in rows]
    for row in rows:
        column = data.draw(st.integers(0, 3))
        row[column] = data.draw(st.sampled_from(["{}", '"{}', '{}"'])).format(row[column])
    path = save("\n".join(map(",".join, [HEADER, *rows])))
    assert cells_of(path) == rows
    assert numbers_of(path) == expected


@given(
    values=st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=5),
    style=st.sampled_from([",.", ".,", " ,", "\u202f,", "'."]),
)
def test_grouped_numbers_are_read_under_either_mark(save, values, style):
    texts = [f"{value / 100:,.2f}".translate(str.maketrans(",.", style)) for value in values]
    assert numbers_of(save("n\tx\n" + "".join(f"a\t{text}\n" for text in texts))) == [v / 100 for v in values]


def test_line_numbers_count_blank_lines_and_breaks_inside_cells(save):
    with open_table(save('sep=;\nTitle\n\nn;x\n"a\nb";1\n\n;\nc;oops\n'), is_header=has_column("x")) as table:
        first, second = table
        assert (table.header_line, first.line, first.cells[0]) == (4, 5, "a\nb")
        with pytest.raises(ValueError, match=r"table\.csv, line 9, column 'x': 'oops' is not a number"):
            table.number(second, 1)


def test_real_breaks_and_stray_quotes_in_one_file(save):
    text = 'name,x,note,y\n"open,1,a,2\nb,3,"12, High St\nYork, UK",4\nc,5,6 ft",7"\n"d,8,e,9"\n'
    assert cells_of(save(text)) == [
        ['"open', "1", "a", "2"],
        ["b", "3", "12, High St\nYork, UK", "4"],
        ["c", "5", '6 ft"', '7"'],
        ['"d', "8", "e", '9"'],
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("n;x\na;1,234\nb;2\n", [1.234, 2]),
        ("n;x\na;1.234\nb;2.345,5\n", [1234, 2345.5]),
        ('n,x\n0.5,"1,234"\n', [1234]),
        ('n,x\na,"1,234"\nb,"2,5"\n', [1.234, 2.5]),
        ('n,x\n"1,2",1.234\n0.5,3\n', [1.234, 3]),
        ("n,x\na,−5\nb,\xa01e2\xa0\nc,+.5\n", [-5, 100, 0.5]),
        ("n,x\n---,-\na,1\n", [1]),
        ("# n x\n1   2,5\n# gap\n3\t4,5\n", [2.5, 4.5]),
        ("n,x\na,1,\nb,2,\n", [1, 2]),
        ("n, x, y\n6, 45.5, 1\n7, 30, 2\n", [45.5, 30]),
        ("n,x\n#N/A,1\n#7,2\n# off,3\n", [1, 2]),
    ],
)
def test_numbers(save, text, expected):
    assert numbers_of(save(text)) == expected


@pytest.mark.parametrize("text", ['n,x\na,"1,234"\n', "n;x\n0,5;1.234\n", "n;x\n0.5;1,234\n"])
def test_a_number_with_two_readings_is_refused_until_the_mark_is_stated(save, text):
    with pytest.raises(ValueError, match=r"could mean 1234 or 1\.234"):
        numbers_of(save(text))
    readings = {numbers_of(save(text), options=ReadOptions(decimal=mark))[0] for mark in ("point", "comma")}
    assert readings == {1234, 1.234}


@pytest.mark.parametrize(
    "cell", ["nan", "inf", "-Infinity", "1_0", "0x10", "10²", "1 2", "1.2.3", "5-", "1e999", ""]
)
def test_not_numbers(save, cell):
    with pytest.raises(ValueError, match="line 2, column 'x'"):
        numbers_of(save(f"n,x\na,{cell}\n"))


@pytest.mark.parametrize(
    "text", ["n,x\na,1,5\nb,2\n", "n,x\na,1,5\nb,2,5\n", "n,x,note\na,1,5,\nb,2,\nc,3,\n"]
)
def test_a_row_that_may_have_shifted_is_refused(save, text):
    with pytest.raises(ValueError, match=r"line 2: .* may have shifted"):
        numbers_of(save(text))


def test_units_under_the_names_and_in_the_cells(save):
    path = save("lat_m,h_m,e,x_m\nmin,m,deg,ft\n30,5 m,2°,1\n30,5 ft,2,1\n")
    with open_table(path, is_header=has_column("h_m")) as table:
        first, second = table
        assert table.header == ["lat_m", "h_m", "e (deg)", "x_m (ft)"]
        assert [table.number(first, column) for column in range(3)] == [30, 5, 2]
        with pytest.raises(ValueError, match="'5 ft' is not a number"):
            table.number(second, 1)


@pytest.mark.parametrize("row", [["Site 1", "", "5"], ["Site 1", "5", ""], ["a", "5", " b\n"]])
def test_tabs_are_not_taken_for_white_space(save, row):
    cells = [f'"{cell}"' if "\n" in cell else cell for cell in row]
    assert cells_of(save("n\tx\ty\n" + "\t".join(cells))) == [row]


def test_columns_by_name(save):
    with open_table(save("Fréquence,X,x,d\nMHz,m,m,km\n1,2,3,4\n"), is_header=has_column("x")) as table:
        assert (table.find("frequence_mhz"), table.find("other", "D [km]"), table.find("y")) == (0, 3, None)
        with pytest.raises(ValueError, match="columns 2 and 3 are both named"):
            table.find("x_m")
        with pytest.raises(ValueError, match=r"no column 'y'.*'d \(km\)'"):
            table.column("y")


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("0,5;12,5\n1,5;13\n", [["0,5", "12,5"], ["1,5", "13"]]),
        ("0,5 12\n1,5  13\n", [["0,5", "12"], ["1,5", "13"]]),
        ("0.5, 12\n1.5, 13\n", [["0.5", " 12"], ["1.5", " 13"]]),
        ("  0.5 \t 12 A1\n  1.5   13 B\n\x1a", [["0.5", "12", "A1"], ["1.5", "13", "B"]]),
    ],
)
def test_the_delimiter_of_a_table_without_a_header(save, text, rows):
    assert cells_of(save(text)) == rows


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Crête à l’été", "cp1252"),
        ("Fréquence élevée", "cp850"),
        ("Fréquence élevée", "mac_roman"),
        ("Верхняя станция", "cp1251"),
    ],
)
def test_an_encoding_that_shows_only_at_the_end(save, word, encoding):
    path = save(("n,x\n" + f"{'a' * 200},1\n" * 3_000 + f"{word},2\n").encode(encoding))
    with open_table(path, is_header=has_column("x")) as table:
        assert table.notes == []
        assert list(table)[-1].cells == [word, "2"]
        assert encoding in table.notes[0]


def test_utf8_with_a_stray_byte_and_a_stated_encoding(save):
    mixed = io.BytesIO("Łódź\r\ncaf".encode() + b"\xe9")
    assert list(TextSource(mixed, name="mixed").lines()) == ["Łódź", "café"]
    assert cells_of(save("n,x\nŁódź,1".encode("cp1250")), options=ReadOptions(encoding="cp1250")) == [
        ["Łódź", "1"]
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("shift", range(5))
def test_block_boundaries_split_no_character_and_no_line_end(save, encoding, shift):
    path = save(("n" * (1 + shift) + ",x\r\n" + ("é" * 61 + ",1\r\n") * 2_200).encode(encoding))
    with open_table(path, is_header=has_column("x")) as table:
        assert list(table) == [(line, ["é" * 61, "1"]) for line in range(2, 2_202)]


def test_rows_stream(save):
    path = save("n,x\n" + f"{'a' * 500},1\n" * 30_000)
    tracemalloc.start()
    with open_table(path, is_header=has_column("x")) as table:
        count = sum(1 for _ in table)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 30_000
    assert peak < path.stat().st_size / 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("n,x\na," + "1" * 1_000_001 + "\n", "line 2: longer than the limit of 1 MB"),
        ("n,x\n" + "a" * 3_000_000, "line 2: longer than the limit of 1 MB"),
        ('n,x\n1,"' + ("a" * 999 + "\n") * 1_100 + '"', "line 2: the quoted cell .* limit of 1 MB"),
        ("x" + ",a" * 1_000, "limit of 1,000 columns"),
        (" \n,,\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "neither text nor a workbook"),
        ("<html><table>", "HTML or XML"),
        ("n,x\n".encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_refusals(save, content, cause):
    with pytest.raises(ValueError, match=cause):
        cells_of(save(content))

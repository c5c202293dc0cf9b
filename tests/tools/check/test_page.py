"""The page for a filing."""

import html
import re
from importlib.metadata import version

import numpy as np


def test_the_page_has_all_that_a_filing_needs(check, tmp_path):
    for tile in ("N45E006.hgt", "N45E007.hgt"):
        np.zeros((1201, 1201), dtype=">i2").tofile(tmp_path / tile)
    link = {"lat": 45.5, "lon": 6.9, "far": "45.465,7.2", "azimuth": None, "elevation": None}
    link |= {"height-m": None, "mast-m": 30, "far-mast-m": 50, "terrain": tmp_path, "terrain-radius-km": 2}
    link |= {"rules": "rr", "eirp-dbw": 55.5, "name": "<script>A & B", "report": tmp_path / "page.html"}
    assert check(link).exit_code == 1
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "<script>" not in page
    assert '<img src="data:image/png;base64,' in page
    text = html.unescape(re.sub(r"<[^>]*>", " ", page))
    wanted = [
        "<script>A & B",
        "45.5° N 6.9° E",
        "45.465° N 7.2° E",
        "Over the limit",
        "RR No. 21.4",
        "assumes a shared band",
        "13 dBW into the antenna",
        "Lower the e.i.r.p.",
        "L=45,30,0",
        "(ZONE 1)",
        "N45E006.hgt, N45E007.hgt",
        f"sangle {version('sangle')}",
    ]
    assert [words for words in wanted if words not in text] == []
    assert re.search(r"on \d{4}-\d\d-\d\d", text)


def test_the_picture_and_the_page_keep_the_warnings(check, tmp_path):
    link = {"lat": 77.752, "azimuth": 179.87, "elevation": 3.91, "height-m": -1, "horizon-m": -3}
    warnings = check(link | {"plot": tmp_path / "a.svg", "report": tmp_path / "a.html"}).stderr
    for name in ("a.svg", "a.html"):
        text = html.unescape((tmp_path / name).read_text(encoding="utf-8"))
        for words in ("they are extrapolated", "The 1992 program's limit differs"):
            assert words in warnings
            assert words in text
        assert "(ZONE " in text

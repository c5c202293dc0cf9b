"""GDAL's virtual rasters, which can name any address as a source.

GDAL never sees the user's file. It gets a copy that holds only the elements listed here, with the full name
of each source, once that is known to be a local file of a format that can name no other.
"""

import math
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from sangle.terrain.formats._gdal import VRT, NotHeights, check_format, driver_for, with_sidecars

_LIMIT_BYTES = 32_000_000
_DEEPEST = 4
_MOST_REPEATS = 1000  # GDAL opens and reads a source anew each time that it is named
_SOURCES = ("SimpleSource", "ComplexSource", "AveragedSource")
_KEPT = {
    *_SOURCES,
    *("VRTDataset", "SRS", "GeoTransform", "Metadata", "MDI", "MaskBand", "VRTRasterBand", "Description"),
    *("NoDataValue", "UnitType", "Offset", "Scale", "ColorInterp", "ColorTable", "Entry", "SourceFilename"),
    *("SourceBand", "SourceProperties", "SrcRect", "DstRect", "NODATA", "UseMaskBand", "ScaleOffset"),
    *("ScaleRatio", "Exponent", "SrcMin", "SrcMax", "DstMin", "DstMax", "LUT"),
}
_NOT_NEEDED = {
    "Overview",
    "OverviewList",
    "Histograms",
    "OpenOptions",
    "HideNoDataValue",
    "GDALRasterAttributeTable",
}
_ATTRIBUTES = {
    *("rasterXSize", "rasterYSize", "dataAxisToSRSAxisMapping", "key", "dataType", "band", "resampling"),
    *("RasterXSize", "RasterYSize", "DataType", "BlockXSize", "BlockYSize", "xOff", "yOff", "xSize", "ySize"),
    *("c1", "c2", "c3", "c4", "clip"),
}
# An address, one of GDAL's own file systems, a Windows share, or a connection such as "WMS:…".
_ELSEWHERE = re.compile(r"://|^[/\\]vsi|^[/\\]{2}|^\w{2,}:|<", re.IGNORECASE)


class Part(NamedTuple):
    """One source of a VRT's first band."""

    path: Path
    name: str  # for GDAL to open
    driver: str
    edges: tuple[float, float, float, float]  # top, bottom, left and right, in the VRT's pixels
    is_rescaled: bool
    parts: list["Part"]  # its own, if it is a VRT

    def files(self) -> list[Path]:
        return [*with_sidecars(self.path), *(file for part in self.parts for file in part.files())]


def _edges(source: Element) -> tuple[float, float, float, float]:
    if (place := source.find("DstRect")) is not None:
        with suppress(ValueError):
            top, left, rows, columns = (
                float(place.get(key, "")) for key in ("yOff", "xOff", "ySize", "xSize")
            )
            return top, top + rows, left, left + columns
    return 0, math.inf, 0, math.inf


def _is_rescaled(source: Element) -> bool:
    """Whether its numbers may leave it in another unit than they came in."""
    is_one = re.fullmatch(r"1(\.0*)?", source.findtext("ScaleRatio", "1"))
    return not is_one or any(child.tag in ("Exponent", "LUT") for child in source)


def _source_path(path: Path, element: Element) -> Path:
    name = (element.text or "").strip().replace("\\", "/")
    return (path.parent / name if element.get("relativeToVRT", "0") != "0" else Path(name)).absolute()


def _parse(path: Path) -> Element:
    if path.stat().st_size > _LIMIT_BYTES:
        raise ValueError(f"{path} is larger than the limit of 32 MB for a VRT.")
    data = path.read_bytes()
    if b"<!DOCTYPE" in data or b"\0" in data:
        raise ValueError(f"{path} is not a VRT as GDAL writes them: it has a document type, or is not UTF-8.")
    try:
        root = ElementTree.fromstring(data)
    except ElementTree.ParseError as error:
        raise ValueError(f"{path} is damaged, or is not a VRT ({error}).") from error
    if root.tag != "VRTDataset":
        raise ValueError(f"{path} is not a VRT.")
    return root


def _refuse_elsewhere(path: Path, name: str) -> None:
    if _ELSEWHERE.search(name):
        raise ValueError(
            f"{path} points to {name[:200]!r}, which is not a local file. Nothing is downloaded."
        )


class _Copy:
    """Nested VRTs are written into their parent, so one budget bounds them all."""

    def __init__(self) -> None:
        self._bytes = self._repeats = 0
        self._seen: set[str] = set()
        self._sources: dict[Element, Part] = {}

    def text(self, path: Path, depth: int) -> tuple[str, list[Part]]:
        self._bytes += path.stat().st_size
        if depth > _DEEPEST or (depth and self._bytes > _LIMIT_BYTES):
            raise ValueError(f"{path} is nested in other VRTs past the limit of {_DEEPEST} deep or 32 MB.")
        root = _parse(path)
        if (real := os.path.realpath(path)) in self._seen:
            self._repeats += len(root.findall(".//SourceFilename")) or 1
        self._seen.add(real)
        if self._repeats > _MOST_REPEATS:
            raise ValueError(
                f"{path} is nested in other VRTs so often that they pass the limit of {_MOST_REPEATS:,} "
                "repeated sources."
            )
        for element in root.iter():
            if element.tag.lower() in ("sourcefilename", "sourcedataset"):
                _refuse_elsewhere(path, (element.text or "").strip())
        copy = self._element(path, root, depth)
        for band in (bands := copy.findall("VRTRasterBand")):
            # Or GDAL would give 0 m wherever no source lies.
            if band.find("NoDataValue") is None and len(bands) == 1:
                band.set("dataType", "Float64" if band.get("dataType") == "Float64" else "Float32")
                SubElement(band, "NoDataValue").text = "nan"
        parts = [
            self._sources[name]._replace(edges=_edges(source), is_rescaled=_is_rescaled(source))
            for band in bands[:1]
            for source in band
            for name in source.findall("SourceFilename")
        ]
        return ElementTree.tostring(copy, encoding="unicode"), parts

    def _element(self, path: Path, element: Element, depth: int) -> Element:
        kind = element.get("subClass", "VRTSourcedRasterBand")
        if element.tag == "CategoryNames":
            raise NotHeights(f"{path} names classes, not heights.")
        if element.tag not in _KEPT or kind != "VRTSourcedRasterBand":
            raise NotHeights(
                f"{path} is more than a mosaic of files: it uses {element.get('subClass', element.tag)}. "
                "Make a GeoTIFF of it with gdal_translate."
            )
        copy = Element(element.tag, {key: value for key, value in element.items() if key in _ATTRIBUTES})
        copy.text = (element.text or "").strip()
        if element.tag == "SourceFilename":
            self._sources[copy] = self._source(path, _source_path(path, element), depth)
            copy.text = self._sources[copy].name
        elif element.tag == "SRS" and not re.fullmatch(
            r"(?s)\w+\[.*\]|\w+:[\d+]+|\+proj=[^/\\]*|", copy.text
        ):
            raise ValueError(
                f"{path} gives its coordinate system as {copy.text[:200]!r}, not as WKT or a code."
            )
        for child in element:
            if child.tag not in _NOT_NEEDED and not (child.tag == "Metadata" and child.get("domain")):
                copy.append(self._element(path, child, depth))
        if element.tag in _SOURCES:  # an overview beside the source could be in any format
            SubElement(SubElement(copy, "OpenOptions"), "OOI", key="OVERVIEW_LEVEL").text = "NONE"
        return copy

    def _source(self, path: Path, source: Path, depth: int) -> Part:
        if not source.is_file() or "<" in str(source):
            raise ValueError(f"{path} points to {source}, which is not a local file.")
        driver = "SRTMHGT" if source.suffix.lower() == ".hgt" else driver_for(source)
        if driver is None or source.suffix.lower() == ".zip":
            raise NotHeights(f"{path} points to {source}, which is not GeoTIFF, DTED, .hgt, .asc or VRT.")
        if driver != VRT:
            check_format(source, driver)
        name, parts = self.text(source, depth + 1) if driver == VRT else (str(source), [])
        return Part(source, name, driver, (0, 0, 0, 0), False, parts)


def checked_vrt(path: Path) -> tuple[str, list[Part]]:
    """The text to give GDAL in place of the file, and its sources. A later one lies over an earlier."""
    return _Copy().text(path, 0)


def reached_from(rasters: list[Path]) -> list[Path]:
    """These files, and every local file that they name or bring with them, even if they would be refused."""
    reached: dict[str, tuple[Path, ...]] = {}
    waiting = rasters[::-1]
    while waiting:
        if (real := os.path.realpath(path := waiting.pop())) in reached or not os.path.isfile(path):
            continue
        reached[real] = with_sidecars(path)
        if driver_for(path) == VRT:
            with suppress(ValueError, OSError):
                waiting += [
                    _source_path(path, element)
                    for element in _parse(path).iter()
                    if element.tag in ("SourceFilename", "SourceDataset")
                    and not _ELSEWHERE.search((element.text or "").strip())
                ]
    return [file for files in reached.values() for file in files]

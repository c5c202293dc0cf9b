"""Fetching tiles. This is the only part of sangle that uses the network."""

import http.client
import re
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path

from sangle.terrain.internal import Square
from sangle_tools.loss.tiles.collection import check_tile, sea_path, sea_tile, tile_path, url
from sangle_tools.support.output import whole_file

_TIMEOUT_S = 60
_TRIES = 3
_LARGEST_BYTES = 100_000_000  # a tile has about 5 MB
_CHUNK_BYTES = 1 << 16


class Unreachable(ValueError):
    """The server cannot be reached, so no other tile is worth trying."""


def check_mirror(mirror: str) -> None:
    if not re.fullmatch(
        r"https?://([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?(/[\w.~%+=/-]*)?", mirror, re.ASCII | re.I
    ):
        raise ValueError(
            f"--mirror must be an address such as https://example.org/glo90, but it is {mirror!r}."
        )


def _read(address: str, advance: Callable[[float], None]) -> bytes:
    with urllib.request.urlopen(address, timeout=_TIMEOUT_S) as response:
        size, data = response.length, bytearray()
        while chunk := response.read(_CHUNK_BYTES):
            data += chunk
            if max(len(data), size or 0) > _LARGEST_BYTES:
                raise ValueError(f"{address} is larger than the limit of 100 MB for a tile.")
            advance(len(chunk) / size if size else 0)
    if size is not None and len(data) < size:
        raise http.client.IncompleteRead(bytes(data), size - len(data))
    return bytes(data)


def _get(address: str, advance: Callable[[float], None]) -> bytes | None:
    """None if the server has no such file."""
    for _ in range(_TRIES):
        try:
            return _read(address, advance)
        except urllib.error.HTTPError as error:
            error.close()
            if error.code == http.client.NOT_FOUND:
                return None
            fault = ValueError(f"{address} was refused: {error.code} {error.reason}.")
            if error.code < http.client.INTERNAL_SERVER_ERROR:
                break
        except (urllib.error.URLError, TimeoutError) as error:
            raise Unreachable(
                f"Cannot reach {address} ({getattr(error, 'reason', error)}). Check the network and any "
                "proxy, or name another --mirror."
            ) from None
        except (http.client.HTTPException, OSError):
            fault = ValueError(f"The download of {address} was cut short.")
    raise fault


def fetch(square: Square, folder: Path, mirror: str, advance: Callable[[float], None]) -> tuple[str, Path]:
    """What became of a tile, "kept", "fetched" or "sea", and its file. `advance` gets each share of it."""
    path, sea, address = tile_path(square, folder), sea_path(square, folder), url(square, mirror)
    for there in filter(Path.exists, (path, sea)):
        try:
            check_tile(square, there)
        except ValueError as error:
            raise ValueError(f"{error} It was left as it is. Delete it, and fetch it again.") from None
        return "kept", there
    data = _get(address, advance)
    # A mirror may be incomplete, so the lack of a file alone never makes a sea.
    if data is None and (land_km2 := square.land_km2):
        raise ValueError(
            f"There is no {address}, although the land mask has {land_km2:,.0f} km² of land there. Check the "
            "mirror. If it is all sea, --missing-as-sea takes it so."
        )
    with whole_file(sea if data is None else path) as scratch:
        scratch.write_bytes(sea_tile(square) if data is None else data)
        try:
            check_tile(square, scratch)
        except ValueError:
            raise ValueError(f"{address} is not a whole GeoTIFF of the heights in {square.name}.") from None
    return ("sea", sea) if data is None else ("fetched", path)

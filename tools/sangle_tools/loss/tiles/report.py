"""`sangle tiles`: the list of tiles, and what became of each."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from sangle.terrain.internal import Square
from sangle_tools.loss.tiles.collection import CREDIT, TERMS, url
from sangle_tools.loss.tiles.download import Unreachable, check_mirror, fetch
from sangle_tools.support.extras import require_extra
from sangle_tools.support.messages import progress, tell
from sangle_tools.support.output import Report

_STATUSES = {
    "fetched": "fetched",
    "kept": "already there",
    "sea": "open sea, written as 0 m",
    "failed": "failed",
}


def _fetch_all(squares: Sequence[Square], folder: Path, mirror: str) -> Iterator[dict[str, Any]]:
    require_extra("geotiff", "Reading these tiles")
    if folder.is_file():
        raise ValueError(f"Cannot download into {folder}: it is a file, not a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for number, square in enumerate(squares, 1):
        label = f"{square.name} ({number:,} of {len(squares):,})"
        try:
            with progress(label, 1) as advance:
                status, path = fetch(square, folder, mirror, advance)
        except Unreachable:
            raise
        except ValueError as error:
            tell(f"{label}: {error}")
            yield {"status": "failed", "file": None, "error": str(error)}
        else:
            tell(f"{label}: {_STATUSES[status]}")
            yield {"status": status, "file": str(path), "error": None}


def report_tiles(names: Iterable[str], *, folder: Path | None, mirror: str) -> Report:
    """Nothing is fetched without a `folder`."""
    check_mirror(mirror)
    squares = sorted({Square.named(name) for name in names}, key=lambda square: square.name)
    tiles: list[dict[str, Any]] = [{"name": square.name, "url": url(square, mirror)} for square in squares]
    count = f"{len(tiles):,} tile{'s' * (len(tiles) != 1)} of Copernicus GLO-90"
    if folder is None:
        lines = [f"{count}. Add --download FOLDER to fetch {'them' if len(tiles) != 1 else 'it'}.", ""]
        for square, tile in zip(squares, tiles, strict=True):
            tile["has_land"] = bool(square.land_km2)
            lines.append(
                f"{tile['name']}  {tile['url'] if tile['has_land'] else 'open sea in the land mask'}"
            )
    else:
        tiles = [tile | done for tile, done in zip(tiles, _fetch_all(squares, folder, mirror), strict=True)]
        counts = {words: sum(tile["status"] == key for tile in tiles) for key, words in _STATUSES.items()}
        done = "; ".join(f"{number:,} {words}" for words, number in counts.items() if number)
        lines = [
            f"{count} for {folder}: {done or 'none is needed'}.",
            *(f"{tile['name']}  {tile['error']}" for tile in tiles if tile["error"]),
            "",
            f"They are free to use, on the terms at {TERMS}",
            f'If you publish results, add: "{CREDIT}".',
        ]
    return Report(
        text="\n".join(lines),
        document={
            "format": "sangle-tiles",
            "format_version": 1,
            "terms": TERMS,
            "credit": CREDIT,
            "tiles": tiles,
        },
        exit_code=2 if any(tile.get("error") for tile in tiles) else 0,
    )

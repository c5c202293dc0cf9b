"""Renew the digests that the proof rests on, once the tests of tests/port pass but for the seal's.

With no argument it seals the port's machine and arithmetics. Given the Recommendation's text, it also
writes the digests of the listing's models, which only a change to their form calls for.
"""

import json
import sys
from pathlib import Path

import sangle_basic
from sangle_basic.internal import model_digests
from sangle_port._model import seal


def _write(path: Path, document: object) -> None:
    path.write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8", newline="\n")


def main(listing_path: str | None = None) -> None:
    _write(Path(str(seal.FILE)), seal.digests())
    if listing_path:
        listing = sangle_basic.read_listing(listing_path)
        if listing.differences:
            sys.exit(f"{listing_path} is not the certified listing.")
        path = Path(sangle_basic.__file__).parent / "data" / "certified.json"
        stored = json.loads(path.read_text(encoding="utf-8"))
        _write(path, stored | {"models": model_digests(listing.model)})


if __name__ == "__main__":
    main(*sys.argv[1:])

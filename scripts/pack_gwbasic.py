"""Rebuild the shipped runs of genuine GW-BASIC, and the tests' part of its vectors, from the measurements.

python -m scripts.pack_gwbasic FOLDER, where FOLDER has the files runs_*.csv and vectors_*.csv.
"""

import csv
import json
import lzma
import sys
from collections.abc import Iterator
from pathlib import Path

from sangle_basic import INPUTS, GwBasicRecording, GwBasicRun

_ROOT = Path(__file__).resolve().parent.parent
RECORDING = _ROOT / "legacy_basic" / "sangle_basic" / "data" / "gwbasic.jsonl.xz"
VECTORS = _ROOT / "tests" / "port" / "gwbasic_vectors.json.xz"

_INTERPRETER = "Microsoft GW-BASIC, built from the 1983 source (tkchia/GW-BASIC 6686e52), not version 3.23"
_METHOD = (
    'The build calls itself "GW-BASIC 2021-05-26 version (JWasm), MIT License", and ran under DOSBox 0.74-3. '
    "The listing's calculation was unchanged. Its six INPUTs read a file, and SA, PT, KF and C$ were cleared "
    'before each case and written out after it. "Input refused" marks a case that it would ask for again.'
)
_NOT_RECORDED = ("messages", "the sequence of lines", "the variables after an error", "the printed text")
_LISTING_DIGEST = "051f14d80f3594d876d15a925de6cf442b4373c7654c55731fee649ca0cccea2"


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="ascii", newline="") as file:
        return list(csv.DictReader(file))


def _runs(folder: Path) -> Iterator[GwBasicRun]:
    for group in ("recording", "defects", "stations"):
        for row in _rows(folder / f"runs_{group}.csv"):
            inputs = tuple(row[name] for name in INPUTS)
            if row["error"]:
                yield GwBasicRun(inputs, None, None, None, None, row["error"], group)
            else:
                sa_rad, eirp_dbw = float(row["sa_rad"]), float(row["eirp_dbw"])
                yield GwBasicRun(inputs, row["zone"], int(row["kf"]), sa_rad, eirp_dbw, "", group)


def recording(folder: Path) -> GwBasicRecording:
    return GwBasicRecording(_INTERPRETER, _METHOD, _NOT_RECORDED, _LISTING_DIGEST, tuple(_runs(folder)))


def vectors(folder: Path) -> dict[str, list[dict[str, str]]]:
    """The rows of each operation."""
    return {path.stem.removeprefix("vectors_"): _rows(path) for path in sorted(folder.glob("vectors_*.csv"))}


def sample(all_vectors: dict[str, list[dict[str, str]]]) -> dict[str, list[dict[str, str]]]:
    """Every tenth row, every error and every literal."""
    return {
        name: [row for i, row in enumerate(rows) if i % 10 == 0 or row.get("error") or name == "literals"]
        for name, rows in all_vectors.items()
    }


def main() -> None:
    if len(sys.argv) != 2 or not Path(sys.argv[1], "runs_recording.csv").is_file():
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    runs, part = recording(folder), sample(vectors(folder))
    RECORDING.write_bytes(runs.to_bytes())
    VECTORS.write_bytes(lzma.compress(json.dumps(part).encode("ascii")))
    print(f"{len(runs.runs):,} runs and {sum(map(len, part.values())):,} vectors written.")


if __name__ == "__main__":
    main()

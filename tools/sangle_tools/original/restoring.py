"""The job of `sangle restore`: the runnable listing, and how it differs from the certified one."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import sangle_basic
from sangle_tools.support.output import Report, printable, whole_file

DEFAULT_OUTPUT = Path("SANGLE-A.BAS")


def restore(source: Path, output: Path | None, show_errata: bool) -> Report:
    listing = sangle_basic.read_listing(source)
    program = listing.to_bytes()
    if output is None and DEFAULT_OUTPUT.exists() and DEFAULT_OUTPUT.read_bytes() != program:
        outcome = f"Nothing was written, because another {DEFAULT_OUTPUT} is here. Name a file with -o."
    else:
        output = output or DEFAULT_OUTPUT
        if not (output.is_file() and output.read_bytes() == program):
            with whole_file(output) as scratch:
                scratch.write_bytes(program)
        outcome = f"The runnable program is in {output}: {len(listing.lines)} lines, code page 437."
    document = {
        "format": "sangle-restore",
        "format_version": 1,
        "output": output and str(output),
        "lines": len(listing.lines),
        "digest": listing.digest,
        "certified_digest": sangle_basic.certified_digest(),
        "errata": [asdict(erratum) for erratum in listing.errata],
        "differences": [asdict(difference) for difference in listing.differences],
    }
    text = "\n".join([outcome, *_findings(listing, show_errata)])
    return Report(text=text, document=document, exit_code=1 if listing.differences else 0)


def _findings(listing: sangle_basic.Listing, show_errata: bool) -> Iterator[str]:
    choices = sum(not erratum.certain for erratum in listing.errata)
    if listing.errata:
        yield f"Errata applied: {len(listing.errata) - choices} certain, and {choices} choices of layout."
    else:
        yield "No errata applied: this is not the printed text, so it is taken as it stands."
    for erratum in listing.errata if show_errata else ():
        kind = "certain" if erratum.certain else "choice"
        yield f"  {erratum.line}  {kind:<7}  [{erratum.misprint}] -> [{erratum.reading}]  {erratum.reason}"
    yield f"Digest: {listing.digest}"
    if not listing.differences:
        yield "It is the certified listing, apart from any spacing, case and comments."
        return
    yield f"Lines that differ from the certified listing: {len(listing.differences)}"
    for difference in listing.differences:
        yield f"  {difference.line}  {difference.kind:<7}  {printable(difference.text)}".rstrip()

"""One link on a page, to attach to a filing."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import sangle
from sangle_tools.check.aim import Aim
from sangle_tools.station import verdicts
from sangle_tools.station.emission import RULE_NAMES, Emission, provision_words
from sangle_tools.support.output import printable
from sangle_tools.support.page import write_page

Rows = Sequence[tuple[str, str]]

_MOST_FILES = 60  # more could spill onto a third sheet
_TONES = {"over_limit": "bad", "clear": "good", "no_orbit": "good", "below_threshold": "good"}


def write_filing(
    path: Path,
    *,
    name: str | None,
    aim: Aim,
    emission: Emission,
    assessed: sangle.Assessment,
    picture: str,
    results: Rows,
    remedies: Rows,
    program: Rows,
    warnings: Sequence[str],
) -> None:
    site = aim.site
    link = [row for row in site.rows() if row[0] in ("Site", "Mast")]
    link += [("Far end", aim.far_words()), ("Beam", aim.words()), ("Radio", emission.words())]
    assumptions = [*verdicts.caveats(assessed, emission), _method_words(aim), _horizon_words(aim, warnings)]
    if aim.far and aim.elevation_deg is None:
        assumptions.append("The dish points at the far end: by the WGS 84 bearing, and for k = 4/3.")
    write_page(
        path,
        "check/filing.html",
        title=printable(f"{f'{name}: s' if name else 'S'}eparation from the geostationary orbit"),
        date=datetime.now(UTC).date().isoformat(),
        finding=verdicts.finding_words(assessed, emission),
        tone=_TONES.get(assessed.verdict, "warn"),
        link=[*link, *results],
        picture=picture,
        rules="ITU-R SF.765, Note 1" if emission.receiver else RULE_NAMES[emission.rules],
        provisions=[(provision_words(one), one.clause) for one in emission.provisions().values()],
        remedies=remedies,
        assumptions=[printable(one) for one in assumptions],
        program=program,
        warnings=[printable(one) for one in warnings],
        terrain_files=[printable(Path(one).name) for one in site.terrain_files[:_MOST_FILES]],
        more_files=len(site.terrain_files[_MOST_FILES:]),
    )


def _method_words(aim: Aim) -> str:
    bending = (
        f"in a local climate. {aim.site.climate_words()}."
        if aim.site.is_local
        else "between the worldwide extremes of ITU-R SF.765, by the formulas of its Annex 2, Note 1."
    )
    return f"The separation is the least angle from the beam's axis to the orbit, at any bending {bending}"


def _horizon_words(aim: Aim, warnings: Sequence[str]) -> str:
    site = aim.site
    if site.skyline is None:
        return f"The horizon is level, {site.horizon_m:g} m above the sea. No hill hides the orbit."
    assumed = [one for one in site.assumptions if one not in warnings]
    return " ".join([f"The skyline is from {site.skyline_source}.", *assumed])

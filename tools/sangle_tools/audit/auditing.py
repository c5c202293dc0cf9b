"""The job of `sangle audit`, as one call: for a case, a table, a printout, a search or a user's program."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import sangle_basic
from sangle import ArgumentError
from sangle_tools.audit import surveys, terminal
from sangle_tools.audit.findings import Findings
from sangle_tools.audit.inputs import case_of
from sangle_tools.audit.inquiry import inquire
from sangle_tools.audit.printouts import read_printout
from sangle_tools.candidate.entrant import TIME_LIMIT_S, Entrant
from sangle_tools.candidate.judging.standard import Against, Standard
from sangle_tools.harness.case import Case
from sangle_tools.harness.rounding import TOLERANCE_DEG
from sangle_tools.station.prompts import TypedLink
from sangle_tools.support.figure import check_plot_path, inline_png, save
from sangle_tools.support.inputs import files_read, one_run, will_read
from sangle_tools.support.output import StrPath

Input = float | str | tuple[float, ...] | None

_FORMAT = {"format": "sangle-audit", "format_version": 1}


@one_run()
def audit(
    table: StrPath | None = None,
    *,
    freq_ghz: Input = None,
    lat_deg: Input = None,
    a0_deg: Input = None,
    azimuth_deg: Input = None,
    e0_deg: Input = None,
    h0_m: Input = None,
    h1_m: Input = None,
    plot: StrPath | None = None,
    search: bool = False,
    examples: int = 3000,
    seed: int = 0,
    listing: StrPath | None = None,
    arithmetic: Literal["single", "gwbasic"] = "single",
    candidate: StrPath | None = None,
    command: str | Sequence[str] | None = None,
    function: Callable[..., object] | str | None = None,
    dialogue: bool = False,
    as_links: bool = False,
    columns: Mapping[str, str | int] | None = None,
    sheet: str | None = None,
    program_files: Sequence[StrPath] = (),
    against: Against = "original",
    tolerance_deg: float = TOLERANCE_DEG,
    time_limit_s: float = TIME_LIMIT_S,
) -> Findings:
    """Split the gap between the 1992 program and the exact answer into its causes, or audit your own program.

    Give a `table` of cases or an old printout, or one case, or `search`, or a program as for `certify`. One
    case has `a0_deg` as at the program's prompts, or `azimuth_deg` from true north. In a search an input may
    be a range, (low, high); in one case the latitude may be (degrees, minutes, seconds).
    """
    inputs = {"freq_ghz": freq_ghz, "lat_deg": lat_deg, "a0_deg": a0_deg, "azimuth_deg": azimuth_deg}
    given = {
        name: (":" if search else ",").join(map(str, value)) if isinstance(value, tuple) else str(value)
        for name, value in (inputs | {"e0_deg": e0_deg, "h0_m": h0_m, "h1_m": h1_m}).items()
        if value is not None
    }
    entrant = Entrant(
        candidate=candidate,
        command=command,
        function=function,
        dialogue=dialogue,
        as_links=as_links,
        columns=columns or {},
        sheet=sheet,
        program_files=program_files,
        time_limit_s=time_limit_s,
    )
    if arithmetic not in ("single", "gwbasic"):
        raise ValueError(f"arithmetic must be 'single' or 'gwbasic', but it is {arithmetic!r}.")
    if sum(map(bool, (table, given or search, entrant))) > 1:
        raise ValueError("Give a table, or one case, or --search, or a program, but only one of them.")
    if plot and (table or search):
        raise ValueError("--plot draws one case or a program, not a table or a search.")
    if entrant and arithmetic != "single":
        raise ArgumentError(
            "{0} is not for a program, which may round as either interpreter does.", "arithmetic"
        )
    will_read(table, listing, *entrant.mentioned)
    if plot:
        check_plot_path(Path(plot))
    if listing:
        sangle_basic.interpreter_version()
    program = sangle_basic.read_listing(listing) if listing else None
    standard = Standard.checked(
        against, tolerance_deg, program, most_live=examples // 30, is_used=bool(entrant)
    )
    if entrant:
        found = _program(entrant, standard, examples, seed, plot)
    elif table:
        rows = read_printout(path := Path(table))
        survey = surveys.of_printout(path, rows, arithmetic) if rows else surveys.of_table(path, arithmetic)
        found = surveys.summed_up(survey, program)
    elif search:
        found = surveys.summed_up(surveys.of_search(given, examples, seed, arithmetic), program)
    else:
        found = _one(case_of(given), program, arithmetic, plot, is_link="azimuth_deg" in given)
    heading = "In the arithmetic of genuine GW-BASIC.\n" if arithmetic == "gwbasic" else ""
    document = _FORMAT | {"arithmetic": arithmetic} | found.document
    return replace(found, text=heading + found.text, document=document, inputs=files_read())


def _one(
    case: Case, listing: sangle_basic.Listing | None, arithmetic: str, plot: StrPath | None, *, is_link: bool
) -> Findings:
    inquiry, prompts = inquire(case, listing, arithmetic), TypedLink(*case).prompts()
    if plot:
        from sangle_tools.audit.picture import draw_audit

        draw_audit(Path(plot), inquiry)
    lead = ["At the 1992 prompts, with A0 from the equator's side, this link is typed as:"] if is_link else []
    return Findings(
        text="\n".join([*lead, *terminal.inquiry_lines(inquiry)]),
        document={"kind": "case", "prompts": prompts} | inquiry.to_json(),
        exit_code=0 if inquiry.audit.explained and inquiry.original_is_port is not False else 1,
        audits=[inquiry.audit],
    )


def _program(
    entrant: Entrant, standard: Standard, examples: int, seed: int, plot: StrPath | None
) -> Findings:
    from sangle_tools.audit.groups_picture import groups_picture
    from sangle_tools.audit.program import audit_program, overview, program_text

    found = audit_program(entrant, standard, examples, seed)
    if plot:
        with groups_picture(found) as figure:
            save(figure, Path(plot))

    def picture() -> str:
        with groups_picture(found) as figure:
            return inline_png(figure)

    return Findings(
        text=program_text(found.document),
        document=found.document,
        warnings=found.trial.warnings,
        exit_code=1 if found.document["differing"] else 0,
        audits=[],
        _overview=overview(found.document),
        _picture=picture if found.groups else None,
    )

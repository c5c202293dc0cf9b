"""The job of `sangle certify`, as one call: gathers the claims that were asked for, and gives one verdict."""

import platform
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import sangle_basic
from sangle import ArgumentError
from sangle_tools.candidate.entrant import TIME_LIMIT_S, Entrant
from sangle_tools.candidate.files import digest_of
from sangle_tools.candidate.judging.standard import Against, Standard
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.certify.claims import accuracy, engine, pathloss, port, proof, rounding
from sangle_tools.certify.claims import live as live_original
from sangle_tools.certify.claims.candidate import TITLES as CANDIDATE_TITLES
from sangle_tools.certify.claims.candidate import candidate_claim
from sangle_tools.certify.claims.candidate_accuracy import candidate_accuracy_claim
from sangle_tools.certify.claims.claim import Claim
from sangle_tools.certify.claims.evidence import Evidence, live_evidence, recorded_evidence
from sangle_tools.certify.report.terminal import brief_lines, full_lines, verdict_line
from sangle_tools.harness.hunt import Status
from sangle_tools.harness.links import new_seed
from sangle_tools.harness.rounding import TOLERANCE_DEG
from sangle_tools.support.extras import has_extra, require_extra
from sangle_tools.support.inputs import files_read, one_run, will_read
from sangle_tools.support.interruption import Interruption
from sangle_tools.support.output import Report, StrPath
from sangle_tools.support.shell import command_line

_TITLES = port.TITLES | rounding.TITLES | accuracy.TITLES
_TITLES |= {
    "engine": engine.TITLE,
    "pathloss": pathloss.TITLE,
    "proof": proof.TITLE,
    "live": live_original.TITLE,
}
CLAIMS = (
    "proof",
    "port",
    "precision",
    "accuracy",
    "engine",
    "pathloss",
    "gwbasic",
    "interpreters",
    "operations",
    "ordinary",
    "live",
)
EXAMPLES, HUNTED_EXAMPLES = 100, 1000
FORMAT, FORMAT_VERSION = "sangle-certificate", 2

_GRAVEST_FIRST: tuple[Status, ...] = ("fail", "incomplete", "pass", "measured")


@dataclass(frozen=True, kw_only=True)
class Certificate(Report):
    """The verdict, "pass", "fail", "incomplete" or "measured", and each claim by its key.

    It is true only if the verdict is "pass".
    """

    verdict: Status
    claims: dict[str, Claim] = field(repr=False)
    _evidence: Evidence | None = field(repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def details(self) -> str:
        """The text that the command prints with --verbose."""
        return "\n".join(full_lines(self.document))

    def write_page(self, path: StrPath) -> None:
        """Write the certificate as one HTML page."""
        require_extra("plot", "An HTML report")
        from sangle_tools.certify.report.page import write_report

        write_report(path, self, self._evidence if "accuracy" in self.claims else None)


@one_run()
def certify(
    *,
    claims: Collection[str] = (),
    examples: int | None = None,
    seed: int | None = 0,
    listing: StrPath | None = None,
    recording: StrPath | None = None,
    all_runs: bool = False,
    candidate: StrPath | None = None,
    command: str | Sequence[str] | None = None,
    function: Callable[..., object] | str | None = None,
    dialogue: bool = False,
    as_links: bool = False,
    columns: Mapping[str, str | int] | None = None,
    sheet: str | None = None,
    program_files: Sequence[StrPath] = (),
    program_name: str | None = None,
    program_version: str | None = None,
    program_owner: str | None = None,
    against: Against = "original",
    tolerance_deg: float = TOLERANCE_DEG,
    time_limit_s: float = TIME_LIMIT_S,
    jobs: int = 1,
) -> Certificate:
    """Make the certificate. The arguments are the options of `sangle certify`.

    `function` is a function as for `judge`, or its MODULE:NAME. `columns` maps roles to names. A `seed` of
    None draws a new one. After Ctrl-C, what was finished is kept, and the rest is incomplete. `jobs` has no
    effect.
    """
    yours = Entrant(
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
    labels = {"name": program_name, "version": program_version, "owner": program_owner}
    _check(claims, listing and recording, examples, [] if yours else [key for key in labels if labels[key]])
    is_drawn, seed = seed is None, new_seed() if seed is None else seed
    given = {"listing": listing, "recording": recording, "candidate": candidate}
    files = {name: Path(path) for name, path in given.items() if path}
    will_read(*files.values(), *yours.mentioned)
    # A candidate is judged through the port or the library, so the claim for that always goes with it.
    usual = [key for key in CLAIMS if key not in ("operations", "live") or has_extra("basic")]
    usual = [key for key in usual if not (key == "live" and listing)]  # then "port" is live
    wanted = {*claims, "engine" if against == "exact" else "port"} if yours else claims or usual
    # No claim says anything of a listing, unless that is proved to be the program.
    asked = [key for key in CLAIMS if key in wanted or (key == "proof" and listing)]
    count = examples or EXAMPLES
    program = sangle_basic.read_listing(listing) if listing else None
    standard = Standard.checked(against, tolerance_deg, program, most_live=count, is_used=bool(yours))
    identity = labels | yours.identity() if yours else None

    @cache
    def evidence() -> Evidence:
        if program:
            return live_evidence(program, count, seed)
        return recorded_evidence(files.get("recording"), all_runs=all_runs, seed=seed)

    @cache
    def trial() -> Trial:
        return yours.stand_trial(standard, examples=examples or HUNTED_EXAMPLES, seed=seed)

    steps: dict[str, Callable[[], Claim]] = {
        "candidate": lambda: candidate_claim(trial(), seed),  # first, to tell at once if it does not start
        "candidate-accuracy": lambda: candidate_accuracy_claim(trial()),
        "proof": lambda: proof.proof_claim(program, evidence),
        "port": lambda: port.port_claim(evidence()),
        "precision": lambda: rounding.precision_claim(evidence()),
        "accuracy": lambda: accuracy.accuracy_claim(evidence(), count, seed),
        "engine": lambda: engine.engine_claim(examples=count, seed=seed),
        "pathloss": lambda: pathloss.pathloss_claim(examples=count, seed=seed),
        "gwbasic": lambda: port.gwbasic_claim(
            all_runs=all_runs, seed=seed, is_of_listing=not program or found["proof"].status == "pass"
        ),
        "interpreters": rounding.interpreters_claim,
        "operations": lambda: port.operations_claim(examples=count, seed=seed),
        "ordinary": lambda: accuracy.ordinary_claim(examples=count, seed=seed),
        "live": lambda: live_original.live_claim(examples=examples or live_original.EXAMPLES, seed=seed),
    }
    titles = {key: _TITLES[key] for key in asked}
    if yours:
        titles["candidate"] = CANDIDATE_TITLES[against]
        titles |= {"candidate-accuracy": CANDIDATE_TITLES["exact"]} if against == "original" else {}
    stopped = "The run was interrupted before this claim was finished."
    found = {key: Claim(key, title, "incomplete", stopped, 0, "", None) for key, title in titles.items()}
    with Interruption() as interruption:
        for key in filter(found.__contains__, steps):
            if not interruption.happened:
                found[key] = steps[key]()

    held_to = _flags(
        tolerance_deg=None if tolerance_deg == TOLERANCE_DEG else tolerance_deg,
        against=None if against == "original" else against,
    )
    words = (
        _flags(examples=examples, seed=seed, listing=listing, recording=recording) + ["--all-runs"] * all_runs
    )
    words += [word for key in CLAIMS if key in claims for word in ("--claim", key)]
    words += _flags(**{f"program_{key}": text for key, text in labels.items()})
    sample = _flags(seed=seed, examples=examples and 3 * examples) if candidate is None else []
    entered = yours.flags() if yours else []
    gathered = evidence() if evidence.cache_info().currsize else None
    document = _document(list(found.values()), interruption.happened, seed, gathered, files)
    document |= {
        "command": None
        if entered is None
        else command_line(["sangle", "certify", *entered, *held_to, *words]),
        "audit_command": command_line(["sangle", "audit", *entered, *held_to, *sample]) if entered else None,
        "program": identity,
        "trial": {
            "examples": examples,
            "all_runs": all_runs,
            "seed_was_drawn": is_drawn,
            **{name: getattr(yours, name) for name in ("dialogue", "as_links", "columns", "sheet")},
        },
    }
    document["not_run"] = [
        key for key in CLAIMS if not (yours or claims or key in usual or (key == "live" and listing))
    ]
    return Certificate(
        text="\n".join(brief_lines(document)),
        document=document,
        warnings=trial().warnings if trial.cache_info().currsize else (),
        exit_code=130 if interruption.happened else 0 if document["verdict"] in ("pass", "measured") else 1,
        inputs=files_read(),
        verdict=document["verdict"],
        claims=found,
        _evidence=gathered,
    )


def judge(
    function: Callable[..., object],
    *,
    as_links: bool = False,
    columns: Mapping[str, str | int] | None = None,
    against: Against = "original",
    tolerance_deg: float = TOLERANCE_DEG,
    examples: int = HUNTED_EXAMPLES,
    seed: int = 0,
    time_limit_s: float = TIME_LIMIT_S,
) -> Certificate:
    """Certify a Python function, as one line of a test: anything but a pass raises AssertionError.

    Its arguments and results are known by their names, or by `columns`, which maps roles to names. A function
    that takes any keyword gets f_ghz, lat_d, lat_m, lat_s, a0_deg, e0_deg, h0_m and h1_m, or with `as_links`
    the columns of a link. It gives a mapping, an object or a tuple of results, or the angle alone.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    certificate = certify(
        function=function,
        as_links=as_links,
        columns=columns,
        against=against,
        tolerance_deg=tolerance_deg,
        examples=examples,
        seed=seed,
        time_limit_s=time_limit_s,
    )
    if certificate.document["interrupted"]:
        raise KeyboardInterrupt
    if not certificate:
        raise AssertionError(certificate.text)
    return certificate


def _check(
    claims: Collection[str], two_originals: object, examples: int | None, stray_labels: list[str]
) -> None:
    if unknown := sorted(set(claims) - set(CLAIMS)):
        raise ValueError(f"There is no claim {unknown[0]!r}. The claims are {', '.join(CLAIMS)}.")
    if two_originals:
        raise ArgumentError("Give {0} or {1}, not both.", "listing", "recording")
    if examples is not None and examples < 1:
        raise ValueError(f"examples must be 1 or more, but it is {examples}.")
    if stray_labels:
        names = f"program_{stray_labels[0]}", "command", "function", "candidate"
        raise ArgumentError("{0} is for {1}, {2} or {3}.", *names)


def _flags(**values: object) -> list[str]:
    given = ((name.replace("_", "-"), value) for name, value in values.items() if value is not None)
    return [word for name, value in given for word in (f"--{name}", str(value))]


def _document(
    claims: list[Claim], interrupted: bool, seed: int, evidence: Evidence | None, files: dict[str, Path]
) -> dict[str, Any]:
    statuses = [*(claim.status for claim in claims), *(["incomplete"] if interrupted else [])]
    verdict = next(status for status in _GRAVEST_FIRST if status in statuses)
    system = {"python": platform.python_version(), "system": f"{platform.system()} {platform.machine()}"}
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "verdict": verdict,
        "verdict_text": verdict_line(verdict, claims),
        "interrupted": interrupted,
        "made_utc": datetime.now(UTC).isoformat(timespec="seconds"),
        "seed": seed,
        "versions": {name: version(name) for name in ("sangle", "numpy", "mpmath", "hypothesis")} | system,
        "original": evidence.source if evidence else None,
        "file_sha256": {name: digest_of(path)["sha256"] for name, path in files.items() if path.is_file()},
        "claims": [asdict(claim) for claim in claims],
    }

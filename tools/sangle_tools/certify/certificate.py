"""The job of `sangle certify`, as one call: gathers the claims that were asked for, and gives one verdict."""

import hashlib
import platform
import shlex
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import sangle_basic
from sangle import ArgumentError
from sangle_tools.candidate.bench import Against, Bench
from sangle_tools.candidate.programs import command_program, function_program
from sangle_tools.candidate.table import read_candidate
from sangle_tools.candidate.trial import try_program, try_table
from sangle_tools.certify.claims import accuracy, engine, pathloss, port, proof, rounding
from sangle_tools.certify.claims import live as live_original
from sangle_tools.certify.claims.candidate import TITLES as CANDIDATE_TITLES
from sangle_tools.certify.claims.candidate import candidate_accuracy_claim, candidate_claim
from sangle_tools.certify.claims.claim import Claim
from sangle_tools.certify.claims.evidence import Evidence, live_evidence, recorded_evidence
from sangle_tools.certify.report.terminal import brief_lines, full_lines, verdict_line
from sangle_tools.harness.hunt import Status
from sangle_tools.harness.implementations import check_time_limit
from sangle_tools.harness.rounding import TOLERANCE_DEG
from sangle_tools.support.extras import has_extra, require_extra
from sangle_tools.support.interruption import Interruption
from sangle_tools.support.output import Report, StrPath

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
TIME_LIMIT_S = 60.0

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


def certify(
    *,
    claims: Collection[str] = (),
    examples: int | None = None,
    seed: int = 0,
    listing: StrPath | None = None,
    recording: StrPath | None = None,
    all_runs: bool = False,
    candidate: StrPath | None = None,
    command: str | Sequence[str] | None = None,
    function: Callable[..., object] | None = None,
    against: Against = "original",
    tolerance_deg: float = TOLERANCE_DEG,
    time_limit_s: float = TIME_LIMIT_S,
    jobs: int = 1,
) -> Certificate:
    """Make the certificate. The arguments are the options of `sangle certify`; `function` is as for `judge`.

    After Ctrl-C, what was finished is kept, and the rest is incomplete. `jobs` has no effect.
    """
    options = {"candidate": candidate, "command": command, "function": function}
    yours = [name for name, value in options.items() if value is not None]
    _check(claims, yours, listing and recording, against, tolerance_deg, time_limit_s, examples)
    given = {"listing": listing, "recording": recording, "candidate": candidate}
    files = {name: Path(path) for name, path in given.items() if path}
    # A candidate is judged through the port or the library, so the claim for that always goes with it.
    usual = [key for key in CLAIMS if key not in ("operations", "live") or has_extra("basic")]
    usual = [key for key in usual if not (key == "live" and listing)]  # then "port" is live
    wanted = {*claims, "engine" if against == "exact" else "port"} if yours else claims or usual
    # No claim says anything of a listing, unless that is proved to be the program.
    asked = [key for key in CLAIMS if key in wanted or (key == "proof" and listing)]
    count = examples or EXAMPLES
    program = sangle_basic.read_listing(listing) if listing else None
    table = read_candidate(Path(candidate)) if candidate is not None else None
    live = function_program(function, time_limit_s) if function is not None else None
    live = live if command is None else command_program(command, time_limit_s)
    bench = Bench(against, tolerance_deg, program)

    @cache
    def evidence() -> Evidence:
        if program:
            return live_evidence(program, count, seed)
        return recorded_evidence(files.get("recording"), all_runs=all_runs, seed=seed)

    def judge_candidate() -> Claim:
        if live:
            return candidate_claim(
                bench, shrunk=try_program(bench, live, examples or HUNTED_EXAMPLES, seed), seed=seed
            )
        assert table
        return candidate_claim(bench, missing=try_table(bench, table))

    steps: dict[str, Callable[[], Claim]] = {
        "candidate": judge_candidate,  # first, so that a program which does not start is told at once
        "candidate-accuracy": lambda: candidate_accuracy_claim(bench),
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

    flags: dict[str, object] = {"examples": examples, "seed": seed, **files}
    flags["command"] = (
        command if command is None or isinstance(command, str) else shlex.join(map(str, command))
    )
    flags |= {"tolerance-deg": tolerance_deg, "against": against} if yours else {}
    words = [word for flag, value in flags.items() if value is not None for word in (f"--{flag}", str(value))]
    words += ["--all-runs"] if all_runs else []
    words += [word for key in asked for word in ("--claim", key)] if yours or asked != usual else []
    gathered = evidence() if evidence.cache_info().currsize else None
    repeat = None if function else shlex.join(["sangle", "certify", *words])
    document = _document(list(found.values()), interruption.happened, repeat, seed, gathered, files)
    document["not_run"] = [
        key for key in CLAIMS if not (yours or claims or key in usual or (key == "live" and listing))
    ]
    return Certificate(
        text="\n".join(brief_lines(document)),
        document=document,
        warnings=table.notes if table else (),
        exit_code=130 if interruption.happened else 0 if document["verdict"] in ("pass", "measured") else 1,
        inputs=list(files.values()),
        verdict=document["verdict"],
        claims=found,
        _evidence=gathered,
    )


def judge(
    function: Callable[..., object],
    *,
    against: Against = "original",
    tolerance_deg: float = TOLERANCE_DEG,
    examples: int = HUNTED_EXAMPLES,
    seed: int = 0,
    time_limit_s: float = TIME_LIMIT_S,
) -> Certificate:
    """Certify a Python function, as one line of a test: anything but a pass raises AssertionError.

    The function gets f_ghz, lat_d, lat_m, lat_s, a0_deg, e0_deg, h0_m and h1_m as keyword arguments. It gives
    a mapping or an object with any of zone, kf, sa_rad, eirp_dbw and error, or else sa_rad alone.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    certificate = certify(
        function=function,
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
    claims: Collection[str],
    yours: list[str],
    two_originals: object,
    against: str,
    tolerance_deg: float,
    time_limit_s: float,
    examples: int | None,
) -> None:
    if unknown := sorted(set(claims) - set(CLAIMS)):
        raise ValueError(f"There is no claim {unknown[0]!r}. The claims are {', '.join(CLAIMS)}.")
    if two_originals or len(yours) > 1:
        raise ArgumentError(
            "Give {0} or {1}, not both.", *(("listing", "recording") if two_originals else yours)
        )
    if against not in CANDIDATE_TITLES:
        raise ValueError(f"against must be 'original' or 'exact', but it is {against!r}.")
    if not tolerance_deg >= 0:
        raise ArgumentError(f"{{0}} must not be negative, but it is {tolerance_deg:g}.", "tolerance_deg")
    check_time_limit(time_limit_s)
    if examples is not None and examples < 1:
        raise ValueError(f"examples must be 1 or more, but it is {examples}.")
    if not yours and (against != "original" or tolerance_deg != TOLERANCE_DEG):
        raise ArgumentError(
            "{0} and {1} are for {2} or {3}.", "against", "tolerance_deg", "candidate", "command"
        )


def _document(
    claims: list[Claim],
    interrupted: bool,
    command: str | None,
    seed: int,
    evidence: Evidence | None,
    files: dict[str, Path],
) -> dict[str, Any]:
    statuses = [*(claim.status for claim in claims), *(["incomplete"] if interrupted else [])]
    verdict = next(status for status in _GRAVEST_FIRST if status in statuses)
    system = {"python": platform.python_version(), "system": f"{platform.system()} {platform.machine()}"}
    return {
        "format": "sangle-certificate",
        "format_version": 1,
        "verdict": verdict,
        "verdict_text": verdict_line(
            verdict,
            [one for claim in claims for one in claim.conditions],
            is_proved=any(claim.key == "proof" for claim in claims),
        ),
        "interrupted": interrupted,
        "made_utc": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": command,
        "seed": seed,
        "versions": {name: version(name) for name in ("sangle", "numpy", "mpmath", "hypothesis")} | system,
        "original": evidence.source if evidence else None,
        "file_sha256": {
            name: hashlib.sha256(path.read_bytes()).hexdigest()
            for name, path in files.items()
            if path.is_file()
        },
        "claims": [asdict(claim) for claim in claims],
    }

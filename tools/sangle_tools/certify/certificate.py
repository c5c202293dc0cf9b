"""The job of `sangle certify`, as one call: gathers the claims that were asked for, and gives one verdict."""

import hashlib
import platform
import shlex
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import sangle_basic
from sangle import ArgumentError
from sangle_tools.certify import candidate as judging
from sangle_tools.certify import engine, pathloss, program_claims
from sangle_tools.certify.candidate_table import read_candidate
from sangle_tools.certify.claim import Claim
from sangle_tools.certify.evidence import Evidence, live_evidence, recorded_evidence
from sangle_tools.certify.terminal import certificate_lines
from sangle_tools.harness.hunt import Status
from sangle_tools.support.extras import require_extra
from sangle_tools.support.interruption import Interruption
from sangle_tools.support.output import Report, StrPath

TITLES = {**program_claims.TITLES, "engine": engine.TITLE, "pathloss": pathloss.TITLE}
DEFAULT_EXAMPLES = 100
DEFAULT_TOLERANCE_DEG = 0.01


@dataclass(frozen=True, kw_only=True)
class Certificate(Report):
    """The verdict, "pass", "fail", "incomplete" or "measured", and each claim by its key."""

    verdict: Status
    claims: dict[str, Claim] = field(repr=False)
    _evidence: Evidence | None = field(repr=False)

    def write_page(self, path: StrPath) -> None:
        """Write the certificate as one HTML page."""
        require_extra("plot", "An HTML report")
        from sangle_tools.certify.page import write_report

        write_report(path, self, self._evidence)


def certify(
    *,
    claims: Collection[str] = (),
    examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    listing: StrPath | None = None,
    recording: StrPath | None = None,
    candidate: StrPath | None = None,
    tolerance_deg: float = DEFAULT_TOLERANCE_DEG,
    jobs: int = 1,
) -> Certificate:
    """Make the certificate. The arguments are the options of `sangle certify`.

    After Ctrl-C, what was finished is kept, and the rest is incomplete. More `jobs` start further processes,
    for which a script needs the usual `if __name__ == "__main__":`.
    """
    if not tolerance_deg >= 0:
        raise ArgumentError(f"{{0}} must not be negative, but it is {tolerance_deg:g}.", "tolerance_deg")
    if recording and listing:
        raise ArgumentError("Give {0} or {1}, not both.", "listing", "recording")
    if unknown := sorted(set(claims) - TITLES.keys()):
        raise ValueError(f"There is no claim {unknown[0]!r}. The claims are {', '.join(TITLES)}.")
    given = {"listing": listing, "recording": recording, "candidate": candidate}
    files = {name: Path(path) for name, path in given.items() if path}
    # A candidate is judged through the port or by the listing, so that claim always goes with it.
    asked = [key for key in TITLES if key in ({*claims, "port"} if candidate else claims or TITLES)]
    program = sangle_basic.read_listing(listing) if listing else None
    rows, columns, notes = read_candidate(Path(candidate)) if candidate else ([], [], [])
    evidence: Evidence
    steps: dict[str, Callable[[], Claim]] = {
        "port": lambda: program_claims.port_claim(evidence),
        "precision": lambda: program_claims.precision_claim(evidence),
        # Every live run goes to the reference; of the recorded ones, as many as there are examples.
        "accuracy": lambda: program_claims.accuracy_claim(evidence, None if program else examples, seed),
        "engine": lambda: engine.engine_claim(examples=examples, seed=seed),
        "pathloss": lambda: pathloss.pathloss_claim(examples=examples, seed=seed),
        "candidate": lambda: judging.candidate_claim(rows, columns, program, tolerance_deg),
        "candidate-accuracy": lambda: judging.candidate_accuracy_claim(rows, columns),
    }
    titles = {key: TITLES[key] for key in asked} | (judging.TITLES if rows else {})
    stopped = "The run was interrupted before this claim."
    found = {key: Claim(key, title, "incomplete", stopped, 0, "", None) for key, title in titles.items()}
    gathered = None
    with Interruption() as interruption:
        if program_claims.TITLES.keys() & asked:
            gathered = evidence = (
                live_evidence(program, examples, seed)
                if program
                else recorded_evidence(files.get("recording"), jobs)
            )
        for key in found:
            if not interruption.happened or key in ("port", "precision"):  # those two only sum up the runs
                found[key] = steps[key]()

    words: list[object] = ["sangle", "certify", "--examples", examples, "--seed", seed]
    words += [word for flag, path in files.items() for word in (f"--{flag}", path)]
    words += ["--tolerance-deg", tolerance_deg] if candidate else []
    if candidate or asked != list(TITLES):
        words += [word for key in asked for word in ("--claim", key)]
    statuses = {claim.status for claim in found.values()} | (
        {"incomplete"} if interruption.happened else set()
    )
    gravest: tuple[Status, ...] = ("fail", "incomplete", "pass", "measured")
    verdict = next(status for status in gravest if status in statuses)
    document = {
        "format": "sangle-certificate",
        "format_version": 1,
        "verdict": verdict,
        "interrupted": interruption.happened,
        "made_utc": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": shlex.join(map(str, words)),
        "seed": seed,
        "versions": {name: version(name) for name in ("sangle", "numpy", "mpmath", "hypothesis")}
        | {"python": platform.python_version(), "system": f"{platform.system()} {platform.machine()}"},
        "original": gathered.source if gathered else None,
        "file_sha256": {
            name: hashlib.sha256(path.read_bytes()).hexdigest()
            for name, path in files.items()
            if path.is_file()
        },
        "claims": [asdict(claim) for claim in found.values()],
    }
    return Certificate(
        text="\n".join(certificate_lines(document)),
        document=document,
        warnings=notes,
        exit_code=130 if interruption.happened else 0 if verdict in ("pass", "measured") else 1,
        inputs=list(files.values()),
        verdict=verdict,
        claims=found,
        _evidence=gathered,
    )

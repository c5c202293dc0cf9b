"""The certificate: gathers the claims that were asked for, and gives one verdict."""

import hashlib
import platform
import shlex
from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import sangle_basic
from sangle_tools.certify import candidate, program_claims
from sangle_tools.certify.claim import Claim, Status
from sangle_tools.certify.engine import engine_claim
from sangle_tools.certify.evidence import Evidence, live_evidence, recorded_evidence
from sangle_tools.certify.pathloss import pathloss_claim
from sangle_tools.interruption import Interruption
from sangle_tools.output import progress
from sangle_tools.tables.candidate import read_candidate

TITLES = {
    **program_claims.TITLES,
    "engine": "Engine against reference",
    "pathloss": "Annex 10 library against reference",
}
DEFAULT_EXAMPLES = 100
DEFAULT_TOLERANCE_DEG = 0.01


@dataclass(frozen=True)
class Request:
    claims: tuple[str, ...]  # keys of TITLES
    examples: int = DEFAULT_EXAMPLES
    seed: int = 0
    listing: Path | None = None
    recording: Path | None = None
    candidate: Path | None = None
    tolerance_deg: float = DEFAULT_TOLERANCE_DEG

    @property
    def command(self) -> str:
        """The command that gives the same certificate again."""
        words: list[object] = ["sangle", "certify", "--examples", self.examples, "--seed", self.seed]
        for flag, path in self.files.items():
            words += [f"--{flag}", path]
        if self.candidate:
            words += ["--tolerance-deg", self.tolerance_deg]
        if self.candidate or self.claims != tuple(TITLES):
            words += [word for key in self.claims for word in ("--claim", key)]
        return shlex.join(map(str, words))

    @property
    def files(self) -> dict[str, Path]:
        given = {"listing": self.listing, "recording": self.recording, "candidate": self.candidate}
        return {name: path for name, path in given.items() if path}


@dataclass(frozen=True)
class Certificate:
    request: Request
    claims: list[Claim]
    evidence: Evidence | None
    interrupted: bool
    made: datetime

    @property
    def verdict(self) -> Status:
        statuses = {claim.status for claim in self.claims}
        if "fail" in statuses:
            return "fail"
        if self.interrupted or "incomplete" in statuses:
            return "incomplete"
        return "pass" if "pass" in statuses else "measured"

    def to_json(self) -> dict[str, Any]:
        return {
            "format": "sangle-certificate",
            "format_version": 1,
            "verdict": self.verdict,
            "interrupted": self.interrupted,
            "made_utc": self.made.isoformat(timespec="seconds"),
            "command": self.request.command,
            "seed": self.request.seed,
            "versions": {
                **{name: version(name) for name in ("sangle", "numpy", "mpmath", "hypothesis")},
                "python": platform.python_version(),
                "system": f"{platform.system()} {platform.machine()}",
            },
            "original": self.evidence.source if self.evidence else None,
            "file_sha256": {
                name: _sha256(path) for name, path in self.request.files.items() if path.is_file()
            },
            "claims": [asdict(claim) for claim in self.claims],
        }


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _hunted(key: str, claim: Callable[..., Claim], request: Request) -> Claim:
    with progress(TITLES[key], request.examples) as advance:
        return claim(examples=request.examples, seed=request.seed, advance=advance)


def certify(request: Request) -> Certificate:
    """After Ctrl-C, what was finished is kept, and the rest is marked as incomplete."""
    listing = sangle_basic.read_listing(request.listing) if request.listing else None
    rows = read_candidate(request.candidate) if request.candidate else []
    evidence: Evidence
    steps: dict[str, Callable[[], Claim]] = {
        "port": lambda: program_claims.port_claim(evidence),
        "precision": lambda: program_claims.precision_claim(evidence),
        # Every live run goes to the reference; of the recorded ones, as many as there are examples.
        "accuracy": lambda: program_claims.accuracy_claim(
            evidence, None if listing else request.examples, request.seed
        ),
        "engine": lambda: _hunted("engine", engine_claim, request),
        "pathloss": lambda: _hunted("pathloss", pathloss_claim, request),
        "candidate": lambda: candidate.candidate_claim(rows, listing, request.tolerance_deg),
        "candidate-accuracy": lambda: candidate.candidate_accuracy_claim(rows),
    }
    keys = [*request.claims, *(candidate.TITLES if rows else ())]
    claims: dict[str, Claim] = {}
    gathered = None
    with Interruption() as interruption:
        if program_claims.TITLES.keys() & keys:
            gathered = evidence = (
                live_evidence(listing, request.examples, request.seed)
                if listing
                else recorded_evidence(request.recording)
            )
        for key in keys:
            if not interruption.happened or key in ("port", "precision"):  # those two only sum up the runs
                claims[key] = steps[key]()
    titles = TITLES | candidate.TITLES
    stopped = "The run was interrupted before this claim."
    every = [claims.get(key) or Claim(key, titles[key], "incomplete", stopped, 0, "", None) for key in keys]
    return Certificate(request, every, gathered, interruption.happened, datetime.now(UTC))

"""One claim of the certificate, with its evidence."""

from dataclasses import dataclass, field
from typing import Any

from sangle_tools.harness.hunt import Status


@dataclass(frozen=True)
class Exhibit:
    """Evidence in rows. The keys carry their units, and are the column titles in JSON."""

    title: str
    rows: list[dict[str, Any]]


@dataclass(frozen=True)
class Claim:
    """One thing that a certificate says, with its count, domain, seed and worst case."""

    key: str
    title: str
    status: Status
    summary: str
    count: int
    domain: str
    seed: int | None
    worst_case: dict[str, Any] | None = None
    figures: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Exhibit] = field(default_factory=dict)
    headline: str = ""  # the result in one line
    conditions: tuple[str, ...] = ()  # what a reader of the verdict must be told with it

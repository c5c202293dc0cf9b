"""One claim of the certificate, with its evidence."""

from dataclasses import dataclass, field
from typing import Any, Literal

# "measured" is a claim that reports a size and has no tolerance to pass.
Status = Literal["pass", "fail", "measured", "incomplete"]


@dataclass(frozen=True)
class Table:
    """Evidence in rows. The keys carry their units, and are the column titles in JSON."""

    title: str
    rows: list[dict[str, Any]]


@dataclass(frozen=True)
class Claim:
    key: str
    title: str
    status: Status
    summary: str
    count: int
    domain: str
    seed: int | None
    worst_case: dict[str, Any] | None = None
    figures: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)

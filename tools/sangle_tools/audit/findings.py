"""What an audit found."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from sangle_tools.candidate.groups import wording
from sangle_tools.candidate.reservations import program_facts
from sangle_tools.harness.causes.shares import Audit
from sangle_tools.support.output import Report, StrPath
from sangle_tools.support.page import write_page


@dataclass(frozen=True, kw_only=True)
class Findings(Report):
    """The audit of each case, in order. A search also has its worst case for each goal in `finds`.

    The groups of a user's program are in the JSON.
    """

    audits: Sequence[Audit] = field(repr=False)
    finds: dict[str, Audit] = field(default_factory=dict, repr=False)
    _overview: Sequence[str] = field(default=(), repr=False)
    _picture: Callable[[], str] | None = field(default=None, repr=False)

    def write_page(self, path: StrPath) -> None:
        """Write the findings as one HTML page."""
        program = self.document["program"] if self.document["kind"] == "program" else None
        write_page(
            path,
            "audit/audit.html",
            title="Audit of a program against ITU-R SF.765" if program else "Audit of the 1992 program",
            inputs=self.inputs,
            text=self.text,
            warnings=self.warnings,
            program=program and program_facts(program, self.document["read_as"]),
            overview=self._overview,
            picture=self._picture and self._picture(),
            groups=self.document.get("groups"),
            against=self.document.get("against"),
            group_wording=wording,
        )

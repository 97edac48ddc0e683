"""What a check returns, and the one rule by which evidence becomes a verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from congest_edu.symbolic.lines import Line, as_lines

Verdict = Literal["holds", "fails", "needs-condition"]
STRENGTHS = {"proved": "proved for all sizes", "exact": "exact for the listed sizes", "numeric": "numeric"}


@dataclass(frozen=True)
class Evidence:
    """The outcome of checking one version of a statement.

    Attributes
    ----------
    holds : bool
    strength : {"proved", "exact", "numeric"}
        For all sizes; in exact arithmetic, on the cases that the lines name; or in floating point.
    lines : tuple of Line
        The argument, or the counterexample worked through.
    counterexample : dict or None
        The parameters at which the statement is false. Numbers are exact, and written as text such as "3/10".
    """

    holds: bool
    strength: Literal["proved", "exact", "numeric"]
    lines: tuple[Line, ...]
    counterexample: Mapping[str, Any] | None = None

    @property
    def label(self) -> str:
        """The strength, in words."""
        return STRENGTHS[self.strength] if self.holds else f"{self.strength} counterexample"

    def to_dict(self) -> dict[str, Any]:
        return {
            "holds": self.holds,
            "strength": self.strength,
            "evidence": [line.text for line in self.lines if line.text],
            "counterexample": None if self.counterexample is None else dict(self.counterexample),
        }


@dataclass(frozen=True)
class Finding:
    """A verdict, with the evidence on the statement as printed and, where there is one, on its correction."""

    verdict: Verdict
    printed: Evidence
    corrected: Evidence | None = None


def judge(
    printed: Evidence, corrected: Callable[[], Evidence] | None = None, *, only_adds_condition: bool = False
) -> Finding:
    """A statement holds unless refuted. It "needs a condition" when it is refuted, yet holds under one."""
    if printed.holds:
        return Finding("holds", printed)
    repair = corrected() if corrected else None
    rescued = only_adds_condition and repair is not None and repair.holds
    return Finding("needs-condition" if rescued else "fails", printed, repair)


def refuted(counterexample: Mapping[str, Any], *lines: str | Line) -> Evidence:
    return Evidence(False, "exact", as_lines(lines), counterexample)


def survived(checked: str, proved: bool, *argument: str | Line) -> Evidence:
    """Evidence for a statement that no case refuted. The argument is shown only if all of its steps were verified."""
    if proved:
        return Evidence(True, "proved", as_lines([*argument, f"Also checked in exact arithmetic {checked}."]))
    return Evidence(
        True, "exact", as_lines([f"Checked in exact arithmetic {checked}. This is no proof for all sizes."])
    )


def with_remarks(evidence: Evidence, *remarks: str) -> Evidence:
    return Evidence(evidence.holds, evidence.strength, evidence.lines + as_lines(remarks), evidence.counterexample)

"""A derivation: a sequence of typeset steps, each with its explanation and the outcome of its check."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_MATH = re.compile(r"(\$[^$]+\$)")
_TEXT_TO_LATEX = str.maketrans(
    {character: rf"\{character}" for character in "&%#_{}$"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$"}
    | {"×": r"$\times$", "≤": r"$\le$", "≥": r"$\ge$", "–": "--", "’": "'"}
)
_PREAMBLE = "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n\\usepackage{amsmath,amssymb}\n"


@dataclass(frozen=True)
class Step:
    """One step of a derivation.

    Attributes
    ----------
    explanation : str
        A sentence or two of Markdown, with inline mathematics between dollar signs.
    latex : str
        One displayed formula, without dollar signs.
    verified : bool
        Whether the step's check succeeded. For a misprint, the check is its refutation.
    evidence : str
        What the check covers, in plain text, such as "proved for all sizes" or "exact for 2×3".
    misprint : bool
        True where the formula is the paper's and is **false**.
    """

    explanation: str
    latex: str
    verified: bool
    evidence: str
    misprint: bool = False

    def __post_init__(self) -> None:
        # A comparison of SymPy numbers gives SymPy's own truth values, which cannot be counted.
        object.__setattr__(self, "verified", bool(self.verified))

    @property
    def status(self) -> str:
        """The outcome of the check, in words."""
        if not self.verified:
            return "Not verified: the check failed"
        return f"False as printed: {self.evidence}" if self.misprint else f"Verified: {self.evidence}"


@dataclass(frozen=True, repr=False)
class Derivation:
    """A titled sequence of steps. It displays as typeset mathematics in Jupyter."""

    title: str
    steps: tuple[Step, ...]

    @property
    def verified(self) -> bool:
        """Whether every step's check succeeded."""
        return all(step.verified for step in self.steps)

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    def __repr__(self) -> str:
        passed = sum(step.verified for step in self.steps)
        return f"<Derivation: {self.title} ({passed} of {len(self)} steps verified)>"

    def to_latex(self, *, standalone: bool = True) -> str:
        """The derivation as a LaTeX document, or with ``standalone=False`` as a part for one that loads amsmath."""
        lines = [rf"\section*{{{_prose_to_latex(self.title)}}}", r"\begin{enumerate}"]
        for step in self.steps:
            status = _prose_to_latex(step.status)
            style = "textbf" if step.misprint or not step.verified else "emph"
            # TeX sets rows of tall fractions too close; the pages' MathML cannot read this spacing, and needs none.
            formula = step.latex.replace(r"\\ \displaystyle", r"\\[2ex] \displaystyle")
            lines += [rf"\item {_prose_to_latex(step.explanation)}", rf"\[ {formula} \]", rf"\{style}{{{status}.}}"]
        body = "\n".join([*lines, r"\end{enumerate}", ""])
        return f"{_PREAMBLE}\\begin{{document}}\n{body}\\end{{document}}\n" if standalone else body

    def _repr_markdown_(self) -> str:
        parts = [f"#### {self.title}"]
        for number, step in enumerate(self.steps, start=1):
            mark = "**" if step.misprint or not step.verified else "*"
            parts += [f"**{number}.** {step.explanation}", f"$${step.latex}$$", f"{mark}{step.status}.{mark}"]
        return "\n\n".join(parts)


def _prose_to_latex(markdown: str) -> str:
    pieces = _MATH.split(markdown)
    pieces[::2] = [re.sub(r"\*\*(.+?)\*\*", r"\\textbf{\1}", text.translate(_TEXT_TO_LATEX)) for text in pieces[::2]]
    return "".join(pieces)

"""What all exercises share: a question, a verdict with a reply, hints one at a time, and a folded solution."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from markupsafe import Markup

from congest_edu.errors import InputError
from congest_edu.figures.markup import article, join, md, tag
from congest_edu.widgets.surface import Surface, button

Outcome = Literal["right", "wrong", "untried"]
OPENINGS = {"right": "Right.", "wrong": "Not yet.", "untried": "Not marked."}


@dataclass(frozen=True)
class Feedback:
    """The verdict on one answer. An empty or unreadable answer is untried, never wrong."""

    outcome: Outcome
    reply: str = ""

    def __html__(self) -> Markup:
        opening = tag("b", OPENINGS[self.outcome])
        return tag("div", opening, " ", self.reply, class_=f"ce-feedback ce-{self.outcome}", data_outcome=self.outcome)


class Exercise(Surface):
    """An exercise. Its texts are Markdown; `title` names it, and `number` places it, as in "3.2"."""

    kind = "exercise"
    eyebrow: ClassVar[str] = "Exercise"

    def __init__(self, number: str, title: str, question: str, *, hints: Sequence[str], solution: str) -> None:
        self.number, self.title, self.question = number, title, question
        self.hints, self.solution = tuple(hints), solution
        self.feedback: Feedback | None = None
        self.given = ""
        self._hints_shown = 0
        super().__init__()

    def mark(self, answer: str) -> Feedback:
        """Judge an answer that is not blank. Raise `InputError` if it cannot be read."""
        raise NotImplementedError

    def answer_field(self) -> Markup:
        raise NotImplementedError

    def printed_field(self) -> Markup:
        """What a still needs beside the question, such as the options."""
        return Markup()

    def printed_answer(self) -> Markup:
        return Markup()

    def submit(self, answer: str) -> Feedback:
        self.given = answer
        try:
            blank = Feedback("untried", "Give an answer first.")
            self.feedback = self.mark(answer) if answer.strip() else blank
        except InputError as error:
            self.feedback = Feedback("untried", str(error))
        return self.feedback

    def handle(self, name: str, value: Any) -> None:
        if name == "hint":
            self._hints_shown = min(self._hints_shown + 1, len(self.hints))
        else:
            self.submit(value.get("answer", ""))

    def actions(self) -> list[Markup]:
        return [tag("button", "Check", type="submit", class_="ce-button ce-primary"), *self._hint_button()]

    def render(self) -> Markup:
        hints = [
            tag("div", tag("b", f"Hint {count}. "), md(hint), class_="ce-hint")
            for count, hint in enumerate(self.hints[: self._hints_shown], start=1)
        ]
        return join(
            [
                self._heading(),
                tag("form", self.answer_field(), tag("div", self.actions(), class_="ce-row"), data_name="answer"),
                tag("div", self.feedback, aria_live="polite"),
                tag("div", hints, aria_live="polite"),
                tag("details", tag("summary", "Worked solution"), article(self.solution)),
            ]
        )

    def still(self, solutions: bool) -> Markup:
        worked = tag("div", tag("b", "Solution. "), self.printed_answer(), article(self.solution), class_="ce-reading")
        return join([self._heading(), self.printed_field(), worked if solutions else None])

    def _heading(self) -> Markup:
        eyebrow = tag("span", f"{self.eyebrow} {self.number}".strip(), class_="ce-eyebrow")
        return join([tag("div", eyebrow, " ", md(self.title), class_="ce-title"), tag("div", article(self.question))])

    def _hint_button(self) -> list[Markup]:
        left = len(self.hints) - self._hints_shown
        return [button(f"Hint ({left} left)", "hint", disabled=not left)] if self.hints else []

"""The one widget under every panel and exercise: Python writes HTML, and the browser sends back what was done to it.

The browser sends `{"token": …, "events": [{"name": …, "value": …}]}` for the elements that have a `data-name`, and
waits for a frame that carries the token before it sends more. Moves made meanwhile replace one another, so the
newest value wins and a fast drag never queues up.
"""

import warnings
from collections.abc import Sequence
from typing import Any, ClassVar

import anywidget
import traitlets
from markupsafe import Markup

from congest_edu.errors import ConvergenceError, InputError
from congest_edu.figures.markup import STATIC, join, tag

OWN_STATIC = STATIC.parents[1] / "widgets" / "static"
NOTICES = Markup("<!--notices-->")
"""Put this in `render` where errors and warnings should appear. Without it they come last."""


def stylesheet() -> str:
    """The CSS that surfaces need, live or still."""
    return (STATIC / "figures.css").read_text("utf-8") + (OWN_STATIC / "surface.css").read_text("utf-8")


def show_stills(solutions: bool) -> None:
    """From now on, display every surface as static HTML that needs no kernel."""
    Surface._still_solutions = solutions


def button(
    text: str, name: str, value: object = "", *, primary: bool = False, disabled: bool = False, said: str | None = None
) -> Markup:
    """A button whose press reaches `handle` as `(name, str(value))`. `said` is its name for a screen reader."""
    return tag(
        "button",
        text,
        type="button",
        data_name=name,
        aria_label=said,
        value=str(value),
        class_="ce-button ce-primary" if primary else "ce-button",
        # Unlike `disabled`, this keeps the keyboard's place when a button disables itself.
        aria_disabled="true" if disabled else None,
    )


class Surface(anywidget.AnyWidget):
    """A live piece of a page. A subclass defines `render` and `handle`, and sets its state before this constructor."""

    _esm = (STATIC / "save.js").read_text("utf-8") + (OWN_STATIC / "surface.js").read_text("utf-8")
    _css = stylesheet()
    _still_solutions: ClassVar[bool | None] = None
    kind: ClassVar[str] = "panel"

    frame = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        self._notices: list[tuple[str, str]] = []
        self._body = self.render()
        self._frames = 0
        super().__init__(frame={"html": self.html})
        self.on_msg(self._receive)

    def render(self) -> Markup:
        """The whole content, for the present state."""
        raise NotImplementedError

    def handle(self, name: str, value: Any) -> None:
        """Change the state after one event. An `InputError` raised here is shown in place."""
        raise NotImplementedError

    def settle(self) -> None:
        """Do the work that a whole batch of events needs only once."""

    def still(self, solutions: bool) -> Markup:
        """The content for a page without a kernel."""
        return self.render()

    @property
    def html(self) -> str:
        notices = [tag("p", text, class_=f"ce-notice ce-{level}") for level, text in self._notices]
        box = str(tag("div", notices, role="alert"))
        body = str(self._body)
        return self._wrap(Markup(body.replace(NOTICES, box) if NOTICES in body else body + box))

    def act(self, name: str, value: Any = "") -> None:
        """Do what the browser does when a control moves or a button is pressed."""
        self._apply([(name, value)], token=None)

    def refresh(self) -> None:
        """Show the present state at once, as progress in the middle of slow work."""
        self._body = self.render()
        self._publish(token=None)

    def download(self, filename: str, content: bytes) -> None:
        self.send({"download": filename}, buffers=[content])

    def _receive(self, _widget: object, message: dict[str, Any], buffers: Sequence[memoryview]) -> None:
        def value(event: dict[str, Any]) -> Any:
            if "files" in event:
                return [(file["name"], bytes(buffers[file["buffer"]])) for file in event["files"]]
            return event["value"]

        self._apply([(event["name"], value(event)) for event in message["events"]], message["token"])

    def _apply(self, events: Sequence[tuple[str, Any]], token: str | None) -> None:
        self._notices = []
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            for category in (DeprecationWarning, PendingDeprecationWarning, ResourceWarning):
                warnings.simplefilter("ignore", category)
            for name, value in events:
                self._attempt(self.handle, name, value)
            self._attempt(self.settle)
            self._body = self._attempt(self.render) or self._body
        self._notices += [("warning", text) for text in dict.fromkeys(str(warning.message) for warning in caught)]
        self._publish(token)

    def _attempt(self, step: Any, *arguments: Any) -> Any:
        """Jupyter swallows what a callback raises, so every failure is put on the page."""
        try:
            return step(*arguments)
        except (InputError, ConvergenceError) as error:
            self._notices.append(("error", str(error)))
        except Exception as error:
            self._notices.append(
                ("fault", f"This is a fault in the course, not yours: {type(error).__name__}: {error}")
            )
        return None

    def _publish(self, token: str | None) -> None:
        # The count makes every frame differ, so that an unchanged picture still answers the browser.
        self._frames += 1
        self.frame = {"html": self.html, "token": token, "count": self._frames}

    def _wrap(self, content: Markup, *more: str) -> str:
        classes = " ".join(["ce-surface", f"ce-{self.kind}", *more, "mathjax_ignore tex2jax_ignore"])
        return str(tag("div", content, class_=classes))

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        if self._still_solutions is None:
            return super()._repr_mimebundle_(**kwargs)
        return {"text/html": self._wrap(join([self.still(self._still_solutions)]), "ce-still")}, {}

"""The term picker's widget. All its state is here: the browser sends actions, and draws `view`."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Any
from uuid import uuid4

import anywidget
import traitlets
from IPython.display import display

from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.outputs import Bundle, Outputs, in_voila, widget_bundle
from sigma_nb.jupyter.progress import QUIET_SECONDS, REDRAW_SECONDS
from sigma_nb.jupyter.stage import Stage
from sigma_nb.jupyter.step import Step
from sigma_nb.jupyter.tether import Tether, same_terms
from sigma_nb.jupyter.widgets import STATIC, cell_text, widget_script
from sigma_nb.language.builtins.picking import Selection
from sigma_nb.language.results import SHOWN_OF_MANY, Expression, Result, abridged, displayed
from sigma_nb.render import latex

_LONGEST_STATEMENT = 2000  # characters shown where the cell cannot be written
_MOST_COPIED_AS_LATEX = 10_000  # terms; typesetting cannot be stopped from the widget


class Picker(anywidget.AnyWidget):
    """Level 0 is the selection, and level n the result of the n-th step."""

    _esm = widget_script((STATIC / "picker.js").read_text(encoding="utf-8"))
    _css = (STATIC / "picker.css").read_text(encoding="utf-8")
    view = traitlets.Dict().tag(sync=True)

    def __init__(self, tether: Tether, outputs: Outputs, on_tick: Callable[[], None]) -> None:
        self.tether, self.stage, self.on_tick = tether, Stage(tether.selection), on_tick
        self.steps: list[Step] = []
        self._lock = threading.RLock()  # actions, steps and cells each run on a thread of their own
        self._problem: tuple[int, str] | None = None
        self._working: dict[str, Any] | None = None
        self._stop = threading.Event()
        self._is_lost = False  # whether the cell's text no longer holds the statement
        self._slot = uuid4().hex
        super().__init__(view=self._view())
        self.on_msg(lambda _widget, message, _buffers: self.act(message))
        caption = f"Picked from {self.stage.terms.count:,} term{'s' * (self.stage.terms.count != 1)}:"
        outputs.show({"text/plain": caption, "text/latex": rf"$\text{{{caption}}}$"} | widget_bundle(self))
        # Replacing the widget's own output would redraw it, so the sum that is saved has an output to itself.
        outputs.show(self._saved_sum(), self._slot)

    def check(self) -> None:
        if self.view["warning"] != self.tether.warning():
            self._redraw()

    def act(self, message: dict[str, Any]) -> None:
        """Each message also brings the cell's present text, or None if the browser cannot reach that."""
        with self._lock:
            ticks, level = self.tether.selection.ticks, message.get("level", 0)
            if level > len(self.steps):
                return
            if message["action"] != "write":
                self._problem = None
            try:
                self._perform(message, level)
            except SigmaError as error:
                self._problem = level, str(error)
            is_ticked = self.tether.selection.ticks is not ticks
            if is_ticked or message["action"] in ("write", "keep"):
                self._write(message.get("cell"))
            self._redraw()
            if is_ticked:  # last, since MathJax holds up whatever follows it
                display(self._saved_sum(), raw=True, display_id=self._slot, update=True)
        if is_ticked:
            self.on_tick()

    def _perform(self, message: dict[str, Any], level: int) -> None:
        stage = self.steps[level - 1].stage if level else self.stage
        match message["action"]:
            case "tick" if stage:
                stage.tick(message["first"], message["last"], message["on"])
            case "all" | "none" if stage:
                stage.tick_all(message["action"] == "all")
            case "invert" if stage:
                stage.invert()
            case "filter" if stage:
                stage.filter(message["filters"])
            case "page" if stage:
                stage.turn_to(message["page"])
            case "step":
                self._in_background(level, lambda progress: self._apply(level, message["text"], progress))
            case "copy":
                value, form = self._value(level), message["form"]
                self._in_background(level, lambda _: self._hand_over("copy", message, _text(value, form)))
            case "keep":
                self._hand_over("insert", message, cell_text(self._written(level)))
            case "drop":
                del self.steps[level - 1 :]
            case "stop":
                self._stop.set()

    def _value(self, level: int) -> Result:
        return self.steps[level - 1].value if level else self.tether.selection

    def _is_stale(self, level: int) -> bool:
        return any(not step.follows(self._value(above)) for above, step in enumerate(self.steps[:level]))

    def _apply(self, level: int, text: str, progress: Callable[[str, int, int], None]) -> None:
        source = self._value(level)
        if isinstance(source, Selection):
            source.ticked()
        step = Step(text, source, self.tether.session, progress)
        if step.stage:
            step.stage.view()  # a result too large to list must fail here, and not at every redraw
        with self._lock:
            earlier = self.steps[level].stage if level < len(self.steps) else None
            if earlier and step.stage and same_terms(earlier.selection.whole, step.stage.selection.whole):
                step.stage = earlier
            if level <= len(self.steps):
                self.steps[level:] = [step]

    def _written(self, level: int) -> str:
        if self._is_stale(level):
            raise SigmaError("the ticks above have changed since this step; apply it again first")
        text = self.tether.named()
        for number, step in enumerate(self.steps[:level]):
            is_whole = number == 0 or isinstance(self.steps[number - 1].value, Selection)
            text = step.written(text if is_whole else f"({text})")
        return text

    def _hand_over(self, kind: str, request: dict[str, Any], text: str) -> None:
        self.send({"kind": kind, "text": text, "level": request.get("level", 0), "asker": request.get("asker")})

    def _write(self, cell: str | None) -> None:
        tether = self.tether
        tether.has_editor, self._is_lost = cell is not None, False
        if cell is None or not tether.is_changed:
            return
        edit = tether.edit(cell, tether.native)
        self._is_lost = edit is None
        if edit:
            self.send({"kind": "write", "before": cell, "after": edit.applied(cell)})

    def _in_background(self, level: int, work: Callable[[Callable[[str, int, int], None]], None]) -> None:
        """Jupyter's interrupt does not reach a widget's handler, so long work gets a thread and a Stop button."""
        if self._working:
            raise SigmaError("the picker is still at work; wait, or press Stop")
        self._working = {"level": level, "label": "working", "done": 0, "total": 0}
        self._stop.clear()
        due = time.monotonic() + QUIET_SECONDS

        def progress(label: str, done: int, total: int) -> None:
            nonlocal due
            if self._stop.is_set():
                raise KeyboardInterrupt
            if self._working and time.monotonic() > due:
                self._working = {"level": level, "label": label, "done": done, "total": total}
                self._redraw()
                due = time.monotonic() + REDRAW_SECONDS

        def run() -> None:
            try:
                work(progress)
            except SigmaError as error:
                self._problem = level, str(error)
            except KeyboardInterrupt:
                self._problem = level, "Stopped."
            finally:
                self._working = None
                self._redraw()

        threading.Thread(target=run, daemon=True).start()

    def _saved_sum(self) -> Bundle:
        shown, more = self.stage.ticked_terms()
        if not shown:
            return {"text/plain": "Nothing is ticked.", "text/latex": r"$\text{Nothing is ticked.}$"}
        return {
            "text/plain": abridged(shown, more),
            "text/latex": displayed(latex.blocks(shown, more, inner_limit=SHOWN_OF_MANY)),
        }

    def _redraw(self) -> None:
        with self._lock:
            self.view = self._view()

    def _view(self) -> dict[str, Any]:
        levels: list[dict[str, Any]] = [{"stage": self.stage.view()}]
        for level, step in enumerate(self.steps, 1):
            shown = {"step": step.text, "result": step.html, "notes": step.notes, "stale": self._is_stale(level)}
            levels.append({"stage": step.stage and step.stage.view(), **shown})
        return {
            "name": self.tether.name,
            "warning": self.tether.warning(),
            "unwritten": self._unwritten(),
            "levels": levels,
            "problem": self._problem,
            "working": self._working,
        }

    def _unwritten(self) -> tuple[str, str] | None:
        """Why the ticks are not in the cell, and the statement that they stand for."""
        tether = self.tether
        if not tether.is_changed or (tether.has_editor and not self._is_lost):
            return None
        if self._is_lost:
            reason = "The cell has been edited, so the ticks cannot be written into it. They stand for"
        elif in_voila():
            reason = "In a notebook, this choice is"
        else:
            reason = "Run this cell again to write the ticks into it, as"
        statement = tether.statement()
        return reason, statement if len(statement) <= _LONGEST_STATEMENT else f"{statement[:_LONGEST_STATEMENT]} …"


def _text(value: Result, form: str) -> str:
    value = value.ticked() if isinstance(value, Selection) else value
    if form != "latex":
        return str(value)
    if isinstance(value, Expression) and len(value) > _MOST_COPIED_AS_LATEX:
        raise SigmaError(f"more than {_MOST_COPIED_AS_LATEX:,} terms are too many to copy as LaTeX; use TeXForm")
    return value.latex()

"""A step typed into the picker's box, such as `**SB[e,f,g]` or `Tr[%]`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import copy
from typing import Any

from sigma_nb.algebra.model.foreign import DIMENSIONS
from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.inputs import Inputs, frozen, is_same
from sigma_nb.jupyter.stage import Stage
from sigma_nb.language.results import Expression, Result
from sigma_nb.language.selection import Selection
from sigma_nb.language.session import Session
from sigma_nb.language.state import State
from sigma_nb.notation import parse
from sigma_nb.notation.scoping import BLOCKS
from sigma_nb.notation.tree import History, Node, children, descendants, is_operation, typed_head

_GOES_AFTER = ("*", "/", "^", "+", "-", "−", "==", "[")
_GOES_BEFORE = ("*", "+", "-", "==")
_NOT_A_STEP = ("Set", "SetDelayed", "Sequence")


def _completed(typed: str) -> str:
    """The step with a % where the selection goes."""
    text = typed.strip()
    if "%" not in text:
        if text.startswith(_GOES_AFTER):
            return f"%{'' if text.startswith(('**', '^', '[')) else ' '}{text}"
        if text.endswith(_GOES_BEFORE):
            return f"{text}%"
    return text


def _leaves_a_trace(node: Node) -> bool:
    """Inside Module and With, assignments are to their own names."""
    if typed_head(node) in BLOCKS:
        return False
    return is_operation(node, *_NOT_A_STEP) or typed_head(node) == "Save" or any(map(_leaves_a_trace, children(node)))


class _Watched(dict[Any, Any]):
    """Notes the keys that are looked up, so that names inside definitions and earlier values count too."""

    def __init__(self, items: Mapping[Any, Any], asked: set[Any]) -> None:
        super().__init__(items)
        self._asked = asked

    def get(self, key: Any, default: Any = None) -> Any:
        self._asked.add(key)
        return super().get(key, default)

    def __getitem__(self, key: Any) -> Any:
        self._asked.add(key)
        return super().__getitem__(key)


def _scratch(state: State, last: Result, asked: set[Any]) -> State:
    """A copy that shares nothing that changes: a step runs beside the notebook's cells, and leaves no trace."""
    scratch = copy(state)
    scratch.names, scratch.outputs = _Watched(state.names, asked), _Watched(state.outputs, asked)
    scratch.history = [last]
    return scratch


class Step:
    """The result of a step, with a stage to pick from if it is a sum of terms."""

    def __init__(self, typed: str, source: Result, session: Session, progress: Callable[[str, int, int], None]) -> None:
        self.typed, self.text = typed, _completed(typed)
        self._source = frozen(source)
        statements = parse(self.text, session.limits)
        nodes = list(descendants(statement.body for statement in statements))
        if len(statements) > 1 or any(_leaves_a_trace(statement.body) for statement in statements):
            raise SigmaError("a step is one expression; assignments and Save belong in a cell")
        earlier = [node for node in nodes if isinstance(node, History)]
        if not earlier or any(node.number != -1 for node in earlier):
            raise SigmaError("start with an operator, as in **SB[e,f,g], or write % for the selection, as in Tr[%]")
        self.text = self.text[: statements[0].end]  # without a closing ;, which could not stand in brackets
        self._slots = sorted(node.at for node in earlier)
        asked: set[Any] = set(DIMENSIONS)
        before, scratch = _scratch(session.state, source, set()), Session(cache=False, limits=session.limits)
        scratch.state, scratch.progress = _scratch(before, source, asked), progress
        printed: list[Result] = []
        scratch.printer = printed.append
        (outcome,) = scratch.statements(self.text)
        result = outcome.result.ticked() if isinstance(outcome.result, Selection) else outcome.result
        if result is None:
            raise SigmaError("this step has no value")
        self._inputs = Inputs(asked, before)
        self.result, self.notes, self.html = result, (*map(repr, printed), *outcome.notes), result.html()
        self.warnings = outcome.warnings
        has_terms = isinstance(result, Expression) and result.terms.count > 1
        self.stage = Stage(Selection(result)) if has_terms and isinstance(result, Expression) else None

    @property
    def value(self) -> Result:
        """The ticked terms, or the whole result while none are."""
        return self.stage.selection if self.stage and self.stage.selection else self.result

    def outdated(self, source: Result, state: State) -> str:
        """Why the step could give something else if it were applied to `source` now, if it could."""
        if not is_same(self._source, frozen(source)):
            return "The ticks above have changed since this step was applied."
        changed = self._inputs.changed(state)
        return f"{changed} has changed since this step was applied." if changed else ""

    def written(self, source: str) -> str:
        """The step and its ticks as notation, given that of what it applies to."""
        cuts = zip([-1, *self._slots], [*self._slots, len(self.text)])
        first, *rest = (self.text[start + 1 : end] for start, end in cuts)
        text = first
        for following in rest:  # 2% is a product, but 2t would not always be
            text += f"{' ' * text[-1:].isalnum()}{source}{' ' * following[:1].isalnum()}{following}"
        return f"Pick[{text}, {self.stage.selection.choice()}]" if self.stage and self.stage.selection else text

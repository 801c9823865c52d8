"""A step typed into the picker's box, such as `**SB[e,f,g]` or `Tr[%]`."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy

from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.stage import Stage
from sigma_nb.language.builtins.picking import Selection
from sigma_nb.language.results import Expression, Result
from sigma_nb.language.session import Session
from sigma_nb.notation import parse
from sigma_nb.notation.tree import History, Operation, descendants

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


def _scratch(session: Session, last: Result, progress: Callable[[str, int, int], None]) -> Session:
    """A copy that shares nothing that changes: a step runs beside the notebook's cells, and leaves no trace."""
    scratch = Session(cache=False, limits=session.limits)
    scratch.progress = progress
    scratch.state = copy(session.state)
    scratch.state.names, scratch.state.outputs = dict(session.state.names), dict(session.state.outputs)
    scratch.state.history = [last]
    return scratch


class Step:
    """The result of a step, with a stage to pick from if it is a sum of terms."""

    def __init__(self, typed: str, source: Result, session: Session, progress: Callable[[str, int, int], None]) -> None:
        self.text = _completed(typed)
        self._input_ticks = source.ticks if isinstance(source, Selection) else None
        statements = parse(self.text, session.limits)
        nodes = list(descendants(statement.body for statement in statements))
        if len(statements) > 1 or any(isinstance(node, Operation) and node.operator in _NOT_A_STEP for node in nodes):
            raise SigmaError("a step is one expression; assignments belong in a cell")
        earlier = [node for node in nodes if isinstance(node, History)]
        if not earlier or any(node.number != -1 for node in earlier):
            raise SigmaError("start with an operator, as in **SB[e,f,g], or write % for the selection, as in Tr[%]")
        self._slots = sorted(node.at for node in earlier)
        (outcome,) = _scratch(session, source, progress).statements(self.text)
        result = outcome.result.ticked() if isinstance(outcome.result, Selection) else outcome.result
        if result is None:
            raise SigmaError("this step has no value")
        self.result, self.notes, self.html = result, outcome.notes, result.html()
        has_terms = isinstance(result, Expression) and result.terms.count > 1
        self.stage = Stage(Selection(result)) if has_terms and isinstance(result, Expression) else None

    @property
    def value(self) -> Result:
        """The ticked terms, or the whole result while none are."""
        return self.stage.selection if self.stage and self.stage.selection else self.result

    def follows(self, source: Result) -> bool:
        """Whether `source` still has the ticks that this step was applied to."""
        if not isinstance(source, Selection) or self._input_ticks is None:
            return not isinstance(source, Selection) and self._input_ticks is None
        return bool((source.ticks == self._input_ticks).all())

    def written(self, source: str) -> str:
        """The step and its ticks as notation, given that of what it applies to."""
        cuts = zip([-1, *self._slots], [*self._slots, len(self.text)])
        first, *rest = (self.text[start + 1 : end] for start, end in cuts)
        text = first
        for following in rest:  # 2% is a product, but 2t would not always be
            text += f"{' ' * text[-1:].isalnum()}{source}{' ' * following[:1].isalnum()}{following}"
        return f"Pick[{text}, {self.stage.selection.positions()}]" if self.stage and self.stage.selection else text

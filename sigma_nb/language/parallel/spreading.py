"""The terms of a sum and the items of a list, on the session's workers once they prove slow."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from time import monotonic
from typing import NamedTuple

from sigma_nb.algebra.model.value import Factor
from sigma_nb.language.bindings import Passed
from sigma_nb.language.contents import free_indices
from sigma_nb.language.context import PRODUCTS_REMEMBERED, Context
from sigma_nb.language.dependencies import reached
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.parallel.pieces import Snapshot, can_travel, snapshot_for
from sigma_nb.language.passing import NeedsSession
from sigma_nb.language.results import Items, Thing
from sigma_nb.notation.tree import List, Name, Node, Operation, descendants, flattened
from sigma_nb.runtime.mapping import run_all

_PATIENCE_SECONDS = 0.02  # about one round trip to a cluster
_SENDING_SECONDS = 0.0005  # pieces that are quicker than this gain nothing from workers, however many they are
_FEW = 8


class _Overdue(BaseException):
    """Like an interrupt, it must pass through every handler of errors."""


class _Evaluated(NamedTuple):
    thing: Thing
    notes: list[str]
    warnings: list[str]
    products: list[Sequence[Factor]]
    cache_entries: list[tuple[bytes, bytes]]


def table(evaluator: Evaluator, node: List) -> Items:
    """Every entry of nested lists is a piece of its own."""

    things = iter(spread(evaluator, flattened(node), is_shown=True))

    def rebuilt(node: List) -> Items:
        return evaluator.context.items(rebuilt(x) if isinstance(x, List) else next(things) for x in node.items)

    return rebuilt(node)


def spread(evaluator: Evaluator, nodes: Sequence[Node], is_shown: bool = False) -> list[Thing]:
    """`evaluator.thing` of each node. Those that are to be shown are tidied on the workers too."""
    context, start = evaluator.context, _HeadStart(evaluator, nodes, is_shown)
    things = start.run() if len(nodes) > 1 else []
    rest = nodes[len(things) :]
    if start.snapshot is None or len(rest) < 2 or _holds_more_pieces(rest):
        return things + [evaluator.thing(node) for node in rest]
    work = partial(_evaluate, start.snapshot, is_shown)
    for node, done in zip(rest, run_all(work, rest, "evaluating", context.mapper, context.space.progress)):
        things.append(evaluator.thing(node) if done is None else done.thing)
        if done is not None:
            context.products += done.products
            for note in done.notes:
                context.note(note)
            for warning in done.warnings:
                context.warn(warning)
            if context.cache:
                context.cache.misses += len(done.cache_entries)
                context.cache.adopt(done.cache_entries)
    return things


class _HeadStart:
    """Evaluates nodes here until they have taken as long as sending them would. It then drops the one under way."""

    def __init__(self, evaluator: Evaluator, nodes: Sequence[Node], is_shown: bool) -> None:
        self.evaluator, self.context, self.nodes, self.is_shown = evaluator, evaluator.context, nodes, is_shown
        self.snapshot: Snapshot | None = None  # for the nodes that are left
        self._things: list[Thing] = []
        self._deadline: float | None = None
        self._progress, self._mapper = self.context.space.progress, self.context.mapper

    def run(self) -> list[Thing]:
        context, cache = self.context, self.context.cache
        self._deadline, context.mapper = monotonic() + _PATIENCE_SECONDS, None
        context.report_to(self._report)
        try:
            for node in self.nodes:
                notes, products = len(context.notes), len(context.products)
                hits, misses = (cache.hits, cache.misses) if cache else (0, 0)
                self._report("evaluating", len(self._things), len(self.nodes))
                thing = self.evaluator.thing(node)
                self._things.append(context.result(thing) if self.is_shown else thing)
                # Workers cannot see the cache, so it is used for as long as it has the answers.
                was_cached = cache and cache.hits > hits and cache.misses == misses and isinstance(thing, Operand)
                if self._deadline is not None:
                    earned = _PATIENCE_SECONDS if was_cached else _SENDING_SECONDS
                    self._deadline = min(self._deadline + earned, monotonic() + _PATIENCE_SECONDS)
        except _Overdue:
            del context.notes[notes:], context.products[products:]
        finally:
            self._deadline, context.mapper = None, self._mapper
            context.report_to(self._progress)
        if rest := self.nodes[len(self._things) :]:  # only now are the loops inside the dropped one out of the way
            self.snapshot = snapshot_for(rest, self.evaluator)
        return self._things

    def _report(self, label: str, done: int, total: int) -> None:
        self._progress(label, done, total)
        if self._deadline is not None and monotonic() >= self._deadline:
            self._deadline, self.context.mapper = None, self._mapper
            rest = self.nodes[len(self._things) :]
            if can_travel(rest, self.evaluator):
                raise _Overdue


def _holds_more_pieces(nodes: Sequence[Node]) -> bool:
    """Whether a long sum of products stands inside a few nodes, as in `2 (…) + x`, so that it is better cut there."""
    sums = (x.operands for x in descendants(nodes) if isinstance(x, Operation) and x.operator == "Plus")
    return len(nodes) < _FEW and any(sum(map(_has_chain, terms)) >= max(_FEW, 2 * len(nodes)) for terms in sums)


def _has_chain(node: Node) -> bool:
    return any(isinstance(inner, Operation) and inner.operator == "Chain" for inner in descendants([node]))


def _evaluate(snapshot: Snapshot, is_shown: bool, node: Node) -> _Evaluated | None:
    """Runs on a worker. None leaves the node to the session, which has a deeper stack and can show a widget."""
    evaluator = snapshot.evaluator()
    context = evaluator.context
    try:
        thing = evaluator.thing(node)
        thing = context.result(thing) if is_shown else thing
    except (RecursionError, NeedsSession):
        return None
    if getattr(thing, "is_live", False) or _belongs_at_home(thing, context, context.state.modules > snapshot.modules):
        return None
    entries = context.cache.unsaved if context.cache else []
    return _Evaluated(thing, context.notes, context.warnings, context.products[-PRODUCTS_REMEMBERED:], entries)


def _belongs_at_home(thing: Thing, context: Context, has_modules: bool) -> bool:
    """A name such as t$3 that has left its Module must be unique, and an argument must stay with its caller."""
    if not has_modules and (isinstance(thing, Operand) or thing.grounds is not None):
        return False
    found = [item for item, _ in reached([thing], context)]
    names = free_indices(thing).union(item.text for item in found if isinstance(item, Name))
    return any(isinstance(item, Passed) for item in found) or (has_modules and any("$" in name[1:] for name in names))

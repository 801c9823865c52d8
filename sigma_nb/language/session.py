"""A session: its own names, dimension and history."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import sigma_nb.language.builtins  # noqa: F401  (registers the built-ins)
from sigma_nb.algebra.model.foreign import DIMENSIONS
from sigma_nb.algebra.model.parts import Progress
from sigma_nb.algebra.model.space import silent
from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.language.bindings import Head
from sigma_nb.language.builtins.statements import assign
from sigma_nb.language.context import Context
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.exchange import from_python, is_name
from sigma_nb.language.interpreter import Interpreter
from sigma_nb.language.operand import Operand
from sigma_nb.language.pitfalls import statement_outcome
from sigma_nb.language.results import Expression, Null, Result, Thing
from sigma_nb.language.state import State
from sigma_nb.limits import Limits
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Name, Statement
from sigma_nb.notation.unparse import unparse
from sigma_nb.runtime.cache import Cache, default_folder
from sigma_nb.runtime.mapping import Mapper
from sigma_nb.runtime.recursion import room_for

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from sigma_nb.runtime.executors.workers import Workers


class _Outcome(NamedTuple):
    statement: Statement
    result: Result | None
    notes: tuple[str, ...]


class Outcome(_Outcome):
    """It unpacks as its statement, its result and its notes."""

    warnings: tuple[str, ...] = ()


class Session:
    """Runs text in the notation. `session["x"]` reads a name, and assigning to that sets it.

    `cache` is True for the user's cache folder (or the one that SIGMA_NB_CACHE names), False for none, or a folder.
    `executor` runs independent pieces of work, such as the terms of a large sum.
    """

    def __init__(
        self,
        cache: bool | str | PathLike[str] = True,
        limits: Limits = Limits(),  # noqa: B008
        *,
        executor: Executor | None = None,
    ) -> None:
        folder = (default_folder() if cache else None) if isinstance(cache, bool) or not cache else Path(cache)
        self.cache = Cache(folder) if folder else None
        self.limits = limits
        self.progress: Progress | None = None
        self.printer: Callable[[Result], None] = _print  # is given each line of Print, at once
        self.mapper: Mapper | None = None
        self._workers: Workers | None = None
        if executor is not None:
            self.executor = executor
        self.reset()

    @property
    def executor(self) -> Executor | None:
        """Any `concurrent.futures.Executor`, or None. The session never shuts down one that it was given."""
        return self._workers.executor if self._workers else None

    @executor.setter
    def executor(self, executor: Executor | None) -> None:
        from sigma_nb.runtime.executors.connecting import workers_of

        if executor is not self.executor:
            self._use(None if executor is None else workers_of(executor))

    def connect(self, text: str) -> str:
        """Use the Dask scheduler at an address, a number of local processes, or "off". Gives a line that says so."""
        from sigma_nb.runtime.executors.connecting import connected

        workers, description = connected(str(text).strip())
        self._use(workers)
        return description

    def _use(self, workers: Workers | None) -> None:
        def mapper(function: Callable[[Any], Any], items: Sequence[Any], label: str) -> list[Any]:
            assert workers is not None
            return workers.map(
                function, items, lambda *counts: self.progress(label, *counts) if self.progress else None
            )

        earlier, self._workers, self.mapper = self._workers, workers, mapper if workers else None
        if earlier:
            earlier.close()

    def reset(self) -> None:
        """Forget every name and result, and go back to Ten = 10, the default conventions and no assumptions."""
        self.state = State()
        self._runs = 0

    def run(self, text: str) -> Result | None:
        """Run statements, and give the last one's value. Those before a mistake keep their effect."""
        result = None
        for outcome in self.statements(text):
            result = outcome.result
        return result

    def statements(self, text: str, number: int | None = None, file: str | None = None) -> Iterator[Outcome]:
        """Run statements one by one. `number` is the n of this text's Out[n], and `file` is named in errors."""
        if not isinstance(text, str):
            raise SigmaError(f"statements must be text, not a Python {type(text).__name__}")
        self._runs += 1
        number = self._runs if number is None else number
        with room_for(self.limits.nesting):
            parsed = parse(text, self.limits, file)
        for statement in parsed:
            yield self.execute(statement, text, number, file)

    def execute(self, statement: Statement, text: str, number: int, file: str | None = None) -> Outcome:
        """Run one parsed statement of `text`, as part of Out[number]."""
        with self.evaluating(text, file, statement.start) as evaluator:
            thing, context = _shown(statement, evaluator), evaluator.context
            if isinstance(thing, Head) and unparse(statement.body) == thing.name:
                raise SigmaError(thing.usage)
            if isinstance(thing, Null):
                thing = None
            if isinstance(thing, Operand):
                thing = context.kept(thing)
            if thing is not None:
                self.state.history.append(thing)
                self.state.outputs[number] = thing
        outcome = Outcome(statement, None if thing is None else _with_remarks(thing, context), tuple(context.notes))
        outcome.warnings = tuple(context.warnings)
        return outcome

    def context(self) -> Context:
        context = Context(self.state, self.state.space(self.limits, self.progress or silent), self.cache, self.mapper)
        context.printer = self.printer
        return context

    @contextmanager
    def evaluating(self, text: str, file: str | None = None, start: int = 0) -> Iterator[Evaluator]:
        """An evaluator for nodes of `text`. If the block fails it changes nothing, and the error has a place."""
        try:
            with room_for(self.limits.nesting), self.state.transaction():
                yield Interpreter(self.context(), text, file)
        except SigmaError as error:
            raise error.at(text, start, file) from None
        except RecursionError:
            raise LimitError("this is nested too deeply to evaluate").at(text, start, file) from None
        except MemoryError:
            raise LimitError("there is not enough memory for this").at(text, start, file) from None

    def __iter__(self) -> Iterator[str]:
        """The names that are assigned, defined or declared."""
        return iter(list(self.state.names))

    def __contains__(self, name: object) -> bool:
        return name in self.state.names

    def __getitem__(self, name: str) -> Result:
        if name not in self and name not in DIMENSIONS:
            raise SigmaError(f"{name} has no value in this session")
        with self.evaluating(name) as evaluator:
            thing = _shown(Statement(Name(0, name), False, 0, len(name)), evaluator)
            if thing is None or (isinstance(thing, Head) and thing.name == name):
                raise SigmaError(f"{name} has no value" if thing is None else thing.usage)
            return _with_remarks(thing, evaluator.context)

    def __setitem__(self, name: str, value: Any) -> None:
        if not isinstance(name, str) or not is_name(name):
            raise SigmaError(f"{name!r} is not a name: use letters and digits, with no underscore")
        with self.state.transaction():
            assign(name, from_python(value), self.context())

    def __delitem__(self, name: str) -> None:
        self.state.names.pop(name, None)


def _print(line: Result) -> None:
    print(line, flush=True)


def _shown(statement: Statement, evaluator: Evaluator) -> Thing | None:
    """An earlier value that can no longer be used can still be looked at."""
    stored = evaluator.stored(statement.body)
    try:
        return statement_outcome(statement, evaluator)
    except SigmaError as error:
        if stored is None:
            raise
        evaluator.context.note_stale(error)
        return Expression(stored, evaluator.context.space) if isinstance(stored, Operand) else stored


def _with_remarks(thing: Thing, context: Context) -> Result:
    result = context.result(thing)
    if (context.notes or context.warnings) and not result.is_live:
        result = copy(result)
        result.notes, result.warnings = tuple(context.notes), tuple(context.warnings)
    return result

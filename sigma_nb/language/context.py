"""The surroundings of one statement: the session's state, its cache and executor, and the notes made so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from sigma_nb.algebra.duality import absorb_epsilons
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.objects import End, Layout, Line, Tensor
from sigma_nb.algebra.product import reduce_product
from sigma_nb.algebra.scalars import Invariant, Scalar, substitute
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.sums import add, map_coefficients
from sigma_nb.algebra.termwise import termwise
from sigma_nb.algebra.value import Value
from sigma_nb.algebra.wick import Wick
from sigma_nb.components import vanishes
from sigma_nb.errors import SigmaError
from sigma_nb.language.cache import Cache, Task, key_of
from sigma_nb.language.dimensions import in_dimension
from sigma_nb.language.invariants import as_scalar, settled, symbols_of
from sigma_nb.language.results import Expression, Result, Thing
from sigma_nb.language.state import State

# Runs a picklable function on each item and gives the results in order. The label is for the progress bar.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any], str], list[Any]]

PRODUCTS_REMEMBERED = 20


class Context:
    def __init__(self, state: State, space: Space, cache: Cache | None, mapper: Mapper | None) -> None:
        self.state, self.cache, self.mapper = state, cache, mapper
        self.base = space  # its dimension is ignored, because a statement can change that
        self.notes: list[str] = []
        self.products: list[Sequence[Factor]] = []  # those behind the statement's value, for Steps and Wiring
        self.depth = 0  # of definitions and files inside one another
        self._tidy: Value | None = None
        self._space = space

    @property
    def space(self) -> Space:
        state, space = self.state, self._space
        if space.dimension != state.dimension or space.spinor_dimension is not state.spinor_dimension:
            space = self._space = self.base._replace(dimension=state.dimension, spinor_dimension=state.spinor_dimension)
        return space

    def report_to(self, progress: Callable[[str, int, int], None]) -> None:
        self.base, self._space = self.base._replace(progress=progress), self._space._replace(progress=progress)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def note_stale(self, error: SigmaError) -> None:
        self.note(f"shown as it was made, but it cannot be used: {error.cause}")

    def map(self, function: Callable[[Any], Any], items: Iterable[Any], label: str) -> list[Any]:
        """Independent pieces of work, on the session's executor if it has one."""
        items = list(items)
        if self.mapper and len(items) > 1:
            return self.mapper(function, items, label)
        results: list[Any] = []
        for item in items:
            self.base.progress(label, len(results), len(items))
            results.append(function(item))
        return results

    def meet(self, values: Sequence[Value]) -> tuple[list[Value], Space]:
        """The values in one dimension: the session's, unless `/. Ten -> n` has put one of them in another."""
        space = self.space
        other = next((d for value in values if (d := value.traits.dimension) and d != space.dimension), None)
        if other is None:
            return list(values), space
        space = space._replace(dimension=other)
        return [in_dimension(value, space) for value in values], space

    def add(self, values: Sequence[Value]) -> Value:
        return add(*self.meet(values))

    def multiply(self, task: Task) -> Value:
        """The reduced product, from the cache if it is there."""
        return self.multiply_all([task])[0] if self.cache else absorb_epsilons(reduce_product(*task), task[1])

    def multiply_all(self, tasks: Sequence[Task]) -> list[Value]:
        keys = [key_of(task) if self.cache else None for task in tasks]
        results = [self.cache.fetch(key, task[1]) if self.cache and key else None for key, task in zip(keys, tasks)]
        missing = [place for place, result in enumerate(results) if result is None]
        pending = [tasks[place] for place in missing]
        computed = self.map(_reduce, pending, "products") if len(missing) != 1 else [_reduce(pending[0])]
        for place, result in zip(missing, computed):
            results[place] = result
            if self.cache and (key := keys[place]):
                self.cache.store(key, result)
        return [absorb_epsilons(result, task[1]) for result, task in zip(results, tasks) if result is not None]

    def each(self, thing: Thing, function: Callable[[Value], Thing], any_dimension: bool = False) -> Thing:
        """Apply a function to a value, or to each value inside a list, an equation or a rule."""
        if isinstance(thing, Value):
            return function(thing)
        return thing.mapped(lambda inner: self.each(inner, function, any_dimension), self, any_dimension)

    def with_origin(self, value: Value, start: int = 0) -> Value:
        origin = tuple(self.products[start:][-PRODUCTS_REMEMBERED:])
        if value is self._tidy:
            value = self._tidy = value._replace(origin=origin)
            return value
        return value._replace(origin=origin)

    def tidy(self, value: Value) -> Value:
        """The value as it is shown and stored: without terms that are zero by themselves."""
        if value is not self._tidy:
            space = self.space.of(value)
            self._tidy = value = _without_zeros(_without_chirality(settled(value, space), space), space)
        return value

    def expression(self, value: Value) -> Expression:
        return Expression(self.tidy(value), self.space)

    def result(self, thing: Thing) -> Result:
        return thing if isinstance(thing, Result) else self.expression(thing)

    def recalled(self, value: Value, any_dimension: bool = False) -> Value:
        """An earlier value, checked against everything that has changed since: declarations, names and Ten."""
        self.products += value.origin or ()
        value = self._with_current_names(self._with_current_declarations(value._replace(origin=None)))
        keeps_its_own = any_dimension or (value.traits.specialised and not self.space.dimension)
        return value if keeps_its_own else in_dimension(value, self.space)

    def _with_current_declarations(self, value: Value) -> Value:
        restyled = {}
        for tensor in _declared(value):
            now = self.state.names.get(tensor.name)
            if not isinstance(now, Tensor) or now._replace(latex=tensor.latex) != tensor:
                change = "declared otherwise" if isinstance(now, Tensor) else "cleared or assigned"
                raise SigmaError(f"{tensor.name} has been {change} since this value was made; compute the value again")
            if now != tensor:
                restyled[tensor] = now
        if not restyled:
            return value

        def changed(layout: Layout) -> Layout:
            lines = [
                Line(*[End(*end[:2], restyled.get(end.spinor, end.spinor)) for end in line]) for line in layout.lines
            ]
            return Layout(tuple(restyled.get(tensor, tensor) for tensor in layout.tensors), tuple(lines))

        return value.with_parts({changed(layout): part for layout, part in value.parts.items()})

    def _with_current_names(self, value: Value, seen: frozenset[str] = frozenset()) -> Value:
        """A symbol that has been assigned since takes its value, as in Mathematica."""
        assigned: dict[str, Scalar] = {}
        for name in symbols_of(value):
            binding = self.state.names.get(name)
            if name == "SpinorDimension" and self.state.spinor_dimension is not None:
                assigned[name] = self.state.spinor_dimension
            if binding is None:
                continue
            now = binding.as_value() if isinstance(binding, Result) else binding
            if name in seen or not isinstance(now, Value) or now.groups or now.spinor_indices:
                raise SigmaError(f"this value holds the scalar {name}, which now names something else; Clear[{name}]")
            now = in_dimension(self._with_current_names(now, seen | {name}), self.space)
            assigned[name], value = as_scalar(now, self.space), value._replace(traits=value.traits.merged(now.traits))
        if not assigned:
            return value
        return map_coefficients(value, lambda scalar: substitute(scalar, assigned, self.base.limits))


def _reduce(task: Task) -> Value:
    return reduce_product(*task)


def _declared(value: Value) -> Iterator[Tensor]:
    inside = [name.value for name in symbols_of(value) if isinstance(name, Invariant)]
    for holder in (value, *inside):
        yield from (tensor for tensor in holder.declared() if not tensor.is_epsilon and not tensor.is_component)


def _without_chirality(value: Value, space: Space) -> Value:
    """Multiplying a term again turns a matrix with every component as an index into the number that it is."""
    suspects = {
        layout: part
        for layout, part in value.parts.items()
        if layout.lines and 0 < space.dimension <= len({tensor for tensor in layout.tensors if tensor.is_component})
    }
    if not suspects:
        return value
    others = value.with_parts({layout: part for layout, part in value.parts.items() if layout not in suspects})
    return add([others, termwise(value.with_parts(suspects), lambda term: [[term]], space)], space)


def _without_zeros(value: Value, space: Space) -> Value:
    parts = dict(value.parts)
    dropped = False
    for layout, part in value.parts.items():
        plain = not layout.tensors and len(layout.lines) < 2 and not any(line.spinors for line in layout.lines)
        if plain or isinstance(part, Wick):
            continue
        kept = {}
        for done, (pattern, coefficient) in enumerate(part.items()):
            if not vanishes(value.with_parts({layout: {pattern: 1}}), space):
                kept[pattern] = coefficient
            space.progress("looking for terms that vanish", done, len(part))
        dropped = dropped or len(kept) < len(part)
        parts[layout] = kept
    if not dropped:
        return value
    traits = value.traits._replace(dimension=space.dimension or value.traits.dimension)
    return value._replace(parts={layout: part for layout, part in parts.items() if part}, traits=traits)

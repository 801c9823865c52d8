"""The surroundings of one statement: the session's state, its cache and executor, and the remarks made so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce, singledispatch
from typing import Any, TypeAlias

from sigma_nb.algebra.listing.style import Style
from sigma_nb.algebra.model.parts import Progress
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.algebra.operations.dimensions import in_one_space
from sigma_nb.algebra.operations.sums import add
from sigma_nb.errors import SigmaError
from sigma_nb.identities.normal_form import normal_form
from sigma_nb.language.operand import Operand
from sigma_nb.language.recalling import recalled
from sigma_nb.language.results import Expression, Items, Result, Thing, operand_of
from sigma_nb.language.state import State
from sigma_nb.runtime.cache import Cache
from sigma_nb.runtime.mapping import Mapper, like_map

PRODUCTS_REMEMBERED = 20

Change: TypeAlias = Callable[[Operand], Thing]


class Context:
    def __init__(self, state: State, space: Space, cache: Cache | None, mapper: Mapper | None) -> None:
        self.state, self.cache, self.mapper = state, cache, mapper
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.products: list[Sequence[Factor]] = []  # those behind the statement's value, for Steps and Wiring
        self.depth = 0  # of definitions and files inside one another
        self.limits, self._space = space.limits, space

    @property
    def space(self) -> Space:
        """As it is now, since a statement can change the dimension as it goes."""
        state, space = self.state, self._space
        if (
            space.dimension != state.dimension
            or space.spinor_dimension is not state.spinor_dimension
            or space.convention is not state.convention
        ):
            space = self._space = state.space(space.limits, space.progress)
        return space

    def report_to(self, progress: Progress) -> None:
        self._space = self._space._replace(progress=progress)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Of input that is legal, but is probably not what was meant. The text names the fix."""
        if text not in self.warnings:
            self.warnings.append(text)

    def note_stale(self, error: SigmaError) -> None:
        self.note(f"shown as it was made, but it cannot be used: {error.cause}")

    @property
    def map_components(self) -> Callable[..., Iterable[Any]]:
        return like_map(self.mapper, "evaluating components")

    def add(self, operands: Sequence[Operand]) -> Operand:
        value = add(*in_one_space([operand.value for operand in operands], self.space))
        style = reduce(Style.merged, [operand.style for operand in operands])
        return Operand(value, style, frozenset().union(*[operand.transposed for operand in operands]))

    def normal(self, operand: Operand) -> Operand:
        """In normal form, and with the present LaTeX names."""
        space, style = self.space.of(operand.value), operand.style
        if style.latex_names is not self.state.latex_names and (style.latex_names or self.state.latex_names):
            operand = operand.with_style(style._replace(latex_names=self.state.latex_names))
        if operand.normal_in == space.dimension:
            return operand
        return operand._replace(value=normal_form(operand.value, space), normal_in=space.dimension)

    def kept(self, operand: Operand, first_product: int = 0) -> Operand:
        """As it is stored: in normal form, with the products that have been made since the one at this place."""
        return self.normal(operand)._replace(origin=tuple(self.products[first_product:][-PRODUCTS_REMEMBERED:]))

    def expression(self, operand: Operand, is_compact: bool = False) -> Expression:
        return Expression(self.normal(operand), self.space, is_compact)

    def result(self, thing: Thing) -> Result:
        return thing if isinstance(thing, Result) else self.expression(thing)

    def recalled(self, operand: Operand, any_dimension: bool = False) -> Operand:
        self.products += operand.origin
        return recalled(operand, self.state, self.space, any_dimension)

    def each(self, thing: Thing, change: Change, any_dimension: bool = False) -> Thing:
        """Apply a function to a value, or to each value inside a list, an equation or a rule."""
        if isinstance(thing, Operand):
            return change(thing)
        return mapped(thing, lambda inner: self.each(inner, change, any_dimension), self, any_dimension)

    def each_value(self, thing: Thing, function: Callable[[Value, Space], Value]) -> Thing:
        """`each`, for a function that has no effect on how a value is written."""
        return self.each(
            thing, lambda operand: operand.with_value(function(operand.value, self.space.of(operand.value)))
        )


@singledispatch
def mapped(result: Result, change: Callable[[Thing], Thing], context: Context, any_dimension: bool) -> Thing:
    """The outcome of passing what a result holds through `change`."""
    return change(context.recalled(operand_of(result), any_dimension))


@mapped.register
def _mapped_items(items: Items, change: Callable[[Thing], Thing], context: Context, any_dimension: bool) -> Thing:
    return Items([context.result(change(item)) for item in items])


@singledispatch
def refreshed(result: Result, context: Context) -> Result:
    """An earlier result, as it is with the present names and Ten."""
    return result


@refreshed.register
def _refreshed_expression(expression: Expression, context: Context) -> Result:
    operand = context.recalled(expression.operand._replace(origin=()))
    is_same = (
        operand.value.parts is expression.value.parts and expression.style.latex_names == context.state.latex_names
    )
    return expression if is_same else context.expression(operand, expression.is_compact)


@refreshed.register
def _refreshed_items(items: Items, context: Context) -> Result:
    current = list(items)
    for place, item in enumerate(items):
        try:
            current[place] = refreshed(item, context)
        except SigmaError as error:  # the other items can still be taken from the list
            context.note_stale(error)
    return Items(current)

"""The two sides of an equation, and whether they are equal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from sigma_nb.algebra.objects import CHIRAL_DIMENSION
from sigma_nb.algebra.scalars import Scalar, divide
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.sums import add, aligned, scale
from sigma_nb.algebra.value import Traits, Value
from sigma_nb.algebra.wick import Wick
from sigma_nb.components.setting import setting_for
from sigma_nb.components.verdict import Verdict
from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.language.context import Context


class Sides(NamedTuple):
    """Two values with the same indices, in one dimension."""

    lhs: Value
    rhs: Value
    space: Space
    distinct: tuple[str, ...] = ()  # free indices that take different values

    def difference(self) -> Value:
        ratio = self.plain_ratio()
        if ratio is None:
            return add([self.lhs, scale(self.rhs, -1)], self.space)
        return scale(self.rhs, ratio - 1)._replace(traits=self.lhs.traits.merged(self.rhs.traits))

    def plain_ratio(self) -> Scalar | None:
        """lhs/rhs, where that shows without looking at their terms, of which there may be millions."""
        left, right = self.lhs.parts, self.rhs.parts
        if self.lhs.groups != self.rhs.groups or left.keys() != right.keys() or not left:
            return None
        ratios = [_ratio(left[layout], right[layout]) for layout in left]
        return ratios[0] if all(ratio == ratios[0] for ratio in ratios) else None

    def recalled(self, context: Context) -> Sides:
        return sides_of(context.recalled(self.lhs), context.recalled(self.rhs), context, self.distinct)


def _ratio(one: Mapping[Any, Scalar], other: Mapping[Any, Scalar]) -> Scalar | None:
    if not (isinstance(one, Wick) and isinstance(other, Wick)):
        return 1 if one is other else None
    alike = (one.sizes, one.order, one.ranks) == (other.sizes, other.order, other.ranks)
    return divide(one.coefficient, other.coefficient) if alike else None


def sides_of(lhs: Value, rhs: Value, context: Context, distinct: Sequence[str] = ()) -> Sides:
    values, space = context.meet([lhs, rhs])
    try:
        lhs, rhs = aligned(values, space)
    except FactorError as error:
        raise FactorError(f"the sides of == have {error.cause}", error.factor) from None
    for name in distinct:
        if distinct.count(name) > 1:
            raise SigmaError(f"the index {name} is listed twice in Distinct")
        if name not in lhs.free:
            raise SigmaError(f"{name} is not a free vector index of this equation, so Distinct cannot take it")
    if len(distinct) > space.dimension > 0:
        raise SigmaError(f"{len(distinct)} indices cannot all differ in {space.dimension} dimensions")
    return Sides(lhs, rhs, space, tuple(distinct))


def independent_pairings(value: Value, dimension: int) -> Wick | None:
    """The unexpanded product that a value consists of, if each of its terms can be given coordinates of its own."""
    if len(value.parts) != 1:
        return None
    ((layout, part),) = value.parts.items()
    if not isinstance(part, Wick) or layout.tensors or any(line.spinors for line in layout.lines):
        return None
    ranks = part.counts()
    return part if ranks and (not dimension or sum(part.sizes) + max(ranks) <= 2 * dimension) else None


def verdict_on(difference: Value, space: Space, distinct: Sequence[str] = ()) -> Verdict:
    if not difference.parts:
        return Verdict(True)
    from sigma_nb.components.zero import decide, scalar_is_zero

    pairings = None if distinct else independent_pairings(difference, space.dimension)
    if pairings is not None and not scalar_is_zero(pairings.coefficient, space):
        return Verdict(False)
    return decide(difference, space, distinct)


def explanation(verdict: Verdict, space: Space) -> str:
    """One line on how a verdict is known."""
    if not verdict.trials:
        if verdict.is_zero:
            return "True by normal form: both sides reduce to the same terms"
        return f"False by normal form{_unless_ten(space)}: the sides differ in a term"
    if not verdict.is_zero:
        return f"False on explicit components{_unless_ten(space)}: the sides differ at a random point, which is a proof"
    where = f"in {verdict.dimension} dimensions"
    if verdict.dimension != space.dimension:
        where += f" (enough for {f'Ten = {space.dimension}' if space.dimension else 'every Ten'})"
    return (
        f"True on explicit components {where}: equal at {verdict.trials} random points modulo primes, "
        f"so the chance of error is below 10^-{verdict.digits}"
    )


def _unless_ten(space: Space) -> str:
    """A dimension that was set many cells ago is easily forgotten."""
    if space.dimension == CHIRAL_DIMENSION:
        return ""
    return f", with Ten = {space.dimension}" if space.dimension else ", for a general Ten"


def traits_of_relations(values: Sequence[Value], space: Space) -> Traits:
    """What a result must remember that rests on linear relations among these values."""
    setting = setting_for(values, space)
    indexed = any(layout.tensors or layout.lines or value.groups for value in values for layout in value.parts)
    if indexed and (setting.lines != "general" or setting.dimension == space.dimension):
        return Traits(space.dimension)
    traits = Traits()
    for value in values:
        traits = traits.merged(value.traits._replace(uses_s=False, uses_g=False))
    return traits


def mapper_of(context: Context) -> Callable[..., Iterable[Any]]:
    """Like `map`, but on the session's executor if it has one."""

    def on_executor(function: Callable[..., Any], *columns: Iterable[Any]) -> list[Any]:
        return context.map(partial(_starred, function), zip(*columns), "evaluating components")

    return on_executor if context.mapper else map


def _starred(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    return function(*arguments)

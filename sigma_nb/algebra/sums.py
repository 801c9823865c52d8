"""Linear operations on values: sums, scalar factors, renaming and symmetrising."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import factorial, prod

from sigma_nb.algebra.chain import DIRAC, EVEN, is_unit_multiple, renamed, unit, without_unit
from sigma_nb.algebra.duality import absorb_epsilons
from sigma_nb.algebra.objects import FIRST, SECOND, Layout
from sigma_nb.algebra.product import multiply, reduce_product
from sigma_nb.algebra.scalars import Scalar, total
from sigma_nb.algebra.signature import HEIGHT_NAMES
from sigma_nb.algebra.signs import sorting_sign
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.splitting import common_groups, regrouped
from sigma_nb.algebra.term import is_component
from sigma_nb.algebra.value import Pattern, Value
from sigma_nb.algebra.wick import Wick
from sigma_nb.errors import FactorError, SigmaError

_SIZE_THAT_SHOWS_A_TREND = 500


def scale(value: Value, scalar: Scalar) -> Value:
    if not scalar:
        return value.with_parts({})
    return value.with_parts(
        {
            layout: part.times(scalar) if isinstance(part, Wick) else {key: c * scalar for key, c in part.items()}
            for layout, part in value.parts.items()
        }
    )


def map_coefficients(value: Value, function: Callable[[Scalar], Scalar]) -> Value:
    """`function` must be linear over the rationals, since a coefficient is shared among a pattern's terms."""
    parts: dict[Layout, Mapping[Pattern, Scalar]] = {}
    for layout, part in value.parts.items():
        if isinstance(part, Wick):
            if new := function(part.coefficient):
                parts[layout] = Wick(part.sizes, part.order, part.ranks, new)
        elif kept := {pattern: new for pattern, coefficient in part.items() if (new := function(coefficient))}:
            parts[layout] = kept
    return value.with_parts(parts)


def coefficients(value: Value) -> list[Scalar]:
    """Every coefficient, up to rational factors."""
    return [
        c for part in value.parts.values() for c in ([part.coefficient] if isinstance(part, Wick) else part.values())
    ]


def is_plain_zero(value: Value) -> bool:
    return not (value.parts or value.groups or value.spinor_indices)


def aligned(values: Sequence[Value], space: Space) -> list[Value]:
    """The values with one spinor type: a scalar beside an even matrix gains the unit, and a plain 0 fits anything."""
    typed = [value for value in values if not is_plain_zero(value)]
    if not typed:
        return list(values)
    model = typed[0]
    if any(value.spinor_indices != model.spinor_indices for value in typed):
        matrices = [value for value in typed if value.hidden]
        model = next((value for value in matrices if not is_unit_multiple(value)), matrices[0] if matrices else model)
    free = model.free
    result = []
    for place, value in enumerate(values):
        if is_plain_zero(value):
            value = Value({}, model.groups, model.spinor_indices, value.traits)
        elif value.hidden != model.hidden in (EVEN, DIRAC) and (not value.hidden or is_unit_multiple(value)):
            bare = without_unit(value) if value.hidden else value
            value = multiply([bare, unit(model.hidden)], space)._replace(form=value.form)
        if value.groups != model.groups and value.free != free:
            raise FactorError(f"unlike free indices: {_listed(value.free)} here, but {_listed(free)} beside it", place)
        if value.spinor_indices != model.spinor_indices:
            raise FactorError(
                f"unlike spinor indices: this is {spinor_type(value)}, beside {spinor_type(model)}", place
            )
        result.append(value)
    return result


def _listed(names: frozenset[str]) -> str:
    return "{" + ",".join(sorted(names)) + "}" if names else "none"


def spinor_type(value: Value) -> str:
    heights = ", ".join(HEIGHT_NAMES[height] for height in value.hidden)
    kind = ("a scalar", f"a spinor ({heights})", f"a matrix ({heights})")[len(value.hidden)]
    named = [f"{name} {HEIGHT_NAMES[h]}" for name, h in value.spinor_indices if name not in (FIRST, SECOND)]
    return f"{kind if value.hidden else 'a value'} with {', '.join(named)}" if named else kind


def add(values: Sequence[Value], space: Space) -> Value:
    values = aligned(values, space)
    groups = common_groups(values)
    traits = values[0].traits
    for value in values:
        traits = traits.merged(value.traits)
    form = frozenset().union(*[value.form for value in values])
    wiring = frozenset().union(*[value.wiring for value in values])
    present = [value for value in values if value.parts]
    if len(present) == 1:
        return Value(present[0].parts, groups, values[0].spinor_indices, traits, form, wiring)
    gathered: dict[Layout, dict[Pattern, list[Scalar]]] = {}
    for done, value in enumerate(present):
        for layout, part in regrouped(value, groups, space).parts.items():
            entries = gathered.setdefault(layout, {})
            for pattern, coefficient in part.items():
                entries.setdefault(pattern, []).append(coefficient)
            space.limits.check("patterns", len(entries), "this sum")
        space.progress("adding terms", done, len(present))
    parts = {}
    for layout, entries in gathered.items():
        if kept := {key: c for key, terms in entries.items() if (c := total(terms) if terms[1:] else terms[0])}:
            parts[layout] = kept
    return Value(parts, groups, values[0].spinor_indices, traits, form, wiring)


def rename(value: Value, new: Mapping[str, str], space: Space) -> Value:
    """Rename free indices, vector and spinor, all at once. Those that come to share a name are summed."""
    unsorted = renamed(value, lambda name: new.get(name, name))
    assert isinstance(unsorted, Value)
    return absorb_epsilons(reordered(unsorted, space), space)._replace(form=value.form, wiring=value.wiring)


def reordered(value: Value, space: Space) -> Value:
    """A value whose indices were renamed in place, in its normal form again."""
    names = [name for group in value.groups for name in group]
    distinct = len({*names, *dict(value.spinor_indices)}) == len(names) + len(value.spinor_indices)
    hidden = len(value.hidden) == len(value.spinor_indices)
    lazy = [(layout, part) for layout, part in value.parts.items() if isinstance(part, Wick)]
    if not (lazy and len(lazy) == len(value.parts) and distinct and hidden) or any(map(is_component, names)):
        return reduce_product([value], space)
    groups = sorted(tuple(sorted(group)) for group in value.groups)
    sign = prod(map(sorting_sign, value.groups))
    parts = {}
    for layout, part in lazy:
        order = [groups.index(tuple(sorted(value.groups[number]))) for number in part.order]
        parts[layout] = Wick([len(group) for group in groups], order, part.ranks, part.coefficient * sign)
    return value._replace(parts=parts, groups=tuple(groups))


def symmetrize(value: Value, names: Sequence[str], sign: int, space: Space) -> Value:
    """The sum over all permutations of these free indices, each with its sign if `sign` is −1."""
    heights = dict(value.spinor_indices)
    if is_plain_zero(value):
        return value
    for name in names:
        if names.count(name) > 1:
            raise SigmaError(f"the index {name} is listed twice")
        if name not in heights and name not in value.free:
            raise SigmaError(f"{name} is not a free index of this value, so it cannot be permuted")
    if len({heights.get(name) for name in names}) > 1:
        raise SigmaError("only vector indices, or spinor indices of one height, can be permuted among themselves")
    if len(names) > 1 and sign < 0 and names[0] not in heights:
        rest = [kept for group in value.groups if (kept := tuple([name for name in group if name not in names]))]
        averaged = multiply([value], space, tuple(sorted([*rest, tuple(sorted(names))])))
        return scale(averaged, factorial(len(names)))._replace(form=value.form, wiring=value.wiring)
    # Σ over n names = (1 ± (1 n) ± … ± (n−1 n)) Σ over the first n − 1.
    sizes = []
    for count, last in enumerate(names[1:], 1):
        sizes.append(sum(map(len, value.parts.values())))
        expected = sizes[-1] * (count + 1)
        if sizes[-1] > _SIZE_THAT_SHOWS_A_TREND and len(sizes) > 2:  # it goes on growing as it has
            expected = max(expected, sizes[-1] * (sizes[-1] / sizes[-3]) ** min((len(names) - count) / 2, 20))
        space.limits.check("patterns", expected, "this symmetrisation")
        swapped = [rename(value, {name: last, last: name}, space) for name in names[:count]]
        value = add([value, *[scale(other, sign) for other in swapped]], space)
    return value

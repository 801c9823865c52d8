"""The product of any factors, reduced."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.chirality import made_covariant
from sigma_nb.algebra.duality import absorb_epsilons
from sigma_nb.algebra.forecast import refuse_if_hopeless
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.reduction import Reduction
from sigma_nb.algebra.signature import check_indices, traits_of, vector_indices
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.term import Term, is_component
from sigma_nb.algebra.value import Groups, Traits, Value
from sigma_nb.algebra.written import only_term


def multiply(factors: Sequence[Factor], space: Space, groups: Groups | None = None) -> Value:
    """Sum over repeated indices, vector and spinor. With `groups`, average with signs over each of them."""
    return absorb_epsilons(reduce_product(factors, space, groups), space)


def reduce_product(factors: Sequence[Factor], space: Space, groups: Groups | None = None) -> Value:
    """`multiply`, with every ε left standing. Renaming the indices of the factors only renames those of this."""
    spinor_indices = check_indices(factors)
    traits = traits_of(factors, space)
    factors = _single_terms_written(factors)
    if covariant := made_covariant(factors, space.dimension):
        factors, traits = covariant, traits.merged(Traits(space.dimension))
    space.limits.check("factors", sum(map(_size, factors)), "the number of factors in this term")
    refuse_if_hopeless(factors, space)
    *first, last = _batches(factors)
    carried: list[Factor] = []
    for batch in first:
        step = Reduction(carried + batch, space, None, final=False)
        traits = traits.merged(step.traits)
        carried = [Value(step.lazy_parts or step.parts, step.groups)]
    result = Reduction(carried + last, space, groups, final=True)
    return Value(result.lazy_parts or result.parts, result.groups, spinor_indices, traits.merged(result.traits))


def _single_terms_written(factors: Sequence[Factor]) -> list[Factor]:
    """A term is cheaper to multiply than a value. Each gets summed indices of its own."""
    written = []
    for place, factor in enumerate(factors, 1):
        term = only_term(factor, place * 100_000) if isinstance(factor, Value) else None
        written.append(term or factor)
    return written


def _size(factor: Factor) -> int:
    if isinstance(factor, Term):
        return len(factor.tensors) + len(factor.strands) + len(factor.etas)
    return max((len(layout.tensors) + len(layout.lines) for layout in factor.parts), default=0)


def _batches(factors: list[Factor]) -> list[list[Factor]]:
    """Cut a long product where merging like terms before going on saves work.

    That is after two sums, and after two matrices that carry equal tensors or components.
    """
    if len(factors) < 3 or not any(isinstance(f, Value) or f.tensors or _carried(f) for f in factors):
        return [factors]
    loose = [factor for factor in factors if isinstance(factor, Term) and not factor.strands]
    batches: list[list[Factor]] = [[]]
    sums = matrices = 0
    carried: list[str] = []
    for factor in factors:
        is_sum = isinstance(factor, Value)
        if isinstance(factor, Term) and not factor.strands:
            continue
        if (is_sum and sums > 1) or (matrices > 1 and len(set(carried)) < len(carried)):
            batches.append([])
            sums = matrices = 1
        names = set(vector_indices(factor))
        attached = [other for other in loose if other.tensors and not names.isdisjoint(other.indices())]
        loose = [other for other in loose if not any(other is taken for taken in attached)]
        batches[-1] += [*attached, factor]
        carried += [name for member in (*attached, factor) for name in _carried(member)]
        sums += is_sum
        matrices += 1
    batches[-1] += loose
    return batches


def _carried(factor: Factor) -> list[str]:
    if isinstance(factor, Value):
        return list({tensor.name for layout in factor.parts for tensor in layout.tensors})
    components = ["component" for index in factor.indices() if is_component(index)]
    return components + [tensor.name for tensor, _ in factor.tensors if not tensor.is_epsilon]

"""What is done to a value once it is reduced: sums, brackets, rules and variations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import factorial

from sigma_nb.algebra.listing.style import Form
from sigma_nb.algebra.listing.terms import compact
from sigma_nb.algebra.model.space import JoinRecord
from sigma_nb.algebra.model.value import Value, as_constant
from sigma_nb.algebra.operations.renaming import symmetrize
from sigma_nb.algebra.operations.substitution import Substitution
from sigma_nb.algebra.operations.sums import add, scale, subtract
from sigma_nb.render.display import SHOWN_OF_MANY
from sigma_nb.render.steps.comparison import Comparison
from sigma_nb.render.steps.joins import cases_of, principle, rule_passages
from sigma_nb.render.steps.narrator import MOST_EXAMPLES, Narrator, is_short
from sigma_nb.render.steps.passages import INSERT, Passage, inserted, listed
from sigma_nb.render.steps.unreduced import readable

_MOST_SORTED = 12  # terms that are looked at one by one


def sum_passages(summands: Sequence[Value], result: Value, narrator: Narrator) -> Iterator[Passage]:
    """Nothing, unless terms merge and they are few enough to see that."""
    is_arithmetic = all(as_constant(summand) is not None for summand in summands)
    if not is_arithmetic and len(summands) <= _MOST_SORTED and all(map(is_short, summands)):
        terms = [term for summand in summands for term in narrator.terms(narrator.normal(summand))]
        if len(narrator.terms(result)) < len(terms) <= _MOST_SORTED:
            yield narrator.passage("In the sum, like terms merge or cancel:", result, terms)


def bracket_passages(
    value: Value, names: Sequence[str], sign: int, result: Value, narrator: Narrator
) -> Iterator[Passage]:
    orders, space = factorial(len(names)), narrator.space
    signs = ", each with its sign" * (sign < 0)
    divisor = space.convention.brackets.divisor(len(names))
    divides = f", and divides by {divisor}" * (divisor > 1)
    remark = f"The bracket sums this over the {orders} orders of {listed([INSERT] * len(names))}{signs}{divides}:"
    yield narrator.passage(remark, value, inserts=inserted(*names))
    cancelled, repeated = [], []
    for term in narrator.terms(value) if is_short(value, _MOST_SORTED) else ():
        own = narrator.value(term)
        summed = narrator.normal(symmetrize(own, names, sign, space))
        if not summed.parts:
            cancelled.append(term)
        elif not add([summed, scale(own, -orders)], space).parts:
            repeated.append(term)
    if cancelled:
        opposite = "symmetric" if sign < 0 else "antisymmetric"
        yield Passage(f"This part is {opposite} under a permutation of them, so it cancels:", cancelled)
    if repeated:
        yield Passage(f"This part has the symmetry already, so it comes {orders} times:", repeated)
    yield narrator.passage("That gives", result)


def simplification_passages(value: Value, result: Value, narrator: Narrator) -> Iterator[Passage]:
    if relations := list(Comparison([narrator.normal(value)], narrator).relations()):
        yield from relations
        yield narrator.passage("That leaves", result)


def substitution_passages(
    given: Value, value: Value, substitution: Substitution, result: Value, forms: frozenset[Form], narrator: Narrator
) -> Iterator[Passage]:
    """`value` is the `given` one with its indices and dimension replaced already."""
    yield narrator.passage("The rules are applied to", given)
    if any(rule.acting for rule in substitution.replacements):
        yield Passage(
            "A matrix is the product of a shorter one and the single one that acts on the spinor, less the terms of "
            "lower rank in that product. The rule replaces the first, and the others stay."
        )
    else:
        yield from _products(value, substitution, Substitution.applied, narrator)
    yield narrator.passage("With the replacements made and like terms merged, that is", result, forms=forms)


def variation_passages(
    value: Value, substitution: Substitution, stages: Iterable[tuple[str, Value]], result: Value, narrator: Narrator
) -> Iterator[Passage]:
    """`stages` has the name that each rule is for, and the variation under the rules up to that one."""
    yield narrator.passage("By the product rule, the variation replaces one factor at a time in", value)
    yield from _products(value, substitution, Substitution.variation, narrator)
    before = result.with_parts({})
    for name, after in stages:
        own, before = narrator.normal(subtract(after, before, narrator.space)), after
        if own.parts:
            yield narrator.passage("The rule for {} contributes", own, inserts=inserted(name))
    yield narrator.passage("So the variation is", result)


def _products(
    value: Value, substitution: Substitution, apply: Callable[[Substitution, Value], Value], narrator: Narrator
) -> Iterator[Passage]:
    """The products that the rules give before they are multiplied out, and the rules that multiply them."""
    steps: list[JoinRecord] = []
    space = substitution.space._replace(on_join=steps.append)
    apply(Substitution(substitution.replacements, substitution.scalars, space), value)
    joins = [step for step in steps if cases_of(step)]
    multiplied = [step.result for step in steps if not step.lines and any(step.batch is x.batch for x in joins)]
    starts = [start for start in multiplied if start is not None and start.pattern_count() <= SHOWN_OF_MANY]
    if terms := [readable(term, narrator.prefer_g) for start in starts for term in compact(start, narrator.space)]:
        remark = "Putting the rules in brings matrices together, in these products:"
        for term in terms[: 2 * MOST_EXAMPLES]:
            yield Passage(remark, [term])
            remark = ""
    kinds = {(step.lines, tuple(cases_of(step))): step for step in joins}
    for step in list(kinds.values())[:MOST_EXAMPLES]:
        yield from principle(step, narrator)
        yield from (
            passage for passage in rule_passages("Multiplying them", step, narrator) if passage.terms or passage.inserts
        )

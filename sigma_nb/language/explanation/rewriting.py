"""What is done to a value once it is reduced: sums, brackets, rules and variations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial

from sigma_nb.algebra.derivation import Step
from sigma_nb.algebra.listing import compact
from sigma_nb.algebra.sums import add, scale, symmetrize
from sigma_nb.algebra.value import Value
from sigma_nb.language.context import Context
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.explanation.comparison import Comparison
from sigma_nb.language.explanation.joins import cases_of, principle, rule_rows
from sigma_nb.language.explanation.narrator import MOST_EXAMPLES, Narrator, is_short, size_of
from sigma_nb.language.explanation.rows import INSERT, Row, inserted, listed
from sigma_nb.language.explanation.unreduced import readable
from sigma_nb.language.invariants import as_constant
from sigma_nb.language.results import SHOWN_OF_MANY, Result
from sigma_nb.language.rules import Rule
from sigma_nb.language.substitution import Substitution
from sigma_nb.notation.tree import Name, descendants

_MOST_SORTED = 12  # terms that are looked at one by one


def sum_rows(summands: Sequence[Value], result: Value, narrator: Narrator) -> Iterator[Row]:
    """Nothing, unless terms merge and they are few enough to see that."""
    is_arithmetic = all(as_constant(summand) is not None for summand in summands)
    if not is_arithmetic and len(summands) <= _MOST_SORTED and all(map(is_short, summands)):
        terms = [term for summand in summands for term in narrator.terms(narrator.context.tidy(summand))]
        if len(narrator.terms(result)) < len(terms) <= _MOST_SORTED:
            yield narrator.row("In the sum, like terms merge or cancel:", result, terms)


def bracket_rows(value: Value, names: Sequence[str], sign: int, result: Value, narrator: Narrator) -> Iterator[Row]:
    orders, space = factorial(len(names)), narrator.space
    signs = ", each with its sign" * (sign < 0)
    remark = f"The bracket sums this over the {orders} orders of {listed([INSERT] * len(names))}{signs}:"
    yield narrator.row(remark, value, inserts=inserted(*names))
    cancelled, repeated = [], []
    for term in narrator.terms(value) if is_short(value, _MOST_SORTED) else ():
        own = narrator.value(term)
        summed = narrator.context.tidy(symmetrize(own, names, sign, space))
        if not summed.parts:
            cancelled.append(term)
        elif not add([summed, scale(own, -orders)], space).parts:
            repeated.append(term)
    if cancelled:
        opposite = "symmetric" if sign < 0 else "antisymmetric"
        yield Row(f"This part is {opposite} under a permutation of them, so it cancels:", cancelled)
    if repeated:
        yield Row(f"This part has the symmetry already, so it comes {orders} times:", repeated)
    yield narrator.row("That gives", result)


def simplification_rows(value: Value, result: Value, narrator: Narrator) -> Iterator[Row]:
    if relations := list(Comparison([narrator.context.tidy(value)], narrator.space).relations()):
        yield from relations
        yield narrator.row("That leaves", result)


def rule_application_rows(
    value: Value, rules: Sequence[Result], result: Value, evaluator: Evaluator, narrator: Narrator
) -> Iterator[Row]:
    yield narrator.row("The rules are applied to", value)
    yield from _substituted(value, rules, evaluator, narrator, is_varied=False)
    yield narrator.row("With the replacements made and like terms merged, that is", result)


def variation_rows(
    value: Value, rules: Sequence[Result], result: Value, evaluator: Evaluator, narrator: Narrator
) -> Iterator[Row]:
    yield narrator.row("By the product rule, the variation replaces one factor at a time in", value)
    yield from _substituted(value, rules, evaluator, narrator, is_varied=True)
    before = result.with_parts({})
    for count, rule in enumerate(rules if rules[1:] else (), 1):
        # An earlier rule may have taken a factor that this one fits too.
        after = Substitution(rules[:count], evaluator).variation(value)
        own, before = narrator.context.tidy(add([after, scale(before, -1)], narrator.space)), after
        if own.parts and isinstance(rule, Rule):
            names = [node.text for node in descendants([rule.left]) if isinstance(node, Name)]
            yield narrator.row("The rule for {} contributes", own, inserts=inserted(names[-1]))
    yield narrator.row("So the variation is", result)


def _substituted(
    value: Value, rules: Sequence[Result], evaluator: Evaluator, narrator: Narrator, is_varied: bool
) -> Iterator[Row]:
    """The products that the rules give before they are multiplied out, and the rules that multiply them."""
    steps: list[Step] = []
    context = Context(evaluator.context.state, evaluator.context.base._replace(on_step=steps.append), None, None)
    substitution = Substitution(rules, Evaluator(context, evaluator.text, evaluator.file, evaluator.scope))
    substitution.replacements(value)
    steps.clear()  # so far the rules have only been read
    prefer_g = (substitution.variation if is_varied else substitution.once)(value).traits.prefer_g
    joins = [step for step in steps if cases_of(step)]
    multiplied = [step.result for step in steps if not step.lines and any(step.frame is x.frame for x in joins)]
    starts = [start for start in multiplied if start is not None and size_of(start) <= SHOWN_OF_MANY]
    if terms := [readable(term, prefer_g) for start in starts for term in compact(start, narrator.space)]:
        remark = "Putting the rules in brings matrices together, in these products:"
        for term in terms[: 2 * MOST_EXAMPLES]:
            yield Row(remark, [term])
            remark = ""
    kinds = {(step.lines, tuple(cases_of(step))): step for step in joins}
    for step in list(kinds.values())[:MOST_EXAMPLES]:
        yield from principle(step, prefer_g, narrator)
        yield from (row for row in rule_rows("Multiplying them", step, prefer_g, narrator) if row.terms or row.inserts)

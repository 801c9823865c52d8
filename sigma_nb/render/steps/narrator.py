"""What the parts of one derivation share."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from sigma_nb.algebra.engine.product import multiply, reduce_product
from sigma_nb.algebra.engine.recording import MOST_RECORDED
from sigma_nb.algebra.engine.representative import first_term
from sigma_nb.algebra.listing.style import Form, Style
from sigma_nb.algebra.listing.terms import compact, listing
from sigma_nb.algebra.model.assumptions import NO_ASSUMPTIONS
from sigma_nb.algebra.model.patterns import Groups, term_count
from sigma_nb.algebra.model.space import JoinRecord, Space
from sigma_nb.algebra.model.term import Term
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.identities.normal_form import normal_form
from sigma_nb.render.display import ShownSum
from sigma_nb.render.steps.passages import Passage
from sigma_nb.render.steps.unreduced import readable

MOST_EXAMPLES = 3  # of one kind of step
_WRITTEN_OUT = 7  # terms; more are shown in brackets


def is_short(value: Value, most: int = _WRITTEN_OUT) -> bool:
    """Whether it has at most so many terms when its brackets are written out."""
    return (
        value.pattern_count() <= most and sum(term_count(key, value.groups) for _, key, _ in value.patterns()) <= most
    )


def too_many(remark: str, size: int) -> Passage:
    return Passage(f"{remark} {size:,} terms in brackets, too many to show.".lstrip())


class Narrator:
    def __init__(self, space: Space, style: Style) -> None:
        self.space, self.style, self.prefer_g = space, style.plain.shown_in(space), style.prefer_g
        self._said: set[Hashable] = set()

    def is_new(self, topic: Hashable) -> bool:
        """True the first time that it is asked about a topic."""
        is_new = topic not in self._said
        self._said.add(topic)
        return is_new

    def once(self, sentence: str) -> str:
        return sentence if self.is_new(sentence) else ""

    def recorded(self, factors: Sequence[Factor]) -> tuple[list[JoinRecord], Value]:
        """The joins of a product, and its value with every ε still standing."""
        steps: list[JoinRecord] = []
        return steps, reduce_product(factors, self.space._replace(on_join=steps.append))

    def lined_up(self, term: Term) -> tuple[Term, bool]:
        """A product as chains that are still to be multiplied, and whether a matrix was transposed to get there."""
        start = self.recorded([term])[0][0]
        assert start.result is not None
        (source,) = start.result.patterns()
        return readable(first_term(*source, start.result.groups), self.prefer_g), start.turned

    def normal(self, value: Value) -> Value:
        return normal_form(value, self.space)

    def in_brackets(self, value: Value) -> list[Term]:
        return compact(value, self.space, self.style)

    def value(self, term: Term, groups: Groups | None = None) -> Value:
        """With no assumed scalar product put in, which is a step of its own."""
        return normal_form(multiply([term], self.space, groups), self.space._replace(assumptions=NO_ASSUMPTIONS))

    def terms(self, value: Value) -> list[Term]:
        """Every term, written out. For short values only."""
        return list(listing(value, self.space, self.style))

    def passage(
        self,
        remark: str,
        value: Value,
        left: Sequence[Term] | None = None,
        inserts: Sequence[Term] = (),
        forms: frozenset[Form] = frozenset(),
    ) -> Passage:
        if value.pattern_count() > MOST_RECORDED:
            return too_many(remark, value.pattern_count())._replace(inserts=inserts)
        shown, more, _ = ShownSum(
            value, self.space, self.style._replace(forms=forms), not (is_short(value) or forms)
        ).preview
        return Passage(remark, shown, more, left, inserts)

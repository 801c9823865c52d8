"""What the parts of one derivation share."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from sigma_nb.algebra.derivation import MOST_RECORDED, Step
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.product import multiply, reduce_product
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.term import Term
from sigma_nb.algebra.value import Groups, Value
from sigma_nb.algebra.written import first_term, term_count
from sigma_nb.language.context import Context
from sigma_nb.language.explanation.rows import Row
from sigma_nb.language.explanation.unreduced import readable
from sigma_nb.language.results import Expression

MOST_EXAMPLES = 3  # of one kind of step
_WRITTEN_OUT = 7  # terms; more are shown in brackets


def size_of(value: Value) -> int:
    """The number of its terms in brackets."""
    return sum(map(len, value.parts.values()))


def is_short(value: Value, most: int = _WRITTEN_OUT) -> bool:
    """Whether it has at most so many terms when its brackets are written out."""
    return size_of(value) <= most and sum(term_count(key, value.groups) for _, key, _ in value.patterns()) <= most


def too_many(remark: str, size: int) -> Row:
    return Row(f"{remark} {size:,} terms in brackets, too many to show.".lstrip())


class Narrator:
    def __init__(self, context: Context, space: Space) -> None:
        self.context, self.space = context, space
        self._said: set[Hashable] = set()

    def is_new(self, topic: Hashable) -> bool:
        """True the first time that it is asked about a topic."""
        is_new = topic not in self._said
        self._said.add(topic)
        return is_new

    def once(self, sentence: str) -> str:
        return sentence if self.is_new(sentence) else ""

    def recorded(self, factors: Sequence[Factor]) -> tuple[list[Step], Value]:
        """The joins of a product, and its value with every ε still standing."""
        steps: list[Step] = []
        return steps, reduce_product(factors, self.space._replace(on_step=steps.append))

    def lined_up(self, term: Term, prefer_g: bool) -> tuple[Term, bool]:
        """A product as chains that are still to be multiplied, and whether a matrix was transposed to get there."""
        start = self.recorded([term])[0][0]
        assert start.result is not None
        (source,) = start.result.patterns()
        return readable(first_term(*source, start.result.groups, False), prefer_g), start.turned

    def value(self, term: Term, groups: Groups | None = None) -> Value:
        return self.context.tidy(multiply([term], self.space, groups))

    def terms(self, value: Value) -> list[Term]:
        """Every term, written out. For short values only."""
        return list(Expression(value._replace(form=frozenset()), self.space).terms)

    def row(self, remark: str, value: Value, left: Sequence[Term] | None = None, inserts: Sequence[Term] = ()) -> Row:
        if size_of(value) > MOST_RECORDED:
            return too_many(remark, size_of(value))._replace(inserts=inserts)
        shown, more, _ = Expression(value, self.space, is_compact=not (is_short(value) or value.form)).preview
        return Row(remark, shown, more, left, inserts)

"""A Fierz rearrangement: completeness, a sandwich for each rank, and their sum."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence

from sigma_nb.algebra.chain import with_ends
from sigma_nb.algebra.fierz import Pair, completeness, insertions, paired
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.listing import compact
from sigma_nb.algebra.objects import LINK, End, Line, head_of
from sigma_nb.algebra.sums import add
from sigma_nb.algebra.term import Strand, Term
from sigma_nb.algebra.value import Value
from sigma_nb.language.explanation.joins import sandwich_count
from sigma_nb.language.explanation.narrator import MOST_EXAMPLES, Narrator, is_short
from sigma_nb.language.explanation.products import transposing
from sigma_nb.language.explanation.rows import Row, inserted, listed
from sigma_nb.language.explanation.unreduced import as_one_term, fresh_indices, readable
from sigma_nb.language.explanation.vanishing import reason
from sigma_nb.language.wiring import is_unnamed

MOST_REARRANGED = 24  # terms; a longer sum is rearranged without comment


def rearrangement_rows(value: Value, pairs: Sequence[Pair], narrator: Narrator) -> Iterator[Row]:
    result = yield from fierz_rows(value, pairs, narrator)
    yield narrator.row("The rearranged value is", result)


def fierz_rows(value: Value, pairs: Sequence[Pair], narrator: Narrator) -> Generator[Row, None, Value]:
    """It returns the rearranged value."""
    space = narrator.space
    for number, pair in enumerate(pairs):
        terms = narrator.terms(value) if is_short(value, MOST_REARRANGED) else compact(value, space)[:1]
        bare = [term._replace(coefficient=1, brackets=()) for term in terms]
        products = [(term, list(insertions(term, pairs, number, space.dimension))) for term in bare]
        moved = [(term, ranks) for term, ranks in products if len(ranks[0]) > 1]
        for term, ranks in moved[:MOST_EXAMPLES]:
            yield from _term_rows(term, pair, ranks, value.traits.prefer_g, narrator)
        if moved[MOST_EXAMPLES:] or not is_short(value, MOST_REARRANGED):
            yield Row("The other terms go the same way.")
        value = narrator.context.tidy(paired(value, pairs, number, space))
    return value


def _term_rows(term: Term, pair: Pair, ranks: list[list[Factor]], prefer_g: bool, narrator: Narrator) -> Iterator[Row]:
    basis = [kernel.strands[0] for _, kernel, *_ in ranks if isinstance(kernel, Term)]
    heights = tuple(end.height for end in basis[0].line)
    if narrator.is_new(("completeness", heights)):
        yield from _completeness_rows(heights, narrator)
    parts = [_Rank(factors, prefer_g, narrator) for factors in ranks]
    names = [name for name in pair if not is_unnamed(name)]
    ends = " and ".join(["{}"] * len(names) + ["the open index"] * (2 - len(names)))
    remark = f"Insert completeness, to put {ends} on one matrix."
    if any(part.is_turned for part in parts):
        remark += transposing(term, narrator)
    yield Row(remark, [part.start for part in parts], left=[term], inserts=inserted(*names))
    vanishing: dict[tuple[str, tuple[Term, ...]], list[int]] = {}
    for rank, part in zip((len(strand.indices) for strand in basis), parts):
        if part.why_zero is not None:
            vanishing.setdefault((part.why_zero.remark, tuple(part.why_zero.inserts)), []).append(rank)
        elif part.has_product:
            count = sandwich_count(part.start, narrator)
            why = Row("multiply the matrices") if count is None else count
            why = why if count is None or narrator.is_new((rank, tuple(count.inserts))) else Row("as before")
            yield narrator.row(f"At rank {rank}, {why.remark}:", part.value, [part.start], why.inserts)
    for (because, inserts), gone in vanishing.items():
        subject = f"Ranks {listed(gone)} drop" if gone[1:] else f"Rank {gone[0]} drops"
        yield Row(f"{subject} out, because {because}.", inserts=inserts)
    if vanishing or any(part.has_product for part in parts):
        yield narrator.row("So", add([part.value for part in parts], narrator.space), [term])


class _Rank:
    """The part of a rearranged term that one rank of the basis gives."""

    def __init__(self, factors: list[Factor], prefer_g: bool, narrator: Narrator) -> None:
        whole = as_one_term(factors)
        assert whole is not None
        self.start, self.is_turned = narrator.lined_up(whole, prefer_g)
        self.has_product = any(strand.line.left.name == LINK for strand in self.start.strands)
        value = narrator.value(whole)
        self.value = value._replace(traits=value.traits._replace(uses_s=not prefer_g))
        self.why_zero = None
        if not value.parts:
            closed = [strand for strand in self.start.strands if all(end.spinor for end in strand.line)]
            bilinears = [Term(1, strands=(strand,)) for strand in closed]
            zero = [term for term in bilinears if not narrator.value(term).parts]
            if zero or not self.has_product:
                self.why_zero = reason(zero[0] if zero else self.start, None, narrator)


def _completeness_rows(heights: tuple[int, ...], narrator: Narrator) -> Iterator[Row]:
    left, right = End(heights[0], "α"), End(heights[1], "β")
    kernels = list(completeness(left, right, narrator.space.dimension))
    ranks, line = [len(kernel.strands[0].indices) for kernel in kernels], Line(left, right)
    back = Line(End(-right.height, "β"), End(-left.height, "α"))
    remark = (
        f"A Fierz rearrangement rests on completeness: any matrix with these spinor indices is a sum of the ranks "
        f"{listed(ranks)}. Different ranks are orthogonal under the trace, so traces like these project each one out:"
    )
    for rank in ranks[:2]:
        indices = zip((line, back), fresh_indices(rank, rank))
        trace = Term(1, strands=tuple(Strand(head_of(own, False), own, names) for own, names in indices))
        yield Row(remark, compact(narrator.value(trace), narrator.space), left=[trace])
        remark = ""
    inner = {"#left": End(-left.height, "γ"), "#right": End(-right.height, "δ")}
    units = [Line(*sorted(ends)) for ends in zip((left, right), inner.values())]
    terms = [as_one_term([with_ends(kernel, inner)]) for kernel in kernels]
    remark = "So rank k enters with the sign of such a trace, divided by the size of the matrices and by k!."
    if not line.is_dirac and 5 in ranks:
        remark += " Rank 5 is self-dual, so its sum counts each matrix twice and takes a further 1/2."
    unit = Term(1, strands=tuple(Strand(head_of(own, False), own, ()) for own in units))
    yield Row(remark, [readable(term, False) for term in terms if term], left=[unit])

"""A Fierz rearrangement: completeness, a sandwich for each rank, and their sum."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence

from sigma_nb.algebra.listing.terms import compact
from sigma_nb.algebra.model.indices import LINK
from sigma_nb.algebra.model.layout import End, Line
from sigma_nb.algebra.model.spinors import DIRAC, Height
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.algebra.operations.contractions import with_numerators_open
from sigma_nb.algebra.operations.fierz import Pair, completeness, insertions, paired
from sigma_nb.algebra.operations.sums import add
from sigma_nb.render.steps.joins import sandwich_count
from sigma_nb.render.steps.narrator import MOST_EXAMPLES, Narrator, is_short
from sigma_nb.render.steps.passages import Passage, inserted, listed
from sigma_nb.render.steps.products import transposing
from sigma_nb.render.steps.unreduced import as_one_term, plain_indices, readable
from sigma_nb.render.steps.vanishing import has_clashing_chiralities, reason
from sigma_nb.render.wiring import is_unnamed

MOST_REARRANGED = 24  # terms; a longer sum is rearranged without comment


def rearrangement_passages(value: Value, pairs: Sequence[Pair], narrator: Narrator) -> Iterator[Passage]:
    value = with_numerators_open(value, narrator.space)
    result = yield from fierz_passages(value, pairs, narrator)
    yield narrator.passage("The rearranged value is", result)


def fierz_passages(value: Value, pairs: Sequence[Pair], narrator: Narrator) -> Generator[Passage, None, Value]:
    """Yields the passages that bring each pair onto one matrix, and returns the rearranged value."""
    space = narrator.space
    for number, pair in enumerate(pairs):
        terms = narrator.terms(value) if is_short(value, MOST_REARRANGED) else narrator.in_brackets(value)[:1]
        bare = [term._replace(coefficient=1, brackets=()) for term in terms]
        products = [(term, list(insertions(term, pairs, number, space))) for term in bare]
        moved = [(term, ranks) for term, ranks in products if len(ranks[0]) > 1]
        for term, ranks in moved[:MOST_EXAMPLES]:
            yield from _term_passages(term, pair, ranks, narrator)
        if moved[MOST_EXAMPLES:] or not is_short(value, MOST_REARRANGED):
            yield Passage("The other terms go the same way.")
        value = narrator.normal(paired(value, pairs, number, space))
    return value


def _term_passages(term: Term, pair: Pair, ranks: list[list[Factor]], narrator: Narrator) -> Iterator[Passage]:
    basis = [kernel.strands[0] for _, kernel, *_ in ranks if isinstance(kernel, Term)]
    heights = tuple(end.height for end in basis[0].line.ends)
    with_gamma5 = any(strand.line.gamma5 for strand in basis)
    if narrator.is_new(("completeness", heights, with_gamma5)):
        yield from _completeness_passages(heights, with_gamma5, narrator)
    parts = [_Rank(factors, narrator) for factors in ranks]
    names = [name for name in pair if not is_unnamed(name)]
    ends = " and ".join(["{}"] * len(names) + ["the open index"] * (2 - len(names)))
    remark = f"Insert completeness, to put {ends} on one matrix."
    if any(part.is_turned for part in parts):
        remark += transposing(term, narrator)
    yield Passage(remark, [part.start for part in parts], left=[term], inserts=inserted(*names))
    vanishing: dict[tuple[str, tuple[Term, ...]], list[str]] = {}
    for rank, part in zip(map(_rank_of, basis), parts):
        if part.why_zero is not None:
            vanishing.setdefault((part.why_zero.remark, tuple(part.why_zero.inserts)), []).append(rank)
        elif part.has_product:
            count = sandwich_count(part.start, narrator)
            why = Passage("multiply the matrices") if count is None else count
            why = why if count is None or narrator.is_new((rank, tuple(count.inserts))) else Passage("as before")
            yield narrator.passage(f"At rank {rank}, {why.remark}:", part.value, [part.start], why.inserts)
    for (because, inserts), gone in vanishing.items():
        subject = f"Ranks {listed(gone)} drop" if gone[1:] else f"Rank {gone[0]} drops"
        yield Passage(f"{subject} out, because {because}.", inserts=inserts)
    if vanishing or any(part.has_product for part in parts):
        yield narrator.passage("So", add([part.value for part in parts], narrator.space), [term])


def _rank_of(strand: Strand) -> str:
    return f"{len(strand.indices)}{' with the chirality matrix' * strand.line.gamma5}"


class _Rank:
    """The part of a rearranged term that one rank of the basis gives."""

    def __init__(self, factors: list[Factor], narrator: Narrator) -> None:
        whole = as_one_term(factors)
        assert whole is not None
        self.start, self.is_turned = narrator.lined_up(whole)
        self.has_product = any(strand.line.left.name == LINK for strand in self.start.strands)
        self.value = value = narrator.value(whole)
        self.why_zero = None
        if not value.parts:
            closed = [strand for strand in self.start.strands if all(end.spinor for end in strand.line.ends)]
            bilinears = [Term(1, strands=(strand,)) for strand in closed]
            zero = [term for term in bilinears if not narrator.value(term).parts]
            if zero or not self.has_product or has_clashing_chiralities(self.start, narrator.space.dimension):
                self.why_zero = reason(zero[0] if zero else self.start, None, narrator)


def _completeness_passages(heights: tuple[Height, ...], with_gamma5: bool, narrator: Narrator) -> Iterator[Passage]:
    left, right = End(heights[0], "α"), End(heights[1], "β")
    inner = End(left.height, "γ"), End(right.height, "δ")
    kernels = list(completeness((left, right), inner, narrator.space, with_gamma5))
    ranks, line = [len(kernel.strands[0].indices) for kernel in kernels], Line(left, right)
    back = Line(End(right.height.dual, "β"), End(left.height.dual, "α"))
    remark = (
        f"A Fierz rearrangement rests on completeness: any matrix with these spinor indices is a sum of the ranks "
        f"{listed([_rank_of(kernel.strands[0]) for kernel in kernels])}. Different ranks are orthogonal under the "
        "trace, so traces like these project each one out:"
    )
    for rank in ranks[:2]:
        indices = zip((line, back), plain_indices(rank, rank))
        trace = Term(1, strands=tuple(Strand(own.head(), own, names) for own, names in indices))
        yield Passage(remark, compact(narrator.value(trace), narrator.space), left=[trace])
        remark = ""
    pairs = [(one, End(other.height.dual, other.name)) for one, other in zip((left, right), inner)]
    units = [Line(min(pair), max(pair)) for pair in pairs]
    terms = [as_one_term([kernel]) for kernel in kernels]
    remark = "So rank k enters with the sign of such a trace, divided by the size of the matrices and by k!."
    if line.representation is not DIRAC and 5 in ranks:
        remark += " Rank 5 is self-dual, so its sum counts each matrix twice and takes a further 1/2."
    unit = Term(1, strands=tuple(Strand(own.head(), own, ()) for own in units))
    yield Passage(remark, [readable(term, False) for term in terms if term], left=[unit])

"""The rule that multiplies two matrices, and the counting behind its coefficients."""

from __future__ import annotations

from collections.abc import Iterator
from math import comb, prod

from sigma_nb.algebra.model.indices import is_component
from sigma_nb.algebra.model.layout import Line
from sigma_nb.algebra.model.scalars import Scalar, total
from sigma_nb.algebra.model.signs import reversal_sign, sorting_sign
from sigma_nb.algebra.model.space import JoinRecord, Space
from sigma_nb.algebra.model.spinors import COLUMN, DIRAC, LOWER, UPPER
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.render.chains import chains
from sigma_nb.render.steps.narrator import MOST_EXAMPLES, Narrator
from sigma_nb.render.steps.passages import INSERT, Passage, inserted, listed
from sigma_nb.render.steps.unreduced import DIRAC_LINE, as_typed, cut, open_line, plain_indices

Case = tuple[int, int, int]  # how many indices are on the left matrix only, on the right only, and on both

_PAIRING = (
    "Matrices are joined two at a time: pair indices of the one with indices of the other in every way. Each pair "
    "gives a metric, the rest form one matrix, and the sign is that of bringing the partners side by side."
)
_CLIFFORD = " With the Clifford sign -1, each pair and each summed index brings one more minus."
_BARRED = " A barred matrix of rank 1, 3 or 5 brings one more minus, by convention."


def cases_of(step: JoinRecord) -> list[Case]:
    """The cases of this join in which neither matrix is the unit."""
    return [(x, y, shared) for x, y, shared in step.cases if x + shared and y + shared]


def principle(step: JoinRecord, narrator: Narrator) -> Iterator[Passage]:
    is_barred = not narrator.prefer_g and any(line.head() == "SB" for line in step.lines)
    remark = narrator.once(_PAIRING) + (narrator.once(_BARRED) if is_barred else "")
    if remark := remark + (narrator.once(_CLIFFORD) if narrator.space.convention.clifford < 0 else ""):
        yield Passage(remark.lstrip())


def rule_passages(opening: str, step: JoinRecord, narrator: Narrator) -> Iterator[Passage]:
    """The rules of one join. Those that were shown before are not shown again."""
    (outer, inner), (_, end) = ([end.height for end in line.ends] for line in step.lines)
    if (outer, inner, end) == (UPPER, LOWER, LOWER):  # two transposed matrices, which ** would not show as such
        outer, inner, end = LOWER, UPPER, UPPER
    is_plain = narrator.prefer_g or outer.representation is DIRAC  # C has no part in a join
    lines = cut(DIRAC_LINE, COLUMN) if is_plain else cut(open_line(outer, end), inner)
    cases = cases_of(step)
    new = [case for case in cases[-MOST_EXAMPLES:] if narrator.is_new((lines, case))]
    if not new:
        yield Passage(f"{opening} uses {'rules' if cases[1:] else 'a rule'} from above,")
    for count, case in enumerate(new):
        rules = "the rule" if len(cases) == 1 else f"{len(cases)} rules{', among them' * (len(cases) > len(new))}"
        yield _rule(lines, case, narrator)._replace(remark="" if count else f"{opening} uses {rules}")
        yield from _counting(case, narrator)


def _rule(lines: tuple[Line, Line], case: Case, narrator: Narrator) -> Passage:
    """One case of a join as an identity by itself, with new index letters."""
    first, second, summed = plain_indices(*case)
    indices = first + summed, summed + second
    product = Term(1, strands=tuple(Strand(line.head(), line, own) for line, own in zip(lines, indices)))
    return narrator.passage("", narrator.recorded([product])[1], [as_typed(product)])


def _counting(case: Case, narrator: Narrator) -> Iterator[Passage]:
    x, y, shared = case
    dimension, counts, factors = narrator.space.dimension, [], []
    for pairs in range(min(x, y) + 1) if shared else ():
        taken = x + y - pairs  # the number of values that the other indices have between them
        if not dimension or taken - pairs <= dimension:
            factors += [narrator.space.ten - taken - count for count in range(shared)]
            product = " times ".join([INSERT if dimension or shared == 1 else f"({INSERT})"] * shared)
            counts.append(f"{product} for rank {taken - pairs}")
    if counts:
        why = narrator.once("a summed index must differ from all the others, so ")
        sign = "; reversing the summed indices to meet their partners costs a sign" * (reversal_sign(shared) < 0)
        yield Passage(f"({why}the sum counts {listed(counts)}{sign})", inserts=inserted(*factors))
    if 0 < dimension < x + y and narrator.is_new("ranks above the dimension"):
        yield Passage(f"(ranks above {dimension} vanish, since the indices of a matrix must all differ)")


def _falling(start: Scalar, length: int) -> Scalar:
    return prod(start - count for count in range(length))


def sandwich_count(term: Term, narrator: Narrator) -> Passage | None:
    """Why a matrix between two others that share all their indices comes back with its factor."""
    for chain in chains(term.strands):
        has_numbers = any(is_component(index) for strand in chain for index in strand.indices)
        is_loop = chain[0].line.left.name == chain[-1].line.right.name != ""
        is_plain = not (has_numbers or is_loop or any(strand.line.gamma5 for strand in chain[:-1]))
        if len(chain) == 3 and set(chain[0].indices) == set(chain[2].indices) and is_plain:
            return _sandwich(chain[0], chain[1], chain[2], narrator.space)
    return None


def _sandwich(left: Strand, middle: Strand, right: Strand, space: Space) -> Passage:
    outer, inner, ten = len(left.indices), len(middle.indices), space.ten
    # The outer matrix passes the inner one with a minus for each two of their indices that differ.
    ways: tuple[list[Scalar], list[Scalar]] = [0], [0]
    for equal in range(min(outer, inner) + 1):
        count = comb(outer, equal) * _falling(inner, equal) * _falling(ten - inner, outer - equal)
        ways[(outer * inner - equal) % 2].append(count)
    plus, minus = map(total, ways)
    square = reversal_sign(outer) * sorting_sign(left.indices) * sorting_sign(right.indices)
    square *= space.convention.clifford**outer
    line = Line(left.line.left, right.line.right)
    result = middle._replace(head=line.head(middle.head == "G"), line=line)
    convention = prod(each.line.head_sign(each.head, len(each.indices)) for each in (left, middle, right, result))
    remark = "the outer matrix commutes with the inner one in {} of the summed cases and anticommutes in {}"
    if plus == minus:
        return Passage(f"{remark}, so they cancel", inserts=inserted(plus, minus))
    bars = ", and bars or transposes bring a minus" * (convention < 0)
    factor = (plus - minus) * square * convention
    return Passage(
        f"{remark}. Its square is {square}{bars}, so the factor is {INSERT}", inserts=inserted(plus, minus, factor)
    )

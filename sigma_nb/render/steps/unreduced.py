"""Products whose matrices are still to be multiplied, as terms that a printer can show."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice

from sigma_nb.algebra.engine.index_checks import spinor_indices
from sigma_nb.algebra.engine.representative import only_term
from sigma_nb.algebra.model.indices import (
    FIRST,
    HIDDEN,
    LINK,
    SECOND,
    Indices,
    dummy,
    fresh,
    fresh_supply,
    is_component,
    is_dummy,
    is_fresh,
)
from sigma_nb.algebra.model.layout import End, Line
from sigma_nb.algebra.model.space import SYMBOLIC
from sigma_nb.algebra.model.spinors import COLUMN, DIRAC, LOWER, ROW, UPPER, Height
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Factor
from sigma_nb.render.chains import chains
from sigma_nb.render.letters import names_used, unused
from sigma_nb.render.wiring import greek_letters, is_unnamed, merged

DIRAC_LINE = Line(End(ROW, FIRST), End(COLUMN, SECOND))


def plain_indices(*sizes: int) -> list[Indices]:
    letters = unused(set(), frozenset())
    return [tuple(islice(letters, size)) for size in sizes]


def open_line(left: Height, right: Height) -> Line:
    """A line with hidden ends of these heights."""
    names = (SECOND, FIRST) if (left, right) == (UPPER, LOWER) else HIDDEN
    return Line(End(left, names[0]), End(right, names[1]))


def cut(line: Line, height: Height) -> tuple[Line, Line]:
    """The lines of two matrices that take the place of one. `height` is that of the first one's right end."""
    name = fresh()
    return Line(line.left, End(height, name)), Line(End(height.dual, name), line.right)


def antisymmetric_groups(term: Term) -> Iterator[Indices]:
    yield from (strand.indices for strand in term.strands)
    yield from (group for tensor, indices in term.tensors for group in tensor.grouped(indices))


def as_one_term(factors: Sequence[Factor]) -> Term | None:
    """The factors side by side, unless one of them is a sum."""
    terms = [factor if isinstance(factor, Term) else only_term(factor, summed=fresh_supply()) for factor in factors]
    if None in terms:
        return None
    term = reduce(merged, filter(None, terms))
    private = dict.fromkeys(index for index in term.indices() if is_fresh(index) or is_dummy(index))
    new = {index: dummy(number) for number, index in enumerate(private)}
    return term.renamed(lambda index: new.get(index, index))


def as_typed(term: Term) -> Term:
    """The term with LINK ends, which print as **, between the neighbours whose hidden indices wiring has summed."""
    strands, coefficient = list(term.strands), term.coefficient
    for place in range(1, len(strands)):
        pair = strands[place - 1 : place + 1]
        names = [[end.name for end in strand.line.ends] for strand in pair]
        shared = next((name for name in names[0][::-1] if name and is_fresh(name) and name in names[1]), None)
        if shared is None or names[0][1] == LINK:
            continue
        if pair[0].line.representation is DIRAC and not names[0][1] == shared == names[1][0]:
            continue  # ** never transposes a Dirac matrix
        for number, (head, line, indices, left, right) in enumerate(pair):
            if line.ends[1 - number].name != shared:
                over, rank = line.between(line.right, line.left), len(indices)
                coefficient *= (
                    line.transposition_sign(rank, SYMBOLIC) * line.head_sign(head, rank) * over.head_sign(head, rank)
                )
                line, left, right = over, right, left
            ends = [end._replace(name=LINK) if side != number else end for side, end in enumerate(line.ends)]
            strands[place - 1 + number] = Strand(head, line.between(*ends), indices, left, right)
    return term._replace(coefficient=coefficient, strands=tuple(strands))


def with_summed_names(term: Term, model: Term | None) -> Term:
    """Its summed indices take the names of those that the user typed in `model`, as far as they go."""
    typed = list(model.indices()) if model else []
    names = [x for x in dict.fromkeys(typed) if typed.count(x) == 2 and not is_component(x) and not is_dummy(x)]
    taken = names_used(term)
    new = dict(zip(sorted(set(filter(is_dummy, term.indices()))), (name for name in names if name not in taken)))
    return term.renamed(lambda index: new.get(index, index))._replace(brackets=term.brackets)


def readable(term: Term, prefer_g: bool) -> Term:
    """Without unit matrices inside chains, with G where the input had it, and with names for spinor indices."""
    strands: list[Strand] = []
    for strand in term.strands:
        if strand.line.left.name == LINK and _is_one_matrix(strands[-1], strand):
            before = strands.pop()
            line = Line(before.line.left, strand.line.right, before.line.gamma5 or strand.line.gamma5)
            kept = before if before.indices else strand
            strand = Strand(kept.head, line, kept.indices, before.left_indices, strand.right_indices)
        strands.append(strand)
    coefficient = term.coefficient
    for chain in _spans(strands):
        # Only a spinor at an end tells which chiral block a G is.
        ends = strands[chain[0]].line.left, strands[chain[-1]].line.right
        is_fixed = any(end.spinor for end in ends)
        for place in chain:
            head, line, indices = strands[place][:3]
            new = "G" if prefer_g and is_fixed else line.head() if not is_fixed else head
            coefficient *= line.head_sign(head, len(indices)) * line.head_sign(new, len(indices))
            strands[place] = strands[place]._replace(head=new)
    plain = term._replace(coefficient=coefficient, strands=tuple(strands))
    names = [name for name, _ in spinor_indices(plain)]
    unnamed = [name for name in names if is_fresh(name)]
    if any(unnamed.count(name) == 1 for name in unnamed):  # a chain that goes on in a later part
        unnamed = list(filter(is_unnamed, names))
    greek = dict(zip(dict.fromkeys(unnamed), greek_letters(names_used(plain))))
    lines = [
        strand.line.between(*(end._replace(name=greek.get(end.name, end.name)) for end in strand.line.ends))
        for strand in strands
    ]
    return plain._replace(strands=tuple(strand._replace(line=line) for strand, line in zip(strands, lines)))


def _is_one_matrix(left: Strand, right: Strand) -> bool:
    """Whether one of them is the unit, or they are Γ and then γ5."""
    if right.indices:
        return not (left.indices or left.line.gamma5)
    return not (left.line.gamma5 and right.line.gamma5)


def _spans(strands: Sequence[Strand]) -> Iterator[range]:
    start = 0
    for chain in chains(tuple(strands)):
        yield range(start, start := start + len(chain))

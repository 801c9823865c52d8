"""A product with its spinor indices written out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from sigma_nb.algebra.chain import with_ends
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.objects import FIRST, SECOND, End, head_of, head_sign
from sigma_nb.algebra.product import multiply
from sigma_nb.algebra.scalars import symbol
from sigma_nb.algebra.signature import spinor_indices, vector_indices
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.term import Term
from sigma_nb.algebra.value import Value
from sigma_nb.language.results import Expression, Result
from sigma_nb.render import inputform, latex, mathml, unicode
from sigma_nb.render.letters import names_used, unused
from sigma_nb.render.picture import Block, svg

_GREEK = "αβγδζκμνρτω"  # none that looks like η, σ, ε or a usual spinor
_MOST_DRAWN = 24  # factors


def is_unnamed(name: str) -> bool:
    """Whether the user never gave this index a name."""
    return name.startswith("#") or name in (FIRST, SECOND)


def greek_letters(taken: set[str]) -> Iterator[str]:
    return unused(taken, frozenset(), _GREEK)


def _with_sigmas(term: Term) -> Term:
    """Explicit indices on G would read as Dirac ones, so a chiral block is written as S or SB."""
    coefficient, strands = term.coefficient, []
    for strand in term.strands:
        head, rank = head_of(strand.line, False), len(strand.indices)
        coefficient *= head_sign(strand.head, strand.line, rank) * head_sign(head, strand.line, rank)
        strands.append(strand._replace(head=head))
    return term._replace(coefficient=coefficient, strands=tuple(strands))


def merged(first: Term, second: Term) -> Term:
    coefficient = first.coefficient * second.coefficient
    return Term(coefficient, first.etas + second.etas, first.tensors + second.tensors, first.strands + second.strands)


class WrittenOut:
    """One product. Its runs of plain factors are single terms, and its groups are expressions."""

    def __init__(self, factors: Sequence[Factor], space: Space) -> None:
        ends = [name for factor in factors for name, _ in spinor_indices(factor)]
        taken = {*ends, *(name for factor in factors for name in vector_indices(factor))}
        for factor in factors:
            taken |= names_used(factor) if isinstance(factor, Term) else {tensor.name for tensor in factor.declared()}
        names = dict(zip(dict.fromkeys(filter(is_unnamed, ends)), greek_letters(taken)))
        self.open = [names[name] for name in (FIRST, SECOND) if name in names]
        self.blocks: list[Block] = []
        self.runs: list[Term | Expression] = []
        groups = count(1)
        for factor in factors:
            factor = with_ends(factor, {n: End(height, names[n]) for n, height in spinor_indices(factor) if n in names})
            vectors, spinors = vector_indices(factor), spinor_indices(factor)
            if isinstance(factor, Value):
                value = multiply([factor._replace(traits=factor.traits._replace(uses_s=True))], space)
                self.runs.append(Expression(value, space))
                self.blocks.append(Block(f"group {next(groups)}", vectors, spinors))
                continue
            factor = _with_sigmas(factor)
            if self.runs and isinstance(before := self.runs[-1], Term):
                self.runs[-1] = merged(before, factor)
            else:
                self.runs.append(factor)
            if vectors or spinors:
                self.blocks.append(Block(_label(factor), vectors, spinors))
        self.runs = [run for run in self.runs if not (isinstance(run, Term) and run == Term(1))] or [Term(1)]

    def text(self, printer: Any, left: str = "(", right: str = ")") -> str:
        """`printer` is one of the modules of `render`."""
        pieces: list[str] = []
        for run in self.runs:
            if isinstance(run, Term):
                text = printer.terms([run])
                loose = len(self.runs) > 1 and _is_loose(run, is_first=not pieces)
            else:
                text, loose = (
                    (str(run) if printer is inputform else printer.terms(*run.preview[:2])),
                    len(self.runs) > 1,
                )
            pieces.append(f"{left}{text}{right}" if loose else text)
        return " ".join(pieces)


def _is_loose(term: Term, is_first: bool) -> bool:
    """Whether it needs parentheses among other factors, as a sum or a minus after the start does."""
    text = inputform.terms([term])
    return (text.startswith("-") and not is_first) or (not any(term[1:4]) and " " in text)


def _label(term: Term) -> str:
    names = [tensor.name for tensor, _ in term.tensors] + ["Eta" for _ in term.etas]
    for strand in term.strands:
        names += [spinor.name for spinor in strand.line.spinors] or [strand.head if strand.indices else "1"]
    return " ".join(names)


class Wiring(Result):
    kind = "a wiring"
    holds_values = False

    def __init__(self, products: Sequence[WrittenOut]) -> None:
        self.products = products
        self.pictures = tuple(svg(product.blocks) for product in products if 0 < len(product.blocks) <= _MOST_DRAWN)

    def __str__(self) -> str:
        return "\n".join(product.text(inputform) for product in self.products)

    def unicode(self) -> str:
        return "\n".join(product.text(unicode) for product in self.products)

    def latex(self) -> str:
        rows = []
        for product in self.products:
            ends = ",".join(latex.scalar(symbol(name)) for name in product.open)
            rows.append(product.text(latex, r"\left(", r"\right)") + (ends and rf"\qquad\text{{stored as }}[{ends}]"))
        return rows[0] if len(rows) == 1 else "\\begin{aligned}\n&" + " \\\\\n&".join(rows) + "\n\\end{aligned}"

    def html(self) -> str:
        return "".join(f"<div>{product.text(mathml)}</div>" for product in self.products)

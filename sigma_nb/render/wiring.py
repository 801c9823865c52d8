"""A product with its spinor indices written out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from sigma_nb.algebra.engine.hidden import with_ends
from sigma_nb.algebra.engine.index_checks import spinor_indices, vector_indices
from sigma_nb.algebra.engine.product import multiply
from sigma_nb.algebra.engine.representative import only_term
from sigma_nb.algebra.listing.style import Style
from sigma_nb.algebra.model.indices import HIDDEN, is_fresh
from sigma_nb.algebra.model.layout import End
from sigma_nb.algebra.model.scalars import symbol
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.term import Term
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.render.chains import links_of
from sigma_nb.render.display import Shown, ShownSum
from sigma_nb.render.inputform import InputForm
from sigma_nb.render.latex import Latex, flush_left
from sigma_nb.render.letters import names_used, unused
from sigma_nb.render.mathml import MathML
from sigma_nb.render.picture import Tile, svg
from sigma_nb.render.printer import Printer
from sigma_nb.render.unicode import Unicode

_GREEK = "αβγδζκμνρτω"  # none that looks like η, σ, ε or a usual spinor
_MOST_DRAWN = 24  # factors


def is_unnamed(name: str) -> bool:
    """Whether the user never gave this index a name."""
    return is_fresh(name) or name in HIDDEN


def greek_letters(taken: set[str]) -> Iterator[str]:
    return unused(taken, frozenset(), _GREEK)


def _with_sigmas(term: Term) -> Term:
    """Explicit indices on G would read as Dirac ones, so a chiral block is written as S or SB."""
    coefficient, strands = term.coefficient, []
    for strand in term.strands:
        head, rank = strand.line.head(), len(strand.indices)
        coefficient *= strand.line.head_sign(strand.head, rank) * strand.line.head_sign(head, rank)
        strands.append(strand._replace(head=head))
    return term._replace(coefficient=coefficient, strands=tuple(strands))


def merged(first: Term, second: Term) -> Term:
    coefficient = first.coefficient * second.coefficient
    return Term(coefficient, first.etas + second.etas, first.tensors + second.tensors, first.strands + second.strands)


class WrittenOut:
    """One product. Its runs of plain factors are single terms, and its groups are expressions."""

    def __init__(self, factors: Sequence[Factor], space: Space, style: Style) -> None:
        self.style = style.plain.shown_in(space)._replace(heads=frozenset({"S"}))
        ends = [name for factor in factors for name, _ in spinor_indices(factor)]
        taken = {*ends, *(name for factor in factors for name in vector_indices(factor))}
        for factor in factors:
            taken |= names_used(factor) if isinstance(factor, Term) else {tensor.name for tensor in factor.tensors()}
        names = dict(zip(dict.fromkeys(filter(is_unnamed, ends)), greek_letters(taken)))
        self.open = [names[name] for name in HIDDEN if name in names]
        self.tiles: list[Tile] = []
        self.runs: list[Term | ShownSum] = []
        groups = count(1)
        for factor in factors:
            factor = with_ends(factor, {n: End(height, names[n]) for n, height in spinor_indices(factor) if n in names})
            vectors, spinors = vector_indices(factor), spinor_indices(factor)
            if isinstance(factor, Value):
                self.runs.append(ShownSum(multiply([factor], space), space, self.style))
                self.tiles.append(Tile(f"group {next(groups)}", vectors, spinors))
                continue
            factor = _with_sigmas(factor)
            if self.runs and isinstance(before := self.runs[-1], Term):
                self.runs[-1] = merged(before, factor)
            else:
                self.runs.append(factor)
            if vectors or spinors:
                self.tiles.append(Tile(_label(factor), vectors, spinors))
        self.runs = [run for run in self.runs if not (isinstance(run, Term) and run == Term(1))] or [Term(1)]

    def text(self, kind: type[Printer]) -> str:
        printer, pieces = kind(self.style), list[str]()
        for run in self.runs:
            if isinstance(run, Term):
                text, is_loose = printer.terms([run]), _is_loose(run, is_first=not pieces)
            else:
                text, is_loose = str(run) if kind is InputForm else run.previewed(kind), True
            pieces.append(printer.parenthesised(text) if is_loose and len(self.runs) > 1 else text)
        return " ".join(pieces)


def _is_loose(term: Term, is_first: bool) -> bool:
    """Whether it needs parentheses among other factors, as a sum or a minus after the start does."""
    text = InputForm().terms([term])
    return (text.startswith("-") and not is_first) or (not any(term[1:4]) and " " in text)


def _label(term: Term) -> str:
    names = [tensor.name for tensor, _ in term.tensors] + ["Eta" for _ in term.etas]
    for strand in term.strands:
        links = links_of(strand, False)
        names += [spinor.name for spinor in strand.line.spinors] or [link.head for link in links] or ["1"]
    return " ".join(names)


class ShownWiring(Shown):
    kind = "a wiring"

    def __init__(self, products: Sequence[Sequence[Factor]], result: ShownSum) -> None:
        """Of the products behind a result, the last is shown, and the others that join two matrices or spinors."""
        distinct = {id(factors): factors for factors in products}.values()
        chains = [each for each in distinct if each is products[-1] or sum(map(bool, map(spinor_indices, each))) > 1]
        shown = chains or [[only_term(result.value) or result.value]]
        self.products = [WrittenOut(factors, result.space, result.style) for factors in shown]
        self.pictures = tuple(svg(product.tiles) for product in self.products if 0 < len(product.tiles) <= _MOST_DRAWN)

    def __str__(self) -> str:
        return "\n".join(product.text(InputForm) for product in self.products)

    def unicode(self) -> str:
        return "\n".join(product.text(Unicode) for product in self.products)

    def latex(self) -> str:
        rows = []
        for product in self.products:
            ends = ",".join(Latex().scalar(symbol(name)) for name in product.open)
            rows.append(product.text(Latex) + (ends and rf"\qquad\text{{stored as }}[{ends}]"))
        return flush_left(rows)

    def html(self) -> str:
        return "".join(f"<div>{product.text(MathML)}</div>" for product in self.products)

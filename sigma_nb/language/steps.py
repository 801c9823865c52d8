"""A derivation, made by running the engine again and recording its joins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape
from itertools import islice
from typing import Any, NamedTuple

from sigma_nb.algebra.derivation import Step
from sigma_nb.algebra.duality import absorb_epsilons
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.listing import compact
from sigma_nb.algebra.objects import COLUMN, FIRST, LINK, LOWER, ROW, SECOND, UPPER, End, Line, head_of, head_sign
from sigma_nb.algebra.product import reduce_product
from sigma_nb.algebra.signature import spinor_indices
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.sums import scale
from sigma_nb.algebra.term import Strand, Term
from sigma_nb.algebra.value import Value
from sigma_nb.language.results import SHOWN_OF_MANY, Expression, Result, abridged, displayed
from sigma_nb.language.wiring import greek_letters
from sigma_nb.render import inputform, latex, mathml, unicode
from sigma_nb.render.letters import names_used, unused

_MOST_RULES = 3  # shown for one join
_MOST_ROWS = 120


class Row(NamedTuple):
    """A remark in our own words, and the formula below it."""

    remark: str
    terms: Sequence[Term] | None = None
    more: int = 0
    left: Sequence[Term] | None = None  # of an equation

    def formula(self, printer: Any) -> str:
        if self.terms is None:
            return ""
        if printer is inputform:
            return (f"{inputform.terms(self.left)} == " if self.left else "") + abridged(self.terms, self.more)
        if self.left:
            return str(printer.equation(self.left, self.terms, "=", self.more))
        return str(printer.terms(self.terms, self.more, inner_limit=SHOWN_OF_MANY))


class Derivation(Result):
    """It stands for the value that it derives."""

    kind = "a derivation"

    def __init__(self, products: Sequence[Sequence[Factor]], result: Expression) -> None:
        self.result = result
        derivations = [rows for factors in products if len(rows := list(_rows(factors, result.space))) > 1]
        self.rows: list[Row] = []
        for number, (start, *rows) in enumerate(derivations, 1):
            opening = (
                f"For product {number} of {len(derivations)}, start from" if len(derivations) > 1 else "Start from"
            )
            self.rows += [start._replace(remark=opening + start.remark), *rows]
        if len(self.rows) > _MOST_ROWS:
            self.rows[_MOST_ROWS:] = [Row("The further steps are left out.")]
        shown, more, _ = Expression(result.value, result.space, is_compact=not result.value.form).preview
        self.rows.append(Row("Result:" if derivations else "No matrices are multiplied here:", shown, more))

    def as_value(self) -> Value:
        return self.result.value

    def _text(self, printer: Any) -> str:
        lines = [(row.remark, "    " + row.formula(printer).replace("\n", "\n    ")) for row in self.rows]
        return "\n".join(line for pair in lines for line in pair if line.strip())

    def __str__(self) -> str:
        return self._text(inputform)

    def unicode(self) -> str:
        return self._text(unicode)

    def _latex_lines(self) -> list[str]:
        lines = [(row.remark and rf"\text{{{row.remark}}}", row.formula(latex)) for row in self.rows]
        return [line for remark, formula in lines for line in (remark, formula and rf"\quad {formula}") if line]

    def latex(self) -> str:
        return "\\begin{aligned}\n&" + " \\\\\n&".join(self._latex_lines()) + "\n\\end{aligned}"

    def html(self) -> str:
        parts = []
        for row in self.rows:
            if row.remark:
                parts.append(f'<div style="margin-top:0.6em;opacity:0.75">{escape(row.remark)}</div>')
            parts.append(f'<div style="margin:0.25em 0 0 1.5em;font-size:1.15em">{row.formula(mathml)}</div>')
        return "".join(parts)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        return {"text/plain": str(self), "text/latex": displayed(self._latex_lines())}


def _recorded(factors: Sequence[Factor], space: Space) -> tuple[list[Step], Value]:
    steps: list[Step] = []
    return steps, reduce_product(factors, space._replace(on_step=steps.append))


def _rows(factors: Sequence[Factor], space: Space) -> Iterator[Row]:
    steps, reduced = _recorded(factors, space)
    prefer_g, joins, started = reduced.traits.prefer_g, 0, False
    for step in steps:
        cases = [(x, y, shared) for x, y, shared in step.cases if x + shared and y + shared]
        if not step.lines:
            remark = "Merge like terms, and go on with" if started else ""
            remark += " this, where matrices are turned over to line up their spinor indices:" if step.turned else ":"
            yield _running(remark, step, space, prefer_g)
            started = True
        elif cases:
            joins += 1
            for count, case in enumerate(cases[-_MOST_RULES:]):
                rules = (
                    "the rule" if len(cases) == 1 else f"{len(cases)} rules{', such as' * (len(cases) > _MOST_RULES)}"
                )
                yield _rule(step, case, space, prefer_g)._replace(remark="" if count else f"Join {joins} uses {rules}")
            yield _running(
                f"and gives{', of the ranks that the trace can see,' * step.in_trace}", step, space, prefer_g
            )
    absorbed = absorb_epsilons(reduced, space)
    if absorbed is not reduced:
        yield Row("Duality removes the Epsilon:", *Expression(absorbed, space, is_compact=True).preview[:2])


def _running(remark: str, step: Step, space: Space, prefer_g: bool) -> Row:
    if step.result is None:
        return Row(f"{remark} {step.size:,} terms in brackets, too many to show.")
    terms = compact(step.result, space)
    return Row(remark, [_readable(term, prefer_g) for term in terms[:SHOWN_OF_MANY]], len(terms[SHOWN_OF_MANY:]))


def _readable(term: Term, prefer_g: bool) -> Term:
    """Without unit matrices inside chains, with G where the input had it, and with names for spinor indices."""
    strands: list[Strand] = []
    for strand in term.strands:
        if strand.line.left.name == LINK and not (strand.indices and strands[-1].indices):
            before = strands.pop()
            line = Line(before.line.left, strand.line.right)
            kept = before if before.indices else strand
            strand = Strand(kept.head, line, kept.indices, before.left_indices, strand.right_indices)
        strands.append(strand)
    coefficient = term.coefficient
    for place, strand in enumerate(strands):
        if prefer_g and strand.head != "G" and all(end.name in ("", LINK, FIRST) for end in strand.line):
            coefficient *= head_sign(strand.head, strand.line, len(strand.indices))
            strands[place] = strand._replace(head="G")
    plain = term._replace(coefficient=coefficient, strands=tuple(strands))
    ends = spinor_indices(plain)
    unnamed = [name for name, _ in ends if name[0] == "#"]
    if any(unnamed.count(name) == 1 for name in unnamed):  # a chain that goes on in a later part
        unnamed = [name for name, _ in ends if name[0] == "#" or name in (FIRST, SECOND)]
    new = dict(zip(dict.fromkeys(unnamed), greek_letters(names_used(plain))))
    lines = [Line(*(end._replace(name=new.get(end.name, end.name)) for end in strand.line)) for strand in strands]
    return plain._replace(strands=tuple(strand._replace(line=line) for strand, line in zip(strands, lines)))


def _rule(step: Step, case: tuple[int, int, int], space: Space, prefer_g: bool) -> Row:
    """The same join, between two matrices with indices of their own."""
    letters = unused(set(), frozenset())
    first, second, summed = (tuple(islice(letters, size)) for size in case)
    (outer, inner), (_, end) = ([end.height for end in line] for line in step.lines)
    names = (SECOND, FIRST) if (outer, end) == (UPPER, LOWER) else (FIRST, SECOND)
    lines = Line(End(outer, names[0]), End(inner, "#")), Line(End(-inner, "#"), End(end, names[1]))
    if prefer_g and not lines[0].is_dirac:
        lines = Line(End(ROW, FIRST), End(COLUMN, "#")), Line(End(ROW, "#"), End(COLUMN, SECOND))
    factors = [
        Term(1, strands=(Strand(head_of(line, False), line, indices),))
        for line, indices in zip(lines, (first + summed, summed + second))
    ]
    (start, *_), result = _recorded(factors, space)
    assert start.result is not None
    sign = compact(start.result, space)[0].coefficient  # from sorting its indices
    return Row("", compact(scale(result, sign), space), left=compact(scale(start.result, sign), space))

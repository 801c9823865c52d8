"""Text in the notation, which reads back as the same value."""

from __future__ import annotations

from collections.abc import Iterable, Set

from sigma_nb.algebra.objects import Tensor
from sigma_nb.algebra.scalars import NUMBERS, Invariant, Scalar
from sigma_nb.algebra.term import SUMMED, Indices, Strand, Term
from sigma_nb.render.chains import chains, explicit_ends
from sigma_nb.render.coefficients import HALF, Factor, Power, Product, Sum, as_sum, digits, is_atom
from sigma_nb.render.letters import avoided_inside, lettered


def scalar(value: Scalar, avoid: Set[str] = frozenset()) -> str:
    return _sum(as_sum(value), avoid)


def signed(term: Term, avoid: Set[str] = frozenset()) -> tuple[bool, str]:
    """Whether a minus stands in front of the term, and its text without that minus. Dummies are not named `avoid`."""
    factors = "" if term.inner else _factors(term, avoid)
    if term.inner or SUMMED in factors:  # most terms have no dummy, and this is the quickest way to tell
        term = lettered(term, avoid)
        factors = _factors(term, avoid)
    if isinstance(term.coefficient, NUMBERS):
        number = str(term.coefficient) if -(10**18) < term.coefficient < 10**18 else scalar(term.coefficient)
        negative, coefficient = number[0] == "-", number.lstrip("-")
    else:
        total, avoid = as_sum(term.coefficient), avoided_inside(term, avoid)
        negative = len(total) == 1 and total[0].negative
        coefficient = _product(total[0], avoid) if len(total) == 1 else f"({_sum(total, avoid)})"
    if not factors:
        return negative, coefficient
    return negative, factors if coefficient == "1" else f"{coefficient} {factors}"


def terms(terms: Iterable[Term], avoid: Set[str] = frozenset()) -> str:
    """The whole sum: leaving terms out would read back as another value."""
    listed = list(terms)
    if len(listed) == 1 and not listed[0].inner and not _factors(listed[0], avoid):
        return scalar(listed[0].coefficient, avoid)
    return _joined([signed(term, avoid) for term in listed])


def _joined(summands: list[tuple[bool, str]]) -> str:
    if not summands:
        return "0"
    text = "".join([(" - " if negative else " + ") + summand for negative, summand in summands])
    return "-" + text[3:] if summands[0][0] else text[3:]


def _factors(term: Term, avoid: Set[str]) -> str:
    factors = [f"Eta[{a},{b}]" for a, b in term.etas]
    for a, b in term.inert_etas:
        factors.append(f"Eta2[{a},{b}]")
    for tensor, indices in term.tensors:
        factors.append(_tensor(tensor, indices))
    bilinears = []
    for chain in chains(term.strands):
        if chain[0].line.left.spinor and chain[-1].line.right.spinor:
            bilinears.append(len(factors))
        if text := _chain(chain):
            factors.append(text)
    if term.inner:
        factors.append(f"({terms(term.inner, avoided_inside(term, avoid))})")
    if bilinears and (len(factors) > 1 or not isinstance(term.coefficient, NUMBERS)):
        for place in bilinears:
            factors[place] = f"({factors[place]})"
    text = " ".join(factors)
    for group in reversed(term.brackets):
        text = f"AntiSymmetrize[{{{','.join(group)}}}, {text}]"
    return text


def _tensor(tensor: Tensor, indices: Indices) -> str:
    return f"{tensor.name}[{','.join(indices)}]" if indices else tensor.name


def _chain(chain: tuple[Strand, ...]) -> str:
    first, last = chain[0], chain[-1]
    links = [f"{strand.head}[{','.join(strand.indices)}]" for strand in chain if strand.indices or len(chain) > 1]
    if first.line.left.spinor:
        links.insert(0, _tensor(first.line.left.spinor, first.left_indices))
    if last.line.right.spinor:
        links.append(_tensor(last.line.right.spinor, last.right_indices))
    text = "**".join(links)
    ends = explicit_ends(chain)
    if not ends:
        return text
    if not links:
        text = "G[]" if first.line.is_dirac else "Delta"
    return f"{f'({text})' if len(links) > 1 else text}[{','.join([end.name for end in ends])}]"


def _sum(total: Sum, avoid: Set[str]) -> str:
    return _joined([(product.negative, _product(product, avoid)) for product in total])


def _product(product: Product, avoid: Set[str]) -> str:
    """Without its sign: `1/2 x y` for a monomial, and `3 x/(2 y)` for a quotient."""
    above = [_factor(factor, avoid) for factor in product.above]
    below = [_factor(factor, avoid) for factor in product.below]
    number = digits(product.numerator)
    if product.denominator != 1:
        if below:
            below.insert(0, digits(product.denominator))
        else:
            number += "/" + digits(product.denominator)
    text = " ".join(above if above and number == "1" else [number, *above])
    if not below:
        return text
    return f"{text}/{below[0]}" if len(below) == 1 else f"{text}/({' '.join(below)})"


def _factor(factor: Factor, avoid: Set[str]) -> str:
    if isinstance(factor, Invariant):
        return f"({signed(factor.term, avoid)[1]})"
    if isinstance(factor, str):
        return factor
    if not isinstance(factor, Power):
        return f"({_sum(factor, avoid)})"
    base, exponent = factor
    if base is None:
        return f"Exp[{_sum(exponent, avoid)}]"
    if exponent == HALF:
        return f"Sqrt[{_sum(base, avoid)}]"
    return "^".join(_sum(part, avoid) if is_atom(part) else f"({_sum(part, avoid)})" for part in (base, exponent))

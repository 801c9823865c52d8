"""Seeing why a result is what it is."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.signature import spinor_indices
from sigma_nb.algebra.written import only_term
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.context import PRODUCTS_REMEMBERED
from sigma_nb.language.explanation.rows import Derivation
from sigma_nb.language.registry import builtin
from sigma_nb.language.results import Expression
from sigma_nb.language.steps import derive
from sigma_nb.language.wiring import Wiring, WrittenOut

TOPIC = "Seeing why"


def _with_products(arguments: Arguments) -> tuple[Expression, list[Sequence[Factor]]]:
    context = arguments.context
    start = len(context.products)
    result, products = arguments.expression(0), context.products[start:]
    if len(products) >= PRODUCTS_REMEMBERED:
        context.note(f"only the last {PRODUCTS_REMEMBERED} products behind a value are shown")
    return result, products[-PRODUCTS_REMEMBERED:]


@builtin("Steps", TOPIC)
def steps(arguments: Arguments) -> Derivation:
    """Steps[x] derives x step by step, and stands for its value.

    It shows products and traces, duality, why terms vanish, brackets, rules, Vary and Fierz. For an equation or a
    Solve, it brings the sides to the same terms and compares them. Of a name or %, only the products are remembered.

    > Steps[G[a]**G[b]**G[a]]
    > Steps[Solve[G[a]**G[b] == x Eta[a,b] + y G[b]**G[a], {x, y}]]
    """
    return derive(arguments.nodes[0], arguments.evaluator)


@builtin("Wiring", TOPIC)
def wiring(arguments: Arguments) -> Wiring:
    """Wiring[x] shows the product x with its spinor indices written out, and a picture of what is contracted.

    A group in x that is a product itself is shown first.

    > Wiring[S[a]**S[b,c]]
    S[a][α,β] S[b,c][γ,β]
    """
    result, products = _with_products(arguments)
    distinct = {id(factors): factors for factors in products}.values()
    chains = [each for each in distinct if each is products[-1] or sum(map(bool, map(spinor_indices, each))) > 1]
    shown = chains or [[only_term(result.value) or result.value]]
    return Wiring([WrittenOut(factors, result.space) for factors in shown])

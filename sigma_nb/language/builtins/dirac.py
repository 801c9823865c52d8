"""γ5, charge conjugation and barred spinors."""

from __future__ import annotations

from sigma_nb.algebra.engine.product import multiply
from sigma_nb.algebra.listing.style import G_ONLY, PLAIN, Form
from sigma_nb.algebra.model.spinors import COLUMN, ROW, Height, check_conjugation, check_gamma5
from sigma_nb.algebra.operations.dimensions import with_duality
from sigma_nb.algebra.operations.dirac import barred, matrix, projector, with_low_ranks
from sigma_nb.errors import SigmaError
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import Nature, later_builtin
from sigma_nb.language.results import Thing

TOPIC = "Dirac and Majorana spinors"


@later_builtin("G5", TOPIC, 0, 0)
def gamma5(arguments: Arguments) -> Operand:
    """G5[] is γ5, the chirality matrix of an even dimension. Its square is 1, and a trace turns it into Epsilon.

    > Ten = 4; G5[]**G[a]
    -G[a]**G5[]
    > Tr[G5[]**G[a,b,c,d]]
    4 I Epsilon[a,b,c,d]
    """
    space = arguments.context.space
    check_gamma5(space.dimension, "G5[]")
    return Operand(multiply([matrix(gamma5=True)], space))


def _projector(name: str, chirality: int, arguments: Arguments) -> Operand:
    space = arguments.context.space
    check_gamma5(space.dimension, name)
    return Operand(projector(chirality, space))


@later_builtin("PL", TOPIC, 0, 0)
def left_projector(arguments: Arguments) -> Operand:
    """PL[] is (1 - G5[])/2.

    > PL[]**G[a]**PL[]
    0
    """
    return _projector("PL[]", -1, arguments)


@later_builtin("PR", TOPIC, 0, 0)
def right_projector(arguments: Arguments) -> Operand:
    """PR[] is (1 + G5[])/2.

    > PR[] - PL[]
    G5[]
    """
    return _projector("PR[]", 1, arguments)


def _with_conjugation(name: str, height: Height, arguments: Arguments) -> Operand:
    space = arguments.context.space
    check_conjugation(space.dimension, name)
    indices = tuple(map(arguments.evaluator.index, arguments.nodes))
    return Operand(multiply([matrix(indices, height, height)], space), PLAIN.with_heads(G_ONLY))


@later_builtin("CG", TOPIC, 0, None)
def c_times_gamma(arguments: Arguments) -> Operand:
    """CG[a,b,…] is CΓ, with the charge conjugation matrix C = CG[]. CG[a] is symmetric.

    > Ten = 11; CG[a][β,α] + CG[b,c,d][β,α] Eta[a,b] Eta[c,d]
    CG[a][α,β]
    """
    return _with_conjugation("CG", COLUMN, arguments)


@later_builtin("GC", TOPIC, 0, None)
def gamma_times_c_inverse(arguments: Arguments) -> Operand:
    """GC[a,b,…] is Γ times the inverse of C, which is GC[].

    > GC[a]**CG[b]
    Eta[a,b] + G[a,b]
    """
    return _with_conjugation("GC", ROW, arguments)


@later_builtin("Bar", TOPIC)
def bar(arguments: Arguments) -> Thing:
    """Bar[ψ] is the row of a spinor: ψᵀC if that is Majorana, and an independent spinor if it is Dirac.

    Bar[x] is xᵀC for any column x of Majorana spinors. It conjugates no number.

    > Ten = 4; Declare[{ψ, χ}, Majorana]
    > Bar[G[a]**ψ]**χ
    Bar[χ]**G[a]**ψ
    """
    return arguments.context.each_value(arguments.thing(0), barred)


@later_builtin("Dualize", TOPIC, nature=Nature.LINEAR)
def dualize(arguments: Arguments) -> Thing:
    """Dualize[x] writes each matrix of rank above Ten/2 as Epsilon times a lower rank, with G5[] in an even dimension.

    So with Ten = 4 only the usual sixteen matrices are left.

    > Ten = 4; Dualize[G[a,b,c]]
    -I Epsilon[a,b,c,d] G[d]**G5[]
    """

    def dual(operand: Operand) -> Operand:
        space = arguments.context.space.of(operand.value)
        if not space.dimension:
            raise SigmaError("Dualize needs a numeric dimension, since Epsilon does; set one, as in Ten = 4")
        operand = operand.with_value(with_low_ranks(operand.value, space))
        value = with_duality(operand.value, space)
        return operand if value is None else operand.with_value(value).with_style(operand.style.with_form(Form.DUAL))

    return arguments.context.each(arguments.thing(0), dual)

"""One written product, gathered whole: indices are counted across `*` and `**`, and nothing is multiplied early."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sigma_nb.algebra import chain
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.scalars import NUMBERS, Scalar, check_product, check_size, divide
from sigma_nb.algebra.signature import check_indices, spinor_indices
from sigma_nb.algebra.sums import scale
from sigma_nb.algebra.term import Term
from sigma_nb.algebra.value import Traits, Value, constant
from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.language.atoms import atom
from sigma_nb.language.cache import Task
from sigma_nb.language.dimensions import in_dimension
from sigma_nb.language.invariants import as_constant
from sigma_nb.notation.tree import Call, Group, Node, Number, Operation

if TYPE_CHECKING:
    from sigma_nb.language.evaluator import Evaluator

_NO_TRAITS = Traits()
_UNLIKE_FLAT = (
    "a group in this product is wired otherwise than its factors would be in one flat chain; "
    "Wiring[…] shows the spinor indices"
)


class Product:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self.context = evaluator, evaluator.context
        self.coefficient: Scalar = 1
        self.traits = _NO_TRAITS  # of the scalars in the coefficient
        self.factors: list[Factor] = []
        self.nodes: list[Node] = []  # where each factor was typed
        self.wiring: frozenset[str] = frozenset()
        self._open: list[int] = []  # where each matrix, spinor or chain with hidden indices starts
        self._untouched: Value | None = None  # the last value included, while nothing has rewritten it
        self._chains = 0

    def include(self, node: Node) -> Product:
        """Multiply by what `node` says."""
        if isinstance(node, Operation) and node.operator in ("Times", "Chain", "Minus", "Reciprocal"):
            if node.operator == "Times":
                for operand in node.operands:
                    self.include(operand)
            elif node.operator == "Chain":
                self.include_chain(node.operands)
            elif node.operator == "Minus":
                self.coefficient = -self.coefficient
                self.include(node.operands[0])
            else:
                self._divide(node.operands[0])
        elif isinstance(node, Number) and node.denominator == 1:
            self._scale(node.numerator)
        elif (term := atom(node, self.evaluator)) is not None:
            self._append(term, node)
        elif isinstance(node, Call) and self.evaluator.takes_spinor_indices(node):
            self._include_indexed(node)
        else:
            self.include_value(self.evaluator.value(node), node)
        return self

    def include_value(self, value: Value, node: Node) -> None:
        scalar = as_constant(value)
        if scalar is None:
            self._append(value, node)
            self._untouched = value
        else:
            self._scale(scalar)
            self.traits = self.traits.merged(value.traits)

    def _scale(self, scalar: Scalar) -> None:
        limits = self.context.base.limits
        if not isinstance(scalar, NUMBERS):
            check_product(self.coefficient, scalar, limits)
        self.coefficient = self.coefficient * scalar
        if not (isinstance(self.coefficient, int) and self.coefficient.bit_length() < 64):
            check_size(self.coefficient, limits)

    def _divide(self, node: Node) -> None:
        value = self.evaluator.value(node)
        try:
            self._scale(divide(1, self.evaluator.as_divisor(value, node)))
        except SigmaError as error:
            raise self.evaluator.placed(error, node) from None
        self.traits = self.traits.merged(value.traits)

    def _append(self, factor: Factor, node: Node) -> None:
        if chain.hidden_heights(factor):
            self._open.append(len(self.factors))
        self.factors.append(factor)
        self.nodes.append(node)

    def include_chain(self, operands: Sequence[Node]) -> int:
        """Gives the number of contractions whose left index is lower."""
        start = len(self.factors)
        for operand in operands:
            # Only an argument of NWSE can be a product, and an argument is a value of its own.
            is_product = isinstance(operand, Operation) and operand.operator in ("Times", "Chain")
            self.include(Group(operand.at, operand) if is_product else operand)
        return self.wire(start)

    def wire(self, start: int) -> int:
        """Make one chain of the factors from `start` on."""
        self._chains += 1
        try:
            wired = chain.wire(self.factors[start:], f"#{self._chains}.")
        except FactorError as error:
            raise self.evaluator.placed(error, self.nodes[start + error.factor]) from None
        self.factors[start:] = wired.factors
        self.wiring |= wired.wiring
        self._open = [place for place in self._open if place < start] + [start] * wired.hidden
        if wired.unlike_flat:
            self.context.note(_UNLIKE_FLAT)
        return wired.lower_on_left

    def _include_indexed(self, call: Call) -> None:
        """`x[α,β]`."""
        factor = atom(call.head, self.evaluator) or self.evaluator.value(call.head)
        count = len(chain.hidden_heights(factor))
        if not count:
            fix = "write Delta[α,β] for a unit, or define a function as in f[a_] := …"
            raise self.evaluator.error(call, f"this takes no indices, since it has no hidden spinor index; {fix}")
        if count != len(call.arguments):
            kind = "a spinor, with 1 spinor index" if count == 1 else "a matrix, with 2 spinor indices"
            raise self.evaluator.error(call, f"this is {kind}, not {len(call.arguments)}")
        names = [self.evaluator.spinor_index(argument) for argument in call.arguments]
        self._append(chain.with_spinor_indices(factor, names), call)

    def take_trace(self) -> None:
        self._check_side_by_side()
        if self._open:
            self.factors, self._open, self.wiring = chain.traced(self.factors), [], frozenset()
        elif self.coefficient and all(not isinstance(f, Value) or f.parts for f in self.factors):
            raise SigmaError("Tr needs a matrix with hidden indices; for a number, write it times S[] or G[]")

    def _check_side_by_side(self) -> None:
        for place in list(self._open):
            factor = self.factors[place]
            if len(self._open) > 1 and isinstance(factor, Value) and chain.is_unit_multiple(factor):
                self.factors[place] = chain.without_unit(factor)
                self._open.remove(place)
        if len(self._open) > 1:
            cause = "two matrices or spinors stand side by side; join them with **, or give them spinor indices"
            raise self.evaluator.error(self.nodes[self._open[1]], cause)

    def task(self) -> Task | None:
        """What the engine must work out, or None if this is only a multiple of one value."""
        if len(self._open) > 1:
            self._check_side_by_side()
        if not self.factors or (len(self.factors) == 1 and self.factors[0] is self._untouched):
            return None
        space = self.context.space
        values = [factor for factor in self.factors if isinstance(factor, Value)]
        if values and self.evaluator.scope:
            self._make_private()
        if values and not space.dimension:
            space = self.context.meet(values)[1]
        try:
            for place, factor in enumerate(self.factors if values else ()):
                if isinstance(factor, Value) and factor.traits.dimension not in (None, space.dimension):
                    self.factors[place] = in_dimension(factor, space)
            check_indices(self.factors)
        except SigmaError as error:
            blamed = error.factor if isinstance(error, FactorError) else place
            raise self.evaluator.placed(error, self.nodes[blamed]) from None
        return self.factors, space

    def _make_private(self) -> None:
        """An index that a definition sums itself must not clash with a free one of an argument."""
        terms = [factor for factor in self.factors if isinstance(factor, Term)]
        counts = Counter(name for term in terms for name in (*term.indices(), *dict(spinor_indices(term))))
        outside = {n for f in self.factors if isinstance(f, Value) for n in f.free_names}
        new = {name: f"#own.{name}" for name in outside if counts[name] == 2 and name[0] != "#"}
        for place, factor in enumerate(self.factors if new else ()):
            if isinstance(factor, Term):
                self.factors[place] = chain.renamed(factor, lambda name: new.get(name, name))

    def finished(self, reduced: Value | None) -> Value:
        """The product, given the outcome of its `task`."""
        if reduced is not None:
            if self._chains or self._has_more_than_indices():
                self.context.products.append([Term(self.coefficient), *self.factors])
            value = reduced._replace(wiring=self.wiring or self._inherited_wiring()) if self._open else reduced
        elif self._untouched is not None:
            value = self._untouched
        else:
            return constant(self.coefficient, self.traits)
        if self.traits != _NO_TRAITS:
            (value, factor), _ = self.context.meet([value, constant(self.coefficient, self.traits)])
            self.coefficient = as_constant(factor)
            value = value._replace(traits=value.traits.merged(factor.traits))
        if isinstance(self.coefficient, NUMBERS) and self.coefficient == 1:
            return value
        return scale(value, self.coefficient)

    def _has_more_than_indices(self) -> bool:
        """Whether there can be anything to explain, unlike in the many terms of a pasted result."""
        wired = [
            f for f in self.factors if isinstance(f, Value) or f.strands or any(t.is_epsilon for t, _ in f.tensors)
        ]
        return len(wired) > 1

    def _inherited_wiring(self) -> frozenset[str]:
        return getattr(self.factors[self._open[0]], "wiring", frozenset())

    def value(self) -> Value:
        task = self.task()
        return self.finished(self.context.multiply(task) if task else None)

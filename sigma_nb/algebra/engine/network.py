"""A sum of patterns while it is being reduced, and the one operation that reduces it: the join.

Give node j a Grassmann vector ψ_j. The edge e_jl = ψ_j·ψ_l commutes, e_lj = −e_jl and e_jj = 0, and a pattern is a
monomial in edges. Multiplying the matrix X by the matrix Y on its right is Wick's theorem. If they share s indices,
and have x and y other legs,

    e_XY^s ∏ e_jX^(x_j) ∏ e_Yl^(y_l)  →  Σ_k (D−x−y+k)(D−x−y+k−1)…[s factors] × (k pairs e_jX e_Yl → e_jl),

summed over all ways to choose the k pairs. Here j and l are the other nodes, x = Σ x_j, y = Σ y_l, and D is the
dimension. The legs that are left belong to the new matrix, of rank x + y − 2k. If {Γ_a, Γ_b} = −2 η_ab, each of the
s + k contractions brings a minus.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from math import comb, factorial, perm, prod

from flint import fmpq_poly

from sigma_nb.algebra.model.layout import Line
from sigma_nb.algebra.model.patterns import Pattern
from sigma_nb.algebra.model.scalars import Scalar
from sigma_nb.algebra.model.signs import sorting_sign
from sigma_nb.algebra.model.space import Space

# Chooses the ranks that a join keeps: given x and y of the formula above, the values of k, in rising order.
Pairings = Callable[[int, int], Sequence[int]]

_WORK_BETWEEN_CHECKS = 20_000


def any_rank(x: int, y: int) -> Sequence[int]:
    return range(min(x, y) + 1)


def of_rank(ranks: Container[int]) -> Pairings:
    return lambda x, y: [k for k in range(min(x, y) + 1) if x + y - 2 * k in ranks]


def saturated(x: int, y: int) -> Sequence[int]:
    """Contract every leg of Y. Between nodes of equal rank, this is the scalar part of their product."""
    return (y,) if y <= x else ()


class Network:
    """Patterns packed into integers, one bit field to an edge, so that multiplying monomials is adding keys.

    The integer is the pattern's key, and a field holds the power of its edge: how many indices two nodes share.

    An edge is stored from its lower-numbered node. `order` is the order in which the nodes are written, and a
    node's number of legs is odd in every pattern or even in every one, so moving nodes changes only the overall `sign`.
    """

    def __init__(self, space: Space, edges: int) -> None:
        self.space = space
        self.edges = edges  # a bound on the index pairs in one pattern, which sets the width of a field
        self.patterns: dict[int, Scalar] = {0: 1}
        self.sign = 1
        self.order: list[int] = []
        self.odd: set[int] = set()
        self.axes: dict[int, str] = {}  # of the nodes that are basis vectors: η between different axes is zero
        self.used_dimension = False
        self.used_clifford = False
        self.joined: set[tuple[int, int, int]] = set()  # the (x, y, s) that the last join met
        self._width = edges.bit_length() or 1
        self._ones = (1 << self._width) - 1
        self._shifts: dict[int, dict[int, int]] = {}  # node -> neighbour -> lowest bit of their edge's field
        self._top = 0

    def copy(self) -> Network:
        twin = Network.__new__(Network)
        twin.__dict__.update(self.__dict__)
        twin.order, twin.odd = list(self.order), set(self.odd)
        twin._shifts = {node: dict(fields) for node, fields in self._shifts.items()}
        return twin

    def place(self, nodes: Iterable[int], degrees: Iterable[int]) -> None:
        """Write more nodes, after those that are there."""
        for node, degree in zip(nodes, degrees):
            self.order.append(node)
            self._shifts[node] = {}
            if degree & 1:
                self.odd.add(node)

    def _unit(self, first: int, second: int) -> int:
        """The key of one edge between two nodes. Its field is allotted on first use."""
        fields = self._shifts[first]
        shift = fields.get(second)
        if shift is None:
            shift = fields[second] = self._shifts[second][first] = self._top
            self._top += self._width
        return 1 << shift

    def include(self, patterns: Mapping[Pattern, Scalar], nodes: Sequence[int]) -> None:
        """Multiply by a sum of patterns whose n-th node is `nodes[n]`. The `nodes` must rise."""
        self.space.limits.check("patterns", len(self.patterns) * len(patterns), "this product")
        unit = self._unit
        packed = [
            (sum([m * unit(nodes[first], nodes[second]) for first, second, m in pattern]), coefficient)
            for pattern, coefficient in patterns.items()
        ]
        self.patterns = {key + more: a * b for key, a in self.patterns.items() for more, b in packed}

    def legs(self, key: int, node: int) -> dict[int, int]:
        """How many indices `node` shares with each neighbour, in the pattern `key`."""
        ones = self._ones
        return {other: count for other, shift in self._shifts[node].items() if (count := key >> shift & ones)}

    def _mask(self, node: int) -> int:
        return sum([self._ones << shift for shift in self._shifts[node].values()])

    def ranks(self, node: int) -> dict[int, int]:
        """The rank of `node` in each pattern."""
        mask = self._mask(node)
        known = {local: sum(self.legs(local, node).values()) for local in {key & mask for key in self.patterns}}
        return {key: known[key & mask] for key in self.patterns}

    def transpose(self, node: int, line: Line) -> None:
        ranks, dimension = self.ranks(node), self.space.dimension
        odd = {rank for rank in set(ranks.values()) if line.transposition_sign(rank, dimension) < 0}
        self.patterns = {key: -value if ranks[key] in odd else value for key, value in self.patterns.items()}

    def keep(self, node: int, wanted: Callable[[int], bool]) -> None:
        """Keep the patterns in which `node` has a wanted rank."""
        ranks = self.ranks(node)
        self.patterns = {key: value for key, value in self.patterns.items() if wanted(ranks[key])}

    def join(self, left: int, right: int, pairings: Pairings, are_gammas: bool = False) -> None:
        """Multiply two nodes as matrices. The product takes the place and the number of `left`.

        Unless they `are_gammas`, the join only serves to contract two forms, and the Clifford sign has no part in it.
        """
        self._move_behind(left, right)
        mask = self._mask(left) | self._mask(right)
        tables: dict[int, list[tuple[int, Scalar]]] = {}
        result: dict[int, Scalar] = {}
        earlier = result.get
        self.joined = set()
        work = 0
        for done, (key, coefficient) in enumerate(self.patterns.items()):
            table = tables.get(key & mask)
            if table is None:
                table = tables[key & mask] = self._table(key & mask, left, right, pairings, are_gammas)
            for change, weight in table:
                change += key
                result[change] = earlier(change, 0) + weight * coefficient
            work += len(table) + 10
            if work > _WORK_BETWEEN_CHECKS:
                work = 0
                self.space.limits.check("patterns", len(result), "this product")
                self.space.progress("joining matrices", done, len(self.patterns))
        self.patterns = {key: coefficient for key, coefficient in result.items() if coefficient}
        for other in self._shifts.pop(right):
            del self._shifts[other][right]

    def _move_behind(self, left: int, right: int) -> None:
        """Take `right` out of `order`, with the sign of moving it to just after `left`, which absorbs its parity."""
        order, odd = self.order, self.odd
        start, end = order.index(left), order.index(right)
        if right in odd:
            passed = order[start + 1 : end] if start < end else order[end + 1 : start + 1]
            if len(odd.intersection(passed)) & 1:
                self.sign = -self.sign
            odd ^= {left, right}
        del order[end]

    def _table(
        self, local: int, left: int, right: int, pairings: Pairings, are_gammas: bool
    ) -> list[tuple[int, Scalar]]:
        """The terms of Wick's theorem, as (change of key, weight), for the edges `local` at X = `left`, Y = `right`.

        The k = 0 term drops the shared edges and moves the other legs of Y to X. The rest are built from it: for each
        neighbour l of Y (a column) and j of X (a row), any number of pairs e_jX e_Yl become e_jl.
        """
        xs, ys = self.legs(local, left), self.legs(local, right)
        shared = xs.pop(right, 0)
        ys.pop(left, None)
        x, y = sum(xs.values()), sum(ys.values())
        self.joined.add((x, y, shared))
        factors = {k: factor for k in pairings(x, y) if (factor := self._falling(x + y - k, shared))}
        if not factors:
            return []
        if are_gammas and (shared or max(factors)):
            self.used_clifford = True
            if self.space.convention.clifford < 0:
                factors = {k: -factor if (shared + k) & 1 else factor for k, factor in factors.items()}
        # Refuse a table that is sure to be too large before building it.
        if min(x, y) > 8 and not self.axes and xs.keys().isdisjoint(ys):
            most = max(factors)
            at_least = comb(x, most) * perm(y, most) // prod(map(factorial, [*xs.values(), *ys.values()]))
            self.space.limits.check("patterns", at_least, "this product")
        unit, width, ones = self._unit, self._width, self._ones
        change, flips = 0, shared if left > right else 0
        if shared:
            change -= shared * unit(left, right)
        for node, count in ys.items():
            change += count * (unit(left, node) - unit(right, node))
            if (node < left) != (node < right):
                flips += count
        # A state is one partial pairing, packed in an integer. Its fields are, from the lowest: k so far, the unpaired
        # legs of the current column, and those of each row. Above them, from the bit `low`, is the change of key.
        low = width * (len(xs) + 2)
        start = change << low
        rows = []
        for row, (node, count) in enumerate(xs.items(), 2):
            start += count << row * width
            rows.append((node, row * width, (unit(left, node) << low) + (1 << row * width)))
        states = [(start, -1 if flips & 1 else 1)]
        fewest, still_to_pair = min(factors), y
        for column, count in ys.items() if max(factors) else ():
            states = [(state & ~(ones << width) | count << width, weight) for state, weight in states]
            column_step = 1 - (1 << width) - (unit(left, column) << low)
            axis = self.axes.get(column)
            for node, shift, row_step in rows:
                if node == column or (axis and self.axes.get(node, axis) != axis):
                    continue
                step = (unit(node, column) << low) + column_step - row_step
                sign = -1 if (node > left) ^ (column < left) ^ (node > column) else 1
                more = []
                for state, weight in states:
                    a, b, pairs = state >> shift & ones, state >> width & ones, 0
                    while a > pairs < b:
                        # With a legs in the row and b in the column, t pairs can be made in C(a,t) C(b,t) t! ways.
                        weight = weight * sign * (a - pairs) * (b - pairs) // (pairs + 1)
                        state += step
                        pairs += 1
                        more.append((state, weight))
                states += more
                if len(states) > _WORK_BETWEEN_CHECKS:
                    self.space.limits.check("patterns", len(states), "this product")
            still_to_pair -= count
            if fewest > still_to_pair:
                states = [entry for entry in states if (entry[0] & ones) + still_to_pair >= fewest]
        return [(state >> low, weight * factors[k]) for state, weight in states if (k := state & ones) in factors]

    def _falling(self, taken: int, count: int) -> Scalar:
        """(D − taken)(D − taken − 1)… with `count` factors."""
        product: Scalar = 1
        if count:
            self.used_dimension = True
            dimension = self.space.dimension or fmpq_poly([0, 1])
            for step in range(taken, taken + count):
                product = product * (dimension - step)
        return product

    def extract(self, nodes: Sequence[int]) -> dict[Pattern, Scalar]:
        """The patterns with `nodes` written in that order and numbered from 0. Any other node must have no legs."""
        number = {node: place for place, node in enumerate(nodes)}
        sign = self.sign * sorting_sign([number[node] for node in self.order if node in self.odd])
        fields, flipped, ones = [], 0, self._ones
        used = 0
        for key in self.patterns:
            used |= key
        for node, first in number.items():
            for other, shift in self._shifts[node].items():
                if (most := used >> shift & ones) and (second := number[other]) > first:
                    fields.append(([(first, second, m) for m in range(most + 1)], shift))  # tuples made once
                    if other < node:
                        flipped |= 1 << shift
        fields.sort()
        negative = sign < 0
        # An edge whose nodes are now in the other order is `flipped`, and gives −1 for each of its indices.
        return {
            tuple([edges[m] for edges, shift in fields if (m := key >> shift & ones)]): (
                -coefficient if (key & flipped).bit_count() & 1 != negative else coefficient
            )
            for key, coefficient in self.patterns.items()
        }

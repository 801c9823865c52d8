"""Values at random points: every free index, declared object and symbol gets random residues."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import comb, factorial

import numpy as np

from sigma_nb.algebra.objects import CHIRAL_SPINOR_SIZE, End, Tensor, reversal_sign
from sigma_nb.algebra.scalars import NUMBERS, Invariant, Scalar
from sigma_nb.algebra.value import Value
from sigma_nb.components import samples
from sigma_nb.components.contract import contract
from sigma_nb.components.field import Array, Field, along_batch, seed_of
from sigma_nb.components.gammas import act, antisymmetrised, spinor_size, volume_turns
from sigma_nb.components.network import Berezin, Bilinear, Free, Network, Source, networks_of
from sigma_nb.components.plan import NOTHING, Plan, plan_of
from sigma_nb.components.setting import Setting, coefficients_of, invariants_in
from sigma_nb.components.subsets import dual, wedge

Pins = Mapping[str, int]  # free indices that take one integer value
Progress = Callable[[str, int, int], None]

_BATCH_ENTRIES = 1 << 19  # larger batches fall out of the processor's cache
_KEPT_ENTRIES = 1 << 23


def _on_matrices(source: Bilinear, setting: Setting) -> bool:
    return setting.lines == "matrices" or (setting.lines == "ranks" and not source.line.is_dirac)


def _entries(source: Source, setting: Setting) -> int:
    """The size of the largest array made on the way to this factor."""
    dimension = setting.dimension
    if isinstance(source, Free):
        return comb(dimension, min(len(source.names) - 1, dimension // 2)) * dimension
    if isinstance(source, Tensor):
        return samples.entries(source, dimension)
    if isinstance(source, Berezin) or not _on_matrices(source, setting):
        return 1
    size, right = spinor_size(source.line.left.height, dimension), source.line.right.spinor
    acted = size * comb(dimension, source.rank) * source.copies[1] * (comb(dimension, right.rank) if right else 1)
    ends = [copies * samples.entries(x.spinor, dimension) for x, copies in zip(source.line, source.copies) if x.spinor]
    return max(acted, size * dimension, *ends)


def planned(network: Network, setting: Setting) -> Plan:
    """How to evaluate a network, or a refusal if one of its arrays would be too large."""
    for source in network.sources:
        if isinstance(source, Bilinear):
            for end, copies in zip(source.line, source.copies):
                if end.spinor and copies > CHIRAL_SPINOR_SIZE * comb(setting.dimension, end.spinor.rank):
                    return NOTHING  # more anticommuting factors than there are components
    plan = plan_of(network.shapes, network.kinds, setting.dimension)
    if not plan.scale:
        return plan
    peak = max(plan.peak, *(_entries(source, setting) for source in network.sources))
    size = f"{peak:,}" if peak < 10**15 else "over 10^15"
    what = f"deciding this on explicit components in {setting.dimension} dimensions needs an array of {size} entries,"
    setting.limits.check("components", peak, what + " which")
    tensors = {source for source in network.sources if isinstance(source, Tensor)}
    sampling = sum(_entries(tensor, setting) * samples.passes(tensor, setting.dimension) for tensor in tensors)
    return plan._replace(peak=peak, work=plan.work + sampling)


class Point:
    """A batch of random points. What an object gets depends only on the seed and the object."""

    def __init__(self, setting: Setting, field: Field, seed: int, pins: Pins | None = None) -> None:
        self.setting, self.field, self.seed, self.pins = setting, field, seed, pins or {}
        self._factors: dict[object, Array] = {}
        self._kept = 0
        self._symbols: dict[str, Array] = {"I": field.i}

    def _remembered(self, key: object, make: Callable[[], Array]) -> Array:
        if key not in self._factors:
            array = make()
            if self._kept + array.size > _KEPT_ENTRIES:
                self._factors, self._kept = {}, 0
            self._factors[key] = array
            self._kept += array.size
        return self._factors[key]

    def _random(self, key: tuple[object, ...], *shape: int) -> Array:
        return self._remembered((key, shape), lambda: self.field.random(seed_of(self.seed, *key), shape))

    def factor(self, source: Source) -> Array:
        return self._remembered(source, lambda: self._made(source))

    def _made(self, source: Source) -> Array:
        if isinstance(source, Free):
            return self._free(source.names)
        if isinstance(source, Tensor):
            return samples.random_tensor(self.field, seed_of(self.seed, source), source, self.setting.dimension)
        if isinstance(source, Berezin):
            return np.ones((self.field.batch, 1))
        return self._bilinear(source) if _on_matrices(source, self.setting) else self._form(source)

    def _free(self, names: tuple[str, ...]) -> Array:
        """v_1 ∧ … ∧ v_n / n!"""
        field, dimension = self.field, self.setting.dimension
        form, *others = (
            samples.basis_vector(field, dimension, self.pins[name])
            if name in self.pins
            else self._random(("vector", name), dimension)
            for name in names
        )
        for rank, vector in enumerate(others, 1):
            form = field.reduce(wedge(form[:, :, None] * vector[:, None, :], 1, 2, dimension, rank, 1))
        return field.reduce(form * field.fraction(1, factorial(len(names)))[:, None]) if others else form

    def _spinors(self, end: End, copies: int) -> Array:
        if not end.spinor:
            return self._random(("spinor", end.name), spinor_size(end.height, self.setting.dimension))
        key = (end.spinor, copies)
        array = self._remembered(key, lambda: samples.random_spinors(self.field, seed_of(self.seed, *key), *key))
        return array.reshape(self.field.batch, *(size for size in array.shape[1:] if size > 1))

    def _bilinear(self, source: Bilinear) -> Array:
        """u^α (γ_A)_αβ w^β"""
        left, right = map(self._spinors, source.line, source.copies)
        batch, size = self.field.batch, left.shape[-1]
        matrices = antisymmetrised(source.line.left.height, self.setting.dimension, source.rank)
        acted = act(self.field, matrices, right.reshape(batch, -1, size)).transpose(0, 3, 2, 1)
        product = self.field.matmul(left.reshape(batch, -1, size), acted.reshape(batch, size, -1))
        middle = (len(matrices.columns),) if source.rank else ()
        return product.reshape(*left.shape[:-1], *middle, *right.shape[1:-1])

    def _form(self, source: Bilinear) -> Array:
        """A random linear function of the matrices on a line.

        In an odd dimension the upper half of the ranks repeats the lower: Γ_A = Γ_(D) (Γ_B)⁻¹ sign(A, B), where B is
        the complement of A.
        """
        line, rank, dimension = source.line, source.rank, self.setting.dimension
        if self.setting.lines == "ranks" and dimension % 2 and 2 * rank > dimension:
            low = dimension - rank
            form = dual(self._form(source._replace(rank=low)).reshape(self.field.batch, -1), dimension, low)
            phase = along_batch(self.field.i, form) if volume_turns(dimension) else 1
            return self.field.reduce(form * phase * reversal_sign(low))
        form = self._random(("line", *sorted(line), rank), comb(dimension, rank))
        return (form if rank else form[:, 0]) * (reversal_sign(rank) if line.right < line.left else 1)

    def network(self, network: Network, plan: Plan) -> Array:
        if not plan.scale:
            return np.zeros(self.field.batch)
        return contract(self.field, plan, [self.factor(source) for source in network.sources], self.setting.dimension)

    def scalar(self, scalar: Scalar) -> Array:
        """NaN at the points where a denominator vanishes."""
        field = self.field
        if isinstance(scalar, NUMBERS):
            return field.fraction(int(scalar.numerator), int(scalar.denominator))
        halves = []
        for polynomial in (scalar.numerator, scalar.denominator):
            total = np.zeros(field.batch)
            for number, powers in scalar.monomials(polynomial):
                field.tick()
                term = self.scalar(number)
                for name, exponent in powers:
                    term = field.reduce(term * field.power(self._symbol(name), exponent))
                total += term
            halves.append(field.reduce(total))
        return field.reduce(halves[0] * field.inverse(halves[1]))

    def _symbol(self, name: str) -> Array:
        if name not in self._symbols:
            if isinstance(name, Invariant):
                self._symbols[name] = Program([name.value], self.setting).at(self)[:, 0]
            else:
                self._symbols[name] = self._random(("symbol", name))
        return self._symbols[name]


class Program:
    """Values as sums of products of networks and coefficients, each of which is evaluated once at a point."""

    def __init__(self, values: Sequence[Value], setting: Setting, tick: Callable[[], None] = lambda: None) -> None:
        self.setting = setting
        self._networks: dict[Network, int] = {}
        self._scalars: dict[Scalar, int] = {}
        self._plans: list[Plan] = []
        terms, owners = [], []
        for owner, value in enumerate(values):
            for layout, pattern, coefficient in value.patterns():
                tick()
                sign, networks = networks_of(layout, pattern, value.groups)
                places = [self._networks.setdefault(network, len(self._networks)) for network in networks]
                terms.append([self._scalars.setdefault(sign * coefficient, len(self._scalars)), *places])
                owners.append(owner)
        for network in self._networks:
            tick()
            self._plans.append(planned(network, setting))
        width = max(map(len, terms), default=1)
        # Short products are padded with −1, the place of a network that is 1.
        self._terms = np.array([term + [-1] * (width - len(term)) for term in terms], dtype=np.intp).reshape(-1, width)
        self._owners, self._count = np.array(owners, dtype=np.intp), len(values)
        inner = [Program([name.value], setting).peak for name in invariants_in(coefficients_of(values))]
        self.peak: int = max([1, len(terms) // 8, *inner, *(plan.peak for plan in self._plans)])
        self.batch = max(1, _BATCH_ENTRIES // self.peak)

    def at(self, point: Point) -> Array:
        """The residues, as [point, value]."""
        field = point.field
        sums = np.zeros((field.batch, self._count))
        if self._scalars:
            networks = [point.network(*pair) for pair in zip(self._networks, self._plans)]
            table = np.stack([*networks, np.ones(field.batch)], axis=1)
            products = np.stack([point.scalar(scalar) for scalar in self._scalars], axis=1)[:, self._terms[:, 0]]
            for column in self._terms.T[1:]:
                products = field.reduce(products * table[:, column])
            np.add.at(sums.T, self._owners, products.T)
        return field.reduce(sums)

    def sample(
        self,
        seed: int,
        primes: Sequence[int],
        pins: Pins | None = None,
        conjugate: bool = False,
        progress: Progress | None = None,
    ) -> Array:
        """The residues at one point for each prime, as [point, value], with NaN where a denominator vanishes."""
        batch, blocks, start = self.batch, [], 0

        def tick() -> None:
            if progress:
                progress("evaluating components", start, len(primes))

        for start in range(0, len(primes), batch):
            field = Field(primes[start : start + batch], conjugate, tick)
            blocks.append(self.at(Point(self.setting, field, seed_of(seed, start), pins)))
        return np.concatenate(blocks)


def evaluate(
    values: Sequence[Value],
    setting: Setting,
    seed: int,
    primes: Sequence[int],
    pins: Pins | None = None,
    conjugate: bool = False,
) -> Array:
    """`Program.sample` as a pure function of arguments that can be sent to another process."""
    return Program(values, setting).sample(seed, primes, pins, conjugate)

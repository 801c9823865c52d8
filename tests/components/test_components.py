"""Explicit components, on values that are built by hand so that the engine plays no part."""

import itertools
import multiprocessing
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from math import factorial

import numpy as np
import pytest
from built import field
from flint import fmpq, nmod_mat

from sigma_nb.algebra.model.fields import Tensor, basis_vector, epsilon
from sigma_nb.algebra.model.invariants import Invariant
from sigma_nb.algebra.model.layout import End, Layout, Line
from sigma_nb.algebra.model.patterns import accumulate
from sigma_nb.algebra.model.powers import exponential, power
from sigma_nb.algebra.model.scalars import divide, symbol
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.spinors import COLUMN, LOWER, ROW, UPPER
from sigma_nb.algebra.model.value import Value, constant, listed_parts
from sigma_nb.components.bound import Size, trials_for
from sigma_nb.components.diagram import Free
from sigma_nb.components.gammas import antisymmetrised
from sigma_nb.components.modular import PRIME_COUNT, PrimeFields, random_primes
from sigma_nb.components.point import Point, Program
from sigma_nb.components.rational import seed_for
from sigma_nb.components.relations import relations
from sigma_nb.components.samples import random_spinors
from sigma_nb.components.setting import Setting
from sigma_nb.components.subsets import subsets
from sigma_nb.components.vanishing import vanishes
from sigma_nb.components.zero import decide, witness
from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.limits import Limits

TEN, SYMBOLIC = Space(), Space(0)
K, P, H = field("k", (1,)), field("p", (1,)), field("H", (3,))
F = field("F", (5,), "self-dual")
R = field("R", (2, 2), "cyclic", symmetric=True)
W = field("W", (2, 2), "cyclic", "traceless", symmetric=True)
THETA = field("θ", (), height=UPPER, anticommuting=True)
PSI = replace(THETA, name="ψ")
U, DOWN = field("u", (), height=UPPER), field("w", (), height=LOWER)
PURE = field("λ", (), "pure", height=UPPER)
X, Y, IMAGINARY = symbol("x"), symbol("y"), symbol("I")


def parity(items):
    return (-1) ** sum(a > b for a, b in itertools.combinations(items, 2))


def line(left, indices, right, left_indices="", right_indices=""):
    """An end is a spinor, or a name with its height."""
    ends = [End(x.height.dual, "", x) if isinstance(x, Tensor) else End(x[1], x[0]) for x in (left, right)]
    return Line(*ends), [x for x in (left_indices or None, indices, right_indices or None) if x is not None]


def dirac(indices, row="<", column=">"):
    return line((row, ROW), indices, (column, COLUMN))


def lower(indices, ends="<>"):
    return line((ends[0], LOWER), indices, (ends[1], LOWER if len(indices) % 2 else UPPER))


def term(*factors, times=1, groups=None):
    """A product of (Tensor, indices), lines, and η's given as two letters. A letter that occurs once is free."""
    tensors = [x for x in factors if not isinstance(x, str) and isinstance(x[0], Tensor)]
    lines = [x for x in factors if not isinstance(x, str) and isinstance(x[0], Line)]
    etas = [x for x in factors if isinstance(x, str)]
    nodes = []
    for tensor, indices in tensors:
        letters = iter(indices)
        nodes += ["".join(itertools.islice(letters, rank)) for rank in tensor.shape]
    nodes += [node for _, own in lines for node in own]
    free = sorted(letter for letter, count in Counter("".join(nodes + etas)).items() if count == 1)
    groups = groups or free
    same = {second: first for first, second in etas}
    nodes = [[same.get(letter, letter) for letter in group] for group in groups] + nodes
    slots = [(letter, number) for number, node in enumerate(nodes) for letter in node]
    paired = sorted(slots)
    edges = Counter((a[1], b[1]) for a, b in zip(paired[::2], paired[1::2]))
    layout = Layout(tuple(x[0] for x in tensors), tuple(x[0] for x in lines))
    pattern = tuple(sorted((*pair, count) for pair, count in edges.items()))
    return Value(listed_parts({layout: {pattern: times * parity(slots)}}), tuple(map(tuple, groups)))


def add(*values):
    parts = {}
    for value in values:
        for layout, pattern, coefficient in value.patterns():
            accumulate(parts.setdefault(layout, {}), pattern, coefficient)
    return values[0].with_patterns(parts)


def is_zero(*values, space=TEN, distinct=""):
    return decide(add(*values), space, list(distinct)).is_zero


def all_vanish(value, space):
    return all(vanishes(layout, pattern, value.groups, space) for layout, pattern, _ in value.patterns())


def invariant(name, value):
    name = Invariant(name)
    name.value = value
    return symbol(name)


def dense(matrices):
    result = np.zeros((*matrices.columns.shape, matrices.columns.shape[1]), dtype=complex)
    np.put_along_axis(result, matrices.columns[..., None], np.array([1, 1j, -1, -1j])[matrices.turns][..., None], 2)
    return result


def test_chiral_matrices_follow_the_convention():
    gamma, bar = (dense(antisymmetrised(height, 10, 1)) for height in (LOWER, UPPER))
    assert all((x == x.T).all() and not x.imag.any() for x in (*gamma, *bar))
    for a, b in itertools.product(range(10), repeat=2):
        assert (gamma[a] @ bar[b] + gamma[b] @ bar[a] == 2 * (a == b) * (1 if a else -1) * np.eye(16)).all()
    assert (np.linalg.multi_dot([(gamma, bar)[n % 2][n] for n in range(10)]) == np.eye(16)).all()


@pytest.mark.parametrize("dimension", range(1, 12))
def test_dirac_matrices_follow_the_convention(dimension):
    gamma = dense(antisymmetrised(ROW, dimension, 1))
    unit = product = np.eye(2 ** (dimension // 2))
    for a, b in itertools.product(range(dimension), repeat=2):
        assert (gamma[a] @ gamma[b] + gamma[b] @ gamma[a] == 2 * (a == b) * (1 if a else -1) * unit).all()
    for matrix in gamma:
        product = product @ matrix
    assert dimension % 2 == 0 or (product == (1 if dimension % 4 == 3 else 1j) * unit).all()


def test_the_pool_of_primes_is_as_large_as_the_bound_assumes():
    sieve = np.ones(2**22, dtype=bool)
    for n in range(2, 2**11):
        sieve[n * n :: n] = False
    assert sieve[2**21 + 1 :: 4].sum() >= PRIME_COUNT
    assert all(sieve[p] and p % 4 == 1 and p > 2**21 for p in random_primes(1, 200))


def test_long_products_of_the_largest_residues_are_exact():
    prime, length = 4194301, 20_001
    row = np.full((1, 1, length), float(prime // 2 - 1))
    assert (
        int(PrimeFields([prime]).matmul(row, row.transpose(0, 2, 1)).item()) % prime
        == length * (prime // 2 - 1) ** 2 % prime
    )


def test_longer_coefficients_and_higher_degrees_take_more_trials():
    (few, digits), (more, _), (most, _) = map(trials_for, (Size(10, 100), Size(10, 30_000), Size(500_000, 100)))
    assert few < more < most and digits >= 30
    with pytest.raises(LimitError):
        trials_for(Size(2**21, 1))


def written_out(array, shape, dimension):
    """Bundles as ordinary indices, in Python's integers."""
    full = np.zeros((dimension,) * sum(shape), dtype=object)
    orders = [
        [(n, order) for n, subset in enumerate(subsets(dimension, rank)) for order in itertools.permutations(subset)]
        for rank in shape
    ]
    for choice in itertools.product(*orders):
        sign = np.prod([parity(order) for _, order in choice])
        full[sum((order for _, order in choice), ())] = int(sign * array[tuple(n for n, _ in choice)])
    return full


@pytest.mark.parametrize("seed", range(60))
def test_random_networks_agree_with_plain_sums(seed):
    rng, dimension = random.Random(seed), 4
    kinds = [K, P, H, R, epsilon(4), basis_vector("0"), field("B", (2,)), field("T", (1, 1, 1)), field("M", (2, 1))]
    while True:
        tensors = rng.choices(kinds, k=rng.randint(2, 5))
        rank = sum(tensor.rank for tensor in tensors)
        free = "xyz"[: rank % 2 + rng.choice([0, 2])]
        letters = list("abcdefghij"[: (rank - len(free)) // 2] * 2 + free)
        rng.shuffle(letters)
        stream = iter(letters)
        nodes = [["".join(itertools.islice(stream, size)) for size in tensor.shape] for tensor in tensors]
        if rank <= 13 and all(len(set(node)) == len(node) for own in nodes for node in own):
            break
    factors = [(tensor, "".join(own)) for tensor, own in zip(tensors, nodes)]
    groups = [free] if free and seed % 2 else list(free)
    (prime,) = random_primes(seed, 1)
    point = Point(Setting(dimension, "ranks", Limits()), PrimeFields([prime]), seed)
    found = Program([term(*factors, groups=groups)], point.setting).at(point).item()

    arrays = [written_out(point.factor(tensor)[0], tensor.shape, dimension) for tensor in tensors]
    vectors = [written_out(point.factor(Free((name,)))[0], (1,), dimension) for name in free]
    summed, expected = sorted(set(letters)), 0
    orders = list(itertools.permutations(free)) if seed % 2 else [tuple(free)]
    for order in orders:
        subscripts = ",".join([*(indices for _, indices in factors), *order, *summed])
        signs = [np.array([-1, 1, 1, 1], dtype=object)] * len(summed)
        expected += parity(order) * np.einsum(subscripts + "->", *arrays, *vectors, *signs)
    assert (int(found) * len(orders) - expected) % prime == 0


@pytest.mark.parametrize(("height", "sign"), [(LOWER, 1), (UPPER, -1)])
def test_rank_five_matrices_are_dual_to_themselves(height, sign):
    matrix = term(line(("<", height), "abcde", (">", height)), times=120)
    for guess in (1, -1):
        dual = term((epsilon(10), "abcdefghij"), line(("<", height), "fghij", (">", height)), times=-guess)
        assert is_zero(matrix, dual) == (guess == sign)


@pytest.mark.parametrize(("dimension", "phase"), [(3, 1), (5, IMAGINARY), (7, 1), (9, IMAGINARY), (11, 1)])
def test_the_top_rank_in_an_odd_dimension(dimension, phase):
    letters = "abcdefghijk"[:dimension]
    values = [term(dirac(letters)), term((epsilon(dimension), letters), dirac(""))]
    assert relations(values, Space(dimension)) == [[1, -phase]]


@pytest.mark.parametrize(("dimension", "rank"), [(3, 2), (5, 3), (5, 4), (7, 4), (7, 5)])
def test_forms_and_explicit_matrices_give_the_same_duality(dimension, rank):
    letters, space = "abcdefg"[:dimension], Space(dimension)
    pair = [[dirac(letters[:rank])], [(epsilon(dimension), letters), dirac(letters[rank:])]]
    (by_forms,) = relations([term(*factors) for factors in pair], space)
    values = [term(*factors, dirac("", "α", "β")) for factors in pair]
    rewired = term(dirac(letters[:rank], "<", "β"), dirac("", "α", ">"))
    assert relations([*values, rewired], space) == [[*by_forms, 0]]


def fierz_terms():
    return [term(lower("a", ends[:2]), lower("a", ends[2:])) for ends in ("αβγδ", "βγαδ", "γαβδ")]


def test_the_ten_dimensional_fierz_identity():
    verdict = decide(add(*fierz_terms()), TEN)
    assert verdict.is_zero and verdict.digits >= 30 and verdict == decide(add(*fierz_terms()), TEN)
    assert not is_zero(*fierz_terms()[:2])
    assert relations(fierz_terms(), TEN) == [[1, 1, 1]]
    with pytest.raises(SigmaError, match="Ten = 10"):
        is_zero(*fierz_terms(), space=Space(11))


def test_completeness_of_dirac_matrices_holds_in_its_own_dimension_only():
    ranks = [term(dirac("abcd"[:k], "α", "β"), dirac("abcd"[:k], "γ", "δ")) for k in range(5)]
    values = [term(dirac("", "α", "δ"), dirac("", "γ", "β")), *ranks]
    assert relations(values, Space(4)) == [[1, *(fmpq(-((-1) ** (k // 2)), 4 * factorial(k)) for k in range(5))]]
    assert relations(values, Space(6)) == relations(values, SYMBOLIC) == []


def test_grouping_of_free_indices_does_not_matter():
    grouped = term((H, "abc"), groups=["ab", "c"])
    assert relations([grouped, term((H, "bac")), term((H, "abc"), groups=["abc"])], TEN) == [[1, 0, -1], [0, 1, 1]]
    average = term((K, "a"), (P, "b"), groups=["ab"])
    assert relations([average, term((K, "a"), (P, "b")), term((K, "b"), (P, "a"))], TEN) == [
        [1, fmpq(-1, 2), fmpq(1, 2)]
    ]


def test_integer_indices_are_lower_components():
    for index, sign in (("0", -1), ("3", 1)):
        assert is_zero(term((basis_vector(index), "a"), (basis_vector(index), "a")), constant(-sign))
    basis = [(basis_vector(str(n)), letter) for n, letter in enumerate("abcd")]
    assert is_zero(term(*basis, (epsilon(4), "abcd")), constant(-1), space=Space(4))


def gravitino(rank, traceless=True):
    return field("χ", (rank,), *["γ-traceless"] * traceless, height=UPPER, anticommuting=True)


def traceless(rank, symmetric):
    return field("T", (1,) * rank, "traceless", symmetric=symmetric)


def theta(indices):
    return line(THETA, indices, THETA)


ZERO_TERMS = {
    "self-dual square": [(F, "abcde"), (F, "abcde")],
    "self-dual on S": [(F, "abcde"), lower("abcde")],
    "cyclic": [(R, "abcd"), dirac("bcd")],
    "Weyl cyclic": [(W, "abcd"), dirac("bcd")],
    "Weyl trace": [(W, "abac")],
    "symmetric trace": [(traceless(4, True), "abca")],
    "general trace": [(traceless(4, False), "abcb")],
    "pure": [line(PURE, "a", PURE)],
    "pure, lower": [line(replace(PURE, height=LOWER), "a", replace(PURE, height=LOWER))],
    "pure null": [line(PURE, "m", THETA), line(PURE, "m", PSI)],
    "θ flip": [theta("a")],
    "θ cube": [theta("mnp"), line(DOWN, "np", THETA)],
    "θ^8": [theta("abc"), theta("ade"), theta("bdf"), theta("cef")],
    "θ^18": [theta(chr(97 + n) + chr(65 + n) + str(n)) for n in range(9)],
    "gamma trace": [line(U, "a", gravitino(1), right_indices="a")],
    "gamma trace of a curvature": [line(gravitino(2), "a", U, left_indices="ab")],
    "five by five": [lower("abcde", "αβ"), lower("abcde", "γδ")],
    "eleven antisymmetric indices": [(H, "abc"), (H, "def"), (field("M", (5,)), "ghijk"), dirac("abcdefghijk")],
}
OTHER_TERMS = {
    "self-dual on SB": [(F, "abcde"), line(("<", UPPER), "abcde", (">", UPPER))],
    "opposite dualities": [(F, "abcde"), (field("E", (5,), "anti-self-dual"), "abcde")],
    "Ricci": [(R, "abac")],
    "Weyl square": [(W, "abcd"), (W, "abcd")],
    "traceless square": [(traceless(4, False), "abcd"), (traceless(4, False), "badc")],
    "pure five-form": [line(PURE, "abcde", PURE)],
    "impure": [line(U, "m", THETA), line(U, "m", PSI)],
    "pure spinor measure": [line(PURE, "m", THETA), line(PURE, "n", THETA), line(PURE, "p", THETA), theta("mnp")],
    "θ^4": [theta("abc"), theta("ade")],
    "gravitino": [line(U, "a", gravitino(1), right_indices="b")],
    "gravitino with a trace": [line(U, "a", gravitino(1, False), right_indices="a")],
    "curvature square": [line(gravitino(2), "abc", gravitino(2), "de", "de")],
}


@pytest.mark.parametrize("name", [*ZERO_TERMS, *OTHER_TERMS])
def test_single_terms(name):
    value = term(*(ZERO_TERMS | OTHER_TERMS)[name])
    assert all_vanish(value, TEN) == is_zero(value) == (name in ZERO_TERMS)


def test_sampled_pure_spinors_span_every_harmonic_of_degree_three():
    """A sampler that missed part of the cone would satisfy more cubic equations than the 816 − 672 of purity."""
    (prime,) = random_primes(3, 1)
    setting = Setting(10, "ranks", Limits())
    spinors = random_spinors(PrimeFields([prime] * 700), 3, PURE, 1, setting).reshape(700, 16).astype(np.int64)
    a, b, c = np.array(list(itertools.combinations_with_replacement(range(16), 3))).T
    assert nmod_mat((spinors[:, a] * spinors[:, b] % prime * spinors[:, c] % prime).tolist(), prime).rank() == 672


def test_anticommuting_spinors_are_multiplied_in_order():
    assert is_zero(term(line(THETA, "m", PSI)), term(line(PSI, "m", THETA)))
    assert is_zero(term(line(THETA, "mnp", PSI)), term(line(PSI, "mnp", THETA), times=-1))
    first, second = line(U, "m", THETA), line(U, "n", THETA)
    assert is_zero(term(first, second), term(second, first))
    assert not is_zero(term(first, second))


def test_curvature_squares_in_special_dimensions():
    """The Gauss–Bonnet combination vanishes below four dimensions."""
    squares = [term((R, "abcd"), (R, "abcd")), term((R, "abac"), (R, "dbdc")), term((R, "abab"), (R, "cdcd"))]
    assert relations(squares, Space(3)) == [[1, -4, 1]]
    assert relations(squares, Space(4)) == relations(squares, SYMBOLIC) == relations(squares, Space(26)) == []
    assert all_vanish(term((W, "abcd")), Space(3)) and not all_vanish(term((W, "abcd")), Space(4))


@pytest.mark.parametrize("space", [TEN, SYMBOLIC, Space(26), Space(101)])
def test_the_cyclic_identity_in_any_dimension(space):
    square, twisted = term((R, "abcd"), (R, "abcd"), dirac("")), term((R, "abcd"), (R, "acbd"), dirac(""), times=-2)
    assert is_zero(square, twisted, space=space) and not is_zero(square, twisted, twisted, space=space)


def test_a_symbolic_dimension_is_not_mistaken_for_a_small_one():
    forms = [(replace(H, name=name), indices) for name, indices in zip("ABCD", ("abc", "def", "ghi", "jkl"))]
    value = term(*forms, dirac("abcdefghijkl"), times=symbol("Ten") - 12)
    assert not is_zero(value, space=SYMBOLIC)


def test_coefficients_that_a_prime_divides():
    one, *others = fierz_terms()
    product = np.prod(np.array(random_primes(seed_for([add(one, *others)]), 40), dtype=object))
    for factor in (product, fmpq(1, product)):
        assert not is_zero(one, *others, term(lower("a", "αβ"), lower("a", "γδ"), times=factor))
    scaled = term(lower("a", "αβ"), lower("a", "γδ"), times=fmpq(product, 7))
    assert relations([add(scaled, others[0]), *others, one], TEN) == [
        [1, 0, 1, 1 - fmpq(product, 7)],
        [0, 1, 1, 1],
    ]


def test_relations_with_symbols():
    first, second = term((K, "a")), term((P, "a"))
    mixed = add(term((K, "a"), times=X), term((P, "a"), times=divide(IMAGINARY, Y + 1)))
    assert relations([mixed, first, second], TEN) == [[1, -X, divide(-IMAGINARY, Y + 1)]]
    assert relations([constant(0), constant(X)], TEN) == [[1, 0]]


def test_invariants_are_evaluated_at_the_same_point():
    square = invariant("k.k", term((K, "a"), (K, "a")))
    unit = term((K, "a"), (K, "a"), times=divide(1, square))
    assert is_zero(unit, constant(-1)) and not is_zero(unit, constant(1))
    shifted = add(term((K, "a"), (K, "a"), times=divide(1, square + X)), constant(divide(X, square + X)))
    assert relations([shifted, constant(Y)], TEN) == [[1, divide(-1, Y)]]
    with pytest.raises(SigmaError, match="division by zero"):
        is_zero(constant(divide(1, invariant("F.F", term((F, "abcde"), (F, "abcde"))))))


def root(base, order=2):
    return power(base, fmpq(1, order), Limits())


def test_roots_and_exponentials():
    square = invariant("k.k", term((K, "a"), (K, "a")))
    factors = [root(2), root(X, 3), root(X + 1), root(square), exponential(X), divide(1, 1 + root(X))]
    for factor in factors:
        scaled = [term(lower("a", e[:2]), lower("a", e[2:]), times=factor) for e in ("αβγδ", "βγαδ", "γαβδ")]
        assert is_zero(*scaled)
        assert not is_zero(*scaled[:2], fierz_terms()[2])
    assert not is_zero(constant(root(2) + root(3) - root(5) * exponential(1)))
    assert is_zero(term((K, "a"), (K, "a"), times=divide(1, root(square))), constant(-root(square)))


@pytest.mark.parametrize("scalar", [root(X * X) - X, root(X * Y) - root(X) * root(Y), root(X * X * X, 3) - X])
def test_roots_that_may_be_related_are_refused(scalar):
    with pytest.raises(SigmaError, match="cannot decide"):
        is_zero(constant(scalar))


def test_distinct_indices():
    assert is_zero(term("ab", (K, "c")), distinct="ab")
    assert not is_zero(term("ab", (K, "c")), distinct="ac")
    both_seven = term((basis_vector("7"), "a"), (basis_vector("7"), "b"))
    assert is_zero(both_seven, distinct="ab")
    mixed = term((basis_vector("7"), "a"), (basis_vector("9"), "b"))
    assert not is_zero(mixed, distinct="ab") and witness(mixed, TEN, "ab") == {"a": 7, "b": 9}
    with pytest.raises(SigmaError, match="cannot all differ"):
        is_zero(term("ab", (K, "c")), space=Space(2), distinct="abc")


def test_a_witness_is_a_non_zero_component():
    found = witness(add(term("ab", "cd", (K, "e")), term("ac", "bd", (K, "e"), times=-1)), TEN)
    a, b, c, d = (found[name] for name in "abcd")
    assert (a == b and c == d) != (a == c and b == d)
    found = witness(term("ab", dirac("cd")), TEN)
    assert found["a"] == found["b"] and found["c"] != found["d"]
    assert witness(add(*fierz_terms()), TEN) is None


def test_a_question_that_is_too_large_is_refused():
    value, space = term((F, "abcde"), (F, "abcde")), Space(10, Limits(components=100))
    with pytest.raises(LimitError, match="array of 252 entries"):
        decide(value, space)
    assert not all_vanish(value, space)


def test_progress_can_interrupt():
    def interrupt(label, done, total):
        if label == "evaluating components":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        decide(add(*fierz_terms()), Space(progress=interrupt))


def test_evaluations_run_in_other_processes():
    square = invariant("k.k", term((K, "a"), (K, "a")))
    values = [term((K, "a"), (K, "a"), times=divide(X, square)), constant(3)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert relations(fierz_terms(), TEN, pool.map) == [[1, 1, 1]]
        assert relations(values, TEN, pool.map) == [[1, X * fmpq(-1, 3)]]

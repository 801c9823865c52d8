"""The engine against explicit matrices, on seeded random products."""

import re
import subprocess
import sys
from functools import reduce
from pathlib import Path
from random import Random

import constrained
import explicit
import numpy as np
import products
import pytest
from printed import multiplied_out, written
from seeds import seeded, session_in

from sigma_nb import Session


def check(random, text, free, dimension=10, rule1=False):
    session = session_in(dimension)
    result = session.run(f"Z = {text}")
    forms = [result, session.run("Z //. Rule1")] if rule1 else [result]
    for printed in dict.fromkeys(map(str, forms)):
        for values in products.components(random, free, str(result), dimension):
            assert not np.any(explicit.difference(text, printed, products.world(dimension), values)), (text, values)
        assert session.run(f"Z == ({printed})"), text
    assert str(session.run(str(result))) == str(result), text
    return result


def test_the_matrices_follow_the_conventions():
    gamma, bar = explicit.chiral_gammas()
    for a in range(10):
        assert np.array_equal(gamma[a], gamma[a].T)
        for b in range(10):
            expected = 2 * explicit.metric(a) * (a == b) * np.eye(16)
            assert np.array_equal(gamma[a] @ bar[b] + gamma[b] @ bar[a], expected)
    assert np.array_equal(reduce(np.matmul, [(gamma, bar)[n % 2][n] for n in range(10)]), np.eye(16))


def test_the_explicit_matrices_work_without_the_package():
    code = (
        "import sys; sys.modules['sigma_nb'] = None\n"
        "import colourings, constrained, explicit, flux, printed, products\n"
        "print(explicit.difference('Tr[S[a]**SB[a]]', '0', products.world(), {}))"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=Path(explicit.__file__).parent)
    assert float(output) == -160


def test_the_comparison_sees_a_wrong_sign():
    values, world = {"a": 0, "b": 3}, products.world()
    assert not np.any(explicit.difference("S[a]**SB[b]", "-Eta[a,b] - S[a,b]", world, values))
    assert np.any(explicit.difference("S[a]**SB[b]", "-Eta[a,b] + S[a,b]", world, values))


@seeded(120)
def test_chiral_chains(random):
    check(random, *products.chain(random), rule1=True)


@seeded(25)
def test_chains_with_epsilon(random):
    check(random, *products.chain(random, tensors=["Epsilon"], most_free=8), rule1=True)


@seeded(40)
def test_chains_with_components_and_etas(random):
    check(random, *products.chain(random, tensors=["Eta"] * random.randint(0, 2), components=0.5), rule1=True)


@seeded(100)
def test_dirac_chains_in_any_dimension(random):
    dimension = random.randint(2, 7)
    tensors = random.choice(([], [], ["Epsilon"], ["Epsilon", "Epsilon"]))
    made = products.chain(random, dimension, True, tensors, most_free=6, components=0.1)
    check(random, *made, dimension, rule1=True)


@seeded(30)
def test_chains_with_every_component_on_one_matrix(random):
    dimension = random.randint(2, 6)
    text, free = products.chain(random, dimension, True, most_free=4, components=0.3)
    links = text.split("**")
    for _ in range(random.randint(1, 2)):
        links.insert(
            random.randint(0, len(links)), f"G[{','.join(map(str, random.sample(range(dimension), dimension)))}]"
        )
    check(random, "**".join(links), free, dimension)


@seeded(60)
def test_traces(random):
    dimension = random.choice((10, 10, 3, 4, 5, 7))
    check(random, *products.chain(random, dimension, dimension != 10, trace=True, most_free=6), dimension)


@pytest.mark.parametrize("first", ["S", "SB"])
def test_the_epsilon_in_a_long_trace(first):
    heads = [first, "SB" if first == "S" else "S"] * 6
    text = "Tr[" + "**".join(f"{head}[{index}]" for head, index in zip(heads, "jbkdefghiacl")) + "]"
    result = Session(cache=False).run(text)
    with_epsilon = " + ".join(str(term) for term in result if "Epsilon" in str(term)).replace("+ -", "- ")
    values = dict(zip("abcdefghijkl", (3, 1, 4, 0, 5, 9, 2, 6, 8, 7, 5, 5)))
    assert np.any(explicit.difference(text, "0", products.world(), values))
    assert not np.any(explicit.difference(text, with_epsilon, products.world(), values))


@seeded(15)
def test_many_free_matrices(random):
    names = random.sample(products.LETTERS, 7)
    groups = [names[:2], *[[name] for name in names[2:]]]
    random.shuffle(groups)
    heads = products.heads(random, list(map(len, groups)))[0]
    text = "**".join(f"{head}[{','.join(group)}]" for head, group in zip(heads, groups))
    check(random, text, names)


@seeded(60)
def test_explicit_spinor_indices(random):
    check(random, *products.indexed(random), rule1=True)


@seeded(60)
def test_a_general_dimension_specialises(random):
    dimension = random.randint(2, 8)
    text, _ = products.chain(random, dimension, True, effort=10**9)
    session = Session(cache=False)
    session.run(f"Clear[Ten]; Z = {text}; Ten = {dimension}")
    assert str(session.run("Z")) == str(session.run(text))


def relettered(random, text, free):
    summed = [letter for letter in products.LETTERS if letter not in free]
    new = dict(zip(summed, random.sample(summed, len(summed))))
    return re.sub(r"(?<=[\[,])[a-z](?=[\],])", lambda match: new.get(match[0], match[0]), text)


@seeded(80)
def test_declared_tensors(random):
    dimension = random.choice((4, 5, 6))
    tensors = random.choices(list(products.RANKS), k=random.randint(1, 3))
    tensors += tensors[: random.randint(0, 1)]
    text, free = products.chain(random, dimension, True, tensors, most_free=3, components=0.1)
    result = check(random, text, free, dimension)
    factors = relettered(random, text, free).split(" ")
    assert str(session_in(dimension).run(" ".join(random.sample(factors, len(factors))))) == str(result)


@seeded(80)
def test_spinors(random):
    factors, free = products.bilinears(random)
    result = check(random, " ".join(factors), free)
    order = random.sample(range(len(factors)), len(factors))
    odd = [place for place in order if sum(map(factors[place].count, "θχξψ")) % 2]
    again = f"{explicit.parity(odd)} " + relettered(random, " ".join(factors[place] for place in order), free)
    assert str(session_in(10).run(again)) == str(result)


@seeded(60)
def test_grouping_dirac_factors_changes_nothing(random):
    tensors = random.choices(["H", "B", "K"], k=random.randint(0, 2))
    text, _ = products.chain(random, 10, True, tensors, effort=10**9)
    *others, links = text.split(" ")
    first, *rest = links.split("**")
    cut = random.randint(0, len(rest))
    grouped = "**".join([f"({' '.join(others)} {'**'.join([first, *rest[:cut]])})", *rest[cut:]])
    session = session_in(10)
    assert session.run(f"{grouped} == {text}")


@seeded(60)
def test_every_way_of_writing_reads_back(random):
    tensors = random.choices(["H", "B", "K"], k=random.randint(0, 2))
    text = (
        " ".join(products.bilinears(random)[0]) if random.random() < 0.3 else products.chain(random, tensors=tensors)[0]
    )
    session = session_in(10)
    count = len(session.run(f"Z = {text}"))
    for form in ("Compact[Z]", "Recover[Z]", "Z /. Rule2", "Compact[Z //. Rule1]", "Recover[Z //. Rule1]"):
        assert session.run(f"Z == ({session.run(form)})"), (text, form)
    cut = random.randint(0, count)
    assert str(session.run(f"Take[Z, {cut}] + Drop[Z, {cut}]")) == str(session.run("Z"))


@seeded(40)
def test_a_rule_gives_what_typing_its_right_side_would(random):
    text = " ".join(products.bilinears(random)[0])
    rights = {
        "θ": "(B[A,C] G[A,C]**χ + 2 θ)",
        "ξ": "(P[A] G[A]**θ)",
        "U": "((χ**ξ) U)",
        r"ψ\[(\w)\]": r"(G[\1]**ξ + P[\1] χ)",
        r"K\[(\w)\]": r"(θ**G[\1]**χ)",
        r"B\[(\w),(\w)\]": r"(ξ**G[\1,\2]**θ)",
    }
    rules = "θ -> {}, ξ -> {}, U -> {}, ψ[m_] :> {}, K[m_] :> {}, B[m_,n_] :> {}".format(*rights.values())
    rules = rules.replace(r"\1", "m").replace(r"\2", "n")

    def replaced(match):
        return next(re.sub(left, right, match[0]) for left, right in rights.items() if re.fullmatch(left, match[0]))

    assert session_in(10).run(f"({text} /. {{{rules}}}) == {re.sub('|'.join(rights), replaced, text)}"), text


# Each kind below gives a statement for the package, a text of the same value for explicit.py, and the free indices.
# Both are made from the seed alone, so nothing that the engine does reaches the side that judges it.


def small_chain(random, **options):
    """Few enough free indices for every form of the result to be multiplied out."""
    return products.chain(random, most_free=3, effort=150, **options)


def chiral_with_tensors(random):
    text, free = small_chain(random, tensors=random.choices(list(products.RANKS), k=random.randint(1, 2)))
    return text, text, free


def nwse(random):
    ranks = random.choices((1, 1, 3), k=random.randint(2, 4))
    indices, free = products.retried(products.deal)(random, ranks, 10, most_free=5)
    links = [f"{head}[{own}]" for head, own in zip(products.heads(random, ranks)[0], indices)]
    lower_on_the_left = sum(link.startswith("S[") for link in links[:-1])
    return f"NWSE[{', '.join(links)}]", f"{(-1) ** lower_on_the_left} {'**'.join(links)}", free


def general_dimension(random):
    text, free = products.chain(random, dirac=True, most_free=4, effort=150)
    return f"Clear[Ten]; Z = {text}; Z /. Ten -> 10", text, free


def in_form(form):
    def make(random):
        text, free = small_chain(random)
        return form.format(text), text, free

    return make


def brackets(random):
    free = []
    while len(free) < 2:
        text, free = small_chain(random, tensors=random.choices(["T", "K"], k=random.randint(1, 2)))
    names = ",".join(random.sample(free, random.randint(2, len(free))))
    bracket = f"{random.choice(['Symmetrize', 'AntiSymmetrize'])}[{{{names}}}, {text}]"
    return bracket, bracket, free


def fierz_of_matrices(random):
    rank = random.randint(1, 3)
    ranks = [rank, rank - random.randint(0, 1)]
    indices, free = products.retried(products.deal)(random, ranks, 10, most_free=1)
    first, second = (f"{products.heads(random, [rank])[0][0]}[{own}]" for rank, own in zip(ranks, indices))
    text = f"{first}[α,β] {second}[γ,δ]"
    return f"Fierz[{text}, {random.choice(['{α,δ}, {γ,β}', '{α,γ}, {β,δ}'])}]", text, free


def fierz_of_spinors(random):
    first, second, third, fourth = random.sample(["θ", "χ", "U", "ψ[z]"], 4)
    indices = random.choice(["a", "a,b,c"])
    text = f"({first}**G[{indices}]**{second}) ({third}**G[{indices}]**{fourth})"
    return f"Fierz[{text}, {{{first[0]},{fourth[0]}}}, {{{third[0]},{second[0]}}}]", text, ["z"]


def vector_replaced(random, is_variation):
    text, free = small_chain(random, tensors=["K", "K"])
    first, second, matrices = text.split(" ")

    def right_side(vector, summed):
        return f"(T[{vector[2:-1]},{summed}] P[{summed}] - 2 P[{vector[2:-1]}])"

    rule = f"K[m_] :> {right_side('K[m]', 'n')}"
    new_first, new_second = right_side(first, "n1"), right_side(second, "n2")
    if is_variation:
        return f"Vary[{text}, {rule}]", f"({new_first} {second} + {first} {new_second}) {matrices}", free
    return f"{text} /. {rule}", f"{new_first} {new_second} {matrices}", free


KINDS = {
    "chiral chains with tensors": chiral_with_tensors,
    "NWSE": nwse,
    "general dimension": general_dimension,
    "Recover": in_form("Recover[{}]"),
    "Compact": in_form("Compact[{}]"),
    "Rule2": in_form("{} /. Rule2"),
    "brackets": brackets,
    "Fierz of matrices": fierz_of_matrices,
    "Fierz of spinors": fierz_of_spinors,
    "rules": lambda random: vector_replaced(random, is_variation=False),
    "Vary": lambda random: vector_replaced(random, is_variation=True),
}


def compare(random, typed, result, free, world):
    """Asserts that the texts agree. Gives whether they were anything but zero, so that a wrong sign would show."""
    typed, flat = multiplied_out(typed), multiplied_out(result)
    is_telling = False
    for values in products.components(random, free, flat, 10):
        assert not np.any(explicit.difference(typed, flat, world, values)), (typed, result, values)
        is_telling = is_telling or bool(np.any(explicit.difference(typed, "0", world, values)))
    return is_telling


@pytest.mark.parametrize("kind", KINDS)
def test_operations_agree_with_their_typed_text(kind):
    random, telling = Random(kind), 0
    for _ in range(40):
        statement, typed, free = KINDS[kind](random)
        telling += compare(random, typed, str(session_in(10).run(statement)), free, products.world())
        if telling == 8:
            break
    assert telling == 8


@pytest.mark.parametrize(
    ("text", "is_zero"),
    [
        ("F[a,b,c,d,e] S[a,b,c,d,e]", True),
        ("F[a,b,c,d,e] SB[a,b,c,d,e]", False),
        ("A[a,b,c,d,e] SB[a,b,c,d,e]", True),
        ("A[a,b,c,d,e] S[a,b,c,d,e]**SB[z]", False),
        ("F[a,b,c,d,e] SB[a,b,c,d,e]**S[z]", False),
        ("F[a,b,c,d,e] F[a,b,c,d,e]", True),
        ("F[a,b,c,d,e] A[a,b,c,d,e]", False),
        ("N[a,b] S[a]**SB[b]", True),
        ("N[a,b] S[a]**SB[z]**S[b]", False),
        ("C[a,b,c,z] S[a,b]**S[c]", True),
        ("C[a,b,c,z] S[a,b]**S[y]**S[c,x]", False),
        ("λ**G[z]**λ", True),
        ("λ**G[x]**G[y]**G[z]**λ", True),
        ("λ**G[v,w,x]**G[y,z]**λ", False),
        ("(λ**G[a]**θ) (λ**G[a]**θ)", True),
        ("(λ**G[a]**θ) (λ**G[a,z]**ξ)", False),
        ("G[a]**Ψ[a]", True),
        ("G[a]**G[z]**Ψ[a]", False),
        ("Ψ[a]**G[a,b,z]**Ψ[b]", True),
        ("θ**G[a,y,z]**Ψ[a]", False),
    ],
)
def test_only_what_a_constraint_makes_zero_is_dropped(text, is_zero):
    session = Session(cache=False)
    session.run(constrained.DECLARATIONS)
    free = [name for name in "vwxyz" if name in text]
    assert compare(Random(text), text, str(session.run(text)), free, constrained.ConstrainedWorld()) != is_zero
    assert str(session.run(f"{text} == 0")) == str(is_zero)


def test_verdicts_of_equality_agree_with_explicit_matrices():
    """Each side is reduced already, so only the evaluator of components can see the Fierz identity."""
    cycled = ["S[a][α,β] S[a][γ,δ]", "S[a][β,γ] S[a][α,δ]", "S[a][γ,α] S[a][β,δ]"]
    verdicts = []
    for signs in [(1, 1, 1), (1, 1, -1), (1, -1, 1), (-1, 1, 1), (-1, -1, -1)]:
        text = written((sign, [term]) for sign, term in zip(signs, cycled))
        verdicts.append(not np.any(explicit.difference(text, "0", products.world(), {})))
        assert str(Session(cache=False).run(f"{text.strip()} == 0")) == str(verdicts[-1])
    assert set(verdicts) == {True, False}

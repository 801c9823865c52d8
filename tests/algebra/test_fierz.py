"""Fierz rearrangement, judged on explicit components."""

from itertools import combinations_with_replacement

import pytest
from dialogue import converse

from sigma_nb import Session

MATRICES = [("S", rank) for rank in range(6)] + [("SB", rank) for rank in (1, 3, 5)]


def pairs_of(result):
    return {
        frozenset(end.name or end.spinor.name for end in s.line.ends) for term in result.terms for s in term.strands
    }


@pytest.mark.parametrize(("first", "second"), list(combinations_with_replacement(MATRICES, 2)), ids=str)
def test_every_pair_of_ranks(first, second):
    """The matrices share all the indices that they can but one, so that free indices are covered too."""
    (head, rank), (other, other_rank) = first, second
    indices = ",".join("abcde"[:rank]), ",".join("fbcde"[:other_rank])
    session = Session(cache=False)
    session.run(f"x = {head}[{indices[0]}][α,β] {other}[{indices[1]}][γ,δ]")
    for pairing in ("{α,δ}, {γ,β}", "{γ,α}, {β,δ}"):
        result = session.run(f"y = Fierz[x, {pairing}]")
        assert pairs_of(result) == {frozenset(pair.strip("{}").split(",")) for pair in pairing.split(", ")}
        assert session.run("y == x")
    assert pairs_of(session.run("z = Fierz[y, {α,β}, {γ,δ}]")) == {frozenset("αβ"), frozenset("γδ")}
    assert session.run("z == x")


@pytest.mark.parametrize(
    "text",
    [
        "Fierz[S[a,b,c,d,e,f,g][α,β] S[a,b,c,d,e,f][γ,δ], {α,δ}, {γ,β}]",
        "Fierz[G[a,b][α,β] G[a][γ,δ], {α,δ}, {β,γ}]",
        "Fierz[S[a][α,β] S[b][γ,δ] SB[a][μ,ν], {α,μ}, {β,γ}]",
        "Fierz[(ψ**G[m]**χ) (θ**G[m]**ξ), {ψ,ξ}, {θ,χ}]",
        "Fierz[(ψ**G[m,n]**w) (θ**G[m]**u), {ψ,θ}, {u,w}]",
        "Fierz[(ψ**G[m]**θ) (θ**G[m]**χ), {θ,θ}, {ψ,χ}]",
        "Fierz[(Ψ[m]**G[n]**Ψ[n]) (θ**G[m]**χ), {Ψ,θ}, {Ψ,χ}]",
        "Fierz[(ψ**G[m]**χ) G[m]**θ, {ψ,θ}]",
        "Fierz[(ψ**G[m]**χ) (θ**G[n]**ξ) (u**G[m,n]**w), {ψ,u}, {χ,θ}]",
        "Fierz[u[α] w[β], {α,β}]",
    ],
)
def test_other_arrangements(text):
    session = converse(
        """
        > Declare[{θ, ψ, χ, ξ}, Spinor[Upper]]; Declare[u, Spinor[Upper], Commuting]; Declare[w, Spinor[Lower]]
        > Declare[Ψ, Spinor[Upper], Vector]
        """
    )
    original, *pairs = text.removeprefix("Fierz[").removesuffix("]").split(", ")
    assert pairs_of(session.run(f"y = {text}")) >= {frozenset(pair.strip("{}").split(",")) for pair in pairs}
    assert session.run(f"y == {original}") and not session.run("y == 0")


def test_known_expansions():
    converse(
        """
        > Declare[{θ, ψ, χ, ξ}, Spinor[Upper]]; Declare[λ, Spinor[Upper], Pure]
        > Fierz[λ[α] λ[β], {α,β}]
        -1/3840 (λ**S[a,b,c,d,e]**λ) SB[a,b,c,d,e][α,β]
        > Fierz[(ψ**G[m]**χ) (θ**G[m]**ξ), {θ,χ}, {ψ,ξ}]
        -1/2 (θ**G[a]**χ) (ξ**G[a]**ψ) - 1/24 (θ**G[a,b,c]**χ) (ξ**G[a,b,c]**ψ)
        """
    )

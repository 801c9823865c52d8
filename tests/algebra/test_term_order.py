"""Saved notebooks pick terms by position, so the order and the form of terms never change."""

from hashlib import sha256

import pytest
from dialogue import converse
from places import CASE_FILES

from sigma_nb import Session
from sigma_nb.algebra.listing.terms import ArrayListing, TermListing
from sigma_nb.render import bulk

SETUP = """
Declare[H, Form[3]]; Declare[F, Form[2]]; Declare[{k, p}, Vector]; Declare[R, Riemann]; Declare[T, Tensor[2]]
Declare[{θ, χ}, Spinor[Upper]]; Declare[ψ, Spinor[Upper], Vector]; X = H[a,b,c] G[a,b,c]
"""
PINNED = [line.split("\t") for line in (CASE_FILES / "term-order.tsv").read_text("utf-8").splitlines()]


def run(text):
    return Session(cache=False).run(SETUP + text)


@pytest.mark.parametrize(("text", "pinned"), PINNED[1:], ids=[text for text, _ in PINNED[1:]])
def test_pinned_results(text, pinned):
    printed = str(run(text))
    assert (f"sha256:{sha256(printed.encode()).hexdigest()}" if pinned.startswith("sha256:") else printed) == pinned


def test_ranks_then_names_then_indices_then_etas():
    converse(
        """
        > Declare[{k, p}, Vector]
        > k[b] G[a] + G[a,b] + p[a] G[b] + k[a] G[b] + p[a] k[b] + Eta[a,b]
        Eta[a,b] + k[b] p[a] + k[b] G[a] + k[a] G[b] + p[a] G[b] + G[a,b]
        > G[α]**G[b]**G[Z]
        Eta[b,α] G[Z] - Eta[Z,α] G[b] + Eta[Z,b] G[α] - G[Z,b,α]
        """
    )


@pytest.mark.parametrize(
    "text",
    [
        "SB[g,a,e]**S[c,f,b]",
        "S[c,a]**SB[e]**S[b,f]**S[d]",
        "G[f]**G[a,h]**G[e]**G[b]**G[g]**G[c]",
        "x G[a,b]**G[c,d] + y G[a,c]**G[b,d] + 3 Eta[a,d] G[b,c]",
        "Tr[S[l,b,c,d]**S[e,f,g,h]]",
        "Tr[S[l,b,c,d]**S[e,f,g,h]**S[i,j,a,k]]",
        "Ten = 5; Tr[G[g]**G[a]**G[c]**G[e]**G[b]**G[f]**G[d]]",
        "θ**G[d,a]**G[c,b,e]**χ",
        "θ**G[d,a]**G[c,b,e]**θ",
        "(S[d,a]**S[c,b,e])[β,α]",
        "AntiSymmetrize[{a,b,c,d}, H[a,b,e] Eta[c,f] Eta[d,g]] - AntiSymmetrize[{a,e}, H[a,b,c] Eta[d,f] Eta[e,g]]",
    ],
)
def test_arrays_and_single_terms_list_alike(text):
    result = run(text)
    arrays, single = (kind(result.value, result.space, result.style) for kind in (ArrayListing, TermListing))
    assert arrays.count > 3
    assert list(arrays) == list(single)
    assert arrays.sections == single.sections
    assert arrays.carrying("b") == single.carrying("b")
    assert arrays.containing("Epsilon") == single.containing("Epsilon")
    chosen = range(1, arrays.count, 2)
    assert list(TermListing(arrays.select(chosen), result.space, result.style)) == [
        single[position] for position in chosen
    ]
    assert str(Session(cache=False).run(SETUP + text.rpartition(";")[0] + "\n" + bulk.all_terms(arrays))) == str(result)


def test_grouping_does_not_show():
    text = "AntiSymmetrize[{a,b,c,d}, H[a,b,m] H[c,d,n] G[m]**G[n] + H[a,b,c] H[d,m,n] G[m,n]]"
    assert str(run(f"Y = {text}; First[Y] + Drop[Y, 1]")) == str(run(text))

"""The paper's worked example and the ladder, through Session."""

import random
import re
from collections import Counter

import colourings
import explicit
import flux
import numpy as np
import pytest
from dialogue import signed_terms, table
from flint import fmpz_mat
from printed import etas_of

from sigma_nb import Session

LADDER = {row["id"]: row for row in table("ladder")}
FREE_ROWS = [name for name in LADDER if name.startswith(("free-", "trace-"))]
# What benchmarks/peer_form.py gives for these rows, with FORM 4.3.
FORM_RESULTS = {row["id"]: row["result"] for row in table("form-flux")}


def printed_terms(name):
    row = LADDER[name]
    return re.split(" (?=[+-] )", str(Session(cache=False).run(f"{row['setup']}\n{row['input']}")))


def negated(term):
    return term[1:] if term.startswith("-") else f"-{term.removeprefix('+')}"


def test_the_worksheet():
    session = Session(cache=False)
    for row in table("paper-worksheet"):
        result = session.run(row["input"])
        if not row["output"]:
            assert result is None
        elif "Ten" in row["output"]:
            assert str(result) == "(-2 + 3 Ten - Ten^2) S[c]"
        else:
            assert signed_terms(str(result)) == signed_terms(row["output"]), row["input"]


@pytest.mark.parametrize("name", [name for name in LADDER if name != "web-8x5"])
def test_the_ladder(name):
    row = LADDER[name]
    result = Session(cache=False).run(f"{row['setup']}\n{row['input']}")
    if row["result"].endswith(" terms"):
        assert f"{len(result)} terms" == row["result"]
        assert len(set(re.split(" [+-] ", str(result)))) == len(result)
    else:
        assert str(result) == row["result"]


def follows_wicks_theorem(term, factor_of, is_trace):
    """Whether the term is one way to contract different factors, with the sign of the permutation that it takes.

    `factor_of` gives the number of each index's factor, and has the indices in the order in which they were typed.
    """
    shape = r"(SpinorDimension)( Eta\[\w,\w])+" if is_trace else r"(Eta\[\w,\w] ?)*(G\[[\w,]+])?"
    typed = "".join(factor_of)
    pairs = [sorted(map(typed.index, pair)) for pair in etas_of(term)]
    order = sum(pairs, []) + [typed.index(name) for name in re.findall(r"\w", term.partition("G")[2])]
    return (
        re.fullmatch(shape, term.lstrip("+- "))
        and sorted(order) == list(range(len(typed)))
        and all(factor_of[typed[left]] != factor_of[typed[right]] for left, right in pairs)
        and explicit.parity(order) == (-1 if term.startswith("-") else 1)
    )


@pytest.mark.parametrize("name", FREE_ROWS)
def test_every_coefficient_of_a_product_with_free_indices(name):
    text, terms = LADDER[name]["input"], printed_terms(name)
    factor_of = {index: n for n, group in enumerate(re.findall(r"G\[(.*?)]", text)) for index in group.split(",")}
    is_trace = text.startswith("Tr")
    assert [term for term in terms if not follows_wicks_theorem(term, factor_of, is_trace)] == []
    assert not follows_wicks_theorem(negated(terms[0]), factor_of, is_trace)
    # With as many different contractions as there can be, none is missing.
    contractions = {frozenset(map(frozenset, etas_of(term))) for term in terms}
    assert f"{len(contractions)} terms" == f"{len(terms)} terms" == LADDER[name]["result"]

    for term in [terms[0], terms[-1], *random.Random(name).sample(terms, 40)]:
        components, term = colourings.isolating(term, factor_of), term.replace("SpinorDimension", "32")
        assert not np.any(explicit.difference(text, term, explicit.World(), components)), term
        assert np.any(explicit.difference(text, negated(term), explicit.World(), components)), term


@pytest.mark.parametrize("name", ["flux-cubed", "flux-fourth"])
def test_powers_of_the_flux_are_those_of_the_explicit_matrix(name):
    terms, values = printed_terms(name), []
    for form in map(flux.sparse_three_form, range(4)):
        values.append([flux.term_on_components(term, form) for term in terms])
        matrix = flux.term_on_components("H[a,b,c] G[a,b,c]", form)
        assert np.array_equal(sum(values[-1]), np.linalg.matrix_power(matrix, LADDER[name]["input"].count("X")))
    # The terms are independent on these forms, so no other coefficients would have passed.
    rows = np.array(values).swapaxes(0, 1).reshape(len(terms), -1)
    assert fmpz_mat(np.hstack([rows.real, rows.imag]).astype(int).tolist()).rank() == len(terms)


@pytest.mark.parametrize("name", FORM_RESULTS)
def test_powers_of_the_flux_agree_with_form(name):
    """Term by term. The two programs order indices differently, so each signed term is turned into a matrix.

    No factor converts between them: join.frm has the same {Γ, Γ} = 2η and weight one, and no ε or trace occurs.
    """
    form = flux.sparse_three_form(0)

    def value_of(term):
        return tuple(flux.term_on_components(term, form).flat)

    ours, theirs = printed_terms(name), [value_of(term) for term in re.split("(?<=.)(?=[+-])", FORM_RESULTS[name])]
    assert Counter(map(value_of, ours)) == Counter(theirs)
    assert not any(value_of(negated(term)) in theirs for term in ours)


@pytest.mark.parametrize("components", [{"p": 0, "q": 0}, {"p": 3, "q": 0}, {"p": 1, "q": 2}])
def test_summing_over_colours_is_the_explicit_product(components):
    text = "G[a,b,c]**G[p,d,a]**G[e,b,d]**G[c,q,e]"
    expected = explicit.difference(text, "0", explicit.World(5), components)
    assert np.any(expected)
    assert np.array_equal(colourings.explicit_product(text, components, 5), expected)


def test_the_web_that_form_does_not_finish():
    text = LADDER["web-8x5"]["input"]
    result = Session(cache=False).run(text)
    for position in (1, 30, 75):
        components = colourings.isolating(str(list(result)[position]), "ejotvw")
        ours = explicit.difference(str(result), "0", explicit.World(), components)
        expected = colourings.explicit_product(text, components)
        assert np.any(expected)
        assert np.array_equal(ours if np.ndim(ours) else ours * np.eye(32), expected)

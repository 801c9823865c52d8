"""The paper's worked example and the ladder, through Session."""

import re

import colourings
import explicit
import numpy as np
import pytest
from dialogue import signed_terms, table

from sigma_nb import Session

LADDER = {row["id"]: row for row in table("ladder")}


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


def test_powers_of_the_flux_agree_with_form():
    session = Session(cache=False)
    session.run(LADDER["flux-fourth"]["setup"])
    assert [abs(term.coefficient) for term in session.run("X^3").terms] == [216, 6, 108, 9]
    assert sorted(abs(term.coefficient) for term in session.run("X^4").terms) == [36, 81, 108, 648, 648, 1296, 2592]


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
        components = colourings.isolating(result.terms[position], "ejotvw")
        ours = explicit.difference(str(result), "0", explicit.World(), components)
        expected = colourings.explicit_product(text, components)
        assert np.any(expected)
        assert np.array_equal(ours if np.ndim(ours) else ours * np.eye(32), expected)

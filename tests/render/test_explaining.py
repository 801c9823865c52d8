"""Steps and Wiring."""

import re
from xml.etree import ElementTree

import pytest
from dialogue import converse

from sigma_nb import Session

SETUP = "Declare[{θ, ψ}, Spinor[Upper]]; Declare[H, Form[3]]; X = H[a,b,c] G[a,b,c]"


def started():
    return converse(f"> {SETUP}")


def formulas(derivation):
    return [line.strip() for line in str(derivation).split("\n") if line.startswith("    ")]


@pytest.mark.parametrize(
    ("text", "joins"),
    [
        ("SB[e,f,g]**S[a,b,c]**SB[e,f,g]", 2),
        ("S[a,b]**S[c,d]**SB[e]**S[a]", 3),
        ("-2 x SB[a]**S[b,c,d]", 1),
        ("Tr[G[a]**G[b,c]**G[d]**G[e,a]]", 3),
        ("θ**G[a]**G[b,c]**G[d,a]**ψ", 2),
        ("H[a,b,c] S[a,d]**S[b,c]**θ", 1),
        ("S[a][α,β] SB[b][β,γ] SB[a][δ,μ] S[c,d][μ,ν]", 2),
        ("Epsilon[a,b,c,d,e,f,g,h,i,j] S[a,b,c,d,e]**S[f,g]", 1),
    ],
)
def test_every_line_of_a_derivation_is_true(text, joins):
    session = started()
    derivation = session.run(f"Steps[{text}]")
    assert len(re.findall("^Join", str(derivation), re.M)) == joins
    for formula in formulas(derivation):
        assert session.run(formula if "==" in formula else f"{formula} == {text}"), formula
    assert formulas(derivation)[-1] == str(session.run(f"Compact[{text}]"))


def test_steps_of_a_name_and_of_a_cached_product(tmp_path):
    session = Session(tmp_path)
    direct = str(session.run("Steps[S[e,f]**S[a]**S[e,f]]"))
    assert str(session.run("x = S[e,f]**S[a]**S[e,f]; Steps[x]")) == direct == str(session.run("x; Steps[%]"))
    assert session.cache.hits and "Join 2" in direct
    assert str(session.run("2 %")) == "108 S[a]"


def test_steps_of_a_sum_and_of_a_long_power():
    session = started()
    assert "For product 2 of 2" in str(session.run("Steps[G[a]**G[b] + G[b]**G[a] + Eta[a,b] H[0,1,2]]"))
    assert "Merge like terms" in str(session.run("Steps[X^3]"))
    assert "No matrices" in str(session.run("Steps[2 S[a]]"))


@pytest.mark.parametrize(
    "text",
    ["S[a,b]**S[c,d]**SB[e]", "SB[a]**S[b]**S[c,d]", "-3 (SB[a]**S[b])**S[c,d]", "X**G[m]**X", "G[a,b]**G[c]**θ"],
)
def test_a_wiring_reads_back_as_the_product(text):
    session = started()
    wiring = session.run(f"Wiring[{text}]")
    ends = ",".join(wiring.products[-1].open)
    assert session.run(f"{str(wiring).splitlines()[-1]} == ({text})[{ends}]")


def test_the_picture_has_a_wire_for_each_contraction():
    (text,) = started().run("Wiring[SB[e,f,g]**S[a,b,c]**SB[e,f,g]]").pictures
    picture = ElementTree.fromstring(text)
    labels = [node.text for node in picture if node.tag.endswith("text")]
    assert sorted(labels) == sorted(["SB", "S", "SB", "efg", "abc", "α", "β", "γ", "δ"])
    assert sum("H" in node.get("d", "") for node in picture) == 3

"""The record by which a saved pick finds its terms again."""

import random

import pytest

from sigma_nb import Session, SigmaError

DECLARED = "Declare[{k, p}, Vector]; Declare[H, Form[3]]; Declare[{θ, χ}, Spinor[Upper]];"
VALUES = [
    "SB[e,f,g]**S[a,b,c]",
    "G[a,b,c,d]**G[e,f,g]",
    "Tr[G[a]**G[b]**G[c]**G[d]**G[e]**G[f]**G[g]**G[h]]",
    "(H[a,b,c] G[a,b,c])**G[d,e]**((k[f] + p[f]) G[f])",
    "θ**G[a,b]**G[c,d]**G[e]**χ",
    "S[a,b,c,d]**S[e,f,g,h] //. Rule1",
    "Recover[SB[e,f,g]**S[a,b,c]]",
]
CHOICES = [
    '{3, 34}, "pSVDGD-KGMSQG-tSdjGV-RchnNf"',
    '{1, 3, 5, 7, 9, 12, 14, 16, 19, 30;;40}, "rRgjVh-mjBRkH-sGBtQV-NdVhcM-hdVsmr-RgBTNF-dTNdDt-QfvDtj-rKfHTS-PpNnKg"',
    '{2;;100}, "gPvnQv-jJRdHk-fkgcbT"',
    '{1, 5}, "HHMDtS-tCQjNs-DGGnBd-TgthNp"',
    '{2}, "vMkRqH-CbRtRF-vktTMs"',
    '{1, 209}, "RDDjSf-kkkvvt-NnhPrH-QqVTsQ"',
    '{2}, "rKVdrV-PbtJbm-hfGfmT"',
]


@pytest.fixture
def session():
    session = Session(cache=False)
    session.run(f"{DECLARED} x = {VALUES[0]}")
    return session


def terms_of(result):
    return sorted(map(str, result))


@pytest.mark.parametrize("value", VALUES)
def test_terms_are_found_again_or_missed_but_never_mistaken(session, value):
    generator, whole = random.Random(value), session.run(f"x = {value}")
    everywhere = range(1, len(whole) + 1)
    for _ in range(25):
        ticks = set(generator.sample(everywhere, generator.randint(1, min(len(whole), generator.choice([3, 8, 20])))))
        left = set(generator.sample(everywhere, generator.randint(1, len(whole))))
        left |= ticks if generator.random() < 0.7 else set()
        picked = session.run(f"Pick[x, {ticks}]")
        again = f"Pick[x[[{{{str(sorted(left))[1:-1]}}}]], {picked.choice()}]"
        try:
            found = session.run(again)
        except SigmaError as error:
            assert "not all of them can be found" in error.cause
            assert not ticks <= left or len(ticks) > 8
        else:
            assert terms_of(found) == terms_of(picked)


def test_whole_ranks_are_found_among_new_terms_whatever_their_coefficients(session):
    choice = session.run("Pick[x, {7;;24, 34}]").choice()
    (outcome,) = session.statements(
        f"Pick[m x + k[a] k[b] k[c] k[e] k[f] k[g] + H[a,b,c] k[e] p[f] k[h] S[g,h], {choice}]"
    )
    assert terms_of(outcome.result) == terms_of(session.run("m Rank[x, {2, 6}]"))
    assert "found again" in outcome.notes[0]


def test_positions_edited_by_hand_count_only_while_the_value_is_the_same(session):
    edited = session.run("Pick[x, {34}]").choice().replace("34", "33")
    assert session.run(f"Pick[x, {edited}]").positions() == "{33}"
    for positions in ("{33}", "{}", "{1;;-1}"):
        with pytest.raises(SigmaError, match="not all of them can be found"):
            session.run(f"Pick[Drop[x, 1], {edited.replace('{33}', positions)}]")


@pytest.mark.parametrize(("last", "cause"), [("3", "go in braces"), ('"bcd"', "not a record")])
def test_a_third_argument_that_is_no_record(session, last, cause):
    with pytest.raises(SigmaError, match=cause) as caught:
        session.run(f"Pick[x, 1, {last}]")
    assert caught.value.column == 12


@pytest.mark.parametrize(("value", "choice"), list(zip(VALUES, CHOICES, strict=True)))
def test_saved_records_stay_valid(session, value, choice):
    """Notebooks hold these, so they never change."""
    assert session.run(f"Pick[{value}, {choice.partition('}')[0]}}}]").choice() == choice

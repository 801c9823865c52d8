"""`Pick` in a plain session, and the picker's logic with no browser."""

import re
import sys

import pytest

from sigma_nb import Session, SigmaError
from sigma_nb.jupyter.site import sites_in
from sigma_nb.jupyter.stage import PAGE, Stage
from sigma_nb.jupyter.step import Step
from sigma_nb.jupyter.tether import Tether


@pytest.fixture
def session():
    session = Session(cache=False)
    session.run("x = SB[e,f,g]**S[a,b,c]")
    return session


def tethered(session, cell, notation=None, native=True):
    """That of the cell's last Pick."""
    *above, site = sites_in(cell, native)
    return Tether(session.run(notation or cell), site, cell, session, native, [twin.start for twin in above])


def written(tether, cell=None):
    """The cell with the ticks in it, less their records."""
    tether.read(cell or tether.text)
    return re.sub(r', "[A-Za-z-]+"', "", tether.written(tether.text))


def step(session, typed, source):
    return Step(typed, source, session, lambda *report: None)


@pytest.mark.parametrize(
    ("positions", "same"),
    [("{3, 34}", "{3, 34}"), ("-1", "34"), ("2;;5", "2;;5"), ("{1, 7;;9, 8, -1}", "{1, 7, 8, 9, 34}")],
)
def test_the_value_is_the_ticked_terms(session, positions, same):
    assert str(session.run(f"Pick[x, {positions}]")) == str(session.run(f"x[[{same}]]"))


def test_a_name_follows_the_ticks(session):
    selection = session.run("t = Pick[x]")
    for use in ("t**SB[e,f,g]", "t + x", "Length[t]", "t //. Rule1", "Pick[t]"):
        with pytest.raises(SigmaError, match="nothing is ticked"):
            session.run(use)
    selection.tick([33])
    assert str(session.run("t**SB[e,f,g]")) == "-210 SB[a,b,c]"
    assert str(session.run("Unpicked[t]**SB[e,f,g]")) == "258 SB[a,b,c]"
    assert len(session["t"]) == 1
    assert session["t"] == session.run("Last[x]")
    assert session["t"].to_sympy() == session.run("Last[x]").to_sympy()


def test_an_empty_selection_reads_back(session):
    assert str(session.run("Pick[S[a]**SB[b]]")) == "Pick[-Eta[a,b] - S[a,b], {}]"


def test_a_position_out_of_range_leaves_the_earlier_ticks(session):
    session.run("t = Pick[x, {34}]")
    with pytest.raises(SigmaError, match="position 35 is out of range") as caught:
        session.run("t = Pick[x, {3, 35}]")
    assert caught.value.column == 17
    assert str(session["t"]) == "-S[a,b,c,e,f,g]"


def test_only_a_selection_has_terms_left_over(session):
    with pytest.raises(SigmaError, match="needs the result of Pick"):
        session.run("Unpicked[x]")


def test_long_runs_are_written_as_spans(session):
    assert session.run("Pick[x, {1, 2, 3, 5, 6, 7, 8, 34}]").positions() == "{1, 2, 3, 5;;8, 34}"


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Pick[x]", "Pick[x, {34}]"),
        ("t = u = Pick[ x (* , *) ] (* ] *)", "t = u = Pick[ x (* , *), {34}] (* ] *)"),
        ("\\[Alpha] = 1;\nt = Pick[\\[Alpha] x,{1,\n 2}]", "\\[Alpha] = 1;\nt = Pick[\\[Alpha] x,{34}]"),
        ("t = (2 x) // Expand // Pick", "t = Pick[(2 x) // Expand, {34}]"),
        ("Pick[Pick[x, 1;;34]]", "Pick[Pick[x, 1;;34], {34}]"),
    ],
)
def test_ticks_are_written_into_the_statement(session, cell, expected):
    tether = tethered(session, cell)
    tether.selection.tick(range(34), False)
    tether.selection.tick([33])
    assert written(tether) == expected


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("%%sigma\n%sigma_cache\nt = Pick[x]\n?x", "%%sigma\n%sigma_cache\nt = Pick[x, {1}]\n?x"),
        ("%%sigma --pick\n1\nt = x;", "%%sigma --pick\n1\nt = Pick[x, {1}];"),
        ("# t = Pick[x]\nr = %sigma t = Pick[x]\nr", "# t = Pick[x]\nr = %sigma t = Pick[x, {1}]\nr"),
    ],
)
def test_ticks_are_written_into_magics(session, cell, expected):
    tether = tethered(session, cell, "t = Pick[x]", native=False)
    tether.selection.tick([0])
    assert written(tether) == expected


def test_the_statement_is_found_after_edits_and_among_twins(session):
    tether = tethered(session, "Pick[x]\nPick[x]")
    tether.selection.tick([0])
    assert written(tether, "y = 2\nPick[x]\nPick[ x ]") == "y = 2\nPick[x]\nPick[ x, {1}]"
    assert written(tether, "u = Pick[x, 2]\nPick[x]") == "u = Pick[x, 2]\nPick[x, {1}]"
    assert written(tether, "Pick[x]\nu = Pick[x, 2]") == "Pick[x, {1}]\nu = Pick[x, 2]"
    for edited in ("u = Pick[x, 2]\nPick[2 x]", "u = Pick[x, 2]\nPick[x", "Pick[x]\nPick[x]\nPick[x]", "v = Pick[x]"):
        assert written(tether, edited) == edited
        assert tether.fault


@pytest.mark.parametrize(
    ("typed", "ticks"),
    [("{2, 7;;10}", "{2, 7;;10}"), ("-1", "{34}"), ("{}", "{}"), ("{n}", "{5}"), ("{35}", None), ("{n + 1}", None)],
)
def test_the_ticks_follow_the_text(session, typed, ticks):
    session.run("n = 5")
    tether = tethered(session, "t = Pick[x, {n}]")
    tether.read("t = Pick[x, {1}]")
    tether.read(cell := f"t = Pick[x, {typed}]")
    assert (session["t"].positions(), bool(tether.fault)) == (ticks or "{1}", ticks is None)
    assert written(tether) == cell


def test_a_tick_is_not_lost_to_a_late_write_or_an_edit_elsewhere(session):
    tether = tethered(session, "t = Pick[x]")
    tether.selection.tick([0])
    late = tether.written(tether.text)
    tether.selection.tick([1])
    tether.read(late, is_ours=True)
    assert written(tether, f"{late} (* why *)") == "t = Pick[x, {1, 2}] (* why *)"


def test_a_selection_is_given_a_free_name_once_and_undo_takes_it_back(session):
    session.run("picked = 1")
    tether = tethered(session, "Pick[x, {2}]")
    assert tether.named() == "picked2"
    tether.read(tether.written(tether.text), is_ours=True)
    assert written(tether) == "picked2 = Pick[x, {2}]"
    assert session["picked2"] is tether.selection
    assert written(tether, "Pick[x, {2}]") == "Pick[x, {2}]"
    assert tether.named() == "picked2"


@pytest.mark.parametrize(
    ("change", "warning"),
    [("x = SB[e,f,g]**S[a,b,c]", ""), ("x = 2 x", "x has changed"), ("t = 1", "t has been"), ("Ten = 4", "Ten has")],
)
def test_a_change_of_what_was_picked_from_is_noticed(session, change, warning):
    tether = tethered(session, "t = Pick[Tr[S[h]**SB[h]] x, {1}]")
    session.run(change)
    assert tether.warning().startswith(warning) and bool(tether.warning()) == bool(warning)


def test_actions_on_many_terms_respect_the_filters(session):
    stage = Stage(session.run("Pick[x]"))
    stage.filter({"rank": "Rank 4", "index": "a"})
    stage.tick_all(True)
    assert stage.selection.positions() == "{25;;30}"
    stage.filter({"index": ""})
    stage.invert()
    assert stage.selection.positions() == "{31, 32, 33}"
    stage.tick(25, 0, True)
    assert stage.selection.positions() == "{25, 26, 31, 32, 33}"
    with pytest.raises(SigmaError, match="position 35 is out of range"):
        stage.tick(0, 34, True)


def test_only_one_page_of_a_long_sum_is_typeset(session):
    stage = Stage(session.run(f"Pick[Tr[{'**'.join(f'G[{index}]' for index in 'abcdefghijklmn')}], 2;;-1]"))
    stage.turn_to(10**6)
    view = stage.view()
    (group,) = view["groups"]
    assert [row["place"] for row in group["rows"]] == list(range(135135 // PAGE * PAGE, 135135))
    assert (view["ticked"], group["ticked"]) == (135134, 135134)
    assert len(str(view)) < 100_000


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("**SB[e,f,g]", "t**SB[e,f,g]"),
        ("//. Rule1", "t //. Rule1"),
        ("S[e,f,g]**", "S[e,f,g]**t"),
        ("m% + 2% m", "m t + 2 t m"),
        ("Length[%]", "Length[t]"),
        ("2 %;", "2 t"),
    ],
)
def test_a_step_is_written_as_what_it_computed(session, typed, expected):
    taken = step(session, typed, session.run("t = Pick[x, {34}]"))
    assert taken.written("t") == expected
    assert str(taken.result) == str(session.run(expected))


@pytest.mark.parametrize("typed", ["", "SB[e,f,g]", "x = %", "%; %", "% + %%", "**SB[e", "% Clear[x]"])
def test_a_wrong_step_is_refused_and_changes_nothing(session, typed):
    selection = session.run("Pick[x, {34}]")
    with pytest.raises(SigmaError):
        step(session, typed, selection)
    assert len(session["x"]) == 34
    assert session.run("%") is selection


@pytest.mark.parametrize(
    ("typed", "change", "culprit"),
    [
        ("m %", "m = 3", "m"),
        ("m %", "m = 2; other = 3", None),
        ("q %", "q = 3", "q"),
        ("f[%]", "m = 3", "m"),
        ("y %", "q = 3", "q"),
        ("% /. rule", "rule = a -> i", "rule"),
        ("k[a] %", "Declare[k, Form[2]]", "k"),
        ("Ten %", "Ten = 4", "Ten"),
    ],
)
def test_a_step_knows_all_that_it_was_computed_from(session, typed, change, culprit):
    source = session.run("m = 2; f[z_] := m z; y = 1 + q; rule = a -> h; Declare[k, Vector]; Pick[x, {34}]")
    taken = step(session, typed, source)
    assert not taken.outdated(source, session.state)
    session.run(change)
    assert taken.outdated(source, session.state).partition(" has changed")[0] == (culprit or "")


def test_evaluations_that_overlap_leave_the_recursion_limit_as_it_was():
    before = sys.getrecursionlimit()
    first, second = (Session(cache=False).evaluating("1") for _ in range(2))
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getrecursionlimit() > before
    second.__exit__(None, None, None)
    assert sys.getrecursionlimit() == before

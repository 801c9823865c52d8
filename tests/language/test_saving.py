"""Save, and reading back what it wrote."""

import os
import shutil
from pathlib import Path

import products
import pytest
from dialogue import converse, notes
from places import CASE_FILES
from seeds import seeded, session_in

from sigma_nb import Session, SigmaError
from sigma_nb.teaching.exercise import pose

EVERY_KIND = r"""
Declare[{k, p}, Vector]; Declare[θ, Spinor[Upper], "\vartheta"]; Declare[F, Form[5], SelfDual]; Declare[W, Weyl]
Declare[λ, Spinor[Upper], Pure]; Declare[ψ, Spinor[Lower], Form[2], Commuting, GammaTraceless]
Declare[h, Tensor[3], Symmetric, Traceless]; Declare[R, Riemann]; Declare[T, Tensor[2]]
x = k[a] θ**G[a,b,c]**θ/(p[m] p[m]); u = G[a]**G[a]; y = Factor[z^2 - 1]; dual = S[a,b,c,d,e,f] //. Rule1
f[m_] := u G[m] y; c[1] = 3; g[n_] = n G[0]**G[0]; n = 5; With[{w = 2}, twice[v_] := w v]
l = {x == x, a -> b, "s\"\\", # + y &, k, MatrixForm[{1}], Rule1, T[a_,b_] :> k[a] p[b], c[2] -> 2, HoldForm[1 + 1]}
"""
NAMES = "x, u, y, dual, f, c, g, n, twice, l, F, W, λ, ψ, h, R"
USES = "{x, Tr[u], y, dual, f[d], c[1], c[2], g[2], twice[3], l, l[[4]][1], T[a,a] /. l[[8]], TeXForm[θ]}"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("setting", ["", "Ten = 4", "Clear[Ten]", "Factor = 1; MadeWith[x_] := 0"])
def test_every_kind_of_thing_reads_back_whatever_ten_was(setting):
    first, second = Session(cache=False), Session(cache=False)
    first.run(f'{EVERY_KIND}Save["a.m", {NAMES}]')
    second.run(f"{setting}\n<<a.m")
    assert str(second.run(USES)) == str(first.run(USES))
    assert all(second.state.names[name] is first.state.names[name] for name in "FWλψhR")


def test_format_1_stays_readable():
    """The file is kept as it was first written."""
    shutil.copy(CASE_FILES / "saved-format-1.m", "a.m")
    first, second = Session(cache=False), Session(cache=False)
    first.run(EVERY_KIND)
    assert notes(second, "<<a.m") == []
    assert str(second.run(USES)) == str(first.run(USES))


@seeded(40)
def test_random_values_read_back(random):
    dimension = random.choice((10, 10, 4, 7))
    if dimension == 10 and random.random() < 0.6:
        text = products.indexed(random)[0] if random.random() < 0.4 else " ".join(products.bilinears(random)[0])
    else:
        tensors = random.sample(["H", "K", "T", "M", "R", "Epsilon"], random.randint(0, 2))
        text = products.chain(random, dimension, dirac=dimension < 10, tensors=tensors, components=0.1)[0]
    first, second = session_in(dimension), Session(cache=False)
    Path("a.m").unlink(missing_ok=True)
    first.run(f'Z = (1 + m)/Sqrt[2] {text}; Save["a.m", Z]')
    second.run(f"Ten = {random.randint(2, 11)}; <<a.m")
    assert str(second["Z"]) == str(first["Z"]) and second["Z"] == first["Z"], text
    assert second["Z"].value.traits[:2] == first["Z"].value.traits[:2] or not first["Z"].value.traits.convention


def test_a_value_still_knows_where_it_holds():
    converse(
        """
        > high = G[a,b,c,d,e]; Clear[Ten]; t = Tr[G[a]**G[b]**G[c]]; v = G[a]**G[a]
        > Ten = 4; four = G[a]**G[a]; l = Table[G[a]**G[b]**G[a], {Ten, 2, 3}]; Save["a.m", high, t, v, four, l]
        """
    )
    session = Session(cache=False)
    assert "this is now Ten = 4, and was Ten = 10" in notes(session, "<<a.m")[0]
    converse(
        """
        > {four, v, l, high}
        {4, 4, {0, -G[b]}, 0}
        > Ten = 11; {v, high}
        {11, G[a,b,c,d,e]}
        > 2 four
        Error: made with Ten = 4
        > Ten = 3; 2 t
        Error: gives an Epsilon
        """,
        session,
    )


def test_functions_and_zeros_keep_their_meaning():
    converse(
        """
        > With[{j = y, u = G[a]**G[a]}, f[y_] := j + y Tr[u]]; make[j_] := Function[y, j + y]; g = make[y]
        With[{j = y},Function[y,j + y]]
        > count = Module[{t = 0}, (t = t + 1) &]; count[]; new = Module[{t}, t]; zero = G[a] - G[a]; r = v :> w
        > holds = Distinct[{a}, zero == zero]; Save["a.m", f, g, count, new, zero, r, holds]
        """
    )
    converse(
        """
        > <<a.m; w = 1; w = 2
        > {f[2], g[1], count[], zero + G[a], v /. r, Table[Module[{t}, t] == new, {3}]}
        {640 + y, 1 + y, 2, G[a], 2, {False, False, False}}
        > Ten = 4; f[2]
        Error: made with Ten = 10
        """
    )


def test_a_long_value_is_written_in_brackets():
    first = converse('> x = G[a,b,c,d,e]**G[f,g,h,i,j]; Save["a.m", x]')
    assert Path("a.m").stat().st_size < 5000
    assert converse("> <<a.m")["x"] == first["x"]


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("m = 2", "m is a symbol there, but assigned here"),
        ("c[1] = 2", r"c\[1\] is a symbol there"),
        ("Declare[k, Form[2]]", r"k is Declare\[k, Vector\] there, but Declare\[k, Form\[2\]\] here"),
        ("k = 1", "but assigned here"),
        ("Declare[x, Vector]", "x is assigned there"),
    ],
)
def test_conflicts_are_named_and_change_nothing(setting, cause):
    converse('> Declare[k, Vector]; y = 1; x = m c[1] k[a]; Save["a.m", y, x]')
    session = converse(f"> Ten = 4; {setting}")
    with pytest.raises(SigmaError, match=cause):
        session.run("<<a.m")
    converse("> {y, Ten}\n{y, 4}", session)


def test_saving_again_keeps_the_other_names():
    converse('> Declare[k, Vector]; x = k[a]; y = 1; Save["a.m", x, y]')
    converse('> y = 2; z = 3; Save["a.m", {y, z}]')
    converse("> <<a.m\n> {x, y, z}\n{k[a], 2, 3}")
    converse('> Declare[k, Form[2]]; w = k[a,b]; Save["a.m", w]\nError: conflicts')


@pytest.mark.parametrize("content", [b"", b"x = 1\n", b"\xff\x00\x01", b"(* notes *)\n(* sigma_nb Save format 1 *)"])
def test_another_file_is_never_overwritten(content):
    Path("mine.m").write_bytes(content)
    converse('> x = 2; Save["mine.m", x]\nError: was not written by Save')
    assert Path("mine.m").read_bytes() == content


def test_edited_cut_and_newer_files():
    converse('> x = 1 + y; Save["a.m", x]')
    text = Path("a.m").read_text()
    assert text.startswith("(* sigma_nb Save format 1")
    Path("a.m").write_bytes(text.replace("\n", " \r\n").encode("utf-16"))
    assert notes(Session(cache=False), "<<a.m") == []
    Path("a.m").write_text(text.replace("1 + y", "2 + y"))
    session = Session(cache=False)
    assert "edited" in notes(session, "<<a.m")[0]
    converse('> x\n2 + y\n> Save["a.m", x]\nError: has been edited', session)
    Path("a.m").write_text(text[: text.index(" + y")])
    converse("> <<a.m\nError: cut short")
    Path("a.m").write_text(text.replace("format 1", "format 2"))
    converse('> <<a.m\nError: format 2\n> x = 1; Save["a.m", x]\nError: format 2')


@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file(fault, monkeypatch):
    session = converse('> x = 1; Save["a.m", x]; x = 2')
    before = Path("a.m").read_bytes()

    def fail(_):
        raise fault

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((SigmaError, KeyboardInterrupt)):
        session.run('Save["a.m", x]')
    assert (os.listdir(), Path("a.m").read_bytes()) == (["a.m"], before)


def test_bad_arguments():
    converse(
        """
        > x = 1; Save["a.m", y]
        Error: y has no value
        > Save["a.m", x + 1]
        Error: takes names
        > Save[x, x]
        Error: in quotes
        > Save["no/a.m", x]
        Error: cannot write
        > Save[".", x]
        Error: not written by Save
        """
    )
    assert os.listdir() == []


@pytest.mark.parametrize("question", ["G[a]**G[b]", "G[a]**G[a] == x"])
@pytest.mark.parametrize("place", ["#", "G[#]", "G[d[#]]", "G[a][#,β]", "AntiSymmetrize[{a, #}, G[a]]", "Factor[#]"])
@pytest.mark.parametrize("action", ['(Save["new.m", Ten]; 1)', "(<<old.m)"])
def test_an_answer_cannot_touch_files(question, place, action, monkeypatch):
    Path("old.m").write_text("1")
    exercise, opened = pose(question), []
    monkeypatch.setattr(Path, "open", lambda path, *_, **__: opened.append(path))
    assert exercise.check(place.replace("#", action)).verdict == "unreadable"
    assert not opened


def test_an_exercise_can_have_numbered_unknowns_and_a_factored_answer():
    exercise = pose("G[a]**G[b] == c[1] Eta[a,b] + c[2] G[b]**G[a]")
    assert exercise.check("{c[1] -> 2, c[2] -> -1}").verdict == "correct"
    assert exercise.check("{c[1] -> 2, c[2] -> 1}").verdict == "wrong"
    exercise = pose("Clear[Ten]; G[m]**G[a]**G[m]")
    assert exercise.check("Factor[2 - Ten] G[a]").verdict == "correct"
    for restated in ("Sum[G[m]**G[a]**G[m], {1}]", "(G[m]**G[a]**G[m] &)[]", "Factor[G[m]**G[a]**G[m]]"):
        assert exercise.check(restated).verdict in ("unreadable", "unreduced")

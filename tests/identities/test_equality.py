"""`==` and `Distinct`: verdicts, how they are known, and what a False says."""

import random
import subprocess
import sys

import pytest
from dialogue import table
from flint import fmpq

from sigma_nb import Session, SigmaError
from sigma_nb.errors import LimitError
from sigma_nb.identities.diagnosis import diagnose
from sigma_nb.identities.equality import sides_of
from sigma_nb.limits import Limits
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Call, Group, Number, Operation
from sigma_nb.notation.unparse import unparse
from sigma_nb.render.inputform import InputForm


def rows(name):
    return {row["id"]: row for row in table(name)}


PAPER, RESEARCH = rows("paper-identities"), rows("research")
TRUE = {name: row["corrected"] or row["as_printed"] for name, row in PAPER.items()}
FORMS = "Declare[{A, B}, Form[3]]; "
FIERZ = "S[a][α,β] S[a][γ,δ] + S[a][β,γ] S[a][α,δ]"
THIRD = "S[a][γ,α] S[a][β,δ]"


def run(text):
    return Session(cache=False).run(text)


@pytest.mark.parametrize("name", PAPER)
def test_the_papers_verdicts(name):
    row = PAPER[name]
    if row["verdict"] == "ill-formed":
        with pytest.raises(SigmaError, match="two upper"):
            run(row["as_printed"])
    else:
        assert str(run(FORMS + row["as_printed"])).lower() == row["verdict"]
    if row["corrected"]:
        assert str(run(FORMS + row["corrected"])) == "True"


@pytest.mark.parametrize("name", RESEARCH)
def test_research_statements(name):
    session, row = Session(cache=False), RESEARCH[name]
    session.run(row["setup"])
    assert str(session.run(row["statement"])) == row["expected"]


MISPRINTS = {
    "fierz-19": ("coefficients", [(1, 1, 108)]),
    "product-22": ("coefficients", [(1, -6, 6), (3, -7, 7), (4, 8, -8)]),
    "product-25": ("coefficients", [(2, 3, fmpq(3, 2))]),
    "product-32": ("coefficients", [(2, fmpq(-1, 120), fmpq(1, 120))]),
    "product-33": ("bracket", [(1, -1, 1)]),
    "product-42": ("coefficients", [(1, 2, 4)]),
    "product-43": ("coefficients", [(2, -6, -12)]),
    "product-48": ("multiple", []),
}


@pytest.mark.parametrize("name", [name for name, row in PAPER.items() if row["verdict"] == "false"])
def test_each_false_row_points_at_its_misprint(name):
    equation = run(FORMS + PAPER[name]["as_printed"])
    kind, changes = MISPRINTS[name]
    assert equation.diagnosis.kind == kind
    assert [(change.position, change.old, change.new) for change in equation.diagnosis.changes] == changes
    assert equation.notes == (equation.explanation, equation.diagnosis.text)


def mutations(node, factor):
    """Each tree that has one summand, or one right side other than 0, multiplied by `factor`."""
    if isinstance(node, Group):
        yield from (node._replace(body=body) for body in mutations(node.body, factor))
    elif isinstance(node, Call | Operation):
        field = "arguments" if isinstance(node, Call) else "operands"
        children, operator = getattr(node, field), getattr(node, "operator", "")
        for place, child in enumerate(children):
            options = list(mutations(child, factor))
            if operator == "Plus" or (operator == "Equal" and place and not isinstance(child, Number)):
                options.append(Operation(0, "Times", (Group(0, factor), Group(0, child))))
            for option in options:
                yield node._replace(**{field: (*children[:place], option, *children[place + 1 :])})


def tree(text):
    (statement,) = parse(text, Limits())
    return statement.body


# These say that one term is zero, so they have no coefficient that matters.
SINGLE_ZERO_TERMS = {"fierz-1", "fierz-4", "product-55", "product-70"}


@pytest.mark.parametrize("name", [name for name in TRUE if name not in SINGLE_ZERO_TERMS])
def test_one_changed_sign_or_coefficient_gives_false(name):
    rng = random.Random(name)
    for factor in ("-1", f"{rng.randint(11, 10**6)}/{rng.randint(1, 10)}"):
        changed = unparse(rng.choice(list(mutations(tree(TRUE[name]), tree(factor)))))
        equation = run(FORMS + changed)
        assert str(equation) == "False", changed
        if changed.split("==")[0] == unparse(tree(TRUE[name])).split("==")[0]:
            assert equation.diagnosis.kind == "multiple" or len(equation.diagnosis.changes) == 1, changed


@pytest.mark.parametrize(
    ("text", "how"),
    [
        ("G[a]**G[b] == Eta[a,b] + G[a,b]", "True by normal form"),
        ("G[a]**G[b] == G[a,b]", "False by normal form"),
        (f"{FIERZ} == -{THIRD}", "True on explicit components in 10 dimensions: equal at"),
        (f"{FIERZ} == 0", "False on explicit components"),
        ("Clear[Ten]; Declare[R, Riemann]; R[a,b,c,d] + R[a,c,d,b] == R[a,d,c,b]", "(enough for every Ten)"),
        ("Clear[Ten]; G[a]**G[a] == 10", "for a general Ten"),
    ],
)
def test_a_verdict_says_how_it_is_known(text, how):
    equation = run(text)
    assert how in equation.notes[0]
    assert bool(equation) == (str(equation) == "True") == (equation.diagnosis is None)
    if equation and equation.verdict.trials:
        assert int(equation.explanation.split("10^-")[1]) >= 30


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{FIERZ} == 3 {THIRD}", "the left side is -1/3 times the right"),
        ("Clear[Ten]; G[a]**G[b]**G[a] == G[b]", "the left side is (2 - Ten) times the right"),
        ("Ten = 5; G[a,b,c,d,e] == Epsilon[a,b,c,d,e]", "the left side is I times the right"),
        (f"{FIERZ} + {THIRD} == {THIRD}", "the left side is zero, and the right is not"),
        (f"{THIRD} == {FIERZ} + {THIRD}", "the right side is zero, and the left is not"),
        ("G[a]**G[b] == Eta[a,b] - x G[a,b]/2", "the coefficient of G[a,b] (term 2) is 1, not -1/2 x"),
        ("G[a]**G[b] == 2 (Eta[a,b] + G[a,b]/2)", "the coefficient of Eta[a,b] (inside term 1) is 1/2, not 1"),
        ("X = Eta[a,b] + 3 G[a,b]; G[a]**G[b] == X", "the coefficient of G[a,b] (term 2) is 1, not 3"),
        ("Eta[a,b] == AntiSymmetrize[{a,b}, G[a]**G[b]]/2", "term 1 has Symmetrize[{a,b}, …], not AntiSymmetrize"),
        ("G[a]**G[b] == G[a,b]", "left minus right is Eta[a,b]"),
        ("x + 1 == y", "left minus right is 1 + x - y"),
    ],
)
def test_what_a_false_says(text, said):
    assert said in run(text).diagnosis.text


def test_the_fewest_changes_are_preferred():
    """The first two terms span the others, so changing both would also do."""
    equation = run("4 Eta[a,b] + 2 G[a,b] == Eta[a,b] + G[a,b] + 2 G[a]**G[b] + 5 G[b]**G[a]")
    assert [(change.position, change.old, change.new) for change in equation.diagnosis.changes] == [(4, 5, 1)]


@pytest.mark.parametrize(
    ("setup", "left", "right", "wrapper"),
    [
        ("", "G[a]**G[b]**G[c]**G[d]**G[e]", "G[a,b,c,d,e]", "{}"),
        ("Declare[k, Vector]; ", "k[m] G[m]**G[a]**G[b]**G[c]**G[d]", "k[m] G[m,a,b,c,d]", "{}"),
        ("", "G[a]**G[b]**G[c]", "G[a,b,c]", "Distinct[{{a,b}}, {}]"),
    ],
)
def test_the_sides_do_differ_at_the_components_that_are_named(setup, left, right, wrapper):
    diagnosis = run(setup + wrapper.format(f"{left} == {right}")).diagnosis
    assert diagnosis.kind == "components"
    rules = ", ".join(f"{name} -> {number}" for name, number in diagnosis.components)
    assert str(run(f"{setup}({left} /. {{{rules}}}) == ({right} /. {{{rules}}})")) == "False"


def test_values_can_be_diagnosed_without_their_text():
    session = Session(cache=False)
    left, right = (session.run(text).value for text in ("G[a]**G[b]", "Eta[a,b] - G[a,b]"))
    (change,) = diagnose(sides_of(left, right, session.context().space), InputForm()).changes
    assert (change.text, change.old, change.new) == ("G[a,b]", -1, 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Declare[T, Tensor[3], Traceless]; T[a,b,a] == 0", True),
        ("Declare[T, Tensor[3]]; T[a,b,a] == 0", False),
        ("Declare[W, Weyl]; Ten = 4; W[a,c,d,e] W[b,c,d,e] == Eta[a,b] W[c,d,e,f] W[c,d,e,f]/4", True),
        ("Declare[W, Weyl]; Ten = 5; W[a,c,d,e] W[b,c,d,e] == Eta[a,b] W[c,d,e,f] W[c,d,e,f]/5", False),
        ("Declare[F, Form[5], SelfDual]; F[a,c,d,e,f] F[b,c,d,e,f] == 0", False),
        ("Declare[F, Form[5], AntiSelfDual]; F[a,b,c,d,e] == -Epsilon[a,b,c,d,e,f,g,h,i,j] F[f,g,h,i,j]/120", True),
        ("Ten = 6; Declare[H, Form[3], SelfDual]; H[a,b,c] == Epsilon[a,b,c,d,e,f] H[d,e,f]/6", True),
        ("Declare[ψ, Spinor[Upper], Vector, GammaTraceless]; G[a,b]**ψ[b] == -ψ[a]", True),
        ("Declare[ψ, Spinor[Upper], Vector]; G[a,b]**ψ[b] == -ψ[a]", False),
        ("Declare[ψ, Spinor[Lower], Form[2], GammaTraceless]; G[a,b,c]**ψ[b,c] == 0", True),
        ("Declare[k, Vector]; n = k[a]/Sqrt[k[b] k[b]]; n n == 1", True),
        ("Declare[k, Vector]; k[a]/Sqrt[k[b] k[b]] == k[a]", False),
        ("Ten = 26; Declare[R, Riemann]; R[a,b,c,d] G[a,b]**G[c,d] == -2 R[a,b,a,b]", True),
        ("Ten = 3; G[a,b][α,β] G[a,b][γ,δ] == -2 G[a][α,β] G[a][γ,δ]", True),
        ("Ten = 3; G[a][α,β] G[a][γ,δ] == 2 G[][α,δ] G[][γ,β] - G[][α,β] G[][γ,δ]", True),
        ("Clear[Ten]; G[a][α,β] G[a][γ,δ] == 2 G[][α,δ] G[][γ,β] - G[][α,β] G[][γ,δ]", False),
        ("Sqrt[2] Sqrt[3] == Sqrt[6]", True),
        ("1/(1 + Sqrt[x]) == (1 - Sqrt[x])/(1 - x)", True),
        ("Exp[x] + Exp[y] == Exp[x + y]", False),
        (f"Sqrt[m] ({FIERZ}) == -m {THIRD}/Sqrt[m]", True),
        ("Distinct[{a,b}, G[a]**G[b] == G[a,b]]", True),
        ("Distinct[{a,b}, G[a]**G[b]**G[c] == G[a,b,c]]", False),
        ("Distinct[{a,b}, Eta[a,0] Eta[b,9] == 0]", False),
        ("Clear[Ten]; Distinct[{a,b,c}, G[a]**G[b]**G[c] == G[a,b,c]]", True),
    ],
)
def test_constraints_dimensions_and_scalars(text, expected):
    assert str(run(text)) == str(expected)


def test_an_equation_keeps_its_sides_and_is_decided_again_after_a_rule():
    session = Session(cache=False)
    equation = session.run("eq = G[a]**G[b]**G[a] == x G[b]")
    assert (str(equation), str(equation.lhs), str(equation.rhs)) == ("False", "-8 G[b]", "x G[b]")
    for text in ("eq /. x -> -8", "(G[a]**G[a] == x) /. x -> 10", "Distinct[{a,b}, Eta[a,b] == 0] /. a -> c"):
        again = session.run(text)
        assert str(again) == "True" and again.notes == (again.explanation,)


def test_large_values_are_compared_without_writing_them_out():
    session = Session(cache=False)
    session.run("X = Tr[" + "**".join(f"G[{name}]" for name in "abcdefghijklmn") + "];")
    session.limits = Limits(patterns=1000, terms=1000)
    assert str(session.run("X == X")) == "True"
    assert session.run("3 X == X").diagnosis.factor == 3
    assert str(session.run("X == 0")) == "False"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("S[a] == S[b]", "unlike free indices"),
        ("S[a] == SB[a]", "unlike spinor indices"),
        ("{1} == 1", "one side of == is a list"),
        ("S[a][α,β] S[b][β,γ] == 0", "two lower"),
        ("Sqrt[x^2] == x", "cannot decide"),
        (f"Ten = 11; {FIERZ} == -{THIRD}", "Ten = 10"),
        (f"Clear[Ten]; {FIERZ} == -{THIRD}", "Ten = 10"),
        ("Distinct[{a,z}, Eta[a,b] == 0]", "z is not a free vector index"),
        ("Distinct[{a,a}, Eta[a,b] == 0]", "listed twice"),
        ("Distinct[{a,b}, Eta[a,b]]", "an equation"),
        ("Distinct[{a,b}, Distinct[{c,d}, Eta[a,b] Eta[c,d] == 0]]", "inside Distinct"),
        ("Ten = 2; Distinct[{a,b,c}, Eta[a,b] G[c] == 0]", "cannot all differ"),
        ("Distinct[{a,b}, Eta[a,b] == 0] /. a -> 1", "must stay a free index"),
    ],
)
def test_bad_input(text, cause):
    with pytest.raises(SigmaError, match=cause):
        run(text)


def test_a_question_that_is_too_large_is_refused_with_the_reason():
    with pytest.raises(LimitError, match="array of .* entries, which is past the limit components"):
        Session(cache=False, limits=Limits(components=100)).run(f"{FIERZ} == -{THIRD}")


def test_a_diagnosis_that_is_too_large_leaves_the_verdict():
    equation = Session(cache=False, limits=Limits(components=1)).run("G[a]**G[b] == 2 G[a,b]")
    assert str(equation) == "False" and equation.diagnosis.kind == "difference"


EVALUATOR = "sigma_nb.components.point"


def modules_loaded_by(statement):
    """In a new process, which only imports the package if there is no statement."""
    run = f"sigma_nb.Session(cache=False).run({statement!r})" if statement else "pass"
    code = f"import sys, sigma_nb; {run}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


@pytest.mark.parametrize("statement", [None, "G[a]**G[a] == 10"], ids=["import", "verdict by normal form"])
def test_the_evaluator_and_sympy_are_not_loaded_until_they_are_needed(statement):
    assert not modules_loaded_by(statement) & {EVALUATOR, "sympy"}


def test_the_evaluator_and_sympy_are_loaded_under_those_names():
    """Otherwise the test above would pass whatever was loaded."""
    assert modules_loaded_by("Sqrt[2]; Symmetrize[{α,β,γ}, S[a][α,β] S[a][γ,δ]] == 0") >= {EVALUATOR, "sympy"}

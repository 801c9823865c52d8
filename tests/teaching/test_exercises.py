"""Checking one answer to one question."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from sigma_nb import SigmaError
from sigma_nb.teaching.exercise import pose
from sigma_nb.teaching.heading import read_heading
from sigma_nb.teaching.magic import register

PRODUCT = "G[a,b]**G[b,c]"
RESULT = "9 Eta[a,c] + 8 G[a,c]"
SPINORS = "Declare[{θ, χ}, Spinor[Upper]]; Declare[w, Spinor[Lower]]; "
DUAL = "Epsilon[a,b,c,d,e,f,g,h,i,j] S[h,i,j]"
EQUATION = "Clear[Ten]; G[a,b]**G[b,c] == x Eta[a,c] + y G[a,c]"


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        (PRODUCT, RESULT),
        (PRODUCT, "-8 G[c,a] + 3^2 Id[c,a] G[]"),
        (PRODUCT, "(Ten - 1) Eta[a,c] +\n  4 AntiSymmetrize[{a,c}, Eta[a,m] G[m,c]]  (* at last *)"),
        (PRODUCT, f"### BEGIN SOLUTION\n{RESULT};\n### END SOLUTION"),
        (PRODUCT, "Expand[9\u00a0Eta[a,c] \u2212 8 G[c,a]]"),
        ("S[a,b,c]**SB[d,e,f] x - x S[a,b,c]**SB[d,e,f] + y S[a,b,c,d,e,f]", "y S[a,b,c,d,e,f]"),
        ("S[a,b,c,d,e,f,k]**SB[k]", "-4/24 Epsilon[a,b,c,d,e,f,g,h,i,j] S[g,h,i,j]"),
        ("S[a][α,β] SB[b][β,γ]", "-Eta[a,b] Delta[α,γ] - S[a,b][α,γ]"),
        ("S[a][α,β] SB[b][β,γ]", "(-Eta[a,b] - S[a,b])[α,γ]"),
        ("G[m]**G[a,b,c,d,e]**G[m]", "0"),
        (DUAL, "-6 S[a,b,c,d,e,f,g]"),
        ("Declare[k, Vector]; (k[a] G[a])^4", "(k[m] k[m])^2"),
        (SPINORS + "(θ**G[a]**χ) (w**G[a]**G[b]**θ)", "(θ**G[b]**χ) (w**θ) + (θ**G[m]**χ) (w**G[m,b]**θ)"),
        (SPINORS + "θ**S[a]**SB[b]**S[a]**χ", "8 θ[α] S[b][α,β] χ[β]"),
        (EQUATION, "{x -> Ten - 1, y -> Ten - 2}"),
        (EQUATION, "y = -(2 - Ten)\nx == (Ten^2 - 1)/(Ten + 1)"),
        ("G[a]**G[a] == x", "10"),
        ("Distinct[{a,b}, G[a]**G[b] == x G[b,a]]", "{{x -> -1}}"),
    ],
)
def test_any_right_form_passes(question, answer):
    exercise = pose(question)
    assert exercise.check(answer).verdict == "correct"
    assert exercise.check(exercise.solution).verdict == "correct"


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        (PRODUCT, PRODUCT),
        (PRODUCT, "G[a,m]**G[m,c]"),
        (PRODUCT, "G[m,a]**G[c,m] + 0"),
        (PRODUCT, f"Expand[{PRODUCT}]"),
        (PRODUCT, f"{PRODUCT} // Compact"),
        (PRODUCT, "(G[a,b] + 0)**(1 G[b,c])"),
        (PRODUCT, "8 G[a]**G[c] + Eta[a,c]"),
        (PRODUCT, "G[a,b]^1**G[b,c]"),
        ("S[a,b]**S[b,c]", "-NWSE[S[b,a], S[b,c]]"),
        ("G[a]**G[a]", "G[a]^2"),
        ("G[a]**G[a]", "G[a]^(1 + 1)"),
        ("Tr[G[a]**G[b]]", "Tr[G[b]**G[a]]"),
        ("Tr[G[a]**G[b]]", "G[a][α,β] G[b][β,α]"),
        ("Tr[G[a]**G[b]]", "Eta[a,b] G[][α,α]"),
        ("S[a][α,β] SB[b][β,γ]", "SB[b][γ,δ] S[a][δ,α]"),
        ("S[a][α,β] SB[b][β,γ]", "(S[a]**SB[b])[α,γ]"),
        ("S[a][α,β] SB[b][β,γ]", "(2 S[a])[α,β] Delta[δ,β] (SB[b][δ,γ]/2)"),
        ("Ten = 3; Epsilon[a,b,c] Epsilon[a,b,d]", "Epsilon[m,n,c] Epsilon[m,n,d]"),
        (DUAL, DUAL),
        (DUAL, "-S[p,q,r] Epsilon[b,a,c,d,e,f,g,p,q,r] + 0"),
        ("Declare[F, Form[5], SelfDual]; F[a,b,c,d,e] S[a,b,c,d,e]", "F[a,b,c,d,e] S[a,b,c,d,e]"),
        (SPINORS + "w**G[a]**G[b]**θ", "(w**G[a])**(G[b]**θ)"),
        (SPINORS + "w**G[a]**G[b]**θ", "(w**G[a])[α] (G[b]**θ)[α]"),
    ],
)
def test_restating_the_question_fails(question, answer):
    assert pose(question).check(answer).verdict == "unreduced"


@pytest.mark.parametrize(
    ("question", "answer", "cause"),
    [
        (PRODUCT, "%", "an earlier result cannot be used"),
        (PRODUCT, "Out[1]", "Out cannot be used"),
        (PRODUCT, "P", "the name P cannot be used"),
        (f"P = {PRODUCT}; {PRODUCT}", "P", "the name P cannot be used"),
        (f"f[a_, c_] := {PRODUCT}; {PRODUCT}", "f[a,c]", "f cannot be used"),
        (PRODUCT, f"P = {PRODUCT}\nP", "one expression"),
        (PRODUCT, f"(P = {RESULT})", "cannot be used"),
        (PRODUCT, f"Steps[{PRODUCT}]", "Steps cannot be used"),
        (PRODUCT, f"G[a,c] /. G[a,c] -> {PRODUCT}", "cannot be used"),
        (PRODUCT, "<<answer.m", "cannot be used"),
        (PRODUCT, f"{PRODUCT} == {RESULT}", "only the result"),
        (PRODUCT, "(D - 1) Eta[a,c]", "typed as Ten"),
        (PRODUCT, "9 eta[a,c]", "did you mean Eta?"),
        (PRODUCT, "(* first *)\n9 Eta[a,c", "Line 3"),
        (EQUATION, "Solve[G[a,b]**G[b,c] == x Eta[a,c] + y G[a,c], {x, y}]", "give the answer as {x -> …, y -> …}"),
        (EQUATION, "{x -> x, y -> y}", "the name x cannot be used"),
        (EQUATION, "{x -> 1, x -> Ten - 1, y -> Ten - 2}", "x is given twice"),
        ("G[a]**G[a] == x", "Eta[a,a]", "numbers and Ten"),
    ],
)
def test_what_cannot_be_read_is_explained(question, answer, cause):
    feedback = pose(question).check(answer)
    assert feedback.verdict == "unreadable"
    assert cause in feedback.remark


@pytest.mark.parametrize(
    ("question", "answer", "hint"),
    [
        (PRODUCT, f"-({RESULT})", "Check the overall sign."),
        (PRODUCT, f"7 ({RESULT})", "It is off by an overall numerical factor."),
        (PRODUCT, "8 G[a,c]", "A term of rank 0 (the unit matrix) is missing."),
        (PRODUCT, "9 Eta[a,c] - 8 G[a,c]", "Check the sign of the part of rank 2."),
        (PRODUCT, "9 Eta[a,c] + G[a,c]", "The part of rank 2 is off by a numerical factor."),
        (PRODUCT, "0", "The result is not zero."),
        (PRODUCT, "G[a,b]", "The question has the free indices a, c, and your answer has the free indices a, b."),
        ("G[a]**G[b] + G[b]**G[a]", "2 Eta[a,b] + G[a,b]", "There should be no term of rank 2."),
        ("Clear[Ten]; G[a]**G[b]**G[a]", "-8 G[b]", "The index structure is right, but its coefficient is not."),
        ("Clear[Ten]; G[a]**G[a]", "10", "Check how it depends on the dimension and on any other symbol."),
        (
            "G[a]**G[b,c]",
            "G[a,b,c] + Eta[a,b] G[c]",
            "In the part of rank 1, check which terms there are, and their relative signs.",
        ),
        (
            "G[a]**G[b,c]",
            "G[a,b,c] + 2 AntiSymmetrize[{b,c}, Eta[a,b] G[c]]",
            "The part of rank 1 is off by a numerical factor. Brackets carry no 1/n!.",
        ),
        (
            "SB[a]**S[b]**SB[a]",
            "8 S[b]",
            "The question is a matrix (upper, upper), and your answer is a matrix (lower, lower).",
        ),
        (EQUATION, "{x -> 1 - Ten, y -> 2 Ten - 4}", "Check the sign of x. y has the wrong size."),
        (EQUATION, "x -> Ten - 1", "Give y too."),
    ],
)
def test_hints_say_where_to_look_and_no_more(question, answer, hint):
    feedback = pose(question).check(answer)
    assert (feedback.verdict, feedback.remark) == ("wrong", hint)


@pytest.mark.parametrize("answer", ["10^10^10", "(" * 5000 + "1" + ")" * 5000, "1 + " * 100_000 + "1"], ids=len)
def test_a_huge_answer_is_refused(answer):
    assert pose("G[a]**G[a]").check(answer).verdict == "unchecked"


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ("G[b,a]", "its own answer"),
        (f"P = {DUAL}; P", "write the question out"),
        ("G[a]**G[a] == 10", "needs an unknown"),
        ("G[a]**G[b] == x G[a,b]", "holds for no value of x"),
        ("G[a]**G[a] == x + y", "many solutions"),
        ("S[a]**S[b]", "cannot be wired"),
        ("(* nothing *)", "no question"),
    ],
)
def test_a_question_that_cannot_be_marked_is_refused(question, cause):
    with pytest.raises(SigmaError, match=cause):
        pose(question)


def test_variants_depend_on_the_seed_alone():
    heading = read_heading("sandwich points=1.5 Ten = <4|6|11>; G[m]**G[<a|a,b>]**G[m]")
    assert str(heading.variant(None)) == "%%exercise sandwich points=1.5 Ten = 4; G[m]**G[a]**G[m]"
    assert len({heading.variant(str(seed)).question for seed in range(60)}) == 6
    # Handed-out worksheets are marked by later releases, so this choice must never change.
    assert [heading.variant(seed).question for seed in "123"] == [
        "Ten = 11; G[m]**G[a]**G[m]",
        "Ten = 4; G[m]**G[a]**G[m]",
        "Ten = 6; G[m]**G[a]**G[m]",
    ]


def test_an_answer_stays_text_in_html():
    markup = pose(PRODUCT).check('"<img src=x>"')._repr_mimebundle_()["text/html"]
    assert "&lt;img" in markup
    assert "<img" not in markup


@pytest.fixture
def shown(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    shell = InteractiveShell.instance()
    register(shell)

    def run(cell):
        with capture_output() as captured:
            assert shell.run_cell(cell).success
        return "\n".join(output.data["text/plain"] for output in captured.outputs)

    yield run
    InteractiveShell.clear_instance()


@pytest.mark.parametrize("body", ["", "\n", "\n(* YOUR ANSWER HERE *)"])
def test_an_unanswered_cell_does_not_fail(shown, body):
    assert shown(f"%%exercise one {PRODUCT}{body}").startswith("Not answered yet.")


def test_an_answer_inside_the_comment_is_pointed_out(shown):
    assert "is a comment" in shown(f"%%exercise one {PRODUCT}\n(* {RESULT} *)")


def test_steps_reveals_the_solution(shown):
    assert RESULT not in shown(f"%%exercise one {PRODUCT}\nG[a,c]")
    assert RESULT in shown(f"%%exercise one {PRODUCT}\nSteps")
    assert "{x -> -1 + Ten, y -> -2 + Ten}" in shown(f"%%exercise one {EQUATION}\nSteps")


def test_braces_on_the_line_are_not_expanded_by_python(shown):
    shown("a, b = 1, 2")
    assert shown("%%exercise one AntiSymmetrize[{a,b}, G[a]**G[b]]\n2 G[a,b]") == "✓ Correct."


def test_both_kernels_check_answers_apart_from_the_notebooks_names(kernel):
    kernel.sigma(f"Ten = 4; P = {PRODUCT};")
    runs = [kernel.cell(f"%%exercise one {PRODUCT}{body}") for body in ("", f"\n{RESULT}", "\nP")]
    assert [run.reply["status"] for run in runs] == ["ok"] * 3
    assert [run.texts[0].split(".")[0] for run in runs] == ["Not answered yet", "✓ Correct", "✗ Cannot read this"]

"""What a student really types, in real kernels, and that `mark` agrees with what they were shown."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from places import CASE_FILES
from worksheets import marks, write

LINE = "%%exercise one G[a]**G[b] - G[b]**G[a]"
RIGHT = "2 G[a,b]"
BLANK = "(* YOUR ANSWER HERE *)"
UNKNOWNS = "G[a]**G[b] == x Eta[a,b] + y G[b]**G[a]"
# As the first release made it, with the seed "autumn ada".
RELEASED = CASE_FILES / "released-handout"

CORRECT = [
    f" {LINE}\n{RIGHT}",
    f"\n\t{LINE}\n  {RIGHT}",
    f"\ufeff{LINE}\r\n{RIGHT}\r\n",
    f"\u00a0{LINE}\n{RIGHT}",
    f"# mine\n{LINE}\n{RIGHT}",
    f"(* my\nname *)\n{LINE}\n{RIGHT}",
    f"(* mine *) {LINE}\n{RIGHT}",
    f"%%sigma\n{LINE}\n{RIGHT}",
    f"%%time\n{LINE}\n{RIGHT}",
    f"{LINE[1:]}\n{RIGHT}",
    LINE.replace("exercise ", "Exercise\t") + f"\n{RIGHT}",
    f"{LINE}\n>>> {RIGHT}",
    f"{LINE}\n{BLANK}\n>>> G[a,b] +\n... G[a,b]",
    f"{LINE}\nIn [3]: {RIGHT}",
    f"{LINE}\nIn[3]:= {RIGHT}",
    f"{LINE}\n2**G[a,b]",
]
NOT_CORRECT = {
    f"{RIGHT}\n{LINE}\n{BLANK}": "The answer goes below it",
    f"{LINE}\n{RIGHT}\n%%exercise two G[a]**G[a]\n10": "two %%exercise lines",
    f"{RIGHT}{LINE}\n{BLANK}": "The answer goes below it",
    f"{LINE}\n>>> -{RIGHT}": "overall sign",
    f"# mine\n\n{LINE}\n2 G[a,b": "Line 4",
    f"{LINE}\n> {RIGHT}": "Cannot read this",
    **dict.fromkeys(
        [f"{LINE} {RIGHT}", f"{LINE} = {RIGHT}\n{BLANK}", f"{LINE} == {RIGHT}", f"{LINE}; {RIGHT}"], "answer below it"
    ),
    **dict.fromkeys([f"%%exercise one {RIGHT}", f"%%exercise {RIGHT}\n", "%%exercise", "%%exercise one"], "Ctrl-Z"),
}


def shown(kernel, cell):
    run = kernel.cell(cell)
    assert run.reply["status"] == "ok", cell
    return "\n".join(run.texts)


def test_the_kernel_and_mark_agree(kernel, command):
    for cell in CORRECT:
        assert shown(kernel, cell) == "✓ Correct.", cell
    for cell, advice in NOT_CORRECT.items():
        text = shown(kernel, cell)
        assert advice in text and "Correct" not in text and "unknown coefficient" not in text, cell
    write("week.ipynb", LINE)
    for number, cell in enumerate([*CORRECT, *NOT_CORRECT]):
        write(f"returned/{number:02}.ipynb", new_code_cell(cell, metadata={"nbgrader": {"grade_id": "one"}}))
    assert [row["one"] for row in marks(command)[1].values()] == ["1"] * len(CORRECT) + ["0"] * len(NOT_CORRECT)


def test_an_author_can_still_see_what_is_wrong_with_a_question(kernel):
    assert "cannot be wired" in shown(kernel, "%%exercise one S[a]**S[b]")
    assert "its own answer" in kernel.cell("%%exercise one G[a]").outputs[0]["data"]["text/html"]
    assert "D = 4 leaves the dimension at 10" in shown(kernel, "%%exercise one D = 4; G[a]**G[a]\n4")


def test_a_first_line_that_is_typed_over_is_missed(kernel):
    run = kernel.cell(f"{RIGHT}\n{BLANK}")
    assert "no %%exercise line" in (run.texts[-1] if kernel.name == "sigma" else run.error)
    for cell in (RIGHT, "-G[a]", "{x -> 2}", "x -> 2, y -> 1") if kernel.name != "sigma" else ():
        error = kernel.cell(cell).error
        assert "no %%exercise line" in error and "Traceback" not in error


def test_python_is_still_python(kernel):
    assert kernel.python(f'len("""\n{LINE}\n""")').texts == [str(len(LINE) + 2)]
    assert kernel.python(f"len('{LINE}')  # {LINE}").texts == [str(len(LINE))]
    assert kernel.cell("%%exercise?").reply["payload"][0]["source"] == "page"
    assert kernel.python("sum(G[0] for G in [[1], [2]])").texts == ["3"]
    assert kernel.python("def f(x) -> int").reply["ename"] == "SyntaxError"
    assert kernel.sigma(f"(*\n{LINE}\n*)\n1 + 1").texts == ["2"]


@pytest.mark.parametrize(
    ("question", "answer", "advice"),
    [
        ("Clear[Ten]; G[a,b]**G[b,a]", "Ten**2 - Ten", "✗ Not yet. ** multiplies; write a power with ^, as in Ten^2."),
        ("Declare[k, Vector]; (k[a] G[a])^4", "(k[a] k[a])**2", "write a power with ^"),
        ("Clear[Ten]; G[a]**G[a] == x Ten^2", "x -> Ten**(-1)", "write a power with ^"),
        ("G[a]**G[a]", "steps", "Solution shown"),
        ("G[a]**G[a]", f"{BLANK}\nSTEPS()", "Solution shown"),
        ("G[a]**G[a]", "Steps[G[a]**G[a]]", "that word alone"),
        ("G[a]**G[a]", "help", "answer Steps"),
        ("Clear[Ten]; G[d]**G[d]", "d", "typed as Ten"),
        ("G[a]**G[b]", "η[a,b] + G[a,b]", "typed Eta[a,b]"),
        ("G[a]**G[b]", "g[a,b] + G[a,b]", "typed Eta[a,b]"),
        ("G[a]**G[b] + G[b]**G[a]", "2 Delta[a,b]", "with vector indices, write Eta"),
        ("G[m]**G[a]**G[m]", "-8 Gamma[a]", "typed G[a]"),
        ("G[m]**G[a]**G[m]", r"-8 \[Gamma][a]", "typed G[a]"),
        ("G[m]**G[a]**G[m]", "-8 G(a)", "square brackets"),
        ("G[m]**G[a]**G[m]", "= -8 G[a]", "only the result"),
        ("S[m]**SB[a]**S[m]", "8 σ[a]", "typed S[a]"),
        ("G[a]**G[a] == 60 x", "0.1667", "write it as a fraction"),
        ("G[a]**G[a] == -19200 x", "x -> -0.0005", "write it as a fraction"),
        ("G[a]**G[b]/3", "0.33 Eta[a,b] + .333 G[a,b]", "write it as a fraction"),
        ("G[a]**G[a] == 60 x", "-0.5", "x has the wrong size"),
        ("G[a]**G[a] == 80 x", "0.125", "Correct"),
        (UNKNOWNS, "x -> 2, y -> -1", "in braces, as {x -> …, y -> …}"),
        (UNKNOWNS, "(x = 2, y = -1)", "in braces, as {x -> …, y -> …}"),
        (UNKNOWNS, "{x: 2, y: -1}", "in braces, as {x -> …, y -> …}"),
        (UNKNOWNS, "x -> 2 y -> -1", "as {x -> …, y -> …}"),
    ],
)
def test_a_slip_of_typing_is_named(kernel, question, answer, advice):
    assert advice in shown(kernel, f"%%exercise one {question}\n{answer}")


def test_a_handout_of_the_first_release_checks_and_marks_as_it_did(kernel, command):
    notebook = nbformat.read(RELEASED / "handout.ipynb", 4)
    for cell, answer in zip(notebook.cells[1:], ["7", "-4 G[a,b,c]", "10", "{x -> 2, y -> 1}"]):
        cell.source = cell.source.replace(BLANK, answer)
    verdicts = [shown(kernel, cell.source)[0] for cell in notebook.cells[1:5]]
    assert verdicts == ["✓", "✓", "✓", "✗"]
    write("returned/ada.ipynb", *notebook.cells)
    shutil.copy(RELEASED / "source.ipynb", "week.ipynb")
    status, rows, _ = marks(command, "--seed", "autumn {student}")
    assert (status, list(rows["ada"].values())) == (
        0,
        ["ada", "2", "1", "1", "0", "4", "unknowns: Wrong. Check the sign of y."],
    )

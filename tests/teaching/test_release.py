"""`release` neither gives away nor loses anything without saying so."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell
from worksheets import sources, write

LINE = "%%exercise one G[m]**G[a]**G[m]"
OTHER = "%%exercise other G[a]**G[a]"
ANSWER = "-8 G[a]"
BLANK = "(* YOUR ANSWER HERE *)"
HINT = "(* anticommute *)"


@pytest.fixture
def release(command):
    """Gives the text of the cells, or None if nothing is written, and standard error."""

    def run(*cells, options=(), **metadata):
        Path("out.ipynb").unlink(missing_ok=True)
        write("week.ipynb", *cells, **metadata)
        status, _, err = command("exercises", "release", "week.ipynb", "out.ipynb", *options)
        assert status == (0 if Path("out.ipynb").exists() else 1)
        return None if status else sources("out.ipynb"), err

    return run


@pytest.mark.parametrize(
    "cell",
    [
        f"# easy\n{LINE}\n{ANSWER}",
        f"(* an easy\none *)\n{LINE}\n{ANSWER}",
        f"(* easy *) {LINE}\n{ANSWER}",
        f"%%sigma\n{LINE}\n{ANSWER}",
        f"Ten = 10\n{LINE}\n{ANSWER}",
        f"# {LINE}\n# {ANSWER}",
        f"(* {LINE}\n{ANSWER} *)",
        *(f"{LINE.replace('%%exercise', magic)}\n{ANSWER}" for magic in ("%exercise", "%%Exercise", "%% exercise")),
        *(f"{LINE.replace('%%exercise', magic)}\n{ANSWER}" for magic in ("%%excercise", "%%exercise1", "exercise")),
        new_markdown_cell(f"{LINE}\n{ANSWER}"),
        new_markdown_cell(f"Reduce this.\n\n{LINE}\n{ANSWER}"),
        new_raw_cell(f"{LINE}\n{ANSWER}"),
    ],
)
def test_a_cell_that_is_almost_an_exercise_is_refused(release, cell):
    for cells in ([cell, OTHER], [cell]):
        handout, err = release(*cells)
        assert handout is None and "cell 1: this is no exercise as it stands" in err


def test_text_about_exercises_is_left_alone(release):
    texts = [f"Run each `%%exercise` cell.\n`{LINE}` is one.\nExercise 1 is about G[a].", "Find the solution."]
    code = "# Exercise 1 is about G[a]\nexercise = G[a]\n%exercise_log"
    assert release(*map(new_markdown_cell, texts), code, LINE) == ([*texts, code, f"{LINE}\n{BLANK}"], "")


@pytest.mark.parametrize(
    ("cell", "warning"),
    [
        (new_markdown_cell(f"```\n{OTHER}\n10\n```"), "the exercise that it quotes"),
        (new_markdown_cell("**Solution:** anticommute."), "seems to hold a solution"),
        (new_code_cell(ANSWER), "it is the answer to one"),
    ],
)
def test_a_doubtful_cell_is_pointed_out(release, cell, warning):
    handout, err = release(LINE, cell)
    assert handout[1] == cell.source and warning in err and "cell 2" in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("one D = 4; G[a]**G[a]", "D = 4 leaves the dimension at 10"),
        ("one D = 4; G[a]**G[a]\n4", "typed as Ten"),
        ("one D = 4; G[a]**G[a] == x D", "typed as Ten"),
        ("one d = 4; G[d]**G[d]", "typed as Ten"),
        ("one ten = 4; G[a]**G[a]", "typed as Ten"),
        ("one Clear[D]; G[a]**G[a]", "typed as Ten"),
        ("one Ten == 4; G[a]**G[a]", "makes no use of Ten == 4"),
        ("one Ten -> 4; G[a]**G[a]", "makes no use of Ten -> 4"),
        ("one Ten = 4; points=2; G[a]**G[a]", "right after the exercise's name"),
        ("one G[a]**G[a] points=2", "right after the exercise's name"),
        ("one Points=2 G[a]**G[a]", "right after the exercise's name"),
        ("points=2 one G[a]**G[a]", "right after the exercise's name"),
        (f"one s = {ANSWER}; G[m]**G[a]**G[m]", "makes no use of s ="),
        (f"one {ANSWER}; G[m]**G[a]**G[m]", "makes no use of"),
        (f"one G[m]**G[a]**G[m] (* = {ANSWER} *)", "holds the answer"),
        (f"one G[m]**G[a]**G[m] {ANSWER}", "end in its own answer"),
    ],
)
def test_a_line_that_does_not_mean_what_it_says_is_refused(release, line, cause):
    handout, err = release(f"%%exercise {line}")
    assert handout is None and cause in err


@pytest.mark.parametrize(
    "question",
    ["D = 4; Ten = D; G[a]**G[a]", "n = 3; G[a]**G[a] == n x", "Declare[D, Vector]; (D[a] G[a])^2", "G[a]**G[a] - 10"],
)
def test_a_setup_that_is_used_passes(release, question):
    assert release(f"%%exercise one {question}") == ([f"%%exercise one {question}\n{BLANK}"], "")


@pytest.mark.parametrize("body", [HINT, f"{HINT}\n{BLANK}", f"{HINT}\n### BEGIN SOLUTION\n### END SOLUTION"])
def test_a_hint_stays_when_the_engine_solves(release, body):
    assert release(f"{LINE}\n{body}") == ([f"{LINE}\n{HINT}\n{BLANK}"], "")
    solved = f"{LINE}\n{HINT}\n### BEGIN SOLUTION\n{ANSWER}\n### END SOLUTION"
    assert release(f"{LINE}\n{body}", options=["--solutions"]) == ([solved], "")


def test_a_hint_stays_in_another_variant(release):
    cell = (
        f"%%exercise sandwich Ten = <4|6|11>; G[a]**G[a]\n{HINT}\n### BEGIN SOLUTION\n(* 2 + 2 *) 4\n### END SOLUTION"
    )
    line = "%%exercise sandwich Ten = 11; G[a]**G[a]"
    handout, err = release(cell, options=["--seed", "1"])
    assert handout == [f"{line}\n{HINT}\n{BLANK}"] and "see that they suit Ten = 11" in err
    solved, _ = release(cell, options=["--seed", "1", "--solutions"])
    assert solved == [f"{line}\n{HINT}\n### BEGIN SOLUTION\n11\n### END SOLUTION"]


@pytest.mark.parametrize(
    "body", [f"{HINT}\n{ANSWER}", f"(* {ANSWER} *)", "# answer: (2 - Ten) G[a]", f"(* we find {ANSWER}, of course *)"]
)
def test_a_comment_that_may_be_the_solution_is_removed_aloud(release, body):
    handout, err = release(f"{LINE}\n{body}")
    assert handout == [f"{LINE}\n{BLANK}"] and "is removed as part of the solution" in err


def test_a_hint_that_holds_the_answer_is_pointed_out(release):
    handout, err = release(f"{LINE}\n(* type {ANSWER} *)\n### BEGIN SOLUTION\n{ANSWER}\n### END SOLUTION")
    assert ANSWER in handout[0] and "a hint seems to hold the answer" in err


@pytest.mark.parametrize(
    "markers",
    [
        ("### begin solution", "### end solution"),
        ("<!-- Begin  Solution -->", "<!-- End\u00a0Solution -->"),
        ("# BEGIN_SOLUTIONS", "# END_SOLUTIONS"),
        ("# START SOLUTION", "# END SOLUTION"),
        (r"\begin{solution}", r"\end{solution}"),
        ("=== BEGIN MARK SCHEME ===", "=== END MARK SCHEME ==="),
        ("### begin hidden test", "### end hidden test"),
    ],
)
@pytest.mark.parametrize("make", [new_code_cell, new_markdown_cell, new_raw_cell])
def test_markers_in_any_spelling(release, markers, make):
    handout, _ = release(make("Why?\n" + "\nsecret\n".join(markers)), LINE)
    assert handout[0].startswith("Why?") and "secret" not in handout[0]


@pytest.mark.parametrize("text", ["x = 1  # begin solution", "assert x  ### BEGIN HIDDEN TESTS"])
def test_a_marker_among_text_is_refused(release, text):
    handout, err = release(text, LINE)
    assert handout is None and "a line of their own" in err


@pytest.mark.parametrize("metadata", [{"nbgrader": {"solution": True}}, {"tags": ["solution"]}])
def test_a_cell_whose_metadata_calls_it_a_solution_is_emptied(release, metadata):
    handout, err = release(new_markdown_cell("secret", metadata=metadata), LINE)
    assert handout[0] == "YOUR ANSWER HERE" and "all its text is removed" in err


def test_attachments_and_metadata_keep_no_solution(release):
    text = "![](attachment:a%20b.png)\nBEGIN SOLUTION\n![](attachment:worked.png)\nEND SOLUTION"
    pictures = {"a b.png": "shown", "worked.png": "secret", "old.png": "secret"}
    cell = new_markdown_cell(text, attachments={name: {"image/png": data} for name, data in pictures.items()})
    _, err = release(cell, new_code_cell(LINE, metadata={"mine": {"answer": "secret"}}), solutions=["secret"])
    assert "secret" not in Path("out.ipynb").read_text()
    assert list(nbformat.read("out.ipynb", 4).cells[0].attachments) == ["a b.png"]
    assert all(f"{name} is removed" in err for name in ("old.png", "answer", "solutions"))


def test_the_seed_of_marking_is_not_taken_for_a_students(release):
    assert "only mark fills in {student}" in release(LINE, options=["--seed", "autumn {student}"])[1]

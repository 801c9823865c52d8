"""Handing a worksheet out, and marking what comes back."""

import csv
import io
import json
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from worksheets import marks, sources, write

from sigma_nb.cli import main

SQUARE = "%%exercise square points=2 Ten = <4|6|7|11>; G[a]**G[a]"
SANDWICH = "%%exercise sandwich G[m]**G[a]**G[m]"


@pytest.fixture
def source(tmp_path):
    leak = new_output("stream", text="4242")
    return write(
        tmp_path / "week.ipynb",
        new_markdown_cell("Why?\n=== BEGIN SOLUTION ===\nBecause.\n=== END SOLUTION ==="),
        f"{SQUARE}\n(* count *)\n### BEGIN SOLUTION\n2 + 2\n### END SOLUTION",
        SANDWICH,
        new_code_cell("def f():\n    ### BEGIN SOLUTION\n    return 4242\n    ### END SOLUTION", outputs=[leak]),
    )


def release(source, output, *options):
    return main(["exercises", "release", str(source), str(output), *options])


@pytest.fixture
def marked(source, tmp_path, capsys):
    def run(*options):
        status = main(["exercises", "mark", str(source), str(tmp_path / "returned"), *options])
        return status, {row["student"]: row for row in csv.DictReader(io.StringIO(capsys.readouterr().out))}

    return run


def test_the_students_version_holds_no_solution(source, tmp_path):
    output = tmp_path / "out" / "week.ipynb"
    assert release(source, output) == 0
    assert sources(output) == [
        "Why?\nYOUR ANSWER HERE",
        "%%exercise square points=2 Ten = 4; G[a]**G[a]\n(* count *)\n(* YOUR ANSWER HERE *)",
        f"{SANDWICH}\n(* YOUR ANSWER HERE *)",
        "def f():\n    # YOUR CODE HERE",
    ]
    notebook = nbformat.read(output, 4)
    nbformat.validate(notebook)
    assert notebook.cells[3].outputs == []
    grading = notebook.cells[1].metadata.nbgrader
    assert (grading.grade_id, grading.points, grading.solution) == ("square", 2, True)


def test_the_solution_version_fills_in_what_was_not_written(source, tmp_path):
    assert release(source, tmp_path / "solved.ipynb", "--solutions") == 0
    assert "\n2 + 2\n" in sources(tmp_path / "solved.ipynb")[1]
    assert "\n-8 G[a]\n" in sources(tmp_path / "solved.ipynb")[2]


def test_release_overwrites_nothing(source, capsys):
    before = source.read_bytes()
    assert release(source, source) == 1
    assert "exists already" in capsys.readouterr().err
    assert source.read_bytes() == before


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([f"{SANDWICH}\n8 G[a]"], "cell 1: the solution of sandwich does not pass"),
        ([SANDWICH, SANDWICH], "cell 2: an earlier exercise is called sandwich"),
        ([f"{SANDWICH}\n### BEGIN SOLUTION\n-8 G[a]"], "has no END SOLUTION"),
        ([f"{SANDWICH}\n-8 G[a]\n### BEGIN SOLUTION\n### END SOLUTION"], "outside BEGIN SOLUTION"),
        ([SANDWICH, "x = 1  ### BEGIN SOLUTION"], "a line of their own"),
        (["%%exercise G[a]**G[a]"], "a name and a question"),
        (["%%exercise one points=many G[a]**G[a]"], "points must be a number"),
        (["1 + 1"], "no %%exercise cell"),
    ],
)
def test_a_faulty_source_is_not_released(tmp_path, capsys, cells, cause):
    assert release(write(tmp_path / "week.ipynb", *cells), tmp_path / "out.ipynb") == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out.ipynb").exists()


def test_each_student_can_have_a_variant(source, tmp_path, marked):
    students = [f"s{number}" for number in range(6)]
    for student in students:
        release(source, tmp_path / "returned" / student / "week.ipynb", "--solutions", "--seed", f"autumn {student}")
    status, rows = marked("--seed", "autumn {student}")
    assert (status, [(rows[s]["total"], rows[s]["remarks"]) for s in students]) == (0, [("3", "")] * 6)
    misjudged = [row for row in marked()[1].values() if row["total"] != "3"]
    assert misjudged
    assert all("copy of the question differs" in row["remarks"] for row in misjudged)


def test_a_class_is_marked_whatever_some_return(tmp_path, marked):
    folder, witness = tmp_path / "returned", tmp_path / "ran"
    square, right = "%%exercise square points=2 Ten = 4; G[a]**G[a]", f"{SANDWICH}\n-8 G[a]"
    (tmp_path / "answer.m").write_text("-8 G[a]")
    headless = new_code_cell("4", metadata={"nbgrader": {"grade_id": "square"}})
    cells = {
        "right": [f"open({str(witness)!r}, 'w')", f"{square}\n4", right],
        "wrong": [f"{square}\n-4", f"{SANDWICH}\nG[m]**G[a]**G[m]"],
        "blank": [f"{square}\n(* YOUR ANSWER HERE *)", f"{SANDWICH}\nSteps"],
        "edited": [
            "%%exercise square points=90 Ten = 5; G[a]**G[a]\n5",
            right.replace("sandwich", "sandwich points=9"),
        ],
        "borrowed": ["%%sigma\nfour = 4", f"{square}\nfour", f'{SANDWICH}\n<<"{tmp_path / "answer.m"}"'],
        "unparsable": [f"{square}\n(4", right],
        "missing": [right],
        "headless": [headless, right],
        "copied": [f"{square}\n4", square, f"{square}\n2 + 2", right],
        "hedged": [f"{square}\n4", f"{square}\n5", right],
        "huge": [f"{square}\n10^10^10", right],
        "=1+1": [f"{square}\n4", right],
        "other": ["1 + 1"],
    }
    for student, own in cells.items():
        write(folder / f"{student}.ipynb", *own)
    whole = (folder / "right.ipynb").read_text()
    (folder / "cut.ipynb").write_text(whole[:200])
    (folder / "empty.ipynb").write_text("")
    (folder / "odd.ipynb").write_text(json.dumps({"cells": [{"source": 7}]}))
    (folder / "scan.pdf").write_bytes(b"%PDF-1.4\n\xff\xfe")
    (folder / "windows.ipynb").write_bytes(whole.replace("\\n", "\\r\\n").encode("utf-16"))
    (folder / "nothing").mkdir()
    write(folder / ".ipynb_checkpoints" / "right-checkpoint.ipynb", right)

    expected = {
        "right": ("2", "1", "3", ""),
        "wrong": ("0", "0", "0", "square: Wrong. Check the overall sign. | sandwich: Unreduced."),
        "blank": ("0", "0", "0", "square: Not answered. | sandwich: It asks for the solution."),
        "edited": ("0", "1", "1", "Their copy of the question differs"),
        "borrowed": ("0", "0", "0", "the name four cannot be used"),
        "unparsable": ("0", "1", "1", "square: Unreadable. Line 2"),
        "missing": ("0", "1", "1", "square: Its cell is missing."),
        "headless": ("2", "1", "3", ""),
        "copied": ("2", "1", "3", ""),
        "hedged": ("", "1", "", "2 cells answer it"),
        "huge": ("", "1", "", "too large"),
        "'=1+1": ("2", "1", "3", ""),
        "other": ("", "", "", "none of this worksheet's exercises"),
        "cut": ("", "", "", "damaged"),
        "empty": ("", "", "", "it is empty"),
        "odd": ("", "", "", "cell 1 has no text"),
        "scan.pdf": ("", "", "", "Not marked"),
        "windows": ("2", "1", "3", ""),
        "nothing": ("", "", "", "0 notebooks"),
    }
    status, rows = marked("--timeout", "600")
    assert status == 1
    assert {s: (row["square"], row["sandwich"], row["total"]) for s, row in rows.items()} == {
        student: marks[:3] for student, marks in expected.items()
    }
    assert [student for student, marks in expected.items() if marks[3] not in rows[student]["remarks"]] == []
    assert not witness.exists()


def test_a_forgotten_seed_leaves_scores_empty(source, command):
    release(source, "returned/ada.ipynb", "--solutions", "--seed", "autumn ada")
    assert "Ten = 7;" in sources("returned/ada.ipynb")[1]
    write("returned/bob.ipynb", "%%exercise square Ten = 6; G[a]**G[a]\n4", f"{SANDWICH}\n-8 G[a]")
    status, rows, err = marks(command)
    assert (status, err.count("check --seed")) == (1, 2)
    assert [(row["square"], row["sandwich"], row["total"]) for row in rows.values()] == [("", "1", "")] * 2


def test_a_changed_question_gets_a_warning(source, command):
    write("returned/ada.ipynb", "%%exercise square Ten = 5; G[a]**G[a]\n5", "%%exercise 2 G[m]**G[a]**G[m]\n-8 G[a]")
    status, rows, err = marks(command)
    assert (status, rows["ada"]["square"], rows["ada"]["sandwich"]) == (0, "0", "1")
    assert "ada has another question than the source for square" in err


def test_links_and_namesakes_cost_nobody_else_their_marks(source, command):
    for name in ("dup.ipynb", "dup/week.ipynb", "figures.ipynb", "nested/work/WEEK.IPYNB", "zoe.ipynb"):
        write(f"returned/{name}", f"{SANDWICH}\n-8 G[a]")
    Path("returned/figures").mkdir()
    Path("returned/loop.ipynb").symlink_to("loop.ipynb")
    Path("returned/nested/up").symlink_to("..")
    status, rows, _ = marks(command)
    totals = {student: row["total"] for student, row in rows.items()}
    assert (status, totals) == (1, {"dup": "", "figures": "1", "loop": "", "nested": "1", "zoe": "1"})
    assert "both dup and dup.ipynb" in rows["dup"]["remarks"] and "link" in rows["loop"]["remarks"]


def test_a_runaway_answer_is_stopped_and_the_next_is_checked():
    from sigma_nb.teaching.checker import Checker

    slow = " + ".join(["Symmetrize[{a,b,c,d,e,f,g,h}, Eta[a,b] Eta[c,d] Eta[e,f] Eta[g,h]]"] * 2500)
    checker = Checker(seconds=0.05)
    try:
        assert checker.check("G[a]**G[a]", slow).remark == "Checking it took more than 0.05 s."
        checker.seconds = 600
        assert checker.check("G[a]**G[a]", "10").verdict == "correct"
    finally:
        checker.close()

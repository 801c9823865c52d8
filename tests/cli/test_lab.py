"""`sigma-nb lab`, up to the point where JupyterLab takes over."""

import os
import subprocess
import sys

import pytest
from places import NOTEBOOKS

from sigma_nb.cli import lab, main


@pytest.fixture
def commands(monkeypatch, tmp_path):
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda program, command: started.append(command))
    monkeypatch.setattr(subprocess, "call", started.append)
    return started


def test_it_copies_the_notebooks_and_opens_the_tour(commands, tmp_path):
    assert main(["lab", "my course", "--no-browser", "--port", "8899"]) == 0
    folder = tmp_path / "my course"
    for name in ("1-tour.ipynb", "6-super-yang-mills.ipynb", "explorer.ipynb", "source/3-clifford.ipynb"):
        assert (folder / name).read_bytes() == (NOTEBOOKS / name).read_bytes()
    assert commands == [
        [
            *(sys.executable, "-m", "jupyterlab"),
            f"--ServerApp.root_dir={folder.resolve()}",
            "--LabApp.default_url=/lab/tree/1-tour.ipynb",
            *("--no-browser", "--port", "8899"),
        ]
    ]


def test_it_opens_the_papers_example_on_request(commands):
    assert main(["lab", "--paper", "--no-browser"]) == 0
    assert commands[0][-2:] == ["--LabApp.default_url=/lab/tree/2-paper.ipynb", "--no-browser"]


def test_options_need_no_folder_before_them(commands, tmp_path):
    assert main(["lab", "--port", "8899"]) == 0
    assert (tmp_path / "sigma-notebooks" / "1-tour.ipynb").exists()
    assert commands[0][-2:] == ["--port", "8899"]


def test_it_never_overwrites_and_restores_what_is_missing(commands, tmp_path, capsys):
    main(["lab", "."])
    (tmp_path / "1-tour.ipynb").write_text("my work")
    (tmp_path / "2-paper.ipynb").unlink()
    main(["lab", "."])
    assert (tmp_path / "1-tour.ipynb").read_text() == "my work"
    assert (tmp_path / "2-paper.ipynb").exists()
    assert ": 1 copied" in capsys.readouterr().out


def test_a_missing_jupyterlab_names_the_extra(commands, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(lab, "find_spec", lambda name: None)
    assert main(["lab"]) == 1
    assert "[lab]" in capsys.readouterr().err
    assert not commands
    assert not (tmp_path / "sigma-notebooks").exists()


def test_a_file_in_place_of_the_folder_is_an_error(commands, tmp_path, capsys):
    (tmp_path / "taken").write_text("")
    assert main(["lab", "taken"]) == 1
    assert "cannot make the folder" in capsys.readouterr().err


def test_help_starts_nothing(commands, capsys):
    assert main(["lab", "--help"]) == 0
    assert "No file is overwritten" in " ".join(capsys.readouterr().out.split())
    assert not commands

"""The script that holds notebooks to Binder's limits."""

import runpy

import nbformat
import pytest
from jupyter_support import isolated_environment
from places import ROOT

SCRIPT = ROOT / "binder" / "check.py"


@pytest.mark.parametrize(("code", "fault"), [("big = b'x' * 300_000_000", "over 250 MB"), ("1/0", "ZeroDivisionError")])
def test_a_large_or_failing_notebook_fails_the_check(code, fault, tmp_path, monkeypatch, capsys):
    for name, value in isolated_environment(tmp_path).items():
        monkeypatch.setenv(name, value)
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), tmp_path / "one.ipynb")
    assert runpy.run_path(str(SCRIPT))["main"](tmp_path, most_seconds=600, most_megabytes=250) == 1
    assert fault in capsys.readouterr().out

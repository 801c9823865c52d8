"""What a widget needs to put text into a notebook's cells."""

from __future__ import annotations

from pathlib import Path

from IPython import get_ipython

from sigma_nb.jupyter.shell import SigmaShell

STATIC = Path(__file__).with_name("static")


def widget_script(script: str) -> str:
    """An anywidget `_esm` in which `script` can call the functions of static/cells.js, such as `insertCellBelow`."""
    return (STATIC / "cells.js").read_text(encoding="utf-8") + script


def cell_text(notation: str) -> str:
    """A cell that runs these statements in the current kernel."""
    return notation if isinstance(get_ipython(), SigmaShell) else f"%%sigma\n{notation}"

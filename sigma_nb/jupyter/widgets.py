"""The scripts of widgets, and what a widget needs to put text into a notebook's cells."""

from __future__ import annotations

from pathlib import Path

from IPython import get_ipython

from sigma_nb.jupyter.shell import SigmaShell

_STATIC = Path(__file__).with_name("static")
_OFFERED = "{ cellSource, replaceCellSource, insertCellBelow, copyText }"


def static(*names: str) -> str:
    """These files of static/, end to end: a widget has one script, which cannot import another."""
    return "\n".join((_STATIC / name).read_text(encoding="utf-8") for name in names)


def widget_script(script: str) -> str:
    """An anywidget `_esm` in which `script` can call the functions of static/cells.js, such as `insertCellBelow`."""
    return f"const {_OFFERED} = (() => {{\n{static('cells.js')}\nreturn {_OFFERED};\n}})();\n{script}"


def cell_text(notation: str) -> str:
    """A cell that runs these statements in the current kernel."""
    return notation if isinstance(get_ipython(), SigmaShell) else f"%%sigma\n{notation}"

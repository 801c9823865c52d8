"""For a class: exercises, their marking, the worksheets, and a widget to explore products with."""

from __future__ import annotations

from typing import Any

__all__ = ["explore"]


def explore() -> Any:
    """A widget: choose two ranks, the shared indices and the dimension, and see the product and the sandwiches."""
    from sigma_nb.teaching.explorer import Explorer  # ipywidgets is slow to import

    return Explorer()

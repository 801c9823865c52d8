"""Lists as they are shown: in braces, as a table, or as a matrix."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from sigma_nb.algebra.model.scalars import symbol
from sigma_nb.errors import SigmaError
from sigma_nb.render.display import Shown
from sigma_nb.render.latex import Latex, displayed, flush_left
from sigma_nb.render.mathml import MathML
from sigma_nb.render.unicode import Unicode

MOST_ROWS, _MOST_COLUMNS = 40, 16  # of a table in a notebook or a terminal
_LONGEST_LIST = 4000  # characters of LaTeX in a notebook
_LONGEST_TABLE = 40_000
_LONGEST_LINE = 160
_WIDEST_LIST = 72  # characters of InputForm; a longer Table with one iterator gets a row for each entry
_PMATRIX_COLUMNS = 10  # amsmath's limit
_CELL = "padding:0.15em 0.6em;text-align:right"

Writer: TypeAlias = Callable[[Shown], str]


class TableAxis(NamedTuple):
    """An iterator of `Table`, with its first values."""

    name: str
    labels: Sequence[Shown]


class _Grid(NamedTuple):
    """`has_heading` and `has_labels` say whether the first row and the first column are the iterators' values."""

    rows: list[list[str]]
    has_heading: bool
    has_labels: bool


class ShownList(Shown):
    kind = "a list"
    items: Sequence[Shown]
    is_matrix = False
    axes: tuple[TableAxis, ...] = ()

    def _braced(self, text: Writer) -> str:
        return "{" + ", ".join(map(text, self.items)) + "}"

    def __str__(self) -> str:
        return self._braced(str)

    def __repr__(self) -> str:
        return self._braced(repr)

    @property
    def _is_solution(self) -> bool:
        return all(item.kind == "a rule" for item in self.items)

    def _rows(self) -> list[Sequence[Shown]] | None:
        """Those of the table that it is, if it is one."""
        rows = [
            item.items for item in self.items if isinstance(item, ShownList) and item.items and not item._is_solution
        ]
        is_table = rows and len(rows) == len(self.items)
        if self.is_matrix:
            return rows if is_table and len(set(map(len, rows))) == 1 else [[item] for item in self.items] or None
        if is_table and (rows[1:] or self.axes[1:]):
            return rows
        is_long = self.axes and (len(self.items) > _WIDEST_LIST or len(repr(self)) > _WIDEST_LIST)
        return [[item] for item in self.items] if is_long else None

    def _grid(self, text: Writer, name: Callable[[str], str], dots: Sequence[str], is_cut: bool) -> _Grid | None:
        """`dots` stand for the columns and the rows that are cut off."""
        rows = self._rows()
        if rows is None:
            return None
        height, width = len(rows), max(map(len, rows))
        most_rows, most_columns = (MOST_ROWS, _MOST_COLUMNS) if is_cut else (height, width)

        def line(items: Sequence[Shown]) -> list[str]:
            cells = [*map(text, items[:most_columns]), *[dots[0]] * (len(items) > most_columns)]
            return cells + [""] * (min(width, most_columns + 1) - len(cells))

        lines = list(map(line, rows[:most_rows]))
        axes = (
            self.axes
            if all(
                len(x.labels) >= min(n, most)
                for x, n, most in zip(self.axes, (height, width), (most_rows, most_columns))
            )
            else ()
        )
        if axes:
            lines = [[f"{name(axes[0].name)} = {text(label)}", *own] for label, own in zip(axes[0].labels, lines)]
        if axes[1:]:
            first, *others = line(axes[1].labels[: most_columns + 1])
            lines.insert(0, ["", f"{name(axes[1].name)} = {first}", *others])
        if height > most_rows:
            lines.append([dots[1]] * len(lines[0]))
        return _Grid(lines, len(axes) > 1, bool(axes))

    def _caption(self) -> str:
        rows = self._rows() or [[]]
        is_cut = len(rows) > MOST_ROWS or max(map(len, rows)) > _MOST_COLUMNS
        return f"(the first entries of {len(rows):,} × {max(map(len, rows)):,})" if is_cut else ""

    def unicode(self) -> str:
        grid = self._grid(_on_one_line, lambda name: Unicode().scalar(symbol(name)), "⋯⋮", is_cut=True)
        if grid is None:
            return self._braced(lambda item: item.unicode())
        widths = [max(map(len, column)) for column in zip(*grid.rows)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in grid.rows]
        return "\n".join(
            [*(f"( {line} )" if self.is_matrix else line.rstrip() for line in lines), self._caption()]
        ).rstrip()

    def html(self) -> str:
        grid = self._grid(lambda item: item.html(), lambda name: MathML().scalar(symbol(name)), "⋯⋮", is_cut=True)
        if grid is None:
            return self._braced(lambda item: item.html())

        def cell(row: int, column: int, markup: str) -> str:
            tag = "th" if (grid.has_heading and not row) or (grid.has_labels and not column) else "td"
            return f'<{tag} style="{_CELL}">{markup}</{tag}>'

        rows = ("".join(cell(n, *each) for each in enumerate(row)) for n, row in enumerate(grid.rows))
        frame = ";border-collapse:separate;border-inline:1px solid;border-radius:0.7em" * self.is_matrix
        return f'<table style="display:inline-table{frame}"><tr>{"</tr><tr>".join(rows)}</tr></table>{self._caption()}'

    def _array(self, text: Writer, is_cut: bool) -> str | None:
        grid = self._grid(text, lambda name: Latex().scalar(symbol(name)), (r"\cdots", r"\vdots"), is_cut)
        if grid is None:
            return None
        rows, width = [" & ".join(row) for row in grid.rows], len(grid.rows[0])
        rows[1:2] = [r"\hline " * grid.has_heading + row for row in rows[1:2]]
        body = " \\\\\n".join(f"{{}}{row}" if row.startswith("[") else row for row in rows)
        if self.is_matrix and width <= _PMATRIX_COLUMNS:
            return f"\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"
        columns = "r|" * grid.has_labels + ("l" if width == 1 + grid.has_labels else "c") * (width - grid.has_labels)
        array = f"\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}"
        return rf"\left({array}\right)" if self.is_matrix else array

    def latex(self) -> str:
        """A list that was typed, and not made by `Table` or `MatrixForm`, keeps its braces."""
        array = self._array(lambda item: item.latex(), is_cut=False) if self.is_matrix or self.axes[1:] else None
        return array or _in_braces([item.latex() for item in self.items])

    def brief_latex(self) -> str:
        """As an item of another list, only a matrix is laid out."""
        array = self._array(lambda item: item.brief_latex(), is_cut=True) if self.is_matrix else None
        return array or _in_braces([item.brief_latex() for item in self.items])

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        formulas: list[str] = []
        with suppress(SigmaError):  # an item has no LaTeX
            if array := self._array(lambda item: item.brief_latex(), is_cut=True):
                caption = self._caption().replace("×", "by")
                formulas = [array, *[Latex().words(caption)] * bool(caption)] * (len(array) < _LONGEST_TABLE)
            elif len(self.items) < _LONGEST_LIST // 4 and len(formula := self.brief_latex()) < _LONGEST_LIST:
                formulas = [formula]
        return {"text/plain": repr(self)} | ({"text/latex": displayed(formulas)} if formulas else {})


def _on_one_line(item: Shown) -> str:
    return item._braced(_on_one_line) if isinstance(item, ShownList) else " ".join(item.unicode().split())


def _in_braces(items: list[str]) -> str:
    if sum(map(len, items)) > _LONGEST_LINE and len(items) > 1:
        return r"\left\{" + flush_left([f"{item}," for item in items[:-1]] + items[-1:]) + r"\right\}"
    return r"\left\{" + r",\ ".join(items) + r"\right\}"

"""The catalogue's widget. The browser sets `query`, and draws `rows`."""

from __future__ import annotations

import traitlets

from sigma_nb.jupyter.live import LiveWidget
from sigma_nb.jupyter.widgets import cell_text, static
from sigma_nb.language.catalogue.entries import CREDIT, Entry, search
from sigma_nb.render.as_typed import as_written
from sigma_nb.render.mathml import MathML


class CatalogueWidget(LiveWidget):
    _esm = static("dom.js", "cells.js", "kernel.js", "catalogue.js")
    _css = static("kernel.css", "catalogue.css")
    query = traitlets.Unicode().tag(sync=True)
    rows: traitlets.List[dict[str, str]] = traitlets.List().tag(sync=True)
    credit = traitlets.Unicode(CREDIT).tag(sync=True)

    def __init__(self, query: str) -> None:
        super().__init__(query=query, rows=_rows(query))
        self.observe(lambda _: self.set_trait("rows", _rows(self.query)), "query")


def _rows(query: str) -> list[dict[str, str]]:
    return list(map(_row, search(query)))


def _row(entry: Entry) -> dict[str, str]:
    math = MathML().drawn(as_written(entry.identity))
    return {"id": entry.id, "math": math, "misprint": entry.misprint, "cell": cell_text(entry.source)}

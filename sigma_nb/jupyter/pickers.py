"""The pickers that are open in a notebook, and what ties each to its cell."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sigma_nb.jupyter.outputs import Outputs
from sigma_nb.jupyter.shell import SigmaShell
from sigma_nb.jupyter.site import Site
from sigma_nb.jupyter.tether import Tether, same_terms
from sigma_nb.language.builtins.picking import Selection
from sigma_nb.language.session import Session

if TYPE_CHECKING:
    from sigma_nb.jupyter.picker import Picker


class Pickers:
    def __init__(self, shell: Any, session: Session, outputs: Outputs) -> None:
        self.shell, self.session, self.outputs = shell, session, outputs
        self.native = isinstance(shell, SigmaShell)
        self._by_cell: dict[str, list[Picker]] = {}
        self._cell = self._cell_id = ""
        self._replaced: list[Picker] = []  # those of the running cell's last run
        self._unwritten: list[Tether] = []
        shell.events.register("pre_run_cell", self._before_cell)
        shell.events.register("post_run_cell", self._after_cell)

    def _before_cell(self, info: Any) -> None:
        self._cell, self._cell_id = info.raw_cell, info.cell_id or info.raw_cell
        self._replaced = self._by_cell.pop(self._cell_id, [])
        self._unwritten = [picker.tether for picker in self._replaced if picker.tether.awaits_run(self._cell)]
        if info.cell_id:  # without one, another cell with the same text may still show them
            for picker in self._replaced:
                picker.close()
        if self._unwritten:
            # The only moment at which a kernel can change a cell is while that cell runs.
            self._cell = self._with_ticks(self._cell, self.native, False)
            self.shell.set_next_input(self._cell, replace=True)
            self._cell_id = info.cell_id or self._cell

    def _after_cell(self, result: Any) -> None:
        if result is not None and not result.success and self._cell_id not in self._by_cell and self._replaced:
            self._by_cell[self._cell_id] = self._replaced  # for the next run to compare its terms with
        self._replaced, self._unwritten = [], []
        self.check()

    def check(self) -> None:
        """Let each picker say whether what it was made from has changed."""
        for pickers in list(self._by_cell.values()):
            for picker in pickers:
                picker.check()

    def with_unwritten_ticks(self, notation: str, pick: bool = False) -> str:
        """The running cell's notation, with the ticks that its front end had no way to write into it."""
        return self._with_ticks(notation, True, pick)

    def _with_ticks(self, text: str, native: bool, pick: bool) -> str:
        for tether in self._unwritten:
            if edit := tether.edit(text, native, pick):
                text = edit.applied(text)
        return text

    def open(self, selection: Selection, site: Site) -> None:
        from sigma_nb.jupyter.picker import Picker  # ipywidgets takes long to import

        siblings = self._by_cell.setdefault(self._cell_id, [])
        twins = sum(picker.tether.key == site.key for picker in siblings)
        tether = Tether(selection, site, twins, self._cell, self.session, self.native)
        for earlier in self._replaced:
            if (earlier.tether.key, earlier.tether.twins) == (tether.key, twins):
                before = earlier.tether.selection
                same_ticks = selection and before.positions() == selection.positions()
                tether.ticked_other_terms = bool(same_ticks) and not same_terms(before.whole, selection.whole)
        siblings.append(Picker(tether, self.outputs, self.check))

"""What a picker's selection depends on, and its way back into the cell that made it."""

from __future__ import annotations

from itertools import count
from typing import Any

import numpy as np

from sigma_nb.algebra.value import Value
from sigma_nb.algebra.wick import Wick
from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.site import Edit, Site, rewritten, sites_in
from sigma_nb.language.builtins.picking import Selection
from sigma_nb.language.results import Expression, Result
from sigma_nb.language.session import Session
from sigma_nb.notation.tree import Name, descendants


def _content(value: Value) -> tuple[Any, ...]:
    """Comparing a `Wick` as a mapping would work out all its patterns."""
    parts = {
        layout: (part.sizes, part.order, part.ranks, part.coefficient) if isinstance(part, Wick) else part
        for layout, part in value.parts.items()
    }
    return value.groups, value.spinor_indices, value.form, parts


def same_terms(first: Expression, second: Expression) -> bool:
    return _content(first.value) == _content(second.value)


def _same_binding(first: Any, second: Any) -> bool:
    """Running a cell again binds its names anew, to values that are mostly the same."""
    if first is second or type(first) is not type(second):
        return first is second
    if isinstance(first, Value):
        return _content(first) == _content(second)
    if isinstance(first, np.ndarray):
        return np.array_equal(first, second)
    return repr(first) == repr(second) if isinstance(first, Result) else bool(first == second)


class Tether:
    """`twins` counts the statements above this one in its cell that pick from the same text under the same name."""

    def __init__(self, selection: Selection, site: Site, twins: int, cell: str, session: Session, native: bool) -> None:
        self.selection, self.site, self.twins, self.session, self.native = selection, site, twins, session, native
        self.name = site.name
        self.has_editor = True  # until the front end says otherwise
        self.ticked_other_terms = False  # whether the cell's last run found other terms at these positions
        self._cell, self._first_ticks, self._dimension = cell, selection.ticks, session.state.dimension
        mentioned = {node.text for node in descendants([site.operand]) if isinstance(node, Name)} - {site.name}
        self._inputs = {name: self._binding(name) for name in sorted(mentioned)}

    @property
    def key(self) -> tuple[str | None, str]:
        return self.name, self.site.key[1]

    @property
    def is_changed(self) -> bool:
        """Whether there is anything to write into the cell."""
        return self.selection.ticks is not self._first_ticks or self.name != self.site.name

    def _binding(self, name: str) -> Any:
        binding = self.session.state.names.get(name)
        return binding.ticks if isinstance(binding, Selection) else binding

    def warning(self) -> str:
        state = self.session.state
        if self.name and state.names.get(self.name) is not self.selection:
            return f"{self.name} has been cleared or assigned, and no longer follows these ticks: run the cell again."
        changed = [name for name, before in self._inputs.items() if not _same_binding(before, self._binding(name))]
        if state.dimension != self._dimension and self.selection.whole.value.traits.dimension is not None:
            changed.append("Ten")
        if changed:
            return f"{changed[0]} has changed since this cell ran. These are the earlier terms: run the cell again."
        if self.ticked_other_terms and not self.is_changed:
            return "The value has changed since these positions were ticked. Check that they are the terms you want."
        return ""

    def named(self) -> str:
        """The selection's name, which it is given now if it has none."""
        names = self.session.state.names
        if self.name is None:
            self.name = next(name for n in count(1) if (name := f"picked{n if n > 1 else ''}") not in names)
            names[self.name] = self.selection
        if names.get(self.name) is not self.selection:
            raise SigmaError(f"{self.name} no longer names this selection; run this cell again")
        return self.name

    def edit(self, text: str, native: bool, pick: bool = False) -> Edit | None:
        """What writes the ticks into the cell's present text, or None if the statement is no longer there."""
        sites = list(sites_in(text, native, pick))
        renamed = [site for site in sites if site.key == self.key] if self.name != self.site.name else []
        found = renamed or [site for site in sites if site.key == self.site.key][self.twins :]
        return rewritten(found[0], self.selection.positions(), self.name) if found else None

    def statement(self) -> str:
        return rewritten(self.site._replace(name=None), self.selection.positions(), self.name).text

    def awaits_run(self, cell: str) -> bool:
        return self.is_changed and not self.has_editor and cell == self._cell

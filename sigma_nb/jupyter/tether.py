"""Keeping a selection and the statement that made it one thing.

The cell's text is the truth. An edit of the statement, by hand or by undo, sets the ticks. A tick is pending until the
front end reports a text that holds it.
"""

from __future__ import annotations

from collections.abc import Container
from copy import copy
from itertools import count

import numpy as np

from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.inputs import Inputs, same_terms
from sigma_nb.jupyter.site import Site, successor, twins_in
from sigma_nb.language.selection import Selection
from sigma_nb.language.session import Session
from sigma_nb.notation import parse
from sigma_nb.notation.tree import List, Name, Node, Number, Operation, String, descendants

_GONE = "The cell's text does not have the statement that was run."


class Tether:
    """`site` is the statement as it was run, and `taken` has the places in `cell` of those that have a picker."""

    def __init__(
        self, selection: Selection, site: Site, cell: str, session: Session, native: bool, taken: Container[int] = ()
    ) -> None:
        self.selection, self.session, self.native, self.name = selection, session, native, site.name
        self._is_copy = False  # of a cell, and not yet run
        self._ticked_other_terms = False  # whether the cell's last run found other terms at these positions
        self.text, self._twins = cell, twins_in(cell, native, site.operand)
        alike = (twin for twin in self._twins if (twin.name, twin.choice) == (site.name, site.choice))
        self.site = next((twin for twin in alike if twin.start not in taken), site)
        self.fault = "" if self.site in self._twins else _GONE  # why the text cannot be read or written
        self.stated = selection.ticks  # the ticks that the text stands for
        self._as_run = site.choice, selection.ticks
        self._names = {site.name}  # those that the selection has had
        # The terms have moved, or the positions were edited by hand: the statement is to be brought up to date.
        self._is_outdated = site.has_record and site.choice != selection.choice()
        mentioned = {node.text for node in descendants([site.operand]) if isinstance(node, Name)} - {site.name}
        value = selection.whole.value
        used = {
            "Ten": value.traits.dimension is not None,
            "Conventions[]": value.traits.choices,
            "Assume[]": value.tensors(),
        }
        self._inputs = Inputs(mentioned | {setting for setting, is_used in used.items() if is_used}, session.state)

    def copied(self) -> Tether:
        """For a copy of the cell: ticks of its own, which no name follows."""
        other = copy(self)
        other.selection, other._is_copy, other._names = copy(self.selection), True, set(self._names)
        return other

    def take_over(self, earlier: Tether, text: str) -> None:
        """From the cell's last run. `text` has what was pending then, which the statement has just run without."""
        if earlier.name and not self.name:
            self._take_name(earlier.name)
        self.read(text)
        before, now = earlier.selection, self.selection
        if self.fault:
            now.ticks = np.zeros_like(now.ticks)
            raise SigmaError(self.fault)
        if before and not self.site.has_record and before.positions() == now.positions():
            self._ticked_other_terms = not same_terms(before.whole, now.whole)

    @property
    def is_pending(self) -> bool:
        """Whether there is anything to write into the cell."""
        return self._is_outdated or self.name != self.site.name or not np.array_equal(self.selection.ticks, self.stated)

    def read(self, text: str, is_ours: bool = False) -> None:
        """Follow the cell's present text. After a write of ours, ticks that were made since stay pending."""
        if text == self.text:
            return
        self.text, twins = text, twins_in(text, self.native, self.site.operand)
        site = successor(self.site, self._twins, twins) if self.site in self._twins else None
        if site is None or site.name not in self._names:
            self.fault = _GONE
            return
        if site.choice != self.site.choice:
            try:
                self.stated = self._ticks_of(site.choice)
            except SigmaError as error:
                self.fault = f"The positions in the cell cannot be used: {error.cause}."
                return
            self._is_outdated = False
            if not is_ours:
                self.selection.ticks = self.stated
        if site.name != self.site.name and not is_ours:
            self.name = site.name
        self.site, self._twins, self.fault = site, twins, ""

    def _ticks_of(self, choice: str) -> np.ndarray:
        if choice == self._as_run[0]:
            return self._as_run[1]
        if choice == self.selection.choice():
            return self.selection.ticks
        text, other = f"{{{choice}}}", copy(self.selection)
        arguments = parse(text)[0].body
        assert isinstance(arguments, List)
        if arguments.items[2:] or not all(map(_is_literal, descendants(arguments.items))):
            raise SigmaError("until the cell is run, only numbers and spans in braces are read")
        with Session(cache=False).evaluating(text) as evaluator:
            other.choose(arguments.items, evaluator)
        return other.ticks

    def written(self, text: str) -> str:
        """With whatever is pending, if that can be written. Up to the statement's end, `text` is the one last read."""
        if self.fault or not self.is_pending:
            return text
        return text[: self.site.start] + self.site.call(self.selection.choice(), self.name) + text[self.site.end :]

    def statement(self) -> str:
        return self.site._replace(name=None).call(self.selection.choice(), self.name)

    def warning(self) -> str:
        if self._is_copy:
            return f"This copy has not been run, so {self.name} does not follow its ticks yet." if self.name else ""
        if self.name and self.session.state.names.get(self.name) is not self.selection:
            return f"{self.name} has been cleared or assigned, and no longer follows these ticks: run the cell again."
        if changed := self._inputs.changed(self.session.state):
            return f"{changed} has changed since this cell ran. These are the earlier terms: run the cell again."
        if self._ticked_other_terms and self.selection.ticks is self._as_run[1]:
            return "The value has changed since these positions were ticked. Check that they are the terms you want."
        return ""

    def named(self) -> str:
        """The selection's name, which it is given now if it has none."""
        names = self.session.state.names
        if self.name is None:
            candidates = (f"picked{number if number > 1 else ''}" for number in count(1))
            self._take_name(next(name for name in candidates if names.get(name, self.selection) is self.selection))
        if self.name is None or names.get(self.name) is not self.selection:
            raise SigmaError(f"{self.name} does not name this selection now; run this cell first")
        return self.name

    def _take_name(self, name: str) -> None:
        self.name, self.session.state.names[name] = name, self.selection
        self._names.add(name)


def _is_literal(node: Node) -> bool:
    """The text is read at every keystroke, so nothing in it may take long or change a name."""
    return isinstance(node, Number | String | List) or (
        isinstance(node, Operation) and node.operator in ("Span", "Minus")
    )

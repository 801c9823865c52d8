"""The built-in names. Each is registered once, and help, completion and the reference page all read this.

In a docstring, a line that starts with "> " is the input of an example, and the line after it is its result.
"""

from __future__ import annotations

from collections.abc import Callable
from difflib import get_close_matches
from enum import Flag, auto
from inspect import cleandoc
from typing import NamedTuple

from sigma_nb.language.arguments import Arguments
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.results import Thing
from sigma_nb.notation.tree import Operation

Implementation = Callable[[Arguments], Thing | None]
Operator = Callable[[Operation, Evaluator], Thing | None]


class Nature(Flag):
    """What other parts of the program need to know of a built-in, without running it."""

    ANY = 0
    LINEAR = auto()  # in each of its arguments that is a value
    IN_SESSION = auto()  # it changes the session or needs all of it, so it cannot run on a worker
    KEEPS_FACTORS = auto()  # its result has the tensors and matrices of its one argument, and no others
    PROGRAM = auto()  # a definition that uses it is a program, and no mere formula; see `definitions`


class Builtin(NamedTuple):
    name: str
    topic: str  # its section of the reference page
    doc: str
    function: Implementation | None = None  # None for a word that the evaluator or `Declare` reads itself
    fewest: int = 0  # arguments
    most: int | None = None
    protected: bool = True  # only the names of the notation's first release are; a user's name shadows any other
    nature: Nature = Nature.ANY

    @property
    def summary(self) -> str:
        return " ".join(self.doc.split("\n\n")[0].split())

    @property
    def examples(self) -> list[tuple[str, str | None]]:
        """Inputs to run in turn, each with its result if one is shown."""
        lines = [*self.doc.split("\n"), ""]
        return [
            (line[2:], following if following and not following.startswith("> ") else None)
            for line, following in zip(lines, lines[1:])
            if line.startswith("> ")
        ]


BUILTINS: dict[str, Builtin] = {}
CONSTANTS: dict[str, Thing | None] = {}  # the built-in names that are values by themselves
OPERATORS: dict[str, Operator] = {}  # by their names in the syntax tree


def operator(*names: str) -> Callable[[Operator], Operator]:
    def register(function: Operator) -> Operator:
        OPERATORS.update(dict.fromkeys(names, function))
        return function

    return register


def builtin(
    name: str, topic: str, fewest: int = 1, most: int | None = 1, nature: Nature = Nature.ANY, protected: bool = True
) -> Callable[[Implementation], Implementation]:
    def register(function: Implementation) -> Implementation:
        BUILTINS[name] = Builtin(
            name, topic, cleandoc(function.__doc__ or ""), function, fewest, most, protected, nature
        )
        return function

    return register


def later_builtin(
    name: str, topic: str, fewest: int = 1, most: int | None = 1, nature: Nature = Nature.ANY
) -> Callable[[Implementation], Implementation]:
    """One that came after the first release. Its bare name is a symbol, and a user's name of the same spelling wins."""
    return builtin(name, topic, fewest, most, nature, protected=False)


def word(name: str, topic: str, doc: str, protected: bool = True, nature: Nature = Nature.ANY) -> None:
    BUILTINS[name] = Builtin(name, topic, cleandoc(doc), protected=protected, nature=nature)


def has_nature(name: str, nature: Nature) -> bool:
    return name in BUILTINS and nature in BUILTINS[name].nature


def is_protected(name: str) -> bool:
    return name in BUILTINS and BUILTINS[name].protected


def nearest(name: str, known: list[str]) -> str | None:
    same_letters = [other for other in known if other.lower() == name.lower()]
    return next(iter(same_letters or get_close_matches(name, known, 1, 0.7)), None)

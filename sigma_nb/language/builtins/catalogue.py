"""`Catalogue`: browsing the paper's identities."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.model.spinors import CHIRAL_DIMENSION
from sigma_nb.algebra.operations.dimensions import describe
from sigma_nb.errors import SigmaError
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.catalogue.entries import Entry, entries, search
from sigma_nb.language.registry import Nature, later_builtin
from sigma_nb.language.results import Result, Text
from sigma_nb.notation.tree import Name, String
from sigma_nb.render.catalogue import ShownIdentities


class Matches(ShownIdentities, Result):
    """The entries that a query finds. Its text is statements that prove them."""

    kind = "a list of catalogue entries"
    holds_values = False

    def __init__(self, query: str, found: Sequence[Entry]) -> None:
        self.query, self.entries = query, tuple(found)
        self.identities = {entry.id: entry.identity for entry in found}

    def __len__(self) -> int:
        return len(self.entries)

    def __str__(self) -> str:
        return "\n".join(entry.source.replace("\n", " ") for entry in self.entries)


def matches(query: str) -> Matches:
    if found := search(query):
        return Matches(query, found)
    families = ", ".join(dict.fromkeys(entry.id.partition("-")[0] for entry in entries()))
    raise SigmaError(f"no entry of the catalogue matches this; try {families}, misprint, an id, or text such as S[_,_]")


def dimension_warning(dimension: int) -> str | None:
    if dimension == CHIRAL_DIMENSION:
        return None
    return f"the catalogue is for Ten = 10, but this session has {describe(dimension)}; set Ten = 10 to run an entry"


@later_builtin("Catalogue", "Identities", 0, 1, nature=Nature.IN_SESSION)
def catalogue(arguments: Arguments) -> Matches:
    """Catalogue[] lists the paper's 138 identities, in corrected form. Catalogue["text"] searches them.

    The text is an id, a family such as "fierz", "misprint", or notation in which _ stands for any index. In a
    notebook a button puts an entry into a cell, as %sigma_catalogue ID does.

    > Catalogue["product-44"]
    (* product-44 *) S[a][α,β] SB[a][β,γ] == -10 Delta[α,γ]
    """
    if warning := dimension_warning(arguments.context.space.dimension):
        arguments.context.note(warning)
    if not arguments:
        return matches("")
    query = arguments.thing(0) if isinstance(arguments.nodes[0], String | Name) else None
    if not isinstance(query, Text):
        raise arguments.error(0, 'put what you look for in quotes, as in Catalogue["fierz"]')
    return matches(query.text)

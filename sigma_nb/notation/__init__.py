"""Text to syntax tree, with the position of every node. Nothing here knows what a name means."""

from sigma_nb.notation.greek import GREEK
from sigma_nb.notation.parser import is_complete, parse

__all__ = ["GREEK", "is_complete", "parse"]

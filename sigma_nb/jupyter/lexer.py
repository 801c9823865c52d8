"""Highlighting for notebooks that are converted to HTML."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pygments.lexers.algebra import MathematicaLexer
from pygments.token import Error, Name


class SigmaLexer(MathematicaLexer):
    """Mathematica's lexer, which would mark Greek letters, `%` and `$` as errors."""

    name = "Sigma"
    aliases = ["sigma"]
    filenames: list[str] = []
    mimetypes: list[str] = []

    def get_tokens_unprocessed(self, text: str, *state: Any) -> Iterator[tuple[int, Any, str]]:
        for start, kind, token in super().get_tokens_unprocessed(text, *state):
            yield start, Name if kind is Error else kind, token

"""Tab: functions, the user's names and Greek letters."""

from __future__ import annotations

import re
from typing import Any

from IPython.core.completer import CompletionContext, SimpleCompletion, context_matcher

from sigma_nb.jupyter.help import NAME
from sigma_nb.jupyter.shell import SigmaShell
from sigma_nb.jupyter.source import is_notation
from sigma_nb.language.registry import BUILTINS
from sigma_nb.language.session import Session
from sigma_nb.notation import GREEK

_FRAGMENT = re.compile(rf"(?:\\\[[A-Za-z]*\]?|{NAME.pattern})?$")
_LEFT_TO_IPYTHON = re.compile(r"(?:\\[A-Za-z]+|<<\s*\S*)$")  # TeX's \alpha, and the names of files
_QUESTION = re.compile(r"\s*\?+\s*[\w$]+")
_LONGEST_FRAGMENT = 200


def _completions(fragment: str, session: Session) -> list[SimpleCompletion]:
    if fragment.startswith("\\"):
        names = [name for name in GREEK if f"\\[{name}]".lower().startswith(fragment.lower())]
        # A menu hides the choices that do not start with what was typed, so only a lone one can be the letter.
        return [SimpleCompletion(GREEK[name] if len(names) == 1 else f"\\[{name}]", type="letter") for name in names]
    kinds = {name: "function" if entry.function else "keyword" for name, entry in BUILTINS.items()}
    kinds |= dict.fromkeys(session, "instance")
    names = [name for name in kinds if name.startswith(fragment)]
    names = names or [name for name in kinds if name.lower().startswith(fragment.lower())]
    return [SimpleCompletion(name, type=kinds[name]) for name in names]


def add_completion(shell: Any, session: Session) -> None:
    @context_matcher(priority=1000, identifier="sigma_nb")
    def matcher(context: CompletionContext) -> Any:
        typed = context.text_until_cursor
        above = context.full_text.split("\n")[: context.cursor_line]
        cursor = sum(len(line) + 1 for line in above) + len(typed)
        ours = is_notation(context.full_text, cursor, isinstance(shell, SigmaShell))
        if not (ours or _QUESTION.fullmatch(typed)) or _LEFT_TO_IPYTHON.search(typed) or typed.strip() == "%":
            return {"completions": []}
        match = _FRAGMENT.search(typed[-_LONGEST_FRAGMENT:])
        fragment = match[0] if match else ""
        # With no completion at all, IPython would offer Python's.
        found = _completions(fragment, session) or ([SimpleCompletion(fragment, type="text")] if ours else [])
        return {"completions": found, "matched_fragment": fragment, "suppress": ours}

    shell.Completer.custom_matchers.append(matcher)

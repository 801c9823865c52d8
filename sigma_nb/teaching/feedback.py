"""The verdict on one answer, and how a notebook shows it."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from typing import Any

# Its title and colour. The colours can be read on a light and on a dark theme.
_VERDICTS = {
    "correct": ("✓ Correct.", "#2e9d4f"),
    "wrong": ("✗ Not yet.", "#e0592a"),
    "unreduced": ("✗ Not reduced.", "#e0592a"),
    "unreadable": ("✗ Cannot read this.", "#e0592a"),
    "unanswered": ("Not answered yet.", "#888888"),
    "revealed": ("Solution shown.", "#888888"),
    "unchecked": ("Not checked.", "#e0592a"),
}


@dataclass(frozen=True)
class Feedback:
    verdict: str
    remark: str = ""
    excerpt: str = ""  # the line that the remark is about, with a caret below it
    for_author: str = ""  # folded away, since a student can do nothing with it

    @property
    def summary(self) -> str:
        """One line for whoever marks it."""
        if self.verdict == "revealed":
            return "It asks for the solution."
        return f"{self.verdict.capitalize()}. {self.remark}".rstrip()

    def __str__(self) -> str:
        return f"{_VERDICTS[self.verdict][0]} {self.remark}".rstrip() + (f"\n{self.excerpt}" if self.excerpt else "")

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        title, colour = _VERDICTS[self.verdict]
        excerpt = f"<pre>{escape(self.excerpt)}</pre>" if self.excerpt else ""
        if self.for_author:
            summary = "<summary>If you set this exercise</summary>"
            excerpt += f'<details>{summary}<pre style="white-space:pre-wrap">{escape(self.for_author)}</pre></details>'
        markup = (  # the classes keep MathJax from reading $1[6] as a formula
            f'<div class="mathjax_ignore tex2jax_ignore" style="border-left:4px solid {colour};padding:4px 10px">'
            f'<b style="color:{colour}">{title}</b> {escape(self.remark)}{excerpt}</div>'
        )
        return {"text/plain": str(self), "text/html": markup}

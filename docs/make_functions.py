"""Write functions.md from the docstrings of the built-in names."""

import re
from pathlib import Path

from sigma_nb.language.registry import BUILTINS

PAGE = Path(__file__).with_name("functions.md")
FIRST_TOPICS = ["Matrices and tensors", "Scalars", "Terms", "Ways to write a value"]
HEADER = """# Functions

Every built-in name, as `?Name` shows it in a notebook. [The notation](notation.md) explains the operators.

<!-- Written by make_functions.py from the docstrings. -->
"""
CALL = re.compile(r"\b[A-Z]\w*\[(?:[^\[\]]|\[[^\[\]]*\])*\]|\bx(?:\[\[.*?\]\]|\*\*y\*\*…)")


def entry(builtin):
    prose, marker, example = builtin.doc.partition("\n> ")
    text = CALL.sub(lambda match: f"`{match[0]}`", prose.strip())
    return f"### {builtin.name}\n\n{text}\n" + (f"\n```sigma\n> {example}\n```\n" if marker else "")


def page():
    topics = dict.fromkeys([*FIRST_TOPICS, *sorted(builtin.topic for builtin in BUILTINS.values())])
    sections = [HEADER]
    for topic in topics:
        sections += [
            f"## {topic}\n",
            *(entry(BUILTINS[name]) for name in sorted(BUILTINS) if BUILTINS[name].topic == topic),
        ]
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")

"""A call whose head has no meaning here: a numbered symbol, a function of Mathematica's, or a slip."""

from __future__ import annotations

from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.scalars import symbol
from sigma_nb.algebra.model.value import constant
from sigma_nb.errors import SigmaError
from sigma_nb.language.bindings import Definition
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import BUILTINS, nearest
from sigma_nb.notation.tree import Call, Name, Number

_TABLE = Path(__file__).with_name("unoffered.tsv")


@cache
def unoffered() -> dict[str, str]:
    """Mathematica's functions that we do not have, each with the nearest thing that we do."""
    rows = (line.split("\t") for line in _TABLE.read_text(encoding="utf-8").splitlines())
    return {name: advice for names, advice in rows for name in names.split()}


def not_offered(name: str) -> str:
    return f"{name} is a Mathematica function that sigma_nb does not offer; {unoffered()[name]}"


def numbered_symbol(name: str, call: Call, evaluator: Evaluator) -> Operand:
    """`Sin[1]` must not pass for one, since it would silently be a new symbol."""
    context, stem = evaluator.context, name.rstrip("'")
    if name[0].isupper() and name in unoffered():
        raise SigmaError(
            not_offered(name) + f". If it is a tensor, declare it, as in Declare[{name}, Vector]" * (len(name) < 3)
        )
    if stem != name and isinstance(context.binding(stem), Definition):
        raise SigmaError(
            f"a prime is part of a name, and takes no derivative; Vary[{stem}[x], x -> 1] is that of {stem}"
        )
    if (full := evaluator.numbered_name(call)) is None:
        raise SigmaError(_unknown(name, call, evaluator))
    if meant := _nearly_built_in(name, len(call.arguments)):
        context.warn(f"{name} is not known, so {full} is a plain symbol; did you mean {meant}?")
    return Operand(constant(symbol(full)))


@lru_cache(maxsize=256)
def _nearly_built_in(name: str, count: int) -> str | None:
    """Short names such as c and g are too often meant as they are, and so are those of Greek letters."""
    fitting = [
        x.name for x in BUILTINS.values() if x.function and x.fewest <= count <= (count if x.most is None else x.most)
    ]
    fitting += ["Eta"] * (count == 2) + ["Epsilon"] * (count > 2)
    alike = [other for other in fitting if other.lower() == name.lower()]
    return next(iter(alike or get_close_matches(name, fitting, 1, 0.8)), None) if len(name) > 2 else None


def _unknown(name: str, call: Call, evaluator: Evaluator) -> str:
    own = [known for known, binding in evaluator.names.items() if isinstance(binding, Field | Definition)]
    guess = nearest(name, [*own, *BUILTINS])
    if all(isinstance(x, Name | Number) or evaluator.is_label(x) for x in call.arguments) and call.arguments:
        fix = f"declare it, as in Declare[{name}, Vector], or define it; a symbol such as {name}[1] needs integers"
    else:
        fix = f"define it, as in {name}[x_] := …; ? lists the built-in functions"
    return f"{name} is not known; " + (f"did you mean {guess}? Otherwise {fix}" if guess else fix)

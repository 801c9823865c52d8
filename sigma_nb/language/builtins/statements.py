"""Assignments, `Clear`, and reading files."""

from __future__ import annotations

from pathlib import Path

from sigma_nb.algebra.model.foreign import DIMENSIONS
from sigma_nb.algebra.model.invariants import symbols_of
from sigma_nb.algebra.model.scalars import as_integer, names_in
from sigma_nb.algebra.model.space import SYMBOLIC
from sigma_nb.algebra.model.value import as_constant
from sigma_nb.algebra.operations.dimensions import check_dimension
from sigma_nb.errors import SigmaError
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.context import Context
from sigma_nb.language.evaluator import Evaluator, Source
from sigma_nb.language.operand import Operand
from sigma_nb.language.pitfalls import false_setting, statement_outcome
from sigma_nb.language.registry import CONSTANTS, Nature, builtin, is_protected, operator, word
from sigma_nb.language.results import Result, Thing
from sigma_nb.language.state import Case, Definition
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Blank, Call, List, Name, Node, Number, Operation, String, descendants
from sigma_nb.runtime.files import read_text

TOPIC = "Names and history"

_PAPERS_PACKAGES = {"SigmaVector10D.m", "SigmaVector.m", "SigmaVector10D`", "SigmaVector`"}

word(
    "Out",
    TOPIC,
    """Out[n] or %n is the last value of the cell numbered n. % and %% count back through statements.

    > S[a]**SB[a];
    > %^2
    100
    """,
    nature=Nature.IN_SESSION,
)
word(
    "reset", TOPIC, "reset changes nothing, since summed indices never clash. The paper's program needed it.\n\n> reset"
)
CONSTANTS["reset"] = None


def check_assignable(name: str) -> None:
    if is_protected(name):
        raise SigmaError(f"{name} is built in, and cannot be assigned to or declared; choose another name")


def assign(name: str, thing: Thing, context: Context) -> None:
    state = context.state
    if name not in DIMENSIONS:
        check_assignable(name)
        if isinstance(thing, Operand) and name in symbols_of(thing.value):
            raise SigmaError(f"{name} cannot be defined in terms of itself; give it a value first, or use another name")
        state.bind(name, thing)
        return
    operand = thing.as_operand() if isinstance(thing, Result) else thing
    scalar = None if operand is None else as_constant(operand.value)
    if name == "SpinorDimension":
        if not scalar or name in names_in(scalar):
            raise SigmaError("SpinorDimension must be a scalar other than 0")
        state.spinor_dimension = scalar
        return
    state.dimension = check_dimension(None if scalar is None else as_integer(scalar))
    if state.spinor_dimension is not None:
        state.spinor_dimension = None
        context.note(f"SpinorDimension is {context.space.unit_trace()} again")


@operator("Set", "SetDelayed")
def define(node: Operation, evaluator: Evaluator) -> Thing | None:
    context, (left, right) = evaluator.context, node.operands
    head = left.head if isinstance(left, Call) else left
    if not isinstance(head, Name):
        raise evaluator.error(left, "only a name, or a form such as X[a_, b_], can be assigned to; == asks a question")
    name = _assigned_name(head.text, right, evaluator)
    try:
        if isinstance(left, Call) or node.operator == "SetDelayed" or name not in DIMENSIONS:
            check_assignable(name)
    except SigmaError as error:
        raise evaluator.placed(error, head) from None
    patterns = tuple(_pattern(argument, evaluator) for argument in left.arguments) if isinstance(left, Call) else None
    if patterns and len({p for p in patterns if isinstance(p, str)}) < sum(isinstance(p, str) for p in patterns):
        raise evaluator.error(left, "each blank of a definition needs a name of its own")
    if node.operator == "SetDelayed":
        _add_case(name, Case(patterns, right), context)
        if patterns is None and (warning := false_setting(name, right)):
            context.warn(warning)
        return None
    start = len(context.products)
    thing = evaluator.thing(right, any_dimension=name == "Ten") if patterns is None else evaluator.operand(right)
    if isinstance(thing, Operand):
        thing = context.kept(thing, start)
    if patterns is not None and isinstance(thing, Operand):
        _add_case(name, Case(patterns, thing), context)
    else:
        assign(name, thing, context)
        if warning := false_setting(name, right):
            context.warn(warning)
    return thing


def _assigned_name(name: str, right: Node, evaluator: Evaluator) -> str:
    """An argument of a definition stands for the name that was passed, unless it is used as a value, as in m = 2 m."""
    if name not in evaluator.scope or any(isinstance(x, Name) and x.text == name for x in descendants([right])):
        return name
    return evaluator.passed_name(name) or name


def _pattern(node: Node, evaluator: Evaluator) -> str | int:
    if isinstance(node, Blank):
        return node.text
    if isinstance(node, Number) and node.denominator == 1:
        return node.numerator
    example = f"{node.text}_" if isinstance(node, Name) else "a_"
    raise evaluator.error(node, f"an argument of a definition must be a blank such as {example}, or an integer")


def _add_case(name: str, case: Case, context: Context) -> None:
    """It replaces the case with the same form. Those with more integers are tried first."""

    def form(case: Case) -> list[int | None]:
        return [pattern if isinstance(pattern, int) else None for pattern in case.patterns or ()]

    earlier = context.state.names.get(name)
    cases = earlier.cases if isinstance(earlier, Definition) and case.patterns is not None else ()
    kept = [old for old in cases if old.patterns is not None and form(old) != form(case)]
    context.state.bind(name, Definition(tuple(sorted([*kept, case], key=lambda case: form(case).count(None)))))


@builtin("Clear", TOPIC, 1, None, nature=Nature.IN_SESSION)
def clear(arguments: Arguments) -> None:
    """Clear[x, y, …] forgets values, definitions and declarations. Clear[Ten] makes the dimension a symbol.

    > x = 2; Clear[x]
    > x S[a]
    x S[a]
    """
    state = arguments.context.state
    for node in (item for given in arguments.nodes for item in (given.items if isinstance(given, List) else [given])):
        if not isinstance(node, Name):
            raise arguments.evaluator.error(node, "Clear takes names")
        name = arguments.evaluator.target(node)
        if name == "Ten":
            state.dimension = SYMBOLIC
        elif name == "SpinorDimension":
            state.spinor_dimension = None
        elif is_protected(name):
            raise arguments.evaluator.error(node, f"{name} is built in, and cannot be cleared")
        else:
            state.bind(name, None)


@operator("Sequence")
def in_turn(node: Operation, evaluator: Evaluator) -> Thing | None:
    return [evaluator.outcome(operand) for operand in node.operands][-1]


def path_to_read(name: str, file: str | None) -> Path | None:
    """What `<<name` means in `file`. None for the paper's packages, which are built in."""
    if name.replace("\\", "/").rpartition("/")[2] in _PAPERS_PACKAGES:
        return None
    path = Path(name).expanduser() if name.startswith("~/") else Path(name)
    return beside if file and (beside := Path(file).parent / path).exists() else path


@operator("Get")
def read_file(node: Operation, evaluator: Evaluator) -> Thing | None:
    """The value of the file's last statement, unless that is silenced. A path starts at the file that names it."""
    (name,), context = node.operands, evaluator.context
    assert isinstance(name, String)
    path = path_to_read(name.text, evaluator.file)
    if path is None:
        return None
    text, last = read_text(path), None
    context.depth += 1
    try:
        context.limits.check("nesting", context.depth, f"{path} seems to read itself forever: its depth")
        reader = evaluator.reading(Source(text, str(path)))
        for statement in parse(text, context.limits, str(path)):
            if last is not None:
                context.state.history.append(last)
            last = statement_outcome(statement, reader)
            shown = None if statement.silent else last
    finally:
        context.depth -= 1
    if last is not None and shown is None:
        context.state.history.append(last)
    return None if last is None else shown

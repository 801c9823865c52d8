"""`Conventions`, and the formulas that it shows."""

from __future__ import annotations

from sigma_nb.algebra.model.conventions import Choice, Choices, Setting
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.registry import Nature, later_builtin, nearest
from sigma_nb.language.results import Result, Thing, integer_in
from sigma_nb.notation.tree import List, Node, Operation, first_token
from sigma_nb.notation.unparse import unparse
from sigma_nb.render.conventions import ShownConventions

TOPIC = "Conventions"


class Conventions(ShownConventions, Result):
    kind = "a list of the conventions"


def chosen(node: Node, evaluator: Evaluator) -> tuple[Setting, Choice]:
    """What `Metric -> MostlyMinus` says. Its words are not looked up, so that a user's names do no harm."""
    if not (isinstance(node, Operation) and node.operator == "Rule"):
        raise evaluator.error(first_token(node), "a convention is set by a rule, as in Metric -> MostlyMinus")
    left, right = node.operands
    names = [setting.value for setting in Setting]
    if (name := unparse(left)) not in names:
        advice = f"did you mean {guess}?" if (guess := nearest(name, names)) else f"they are {', '.join(names)}"
        raise evaluator.error(first_token(left), f"{name} is not one of the conventions; {advice}")
    setting = Setting(name)
    choice = setting.choice(unparse(right))
    if choice is None:
        thing = evaluator.thing(right)
        choice = setting.choice(str(integer_in(thing) or evaluator.context.result(thing)))
    if choice is None:
        *others, last = map(str, setting.choices)
        raise evaluator.error(first_token(right), f"{setting} must be {', '.join(others)} or {last}")
    return setting, choice


def _choices(nodes: list[Node], evaluator: Evaluator) -> Choices:
    found: dict[Setting, Choice] = {}
    for node in nodes:
        setting, choice = chosen(node, evaluator)
        if found.setdefault(setting, choice) != choice:
            raise evaluator.error(first_token(node), f"{setting} is given twice, with different values")
    return frozenset(found.items())


@later_builtin("Conventions", TOPIC, 0, None, Nature.IN_SESSION)
def conventions(arguments: Arguments) -> Thing | None:
    """Conventions[Metric -> MostlyMinus, …] changes the settings that it names, and Conventions[] shows them all.

    They are Metric (MostlyPlus, MostlyMinus or Euclidean); Clifford, Orientation and Chirality (1 or -1); and Brackets
    (Sum or Average). The first value is the default. A value that depends on a setting is refused once that changes.

    > Ten = 4; Conventions[Metric -> MostlyMinus, Orientation -> -1]
    > {G[0]**G[0], Tr[G[a,b,c,d]**G5[]]}
    {1, -4 I Epsilon[a,b,c,d]}
    """
    state = arguments.context.state
    if not arguments.nodes:
        return Conventions(state.convention, state.dimension)
    nodes = [item for node in arguments.nodes for item in (node.items if isinstance(node, List) else [node])]
    state.convention = state.convention.changed(_choices(nodes, arguments.evaluator))
    return None

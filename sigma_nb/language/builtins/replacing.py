"""Rules, and the operators and functions that apply them."""

from __future__ import annotations

from sigma_nb.errors import SigmaError
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.registry import builtin, operator
from sigma_nb.language.results import Items, Thing
from sigma_nb.language.rule_set import RuleSet, rule_list
from sigma_nb.language.rules import Rule
from sigma_nb.notation.tree import Call, Name, Number, Operation


@operator("Rule", "RuleDelayed")
def rule(node: Operation, evaluator: Evaluator) -> Rule:
    left, right = node.operands
    if node.operator == "RuleDelayed":
        return Rule(left, right, None, evaluator.source)
    try:
        return Rule(left, right, evaluator.context.result(evaluator.thing(right)), evaluator.source)
    except SigmaError:
        # It may be meant as an index or as a tensor's name. If not, applying the rule raises the error again.
        is_label = isinstance(right, Call) and [type(argument) for argument in right.arguments] == [Number]
        if isinstance(right, Name) or is_label or (isinstance(left, Name) and evaluator.declared(left.text)):
            return Rule(left, right, None, evaluator.source)
        raise


@operator("ReplaceAll", "ReplaceRepeated")
def replace(node: Operation, evaluator: Evaluator) -> Thing:
    context, rules = evaluator.context, evaluator.thing(node.operands[1])

    def applied(rules: Thing) -> Thing:
        if isinstance(rules, Items) and len(rules) and all(isinstance(item, Items) for item in rules.items):
            return Items([context.result(applied(item)) for item in rules.items])  # one result for each solution
        try:
            rule_set = RuleSet(rule_list(rules), evaluator)
        except SigmaError as error:
            raise evaluator.placed(error, node.operands[1]) from None
        general = "Ten" in rule_set.by_name
        function = rule_set.once if node.operator == "ReplaceAll" else rule_set.repeatedly
        return context.each(evaluator.thing(node.operands[0], general), function, general)

    return applied(rules)


@builtin("Vary", "Rules", 2, 2)
def vary(arguments: Arguments) -> Thing:
    """Vary[x, rules] is the first-order variation of x: the sum of replacing one factor at a time.

    > Declare[{A, p}, Vector]
    > Vary[A[a] A[a], A[m_] :> p[m]]
    2 A[a] p[a]
    """
    rule_set = RuleSet(rule_list(arguments.thing(1)), arguments.evaluator)
    return arguments.context.each(arguments.thing(0), rule_set.variation)

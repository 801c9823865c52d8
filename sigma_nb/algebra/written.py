"""From a pattern to a term with named indices."""

from __future__ import annotations

from math import factorial, prod

from sigma_nb.algebra.objects import Layout, head_of, head_sign
from sigma_nb.algebra.scalars import Scalar, divide
from sigma_nb.algebra.signs import pairing_sign
from sigma_nb.algebra.term import Strand, Term, dummy
from sigma_nb.algebra.value import Groups, Pattern, Value, nodes_of


def term_count(pattern: Pattern, groups: Groups) -> int:
    """In how many ways the free indices can be dealt out: ∏ n_j! / ∏ m_jl!, over the free groups and their edges."""
    ways = prod([factorial(len(group)) for group in groups])
    return ways // prod([factorial(shared) for first, _, shared in pattern if first < len(groups)])


def first_term(
    layout: Layout, pattern: Pattern, coefficient: Scalar, groups: Groups, prefer_g: bool, first_dummy: int = 0
) -> Term:
    """The term that deals each group's indices out in order. The pattern is its signed average over the groups."""
    nodes = nodes_of(layout, len(groups))
    names = {node: iter(group) for node, group in enumerate(groups)}
    for tensor, span in zip(layout.tensors, nodes.tensors):
        if tensor.is_component:
            names[span[0]] = iter((tensor.name,))
    slots: list[list[tuple[str, int]]] = [[] for _ in range(nodes.size)]
    etas = []
    edge = 0
    for first, second, shared in pattern:
        for _ in range(shared):
            a = next(names[first]) if first in names else ""
            b = next(names[second]) if second in names else ""
            if a and b:
                etas.append((a, b) if a < b else (b, a))
            elif not a and not b:
                a = dummy(first_dummy)
                first_dummy += 1
            slots[first].append((a or b, edge))
            slots[second].append((b or a, edge))
            edge += 1
    for node in slots[len(groups) :]:
        node.sort()
    sign = pairing_sign([[edge for _, edge in node] for node in slots])
    indices = [tuple([name for name, _ in node]) for node in slots] + [()]  # a missing node is numbered -1
    tensors = [
        (tensor, indices[span[0]] if len(span) == 1 else sum(indices[span.start : span.stop], ()))
        for tensor, span in zip(layout.tensors, nodes.tensors)
        if span[0] not in names
    ]
    strands = []
    for line, (left, matrix, right) in zip(layout.lines, nodes.lines):
        head = head_of(line, prefer_g)
        sign *= head_sign(head, line, len(indices[matrix]))
        strands.append(Strand(head, line, indices[matrix], indices[left], indices[right]))
    return Term(coefficient if sign > 0 else -coefficient, tuple(sorted(etas)), tuple(tensors), tuple(strands))


def only_term(value: Value, first_dummy: int = 0) -> Term | None:
    """The value as one term, if it plainly is one."""
    if len(value.parts) != 1:
        return None
    ((layout, part),) = value.parts.items()
    if not isinstance(part, dict) or len(part) != 1:
        return None
    ((pattern, coefficient),) = part.items()
    if value.groups and term_count(pattern, value.groups) != 1:
        return None
    return first_term(layout, pattern, coefficient, value.groups, value.traits.prefer_g, first_dummy)


def compact_term(layout: Layout, pattern: Pattern, coefficient: Scalar, groups: Groups, prefer_g: bool) -> Term:
    """The pattern as one term with brackets. A group whose indices all sit on one matrix or form needs none."""
    ends: list[list[int]] = [[] for _ in groups]
    for first, second, _ in pattern:
        if first < len(groups):
            ends[first].append(second)
        if second < len(groups):
            ends[second].append(first)
    bracketed: set[int] = set()
    for node, others in enumerate(ends):
        # Between two groups that are paired off entirely, one bracket antisymmetrises both.
        settled = len(others) == 1 and (others[0] >= len(groups) or others[0] in bracketed)
        if len(groups[node]) > 1 and not settled:
            bracketed.add(node)
    brackets = tuple(groups[node] for node in sorted(bracketed))
    weight = divide(coefficient, prod(factorial(len(group)) for group in brackets))
    return first_term(layout, pattern, weight, groups, prefer_g)._replace(brackets=brackets)

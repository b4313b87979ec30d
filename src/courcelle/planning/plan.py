"""Plans: the automaton of a formula as a tree. Besides the connectives, the nodes are

    tally(test, vertices, edges, hopeless vertices, hopeless edges, last chance)
    neighbourhood(predicate)
    partition(together, acyclic, marks ends, edges, marked, source, target)
    exists(variable, ..., plan)

Each is the automaton of that name in native/engine/automata, whose header explains its fields.
"""

from __future__ import annotations

from ..logic.core import conjoin, disjoin, negate, operands
from ..logic.syntax import FALSE, SOME, TRUE, Node, Test
from .predicates import as_filter, counters, equivalent, fits_a_byte, mirror


def tally(
    test: Test = SOME,
    *,
    vertices: Node = FALSE,
    edges: Node = FALSE,
    hopeless_vertices: Node = FALSE,
    hopeless_edges: Node = FALSE,
    last_chance: Node = FALSE,
) -> Node:
    if vertices is FALSE and edges is FALSE:
        return TRUE if test.holds(0) else FALSE
    return Node("tally", test, vertices, edges, hopeless_vertices, hopeless_edges, last_chance)


def partition(
    edges: Node,
    *,
    acyclic: bool = False,
    marks_ends: bool = False,
    marked: Node = FALSE,
    source: Node = FALSE,
    target: Node = FALSE,
) -> Node:
    together = marks_ends or marked is not FALSE or source is not FALSE
    if not (together or acyclic):
        return TRUE
    return Node("partition", together, acyclic, marks_ends, edges, marked, source, target)


def within(vertices: Node, edges: Node) -> Node:
    """The edges that satisfy `edges`, with both ends among `vertices`."""
    return conjoin(edges, vertices, mirror(vertices))


def is_filter(node: Node) -> bool:
    return node.op == "tally" and node.args[0] == SOME and all(arg is FALSE for arg in node.args[3:])


def some_vertex(predicate: Node) -> Node | None:
    """The plan for "some vertex satisfies the predicate", unless a vertex would need too many states."""
    cases = []
    for part in operands(predicate, "or"):
        if found := as_filter(part):
            cases.append(tally(vertices=found[0], edges=found[1]))
        elif fits_a_byte(part):
            cases.append(Node("neighbourhood", part))
        else:
            return None
    return disjoin(*cases)


def merge(plan: Node) -> Node:
    """Let one automaton do the work of several, among the operands of an `and` or an `or`."""
    if plan.op == "or":
        return negate(merge(negate(plan)))
    merged: list[Node] = []
    for part in operands(plan, "and"):
        for i, earlier in enumerate(merged):
            if both := _both(earlier, part):
                merged[i] = both
                break
        else:
            merged.append(part)
    return conjoin(*merged)


def _both(one: Node, other: Node) -> Node | None:
    if one.op == other.op == "partition":
        connected, forest = (one, other) if one.args[0] else (other, one)
        if not forest.args[0] and connected.args[5] is FALSE and equivalent(one.args[3], other.args[3]):
            return Node("partition", connected.args[0], True, *connected.args[2:])
    if not one.op == other.op == "not":
        return None
    a, b = one.args[0], other.args[0]
    if is_filter(a) and is_filter(b):
        return negate(tally(vertices=disjoin(a.args[1], b.args[1]), edges=disjoin(a.args[2], b.args[2])))
    if a.op == b.op == "neighbourhood" and counters(a.args[0]).keys() == counters(b.args[0]).keys():
        either = disjoin(a.args[0], b.args[0])
        return negate(Node("neighbourhood", either)) if fits_a_byte(either) else None
    return None

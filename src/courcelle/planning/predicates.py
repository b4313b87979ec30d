"""Predicates: what an automaton can ask of one vertex or one edge.

They are Boolean combinations of two atoms:

    bit(X, slot)            X contains the vertex or first end (slot 0), the second end (1), or the edge (2)
    degree(edges, test)     the vertex's edges that satisfy `edges`, seen from it, pass `test` in number
"""

from __future__ import annotations

from math import lcm, prod

from ..logic.core import CONNECTIVES, atoms, conjoin, disjoin, map_atoms, operands
from ..logic.syntax import FALSE, SOME, Node, Var

FIRST, SECOND, ALONG = 0, 1, 2
MAX_CODES = 250  # A vertex's state is one byte.
_MAX_COMPARED_ATOMS = 18


def bit(variable: Var, slot: int = FIRST) -> Node:
    return Node("bit", variable, slot)


def degree_atoms(predicate: Node) -> list[Node]:
    return list(dict.fromkeys(atom for atom in atoms(predicate) if atom.op == "degree"))


def mirror(predicate: Node) -> Node:
    """The same predicate from the edge's other end. It must have no degree atom."""
    return map_atoms(
        predicate, lambda atom: atom if atom.args[1] == ALONG else bit(atom.args[0], 1 - atom.args[1])
    )


def counters(predicate: Node) -> dict[Node, tuple[int, int]]:
    """For each kind of edge that is counted, the threshold and the period that all tests on it need."""
    needs: dict[Node, tuple[int, int]] = {}
    for atom in degree_atoms(predicate):
        edges, test = atom.args
        threshold, period = needs.get(edges, (0, 1))
        needs[edges] = max(threshold, test.threshold), lcm(period, test.modulus)
    return needs


def count_tuples(predicate: Node) -> int:
    return prod(threshold + period for threshold, period in counters(predicate).values())


def fits_a_byte(predicate: Node) -> bool:
    bits = {atom for atom in atoms(predicate) if atom.op == "bit"}
    kinds_of_vertex: int = 2 ** min(len(bits), _plain_parts(predicate))
    return kinds_of_vertex * count_tuples(predicate) <= MAX_CODES


def _plain_parts(predicate: Node) -> int:
    """How many truth values, besides those of its degree atoms, determine the predicate."""
    if not degree_atoms(predicate):
        return 1
    if predicate.op not in CONNECTIVES:
        return 0
    counting = [part for part in predicate.args if degree_atoms(part)]
    return sum(map(_plain_parts, counting)) + (len(counting) < len(predicate.args))


def as_filter(predicate: Node) -> tuple[Node, Node] | None:
    """Predicates without degrees, on vertices and on edges, one of which holds somewhere exactly if this does."""
    if not degree_atoms(predicate):
        return predicate, FALSE
    if predicate.op == "degree":
        return (FALSE, predicate.args[0]) if predicate.args[1] == SOME else None
    if predicate.op == "or":
        filters = [found for part in predicate.args if (found := as_filter(part))]
        if len(filters) < len(predicate.args):
            return None
        return disjoin(*(vertices for vertices, _ in filters)), disjoin(*(edges for _, edges in filters))
    counting = [part for part in operands(predicate, "and") if degree_atoms(part)]
    found = as_filter(counting[0]) if predicate.op == "and" and len(counting) == 1 else None
    if found is None:
        return None
    plain = [part for part in predicate.args if part is not counting[0]]
    return conjoin(*plain, found[0]), conjoin(*plain, found[1])


def equivalent(one: Node, other: Node) -> bool:
    """True only if the two agree under all truth values of their atoms."""
    distinct = list(dict.fromkeys([*atoms(one), *atoms(other)]))
    if len(distinct) > _MAX_COMPARED_ATOMS:
        return one == other
    everywhere: int = (1 << 2 ** len(distinct)) - 1
    columns = {atom: everywhere // ((1 << 2**i) + 1) for i, atom in enumerate(distinct)}

    def table(predicate: Node) -> int:
        if predicate.op not in CONNECTIVES:
            return int(columns[predicate])
        result = 0 if predicate.op in ("false", "or") else everywhere
        for part in map(table, predicate.args):
            result = (
                result & part
                if predicate.op == "and"
                else result | part
                if predicate.op == "or"
                else result ^ part
            )
        return result

    return table(one) == table(other)


def impossible(*parts: Node) -> bool:
    return equivalent(conjoin(*parts), FALSE)

"""Recognises a cycle that is spelled out with a set quantifier.

The usual spellings ask for a non-empty set of vertices or edges in which no degree is below 2. Such a set
holds a cycle. Conversely a shortest cycle is such a set, is connected, and has all its degrees equal to 2.
"""

from __future__ import annotations

from ..logic.core import conjoin, map_atoms, negate, operands
from ..logic.syntax import EDGE, EDGES, FALSE, TRUE, VERTEX, Node
from .conditions import Conditions, need
from .locality import Locality, NotLocal
from .plan import partition, within
from .predicates import (
    ALONG,
    MAX_CODES,
    SECOND,
    bit,
    count_tuples,
    degree_atoms,
    equivalent,
    impossible,
    mirror,
)


def plan_cycle(formula: Node, locality: Locality) -> Node | None:
    """The plan of `exists C. ...` if it says that something has a cycle."""
    cycle, conjuncts = formula.args[0], operands(formula.args[1], "and")
    try:
        member = bit(cycle, ALONG) if cycle.sort == EDGES else bit(cycle)
        local = [part for part in conjuncts if not _true_of_cycles(part, member, locality)]
        asked = Conditions([cycle], local, locality)
        sized = any(part.op == "size" for part in conjuncts)
        need(bool(asked.wanted) or sized)
        allowed = _usable_edges(asked) if cycle.sort == EDGES else _usable_vertices(asked)
        for sort, predicate in asked.wanted:  # Each must say no more and no less than that C has a member.
            need(sort == (EDGE if cycle.sort == EDGES else VERTEX) and not degree_atoms(predicate))
            need(impossible(asked.given(predicate, FALSE)))
            need(impossible(allowed, negate(asked.given(predicate, TRUE))))
    except NotLocal:
        return None
    return negate(partition(allowed if cycle.sort == EDGES else within(allowed, TRUE), acyclic=True))


def _true_of_cycles(atom: Node, member: Node, locality: Locality) -> bool:
    """Whether the atom says that the set is connected, or that it has at least 1, 2 or 3 members."""
    if atom.op == "size":
        fits = atom.args[1].op == ">=" and 1 <= atom.args[1].value <= 3
    else:
        fits = atom.op == "joined" or (atom.op == "connected" and locality.members(atom.args[1]) is TRUE)
    return fits and locality.members(atom.args[0]) == member


def _by_degree(forbidden: Node, counted: Node) -> list[Node]:
    """The predicate for the degrees 0, 1, 2 and on, until they repeat. It may count only the `counted` edges."""
    need(all(equivalent(atom.args[0], counted) for atom in degree_atoms(forbidden)))
    need(count_tuples(forbidden) <= MAX_CODES)

    def at(degree: int) -> Node:
        values = {atom: TRUE if atom.args[1].holds(degree) else FALSE for atom in degree_atoms(forbidden)}
        return map_atoms(forbidden, lambda atom: values.get(atom, atom))

    return [at(degree) for degree in range(3 + count_tuples(forbidden))]


def _usable_vertices(asked: Conditions) -> Node:
    need(impossible(asked.no_edge) and impossible(asked.given(asked.no_vertex, FALSE)))
    none, one, two, *more = _by_degree(asked.given(asked.no_vertex, TRUE), bit(asked.part, SECOND))
    need(equivalent(conjoin(none, one), TRUE) and all(impossible(two, negate(each)) for each in more))
    return negate(two)


def _usable_edges(asked: Conditions) -> Node:
    none, one, two, *_ = _by_degree(asked.no_vertex, bit(asked.part, ALONG))
    need(impossible(none) and equivalent(one, TRUE) and impossible(two))
    need(impossible(asked.given(asked.no_edge, FALSE)))
    allowed = negate(asked.given(asked.no_edge, TRUE))
    return conjoin(allowed, mirror(allowed))

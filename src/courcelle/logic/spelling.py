"""The structural atoms written with set quantifiers, as plain CMSO2 has them. Tests compare with this."""

from __future__ import annotations

from collections.abc import Callable

from .atoms import Acyclic, At, Dag, Deg, In, Inc, Joined, Leads, Reach, Strong, Subgraph
from .core import conjoin, disjoin, exists, forall, member, negate, rebuild
from .shape import ENTERING, LEAVING, TAILS
from .syntax import EDGE, EDGES, SOME, TRUE, VERTEX, VERTICES, Node, SetOf, Test, Var


def spell_out(formula: Node) -> Node:
    atom = rebuild(formula, spell_out)
    if not isinstance(formula, (Subgraph, Joined)):
        return atom
    assert isinstance(atom, (Subgraph, Joined))
    part = Var("R", EDGES if isinstance(atom, Acyclic) else VERTICES)
    e, u, v = Var("e", EDGE), Var("u", VERTEX), Var("v", VERTEX)

    def some_end(condition: Callable[[Var], Node], halves: Var | None = None) -> Node:
        end = Var("w", VERTEX)
        return exists(end, conjoin(Inc(e, end), At(e, end, halves) if halves else TRUE, condition(end)))

    def inside(x: Var) -> Node:
        return In(x, part)

    usable = member(e, atom.edges)
    if isinstance(atom, Subgraph):
        usable = conjoin(usable, negate(some_end(lambda end: negate(member(end, atom.vertices)))))
    if isinstance(atom, Acyclic):  # Every non-empty set of usable edges has a leaf.
        leaf = exists(v, Deg(v, SetOf(e, inside(e)), Test("=", 1)))
        stray = exists(e, conjoin(inside(e), negate(usable)))
        return forall(part, disjoin(leaf, stray, negate(exists(e, inside(e)))))
    if isinstance(atom, Dag):  # Every non-empty set of vertices has a sink.
        onward = Deg(v, SetOf(e, conjoin(usable, some_end(inside, ENTERING))), SOME, TAILS)
        return forall(
            part, disjoin(exists(v, conjoin(inside(v), negate(onward))), negate(exists(u, inside(u))))
        )
    out, into = (LEAVING, ENTERING) if isinstance(atom, (Leads, Strong)) else (None, None)
    crossed = exists(
        e, conjoin(usable, some_end(inside, out), some_end(lambda end: negate(inside(end)), into))
    )
    if isinstance(atom, (Reach, Leads)):
        return forall(part, disjoin(crossed, negate(inside(atom.source)), inside(atom.target)))
    ends_only = isinstance(atom, Joined) or (isinstance(atom, Strong) and atom.ends_only)
    marked = (
        atom.vertices
        if isinstance(atom, Subgraph) and not ends_only
        else SetOf(u, Deg(u, SetOf(e, usable), SOME))
    )
    met, missed = conjoin(member(u, marked), inside(u)), conjoin(member(v, marked), negate(inside(v)))
    return forall(part, disjoin(crossed, negate(conjoin(exists(u, met), exists(v, missed)))))

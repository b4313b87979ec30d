"""Whether a formula could tell a graph from the simple graph underneath. In doubt, it could."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .atoms import Acyclic, Dag, Deg, Eq, In, Joined, Size, Strong
from .context import Facts, in_context
from .core import member
from .shape import LOOPED
from .syntax import SOME, Exists, Node, Var


class Sensitivity(NamedTuple):
    copies: bool
    loops: bool


def sensitivity(formula: Node) -> Sensitivity:
    """For a core formula that was lowered for `MULTI`."""
    copies = loops = False

    def look(atom: Node, facts: Facts) -> Node:
        nonlocal copies, loops
        match atom:
            case Eq(x) if x.on_edges:
                copies = True
            case Size(members) | Deg(_, members) if members.variable.on_edges:
                copies, loops = copies or atom.test != SOME, True
            case Deg(v, members):
                loops = loops or not facts.refute(member(v, members))
            case Acyclic():
                copies = loops = True
            case Dag() | Joined() | Strong(ends_only=True):
                loops = True
            case In(x, many):
                loops = loops or many is LOOPED
        return atom

    in_context(formula, look)
    edges = [x for x in _quantified(formula) if x.on_edges]
    return Sensitivity(copies or any(x.is_set for x in edges), loops or bool(edges))


def _quantified(formula: Node) -> Iterator[Var]:
    if isinstance(formula, Exists):
        yield formula.variable
    for child in formula.args:
        if isinstance(child, Node):
            yield from _quantified(child)

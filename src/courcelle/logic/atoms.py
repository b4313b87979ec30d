"""The atoms of core formulas. They take variables, or sets written as `SetOf`, and no other terms."""

from __future__ import annotations

from .syntax import Node, SetOf, Test, Var


class In(Node):
    element: Var
    set: Var


class _Pair(Node):
    left: Var
    right: Var

    def other(self, x: Var) -> Var:
        return self.right if self.left is x else self.left


class Eq(_Pair):
    """Two elements are one. Make it with `equal`, which orders them."""


class Adj(_Pair):
    """An edge joins two *different* vertices, loops or not. Make it with `adjacent`, which orders them."""


class Inc(Node):
    edge: Var
    vertex: Var


class Across(_Pair):
    """The vertices are `Adj`, and the edges between them have their half at `left` in a set of halves.

    The set treats all edges between two vertices alike. Lowering writes the `Adj` beside it, for planning to find.
    """

    halves: Var


class At(Node):
    """The edge is `Inc` to the vertex, and its half there is in a set of halves.

    The set treats both halves of a loop alike. Lowering writes the `Inc` beside it, for planning to find.
    """

    edge: Var
    vertex: Var
    halves: Var


class Size(Node):
    members: SetOf
    test: Test


class Deg(Node):
    """A test on the number of halves at the vertex whose edge, or whose far end, is among the members.

    With `halves`, only those count. A loop has two halves at its vertex.
    """

    vertex: Var
    members: SetOf
    test: Test
    halves: Var | None = None


class Joined(Node):
    """The edges form a connected subgraph, or there are none."""

    edges: SetOf


class Subgraph(Node):
    """A statement about the vertices, and those of the edges that have both ends among them."""

    vertices: SetOf
    edges: SetOf


class Connected(Subgraph):
    pass


class Acyclic(Subgraph):
    pass


class Reach(Subgraph):
    """A path of the subgraph's edges joins the two, or they are one vertex, which may then lie outside it."""

    source: Var
    target: Var


class Leads(Subgraph):
    """As `Reach`, along the arcs. This and the next two atoms tell directions by the set `TAILS`."""

    source: Var
    target: Var


class Dag(Subgraph):
    pass


class Strong(Subgraph):
    """Each of the vertices leads to each. With `ends_only`, those without an edge are left out."""

    ends_only: bool = False

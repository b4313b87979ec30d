"""Plans: the automaton of a formula, as a tree of connectives over the nodes below.

Each node is the automaton of that name in native/engine/automata. Its fields are predicates (predicates.py),
and one on edges holds for an edge if it holds one way round or the other.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..logic.core import atoms, conjoin, disjoin, negate, operands, truth
from ..logic.shape import TAILS
from ..logic.syntax import FALSE, SOME, TRUE, And, Node, Not, Or, Test, Var
from .predicates import Bit, as_filter, count_tuples, counters, equivalent, fits_a_byte, mirror

if TYPE_CHECKING:
    from .clauses import Clauses


class Tally(Node):
    """The number of vertices and edges that satisfy the predicates passes the test.

    With `by_halves`, an edge counts once for each way round that it satisfies `edges`. The other fields only
    let the automaton settle early: the test must fail if something is hopeless, and nothing is counted
    any more once a vertex that is the last chance has had all its edges.
    """

    test: Test = SOME
    vertices: Node = FALSE
    edges: Node = FALSE
    hopeless_vertices: Node = FALSE
    hopeless_edges: Node = FALSE
    last_chance: Node = FALSE
    by_halves: bool = False

    @property
    def is_filter(self) -> bool:
        """Whether it just asks for some vertex or edge, and so has no state."""
        return self == Tally(SOME, self.vertices, self.edges)


class Neighbourhood(Node):
    """Some vertex satisfies the predicate, which may count its edges."""

    predicate: Node


class Partition(Node):
    """A statement about the components that the edges form.

    It holds if the marked vertices, with `marks_ends` the ends of the edges, lie in one component, or if the
    source and the target do. With `acyclic`, the edges must also form no cycle.
    """

    edges: Node
    acyclic: bool = False
    marks_ends: bool = False
    marked: Node = FALSE
    source: Node = FALSE
    target: Node = FALSE

    @property
    def together(self) -> bool:
        """Whether it asks for anything to be connected."""
        return self.marks_ends or self.marked is not FALSE or self.source is not FALSE


class Reachability(Node):
    """A question about the directed paths along the edges, each taken the way round that satisfies `forward`.

    "acyclic": there is no cycle. "path": the source leads to the target. "spread": it leads to every marked vertex,
    and no third is on an edge. "strong": the marked vertices lead to each other, and no other is on an edge.
    With `marks_ends`, the ends of the edges are the marked vertices.
    """

    question: str
    edges: Node
    marks_ends: bool = False
    marked: Node = FALSE
    source: Node = FALSE
    target: Node = FALSE
    forward: Node = Bit(TAILS)


class Components(Node):
    """Some component of the edges meets the condition, a connective over `components.Inside`.

    A lone vertex is a component.
    """

    edges: Node
    condition: Node


class Ground(Node):
    """Clauses hold that were written out for one graph, over these variables.

    The digits are given sets that spell, in binary, the number of each element that the clauses read.
    """

    clauses: Clauses
    variables: tuple[Var, ...]
    vertex_digits: tuple[Var, ...]
    edge_digits: tuple[Var, ...]


class Block(Node):
    """Some values of the variables satisfy the body. At the root, its rows are those of the tables."""

    variables: tuple[Var, ...]
    body: Node

    def bound(self) -> tuple[Var, ...]:
        return self.variables

    @property
    def kinds(self) -> tuple[list[Var], list[Var]]:
        return split_by_kind(self.variables)

    def growth(self, edge_rows: int) -> float:
        """Roughly how many times more rows a table has for each further boundary vertex.

        A lone edge has two, which measures the guesses. The factors for state are fitted to real networks.
        """
        growth = max(edge_rows, 2) ** 0.5
        for atom in atoms(self.body):
            if isinstance(atom, Neighbourhood):
                growth *= count_tuples(atom.predicate) ** 0.35
            elif isinstance(atom, Reachability):
                growth *= 3.2
            elif not isinstance(atom, Tally):
                growth *= 2.6 if growth < 2.4 else 1.8
            growth = min(growth, 8.0)
        # These automata constrain each other's states, so far fewer rows occur than the product of the factors.
        if growth > 2.6 and all(isinstance(a, Tally | Neighbourhood | Partition) for a in atoms(self.body)):
            growth = (2.6 * growth) ** 0.5
        return float(growth)


def split_by_kind(variables: Sequence[Var]) -> tuple[list[Var], list[Var]]:
    """The variables over vertices, and those over edges. The native core numbers each kind in this order."""
    return [x for x in variables if not x.on_edges], [x for x in variables if x.on_edges]


def tally(test: Test = SOME, **predicates: Node) -> Node:
    """A `Tally`, or a constant if it counts nothing."""
    plan = Tally(test).but(**predicates)
    return truth(test.holds(0)) if plan.vertices is plan.edges is FALSE else plan


def partition(edges: Node, **fields: Node | bool) -> Node:
    """A `Partition`, or a constant if it asks nothing."""
    plan = Partition(edges).but(**fields)
    return plan if plan.together or plan.acyclic else TRUE


def within(vertices: Node, edges: Node) -> Node:
    """The edges that satisfy `edges`, with both ends among `vertices`."""
    return conjoin(edges, vertices, mirror(vertices))


def some_vertex(predicate: Node) -> Node | None:
    """The plan for "some vertex satisfies the predicate", unless a vertex would need too many states."""
    cases = []
    for part in operands(predicate, Or):
        if found := as_filter(part):
            cases.append(tally(vertices=found.vertices, edges=found.edges))
        elif fits_a_byte(part):
            cases.append(Neighbourhood(part))
        else:
            return None
    return disjoin(*cases)


def merge(plan: Node) -> Node:
    """Let one automaton do the work of several, among the operands of an `and` or an `or`."""
    if isinstance(plan, Or):
        return negate(merge(negate(plan)))
    merged: list[Node] = []
    for part in operands(plan, And):
        for i, earlier in enumerate(merged):
            if both := _both(earlier, part):
                merged[i] = both
                break
        else:
            merged.append(part)
    return conjoin(*merged)


def _both(one: Node, other: Node) -> Node | None:
    match one, other:
        case Partition() as a, Partition() as b:
            connected, forest = (a, b) if a.together else (b, a)
            if not forest.together and connected.source is FALSE and equivalent(a.edges, b.edges):
                return connected.but(acyclic=True)
        case Not(Tally() as c), Not(Tally() as d) if c.is_filter and d.is_filter:
            return negate(tally(vertices=disjoin(c.vertices, d.vertices), edges=disjoin(c.edges, d.edges)))
        case Not(Neighbourhood(p)), Not(Neighbourhood(q)) if counters(p).keys() == counters(q).keys():
            either = disjoin(p, q)
            return negate(Neighbourhood(either)) if fits_a_byte(either) else None
    return None

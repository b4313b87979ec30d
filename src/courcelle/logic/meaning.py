"""What a formula means, by brute force. This is the definition of the language, and the tests' oracle.

A vertex is any hashable, an edge is the frozenset of its ends, and a set is a frozenset.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import Any

from .syntax import (
    EDGES,
    ELEMENT_OF,
    VERTEX,
    VERTICES,
    And,
    Atom,
    Call,
    Combined,
    Constant,
    Ends,
    Everything,
    Exists,
    Forall,
    Iff,
    Node,
    Not,
    Or,
    ParsedQuery,
    SetOf,
    Term,
    Var,
    sort_of,
)

Values = Mapping[Var, Any]
Set = frozenset[Any]


class Structure:
    """A graph, as the logic sees it."""

    def __init__(self, vertices: Iterable[Hashable], edges: Iterable[Iterable[Hashable]]) -> None:
        self.vertices: Set = frozenset(vertices)
        self.edges: Set = frozenset(map(frozenset, edges))

    def solutions(self, query: ParsedQuery, given: Values) -> Iterator[dict[str, Any]]:
        """Every value of the unknowns that satisfies the query."""
        for choice in product(*(self.domain(unknown.sort) for unknown in query.unknowns)):
            values = dict(zip(query.unknowns, choice, strict=True))
            if self.holds(query.formula, {**given, **values}):
                yield {unknown.name: value for unknown, value in values.items()}

    def domain(self, sort: str) -> Sequence[Any]:
        elements = list(self.vertices if sort in (VERTEX, VERTICES) else self.edges)
        if sort not in ELEMENT_OF:
            return elements
        return [frozenset(some) for size in range(len(elements) + 1) for some in combinations(elements, size)]

    def holds(self, formula: Node, values: Values) -> bool:
        match formula:
            case Atom(name, terms, test):
                operands, sort = [self.value(term, values) for term in terms], sort_of(terms[-1])
                return (
                    test.holds(self._count(operands, sort)) if test else self._relation(name, operands, sort)
                )
            case Constant(value):
                return value
            case Not(operand):
                return not self.holds(operand, values)
            case And():
                return all(self.holds(part, values) for part in formula.parts)
            case Or():
                return any(self.holds(part, values) for part in formula.parts)
            case Iff(left, right):
                return self.holds(left, values) == self.holds(right, values)
            case Exists(x, body) | Forall(x, body):
                cases = (self.holds(body, {**values, x: value}) for value in self.domain(x.sort))
                return any(cases) if isinstance(formula, Exists) else all(cases)
        assert isinstance(formula, Call)
        passed = (self.value(term, values) for term in formula.arguments)
        bound = dict(zip(formula.definition.parameters, passed, strict=True))
        return self.holds(formula.definition.body, {**values, **bound})

    def _count(self, operands: list[Any], sort: str) -> int:
        match operands:
            case [v, counted] if sort == EDGES:
                return sum(v in edge for edge in counted)
            case [v, counted]:
                return sum(frozenset((u, v)) in self.edges for u in counted)
        return len(*operands)

    def _relation(self, op: str, operands: list[Any], last_sort: str) -> bool:
        match op, operands:
            case "eq", [x, y]:
                return bool(x == y)
            case "in", [x, many]:
                return x in many
            case "subset", [small, large]:
                return bool(small <= large)
            case "adj", [u, v]:
                return frozenset((u, v)) in self.edges
            case "inc", [edge, v]:
                return v in edge
            case "partition", parts:
                whole = self.edges if last_sort == EDGES else self.vertices
                return all(sum(x in part for part in parts) == 1 for x in whole)
            case "connected", [vertices, edges]:
                return len(_components(vertices, edges)) <= 1
        vertices = _ends(operands[-1]) if last_sort == EDGES else operands[-1]
        edges = operands[-1] if last_sort == EDGES else frozenset(e for e in self.edges if e <= vertices)
        components = _components(vertices, edges)
        if op == "connected":
            return len(components) <= 1
        if op == "acyclic":
            return len(edges) == len(vertices) - len(components)
        s, t, _ = operands  # reach: the path of no edges lies along any edge set.
        return (s == t and last_sort == EDGES) or any({s, t} <= part for part in components)

    def value(self, term: Term, values: Values) -> Any:
        match term:
            case Var():
                return values[term]
            case Everything(sort):
                return self.edges if sort == EDGES else self.vertices
            case Ends(edges):
                return _ends(self.value(edges, values))
            case SetOf(x, body):
                return frozenset(
                    each for each in self.domain(x.sort) if self.holds(body, {**values, x: each})
                )
            case Combined(sign, left, right):
                one, other = self.value(left, values), self.value(right, values)
                return one | other if sign == "+" else one & other if sign == "&" else one - other


def _ends(edges: Set) -> Set:
    return frozenset().union(*edges)


def _components(vertices: Set, edges: Set) -> list[Set]:
    components = [frozenset({v}) for v in vertices]
    for edge in edges:
        if edge <= vertices:
            touched = frozenset(part for part in components if part & edge)
            components = [part for part in components if part not in touched] + [_ends(touched)]
    return components

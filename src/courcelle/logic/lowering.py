"""From a parsed formula to a core formula: definitions and set terms are expanded."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import combinations

from .atoms import Acyclic, Connected, Deg, In, Inc, Joined, Reach, Size
from .core import adjacent, conjoin, disjoin, equal, exists, forall, iff, negate, rebuild, rename, truth
from .shape import LOOPED, NEIGHBOURS, SIMPLE, Shape
from .syntax import (
    EDGE,
    EDGES,
    ELEMENT_OF,
    FALSE,
    SOME,
    TRUE,
    VERTEX,
    VERTICES,
    Atom,
    Call,
    Combined,
    Ends,
    Everything,
    Exists,
    Forall,
    Node,
    SetOf,
    Term,
    Test,
    Var,
    sort_of,
)

Bindings = Mapping[Var, Term]


def lower(formula: Node, shape: Shape = SIMPLE) -> Node:
    """The core formula that means the same on graphs of this shape."""
    return _Lowering(shape).formula(formula, {})


class _Lowering:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape

    def formula(self, formula: Node, bindings: Bindings) -> Node:
        match formula:
            case Exists(old, body) | Forall(old, body):
                x = old.copy()
                quantify = exists if isinstance(formula, Exists) else forall
                return quantify(x, self.formula(body, {**bindings, old: x}))
            case Call(definition, arguments):
                passed = (self.resolve(term, bindings) for term in arguments)
                return self.formula(definition.body, dict(zip(definition.parameters, passed, strict=True)))
            case Atom(name, terms, test):
                resolved = [self.resolve(term, bindings) for term in terms]
                return self.count(resolved, test) if test else self.relation(name, resolved)
        return rebuild(formula, lambda child: self.formula(child, bindings))

    def resolve(self, term: Term, bindings: Bindings) -> Term:
        match term:
            case Var():
                return bindings.get(term, term)
            case Ends(edges):
                return Ends(self.resolve(edges, bindings))
            case Combined(sign, left, right):
                return Combined(sign, self.resolve(left, bindings), self.resolve(right, bindings))
        return term

    def relation(self, name: str, terms: list[Term]) -> Node:
        match name, terms:
            case "eq", [Var() as x, Var() as y] if not x.is_set:
                return equal(x, y)
            case "eq", [one, other]:
                return _for_each(one, lambda x: iff(_member(x, one), _member(x, other)))
            case "adj", [Var() as u, Var() as v]:
                return disjoin(
                    adjacent(u, v), conjoin(equal(u, v), In(u, LOOPED)) if self.shape.loops else FALSE
                )
            case "inc", [Var() as e, Var() as v]:
                return Inc(e, v)
            case "in", [Var() as x, many]:
                return _member(x, many)
            case "subset", [small, large]:
                return _for_each(small, lambda x: disjoin(negate(_member(x, small)), _member(x, large)))
            case "partition", [first, *_]:
                return _for_each(first, lambda x: _exactly_one([_member(x, part) for part in terms]))
            case "connected", [vertices, edges]:
                return Connected(_set(vertices), _set(edges))
            case "connected", [edges] if sort_of(edges) == EDGES:
                return Joined(_set(edges))
            case "reach", [Var() as s, Var() as t, within]:
                ends = [_member(end, within) for end in (s, t) if sort_of(within) == VERTICES]
                return conjoin(*ends, Reach(*_subgraph(within), s, t))
        return {"connected": Connected, "acyclic": Acyclic}[name](*_subgraph(*terms))

    def count(self, terms: list[Term], test: Test) -> Node:
        match terms:
            case [Var() as v, counted]:
                distinct = self.shape.multi and sort_of(counted) == VERTICES
                return count(Deg(v, _set(counted), test, NEIGHBOURS if distinct else None))
        return count(Size(_set(*terms), test))


def count(atom: Size | Deg) -> Node:
    """The atom, simplified."""
    test, members = atom.test, atom.members
    if test.threshold == 0 and test.modulus == 1:
        return TRUE
    if test == Test("=", 0):
        return negate(count(atom.but(test=SOME)))
    if members.body is FALSE:
        return truth(test.holds(0))
    if test != SOME:
        return atom
    if isinstance(atom, Size):
        return exists(members.variable, members.body)
    return atom.but(halves=None) if atom.halves is NEIGHBOURS else atom


def _element(term: Term) -> Var:
    sort = ELEMENT_OF[sort_of(term)]
    return Var("e" if sort == EDGE else "x", sort)


def _for_each(like: Term, condition: Callable[[Var], Node]) -> Node:
    x = _element(like)
    return forall(x, condition(x))


def _set(term: Term) -> SetOf:
    x = _element(term)
    return SetOf(x, _member(x, term))


def _subgraph(term: Term) -> tuple[SetOf, SetOf]:
    """The vertices and edges of the subgraph that a set induces or forms."""
    if sort_of(term) == EDGES:
        return _set(Everything(VERTICES)), _set(term)
    return _set(term), _set(Everything(EDGES))


def _member(x: Var, term: Term) -> Node:
    match term:
        case Var():
            return In(x, term)
        case Everything():
            return TRUE
        case SetOf(variable, body):
            return rename(body, variable, x)
        case Ends(edges):
            return count(Deg(x, _set(edges), SOME))
        case Combined(sign, left, right):
            one, other = _member(x, left), _member(x, right)
            return (
                disjoin(one, other) if sign == "+" else conjoin(one, other if sign == "&" else negate(other))
            )


def _exactly_one(parts: list[Node]) -> Node:
    return conjoin(disjoin(*parts), *(negate(conjoin(*pair)) for pair in combinations(parts, 2)))


def spell_out(formula: Node) -> Node:
    """Write the structural atoms of a core formula with set quantifiers, as plain CMSO2 has them."""
    if not isinstance(formula, (Connected, Joined, Acyclic, Reach)):
        return rebuild(formula, spell_out)
    part = Var("R", EDGES if isinstance(formula, Acyclic) else VERTICES)
    e, u, v = Var("e", EDGE), Var("u", VERTEX), Var("v", VERTEX)

    def some_end(condition: Callable[[Var], Node]) -> Node:
        end = Var("w", VERTEX)
        return exists(end, conjoin(Inc(e, end), condition(end)))

    def inside(x: Var) -> Node:
        return In(x, part)

    usable = _member(e, formula.edges)
    if not isinstance(formula, Joined):
        usable = conjoin(usable, negate(some_end(lambda end: negate(_member(end, formula.vertices)))))
    if isinstance(formula, Acyclic):  # Every non-empty set of usable edges has a leaf.
        leaf = exists(v, Deg(v, _set(part), Test("=", 1)))
        stray = exists(e, conjoin(inside(e), negate(usable)))
        return forall(part, disjoin(leaf, stray, count(Size(_set(part), Test("=", 0)))))
    crossed = exists(e, conjoin(usable, some_end(inside), some_end(lambda end: negate(inside(end)))))
    if isinstance(formula, Reach):
        return forall(part, disjoin(crossed, negate(inside(formula.source)), inside(formula.target)))
    marked = Ends(formula.edges) if isinstance(formula, Joined) else formula.vertices
    met, missed = conjoin(_member(u, marked), inside(u)), conjoin(_member(v, marked), negate(inside(v)))
    return forall(part, disjoin(crossed, negate(conjoin(exists(u, met), exists(v, missed)))))

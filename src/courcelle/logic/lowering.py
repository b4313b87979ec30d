"""From a parsed formula to a core formula: definitions and set terms are expanded."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

from .atoms import Across, Acyclic, At, Connected, Dag, Deg, Eq, In, Inc, Joined, Leads, Reach, Size, Strong
from .attributes import Attributes
from .context import Facts, in_context
from .core import (
    adjacent,
    conjoin,
    disjoin,
    equal,
    exists,
    forall,
    iff,
    negate,
    operands,
    rebuild,
    rename,
    truth,
    unsigned,
)
from .shape import (
    ENTERING,
    HEADS,
    LEAVING,
    LOOPED,
    NEIGHBOURS,
    PREDECESSORS,
    SIMPLE,
    SUCCESSORS,
    TAILS,
    TOWARDS,
    Shape,
)
from .syntax import (
    EDGE,
    EDGES,
    ELEMENT_OF,
    FALSE,
    SOME,
    TRUE,
    VERTICES,
    And,
    Atom,
    Attribute,
    Call,
    Combined,
    Compare,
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

Bindings = Mapping[Var, "_Closed"]
# For each kind of degree, the halves that count edges, and those that count distinct vertices.
_COUNTED = {"deg": (None, NEIGHBOURS), "outdeg": (TAILS, SUCCESSORS), "indeg": (HEADS, PREDECESSORS)}


class _Closed(NamedTuple):
    """A term, and what its variables stand for. Each use lowers it anew, so no two quantifiers share a variable."""

    term: Term
    bindings: Bindings

    @property
    def sort(self) -> str:
        return sort_of(self.term)


def _close(term: Term, bindings: Bindings) -> _Closed:
    return bindings.get(term) or _Closed(term, {}) if isinstance(term, Var) else _Closed(term, bindings)


class Lowering:
    """Makes core formulas that mean the same as parsed ones on graphs of one shape."""

    def __init__(self, shape: Shape = SIMPLE, givens: tuple[Var, ...] = ()) -> None:
        self._shape, self._attributes, self._compares = shape, Attributes(givens), False

    def lower(self, formula: Node) -> Node:
        return self._finish(self._formula(formula, {}))

    def lower_set(self, term: Term) -> Node:
        return self._finish(self._set(_Closed(term, {})))

    def _finish(self, core: Node) -> Node:
        if self._compares:
            core = self._attributes.replace(core)
        return in_context(core, _without_idle_loop) if LOOPED in core.free else core

    def _formula(self, formula: Node, bindings: Bindings) -> Node:
        match formula:
            case Exists(old, body) | Forall(old, body):
                x = old.copy()
                quantify = exists if isinstance(formula, Exists) else forall
                return quantify(x, self._formula(body, {**bindings, old: _Closed(x, {})}))
            case Call(definition, arguments):
                passed = (_close(term, bindings) for term in arguments)
                return self._formula(definition.body, dict(zip(definition.parameters, passed, strict=True)))
            case Atom(name, terms, test):
                closed = [_close(term, bindings) for term in terms]
                elements = [x for x, _ in closed if isinstance(x, Var) and not x.is_set]
                sets = closed[len(elements) :]
                if test:
                    return self._count(name, elements, sets[0], test)
                return self._of_sets(name, elements, sets) if sets else self._of_elements(name, *elements)
            case Attribute(element):
                return formula.but(element=_close(element, bindings).term)
            case Compare():
                self._compares = True
        return rebuild(formula, lambda child: self._formula(child, bindings))

    def _of_elements(self, name: str, x: Var, y: Var) -> Node:
        parallel, loops = self._shape.parallel, self._shape.loops
        if name in ("adj", "arc"):
            along = Across(x, y, TOWARDS if parallel else TAILS) if name == "arc" and x is not y else TRUE
            return disjoin(conjoin(adjacent(x, y), along), conjoin(equal(x, y), In(x, LOOPED), truth(loops)))
        if name in ("tail", "head"):
            tails, heads = (LEAVING, ENTERING) if loops else (TAILS, HEADS)
            return conjoin(Inc(x, y), At(x, y, tails if name == "tail" else heads))
        return equal(x, y) if name == "eq" else Inc(x, y)

    def _of_sets(self, name: str, elements: list[Var], sets: list[_Closed]) -> Node:
        first, last = sets[0], sets[-1]
        if name == "in":
            return self._member(elements[0], first)
        if name in ("eq", "subset", "partition"):
            x = _element(first)
            inside = [self._member(x, each) for each in sets]
            if name == "partition":
                return forall(
                    x, conjoin(disjoin(*inside), *(negate(conjoin(*two)) for two in combinations(inside, 2)))
                )
            return forall(x, iff(*inside) if name == "eq" else disjoin(negate(inside[0]), inside[1]))
        # What remains looks at the subgraph that a set induces or forms, or that two sets make up.
        vertices = self._set(first if first.sort == VERTICES else _Closed(Everything(VERTICES), {}))
        edges = self._set(last if last.sort == EDGES else _Closed(Everything(EDGES), {}))
        if name == "connected":
            return Joined(edges) if first.sort == EDGES else Connected(vertices, edges)
        if name == "strong":
            return Strong(vertices, edges, ends_only=first.sort == EDGES)
        ends_inside = [self._member(end, first) for end in elements if first.sort == VERTICES]
        atom = {"acyclic": Acyclic, "dag": Dag, "reach": Reach, "leads": Leads}[name]
        return conjoin(*ends_inside, atom(vertices, edges, *elements))

    def _count(self, name: str, at: list[Var], counted: _Closed, test: Test) -> Node:
        if name == "size":
            return count(Size(self._set(counted), test))
        if (below := self._shape.degree_below) is not None:
            if test.value >= below:
                return FALSE
            test = Test("=", test.value) if test.modulus >= below else test
        each, distinct = _COUNTED[name]
        repeats = self._shape.multi if name == "deg" else self._shape.parallel
        exact = counted.sort == VERTICES and repeats and test not in (SOME, Test("=", 0))
        return count(Deg(at[0], self._set(counted), test, distinct if exact else each))

    def _set(self, closed: _Closed) -> SetOf:
        x = closed.term.variable.copy() if isinstance(closed.term, SetOf) else _element(closed)
        return SetOf(x, self._member(x, closed))

    def _member(self, x: Var, closed: _Closed) -> Node:
        term, bindings = closed
        match term:
            case Var():
                return In(x, term)
            case Everything():
                return TRUE
            case SetOf(variable, body):
                return self._formula(body, {**bindings, variable: _Closed(x, {})})
            case Ends(edges):
                return count(Deg(x, self._set(_close(edges, bindings)), SOME))
            case Combined(sign, left, right):
                one, other = (self._member(x, _close(side, bindings)) for side in (left, right))
                return (
                    disjoin(one, other)
                    if sign == "+"
                    else conjoin(one, other if sign == "&" else negate(other))
                )


def _element(closed: _Closed) -> Var:
    sort = ELEMENT_OF[closed.sort]
    return Var("e" if sort == EDGE else "x", sort)


def _without_idle_loop(atom: Node, facts: Facts) -> Node:
    """Drop the case of a loop where it changes nothing, as in `v in X or exists u in X. adj(u, v)`."""
    if not isinstance(atom, In) or atom.set is not LOOPED:
        return atom
    known = [
        fact for each in facts.each() for fact in operands(each, And) if isinstance(unsigned(fact), (Eq, In))
    ]
    together = conjoin(*(fact for fact in known if LOOPED not in fact.free))
    for fact in known:
        if isinstance(fact, Eq):
            together = rename(together, fact.right, fact.left)
    return FALSE if together is FALSE else atom


def count(atom: Size | Deg) -> Node:
    """The atom, simplified."""
    test, members = atom.test, atom.members
    if test.threshold == 0 and test.modulus == 1:
        return TRUE
    if test == Test("=", 0):
        return negate(count(atom.but(test=SOME)))
    if members.body is FALSE:
        return truth(test.holds(0))
    return exists(members.variable, members.body) if isinstance(atom, Size) and test == SOME else atom

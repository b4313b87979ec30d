"""Core formulas as text, for `explain`."""

from __future__ import annotations

from .atoms import Across, Adj, At, Connected, Deg, Eq, In, Inc, Joined, Leads, Reach, Size, Strong, Subgraph
from .core import negate, unsigned
from .shape import HEADS, PREDECESSORS, SUCCESSORS, TAILS, Computed
from .syntax import EDGE, EDGES, TRUE, And, Constant, Exists, Iff, Node, Not, Or, SetOf, Test, Var

_DEGREES: dict[Var | None, str] = {
    TAILS: "outdeg",
    SUCCESSORS: "outdeg",
    HEADS: "indeg",
    PREDECESSORS: "indeg",
}
_SIGNS = {And: " and ", Or: " or ", Iff: " <-> "}


def show(formula: Node) -> str:
    match formula:
        case Constant(value):
            return str(value).lower()
        case Not(operand):
            return _negated(operand)
        case And() | Or() | Iff():
            return _SIGNS[type(formula)].join(map(_operand, formula.parts))
        case Exists(x, body):
            return f"exists {_declared(x)}. {show(body)}"
        case In(x, Computed() as computed):
            return computed.said_of(x)
        case In(x, many):
            return f"{x} in {many}"
        case Eq(x, y):
            return f"{x} = {y}"
        case Adj(x, y) | Inc(x, y):
            return f"{type(formula).__name__.lower()}({x}, {y})"
        case Across(x, y, Computed() as halves) | At(x, y, Computed() as halves):
            return halves.said_of(x, y)
        case Size(members, test):
            return f"|{show(members)}| {_test(test)}"
        case Deg(v, members, test, halves):
            return f"{_DEGREES.get(halves, 'deg')}({v}, {show(members)}) {_test(test)}"
        case SetOf(x, body) if body is TRUE:
            return "E" if x.sort == EDGE else "V"
        case SetOf(x, In(element, many)) if element is x and not isinstance(many, Computed):
            return str(many)
        case SetOf(x, body):
            return f"{{{_declared(x)} where {show(body)}}}"
        case Joined(edges):
            return f"connected({show(edges)})"
    assert isinstance(formula, Subgraph)
    shown = [str(formula.source), str(formula.target)] if isinstance(formula, (Reach, Leads)) else []
    ends_only = isinstance(formula, Strong) and formula.ends_only
    spans = isinstance(formula, (Connected, Strong))
    if not ends_only and (spans or formula.edges.body is TRUE or formula.vertices.body is not TRUE):
        shown.append(show(formula.vertices))
    if ends_only or formula.edges.body is not TRUE:
        shown.append(show(formula.edges))
    return f"{type(formula).__name__.lower()}({', '.join(shown)})"


def _negated(formula: Node) -> str:
    match formula:
        case Exists(x, body):
            return f"forall {_declared(x)}. {show(negate(body))}"
        case In(x, many) if not isinstance(many, Computed):
            return f"{x} notin {many}"
        case Eq(x, y):
            return f"{x} != {y}"
    return f"not {_operand(formula)}"


def _operand(formula: Node) -> str:
    bracketed = isinstance(unsigned(formula), Exists) or type(formula) in _SIGNS
    return f"({show(formula)})" if bracketed else show(formula)


def _declared(x: Var) -> str:
    plain = x.sort not in (EDGE, EDGES) and x.name[0].isupper() == x.is_set
    return x.name if plain else f"{x.name}: {x.sort}"


def _test(test: Test) -> str:
    return f"mod {test.modulus} = {test.value}" if test.op == "mod" else f"{test.op} {test.value}"

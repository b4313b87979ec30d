"""Core formulas as text, for `explain`."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count

from .atoms import Across, Adj, At, Connected, Deg, Eq, In, Inc, Joined, Leads, Reach, Size, Strong, Subgraph
from .attributes import digit_of, from_digits
from .core import atoms, negate, rename, unsigned
from .shape import HEADS, PREDECESSORS, SUCCESSORS, TAILS, Computed
from .sums import Sum
from .syntax import (
    EDGE,
    EDGES,
    TRUE,
    And,
    Binder,
    Compare,
    Constant,
    Exists,
    Iff,
    Node,
    Not,
    Or,
    SetOf,
    Test,
    Var,
)

_DEGREES: dict[Var | None, str] = {
    TAILS: "outdeg",
    SUCCESSORS: "outdeg",
    HEADS: "indeg",
    PREDECESSORS: "indeg",
}
_SIGNS = {And: " and ", Or: " or ", Iff: " <-> "}


def show(formula: Node) -> str:
    match formula := _unshadowed(formula):
        case Constant(value):
            return str(value).lower()
        case Not(operand):
            return _negated(operand)
        case And() | Or() | Iff():
            parts = formula.parts if isinstance(formula, Iff) else _as_written(formula)
            return _SIGNS[type(formula)].join(map(_operand, parts))
        case Exists(x, body):
            return f"exists {_declared(x)}. {show(body)}"
        case Compare():
            return str(formula)
        case In(x, Computed() as computed):
            return computed.said_of(x)
        case In(x, many):
            return f"{x} in {many}"
        case Eq(x, y):
            return f"{x} = {y}"
        case Adj(x, y) | Inc(x, y):
            return f"{type(formula).__name__.lower()}({x}, {y})"
        case Across(x, y, halves) if halves is TAILS:
            return f"arc({x}, {y})"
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


def show_sum(total: Sum, sets: Mapping[Var, Node]) -> str:
    """`sets` tells what some of the sum's variables stand for."""
    parts = []
    for factor, x, attribute in total.terms:
        members = show(sets[x]) if x in sets else x.name
        parts.append((factor, f"|{members}|" if attribute is None else f"sum({members}, {attribute})"))
    text = ""
    for factor, measured in (
        *parts,
        *total.numbers,
        *([(total.constant, "")] if total.constant or not parts else []),
    ):
        size = abs(factor.numerator if factor.denominator == 1 else float(factor))
        product = measured if measured and size == 1 else f"{size} * {measured}".removesuffix(" * ")
        text += f" {'-' if factor < 0 else '+'} {product}"
    return text.removeprefix(" + ").strip()


def _as_written(junction: And | Or) -> list[Node]:
    """The operands, with those that compare two attributes digit by digit as one."""
    parts = _without_implied(junction)
    digits = [part for part in parts if all(map(digit_of, atoms(part)))]
    comparison = from_digits(type(junction)(*digits))
    return [*(part for part in parts if part not in digits), comparison] if comparison else parts


def _without_implied(junction: And | Or) -> list[Node]:
    """The operands, less an `adj` or an `inc` that a directed atom beside it implies."""
    facts = junction.parts if isinstance(junction, And) else [negate(part) for part in junction.parts]
    implied = {
        atom.free - {atom.halves}
        for atom in facts
        if isinstance(atom, (Across, At)) and type(atom.halves) is Computed
    }
    return [
        part
        for part, atom in zip(junction.parts, facts, strict=True)
        if not (isinstance(atom, (Adj, Inc)) and atom.free in implied)
    ]


def _unshadowed(formula: Node) -> Node:
    """A binder's variable gets primes while a free variable has its name."""
    if not isinstance(formula, Binder):
        return formula
    x, taken = formula.variable, {each.name for each in formula.free}
    if x.name not in taken:
        return formula
    primed = Var(next(name for i in count(1) if (name := x.name + "'" * i) not in taken), x.sort)
    return formula.but(variable=primed, body=rename(formula.body, x, primed))


def _negated(formula: Node) -> str:
    match _unshadowed(formula):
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

"""A plan as the flat list of integers that the native core reads."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

from ..errors import LimitExceeded
from ..logic.core import conjoin, negate, unsigned
from ..logic.syntax import FALSE, TRUE, And, Connective, Iff, Node, Not, Or, Test, Var
from .components import monoid
from .plan import Block, Components, Ground, Neighbourhood, Partition, Reachability, Tally, split_by_kind
from .planner import MAX_GUESSED
from .predicates import Bit, Degree, counters

_AUTOMATA = {
    And: 0,
    Iff: 1,
    Tally: 2,
    Neighbourhood: 3,
    Partition: 4,
    Block: 5,
    Reachability: 6,
    Ground: 7,
    Components: 8,
}
_PREDICATES = {And: 0, Or: 1, Not: 2, Iff: 3, Bit: 4, Degree: 5}
_CONSTANTS: dict[Node, Node] = {TRUE: And(), FALSE: Or()}
_QUESTIONS = {"acyclic": 0, "path": 1, "spread": 2, "strong": 3}
_TESTS = {">=": 0, "=": 1, "mod": 2}
_COST_RANK: dict[type, int] = {Tally: 0, Neighbourhood: 1, Partition: 2, Reachability: 2}


def encode(root: Block, givens: Sequence[Var]) -> array[int]:
    writer = _Writer()
    writer.by_kind(givens)
    writer.block(root)
    return array("Q", [len(writer.numbers), *writer.code])


class _Writer:
    def __init__(self) -> None:
        self.code: list[int] = []
        self.numbers: dict[Var, int] = {}

    def number(self, variable: Var) -> int:
        return self.numbers.setdefault(variable, len(self.numbers))

    def variables(self, variables: Iterable[Var]) -> None:
        numbers = [self.number(x) for x in variables]
        self.code += [len(numbers), *numbers]

    def by_kind(self, variables: Sequence[Var]) -> None:
        for kind in split_by_kind(variables):
            self.variables(kind)

    def block(self, block: Block) -> None:
        if max(map(len, block.kinds)) > MAX_GUESSED:
            problem = f"the query needs more than {MAX_GUESSED} vertex or edge variables guessed at once"
            raise LimitExceeded(problem, "memory")
        self.by_kind(block.variables)
        places = ((32 * k + i, x) for k, kind in enumerate(block.kinds) for i, x in enumerate(kind))
        self.code.append(sum(1 << place for place, x in places if not x.is_set))
        self.literal(block.body)

    def literal(self, node: Node) -> None:
        node = _CONSTANTS.get(node, node)
        positive = not isinstance(node, (Not, Or))
        node = node if positive else negate(node)
        self.code += [positive, _AUTOMATA[type(node)]]
        match node:
            case Connective():
                self.code.append(len(node.parts))
                for part in sorted(node.parts, key=_cost_rank):  # A cheap part that fails spares the others.
                    self.literal(part)
            case Tally():
                self.test(node.test)
                self.code.append(node.by_halves)
                self.predicates(node.vertices, node.edges)
                self.predicates(node.hopeless_vertices, node.hopeless_edges, node.last_chance)
            case Neighbourhood(predicate):
                needs = counters(predicate)
                self.code.append(len(needs))
                for edges, (threshold, period) in needs.items():
                    self.predicates(edges)
                    self.code += [threshold, threshold + period]
                self.predicates(predicate, counted=list(needs))
            case Partition():
                self.code += [node.together, node.acyclic, node.marks_ends]
                self.predicates(node.edges, node.marked, node.source, node.target)
            case Reachability():
                self.code += [_QUESTIONS[node.question], node.marks_ends]
                arcs = conjoin(node.edges, node.forward)
                self.predicates(arcs, node.marked, node.source, node.target)
            case Ground():
                self.variables(node.vertex_digits)
                self.variables(node.edge_digits)
                self.code += node.clauses.code(self.number)
            case Components(edges, condition):
                codes = monoid(condition)
                tables = codes.own, codes.fires, codes.products, codes.below
                self.predicates(edges)
                self.code.append(len(codes.counted))
                self.predicates(*codes.counted)
                self.code += (word for table in tables for word in (len(table), *table))
            case Block():
                self.variables(sorted(node.free))
                self.block(node)

    def predicates(self, *nodes: Node, counted: Sequence[Node] = ()) -> None:
        for each in nodes:
            node = _CONSTANTS.get(each, each)
            self.code.append(_PREDICATES[type(node)])
            match node:
                case Bit(variable, slot):
                    self.code += [self.number(variable), slot]
                case Degree(edges, test):
                    self.code.append(counted.index(edges))
                    self.test(test)
                case Connective():
                    self.code.append(len(node.parts))
                    self.predicates(*node.parts, counted=counted)

    def test(self, test: Test) -> None:
        self.code += [_TESTS[test.op], test.value, test.modulus]


def _cost_rank(node: Node) -> int:
    return _COST_RANK.get(type(unsigned(node)), len(_COST_RANK))

"""A plan as the flat list of integers that the native core reads."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

from ..errors import LimitExceeded
from ..logic.core import negate
from ..logic.syntax import Node, Test, Var
from .planner import MAX_GUESSED
from .predicates import counters

_AUTOMATA = {"and": 0, "iff": 1, "tally": 2, "neighbourhood": 3, "partition": 4, "exists": 5}
_PREDICATES = {"and": 0, "true": 0, "or": 1, "false": 1, "not": 2, "iff": 3, "bit": 4, "degree": 5}
_TESTS = {">=": 0, "=": 1, "mod": 2}
_COST_RANK = {"tally": 0, "neighbourhood": 1, "partition": 2}


def encode(root: Node, givens: Sequence[Var]) -> array[int]:
    writer = _Writer()
    writer.by_kind(givens)
    writer.block(root)
    return array("Q", [len(writer.numbers), *writer.code])


def split_by_kind(variables: Sequence[Var]) -> tuple[list[Var], list[Var]]:
    """The variables over vertices, and those over edges. The native core numbers each kind in this order."""
    return [x for x in variables if not x.on_edges], [x for x in variables if x.on_edges]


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

    def block(self, node: Node) -> None:
        *variables, body = node.args
        kinds = split_by_kind(variables)
        if max(map(len, kinds)) > MAX_GUESSED:
            problem = f"the query needs more than {MAX_GUESSED} vertex or edge variables guessed at once"
            raise LimitExceeded(problem, "memory")
        self.by_kind(variables)
        self.code.append(sum(1 << 32 * k + i for k in (0, 1) for i, x in enumerate(kinds[k]) if not x.is_set))
        self.literal(body)

    def literal(self, node: Node) -> None:
        positive = node.op not in ("not", "or", "false")
        node = node if positive else negate(node)
        self.code += [positive, _AUTOMATA["and" if node.op == "true" else node.op]]
        match node.op:
            case "true" | "and" | "iff":
                self.code.append(len(node.args))
                for part in sorted(node.args, key=_cost_rank):  # A cheap part that fails spares the others.
                    self.literal(part)
            case "tally":
                self.test(node.args[0])
                for predicate in node.args[1:]:
                    self.predicate(predicate, [])
            case "neighbourhood":
                needs = counters(node.args[0])
                self.code.append(len(needs))
                for edges, (threshold, period) in needs.items():
                    self.predicate(edges, [])
                    self.code += [threshold, threshold + period]
                self.predicate(node.args[0], list(needs))
            case "partition":
                self.code += node.args[:3]
                for predicate in node.args[3:]:
                    self.predicate(predicate, [])
            case "exists":
                self.variables(sorted(node.free))
                self.block(node)

    def predicate(self, node: Node, counted: list[Node]) -> None:
        self.code.append(_PREDICATES[node.op])
        if node.op == "bit":
            self.code += [self.number(node.args[0]), node.args[1]]
        elif node.op == "degree":
            self.code.append(counted.index(node.args[0]))
            self.test(node.args[1])
        else:
            self.code.append(len(node.args))
            for part in node.args:
                self.predicate(part, counted)

    def test(self, test: Test) -> None:
        self.code += [_TESTS[test.op], test.value, test.modulus]


def _cost_rank(node: Node) -> int:
    return _COST_RANK.get(node.args[0].op if node.op == "not" else node.op, len(_COST_RANK))

"""A block of rows with the native programs that run it. They keep their tables from run to run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from .._native import engine as native
from ..graph.graph import Graph
from ..logic.syntax import Var
from ..planning.encoding import encode
from ..planning.plan import Block

OPTIMUM, COUNT, COUNT_BY_SIZE, COUNT_OPTIMAL, ENUMERATE, SAMPLE = range(6)
CHEAPEST, LISTS, CANONICAL, DENSE = range(4)  # The form of the tables.
_STRIDES = (8, 16, 32, 64)
_MAX_IDLE = 4
_MAX_KEPT_BYTES = 200 * 2**20


class Question(NamedTuple):
    kind: int = OPTIMUM
    objective: tuple[Var, ...] = ()
    sign: int = 1
    modulus: int = 0


class Machine:
    """One native program and its memos. A run has it to itself."""

    def __init__(self, solver: Solver, stride: int) -> None:
        self.solver, self.stride = solver, stride
        self.program = native.Program(solver.code, stride, solver.layout)
        self.memos: dict[Question, native.Memo] = {}

    def memo(self, question: Question) -> native.Memo:
        memo = self.memos.get(question)
        if memo is None:
            vertices, edges = (
                sum(1 << i for i, x in enumerate(kind) if x in question.objective)
                for kind in self.solver.kinds
            )
            memo = native.Memo(self.program, question.kind, vertices, edges, question.sign, question.modulus)
            if question.kind < ENUMERATE:  # A lazy run goes on reading its memo, so no other may write to it.
                self.memos[question] = memo
        return memo

    def put_back(self) -> None:
        """Offer the tables to later runs. A run that fails, perhaps in mid-step, does not call this."""
        if len(self.solver.idle[self.stride]) >= _MAX_IDLE:
            return
        if self.program.bytes + sum(memo.bytes for memo in self.memos.values()) < _MAX_KEPT_BYTES:
            self.solver.idle[self.stride].append(self)


class Solver:
    def __init__(self, root: Block, givens: Sequence[Var], unknowns: Sequence[Var], layout: int) -> None:
        self.code, self.layout = encode(root, givens), layout
        self.kinds = root.kinds
        self.idle: dict[int, list[Machine]] = {stride: [] for stride in _STRIDES}
        machine = self.take(0)
        self.growth = root.growth(machine.program.edge_row_count())
        machine.put_back()
        order = [*self.kinds[0], *self.kinds[1]]
        self._places = [(x.name, order.index(x), x.on_edges, x.is_set) for x in unknowns]

    def take(self, width: int, *, fresh: bool = False) -> Machine:
        """An idle machine, or a new one: threads never wait for each other."""
        stride = 8 if width < 8 else next((stride for stride in _STRIDES if width < stride), _STRIDES[-1])
        try:
            return Machine(self, stride) if fresh else self.idle[stride].pop()
        except IndexError:
            return Machine(self, stride)

    def witness(self, graph: Graph, solution: Sequence[Sequence[int]]) -> dict[str, Any]:
        witness, names = {}, graph._names
        for name, place, on_edges, is_set in self._places:
            numbers = solution[place]
            named = graph._name_pairs(numbers) if on_edges else [names[number] for number in numbers]
            witness[name] = named if is_set else named[0]
        return witness

"""A query's plan with the native programs of its roots."""

from __future__ import annotations

from functools import cached_property

from ..logic.syntax import Node, ParsedQuery
from ..planning.plan import Block
from ..planning.query_plan import QueryPlan
from .solver import CHEAPEST, DENSE, LISTS, Solver


class Compiled:
    """The switches are for tests and benchmarks. `dense` asks for dense tables wherever possible, or for none."""

    def __init__(
        self, parsed: ParsedQuery, *, special: bool = True, tabulate: bool = True, dense: bool | None = None
    ) -> None:
        self.plan = plan = QueryPlan(parsed, special=special)
        self.givens, self.unknowns, self.sorts = plan.givens, plan.unknowns, plan.sorts
        self.decide = plan.decide
        self.objective = lambda names: tuple(term.variable for term in plan.objective(names)[1].terms)
        self.tabulate = tabulate
        self._layout = CHEAPEST if dense is None else DENSE if dense else LISTS
        self._solvers: dict[Block, Solver] = {}

    def _solver(self, root: Block) -> Solver:
        if root not in self._solvers:
            self._solvers[root] = Solver(root, self.givens, self.unknowns, self._layout)
        return self._solvers[root]

    @cached_property
    def counter(self) -> Solver:
        return self._solver(self.plan.counter)

    @cached_property
    def optimiser(self) -> Solver:
        return self._solver(self.plan.optimiser)

    @cached_property
    def decision(self) -> tuple[Node, list[Solver]]:
        verdict, roots = self.plan.decision
        return verdict, [self._solver(root) for root in roots]

"""One graph, one decomposition, and the runs made over it."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from time import perf_counter
from typing import Any, NamedTuple, TypedDict

from .._native import engine as native
from ..errors import LimitExceeded
from ..graph.graph import Graph
from ..limits import budget
from ..logic.tokens import did_you_mean
from ..results import Result
from .compiled import Compiled
from .givens import labels
from .solver import SAMPLE, Question, Solver
from .strategy import prepare
from .weights import Weights

NO_LABELS = (array("Q"), array("Q"))
NO_WEIGHTS = Weights()


class Options(TypedDict, total=False):
    """The keywords that every query function takes."""

    given: Mapping[str, Any] | None
    method: str
    max_width: int | None
    piece_size: int | None
    decomposition: Any
    time_limit: float | None
    memory_limit: int | str | None


class Job(NamedTuple):
    solver: Solver
    question: Question
    trace: bool = False
    labels: Sequence[Any] = NO_LABELS
    weights: Weights = NO_WEIGHTS


class Evaluation:
    """A context in which the limits hold. A limit that ends it learns the width that was met."""

    def __init__(
        self,
        *,
        given: Mapping[str, Any] | None = None,
        method: str = "auto",
        max_width: int | None = None,
        piece_size: int | None = None,
        decomposition: Any = None,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        **unknown: object,
    ) -> None:
        for keyword in unknown:
            hint = did_you_mean(
                keyword, {*Options.__annotations__, "objective", "weight", "witness"} - {keyword}
            )
            raise TypeError(f"unexpected keyword argument '{keyword}'{'; ' * bool(hint)}{hint}")
        self.given = given
        self._method, self._max_width, self._piece_size = method, max_width, piece_size
        self._decomposition = decomposition
        self._budget = budget(time_limit, memory_limit)
        self._width: int | None = None

    def __enter__(self) -> Evaluation:
        self._budget.__enter__()
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._budget.__exit__()
        if isinstance(error, LimitExceeded) and error.width is None:
            error.width = self._width

    def labels(self, compiled: Compiled, graph: Graph) -> Sequence[Any]:
        return labels(graph, compiled.plan, self.given)

    def run(self, graph: Graph, jobs: Sequence[Job], *, tabulate: bool = True) -> list[native.Run]:
        """Decompose once, and evaluate all the jobs in one pass."""
        self._graph, self._started = graph, perf_counter()
        elimination = prepare(
            graph,
            growth=max([job.solver.growth for job in jobs]),
            method=self._method,
            max_width=self._max_width,
            piece_size=self._piece_size,
            decomposition=self._decomposition,
        )
        self._width, self._decomposed = elimination.width, perf_counter()
        self._machines, runs = [], []
        for solver, question, trace, marks, weights in jobs:
            # The order of rows depends on what a machine has seen, and a seed must give the same samples.
            machine = solver.take(self._width, fresh=question.kind == SAMPLE)
            self._machines.append(machine)
            memo = machine.memo(question)
            runs.append(
                native.Run(
                    memo,
                    graph._core,
                    elimination,
                    marks[0],
                    marks[1],
                    weights.vertices,
                    weights.edges,
                    tabulate,
                    trace,
                )
            )
        native.evaluate(runs)
        return runs

    def release(self) -> None:
        """Let other runs have the tables, once no witness is left to read from them."""
        while self._machines:
            self._machines.pop().put_back()

    def witness(self, solver: Solver, run: native.Run) -> dict[str, Any] | None:
        solution = native.Solutions(run, 0).next() if run.satisfiable else None
        return None if solution is None else solver.witness(self._graph, solution)

    def result(self, runs: Sequence[native.Run], value: Any, truth: bool, **fields: Any) -> Result:
        steps, computed, pieces, distinct, _ = runs[0].counters
        for run in runs[1:]:
            steps, computed = steps + run.counters[0], computed + run.counters[1]
        seconds = self._decomposed - self._started, perf_counter() - self._decomposed
        stats = make_stats(self._graph.n, self._graph.m, *seconds, steps, computed, pieces, distinct)
        return Result(value, truth=truth, width=self._width, stats=stats, **fields)


def make_stats(
    n: int,
    m: int,
    decomposing: float,
    evaluating: float,
    steps: int,
    computed: int,
    pieces: int = 0,
    distinct: int = 0,
) -> dict[str, Any]:
    return {
        "vertices": n,
        "edges": m,
        "seconds": {"decompose": decomposing, "evaluate": evaluating},
        "steps": steps,
        "steps_computed": computed,
        "pieces": pieces,
        "distinct_pieces": distinct,
    }

"""One call of `minor` or `decide`: its options, its limits, and the runs of the engine that it makes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from .._native import problems as native
from ..decomposition.heuristics import find_elimination
from ..engine.strategy import prepare
from ..errors import LimitExceeded, TooWide
from ..formats.reading import simple_graph
from ..graph.graph import Graph
from ..limits import budget
from ..results import Result

if TYPE_CHECKING:
    from .._native.decomposition import Elimination
    from .._native.graph import Graph as Core

_COUNTERS = ("steps", "steps_computed", "pieces", "distinct_pieces")


class Options(TypedDict, total=False):
    method: str
    max_width: int | None
    piece_size: int | None
    decomposition: Any
    time_limit: float | None
    memory_limit: int | str | None


class Verdict(NamedTuple):
    """The answer, what settled it, and the witness's sets in the vertices' numbers."""

    value: bool
    reason: str
    sets: Mapping[str, Sequence[int]] | None = None


class Task(NamedTuple):
    """A method of a query, how fast its tables grow, and the width up to which it is always quick."""

    query: str
    method: str
    growth: float
    easy_width: int


class Attempt:
    """A context in which the limits hold. A limit that ends it learns the width and the bounds."""

    def __init__(
        self,
        source: Any,
        witness: bool,
        *,
        method: str = "auto",
        max_width: int | None = None,
        piece_size: int | None = None,
        decomposition: Any = None,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
    ) -> None:
        self.witness = witness
        self.width: int | None = None
        self.bounds: tuple[int, int] | None = None  # On the optimum that is compared with k.
        self._budget, self._memory_limit = budget(time_limit, memory_limit), memory_limit
        self._choice: dict[str, Any] = {"method": method, "max_width": max_width, "piece_size": piece_size}
        self._decomposition = None
        self._counters = Counter(dict.fromkeys(_COUNTERS, 0))
        self._decomposing = 0.0
        with self._budget:
            self.graph = simple_graph(source, "this problem")
            # Bad options are refused even where the answer needs no decomposition.
            prepare(Graph(0), growth=2.0, **self._choice)
            if decomposition is not None:
                from ..decomposition.validation import as_decomposition

                self._decomposition = as_decomposition(decomposition, self.graph)
        self.core = self.graph._core
        self._started = perf_counter()

    def __enter__(self) -> Attempt:
        self._budget.__enter__()
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._budget.__exit__()
        if isinstance(error, LimitExceeded):
            error.width = error.width if self.width is None else self.width
            error.bounds = self.bounds

    @property
    def has_decomposition(self) -> bool:
        """If the user gave one, the engine runs on the graph itself and not on a minor."""
        return self._decomposition is not None

    def tighten(self, lower: int = 0, upper: int | None = None) -> None:
        known = self.bounds or (0, self.core.n)
        self.bounds = max(known[0], lower), known[1] if upper is None else min(known[1], upper)

    def reaches(self, lower: int, k: int) -> bool:
        """Note a lower bound, and tell whether it is k or more."""
        self.tighten(lower=lower)
        return lower >= k

    def decompose(self, core: Core, growth: float) -> Elimination:
        """Of the graph or a minor of it, in the way that the user chose."""
        started = perf_counter()
        try:
            if core is self.core:
                found = prepare(self.graph, growth=growth, decomposition=self._decomposition, **self._choice)
            else:
                found = prepare(Graph._from_core(core), growth=growth, **self._choice)
        except TooWide as error:
            if core is self.core:
                raise
            raise TooWide(error.max_width, f"it has a minor that is too wide: {error.reason}") from None
        finally:
            self._decomposing += perf_counter() - started
        self.width = found.width
        return found

    def try_to_decompose(self, core: Core, growth: float) -> Elimination | TooWide | LimitExceeded:
        """Like `decompose`, but too great a width is returned, so that other ways can be tried first."""
        try:
            return self.decompose(core, growth)
        except TooWide as error:
            return error
        except LimitExceeded as error:
            if error.resource != "width":
                raise
            return error

    def run(self, task: Task, core: Core, elimination: Elimination, **options: Any) -> Result:
        """The engine's result, in the vertices' numbers."""
        from ..decomposition.tree import Decomposition
        from ..queries.loading import as_query

        graph = Graph._from_core(core)
        result: Result = getattr(as_query(task.query), task.method)(
            graph,
            decomposition=Decomposition(graph, elimination=elimination),
            memory_limit=self._memory_limit,
            **{"witness": self.witness, **options},
        )
        self._counters.update({name: result.stats[name] for name in _COUNTERS})
        return result

    def optimise(
        self, task: Task, core: Core, settles: Callable[[int], bool], **options: Any
    ) -> tuple[Result, str]:
        """The optimum of the whole graph, or of a narrow subgraph if that `settles` the question; and which.

        The problem must be one whose optimum is never greater in a subgraph.
        """
        whole = self.try_to_decompose(core, task.growth)
        size = 12 if isinstance(whole, Exception) or whole.width > task.easy_width + 1 else core.n
        while size < core.n:
            parts = native.cut_into_balls(core, size)
            elimination = find_elimination(Graph._from_core(parts), task.growth)
            if elimination.width > task.easy_width:
                break
            if (result := self.run(task, parts, elimination, **options)) and settles(result.value):
                self.width = elimination.width
                return result, "a narrow subgraph"
            size *= 3
        if isinstance(whole, Exception):
            raise whole
        return self.run(task, core, whole, **options), "the graph"

    def result(self, verdict: Verdict) -> Result:
        name = self.graph._names.__getitem__
        sets = verdict.sets if self.witness else None
        elapsed = perf_counter() - self._started
        seconds = {"decompose": self._decomposing, "evaluate": elapsed - self._decomposing}
        return Result(
            verdict.value,
            truth=verdict.value,
            witness=None if sets is None else {key: list(map(name, each)) for key, each in sets.items()},
            sorts=dict.fromkeys(sets or (), "vertices"),
            reason=verdict.reason,
            width=self.width,
            stats={"vertices": self.core.n, "edges": self.core.m, "seconds": seconds, **self._counters},
        )


def counted(number: int, noun: str) -> str:
    plural = noun.removesuffix("ex") + "ices" if noun.endswith("vertex") else noun + "s"
    return f"{number} {noun if number == 1 else plural}"


def trails(edges: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The paths and cycles that edges of maximum degree 2 form, each as its vertices in order."""
    around: dict[int, list[int]] = {}
    for u, v in edges:
        around.setdefault(u, []).append(v)
        around.setdefault(v, []).append(u)
    found = []
    for start in sorted(around, key=lambda v: (len(around[v]), v)):
        trail, ahead = [], [start] * (start in around)
        while ahead:
            trail.append(ahead[0])
            ahead = [v for v in around.pop(ahead[0]) if v in around]
        found += [trail] * bool(trail)
    return found

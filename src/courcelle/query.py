"""The compiled query that users hold."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Unpack

from .engine import questions
from .engine.compiled import Compiled
from .engine.evaluation import Evaluation, Options
from .engine.givens import labels
from .engine.questions import Objective
from .engine.solver import ENUMERATE, SAMPLE
from .errors import InputError
from .formats.reading import as_graph
from .graph.graph import Graph
from .limits import whole_number
from .logic.parser import Library, parse
from .logic.sequoia import translate
from .results import Result

if TYPE_CHECKING:
    from .engine.types import Type, TypeAlgebra
    from .graph.boundaried import BoundariedGraph


class Query:
    """A query with its tables, which it keeps from graph to graph. Make one with `courcelle.compile`.

    Each method is the function of that name with the query filled in. A query can be used from
    several threads at once, and pickled without its tables.
    """

    def __init__(
        self, text: str, name: str = "query", library: Library = dict, sequoia: bool = False, **switches: bool
    ) -> None:
        self.text = text
        self._name, self._library, self._sequoia, self._switches = name, library, sequoia, switches
        self._translations: dict[str, Compiled] = {}
        # What a Sequoia formula means depends on the graph's labels; with no graph its free sets are unknowns.
        self._parsed = parse(self._translate(Graph(0))[0] if sequoia else text, name, library)

    def __repr__(self) -> str:
        return f"<courcelle.Query {' '.join(self.text.split())[:70]!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.text, self._name, self._library, self._sequoia)

    @cached_property
    def _compiled(self) -> Compiled:
        return Compiled(self._parsed, **self._switches)

    def _translate(self, graph: Graph, given: Iterable[str] = ()) -> tuple[str, Graph]:
        return translate(self.text, self._name, graph, tuple(given))

    def _bind(self, source: Any, given: Any) -> tuple[Compiled, Graph]:
        graph = as_graph(source)
        if not self._sequoia:
            return self._compiled, graph
        text, graph = self._translate(graph, given if isinstance(given, Mapping) else ())
        if text not in self._translations:
            self._translations[text] = Compiled(parse(text, self._name))
        return self._translations[text], graph

    def check(self, graph: Any, *, witness: bool = True, **options: Unpack[Options]) -> Result:
        """See `courcelle.check`."""
        with Evaluation(**options) as evaluation:
            return questions.check(evaluation, *self._bind(graph, evaluation.given), witness)

    def minimize(
        self,
        graph: Any,
        *,
        objective: Objective = None,
        weight: str | None = None,
        witness: bool = True,
        **options: Unpack[Options],
    ) -> Result:
        """See `courcelle.minimize`."""
        with Evaluation(**options) as evaluation:
            return questions.optimise(
                evaluation, *self._bind(graph, evaluation.given), 1, objective, weight, witness
            )

    def maximize(
        self,
        graph: Any,
        *,
        objective: Objective = None,
        weight: str | None = None,
        witness: bool = True,
        **options: Unpack[Options],
    ) -> Result:
        """See `courcelle.maximize`."""
        with Evaluation(**options) as evaluation:
            return questions.optimise(
                evaluation, *self._bind(graph, evaluation.given), -1, objective, weight, witness
            )

    def count(
        self,
        graph: Any,
        *,
        mod: int | None = None,
        by_size: bool = False,
        optimal: str | None = None,
        objective: Objective = None,
        weight: str | None = None,
        **options: Unpack[Options],
    ) -> Result:
        """See `courcelle.count`."""
        with Evaluation(**options) as evaluation:
            return questions.count(
                evaluation, *self._bind(graph, evaluation.given), mod, by_size, optimal, objective, weight
            )

    def enumerate(
        self, graph: Any, *, limit: int | None = None, **options: Unpack[Options]
    ) -> Iterator[dict[str, Any]]:
        """See `courcelle.enumerate`."""
        with Evaluation(**options) as evaluation:
            return questions.solutions(evaluation, *self._bind(graph, evaluation.given), ENUMERATE, limit, 0)

    def sample(
        self, graph: Any, *, limit: int | None = 1, seed: int | None = None, **options: Unpack[Options]
    ) -> Iterator[dict[str, Any]]:
        """See `courcelle.sample`."""
        seed = int.from_bytes(os.urandom(8)) if seed is None else whole_number(seed, "the seed") % 2**64
        with Evaluation(**options) as evaluation:
            return questions.solutions(evaluation, *self._bind(graph, evaluation.given), SAMPLE, limit, seed)

    def explain(self) -> str:
        """See `courcelle.explain`."""
        from .planning.explain import explain

        return explain(self._compiled.plan)

    @cached_property
    def _algebra(self) -> TypeAlgebra:
        from .engine.types import TypeAlgebra

        if self._sequoia or self._parsed.givens:
            raise InputError("types are defined for queries in the CMSO language that have no 'given'")
        return TypeAlgebra(self._compiled.counter)

    def type_of(
        self,
        graph: BoundariedGraph,
        *,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
    ) -> Type:
        """What this query can tell about a boundaried graph; see `courcelle.Type`."""
        with Evaluation(time_limit=time_limit, memory_limit=memory_limit):
            return self._algebra.type_of(graph)


@lru_cache(maxsize=4)
def _restore(text: str, name: str, library: Library, sequoia: bool) -> Query:
    """A worker that is sent one query again and again keeps its tables."""
    return Query(text, name, library, sequoia)


def check_together(queries: Sequence[Query], source: Any, witness: bool, options: Options) -> list[Result]:
    with Evaluation(**options) as evaluation:
        graph = as_graph(source)
        bound = [query._bind(graph, evaluation.given) for query in queries]
        if any(its_graph is not graph for _, its_graph in bound):
            raise InputError("a formula that runs on the incidence graph must be checked on its own")
        given = dict(evaluation.given or {})
        if unused := given.keys() - {x.name for compiled, _ in bound for x in compiled.givens}:
            raise InputError(f"no query has a given called '{min(unused)}'")
        groups = []
        for compiled, _ in bound:
            own = {x.name: given[x.name] for x in compiled.givens if x.name in given}
            groups.append(
                (compiled, questions.decision_jobs(compiled, labels(graph, compiled.plan, own), witness))
            )
        if not groups:
            return []
        runs = iter(evaluation.run(graph, [job for _, jobs in groups for job in jobs]))
        results = [
            questions.decision_result(evaluation, compiled, jobs, [next(runs) for _ in jobs])
            for compiled, jobs in groups
        ]
        evaluation.release()
        return results

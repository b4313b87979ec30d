"""One function for each command that takes a query."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Unpack

from .engine.evaluation import Options
from .engine.questions import Objective
from .errors import InputError
from .queries.loading import QueryLike, as_query
from .query import check_together
from .results import Result


def check(query: QueryLike, graph: Any, *, witness: bool = True, **options: Unpack[Options]) -> Result:
    """Can the query be satisfied? This is the paper's Theorem 1.

    Parameters
    ----------
    query : a compiled query, a query's text, the name of a built-in one, or a file.
    graph : a `Graph`, or a graph of NetworkX, igraph, rustworkx or SciPy.
    witness : whether to find values of the unknowns that satisfy it.
    given : values for the query's `given` variables, by name. The rest come from attributes.
    method : "auto", or "tlfpt" for the paper's own pipeline, whose leaves `piece_size` sizes.
    max_width : either answer, or raise `TooWide` with a proof that the treewidth is greater.
    decomposition : a tree decomposition to use: a `Decomposition`, a .td file or NetworkX's tree.
    time_limit, memory_limit : seconds, and bytes or a size such as "4G". Past them, raises `LimitExceeded`.

    >>> import networkx as nx
    >>> bool(check("exists X. forall u, v. adj(u, v) -> (u in X <-> v notin X)", nx.cycle_graph(7)))
    False
    """
    return as_query(query).check(graph, witness=witness, **options)


def check_all(
    queries: Iterable[QueryLike], graph: Any, *, witness: bool = True, **options: Unpack[Options]
) -> list[Result]:
    """Check several queries in one pass over one decomposition, as the paper's Theorem "typecourcelle" does.

    Takes the options of `check`, and returns one result for each query.

    >>> import networkx as nx
    >>> [result.value for result in check_all(["connected(V)", "acyclic(V)"], nx.cycle_graph(7))]
    [True, False]
    """
    if isinstance(queries, str) or not isinstance(queries, Iterable):
        raise InputError("check_all takes a list of queries; for one query, use check")
    return check_together([as_query(query) for query in queries], graph, witness, options)


def minimize(
    query: QueryLike,
    graph: Any,
    *,
    objective: Objective = None,
    weight: str | None = None,
    witness: bool = True,
    **options: Unpack[Options],
) -> Result:
    """The least total size or weight of a solution. Takes the options of `check` too.

    Parameters
    ----------
    objective : the unknown to measure, or a list of them; by default the first.
    weight : the attribute that weighs their vertices or edges. Sums are exact, also of floats.

    >>> import networkx as nx
    >>> best = minimize("dominating-set", nx.path_graph(6))
    >>> best.value, best.witness
    (2, {'X': [1, 4]})
    """
    return as_query(query).minimize(graph, objective=objective, weight=weight, witness=witness, **options)


def maximize(
    query: QueryLike,
    graph: Any,
    *,
    objective: Objective = None,
    weight: str | None = None,
    witness: bool = True,
    **options: Unpack[Options],
) -> Result:
    """The greatest total size or weight of a solution. Takes the options of `minimize`.

    >>> import networkx as nx
    >>> maximize("find F: edges. forall v. deg(v, F) <= 1", nx.petersen_graph()).value
    5
    """
    return as_query(query).maximize(graph, objective=objective, weight=weight, witness=witness, **options)


def count(
    query: QueryLike,
    graph: Any,
    *,
    mod: int | None = None,
    by_size: bool = False,
    optimal: str | None = None,
    objective: Objective = None,
    weight: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """The exact number of values of the unknowns that satisfy the query. Takes the options of `check` too.

    Parameters
    ----------
    mod : count modulo this number, which is faster where the count is huge.
    by_size : also fill `result.by_size`, by the total size of the `objective`.
    optimal : "min" or "max", to count only the best solutions by `objective` and `weight`.

    >>> import networkx as nx
    >>> count("dominating-set", nx.cycle_graph(5), by_size=True).by_size
    {2: 5, 3: 10, 4: 5, 5: 1}
    """
    return as_query(query).count(
        graph, mod=mod, by_size=by_size, optimal=optimal, objective=objective, weight=weight, **options
    )


def enumerate(
    query: QueryLike, graph: Any, *, limit: int | None = None, **options: Unpack[Options]
) -> Iterator[dict[str, Any]]:
    """Each solution once, lazily, in time linear in the graph apiece. Takes the options of `check` too.

    >>> import networkx as nx
    >>> sorted(s["X"] for s in enumerate("dominating-set", nx.path_graph(2)))
    [[0], [0, 1], [1]]
    """
    return as_query(query).enumerate(graph, limit=limit, **options)


def sample(
    query: QueryLike,
    graph: Any,
    *,
    limit: int | None = 1,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Iterator[dict[str, Any]]:
    """`limit` solutions drawn independently and uniformly, or none if there is none; endless for `limit=None`.

    Takes the options of `check` too. The same `seed` gives the same solutions.

    >>> import networkx as nx
    >>> tree = next(sample("find F: edges. connected(V, F) and acyclic(F)", nx.petersen_graph(), seed=1))
    >>> len(tree["F"])
    9
    """
    return as_query(query).sample(graph, limit=limit, seed=seed, **options)


def explain(query: QueryLike) -> str:
    """How each part of the query is compiled, and which will be the costly one.

    >>> print(explain("dominating-set"))
    unknowns: X (vertices)
    <BLANKLINE>
    forall v. v in X or (exists u. u in X and adj(v, u))
      => neighbour counts: at most 2 states per boundary vertex
    <BLANKLINE>
    Every part has a special automaton.
    """
    return as_query(query).explain()

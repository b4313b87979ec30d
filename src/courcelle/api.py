"""One function for each command that takes a query."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Unpack

from .errors import InputError
from .options import Keywords
from .queries.loading import QueryLike, as_query
from .query import Chance, Objective, check_together
from .results import Result


def check(query: QueryLike, graph: Any, *, witness: bool = True, **options: Unpack[Keywords]) -> Result:
    """Can the query be satisfied?

    Parameters
    ----------
    query : Query, str or path
        A compiled query, a query's text, the name of a built-in one, or a file.
    graph : graph
        A `Graph`, a graph of NetworkX, igraph or rustworkx, a SciPy matrix or a pandas table of edges.
    witness : bool, default True
        Whether to find values of the unknowns that satisfy it.

    Other Parameters
    ----------------
    given : dict, optional
        Values for the query's `given` variables, by name. The rest come from the attributes of those names.
    parallel : {"merge", "min", "max", "sum", "keep"}, optional
        What becomes of parallel edges and loops; see `Graph`. By default what the graph says, or "merge".
    method : {"auto", "tables", "tlfpt"}, default "auto"
        "auto" may hand a wide graph to a solver, and "tables" never does. "tlfpt" is the paper's own pipeline.
    piece_size : int, optional
        The size of that pipeline's leaves. It implies "tlfpt".
    max_width : int, optional
        Either answer, or prove that the treewidth is greater.
    decomposition : Decomposition, path or NetworkX tree, optional
        A tree decomposition to use.
    time_limit : float, optional
        In seconds.
    memory_limit : int or str, optional
        In bytes, or a size such as "4G".

    Returns
    -------
    Result
        True or false as the answer is, with the `witness`.

    Raises
    ------
    InputError
        If the query, the graph or an option is at fault.
    TooWide
        If the treewidth is proved to exceed `max_width`.
    LimitExceeded
        If the time or the memory runs out.

    References
    ----------
    Theorem 1 of Korhonen, Lokshtanov and Saurabh, "Courcelle's Theorem in Truly Linear FPT".

    Examples
    --------
    >>> import networkx as nx
    >>> bool(check("exists X. forall u, v. adj(u, v) -> (u in X <-> v notin X)", nx.cycle_graph(7)))
    False
    """
    return as_query(query).check(graph, witness=witness, **options)


def check_all(
    queries: Iterable[QueryLike], graph: Any, *, witness: bool = True, **options: Unpack[Keywords]
) -> list[Result]:
    """Check several queries in one pass over one decomposition, as the paper's Theorem "typecourcelle" does.

    Parameters
    ----------
    queries : iterable of queries
    graph, witness, **options
        As for `check`. Each query takes the givens that it declares.

    Returns
    -------
    list of Result
        One for each query.

    Examples
    --------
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
    **options: Unpack[Keywords],
) -> Result:
    """The least value of the objective over the query's solutions.

    Parameters
    ----------
    query, graph, witness, **options
        As for `check`.
    objective : str or list of str, optional
        The unknowns whose elements count, or a sum such as "sum(F, cost) - 2 * |X|". By default the query's own
        objective, or else its first unknown.
    weight : str, optional
        The attribute that weighs each element that the objective counts. Sums are exact, also of floats.

    Returns
    -------
    Result
        With the optimum as its `value`, and a best `witness`. It is false, with the status "infeasible", if there
        is no solution.

    Raises
    ------
    LimitExceeded
        With the `bounds` that were proved, and the best `witness` found.

    Examples
    --------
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
    **options: Unpack[Keywords],
) -> Result:
    """The greatest value of the objective over the query's solutions.

    Parameters
    ----------
    query, graph, objective, weight, witness, **options
        As for `minimize`.

    Returns
    -------
    Result
        As for `minimize`.

    Examples
    --------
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
    marginals: bool = False,
    **options: Unpack[Keywords],
) -> Result:
    """The exact number of values of the unknowns that satisfy the query.

    Parameters
    ----------
    query, graph, **options
        As for `check`.
    mod : int, optional
        Count modulo this number, which is faster where the count is huge.
    by_size : bool, default False
        Also count the solutions of each size, which is that of the `objective`'s unknowns together.
    optimal : {"min", "max"}, optional
        Count only the best solutions.
    objective, weight
        As for `minimize`.
    marginals : bool, default False
        Also find, for each element, the share of the counted solutions that hold it. It is a float, and is
        1 only for an element that is in all of them, and 0 only for one that is in none.

    Returns
    -------
    Result
        With the count as its `value`, and `by_size`, `optimum` and `marginals` where they apply.

    Examples
    --------
    >>> import networkx as nx
    >>> count("dominating-set", nx.cycle_graph(5), by_size=True).by_size
    {2: 5, 3: 10, 4: 5, 5: 1}
    >>> count("vertex-cover", nx.path_graph(3), optimal="min", marginals=True).marginals
    {'X': {0: 0.0, 1: 1.0, 2: 0.0}}
    """
    return as_query(query).count(
        graph,
        mod=mod,
        by_size=by_size,
        optimal=optimal,
        objective=objective,
        weight=weight,
        marginals=marginals,
        **options,
    )


def probability(
    query: QueryLike,
    graph: Any,
    *,
    chance: Chance = None,
    exact: bool = False,
    marginals: bool = False,
    **options: Unpack[Keywords],
) -> Result:
    """The probability that the formula holds, when each element is in each unknown independently, by chance.

    Parameters
    ----------
    query, graph, **options
        As for `check`.
    chance : dict, number or str
        For each unknown, the chance of an element to be in it: a number from 0 to 1, or the name of an attribute.
        One that is not in a dict serves every unknown. A float counts as the decimal that it prints as.
    exact : bool, default False
        Give `fractions.Fraction` in place of floats.
    marginals : bool, default False
        Also find each element's probability to be in its unknown, given that the formula holds.

    Returns
    -------
    Result
        With the probability as its `value`. Its `complement` keeps its digits however near 1 the value is, and
        `log10` holds where the value is too small for a float. It is false if the probability is 0.

    Examples
    --------
    >>> import networkx as nx
    >>> ring = probability("find F: edges. connected(V, F)", nx.cycle_graph(4), chance={"F": 0.9}, exact=True)
    >>> ring.value, float(ring.complement)
    (Fraction(9477, 10000), 0.0523)
    """
    return as_query(query).probability(graph, chance=chance, exact=exact, marginals=marginals, **options)


def enumerate(
    query: QueryLike,
    graph: Any,
    *,
    limit: int | None = None,
    optimal: str | None = None,
    order: str | None = None,
    objective: Objective = None,
    weight: str | None = None,
    **options: Unpack[Keywords],
) -> Iterator[dict[str, Any]]:
    """Each solution once, lazily, in time linear in the graph apiece.

    Parameters
    ----------
    query, graph, **options
        As for `check`.
    limit : int, optional
        Stop after so many.
    optimal : {"min", "max"}, optional
        Only the best solutions.
    order : {"min", "max"}, optional
        All solutions, the best first.
    objective, weight
        As for `minimize`.

    Returns
    -------
    iterator of dict
        The unknowns' values by name. With `optimal` or `order`, each dict has the attribute `value`.

    Examples
    --------
    >>> import networkx as nx
    >>> [(s.value, s["X"]) for s in enumerate("vertex-cover", nx.star_graph(3), order="max", limit=1)]
    [(4, [0, 1, 2, 3])]
    >>> sorted(s["X"] for s in enumerate("dominating-set", nx.path_graph(2)))
    [[0], [0, 1], [1]]
    """
    return as_query(query).enumerate(
        graph, limit=limit, optimal=optimal, order=order, objective=objective, weight=weight, **options
    )


def sample(
    query: QueryLike,
    graph: Any,
    *,
    limit: int | None = 1,
    seed: int | None = None,
    optimal: str | None = None,
    objective: Objective = None,
    weight: str | None = None,
    chance: Chance = None,
    **options: Unpack[Keywords],
) -> Iterator[dict[str, Any]]:
    """Solutions drawn independently: uniformly, or each with its probability.

    Parameters
    ----------
    query, graph, **options
        As for `check`.
    limit : int or None, default 1
        How many; None for no end.
    seed : int, optional
        The same seed gives the same solutions.
    optimal : {"min", "max"}, optional
        Draw only the best solutions.
    objective, weight
        As for `minimize`.
    chance : dict, number or str, optional
        As for `probability`. The draws are then those of the unknowns by chance, given that the formula holds.

    Returns
    -------
    iterator of dict
        The unknowns' values by name; empty if there is nothing to draw. With `optimal`, each dict has the
        attribute `value`.

    Examples
    --------
    >>> import networkx as nx
    >>> tree = next(sample("find F: edges. connected(V, F) and acyclic(F)", nx.petersen_graph(), seed=1))
    >>> len(tree["F"])
    9
    """
    return as_query(query).sample(
        graph,
        limit=limit,
        seed=seed,
        optimal=optimal,
        objective=objective,
        weight=weight,
        chance=chance,
        **options,
    )


def explain(query: QueryLike) -> str:
    """How each part of the query is compiled, and which will be the costly one.

    Parameters
    ----------
    query : Query, str or path

    Returns
    -------
    str
        A few paragraphs for people to read. Their wording may change.

    Examples
    --------
    >>> "Every part has a special automaton." in explain("dominating-set")
    True
    """
    return as_query(query).explain()

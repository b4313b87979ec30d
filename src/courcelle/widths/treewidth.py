"""Exact treewidth."""

from __future__ import annotations

from typing import Any, Unpack

from .._native import widths
from ..decomposition.keywords import SimpleKeywords
from ..graph.graph import Graph
from ..results import Result
from .exact import exact_width

_UNLIMITED = 2**64 - 1


def treewidth(graph: Any, *, max_width: int | None = None, **keywords: Unpack[SimpleKeywords]) -> Result:
    """Find the treewidth of a graph, and a tree decomposition of that width.

    Parameters
    ----------
    graph : a NetworkX graph, a `Graph`, or any other graph that the package accepts.
    max_width : stop as soon as the treewidth is proved to exceed this.
    time_limit, memory_limit : in seconds, and in bytes or a size such as "4G".
    parallel : as for `read_graph`. Parallel edges and loops are left out, with a warning under "keep".

    Returns
    -------
    A `Result` whose `value` is the treewidth, -1 for the graph with no vertices. Its `decomposition`
    has that width, `decomposition.order` is an elimination order, and `reason` says why no
    decomposition is narrower.

    Raises
    ------
    TooWide : exactly when the treewidth exceeds `max_width`.
    LimitExceeded : with the proved `bounds` and the best `decomposition` so far.

    Notes
    -----
    This is the treewidth half of Corollary "twcomp" of Korhonen, Lokshtanov and Saurabh. Safe reductions,
    safe separators and lower bounds come first. If they leave a gap, Tamaki's
    positive-instance-driven dynamic programming closes it.

    Examples
    --------
    >>> import networkx as nx
    >>> treewidth(nx.petersen_graph()).value
    4
    """
    return exact_width("treewidth", widths.bound_treewidth, None, graph, max_width, keywords)


def decide_treewidth(graph: Graph, k: int, work: int | None = None) -> widths.Decision:
    """Find an elimination order of width at most `k` >= 0, or refute that there is one.

    With `work`, it may give up after so many steps, each of a few nanoseconds.
    """
    return widths.decide_treewidth(graph._core, min(k, graph.n), _UNLIMITED if work is None else work)

"""Exact pathwidth."""

from __future__ import annotations

from typing import Any, Unpack

from .._native import widths
from ..decomposition.keywords import SimpleKeywords
from ..results import Result
from .exact import exact_width


def pathwidth(graph: Any, *, max_width: int | None = None, **keywords: Unpack[SimpleKeywords]) -> Result:
    """Find the pathwidth of a graph, and a path decomposition of that width.

    Parameters
    ----------
    graph : a NetworkX graph, a `Graph`, or any other graph that the package accepts.
    max_width : stop as soon as the pathwidth is proved to exceed this.
    time_limit, memory_limit : in seconds, and in bytes or a size such as "4G".
    parallel : as for `read_graph`. Parallel edges and loops are left out, with a warning under "keep".

    Returns
    -------
    A `Result` whose `value` is the pathwidth, -1 for the graph with no vertices. Its `decomposition`
    is a path of that width, and `reason` says why none is narrower. No prefix of
    `decomposition.order` has more than `value` neighbours outside itself.

    Raises
    ------
    TooWide : exactly when the pathwidth exceeds `max_width`.
    LimitExceeded : with the proved `bounds` and the best `decomposition` so far.

    Notes
    -----
    This is the pathwidth half of Corollary "twcomp" of Korhonen, Lokshtanov and Saurabh. Forests take the
    labels of Ellis, Sudborough and Turner. On other graphs a search over vertex orders takes turns
    with the dynamic programming of Bodlaender and Kloks, which is linear in the size of the graph.

    Examples
    --------
    >>> import networkx as nx
    >>> pathwidth(nx.balanced_tree(3, 4)).value
    4
    """
    return exact_width("pathwidth", widths.bound_pathwidth, widths.path_of, graph, max_width, keywords)

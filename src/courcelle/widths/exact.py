"""What `treewidth` and `pathwidth` share: from native bounds to a result, a refusal or a limit."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

from .._native import decomposition as native
from .._native import graph as native_graph
from .._native import widths
from ..decomposition.keywords import SimpleKeywords
from ..decomposition.tree import Decomposition
from ..errors import LimitExceeded, TooWide
from ..formats.reading import simple_graph
from ..limits import whole_number
from ..options import Options
from ..results import Result


def exact_width(
    name: str,
    narrow: Callable[[native_graph.Graph, int, widths.WidthBounds], None],
    bags_of: Callable[[native_graph.Graph, array[int]], native.TreeDecomposition] | None,
    source: Any,
    max_width: int | None,
    keywords: SimpleKeywords,
) -> Result:
    """Let `narrow` close the bounds on the graph's width. Unless `bags_of` is given, its order is eliminated."""
    if max_width is not None:
        max_width = whole_number(max_width, "the maximum width")
    options = Options.of(keywords, SimpleKeywords)
    limits = options.budget()
    graph = simple_graph(source, name, options.parallel, same_answer=True)
    bounds = widths.WidthBounds(graph._core)

    def best() -> Decomposition:
        order = array("I", bytes(bounds.order))
        if len(order) < graph.n:  # Stopped before any order was found.
            return Decomposition(graph, tree=partial(widths.one_bag, graph.n), width=bounds.upper)
        tree = None if bags_of is None else partial(bags_of, graph._core, order)
        return Decomposition(graph, numbers=order, tree=tree, width=bounds.upper)

    start = perf_counter()
    try:
        with limits:
            narrow(graph._core, graph.n if max_width is None else min(max_width, graph.n), bounds)
    except LimitExceeded as limit:
        limit.bounds, limit.width, limit.decomposition = (bounds.lower, bounds.upper), bounds.upper, best()
        raise
    if max_width is not None and bounds.lower > max_width:
        raise TooWide(max_width, bounds.reason)
    return Result(
        bounds.upper,
        truth=True,
        width=bounds.upper,
        stats={**graph._source_stats(), "seconds": {"decompose": perf_counter() - start}},
        reason=bounds.reason,
        decomposition=best(),
    )

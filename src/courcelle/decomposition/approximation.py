"""Theorem 1's contract: a width of at most 2k + 1, or a proof that the treewidth exceeds k."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from .._native import decomposition as native
from .._native import paper, widths
from .._native.graph import Graph as Core
from ..errors import LimitExceeded, TooWide

_MINOR = "it contracts to a minor of"
_LARGEST_BAG = 32  # That the 2-approximation's tables can index.
_SEARCH_WORK = 16  # Steps of exact search, per vertex and subset of the largest bag.
LEAST_EFFORT = 1.0  # As a growth: evaluation is free, so the decomposer stops at its first orders.


@contextmanager
def refusing(k: int | None) -> Iterator[None]:
    """Turn a Refusal into TooWide."""
    try:
        yield
    except paper.Refusal as refusal:
        assert k is not None
        raise TooWide(k, str(refusal)) from None


def refuse_by_bounds(core: Core, k: int) -> None:
    """Raise Refusal if a cheap lower bound exceeds k."""
    if k < core.n:
        bound, reason = native.lower_bound(core, k + 1)
        if bound > k:
            raise paper.Refusal(reason)


def try_heuristics(core: Core, k: int, growth: float = LEAST_EFFORT) -> native.Elimination | None:
    """The decomposer's order; None if that is too wide to write down, and wider than 2k + 1 too."""
    try:
        return native.decompose(core, growth)
    except LimitExceeded as limit:
        if limit.resource != "width" or limit.width is None or limit.width <= 2 * k + 1:
            raise
        return None


def narrow(core: Core, k: int, found: native.Elimination | None) -> native.Elimination:
    """`found` if its width is at most 2k + 1, or else an elimination of that width. Raises Refusal."""
    if found is not None and found.width <= 2 * k + 1:
        return found
    try:
        tree = _improve(core, find_start(core, k, found, search=True), k, search=True)
    except LimitExceeded as limit:
        limit.width = None if found is None else found.width
        raise
    return native.eliminate(core, native.order_of(tree, core.n))


def find_start(
    core: Core, k: int, found: native.Elimination | None, search: bool
) -> native.TreeDecomposition:
    """A decomposition of width at most 4k + 3 for the 2-approximation to improve. Raises Refusal.

    Vertices are contracted in pairs until one bag holds them. On the way back each uncontraction at most
    doubles the bags, and the 2-approximation halves them again. Every graph on the way is a minor, so a wide
    graph is refused on a small one. The result is `found` if that is no wider.
    """
    graphs, partitions = [core], []
    try:
        while graphs[-1].n > 2 * k + 2:
            partitions.append(paper.pair_up(graphs[-1], k))
            graphs.append(paper.contract(graphs[-1], partitions[-1]))
        tree = widths.one_bag(graphs[-1].n)
        while partitions:
            graphs.pop()
            tree = paper.uncontract(tree, partitions.pop())
            rival = try_heuristics(graphs[-1], k) if partitions else found
            if rival is not None and rival.width <= tree.width:
                tree = native.tree_of(rival)
            if partitions:
                tree = _improve(graphs[-1], tree, k, search)
    except paper.Refusal as refusal:
        if len(graphs) == 1:
            raise
        raise in_minor(graphs[-1], refusal) from None
    return tree


def in_minor(minor: Core, refusal: paper.Refusal) -> paper.Refusal:
    """A minor's refusal as the graph's."""
    proof = str(refusal)
    return (
        refusal
        if proof.startswith(_MINOR)
        else paper.Refusal(f"{_MINOR} {minor.n} vertices that is too wide: {proof}")
    )


def _improve(core: Core, tree: native.TreeDecomposition, k: int, search: bool) -> native.TreeDecomposition:
    """With `search`, exact search goes first, for about as long as the 2-approximation would take."""
    size = tree.width + 1
    if size <= 2 * k + 2:
        return tree
    if search:
        work = 2**64 - 1 if size > _LARGEST_BAG else min(_SEARCH_WORK * core.n * 2**size, 2**63)
        decision = widths.decide_treewidth(core, k, work)
        if decision.refuted:
            raise paper.Refusal(decision.reason)
        if decision.found:
            return native.tree_of(native.eliminate(core, decision.order))
    return paper.two_approximation(core, tree, k, True).tree

"""The paper's pipeline: Theorem 2, and the elimination through which its pieces reach the evaluator."""

from __future__ import annotations

from typing import NamedTuple

from .._native import decomposition as native
from .._native import paper
from .._native.graph import Graph as Core
from ..decomposition.approximation import LEAST_EFFORT, in_minor, narrow, try_heuristics

LARGEST = 2**31 - 1  # No graph has this many vertices, so it stands for any larger constant.
_AFFORDABLE_BAG = 12  # Without a given k, the 2-approximation is not tried on larger bags.
_LARGE = 50_000  # Vertices.
_EXACT_UP_TO = 3  # The decomposer is exact up to this treewidth, so such a width is a lower bound too.


class Constants(NamedTuple):
    """What the proof of Theorem 2 fixes as functions of k. The defaults are the practical values."""

    h: int = 1  # Parts have at least 2h vertices.
    threshold: int = 16  # A vertex of this degree or more stays alone.
    s: int = 3  # There is at most one node for every s vertices.
    p: int = 3  # The tree is cut into subtrees of at least so many nodes.


def query_constants(n: int, s: int | None) -> Constants:
    """On a large graph, larger parts halve the contracted graph, and the time to decompose it."""
    if s is not None:
        return Constants(s=s)
    return Constants(h=2, threshold=64, s=6) if n >= _LARGE else Constants()


def proof_threshold(k: int, h: int) -> int:
    return min(max(h * h * k << min(k + 6, 32), 1), LARGEST)


def proof_constants(k: int, s: int) -> Constants:
    """The proof's values, with f(k) = 4^(2k + 3): the colourings of the smallest bag that gets split."""
    h = min(4 ** min(2 * k + 3, 16), LARGEST)
    threshold = proof_threshold(k, h)
    largest_part = 2 * h * max(threshold, 3)
    s = min(max(s, k * largest_part), LARGEST)
    return Constants(h, threshold, s, min(28 * s, LARGEST))


class Pieces(NamedTuple):
    tree: native.TreeDecomposition
    k: int  # The contracted graph's decomposition had width at most 2k + 1.
    lower: int  # A proved lower bound on the treewidth.
    parts: int


def cut_into_pieces(core: Core, k: int | None, constants: Constants) -> Pieces:
    """Theorem 2: partition, contract, 2-approximate, compress, uncontract. Raises Refusal only with a k."""
    partition = paper.find_partition(core, -1 if k is None else k, constants.h, constants.threshold)
    minor = paper.contract(core, partition)
    try:
        if k is None:
            found, lower = _approximate_own_k(minor)
            k = max(found.width // 2, 0)
        else:
            found = narrow(minor, k, try_heuristics(minor, k))
            lower = _lower_bound(minor, found)
    except paper.Refusal as refusal:
        raise in_minor(minor, refusal) from None
    parts, tree = minor.n, native.tree_of(found)
    del minor, found  # Each is nearly as large as the graph.
    tree = paper.compress(tree, parts, core.n // constants.s, constants.p)
    has_cycle = core.m >= core.n > 0
    return Pieces(paper.uncontract(tree, partition), k, max(lower, 2 if has_cycle else 0), parts)


def eliminate_pieces(core: Core, k: int | None, constants: Constants, growth: float) -> native.Elimination:
    """An elimination that starts with the leaf pieces, of width at most 2k + 1. Raises Refusal."""
    pieces = cut_into_pieces(core, k, constants)
    prefix = paper.eliminate_leaves(core, pieces.tree, pieces.lower)
    del pieces
    kernel = prefix.kernel
    if k is None:
        order = native.kernel_order(prefix, growth)
    elif prefix.lower > 2 * k + 1:
        raise paper.Refusal(f"it reduces to a minor of treewidth at least {prefix.lower}")
    else:
        try:
            order = narrow(kernel, k, try_heuristics(kernel, k, growth)).order
        except paper.Refusal as refusal:
            raise in_minor(kernel, refusal) from None
    return native.finish(core, prefix, order)


def _lower_bound(core: Core, found: native.Elimination) -> int:
    return found.width if found.width <= _EXACT_UP_TO else native.lower_bound(core, found.width)[0]


def _approximate_own_k(core: Core) -> tuple[native.Elimination, int]:
    """Try k from the lower bound upwards; each refusal raises the bound."""
    reduction = native.reduce(core, -1)
    lower = reduction.lower
    found = native.finish(core, reduction, native.kernel_order(reduction, LEAST_EFFORT))
    if found.width > 2 * lower + 1:
        lower = _lower_bound(core, found)
    while 2 * lower + 1 < found.width < _AFFORDABLE_BAG:
        try:
            found = narrow(core, lower, found)
        except paper.Refusal:
            lower += 1
    return found, lower

"""The algorithms of "Courcelle's Theorem in Truly Linear FPT" (Korhonen, Lokshtanov, Saurabh), step by step.

`find_partition` and `contract` shrink a graph without raising its treewidth. `two_approximation` decomposes
what is left, `compress` gathers most of that into large leaves, and `uncontract` lifts it back; together they
are `piece_decomposition`, the paper's Theorem 2. `annotate_edges` and `tabulate_pieces` then give each leaf
its graph and its type. Every function takes `time_limit` and `memory_limit`.

>>> import networkx as nx
>>> ladder = nx.ladder_graph(50)
>>> parts = find_partition(ladder, h=2)
>>> small = two_approximation(contract(parts, ladder), k=2).decomposition
>>> len(uncontract(compress(small, h=4), parts, ladder).bags) <= len(parts) // 4
True
"""

from .contraction import (
    annotate_edges,
    chop,
    compress,
    contract,
    find_partition,
    simplify,
    uncontract,
)
from .pieces import Piece, piece_decomposition, tabulate_pieces, two_approximation

__all__ = [
    "Piece",
    "annotate_edges",
    "chop",
    "compress",
    "contract",
    "find_partition",
    "piece_decomposition",
    "simplify",
    "tabulate_pieces",
    "two_approximation",
    "uncontract",
]

"""The incidence graph, in which every edge becomes a vertex between its two ends."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Sequence
from typing import Any

from .._native import graph as native
from .._native.formats import reserve_memory
from ..errors import InputError
from .attributes import Members, Unusable, column
from .graph import Graph
from .listing import Listing, packed

_BYTES_PER_VERTEX = 150


def incidence_graph(graph: Graph, used: Collection[str] = ()) -> Graph:
    """The vertices come first, and then the edges, each named by its pair of ends.

    The attributes `Vertex` and `Edge` tell the two apart, and all others are carried over: sets that a label
    names only if they are `used`. Where just one kind has an attribute, the other has no value for it.
    """
    n, m = graph.n, graph.m
    reserve_memory(_BYTES_PER_VERTEX * (n + m))
    ends = array("I", bytes(16 * m))
    ends[0::2] = packed(graph._all_ends)
    ends[1::4] = ends[3::4] = array("I", range(n, n + m))
    names = (*graph._names, *graph.edges())
    if len(set(names)) < n + m:
        raise InputError(
            "the incidence graph names an edge by its pair of ends, but a vertex has such a name"
        )
    result = Graph._from_core(native.Graph(n + m, ends), names)
    result._listing = Listing(directed=False, format=graph._listing.format, file=graph._listing.file)
    result._listing.plain_attributes = graph._listing.plain_attributes
    for name, values in (graph._vertex_attributes | graph._edge_attributes).items():
        if isinstance(name, str) and (name in used or not isinstance(values, Members)):
            result._vertex_attributes[name] = _joined(graph, name)
    result._vertex_attributes |= {"Vertex": [True] * n + [False] * m, "Edge": [False] * n + [True] * m}
    return result


def _joined(graph: Graph, name: str) -> Sequence[Any]:
    values: list[Any] = []
    for on_edges, columns, size in (
        (False, graph._vertex_attributes, graph.n),
        (True, graph._edge_attributes, graph.m),
    ):
        try:
            values += (column(graph, name, on_edges=on_edges) or []) if name in columns else [None] * size
        except InputError as error:
            return Unusable(str(error), graph.n + graph.m)
    return values

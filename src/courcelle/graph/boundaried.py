"""Boundaried graphs, with the gluing and permutation of the paper's section 2.3."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ..errors import InputError
from ..limits import whole_number
from .adapters import adapt, simple_view
from .graph import Graph


class BoundariedGraph:
    """A graph in which some vertices carry distinct labels.

    Parameters
    ----------
    graph : any graph.
    boundary : a vertex for each label, a whole number; or a list of vertices, to be labelled 1, 2, ...

    >>> path = BoundariedGraph(Graph(3, [(0, 1), (1, 2)]), [0, 2])
    >>> path.glue(path).graph
    <courcelle.Graph with 4 vertices and 4 edges>
    >>> path.permute({2: 7}).boundary
    {7: 2}
    """

    def __init__(self, graph: Any, boundary: Mapping[int, Hashable] | Iterable[Hashable] = ()) -> None:
        self.graph = simple_view(adapt(graph), "a boundaried graph")
        pairs = boundary.items() if isinstance(boundary, Mapping) else enumerate(boundary, 1)
        self._numbers: dict[int, int] = {}
        for label, vertex in pairs:
            number = self.graph._number(vertex)
            if number is None:
                raise InputError(f"label {label} is on {vertex!r}, which is not a vertex of the graph")
            if number in self._numbers.values():
                raise InputError(f"vertex {vertex!r} has two labels")
            self._numbers[whole_number(label, "a label")] = number

    @property
    def boundary(self) -> dict[int, Hashable]:
        """The vertex that carries each label."""
        return {label: self.graph._names[number] for label, number in sorted(self._numbers.items())}

    def __repr__(self) -> str:
        return f"<courcelle.BoundariedGraph with {self.graph.n} vertices and boundary {self.boundary}>"

    def glue(self, other: BoundariedGraph) -> BoundariedGraph:
        """The disjoint union, with equally labelled vertices made one.

        The result's vertices are numbered from 0: this graph's in order, then the other's that remain.
        """
        if not isinstance(other, BoundariedGraph):
            raise InputError(f"a boundaried graph cannot be glued to a {type(other).__name__}")
        shared = {
            number: self._numbers[label] for label, number in other._numbers.items() if label in self._numbers
        }
        n = self.graph.n + other.graph.n - len(shared)
        fresh = iter(range(self.graph.n, n))
        renumber = [shared[v] if v in shared else next(fresh) for v in range(other.graph.n)]
        ends = array("I", bytes(self.graph._core.edges()))
        ends.extend(map(renumber.__getitem__, other.graph._core.edges()))
        return BoundariedGraph(
            Graph(n, ends), {label: renumber[v] for label, v in other._numbers.items()} | self._numbers
        )

    def permute(self, mapping: Mapping[int, int]) -> BoundariedGraph:
        """The same graph with label i changed to mapping[i]. Labels that the mapping lacks are taken off."""
        check_relabelling(mapping)
        return BoundariedGraph(self.graph, {mapping[i]: v for i, v in self.boundary.items() if i in mapping})


def check_relabelling(mapping: Mapping[int, int]) -> None:
    if not isinstance(mapping, Mapping):
        raise InputError(f"a permutation must map old labels to new ones, not be a {type(mapping).__name__}")
    if len({whole_number(label, "a label") for label in mapping.values()}) != len(mapping):
        raise InputError("a permutation must not send two labels to one")

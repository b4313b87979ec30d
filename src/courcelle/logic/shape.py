"""What a formula is lowered and planned for, and the sets that stand for it in the logic.

An edge has two *halves*, one at each end. Both halves of a loop are at its vertex.
"""

from __future__ import annotations

from typing import NamedTuple

from .syntax import EDGES, VERTICES, Var


class Shape(NamedTuple):
    """What the graphs may have. Opposite arcs are parallel edges too."""

    parallel: bool = False
    loops: bool = False

    @property
    def multi(self) -> bool:
        return self.parallel or self.loops


SIMPLE, MULTI = Shape(), Shape(parallel=True, loops=True)


class Computed(Var):
    """A given set that nobody passes: it is computed from the graph.

    A set of `halves` has the sort of a vertex set, but is read only at the end of an edge.
    """

    __slots__ = ("halves",)

    def __init__(self, name: str, sort: str = VERTICES, *, halves: bool = False) -> None:
        super().__init__(name, sort)
        self.halves = halves


LOOPS = Computed("loops", EDGES)
LOOPED = Computed("looped")  # The vertices that have a loop.
TAILS = Computed("tails", halves=True)  # One half of each edge.
# One half at a vertex for each of its neighbours, itself included. Two neighbours pick the same edge.
NEIGHBOURS = Computed("neighbours", halves=True)

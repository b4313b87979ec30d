from . import Buffer

class Graph:
    """A simple graph on 0 .. n-1. `ends` holds two uint32 per edge."""

    def __init__(self, n: int, ends: Buffer, /) -> None: ...
    @property
    def n(self) -> int: ...
    @property
    def m(self) -> int: ...
    @property
    def dropped_loops(self) -> int: ...
    def degrees(self) -> memoryview: ...
    def edges(self) -> memoryview:
        """Two vertices per edge, in the order of the edges' ids."""
    def induced(self, vertices: Buffer, /) -> Graph: ...
    def neighbours(self, vertex: int, /) -> memoryview: ...
    def edge_ids(self, ends: Buffer, /) -> memoryview:
        """The id of each pair, or 2**32 - 1 where the pair is no edge."""
    def merge_rows(self, rows: Buffer, directed: bool, /) -> tuple[memoryview, memoryview, memoryview]:
        """Each row's edge (2**32 - 1 for a loop), each edge's first row, and if directed its two ends."""

def seems_symmetric(rows: Buffer, /) -> bool:
    """Whether every row (u, v) is matched by a row (v, u), as far as hashes tell."""

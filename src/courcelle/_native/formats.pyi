from . import Buffer
from .graph import Graph

class EdgeScanner:
    """Reads lines `[prefix] u v [rest]`, skips comments and blank lines, and stops at any other line."""

    def __init__(
        self,
        prefixes: str = "",
        comments: str = "",
        separator: str = " ",
        first: int = 0,
        end: int = ...,
        bare: bool = True,
        bare_rest: bool = True,
        padded: bool = True,
    ) -> None: ...
    def scan(self, text: Buffer, offset: int, line: int, /) -> int:
        """Read from `offset`, where line number `line` starts; return the offset of the line it stops at."""
    def renumber(self) -> memoryview:
        """Number the vertices met 0, 1, ... in ascending order, and return their old numbers."""
    def graph(self, n: int, /) -> Graph: ...
    @property
    def line(self) -> int: ...
    @property
    def blank_lines(self) -> int: ...
    @property
    def rows(self) -> int: ...
    def ends(self) -> memoryview: ...
    def lines(self) -> memoryview: ...
    def rests(self) -> bytes:
        """Each row's rest and a line feed; empty if no row has a rest."""

def decode_graph6(line: bytes, max_vertices: int, /) -> Graph: ...
def decode_rows(line: bytes, max_vertices: int, /) -> tuple[int, memoryview]:
    """The number of vertices in a line of graph6, sparse6 or digraph6, and two ends for each edge."""

def read_file(descriptor: int, size: int, /) -> bytes | None:
    """The first `size` bytes of an open file, or None if they cannot all be read."""

def reserve_memory(bytes: int, /) -> None:
    """Raise LimitExceeded if so many more bytes would pass the memory limit."""

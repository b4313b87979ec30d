"""The edges as an input lists them: in its order and direction, with repeats, loops and keys."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ..errors import InputError

PARALLEL = ("merge", "min", "max", "sum", "keep")


class Merged(NamedTuple):
    """What a view has lost of its input. It is false if that is nothing."""

    copies: int = 0
    loops: int = 0

    def __bool__(self) -> bool:
        return bool(self.copies or self.loops)


class Listing:
    """The rows of an input. Edge attributes, `keys` and `lines` have one entry for each.

    Attributes
    ----------
    count : the number of rows, or None if they are the edges of the simple graph and were not kept.
    directed : what the input says of itself; None if it says nothing.
    by_vertex : it lists each vertex's neighbours, as a matrix does, so that one edge may take two rows.
    mixed : it is directed, but has undirected edges too.
    plain_attributes : the vertex attributes of a file that Sequoia would read, and in which it sees no labels.
    keys : the input's own ids for its edges; None where one has none.
    """

    mixed = False
    plain_attributes: frozenset[str] = frozenset()

    def __init__(
        self,
        ends: Any = None,
        count: int | None = None,
        *,
        directed: bool | None = None,
        format: str = "graph",
        file: str = "",
        lines: Sequence[int] | None = None,
        keys: Sequence[Hashable] | None = None,
        by_vertex: bool = False,
    ) -> None:
        self._ends, self.count = ends, len(ends) // 2 if count is None and ends is not None else count
        self.directed, self.format, self.file = directed, format, file
        self.lines, self.keys, self.by_vertex = lines, keys, by_vertex

    @property
    def ends(self) -> Any:
        """Two uint32 for each row. Most runs never ask, so a reader passes a function and no copy is made."""
        if callable(self._ends):
            self._ends = self._ends()
        return self._ends

    def packed_ends(self) -> array[int]:
        """Make the rows fit for pickling, and return them."""
        ends = self._ends = self.ends if isinstance(self.ends, array) else packed(self.ends)
        return ends

    def is_mirrored(self, columns: Iterable[Sequence[Any]]) -> bool:
        """Whether the rows (u, v) and (v, u), with all their values, are the two mentions of one edge."""
        if not self.by_vertex or self.directed:
            return False
        tails, heads = self.ends[0::2].tolist(), self.ends[1::2].tolist()
        values = [plain(column) for column in columns]
        return Counter(zip(tails, heads, *values, strict=True)) == Counter(
            zip(heads, tails, *values, strict=True)
        )


def checked_parallel(mode: object) -> str:
    if mode not in PARALLEL:
        raise InputError(f"--parallel must be {', '.join(PARALLEL[:-1])} or {PARALLEL[-1]}, not {mode!r}")
    return str(mode)


def edge_keys(ends: Any, own: Sequence[Hashable] | None, directed: bool) -> list[Hashable]:
    """An edge's own key if it has one that tells it from its parallels, or else 0, 1, ... among those."""
    pairs = list(zip(ends[0::2], ends[1::2], strict=True))
    keys: list[Hashable] = [None] * len(pairs) if own is None else list(own)
    if not directed:
        arcs, pairs = pairs, [pair if pair[0] <= pair[1] else pair[::-1] for pair in pairs]
    taken: set[tuple[Any, Hashable]] = set()
    seen: set[tuple[Any, Hashable]] = set()
    for edge, key in enumerate(keys if own is not None else ()):
        if key is not None:
            # NetworkX gives u->v and v->u the same key, and the order of the ends tells them apart.
            if (name := ((pairs if directed else arcs)[edge], key)) in seen:
                keys[edge] = None
            seen.add(name)
            taken.add((pairs[edge], key))
    following: dict[tuple[int, int], int] = {}
    for edge, pair in enumerate(pairs):
        if keys[edge] is None:
            number = following.get(pair, 0)
            while taken and (pair, number) in taken:
                number += 1
            keys[edge], following[pair] = number, number + 1
    return keys


def plain(values: Any) -> Sequence[Any]:
    """A column with Python's own numbers in it."""
    if str(getattr(values, "dtype", "")) in ("float16", "float32"):  # Widened, 0.1 would print otherwise.
        return [float(text) for text in values.astype(str)]
    result: Sequence[Any] = values.tolist() if hasattr(values, "tolist") else values
    return result


def packed(numbers: Any) -> array[int]:
    """A copy of a uint32 buffer that, unlike a memoryview, can be pickled."""
    copy = array("I")
    if len(numbers):
        copy.frombytes(memoryview(numbers).cast("B"))
    return copy

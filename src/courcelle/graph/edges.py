"""The edges that one query sees: which rows of the input they stand for, and what they are called."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

from .._native import graph as native
from .listing import Listing, Merged, edge_keys, plain

NO_EDGE = 2**32 - 1


class Edges:
    """Numbers the edges of a listing under one mode of `--parallel`, with or without directions.

    Where they are just those of the simple graph `core`, they have its ids. Others follow the input's order.
    """

    def __init__(
        self,
        core: native.Graph,
        listing: Listing,
        columns: Iterable[Sequence[Any]],
        mode: str,
        directed: bool,
    ) -> None:
        self._core, self._listing, self._directed, self._keep = core, listing, directed, mode == "keep"
        self._count = core.m if listing.count is None else listing.count
        self._repeats = self._count - core.dropped_loops - core.m
        self._mirrored = (
            mode in ("keep", "sum") and not directed and self._repeats > 0 and listing.is_mirrored(columns)
        )

    @cached_property
    def _rows(self) -> Any:
        return self._core.edges() if self._listing.count is None else self._listing.ends

    @cached_property
    def _counted(self) -> Sequence[int]:
        """The rows, less the second mention of each edge of a symmetric matrix."""
        rows = range(self._count)
        return (
            [row for row in rows if self._rows[2 * row] <= self._rows[2 * row + 1]]
            if self._mirrored
            else rows
        )

    @cached_property
    def _each_row(self) -> bool:
        """Whether the edges are the counted rows, in their order."""
        if self._directed:
            return self._keep or not (self._repeats or self._core.dropped_loops)
        return self._keep and len(self._counted) > self._core.m

    @cached_property
    def _merging(self) -> tuple[memoryview, memoryview, memoryview]:
        return self._core.merge_rows(self._rows, self._directed)

    @cached_property
    def ends(self) -> Any:
        """Tail and head by edge id, or None if the edges are those of the simple graph."""
        if not self._each_row:
            return self._merging[2] if self._directed else None
        if not self._mirrored:
            return self._rows
        return array("I", [self._rows[2 * row + end] for row in self._counted for end in (0, 1)])

    @property
    def first_rows(self) -> Sequence[int]:
        """The first row of each edge."""
        return self._counted if self._each_row else self._merging[1]

    @cached_property
    def copies(self) -> dict[int, list[int]]:
        """The rows of each edge that has several."""
        if self._keep or not self._repeats:
            return {}
        edge_of_row = self._merging[0]
        first: dict[int, int] = {}
        found: dict[int, list[int]] = {}
        for row in self._counted:
            if (edge := edge_of_row[row]) != NO_EDGE and first.setdefault(edge, row) != row:
                found.setdefault(edge, [first[edge]]).append(row)
        return found

    @cached_property
    def merged(self) -> Merged:
        if self._keep:
            return Merged()
        copies = self._repeats
        if copies and self._directed:
            copies = self._count - self._core.dropped_loops - len(self.first_rows)
        elif (
            copies >= self._core.m > 0
            and (copies == self._core.m or self._listing.by_vertex)
            and native.seems_symmetric(self._rows)
        ):
            copies = (copies - self._core.m) // 2  # Each edge is listed from both its ends.
        return Merged(copies, self._core.dropped_loops)

    @cached_property
    def keys(self) -> Sequence[Hashable]:
        own = self._listing.keys
        if own is None and not self._repeats and self._core.dropped_loops < 2:
            return bytes(len(self._counted))
        own = None if own is None else list(map(plain(own).__getitem__, self.first_rows))
        return edge_keys(self._core.edges() if self.ends is None else self.ends, own, self._directed)

    def between(self, pairs: Sequence[int]) -> list[list[int]]:
        """For each two vertices u, v the edges from u to v, and then, unless directed, those from v to u."""
        if self.ends is None:
            return [[] if edge == NO_EDGE else [edge] for edge in self._core.edge_ids(array("I", pairs))]
        return [
            self._by_ends.get((u, v), [])
            + ([] if self._directed or u == v else self._by_ends.get((v, u), []))
            for u, v in zip(pairs[0::2], pairs[1::2], strict=True)
        ]

    @cached_property
    def _by_ends(self) -> dict[tuple[int, int], list[int]]:
        found: dict[tuple[int, int], list[int]] = {}
        for edge, pair in enumerate(zip(self.ends[0::2], self.ends[1::2], strict=True)):
            found.setdefault(pair, []).append(edge)
        return found

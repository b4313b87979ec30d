"""The graphs that are looked for as minors: their names, and what is known about each."""

from __future__ import annotations

import os
import re
from array import array
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, combinations, pairwise, product
from typing import Any

from .._native import problems as native
from ..decomposition.bounds import lower_bound
from ..errors import InputError
from ..formats.reading import simple_graph
from ..graph.graph import Graph

NOTHING = array("I")
OBSTRUCTIONS = ("edge", "cycle", "K4 minor", "forbidden minor")  # To treewidth 0, 1, 2 and 3.
_NAME = re.compile(r"(K)(\d{1,9}(?:,\d{1,9})*)|([CP])(\d{1,9})|(grid)(\d{1,9}x\d{1,9})", re.IGNORECASE)
_MAX_NAMED_SIZE = 10**6
_MAX_ANALYSED = 200  # Of a larger pattern, facts that take quadratic time or worse are not worked out.


class Pattern:
    """A graph on 0 .. n-1, with the label that messages call it by."""

    def __init__(self, graph: Graph, label: str) -> None:
        self.graph, self.core, self.label = graph, graph._core, label
        self.n, self.m = graph.n, graph.m
        self.neighbours = [self.core.neighbours(a).tolist() for a in range(self.n)]
        self.degrees = [len(around) for around in self.neighbours]
        self.components = [part.tolist() for part in native.components(self.core)]
        self.cycle_rank = self.m - self.n + len(self.components)
        self.is_connected = len(self.components) == 1
        is_thin = self.is_connected and max(self.degrees) <= 2
        self.is_path, self.is_cycle = is_thin and not self.cycle_rank, is_thin and self.cycle_rank == 1

    @property
    def keys(self) -> list[str]:
        """What a witness calls each vertex."""
        keys = [str(name) for name in self.graph.vertices()]
        return keys if len(set(keys)) == self.n else [repr(name) for name in self.graph.vertices()]

    @cached_property
    def is_planar(self) -> bool:
        return native.is_planar(self.core)

    @cached_property
    def is_block(self) -> bool:
        return self.n > 2 and native.large_blocks(self.core, self.n, self.m).graph.n > 0

    @cached_property
    def width(self) -> int:
        """A lower bound on the treewidth, which for a small pattern is seldom less than that."""
        width = lower_bound(self.graph)[0]
        while self.n and (width < 4 or self.n <= _MAX_ANALYSED) and native.exceeds_width(self.core, width):
            width += 1
        return width

    @cached_property
    def threshold(self) -> int | None:
        """A treewidth from which on every graph has this minor, if a practical one is known.

        Both bounds are from Liu and Yoo, "Tree-width of a graph excluding an apex-forest or a wheel as a
        minor" (arXiv:2509.09895). The first covers forests, cycles, fans and K2,t; for forests it is due
        to Bienstock, Robertson, Seymour and Thomas, "Quickly excluding a forest". The second covers K4.
        """
        if self.cycle_rank <= 1:
            return self.n - 1
        for apex in range(self.n if self.n <= _MAX_ANALYSED else 0):
            rest = self.part([a for a in range(self.n) if a != apex])
            if not rest.cycle_rank:
                return self.n - 1
            if rest.is_cycle:  # A wheel, perhaps without some spokes.
                return max((3 * self.n - 9) // 2, self.n - 1)
        return None

    def part(self, vertices: list[int]) -> Pattern:
        return Pattern(Graph._from_core(self.core.induced(array("I", vertices))), self.label)

    def edges(self) -> list[tuple[int, int]]:
        return [(a, b) for a, around in enumerate(self.neighbours) for b in around if a < b]


def disjoint_union(patterns: tuple[Pattern, ...]) -> Pattern:
    starts = [0, *accumulate(pattern.n for pattern in patterns)]
    edges = [(at + a, at + b) for at, each in zip(starts, patterns, strict=False) for a, b in each.edges()]
    return Pattern(Graph(starts[-1], edges), "the union")


def read_patterns(sources: Any) -> list[Pattern]:
    """One pattern or several, each a name, a file or a graph."""
    listed = list(sources) if isinstance(sources, (list, tuple, set, frozenset, Iterator)) else [sources]
    if not listed:
        raise InputError("there must be at least one pattern")
    return [
        _read(source, "the pattern" if len(listed) == 1 else f"pattern {number}")
        for number, source in enumerate(listed, 1)
    ]


def _read(source: Any, label: str) -> Pattern:
    if isinstance(source, str) and not os.path.isfile(source):
        if name := _NAME.fullmatch(source):
            kind, sizes = filter(None, name.groups())
            return Pattern(_named(source, kind.upper(), [int(x) for x in re.findall(r"\d+", sizes)]), source)
        if not os.path.exists(source):
            raise InputError(
                f"the pattern '{source}' is neither a file nor a name such as K4, K2,3, C5, P6 or grid3x3"
            )
    try:
        graph = simple_graph(source, "a pattern")
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    return Pattern(graph, os.fspath(source) if isinstance(source, (str, os.PathLike)) else label)


def _named(name: str, kind: str, sizes: list[int]) -> Graph:
    """Vertices are numbered from 0: along a path or cycle, part by part, or row by row."""
    if min(sizes) < (least := 3 if kind == "C" else 1):
        raise InputError(f"in the pattern '{name}', a size must be {least} or more")
    n = sizes[0] * sizes[1] if kind == "GRID" else sum(sizes)
    pairs = n * n - (sum(size * size for size in sizes) if len(sizes) > 1 else n)
    if max(n, pairs // 2 if kind == "K" else 0) > _MAX_NAMED_SIZE:
        raise InputError(f"the pattern '{name}' has more than {_MAX_NAMED_SIZE:,} vertices or edges")
    if kind == "GRID":
        along = [(v, v + 1) for v in range(n) if (v + 1) % sizes[1]]
        return Graph(n, along + [(v, v + sizes[1]) for v in range(n - sizes[1])])
    if kind != "K":
        return Graph(n, [*pairwise(range(n)), *[(n - 1, 0)] * (kind == "C")])
    if len(sizes) == 1:
        return Graph(n, combinations(range(n), 2))
    parts = [range(*ends) for ends in pairwise([0, *accumulate(sizes)])]
    return Graph(n, [edge for two in combinations(parts, 2) for edge in product(*two)])

"""The figures: a graph with its witness, and a decomposition's tree."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..decomposition.tree import Decomposition
from ..errors import InputError
from ..graph.graph import Graph
from ..results import Result
from .placement import Array, graph_points, tree_points

# Told apart also with the common kinds of colour blindness.
_COLOURS = ("#d55e00", "#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#7a4fb5", "#222222")
_BY_INITIAL = {"R": _COLOURS[0], "B": _COLOURS[1], "G": _COLOURS[2], "Y": _COLOURS[3]}
_INK, _GREY, _PALE = "#222222", "#9aa3ad", "#eef1f4"
_MOST_NAMED_VERTICES = 120
_MOST_NAMED_BAGS = 80
_MOST_BAGS = 20_000


class _Mark(NamedTuple):
    """One unknown's value."""

    label: str
    colour: str
    on_edges: bool
    numbers: list[int]  # Vertices, or two for each edge.


class _Canvas:
    """Axes on which a unit of the points is `unit` typographic points, or fewer to fit within `longest`."""

    def __init__(
        self, points: Array, unit: float, title: str, margin: float = 0.5, longest: float = 860
    ) -> None:
        box = points if len(points) else np.zeros(1, complex)
        self.unit = min(unit, longest / max(np.ptp(box.real), np.ptp(box.imag), 1))
        margin = max(margin, 12 / self.unit)
        left, right = box.real.min() - margin, box.real.max() + margin
        bottom, top = box.imag.min() - margin, box.imag.max() + margin
        self.points = points
        self.figure = Figure(figsize=((right - left) * self.unit / 72, (top - bottom) * self.unit / 72))
        self.axes: Axes = self.figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        self.axes.set_axis_off()
        self.axes.set_title(title, loc="left", fontsize=11, color=_INK)

    def lines(self, ends: Any, colour: str, width: Any, **more: Any) -> None:
        at = self.points[np.asarray(ends, int).ravel()]
        segments: Any = np.column_stack((at.real, at.imag)).reshape(-1, 2, 2)
        lines = LineCollection(segments, colors=colour, linewidths=width, capstyle="round", zorder=1, **more)
        self.axes.add_collection(lines, autolim=False)

    def dots(self, vertices: Any, size: Any, **style: Any) -> Any:
        at = self.points[np.asarray(vertices, int)]
        return self.axes.scatter(at.real, at.imag, s=size**2, zorder=2, clip_on=False, **style)

    def text(self, vertex: int, text: str, offset: float = 0, **style: Any) -> None:
        at = self.points[vertex]
        self.axes.text(at.real, at.imag + offset / self.unit, text, ha="center", zorder=3, **style)


def witness_figure(graph: Graph, result: Result) -> Figure:
    marks = _marks(graph, result)
    named = graph.n <= _MOST_NAMED_VERTICES
    names = [_plain(name) for name in graph._names] if named else []
    inside = named and all(len(name) <= 3 for name in names)
    title = f"{_counted(graph.n, 'vertex')}, {_counted(graph.m, 'edge')}"
    points = graph_points(graph)
    unit = 40 if not named else (60 if inside else 90) * max(1, graph.m / max(graph.n, 1) / 1.6)
    canvas = _Canvas(points, unit, title, 0.35)
    inside &= canvas.unit >= 30
    size = 19 if inside else 10 if named else float(np.clip(0.45 * canvas.unit, 2.2, 8))
    stroke = 1.1 if named else 0.7
    canvas.lines(graph._core.edges(), _GREY, stroke)
    edge_marks = [mark for mark in marks if mark.on_edges]
    for i, mark in enumerate(edge_marks):  # An edge in several sets shows each as a thinner line on the last.
        later = {pair for other in edge_marks[i + 1 :] for pair in _pairs(other.numbers)}
        widths = [2.7 * stroke * (1.9 if pair in later else 1) for pair in _pairs(mark.numbers)]
        canvas.lines(mark.numbers, mark.colour, widths, gid=f"unknown-{marks.index(mark) + 1}")

    plain = (
        {"facecolors": _PALE, "edgecolors": _GREY} if named else {"facecolors": _GREY, "edgecolors": "none"}
    )
    canvas.dots(range(graph.n), size if named else 0.65 * size, linewidths=1, **plain)
    holders = np.zeros(graph.n, int)
    for mark in marks:  # A vertex in several sets takes the colour of the first, and a ring for each other.
        if not mark.on_edges:
            rings, vertices = holders[mark.numbers], np.array(mark.numbers, int)
            fills = [("none" if ring else mark.colour) for ring in rings]
            style = {"facecolors": fills, "edgecolors": mark.colour, "linewidths": max(size / 11, 0.7)}
            canvas.dots(
                vertices, size + rings * max(size / 3.5, 2), gid=f"unknown-{marks.index(mark) + 1}", **style
            )
            holders[vertices] += 1
    for vertex, name in enumerate(names):
        if inside:
            canvas.text(
                vertex, name, va="center_baseline", fontsize=8, color="white" if holders[vertex] else _INK
            )
        else:
            backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.7}
            canvas.text(vertex, name, -size * 0.8, va="top", fontsize=7.5, color=_INK, bbox=backing)
    if marks:
        _legend(canvas, marks)
    return canvas.figure


def _marks(graph: Graph, result: Result) -> list[_Mark]:
    """A set found on the incidence graph holds both vertices and edges, and gets a mark for each kind."""
    marks, witness = [], result.witness or {}
    named_colours = witness.keys() <= _BY_INITIAL.keys()
    for i, (name, value) in enumerate(witness.items()):
        colour = _BY_INITIAL[name] if named_colours else _COLOURS[i % len(_COLOURS)]
        members = value if isinstance(value, list) else [value]
        of_edges = result._sorts.get(name) in ("edge", "edges")
        edges = [member for member in members if of_edges or graph._number(member) is None]
        vertices = [member for member in members if not of_edges and graph._number(member) is not None]
        for on_edges, part in ((False, vertices), (True, edges)):
            if not part and (members or on_edges != of_edges):
                continue
            numbers: list[Any] = [graph._number(v) for v in (chain.from_iterable(part) if on_edges else part)]
            if isinstance(value, list):
                label = f"{_plain(name)}: {_counted(len(part), 'edge' if on_edges else 'vertex')}"
            else:
                label = f"{_plain(name)} = " + (" – ".join(map(_plain, value)) if on_edges else _plain(value))
            marks.append(_Mark(label, colour, on_edges, numbers))
    return marks


def _legend(canvas: _Canvas, marks: list[_Mark]) -> None:
    handles = [
        Line2D([], [], color=mark.colour, linewidth=3)
        if mark.on_edges
        else Line2D([], [], color=mark.colour, linestyle="none", marker="o", markersize=8)
        for mark in marks
    ]
    legend = canvas.axes.legend(
        handles,
        ["x"] * len(marks),
        loc="upper left",
        bbox_to_anchor=(0, 0),
        ncols=min(len(marks), 4),
        frameon=False,
    )
    for text, mark in zip(legend.get_texts(), marks, strict=True):  # legend() would hide a name like _X.
        text.set_text(mark.label)


def decomposition_figure(graph: Graph, decomposition: Decomposition) -> Figure:
    tree = decomposition._tree
    count, starts, items = len(tree), tree.bag_starts.tolist(), tree.bag_items.tolist()
    if count > _MOST_BAGS:
        raise InputError(f"cannot draw {count:,} bags: the limit for a picture is {_MOST_BAGS:,}")
    sizes = np.diff(starts)
    links = [(node, parent) for node, parent in enumerate(tree.parent) if parent < count and parent != node]
    shape = Graph(count, links)
    title = f"Width {decomposition.width}, {_counted(count, 'bag')}"
    if not 0 < count <= _MOST_NAMED_BAGS or sizes.max() > 24:
        canvas = _Canvas(graph_points(shape), 30, title)
        canvas.lines(links, _GREY, 0.7)
        _shade_bags(canvas, sizes)
        return canvas.figure

    labels = [
        _wrapped([_plain(graph._names[v]) for v in items[starts[i] : starts[i + 1]]]) for i in range(count)
    ]
    points = tree_points(*_rooted_at_centre(shape))
    across = 5.2 * max(len(line) for label in labels for line in label.split("\n")) + 22
    down = 11 * max(label.count("\n") for label in labels) + 42
    points = points.real * across + 1j * points.imag * down
    canvas = _Canvas(points, 1, title + "; the largest are marked", max(across, down) / 2, longest=20_000)
    canvas.lines(links, _GREY, 1.2)
    for node, label in enumerate(labels):
        fill, edge = ("#fde8d7", _COLOURS[0]) if sizes[node] == sizes.max() else (_PALE, _GREY)
        box = {"boxstyle": "round,pad=0.5", "facecolor": fill, "edgecolor": edge}
        canvas.text(node, label, va="center", fontsize=8.5, color=_INK, bbox=box)
    return canvas.figure


def _shade_bags(canvas: _Canvas, sizes: Array) -> None:
    if not len(sizes):
        return
    order, least, most = np.argsort(sizes, kind="stable"), int(sizes.min()), int(sizes.max())
    shades = colormaps["viridis_r"].resampled(most - least + 1)
    diameters = float(np.clip(0.5 * canvas.unit, 2.5, 10)) * (0.7 + 0.9 * sizes[order] / max(most, 1))
    dots = canvas.dots(
        order, diameters, c=sizes[order], cmap=shades, vmin=least - 0.5, vmax=most + 0.5, linewidths=0
    )
    width, height = canvas.figure.get_size_inches()
    bar = canvas.axes.inset_axes((0, -0.25 / height, 2.8 / width, 0.12 / height))
    ticks = range(least, most + 1, (most - least) // 12 + 1)
    canvas.figure.colorbar(dots, cax=bar, orientation="horizontal", ticks=ticks, label="vertices in the bag")


def _rooted_at_centre(tree: Graph) -> tuple[list[list[int]], list[int]]:
    """Each node's children, and the roots, found by peeling off leaves."""
    children: list[list[int]] = [[] for _ in range(tree.n)]
    around = [set(tree._core.neighbours(node)) for node in range(tree.n)]
    queue, roots = [node for node in range(tree.n) if len(around[node]) <= 1], []
    for node in queue:
        if not around[node]:
            roots.append(node)
        for parent in around[node]:
            children[parent].append(node)
            around[parent].remove(node)
            if len(around[parent]) == 1:
                queue.append(parent)
    return children, roots


def _pairs(ends: list[int]) -> list[frozenset[int]]:
    return [frozenset(ends[i : i + 2]) for i in range(0, len(ends), 2)]


def _wrapped(names: Sequence[str]) -> str:
    lines = [""]
    for name in names:
        if lines[-1] and len(lines[-1]) + len(name) > 16:
            lines.append("")
        lines[-1] += f"{name}, "
    return "\n".join(line.rstrip() for line in lines).removesuffix(",") or "∅"


def _plain(name: Hashable) -> str:
    text = "".join(c if c.isprintable() else " " for c in str(name)[:100])
    return text if len(text) <= 28 else text[:27] + "…"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} " + (noun if count == 1 else "vertices" if noun == "vertex" else f"{noun}s")

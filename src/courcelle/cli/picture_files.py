"""`--draw`: the checks that come before a run, and the picture's file."""

from __future__ import annotations

import os
import warnings
from typing import Any

from ..errors import InputError
from ..formats.output import check_writable, whole_file
from ..formats.source import Path
from ..graph.graph import Graph
from ..results import Result

MAX_VERTICES = 10_000
MAX_EDGES = 50_000


def check_path(path: Path) -> str:
    """Refuse a path that no picture can be written to. Returns the picture's format."""
    suffix = os.path.splitext(os.fsdecode(path))[1].lower()
    if suffix not in (".svg", ".png"):
        raise InputError(f"cannot draw to {os.fsdecode(path)}: the file's name must end in .svg or .png")
    check_writable(path)
    return suffix[1:]


def check_size(graph: Graph) -> None:
    if graph.n > MAX_VERTICES or graph.m > MAX_EDGES:
        raise InputError(
            f"cannot draw a graph with {graph.n:,} vertices and {graph.m:,} edges: "
            f"the limit for a picture is {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges"
        )


def draw(path: Path, graph: Graph, outcome: Any) -> None:
    """Draw the outcome's decomposition if it has one, and otherwise the view with its witness or marginals."""
    kind = check_path(path)
    check_size(graph)

    from matplotlib import style

    from .graph_figure import graph_figure
    from .tree_figure import decomposition_figure

    # The user's own settings stay out: one of them would hand vertex names to TeX.
    settings = {"svg.fonttype": "none", "svg.hashsalt": "courcelle", "text.parse_math": False}
    with style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        if not isinstance(outcome, Result) or outcome.decomposition is None:
            figure = graph_figure(graph, outcome)
        else:
            figure = decomposition_figure(graph, outcome.decomposition)
        with whole_file(path) as file:
            metadata = {"Date": None} if kind == "svg" else {}
            figure.savefig(
                file, format=kind, dpi=150, bbox_inches="tight", pad_inches=0.15, metadata=metadata
            )

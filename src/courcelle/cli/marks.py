"""A witness or the marginals, by the numbers of a view's vertices and edges, for pictures and files."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..graph.graph import Graph
from .notation import is_edge


class Mark(NamedTuple):
    """What one unknown says about the vertices, or about the edges."""

    unknown: str
    on_edges: bool
    numbers: list[int]
    shares: list[float] | None = None  # For marginals, one for each number.
    is_set: bool = True


def marks(view: Graph, outcome: Any) -> Iterator[Mark]:
    """A set found on the incidence graph holds both vertices and edges, and gets a mark for each kind."""
    marginals: Mapping[str, Any] | None = getattr(outcome, "marginals", None)
    for name, value in (marginals or outcome.witness or {}).items():
        sort, is_set = outcome._sorts.get(name), isinstance(value, (list, dict))
        members = list(value) if is_set else [value]
        for on_edges in (False, True):
            part = [member for member in members if is_edge(view, sort, member) == on_edges]
            if part or (not members and on_edges == (sort == "edges")):
                numbers: list[Any] = view._edge_ids(part) if on_edges else [view._number(v) for v in part]
                shares = [float(value[member]) for member in part] if marginals else None
                yield Mark(name, on_edges, numbers, shares, is_set)


def columns(view: Graph, outcome: Any) -> tuple[dict[str, list[Any]], dict[str, list[Any]]]:
    """For the vertices and for the edges, a column for each unknown: true and false, or the shares."""
    vertex: dict[str, list[Any]] = {}
    edge: dict[str, list[Any]] = {}
    for mark in marks(view, outcome):
        column: list[Any] = [False if mark.shares is None else 0.0] * (view.m if mark.on_edges else view.n)
        for number, value in zip(mark.numbers, mark.shares or [True] * len(mark.numbers), strict=True):
            column[number] = value
        (edge if mark.on_edges else vertex)[mark.unknown] = column
    return vertex, edge

"""The text of `courcelle info`."""

from __future__ import annotations

from typing import Any

from ..results import Result

_MOST_ATTRIBUTES = 50


def lines(result: Result) -> list[str]:
    facts = result.value
    if facts["directed"]:
        direction = (
            "yes, with undirected edges too" if facts["arcs"] is None else f"yes, {facts['arcs']} arcs"
        )
    elif facts["arcs"] is None:
        direction = "no"
    else:
        direction = f"not declared; a query with directions sees {facts['arcs']} arcs"
    lower, upper = facts["width_at_least"], facts["width"]
    width = (
        f"at least {lower}"
        if upper is None
        else upper
        if lower >= upper
        else f"{upper} (treewidth {lower} to {upper})"
    )
    isolated = f" ({facts['isolated_vertices']} of a single vertex)" if facts["isolated_vertices"] else ""
    return [
        f"format: {facts['format']}",
        f"vertices: {facts['vertices']}",
        f"edges: {facts['edges']}",
        f"directed: {direction}",
        f"parallel edges: {facts['parallel_edges']}",
        f"loops: {facts['loops']}",
        f"components: {facts['components']}{isolated}",
        f"vertex attributes: {_attributes(facts['vertex_attributes'])}",
        f"edge attributes: {_attributes(facts['edge_attributes'])}",
        f"width: {width}",
    ]


def _attributes(described: dict[str, dict[str, Any]]) -> str:
    texts = [
        f"{name if name.isprintable() else ascii(name)} ({each['kind']}"
        + (f", {each['missing']} missing)" if each["missing"] else ")")
        for name, each in described.items()
    ]
    more = [f"and {len(texts) - _MOST_ATTRIBUTES} more"] * (len(texts) > _MOST_ATTRIBUTES)
    return ", ".join(texts[:_MOST_ATTRIBUTES] + more) or "none"

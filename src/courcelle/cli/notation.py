"""How the command line writes vertices, edges and sets. givens.py reads them back."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..graph.graph import Graph


def vertex_text(name: Any) -> str:
    """A plain name stands bare, a tuple in parentheses, and other text in double quotes."""
    if isinstance(name, tuple):
        return f"({', '.join(map(vertex_text, name))})"
    if isinstance(name, str) and not (
        name.replace(" ", "").replace("_", "").isalnum() and name == name.strip()
    ):
        return json.dumps(name, ensure_ascii=not name.isprintable())
    return str(name)


def is_edge(graph: Graph, sort: str | None, member: Any) -> bool:
    """The sort does not always tell: a set of vertices of the incidence graph holds edges too."""
    return sort in ("edge", "edges") or (isinstance(member, tuple) and graph._number(member) is None)


class Notation(NamedTuple):
    """For one graph, and the sorts of one query's unknowns."""

    graph: Graph
    sorts: Mapping[str, str]
    directed: bool = False

    def member(self, unknown: str, member: Any) -> str:
        """An edge is `u-v`, an arc `u->v`, and either may end in `#key`."""
        if not is_edge(self.graph, self.sorts.get(unknown), member):
            return vertex_text(member)
        u, v, *key = map(vertex_text, member)
        return "#".join([f"{u}{'->' if self.directed else '-'}{v}", *key])

    def assignments(self, witness: Mapping[str, Any], most: int | None = None) -> list[str]:
        """`X = {…}` for each unknown, with at most `most` members."""
        return [f"{name} = {self._value(name, value, most)}" for name, value in witness.items()]

    def _value(self, unknown: str, value: Any, most: int | None) -> str:
        if not isinstance(value, list):
            return self.member(unknown, value)
        items = [str(item) if type(item) is int else self.member(unknown, item) for item in value[:most]]
        return f"{{{', '.join(items + left_out(len(value) - len(items)))}}}"


def left_out(count: int) -> list[str]:
    return [f"and {count:,} more: redirect the output to see all"] if count else []

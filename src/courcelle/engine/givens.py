"""The values of `given` variables, from options or attributes, as one label per vertex and edge."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from ..errors import InputError
from ..graph.attributes import column
from ..graph.edges import NO_EDGE
from ..graph.graph import Graph
from ..logic.syntax import Var
from ..logic.tokens import did_you_mean
from ..planning.plan import split_by_kind

MAX_GIVENS = 64
_WORDS = dict.fromkeys(("true", "yes", "y", "t", "x", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "f", "0", ""), False
)


class Listed(str):
    """A value as typed on the command line: names, or edges `u-v`, with commas between them."""


def labels(graph: Graph, variables: Sequence[Var], given: Mapping[str, Any] | None) -> list[array[int]]:
    """For the vertices and for the edges: bit i tells whether the i-th variable of that kind holds it."""
    given = {} if given is None else given
    if not isinstance(given, Mapping):
        raise InputError(f"'given' must map names to values, not be a {type(given).__name__}")
    names = [variable.name for variable in variables]
    for name in given:
        if name not in names:
            hint = did_you_mean(str(name), names) or f"its givens are: {', '.join(names) or 'none'}"
            raise InputError(f"the query has no given called '{name}'; {hint}")
    result = []
    for kind, count in zip(split_by_kind(variables), (graph.n, graph.m), strict=True):
        if len(kind) > MAX_GIVENS:
            raise InputError(
                f"a query may have at most {MAX_GIVENS} givens over vertices, and as many over edges"
            )
        result.append(array("Q", bytes(8 * count * bool(kind))))
        for i, variable in enumerate(kind):
            members = (
                _passed(graph, variable, given[variable.name])
                if variable.name in given
                else _marked(graph, variable)
            )
            if not variable.is_set and len(members) != 1:
                raise InputError(
                    f"the given '{variable.name}' must be one {variable.sort}, but {len(members)} are named"
                )
            for member in members:
                result[-1][member] |= 1 << i
    return result


def describe(graph: Graph, index: int, *, on_edges: bool) -> str:
    if not on_edges:
        return f"vertex {graph.vertices()[index]!r}"
    return graph._describe_edge(index)


def _marked(graph: Graph, variable: Var) -> list[int]:
    values = column(graph, variable.name, on_edges=variable.on_edges)
    if values is None:
        if variable.is_set and not (graph.m if variable.on_edges else graph.n):
            return []
        raise InputError(
            f"the given '{variable.name}' has no value: pass --given {variable.name}=… (in Python, given={{…}}), "
            f"or give the graph's {'edges' if variable.on_edges else 'vertices'} an attribute of that name"
            + ("" if variable.on_edges else ", as with --vertices FILE")
        )
    members = []
    for index, value in enumerate(values):
        if value is None or value != value:  # Missing, or a table's NaN.
            continue
        truth = (
            bool(value)
            if isinstance(value, Real) and value in (0, 1)
            else _WORDS.get(str(value).strip().lower())
        )
        if truth is None:
            where = describe(graph, index, on_edges=variable.on_edges)
            raise InputError(
                f"the attribute '{variable.name}' of {where} is {value!r}: use true or false, 1 or 0, yes or no"
            )
        if truth:
            members.append(index)
    return members


def _passed(graph: Graph, variable: Var, value: Any) -> list[int]:
    if isinstance(value, Listed):
        items: Iterable[Any] = _read_list(graph, variable, value)
    elif not variable.is_set:
        items = [value]
    elif isinstance(value, Iterable) and not isinstance(value, str):
        items = _members(graph, variable, value)
    else:
        raise InputError(
            f"the given '{variable.name}' is a set: pass a list of {variable.sort}, not {value!r}"
        )

    def number(name: Any) -> int:
        found = graph._number(name)
        if found is None:
            raise InputError(
                f"the given '{variable.name}' names {name!r}, which is not a vertex of the graph"
            )
        return found

    if not variable.on_edges:
        return [number(name) for name in items]
    try:
        pairs = [(u, v) for u, v in items]
    except (TypeError, ValueError):
        raise InputError(f"the given '{variable.name}' needs edges as pairs of vertices") from None
    ids = graph._core.edge_ids(array("I", [number(end) for pair in pairs for end in pair])).tolist()
    if NO_EDGE in ids:
        raise InputError(
            f"the given '{variable.name}' names {pairs[ids.index(NO_EDGE)]!r}, which is not an edge of the graph"
        )
    return ids


def _members(graph: Graph, variable: Var, value: Iterable[Any]) -> list[Any]:
    """True is equal to 1, and a dict iterates over its keys, so truth values would pass for other members."""

    def is_truth(item: Any) -> bool:
        return type(item).__name__ in ("bool", "bool_")  # NumPy's too.

    items = list(value)
    if isinstance(value, Mapping) and not all(isinstance(data, Mapping) for data in value.values()):
        if all(map(is_truth, value.values())):  # Otherwise it is a view of NetworkX's, with attributes.
            return [item for item in items if value[item]]
        raise InputError(
            f"the given '{variable.name}' is a dict whose values are not True or False; pass a list of its members"
        )
    if any(map(is_truth, items)) and not any(map(is_truth, graph._names)):
        raise InputError(
            f"the given '{variable.name}' holds True or False; pass the {variable.sort} themselves, not a mask"
        )
    return items


def _read_list(graph: Graph, variable: Var, text: str) -> list[Any]:
    import csv

    def vertex(word: str) -> Any:
        word = word.strip()
        if graph._number(word) is None and word.removeprefix("-").isdecimal() and len(word) < 30:
            return int(word)
        return word

    def edge(word: str) -> tuple[Any, Any]:
        splits = [(vertex(word[:i]), vertex(word[i + 1 :])) for i, sign in enumerate(word) if sign in "-:"]
        known = [pair for pair in splits if None not in map(graph._number, pair)] or splits[:1]
        if len(known) != 1:
            problem = "can be read in two ways" if known else "is not an edge: write it as u-v"
            raise InputError(f"in the given '{variable.name}', '{word}' {problem}")
        return known[0]

    whole = not variable.is_set and graph._number(str(text)) is not None
    words = (
        [str(text)]
        if whole
        else [word for row in csv.reader(text.splitlines(), skipinitialspace=True) for word in row]
    )
    return [edge(word) if variable.on_edges else vertex(word) for word in words if word.strip()]

"""Node-link JSON, as NetworkX and D3 write it."""

from __future__ import annotations

import json
from collections.abc import Hashable
from typing import Any

from .._native.formats import reserve_memory
from ..graph.graph import Graph
from .builder import MAX_NESTING, Builder
from .options import Options
from .source import Source, quote
from .values import scalar

_BYTES_PER_CHARACTER = 8  # What parsed JSON takes in memory, roughly.


def read(source: Source, options: Options) -> Graph:
    document = _load(source)
    if isinstance(document, dict) and "nodes" not in document and isinstance(document.get("graph"), dict):
        document = document["graph"]
    fields = (
        {key.strip().lower(): value for key, value in document.items()} if isinstance(document, dict) else {}
    )
    nodes, links = fields.get("nodes"), fields.get("edges", fields.get("links"))
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise source.error('expected an object with the lists "nodes" and "edges" (or "links")')

    builder = Builder(source)
    builder.directed = scalar(fields["directed"]) is True if "directed" in fields else None
    by_position = True  # D3's links give places in the list of nodes, when nodes have no id.
    for place, node in enumerate(nodes):
        data = dict(node) if isinstance(node, dict) else {"id": node}
        key = _key(data, "id", "key", "name")
        by_position &= key is None or key.strip().lower() == "name"
        builder.declare(place if key is None else _name(source, data.pop(key)), _attributes(data))
    names = list(builder.numbers)
    by_text = {str(name): name for name in names}

    def end(data: dict[str, Any], place: int, *keys: str) -> Hashable:
        if (key := _key(data, *keys)) is None:
            raise source.error(f'edge {place} has no "{keys[0]}"')
        name = _name(source, data.pop(key))
        if by_position and type(name) is int and 0 <= name < len(names):
            return names[name]
        if name not in builder.numbers and str(name) not in by_text:
            raise source.error(f"edge {place} ends at {name!r:.60}, which is not among the nodes")
        return name if name in builder.numbers else by_text[str(name)]

    for place, link in enumerate(links, 1):
        if isinstance(link, list) and len(link) <= 3:
            link = dict(zip(("source", "target", "weight"), link, strict=False))
        data = dict(link) if isinstance(link, dict) else {}
        ends = end(data, place, "source", "from"), end(data, place, "target", "to")
        own = data.get("key", data.get("id"))
        builder.edge(
            *ends, _attributes(data), key=None if own is None or isinstance(own, dict) else _name(source, own)
        )
    return builder.graph(names)


def _load(source: Source) -> Any:
    reserve_memory(_BYTES_PER_CHARACTER * len(source.data))
    text = source.text()

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            for key, value in pairs:
                if fields[key] != value:
                    raise source.error(f"an object gives two values for the key {quote(key)}")
        return fields

    try:
        return json.loads(text, object_pairs_hook=unique, parse_constant=str)
    except json.JSONDecodeError as error:
        raise source.error(f"this is not JSON: {error.msg.lower()}", error.lineno, error.colno) from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None
    except ValueError as error:
        raise error if type(error) is not ValueError else source.error("a number is too long") from None


def _key(data: dict[str, Any], *wanted: str) -> str | None:
    if wanted[0] in data:
        return wanted[0]
    return next((key for name in wanted for key in data if key.strip().lower() == name), None)


def _name(source: Source, value: Any, depth: int = 0) -> Hashable:
    """NetworkX writes a tuple as a list."""
    if value is None or isinstance(value, dict) or depth > MAX_NESTING:
        raise source.error("a node's id must be a string, a number or a list of those")
    if isinstance(value, list):
        return tuple(_name(source, item, depth + 1) for item in value)
    name: Hashable = int(value) if isinstance(value, float) and value.is_integer() else value
    return name


def _attributes(data: dict[str, Any]) -> dict[str, Any]:
    for wrapper in ("attributes", "data", "metadata", "weight"):
        if isinstance(data.get(wrapper), dict):
            data |= data.pop(wrapper)
    return {key.strip(): scalar(value) for key, value in data.items()}

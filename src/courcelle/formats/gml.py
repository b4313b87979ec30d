"""GML. NetworkX's reader refuses what other programs write: UTF-8, repeated edges, nodes without labels."""

from __future__ import annotations

import re
from html import unescape
from typing import Any

from ..graph.graph import Graph
from .builder import Builder
from .lexer import Lexer
from .options import Options
from .source import Source
from .values import typed

_TOKEN = re.compile(
    r'(?:\s+|#[^\n]*)*+(?:(?P<string>"[^"]*")|(?P<word>[^\s\[\]"]+)|(?P<sign>[\[\]"])|(?P<end>\Z))'
)
_ENTITY = re.compile(r"&#?\w{1,10};")


def read(source: Source, options: Options) -> Graph:
    """Vertices are named by `label` or `name` if that tells them apart, and otherwise by `id`."""
    lexer, builder = Lexer(source, source.text(comment=r"(?m)^[ \t]*#.*"), _TOKEN), Builder(source)
    found = False
    while lexer.kind != "end":
        if _key(lexer) != "graph":
            _value(lexer, 0)
            continue
        if found:
            raise lexer.error("the file holds several graphs, where one is needed")
        found = True
        _graph(lexer, builder)
    if not found:
        raise source.error("there is no 'graph [ ... ]'")
    builder.check_declared()
    return builder.graph(builder.names_in("label") or builder.names_in("name"))


def _graph(lexer: Lexer, builder: Builder) -> None:
    lexer.expect("[")
    while not lexer.accept("]"):
        line, key = lexer.line, _key(lexer)
        if key not in ("node", "edge"):
            value = _value(lexer, 1)
            builder.directed = builder.directed or (key == "directed" and value == "1")
            continue
        lexer.expect("[")
        fields = _fields(lexer, 2)
        needed = ("id",) if key == "node" else ("source", "target")
        if missing := [name for name in needed if name not in fields]:
            raise lexer.source.error(f"this {key} has no '{missing[0]}'", line)
        ids = [fields.pop(name) for name in needed]
        data = {name: typed(text) for name, text in fields.items()}
        if key == "node":
            builder.declare(ids[0], data, line)
            builder.offer_names(ids[0], fields)
        else:
            builder.edge(ids[0], ids[1], data, line, data.get("key", data.get("id")))


def _fields(lexer: Lexer, depth: int) -> dict[str, str]:
    """The plain values in a list, up to its closing bracket."""
    lexer.check_depth(depth)
    fields = {}
    while not lexer.accept("]"):
        key = _key(lexer)
        if (value := _value(lexer, depth)) is not None:
            fields[key] = value
    return fields


def _key(lexer: Lexer) -> str:
    if lexer.kind != "word" or not lexer.text[0].isidentifier():
        raise lexer.unexpected("a key or ']'")
    return lexer.take()


def _value(lexer: Lexer, depth: int) -> Any:
    """A value's text, or None for a list."""
    if lexer.accept("["):
        _fields(lexer, depth + 1)
        return None
    if lexer.kind == "string":
        return _ENTITY.sub(lambda entity: unescape(entity[0]), lexer.take()[1:-1])
    if lexer.kind != "word":
        raise lexer.unexpected("a value")
    return lexer.take()

"""Graphviz's DOT. A syntax tree, as pydot gives, would leave defaults, chains and subgraphs to resolve."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

from ..graph.graph import Graph
from .builder import Builder
from .lexer import Lexer
from .options import Options
from .source import Source, is_utf8
from .values import typed

_COMMENT = r"(?://|#)[^\n]*|/\*[\s\S]*?(?:\*/|\Z)"
_TOKEN = re.compile(
    rf"(?:\s+|{_COMMENT})*+"
    r'(?:(?P<string>"(?:[^"\\]|\\.)*+")|(?P<word>-?\.?[0-9][\w.]*(?:(?<=[eE])[-+][0-9]+)?|(?:\w|[^\0-\x7f\s])+)'
    r"|(?P<sign>--|->|.)|(?P<end>\Z))",
    re.DOTALL,
)
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})

Defaults = dict[str, dict[str, Any]]


def read(source: Source, options: Options) -> Graph:
    if not is_utf8(source.data) and re.search(
        rb'(?i)charset\s*=\s*"?(?:latin-?1|l1|iso-?8859-1)\b', source.data
    ):
        source.recode("latin-1")
    return _Reader(source).read()


class _Reader(Lexer):
    def __init__(self, source: Source) -> None:
        super().__init__(source, source.text(comment=r"(?m)^[ \t]*(?://|#).*|\s//[^\"\n]*$"), _TOKEN)
        self.builder = Builder(source)
        self.subgraphs: dict[str, dict[str, None]] = {}

    def read(self) -> Graph:
        self.keyword("strict")
        kind = self.keyword("graph", "digraph")
        if not kind:
            raise self.unexpected("'graph' or 'digraph'")
        self.builder.directed = kind == "digraph"
        if self.text != "{":
            self.identifier()
        self.block({"node": {}, "edge": {}, "graph": {}}, 1)
        self.accept(";")
        if self.kind != "end":
            raise self.unexpected("the end of the file after one graph")
        return self.builder.graph()

    def block(self, outer: Defaults, depth: int) -> dict[str, None]:
        """Read `{ ... }`, and return the vertices in it."""
        self.check_depth(depth)
        self.expect("{")
        defaults = dict(outer)
        members: dict[str, None] = {}
        while not self.accept("}"):
            if kind := self.keyword(*defaults):
                defaults[kind] = defaults[kind] | self.attributes()
            elif not self.accept(";"):
                members.update(self.statement(defaults, depth))
        return members

    def statement(self, defaults: Defaults, depth: int) -> dict[str, None]:
        """Vertices or a chain of edges, with attributes. Returns the vertices that it names."""
        line, is_subgraph = self.line, self.at_subgraph()
        groups = [self.group(defaults, depth)]
        while self.accept("--", "->"):
            groups.append(self.group(defaults, depth))
        data = self.attributes()
        if len(groups) == 1 and not is_subgraph:
            for name in groups[0]:
                self.builder.vertex(name, data)
        for tails, heads in pairwise(groups):
            for tail in tails:
                for head in heads:
                    self.builder.edge(tail, head, defaults["edge"] | data, line, data.get("key"))
        return {name: None for group in groups for name in group}

    def at_subgraph(self) -> bool:
        return self.text == "{" or self.text.lower() == "subgraph"

    def group(self, defaults: Defaults, depth: int) -> dict[str, None]:
        """A subgraph or a list of vertices; nothing for the assignment `name = value`."""
        if self.at_subgraph():
            named = self.keyword("subgraph") and self.text != "{"
            members = self.subgraphs.setdefault(self.identifier(), {}) if named else {}
            if self.text == "{":
                members.update(self.block(defaults, depth + 1))
            return dict(members)
        members = {}
        while not members or self.accept(","):
            name = self.identifier()
            if not members and self.accept("="):
                self.identifier()
                break
            while self.accept(":"):  # A port.
                self.identifier()
            self.builder.vertex(name, None if name in self.builder.numbers else defaults["node"])
            members[name] = None
        return members

    def attributes(self) -> dict[str, Any]:
        data: dict[str, Any] = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.identifier()
                data[key] = typed(self.identifier()) if self.accept("=") else True
                self.accept(",", ";")
        return data

    def keyword(self, *words: str) -> str | None:
        return self.take().lower() if self.kind == "word" and self.text.lower() in words else None

    def identifier(self) -> str:
        if self.kind == "word" and self.text.lower() not in _KEYWORDS:
            return self.take()
        if self.text == "<":
            return self.markup()
        parts: list[str] = []
        while not parts or self.accept("+"):
            if self.kind != "string":
                raise self.unexpected("a name")
            parts.append(self.take()[1:-1].replace("\\\n", "").replace('\\"', '"'))
        return "".join(parts)

    def markup(self) -> str:
        """The text between balanced angle brackets."""
        depth = 0
        for found in re.compile("[<>]").finditer(self.whole, self.start):
            depth += 1 if found[0] == "<" else -1
            if not depth:
                self.text, self.end = self.whole[self.start + 1 : found.start()], found.end()
                return self.take()
        raise self.error("this '<' is never closed")

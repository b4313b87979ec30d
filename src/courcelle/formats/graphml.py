"""GraphML, streamed through expat. No entity is expanded, and nothing outside the file is opened."""

from __future__ import annotations

import re
from typing import Any, NamedTuple, NoReturn
from xml.parsers import expat

from .._native import poll
from ..graph.graph import Graph
from .builder import MAX_NESTING, Builder
from .options import Options
from .source import Source, is_utf8, quote
from .values import key_of, typed

_CHUNK = 2**18


def read(source: Source, options: Options) -> Graph:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([-\w.]+)""", source.data)
    if not is_utf8(source.data):
        if declared and not declared[1].lower().startswith(b"utf"):
            source.recode(declared[1].decode())
        source.data = source.text(comment=r"(?s)<!--.*?(?:-->|\Z)").encode()
    return _Reader(source).read()


class _Key(NamedTuple):
    name: str
    domain: str
    is_boolean: bool

    def value(self, text: str) -> Any:
        value = typed(text)
        return bool(value) if self.is_boolean and value in (0, 1) else value


class _Element(NamedTuple):
    tag: str
    fields: dict[str, str]
    line: int
    data: dict[str, Any]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.builder = source, Builder(source)
        self.keys: dict[str, _Key] = {}
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self.open: list[_Element] = []
        self.text: list[str] = []
        self.graphs = 0
        self.indent = len(source.data) - len(
            source.data.lstrip()
        )  # XML allows nothing before its declaration.
        self.lines_before = source.line_at(self.indent) - 1
        self.parser = parser = expat.ParserCreate("utf-8", " ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self.refuse_entity

    def read(self) -> Graph:
        data = self.source.data
        try:
            for start in range(self.indent, len(data), _CHUNK):
                poll()
                self.parser.Parse(data[start : start + _CHUNK], False)
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            problem = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise self.source.error(problem, error.lineno + self.lines_before, error.offset + 1) from None
        if not self.graphs:
            raise self.source.error("there is no <graph> element")
        self.builder.check_declared()
        numbered = all(name == f"n{i}" for i, name in enumerate(self.builder.numbers))  # As igraph writes.
        return self.builder.graph(self.builder.names_in("name") if numbered else None)

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_before

    def refuse(self, problem: str) -> NoReturn:
        raise self.source.error(problem, self.line)

    def refuse_entity(self, name: str, *details: object) -> None:
        self.refuse(f"the XML entity {quote(name)} is refused, as entities can expand without bound")

    def start(self, name: str, fields: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if not self.open and tag != "graphml":
            self.refuse(f"expected <graphml>, not {quote(tag)}; no other XML format is read")
        if len(self.open) >= MAX_NESTING:
            self.refuse(f"elements are nested deeper than the limit of {MAX_NESTING} levels")
        if tag in ("graph", "node", "edge") and any(outer.tag == "data" for outer in self.open):
            tag = "other"
        element = _Element(tag, fields, self.line, {})
        self.open.append(element)
        self.text.clear()
        if tag == "graph":
            self.graphs += len(self.open) == 2
            if "edgedefault" in fields:
                self.builder.directed = self.builder.directed or fields["edgedefault"] == "directed"
            if self.graphs > 1:
                self.refuse("the file holds several graphs, where one is needed")
        elif tag == "hyperedge":
            self.refuse("a hyperedge cannot be part of a graph")
        elif tag == "key":
            key = self.field(element, "id")
            is_boolean = fields.get("attr.type") == "boolean"
            self.keys[key] = _Key(fields.get("attr.name", key).strip(), fields.get("for", "all"), is_boolean)
        elif tag == "node":
            self.builder.vertex(self.field(element, "id"))

    def end(self, name: str) -> None:
        element = self.open.pop()
        text, parent = "".join(self.text), self.open[-1] if self.open else element
        self.text.clear()
        if element.tag == "data" and parent.tag in self.defaults:
            key = self.field(element, "key")
            known = self.keys.get(key) or _Key(key, "all", False)
            parent.data[known.name] = known.value(text)
            if parent.tag == "node":
                self.builder.offer_names(self.field(parent, "id"), {known.name: text.strip()})
        elif element.tag == "default" and parent.tag == "key":
            known = self.keys[self.field(parent, "id")]
            for domain, defaults in self.defaults.items():
                if known.domain in (domain, "all"):
                    defaults[known.name] = known.value(text)
        elif element.tag == "node":
            self.builder.declare(
                self.field(element, "id"), self.defaults["node"] | element.data, element.line
            )
        elif element.tag == "edge":
            self.builder.directed = element.fields.get("directed") == "true" or self.builder.directed
            ends = self.field(element, "source"), self.field(element, "target")
            self.builder.edge(
                *ends, self.defaults["edge"] | element.data, element.line, key_of(element.fields.get("id"))
            )

    def field(self, element: _Element, name: str) -> str:
        if name not in element.fields:
            raise self.source.error(f"<{element.tag}> has no '{name}'", element.line)
        return element.fields[name].strip()

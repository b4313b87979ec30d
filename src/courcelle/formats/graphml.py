"""GraphML, with the labels of yEd and the names of igraph."""

from __future__ import annotations

from typing import Any

from ..graph.graph import Graph
from .options import Options
from .source import Source
from .values import key_of, typed, typed_string
from .xml_reader import Element, Key, XmlReader

_REFUSED = {
    "hyperedge": "a hyperedge cannot be part of a graph",
    "locator": "a <locator> points to another file, which is not read",
}


def read(source: Source, options: Options) -> Graph:
    return _Reader(source).read()


class _Reader(XmlReader):
    root = "graphml"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.keys: dict[str, Key] = {}
        self.drawings: set[str] = set()  # The keys under which yEd stores how things look.
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self.graphs = 0
        self.drawn_labels = False

    def read(self) -> Graph:
        self.parse()
        builder = self.builder
        if not self.graphs:
            raise self.source.error("there is no <graph> element")
        builder.check_declared()
        numbered = all(name == f"n{i}" for i, name in enumerate(builder.numbers))  # As igraph writes.
        names = (builder.names_in("name") if numbered else None) or (
            builder.names_in("label") if self.drawn_labels else None
        )
        return builder.graph(names, aliases=list(builder.numbers) if names else "label")

    def start(self, element: Element) -> None:
        tag, fields = element.tag, element.fields
        if tag == "node":
            self.builder.vertex(self.field(element, "id"))
        elif tag == "graph":
            self.graphs += len(self.open) == 1
            if self.graphs > 1:
                self.refuse("the file holds several graphs, where one is needed")
            if outer := self.innermost("graph"):
                fields.setdefault("edgedefault", outer.fields.get("edgedefault", ""))
            elif "edgedefault" in fields:
                self.builder.directed = fields["edgedefault"].strip() == "directed"
        elif tag == "key":
            key = self.field(element, "id")
            name, domain = fields.get("attr.name", key).strip(), fields.get("for", "all")
            self.keys[key] = Key(
                name, domain, fields.get("attr.type", "string" if "attr.name" in fields else "")
            )
            if "yfiles.type" in fields:
                self.drawings.add(key)
        elif tag in _REFUSED:
            self.refuse(_REFUSED[tag])

    def end(self, element: Element, text: str) -> None:
        tag, parent = element.tag, self.open[-1] if self.open else element
        if tag == "data" and parent.tag in self.defaults:
            if (key := self.field(element, "key")) not in self.drawings:
                known = self.keys.get(key) or Key(key, "all", "")
                parent.data[known.name] = known.value(text)
                if parent.tag == "node":
                    self.builder.offer_names(self.field(parent, "id"), {known.name: text.strip()})
        elif tag == "node":
            self.builder.declare(
                self.field(element, "id"), self.defaults["node"] | element.data, element.line
            )
        elif tag == "edge":
            self.edge(element, parent)
        elif tag == "default" and parent.tag == "key":
            known = self.keys[self.field(parent, "id")]
            for domain, defaults in self.defaults.items():
                if known.domain in (domain, "all"):
                    defaults[known.name] = known.value(text)
        elif tag[0] == ":" and (owner := self.innermost("node", "edge")):
            self.drawing(element, text, owner)

    def edge(self, element: Element, graph: Element) -> None:
        fields, data = element.fields, self.defaults["edge"] | element.data
        if "directed" in fields:
            self.builder.note_direction(fields["directed"].strip().lower() in ("true", "1"))
        elif default := graph.fields.get("edgedefault"):
            self.builder.note_direction(default.strip() == "directed")
        key = data.get("key") if "id" not in fields else key_of(fields["id"])
        self.builder.edge(
            self.field(element, "source"), self.field(element, "target"), data, element.line, key
        )

    def drawing(self, element: Element, text: str, owner: Element) -> None:
        """Of what yEd draws, the first label and the place are kept."""
        if element.tag == ":Geometry":
            for axis in "xy":
                owner.data.setdefault(axis, typed(element.fields.get(axis, "")))
        elif element.tag in (":NodeLabel", ":EdgeLabel", ":Label", ":Label.Text"):
            label = " ".join((element.fields.get("Text") or element.data.get("text", text)).split())
            if label and owner.data.get("label") is None:
                owner.data["label"] = typed_string(label)
                if owner.tag == "node":
                    self.drawn_labels = True
                    self.builder.offer_names(self.field(owner, "id"), {"label": label})

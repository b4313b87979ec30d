"""Tells a file's format from its content, and from its name where the content leaves a doubt."""

from __future__ import annotations

import os

from . import graph6
from .options import TABLES, format_of_suffix
from .source import Source

_GML_START = rb"(?:\s|#[^\n]*\n|(?!graph\b)\w+[ \t]+(?:\"[^\"]*\"|[-+.\w]+))*+graph\s*\["
_DOT_START = (
    rb"(?is)(?:\s|(?:#|//)[^\n]*\n|/\*.*?\*/)*+(?:strict\s+)?(?:di)?graph\b\s*+"
    rb"(?:\"(?:[^\"\\]|\\.)*+\"|[-.\w\x80-\xff]*+)(?:\s|//[^\n]*\n|/\*.*?\*/)*+\{"
)


def named_format(name: str) -> str | None:
    return format_of_suffix(_suffix(name))


def _suffix(name: str) -> str:
    stem, suffix = os.path.splitext(name.lower())
    return os.path.splitext(stem)[1] if suffix in (".gz", ".bz2", ".xz") else suffix


def is_stream(head: bytes, name: str) -> bool:
    """Whether the file holds one graph on each line."""
    named = named_format(name)
    if named in ("graph6", "sparse6"):
        return graph6.recognises(head) or _marked_format(head) is None
    return named not in ("csv", "sif", "adjlist") and graph6.recognises(head)


def detect(source: Source, look_closely: bool = True) -> str:
    """The format of a file that is not a stream; "table" if nothing tells more."""
    named = named_format(source.name)
    marked = _marked_format(source.data, named)
    if marked is None and named in (None, *TABLES) and look_closely:
        from . import foreign

        foreign.refuse(source, _suffix(source.name))
    return marked or named or "table"


def _marked_format(data: bytes, named: str | None = None) -> str | None:
    """The format whose own first words the file has."""
    if data[:64].lstrip().lower().startswith((b"%%matrixmarket", b"%matrixmarket")):
        return "mtx"
    line = _first_line(data, b"#%")
    words = line.lower().split()
    if not words:
        return None
    if words[0] == b"33d32945" or (words[0] == b"section" and words[1:] in ([b"graph"], [b"comment"])):
        return "steinlib"
    if words[0] == b"leda.graph":
        return "leda"
    header = _first_line(data, b"cC#%").lower().split()
    if len(header) >= 4 and header[0] == b"p" and header[1].isalpha() and header[2].isdigit():
        kind = "dimacs" if header[1] in (b"edge", b"edges", b"col", b"sp", b"max", b"min", b"asn") else "pace"
        return kind if header[3].isdigit() or named not in TABLES else None
    if words[0] == b"*vertices" or (words[0] == b"*network" and b"*vertices" in data[: 2**16].lower()):
        return "pajek"
    head = data[: 2**16]
    if words[0].startswith((b"<?xml", b"<!--", b"<!doctype", b"<graphml", b"<gexf")) or (
        words[0]
        in (b"<graph", b"<graph>", b"<gxl", b"<gxl>", b"<osm", b"<svg", b"<html", b"<html>", b"<mxfile")
    ):
        return "gexf" if b"<gexf" in head and b"<graphml" not in head else "graphml"
    if line.startswith(b"{") and line[1:].lstrip()[:1] in (b"", b'"', b"}"):
        return "json"
    if line.startswith(b"[") and line[1:].lstrip()[:1] in (b"", b"[", b"{", b"("):
        return "json"
    if b"graph" in head.lower():
        import re

        if re.match(_GML_START, head):
            return "gml"
        if re.match(_DOT_START, head):
            return "dot"
    return None


def _first_line(data: bytes, comments: bytes) -> bytes:
    """The start of the first line, within a megabyte, that is neither blank nor a comment."""
    start = 0
    while start < min(len(data), 2**20):
        end = data.find(b"\n", start)
        end = len(data) if end < 0 else end
        line = data[start : min(end, start + 1000)].strip()
        if line and line[0] not in comments:
            return line
        start = end + 1
    return b""

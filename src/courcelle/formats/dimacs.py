"""PACE's .gr files and DIMACS graphs: a `p` line, then one edge on each line."""

from __future__ import annotations

from typing import Any

from .._native import poll
from .._native.formats import EdgeScanner
from ..errors import InputError
from ..graph.graph import Graph
from .builder import check_count, filled, scanned_graph, vertex_count, vertex_number
from .options import Options
from .source import Source, quote
from .values import typed, typed_lines, whole

_COMMENTS = "cC#%"
_HEADER = "'p tw VERTICES EDGES'"


def read(source: Source, options: Options) -> Graph:
    """`e u v w` and `a u v w` give the edge attribute `weight`, and `n v w` the vertex attribute."""
    data = source.data
    preamble = EdgeScanner(comments=_COMMENTS, bare=False)
    text, offset = source.line_from(preamble.scan(data, 0, 1))
    line = header_line = preamble.line
    n, m = _header(source, text, line)
    scanner = EdgeScanner("eEaA", _COMMENTS, first=1, end=n + 1, bare_rest=False)
    weights: list[Any] = []
    while (offset := scanner.scan(data, offset, line + 1)) < len(data):
        poll()
        line = scanner.line
        text, offset = source.line_from(offset)
        words = text.split()
        if len(words) == 3 and words[0] in ("n", "v"):
            weights = weights or filled(n, None)
            vertex, weight = vertex_number(source, words[1], n, line), typed(words[2])
            if weights[vertex] not in (None, weight):
                raise source.error(f"vertex {words[1]} already has the weight {weights[vertex]!r}", line)
            weights[vertex] = weight
        elif words and words[0] in ("p", "P"):
            raise source.error(f"a second 'p' line; the first is line {header_line}", line)
        elif words:
            raise bad_edge(source, text, words[1:] if words[0] in tuple("eEaA") else words, n, line)
    if blank := preamble.blank_lines + scanner.blank_lines:
        source.warn(f"skipped {blank} blank line{'s' * (blank > 1)}")
    rests = scanner.rests()
    directed = any(data.find(start, 0, 2**20) >= 0 for start in (b"\na ", b"\na\t"))
    columns = {"weight": typed_lines(rests)} if rests else {}
    graph = scanned_graph(source, scanner, range(1, n + 1), columns, directed)
    if m != graph.m:  # Some files count an edge that they list in both directions once.
        check_count(source, "edges", m, scanner.rows)
    if weights:
        graph._vertex_attributes["weight"] = weights
    return graph


def bad_edge(source: Source, text: str, ends: list[str], n: int, line: int) -> InputError:
    """Why the scanner stopped at a line that should be an edge."""
    for end in ends[:2]:
        vertex_number(source, end, n, line)
    return source.error(
        f"expected an edge as two vertex numbers with a space between, not {quote(text)}", line
    )


def _header(source: Source, text: str, line: int) -> tuple[int, int]:
    words = text.split()
    if not words:
        raise source.error(f"there is no line {_HEADER}")
    if words[0] not in ("p", "P"):
        raise source.error(
            f"expected {_HEADER} before {quote(text)}; for a list of edges alone, pass --format edgelist",
            line,
        )
    if len(words) != 4 or words[1].isdigit() or (m := whole(words[3])) is None:
        raise source.error(f"expected {_HEADER}, not {quote(text)}", line)
    if words[1] == "hs":
        raise source.error("this is a hitting-set instance, not a graph", line)
    return vertex_count(source, words[2], line), m

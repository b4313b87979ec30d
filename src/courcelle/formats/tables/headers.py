"""What people call the columns of their tables."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ...graph.attributes import Unusable


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _pairs(text: str) -> frozenset[tuple[str, ...]]:
    return frozenset(tuple(pair.split("/")) for pair in text.split())


# Pairs of words that mark an edge's ends wherever they stand, and pairs that may mark other things too.
_ENDS = _pairs(
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination origin/destination u/v "
    "subject/object"
)
_PAIRS = _ENDS | _pairs(
    "1/2 0/1 a/b i/j x/y s/t start/end tail/head parent/child left/right first/second source/sink "
    "source/dest origin/dest sender/receiver sender/recipient von/nach quelle/ziel origen/destino"
)
_VERTEX = _words("id node vertex name key label stop station bus")
_ROW_NUMBER = _words("id index edge edgeid no nr row unnamed0")
_RELATIVE = _words(
    "parent child father mother manager boss next previous successor predecessor neighbour neighbor friend "
    "partner other link to from target source upstream downstream"
)
_MEASURES = _words("weight weights cost length distance capacity value w")
_NEIGHBOURS = (
    "neighbors",
    "neighbours",
    "neighbor1",
    "neighbour1",
    "adjacen",
    "successors",
    "predecessors",
    "dependson",
    "children",
    "friends",
)
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z]{3,8}[!?]|DIV/0!)")
_MISSING = _words("na n/a #n/a nan null none nil - ? inf unknown")


def words_of(name: str) -> list[str]:
    """
    >>> words_of("FromNodeId"), words_of("#node_1")
    (['from', 'node', 'id'], ['node', '1'])
    """
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100]).lower())


def named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The two columns that a header surely names as an edge's ends."""
    for i, j, pair, shared in _paired(cells):
        if (pair in _ENDS and (shared <= _VERTEX or (i, j) == (0, 1))) or (shared and shared <= _VERTEX):
            return i, j
        if (i, j) == (0, 1) and len(pair[0]) > 1:
            return i, j
    return None


def paired_columns(cells: list[str]) -> list[tuple[int, int]]:
    """Columns whose names make a pair, such as x1 and x2."""
    return [(i, j) for i, j, _, _ in _paired(cells)]


def _paired(cells: list[str]) -> list[tuple[int, int, tuple[str, str], set[str]]]:
    """Columns whose names differ in just one word, with the two words and those that they share."""
    names = [words_of(cell) for cell in cells[:40]]
    found = []
    for j, other in enumerate(names):
        for i, one in enumerate(names[:j]):
            differing = [pair for pair in zip(one, other, strict=False) if pair[0] != pair[1]]
            if len(one) == len(other) and len(differing) == 1:
                shared = set(one) & set(other)
                if differing[0] in _PAIRS:
                    found.append((i, j, differing[0], shared))
                elif differing[0][::-1] in _PAIRS:
                    found.append((j, i, differing[0][::-1], shared))
    return found


def names_an_end(cell: str) -> bool:
    return any(cell.lower() in pair for pair in _ENDS)


def names_vertex(cell: str) -> bool:
    words = words_of(cell)
    return bool(words) and (set(words) <= _VERTEX or words[-1] == "id" or words in (["vertices"], ["nodes"]))


def names_neighbours(cell: str) -> bool:
    return "".join(words_of(cell)).startswith(_NEIGHBOURS)


def names_relative(cell: str) -> bool:
    """Whether a column beside that of the vertices is called as one of other vertices would be."""
    words = set(words_of(cell))
    return (
        bool(words & _RELATIVE)
        or names_neighbours(cell)
        or (names_vertex(cell) and not words <= {"name", "label"})
    )


def key_column(columns: Mapping[str, Sequence[Any]]) -> Sequence[Any] | None:
    """The column that holds the edges' own ids, as NetworkX and Gephi write them."""
    for wanted in ("key", "id", "edgeid"):
        for name, values in columns.items():
            if "".join(words_of(name)) == wanted and not isinstance(values, Unusable):
                return values
    return None


def names_row_number(cell: str) -> bool:
    return not cell or cell == "#" or "".join(words_of(cell)) in _ROW_NUMBER


def names_measure(cell: str) -> bool:
    return cell.lower() in _MEASURES


def marks_error(cell: str) -> bool:
    return cell.startswith("#") and bool(SPREADSHEET_ERROR.match(cell))


def marks_unit(cell: str) -> bool:
    return not cell or cell == "-" or cell[0] + cell[-1] in ("()", "[]")


def marks_total(cell: str) -> bool:
    return cell.lower().rstrip(":") in ("total", "totals", "sum", "grand total")


def marks_missing(cell: str) -> bool:
    return cell.lower() in _MISSING

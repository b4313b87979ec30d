"""`--given` and `--chance`: from what is typed to the values that the Python functions take."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from ..errors import InputError
from ..graph.graph import Graph
from .notation import vertex_text

_NUMBER = re.compile(r"[-+]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?)")
_PIECE = re.compile(r'"(?:\\.|[^"\\])*"|[^",()\[\]\n]+|.', re.DOTALL)
_BETWEEN_ENDS = re.compile(r"->|[-:]")
_BEFORE_KEY = re.compile(r"[-:#]")
_LONGEST_EDGE = 2000  # Characters. Every way to cut the text is tried.


def assignments(flag: str, form: str, words: list[str]) -> dict[str, str]:
    found = {}
    for word in words:
        name, sign, value = word.partition("=")
        if not sign:
            raise InputError(f"{flag} takes {form}, not '{word}'")
        if name.strip() in found:
            raise InputError(
                f"{flag} names '{name.strip()}' twice" + "; list its members with commas" * ("," in form)
            )
        found[name.strip()] = value
    return found


def chances(words: list[str]) -> Any:
    """One chance without a name is that of every unknown."""
    if len(words) == 1 and "=" not in words[0]:
        return _number_or_text(words[0])
    named = assignments("--chance", "NAME=ATTR or NAME=NUMBER", words)
    return {unknown: _number_or_text(text) for unknown, text in named.items()}


def _number_or_text(text: str) -> Any:
    """A number keeps all the digits that were typed."""
    from fractions import Fraction

    return Fraction(text) if _NUMBER.fullmatch(text.strip()) else text


def with_givens(
    task: Callable[..., Any], typed: Mapping[str, str], sorts: Mapping[str, str], graph: Graph, **limits: Any
) -> Any:
    """Call the task with the givens as this graph names them. The task refuses names and members that are not there."""
    given = {name: _Reader(graph, name).value(text, sorts.get(name)) for name, text in typed.items()}
    return task(graph, given=given, **limits)


class _Reader:
    def __init__(self, graph: Graph, given: str) -> None:
        self._graph, self._given = graph, given

    def value(self, text: str, sort: str | None) -> Any:
        if sort == "number":
            return _number_or_text(text)
        if sort == "vertex" and (
            whole := [name for name in (text, self._vertex(f"({text})")) if self._has(name)]
        ):
            return whole[0]
        members = self._members(text, on_edges=sort in ("edge", "edges"))
        if sort not in ("vertex", "edge"):
            return members
        if len(members) != 1:
            raise InputError(f"the given '{self._given}' must be one {sort}, but {len(members)} are named")
        return members[0]

    def _members(self, text: str, on_edges: bool) -> list[Any]:
        """A name may hold a lone quote or bracket, so the list is first read as a row of CSV."""
        import csv

        readings = []
        with suppress(csv.Error):
            readings.append(
                [word for row in csv.reader(text.splitlines(), skipinitialspace=True) for word in row]
            )
        readings.append(_split(text.strip().removeprefix("{").removesuffix("}")))
        for words in readings:
            words = [word.strip() for word in words if word.strip()]
            if not on_edges:
                if all(map(self._has, members := [self._vertex(word) for word in words])):
                    break
            elif all(map(self._edges, words)):
                break
        return [self._edge(word) for word in words] if on_edges else members

    def _has(self, name: Any) -> bool:
        return self._graph._number(name) is not None

    def _vertex(self, word: str) -> Any:
        word = word.strip()
        if self._has(word):
            return word
        if word.removeprefix("-").isdecimal() and len(word) < 30:
            return int(word)
        return self._printed.get(word, self._printed.get(_loose(word), _unquoted(word)))

    @cached_property
    def _printed(self) -> dict[str, Any]:
        """The names that are neither text nor whole numbers, as we print them and as others might."""
        names = self._graph._names
        odd = [] if isinstance(names, range) else [name for name in names if type(name) not in (int, str)]
        loose = Counter(_loose(vertex_text(name)) for name in odd)
        printed = {vertex_text(name): name for name in odd}
        return {_loose(text): name for text, name in printed.items() if loose[_loose(text)] == 1} | printed

    def _edge(self, word: str) -> tuple[Any, ...]:
        found = self._edges(word) or list(self._pairs(word[:_LONGEST_EDGE]))[:1]
        if len(found) != 1:
            problem = (
                "can be read in two ways: put the names in double quotes"
                if found
                else "is not an edge: write it as u-v"
            )
            raise InputError(f"in the given '{self._given}', '{word}' {problem}")
        return found[0]

    def _edges(self, word: str) -> list[tuple[Any, ...]]:
        """Each reading as two of the graph's vertices, and failing that as two and a key."""
        if len(word) > _LONGEST_EDGE:
            return []
        if pairs := self._known_pairs(word):
            return pairs
        if word[0] + word[-1] in ("()", "[]") and len(parts := _split(word[1:-1])) in (2, 3):
            ends = [self._vertex(part) for part in parts[:2]]
            if all(map(self._has, ends)):
                return [(*ends, *(_unquoted(part.strip()) for part in parts[2:]))]
        return [
            (*pair, _unquoted(word[mark.end() :].strip()))
            for mark in _BEFORE_KEY.finditer(word)
            for pair in self._known_pairs(word[: mark.start()])
        ]

    def _known_pairs(self, word: str) -> list[tuple[Any, ...]]:
        return [pair for pair in self._pairs(word) if all(map(self._has, pair))]

    def _pairs(self, word: str) -> Iterator[tuple[Any, ...]]:
        for mark in _BETWEEN_ENDS.finditer(word):
            yield self._vertex(word[: mark.start()]), self._vertex(word[mark.end() :])


def _split(text: str) -> list[str]:
    """At the commas and line ends outside quotes and brackets."""
    words, depth = [""], 0
    for piece in _PIECE.findall(text):
        depth += (piece in "([") - (piece in ")]")
        if piece in ",\n" and depth <= 0:
            words.append("")
        else:
            words[-1] += piece
    return words


def _unquoted(word: str) -> str:
    with suppress(ValueError):
        if word.startswith('"'):
            return str(json.loads(word))
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] == "'" else word


def _loose(text: str) -> str:
    """The same for a tuple in Python, in JSON and in our notation."""
    return re.sub(r"""[\s"']|,(?=\))""", "", text.replace("[", "(").replace("]", ")"))

"""The names in a table of edges, where no list of vertices would show a slip in one."""

from __future__ import annotations

import unicodedata
from collections.abc import Hashable, Sequence
from typing import cast

from .builder import Builder
from .source import quote
from .tables import headers
from .values import integer_name, watched

_FEW_WORDS = 2


def checked_names(builder: Builder) -> Sequence[Hashable]:
    """Integers if all names are, so that 7 and 7.0 are one vertex. Otherwise the text, after a look for slips."""
    names = cast(list[str], list(builder.numbers))
    source = builder.source
    numbers, words = [], []
    for name in watched(names):
        if (number := integer_name(name)) is not None:
            numbers.append(number)
            continue
        words.append(name)
        if len(words) > _FEW_WORDS:
            break
    if not words:
        return numbers

    among_numbers = len(words) <= _FEW_WORDS < len(numbers)
    for name in watched(names):
        if headers.marks_error(name) or (among_numbers and headers.marks_missing(name)):
            raise source.error(
                f"an edge ends at {quote(name)}, which marks a missing value", builder.line_of(name)
            )
    if among_numbers:
        source.warn(
            f"{quote(words[0])} on line {builder.line_of(words[0])} is read as a vertex among numbered ones"
        )
    spellings: dict[str, str] = {}
    for name in watched(names):
        if len(name) > 2 and (first := spellings.setdefault(folded(name), name)) != name:
            source.warn(
                f"{quote(first)} on line {builder.line_of(first)} and {quote(name)} on line "
                f"{builder.line_of(name)} are read as two vertices"
            )
            break
    return names


def folded(name: str) -> str:
    """What is left of a name without letter case, spacing, letter widths and a final full stop."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")

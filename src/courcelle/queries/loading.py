"""What may stand for a query: a compiled one, a file, the name of a built-in one, or its text."""

from __future__ import annotations

import os
import re
from functools import lru_cache

from ..errors import InputError
from ..formats.source import read_text
from ..logic.tokens import did_you_mean
from ..query import Query
from . import library

QueryLike = Query | str | os.PathLike[str]

_NAME_OR_PATH = re.compile(r"[\w~./\\:-]+|.*\.(?:cmso|mso)")


def compile(query: QueryLike) -> Query:
    """Check a query, and return an object that keeps its tables: later graphs pay only for look-ups.

    Parameters
    ----------
    query : str or path
        The text of a query, the name of a built-in one, or the path of a .cmso or .mso file.

    Returns
    -------
    Query

    Raises
    ------
    InputError
        With the line and column of a fault in the query.

    Examples
    --------
    >>> import networkx as nx
    >>> matchings = compile("find F: edges. forall v. deg(v, F) = 1")
    >>> [matchings.count(nx.ladder_graph(n)).value for n in range(1, 7)]
    [1, 2, 3, 5, 8, 13]
    """
    return query if isinstance(query, Query) else _build(*_read(query))


def as_query(query: QueryLike) -> Query:
    """Like `compile`, but the few most recent texts keep their tables."""
    return query if isinstance(query, Query) else _recent(*_read(query))


def _build(text: str, name: str) -> Query:
    sequoia = name.lower().endswith(".mso")
    if not sequoia and ":=" in text and not (name in library.names() and text == library.text(name)):
        from ..logic.sequoia import recognises

        sequoia = recognises(text)
    return Query(text, name, library.definitions, sequoia)


_recent = lru_cache(maxsize=4)(_build)


def _read(query: object) -> tuple[str, str]:
    """The query's text, and its name in messages."""
    if not isinstance(query, (str, os.PathLike)):
        raise InputError(
            f"expected a query's text, name or file, not {type(query).__name__}; the query comes first"
        )
    if isinstance(query, os.PathLike) or (os.path.exists(query) and not os.path.isdir(query)):
        return read_text(query), os.fspath(query)
    if not _NAME_OR_PATH.fullmatch(query) or query in ("true", "false"):
        return query, "query"
    if query in library.names():
        return library.text(query), query
    hint = did_you_mean(query, library.names()) or "'courcelle list' shows the built-in queries"
    raise InputError(f"'{query}' is neither a file nor a built-in query; {hint}")

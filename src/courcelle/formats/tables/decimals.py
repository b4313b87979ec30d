"""Numbers as spreadsheets write them: decimal commas, and marks between thousands."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from ...graph.attributes import Unusable
from ..source import Source, quote
from ..values import typed, watched

_SPACES = " '’\u00a0\u202f\u2009"
_PLAIN = re.compile(r"-?[0-9]{1,99}\.(?:[0-9]{1,2}|[0-9]{4,})")


@cache
def _forms() -> dict[str, re.Pattern[str]]:
    """How a number is written, for each decimal mark."""
    return {
        mark: re.compile(
            rf"[-+−]?(?:[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+|\d*)(?:[{mark}]\d+)?(?:[eE][-+]?\d+)?",
            re.ASCII,
        )
        for mark, other in (".,", ",.")
    }


def typed_columns(
    source: Source,
    columns: Mapping[str, list[str]],
    lines: Sequence[int],
    delimiter: str,
    decimal: str | None,
) -> dict[str, Sequence[Any]]:
    """Type every cell. `1,234` is read as the table's other numbers show, or makes its column unusable."""
    readings = {text: _readings(text) for texts in columns.values() for text in watched(dict.fromkeys(texts))}
    shown = {next(iter(options)) for options in readings.values() if len(options) == 1 and "" not in options}
    mark = decimal or (shown.pop() if len(shown) == 1 else None)
    values, doubtful = {}, set()
    for text, options in watched(readings.items()):
        if decimal and "" not in options:
            values[text] = options.get(decimal, text)
        elif len(options) == 1:
            values[text] = next(iter(options.values()))
        elif "." in text and (delimiter == "," or (mark is None and delimiter != ";")):
            values[text] = options["."]
        elif mark:
            values[text] = options[mark]
        else:
            doubtful.add(text)

    result: dict[str, Sequence[Any]] = {}
    for name, texts in columns.items():
        if doubtful.isdisjoint(texts):
            result[name] = list(map(values.__getitem__, texts))
            continue
        row, text = next((row, text) for row, text in enumerate(texts) if text in doubtful)
        choices = " or ".join(f"{value} (pass --decimal '{mark}')" for mark, value in readings[text].items())
        problem = source.error(f"{quote(text)} in the column {quote(name)} could be {choices}", lines[row])
        result[name] = Unusable(str(problem), len(texts))
    return result


def looks_numeric(text: str) -> bool:
    return any(isinstance(value, (int, float)) for value in _readings(text).values())


def _readings(text: str) -> dict[str, Any]:
    """The value under each decimal mark that fits the text, or under "" if the mark plays no part."""
    if text.isdigit() or text[:1].isalpha():
        return {"": typed(text)}
    if _PLAIN.fullmatch(text):
        return {".": float(text)}
    found = {}
    for mark, form in _forms().items():
        if form.fullmatch(text):
            digits = text.translate(dict.fromkeys(map(ord, _SPACES + ".,".replace(mark, ""))))
            if isinstance(value := typed(digits.replace(",", ".")), (int, float)):
                found[mark] = value
    if not found:
        return {"": typed(text)}
    return found if "." in text or "," in text else {"": found["."]}

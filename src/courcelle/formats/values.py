"""From a file's text to typed attribute values and vertex names."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from .._native import poll

T = TypeVar("T")

_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．", "0123456789.")
_TRUTH = {"true": True, "false": False}


def typed(text: str) -> Any:
    """An int, a float or a bool where the text spells one, None if it is empty, or else the text.

    >>> [typed(text) for text in ("3", " -2.5e1 ", "TRUE", "", "n/a", "nan", "1_0")]
    [3, -25.0, True, None, 'n/a', 'nan', '1_0']
    """
    text = text.strip()
    if not text:
        return None
    number = text if text.isascii() else text.replace("−", "-").translate(_WIDE_DIGITS)
    if not number.strip("0123456789+-.eE"):
        try:
            if number.lstrip("+-").isdigit():
                return int(number)
            if abs(value := float(number)) != float("inf"):
                return value
        except ValueError:
            pass
    return _TRUTH.get(text.lower(), text)


def typed_string(text: str) -> Any:
    """As `typed`, for what a file declares to be text: a code such as 007 stays as it is."""
    text = text.strip()
    return text if text[:1] == "0" and len(text) > 1 and text.isdigit() else typed(text)


def scalar(value: Any) -> Any:
    """A value from JSON or a Python literal. Text is typed like any other; a collection is of no use."""
    if isinstance(value, str):
        return typed_string(value)
    return value if value is None or isinstance(value, (int, float)) else f"<{type(value).__name__}>"


def is_number(text: str) -> bool:
    return type(typed(text)) in (int, float)


def typed_lines(text: bytes) -> Sequence[Any]:
    """The value on each line, packed if all are small integers."""
    if not text.translate(None, b"0123456789-\n"):
        numbers = array("q")
        try:
            for block in blocks(text):
                numbers.extend(map(int, block.split(b"\n")))
            return numbers
        except (ValueError, OverflowError):
            pass
    return [typed(line) for block in blocks(text) for line in block.decode(errors="replace").split("\n")]


def blocks(text: bytes) -> Iterator[bytes]:
    """Runs of whole lines without their last line feed, with a look at the limits between them."""
    start = 0
    while start < len(text):
        poll()
        end = text.find(b"\n", min(start + 2**18, len(text) - 1))
        end = len(text) if end < 0 else end
        yield text[start:end]
        start = end + 1


def watched(items: Iterable[T]) -> Iterator[T]:
    """The items, with a look at the limits now and then."""
    rest = iter(items)
    for first in rest:
        poll()
        yield first
        yield from islice(rest, 4095)


def whole(text: str) -> int | None:
    """The count that a run of digits spells."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 100 else None


def typed_names(names: Sequence[Hashable]) -> Sequence[Hashable]:
    """Distinct names become integers if all of them are, and no two would merge.

    >>> typed_names(["2", "1.0"]), typed_names(["2", "007"]), typed_names(["1", "1.0"])
    ([2, 1], ['2', '007'], ['1', '1.0'])
    """
    numbers = []
    for name in watched(names):
        number = integer_name(name) if isinstance(name, str) else None
        if number is None:
            return names
        numbers.append(number)
    return numbers if len(set(numbers)) == len(numbers) else names


def integer_name(text: str) -> int | None:
    """The integer that a name spells: 7, or 7.0 as arrays of floats are saved, but not a code like 007."""
    if not text.isascii():
        text = text.translate(_WIDE_DIGITS)
    value = typed(text)
    if type(value) is float and ("." in text or "+" in text) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value if type(value) is int and str(value) == text else None


def key_of(text: str | None) -> Hashable:
    """An edge's id, which is an integer if it spells one."""
    number = integer_name(text) if text else None
    return (text or None) if number is None else number

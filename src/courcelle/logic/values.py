"""How the values of attributes compare."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from typing import Any

ORDERS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
SWAPPED = {"=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_TRUTH_WORDS = dict.fromkeys(("true", "yes", "y", "t", "x", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "f", "0", ""), False
)


def is_missing(value: Any) -> bool:
    """None, or what tables put for it: NaN and its kin."""
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA
        return True
    except ValueError:  # An array.
        return False


def as_truth(value: Any) -> bool | None:
    """The truth value that 0, 1 or a word such as "yes" stands for."""
    if not isinstance(value, str) and as_number(value) in (0, 1):
        return bool(value)
    return _TRUTH_WORDS.get(str(value).strip().lower())


def as_number(value: Any) -> float | None:
    """The number that a value is or spells: an int if it is whole and exact, or else the nearest float."""
    try:
        if isinstance(value, str):
            if not re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", value):
                return None
            return int(value) if value.strip().lstrip("+-").isdigit() else float(value)
        return int(value) if getattr(value, "denominator", None) == 1 else float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def canonical(value: Any) -> Any:
    """Readers turn text that spells a number or a truth value into one, so comparisons do the same."""
    number = as_number(value)
    if number is not None:
        return number
    return {"true": 1, "false": 0}.get(value.lower(), value) if isinstance(value, str) else repr(value)


def equals(one: Any, other: Any) -> bool:
    """A missing value equals nothing. Two texts are equal only letter for letter."""
    if is_missing(one) or is_missing(other):
        return False
    if isinstance(one, str) and isinstance(other, str):
        return one == other
    return bool(canonical(one) == canonical(other))


def matches(value: Any, constant: Any) -> bool:
    """Whether a value equals a constant of the query. `true` and `false` take the words that givens take."""
    if isinstance(constant, bool) and not is_missing(value):
        return as_truth(value) is constant
    return equals(value, constant)

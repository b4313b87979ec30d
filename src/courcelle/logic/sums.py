"""Sums of sizes and attributes, which constrain a query at its top or are its objective.

A whole number is an `int`, and any other a `Fraction`, whose module is slow to import.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from .syntax import NUMBER, Measure, Term, Var, sort_of

if TYPE_CHECKING:
    from .syntax import Number


class Summand(NamedTuple):
    """The factor times the attribute's total over a given or an unknown, or with no attribute its size."""

    factor: Number
    variable: Var
    attribute: str | None = None


class Sum(NamedTuple):
    """`numbers` holds the factor and the name of each given number, until `given` adds them to the constant."""

    terms: tuple[Summand, ...]
    constant: Number = 0
    numbers: tuple[tuple[Number, str], ...] = ()

    def given(self, values: Mapping[str, Number]) -> Sum:
        return Sum(self.terms, self.constant + sum(factor * values[name] for factor, name in self.numbers))


class Constraint(NamedTuple):
    """`sum op 0`, where `op` is "<=", "<", "=" or "!="."""

    sum: Sum
    op: str


def as_sum(measures: Iterable[Measure], named: dict[Term, Var]) -> Sum:
    """Gather like parts. A set term that is no variable gets one in `named`, unless it has one there."""
    factors: dict[tuple[Var, str | None], Number] = {}
    constant: Number = 0
    for factor, term, attribute in measures:
        if term is None:
            constant += factor
            continue
        if not isinstance(term, Var) and term not in named:
            named[term] = Var(f"S{len(named) + 1}", sort_of(term))
        key = term if isinstance(term, Var) else named[term], attribute
        factors[key] = factors.get(key, 0) + factor
    terms = (Summand(factor, x, attribute) for (x, attribute), factor in factors.items() if x.sort != NUMBER)
    numbers = ((factor, x.name) for (x, _), factor in factors.items() if x.sort == NUMBER)
    return Sum(tuple(terms), constant, tuple(numbers))

"""What the solver is asked, in the numbers of vertices and edges, and in whole numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..logic.syntax import Var


class Declined(Exception):
    """The solver cannot take this problem. The message says why."""


class Total(NamedTuple):
    """The constant, and for each unknown the weights of the elements that it holds."""

    weights: Mapping[Var, Sequence[int]]
    constant: int = 0

    def of(self, solution: Mapping[Var, Sequence[int]]) -> int:
        return self.constant + sum(weights[i] for x, weights in self.weights.items() for i in solution[x])


class Comparison(NamedTuple):
    """`total op 0`, where op is one of <= < = !=."""

    total: Total
    op: str

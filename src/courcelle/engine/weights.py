"""Weights as 128-bit whole numbers over one denominator, so that every sum and comparison is exact."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from math import isfinite, lcm
from numbers import Rational, Real
from typing import Any, NamedTuple

from ..errors import InputError
from ..graph.attributes import attribute_names, column
from ..graph.graph import Graph
from ..logic.syntax import Var
from ..planning.plan import split_by_kind
from .givens import describe

_MAX_TOTAL = 2**124


class Weights(NamedTuple):
    vertices: Any = array("Q")
    edges: Any = array("Q")
    denominator: int | None = None  # None if all weights are integers.

    def total(self, scaled: int) -> float:
        return scaled if self.denominator is None else scaled / self.denominator


def read_weights(graph: Graph, name: str, objective: Sequence[Var], sign: int) -> Weights:
    columns = [
        _column(graph, name, on_edges=bool(on_edges)) if kind else []
        for on_edges, kind in enumerate(split_by_kind(objective))
    ]
    denominator = None
    if any(type(value) is not int for values in columns for value in values):
        # The decimal that a float prints as is what its user meant: 0.1 + 0.2 ties with 0.3.
        for decimal in (True, False):
            ratios = [
                _ratios(graph, name, values, bool(kind), decimal) for kind, values in enumerate(columns)
            ]
            denominator = lcm(*{below for pairs in ratios for _, below in pairs})
            scaled = [[above * (denominator // below) for above, below in pairs] for pairs in ratios]
            if _fits(scaled, objective):
                break
        if all(hasattr(value, "__index__") for values in columns for value in values):
            denominator = None
        columns = [*scaled]
    if not _fits(columns, objective):
        raise InputError(
            f"the weights '{name}' span too many digits to add exactly: their total may have 37; round them"
        )
    vertices, edges = (
        memoryview(b"".join((sign * value).to_bytes(16, "little", signed=True) for value in values)).cast("Q")
        for values in columns
    )
    return Weights(vertices, edges, denominator)


def _fits(columns: Sequence[Sequence[int]], objective: Sequence[Var]) -> bool:
    return sum(sum(map(abs, values)) for values in columns) * len(objective) < _MAX_TOTAL


def _column(graph: Graph, name: str, *, on_edges: bool) -> Sequence[Any]:
    values = column(graph, name, on_edges=on_edges)
    if values is None and (graph.m if on_edges else graph.n):
        kind, other = ("edges", "vertices") if on_edges else ("vertices", "edges")
        problem = f"the objective counts {kind}, and they have no attribute '{name}'"
        if name in attribute_names(graph, on_edges=not on_edges):
            raise InputError(f"{problem}; only the {other} do")
        none = "none" if on_edges else "none, and a table of them goes in --vertices FILE"
        raise InputError(
            f"{problem}; they have: {', '.join(attribute_names(graph, on_edges=on_edges)) or none}"
        )
    return values or []


def _ratios(
    graph: Graph, name: str, values: Sequence[Any], on_edges: bool, decimal: bool
) -> list[tuple[int, int]]:
    from decimal import Decimal

    ratios = []
    number: Any
    for index, value in enumerate(values):
        try:
            if isinstance(value, str):
                number = float(value) if abs(Decimal(value).adjusted()) > 400 else Decimal(value)
            elif hasattr(value, "__index__"):
                number = int(value)
            else:
                is_float = isinstance(value, Real) and not isinstance(value, Rational)
                number = Decimal(str(value)) if decimal and is_float and isfinite(value) else value
            above, below = number.as_integer_ratio()
        except (ArithmeticError, AttributeError, ValueError):
            problem = "has none" if value is None else f"has {value!r}"
            where = describe(graph, index, on_edges=on_edges)
            raise InputError(f"the weight '{name}' must be a finite number, but {where} {problem}") from None
        ratios.append((above, below))
    return ratios

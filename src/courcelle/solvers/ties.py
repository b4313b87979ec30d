"""Where to look for the values of a quantified variable: most formulas tie it to variables that are placed already.

`exists u. adj(v, u) and ...` need try only the neighbours of v. So a local formula is grounded in about linear time.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .._native import poll
from ..logic.atoms import Across, Adj, At, Eq, Inc
from ..logic.syntax import And, Exists, Iff, Node, Not, Or, Var

_MOST_COVERS = 3


class Walk(NamedTuple):
    """From a placed variable along the lists of `Network` with these names."""

    origin: Var
    steps: tuple[str, ...] = ()


Cover = tuple[Walk, ...]  # Every value that makes the formula true is at the end of one of these.


def covers(formula: Node, x: Var, placed: Mapping[Var, Cover]) -> list[Cover]:
    """A few covers of the values of x, the shortest first."""

    def beyond(y: Var, *steps: str) -> list[Cover]:
        return [tuple(Walk(w.origin, w.steps + steps) for w in placed[y])] if y in placed else []

    if x not in formula.free:
        return []
    poll()
    match formula:
        case Eq():
            return beyond(formula.other(x))
        case Adj() | Across():
            return beyond(formula.other(x), "neighbours")
        case Inc(e, v) | At(e, v):
            return beyond(v, "edges_at") if x is e else beyond(e, "ends_of")
        case And():
            found = dict.fromkeys(cover for part in formula.parts for cover in covers(part, x, placed))
            return sorted(found, key=_length)[:_MOST_COVERS]
        case Or() | Not(Iff()):
            parts = formula.parts if isinstance(formula, Or) else formula.operand.args
            cases = [covers(part, x, placed) for part in parts]
            return [tuple(dict.fromkeys(w for case in cases for w in case[0]))] if all(cases) else []
        case Exists(y, body):
            placed = {z: cover for z, cover in placed.items() if z is not y}
            if (direct := covers(body, x, placed)) or y.is_set:
                return direct
            return [
                far for near in covers(body, y, placed)[:1] for far in covers(body, x, {**placed, y: near})
            ]
    return []


def _length(cover: Cover) -> tuple[int, int]:
    return max(len(walk.steps) - walk.steps.count("ends_of") for walk in cover), len(cover)

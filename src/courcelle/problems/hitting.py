"""Deleting few vertices to destroy every obstruction, where there are too many obstructions to list.

A set that meets the obstructions met so far gives a lower bound. Either it leaves none, or those that it
leaves join the list. This is exact, and ends because a graph has finitely many.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, count

from .._native import poll
from .._native import problems as native
from ..decomposition.heuristics import find_elimination
from ..graph.graph import Graph
from .attempt import Attempt, Task

# From the deleted vertices and a seed, some obstructions that are left; none only if there are none.
Obstructions = Callable[["array[int]", int], Sequence[Sequence[int]]]
Family = frozenset[frozenset[int]]

_HITTING_SET = Task("given Sets. find X. forall v in Sets. v notin X and deg(v, X) > 0", "minimize", 1.7, 18)
_EASY_BRANCHING, _MAX_BRANCHING = 7, 64
_SEEDS_PER_ROUND = 3


def hit_all(
    attempt: Attempt, obstructions: Obstructions, k: int, guess: Sequence[int] = ()
) -> tuple[Sequence[int] | None, int]:
    """At most k vertices that leave no obstruction, or None; and how many obstructions that took."""
    known: set[frozenset[int]] = set()
    uses: Counter[int] = Counter()
    solved: dict[Family, Sequence[int]] = {}
    optimum = list(guess)
    seeds = count()
    while True:
        for _ in range(_SEEDS_PER_ROUND):
            trial = array("I", optimum)
            while found := obstructions(trial, next(seeds)):
                known.update(map(frozenset, found))
                uses.update(chain.from_iterable(found))
                trial.extend(max(members, key=uses.__getitem__) for members in found)
            attempt.tighten(upper=len(trial))
            if len(trial) <= k:
                return trial, len(known)
        optimum, before, solved = [], solved, {}
        for family in _independent_families(known):
            part = before.get(family) or _smallest(attempt, family, k - len(optimum))
            if part is None or len(optimum) + len(part) > k:
                return None, len(known)
            solved[family] = part
            optimum += part
        attempt.tighten(lower=len(optimum))


def incidence(sets: Sequence[frozenset[int]]) -> tuple[Graph, list[int]]:
    """The graph that joins each element to the sets that hold it, and the elements, which come first."""
    elements = sorted(set().union(*sets))
    number = {x: i for i, x in enumerate(elements)}
    edges = [(number[x], i) for i, members in enumerate(sets, len(elements)) for x in members]
    return Graph(len(elements) + len(sets), edges), elements


def _independent_families(known: set[frozenset[int]]) -> list[Family]:
    """The minimal sets, in families that share no element."""
    sets: list[frozenset[int]] = []
    by_least: dict[int, list[frozenset[int]]] = {}
    for members in sorted(known, key=len):
        poll()
        if not any(other <= members for x in members for other in by_least.get(x, ())):
            sets.append(members)
            by_least.setdefault(min(members), []).append(members)
    graph, elements = incidence(sets)
    first = len(elements)
    return [frozenset(sets[v - first] for v in part if v >= first) for part in native.components(graph._core)]


def _smallest(attempt: Attempt, family: Family, most: int) -> Sequence[int] | None:
    """A smallest hitting set, or perhaps None if that has more than `most` elements."""
    graph, elements = incidence(list(family))
    elimination = None
    for size in range(1, most + 1):
        if size > _EASY_BRANCHING:
            elimination = elimination or find_elimination(graph, _HITTING_SET.growth)
            is_narrow = elimination.width <= _HITTING_SET.easy_width
            if is_narrow or size > _MAX_BRANCHING or attempt.may_use_solver:
                given = {"Sets": range(len(elements), graph.n)}
                result = attempt.run(
                    _HITTING_SET, graph._core, elimination, given=given, witness=True, solver=True
                )
                assert result.witness
                return [elements[i] for i in result.witness["X"]]
        if (found := native.hitting_set(graph._core, len(elements), size)) is not None:
            return [elements[i] for i in found]
    return None

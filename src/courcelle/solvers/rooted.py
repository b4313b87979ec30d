"""The condition that paths from a source reach all the vertices inside a subgraph.

The relaxation has *cuts*: a set that has a vertex inside and no source must be entered. They are added as
solutions violate them. Where edges are chosen, each vertex picks the arc by which it is entered, since cuts on arcs
are much tighter than on edges. The restriction fixes an order, and each vertex is entered from an earlier one.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from math import inf

import numpy as np

from .._native import poll
from .counting import exactly
from .model import NO, YES, Guide, Model, truth
from .network import Flags, Ints
from .subgraph import Subgraph, closure

_ASCENT_WORK = 1_500_000  # Arcs that the first cuts may look at.
_DETOUR = 1e6  # How much longer an arc is taken to be if the guide does not have it.


def groups_of(model: Model, members: Ints) -> list[list[int]]:
    """Sets of vertices each of which has a member in every solution, such as the neighbourhoods under domination."""
    vertex = {x: v for v, x in enumerate(members.tolist())}
    sure = [[v] for v in np.flatnonzero(model.known(members) == YES).tolist()]
    clauses = (clause for clause in model.clauses if all(x in vertex for x in clause))
    return sure + [[vertex[x] for x in clause] for clause in clauses]


class Rooted:
    """`source` has at most one true literal. Paths stay `inside`, and each of the `groups` has a vertex there."""

    def __init__(
        self, subgraph: Subgraph, source: Ints, inside: Ints, groups: Sequence[list[int]] = ()
    ) -> None:
        self.subgraph, self.source, self.inside = subgraph, source, inside
        self.sources, self.insiders = source.tolist(), inside.tolist()
        self.groups: dict[int, list[list[int]]] = {}
        for group in groups:
            self.groups.setdefault(group[0], []).append(group)
        self.entries: Ints = inside[
            subgraph.network.ends
        ]  # For each arc, a literal that a path along it needs.

    def restrict(self, model: Model, ranks: list[float]) -> None:
        subgraph, edges = self.subgraph, self.subgraph.edges.tolist()
        for v, arcs in enumerate(subgraph.arcs_into):
            ways = [self.sources[v], -self.insiders[v]]
            for arc in arcs:
                if ranks[u := subgraph.tail[arc]] < ranks[v]:
                    edge, before = edges[arc // 2], self.insiders[u]
                    ways.append(edge if model.implies(edge, before) else model.every((edge, before)))
            model.add(ways)

    def relax(self, model: Model) -> None:
        for literals in (self.inside, -self.inside, self.source, self.subgraph.edges):
            model.use(literals.tolist())
        if self.subgraph.is_induced:
            for v in np.flatnonzero(self.inside != NO).tolist():
                self._enter(model, {v})
        else:
            self._choose_arcs(model)
            self._ascend(model)
        model.lazy.append(self)

    def cut(self, model: Model, values: Flags) -> bool:
        subgraph, inside = self.subgraph, truth(values, self.inside)
        arcs = subgraph.arcs_in(values, self.inside)
        sources = np.flatnonzero(truth(values, self.source) & inside).tolist()
        reached = subgraph.reach(sources, arcs)
        if not (inside & ~reached).any():
            return False
        if not subgraph.is_induced:
            arcs = subgraph.arcs[truth(values, self.entries[subgraph.arcs])]
            reached = subgraph.reach(sources, arcs)
        forward, backward = subgraph.arcs_from(arcs), subgraph.arcs_from(arcs ^ 1)
        done: set[int] = set()
        for v in np.flatnonzero(inside & ~reached).tolist():
            if v not in done:
                poll()
                before = closure([v], backward, subgraph.head)
                after = closure(before, forward, subgraph.head)
                self._enter(model, before, v)
                if len(after) > len(before):
                    self._enter(model, after, v)
                done |= after
        if subgraph.is_induced:
            near = reached.copy()
            near[subgraph.network.far[subgraph.arcs[reached[subgraph.network.ends[subgraph.arcs]]]]] = True
            if (missed := np.flatnonzero(inside & ~near)).size:
                self._enter(model, set(np.flatnonzero(~near).tolist()), int(missed[0]))
        return True

    def _enter(self, model: Model, side: set[int], member: int | None = None) -> None:
        """If the member of the side is inside, the side holds the source or is entered."""
        subgraph, into, tail = self.subgraph, self.subgraph.arcs_into, self.subgraph.tail
        arcs = [arc for v in side for arc in into[v] if tail[arc] not in side]
        around = side
        if subgraph.is_induced:
            around = side | {tail[arc] for arc in arcs}
            # A neighbour that can be entered only from around here is no way in.
            dead = {u for u in around - side if all(tail[arc] in around for arc in into[u])}
            dead = {u for u in dead if self.sources[u] == NO}
            arcs = [arc for arc in arcs if tail[arc] not in dead]
        is_met = any(self.insiders[v] == YES for v in side) or (
            bool(self.groups)
            and all(self.sources[v] == NO for v in around - side)
            and any(around.issuperset(group) for v in around for group in self.groups.get(v, ()))
        )
        condition = NO if is_met else -self.insiders[min(side) if member is None else member]
        model.add([condition, *(self.sources[v] for v in side), *self.entries[arcs].tolist()])

    def _choose_arcs(self, model: Model) -> None:
        subgraph = self.subgraph
        arcs = [arc for v, into in enumerate(subgraph.arcs_into) if self.sources[v] != YES for arc in into]
        self.entries = np.full(len(subgraph.tail), NO)
        self.entries[arcs] = model.fresh(len(arcs))
        entries = self.entries.tolist()
        for e, edge in enumerate(subgraph.edges.tolist()):
            both = entries[2 * e : 2 * e + 2]
            ends = [self.insiders[v] for v in subgraph.tail[2 * e : 2 * e + 2]]
            for needed in {edge, *(x for x in ends if not model.implies(edge, x))}:
                model.require(-model.at_least([*both, -needed], 2))
        for v, into in enumerate(subgraph.arcs_into):
            start = model.every((self.sources[v], self.insiders[v]))
            model.require(exactly(model, [start, -self.insiders[v], *(entries[arc] for arc in into)], 1))

    def _ascend(self, model: Model) -> None:
        """The cuts of Wong's dual ascent, from the vertices that are surely inside.

        They prove a shortest path or a cheapest spanning tree at once, and come close for a Steiner tree.
        """
        subgraph, into, tail = self.subgraph, self.subgraph.arcs_into, self.subgraph.tail
        slack = [model.costs.get(edge, 0) for edge in np.repeat(subgraph.edges, 2).tolist()]
        if YES not in self.sources or not any(slack):
            return
        root, work = self.sources.index(YES), 0
        sides = {v: {v} for v, x in enumerate(self.insiders) if x == YES and v != root}
        borders = {v: into[v] for v in sides}
        queue = sorted((len(into[v]), v) for v in sides)
        while queue and work < _ASCENT_WORK:
            poll()
            _, v = heappop(queue)
            side, border, merged = sides[v], list(borders[v]), False
            for arc in border:
                if not slack[arc] and (u := tail[arc]) not in side:
                    if merged := u == root or u in sides:
                        break
                    side.add(u)
                    border += into[u]
            work += len(border)
            borders[v] = border = [arc for arc in border if tail[arc] not in side]
            if merged or not border:
                del sides[v]
                continue
            if not queue or len(border) <= 1.25 * queue[0][0]:  # Small cuts first give the best bound.
                least = min(slack[arc] for arc in border)
                for arc in border:
                    slack[arc] -= least
                model.add(self.entries[border].tolist())
            heappush(queue, (len(border), v))


def order_from(model: Model, subgraph: Subgraph, source: Ints, guiding: Flags, guide: Guide) -> list[float]:
    """Random distances from the source, under which each of the guiding vertices that the guide reaches has an
    earlier one before it. The others come as early as they can, so that they may take a guiding vertex's place.
    """
    uniform, head, out = guide.random.uniform, subgraph.head, subgraph.arcs_from(subgraph.arcs)
    costs = [model.costs.get(edge, 0) for edge in subgraph.edges.tolist()]
    mean, spread = sum(costs) / max(len(costs), 1) or 1, guide.random.choice((0.1, 0.5, 0.9))
    lengths = [(0.01 + cost / mean) * uniform(1 - spread, 1 + spread) for cost in costs]
    arcs = subgraph.arcs_in(guide.values)
    guided, is_guiding = set(arcs[guiding[subgraph.network.far[arcs]]].tolist()), guiding.tolist()
    possible = np.flatnonzero(source != NO)
    roots = possible[truth(guide.values, source[possible])].tolist() or possible[:1].tolist()

    def distances(queue: list[tuple[float, int]], detour: float, fixed: Sequence[bool]) -> list[float]:
        found = [inf] * subgraph.network.n
        while queue:
            distance, u = heappop(queue)
            if found[u] == inf:
                found[u] = distance
                for arc in out[u]:
                    if found[v := head[arc]] == inf and not fixed[v]:
                        heappush(queue, (distance + lengths[arc // 2] * (1 if arc in guided else detour), v))
        return found

    first = distances([(0.0, root) for root in roots], _DETOUR, [False] * len(is_guiding))
    known = sorted((d, v) for v, d in enumerate(first) if d == 0 or (is_guiding[v] and d < inf))
    return distances(known, guide.random.choice((0.3, 1)), is_guiding)

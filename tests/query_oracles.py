"""Every solution of each built-in query, by brute force and without the query language.

An oracle takes an `Instance` and yields solutions: tuples with a frozenset for each unknown.
"""

from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import networkx as nx


def edge_set(edges):
    return frozenset((*sorted(edge[:2]), *edge[2:]) for edge in edges)


class EdgeSubset(NamedTuple):
    edges: frozenset
    degrees: tuple
    parts: int  # Components, with isolated vertices.
    part_of: tuple

    def joins(self, vertices):
        return len({self.part_of[v] for v in vertices}) <= 1

    @property
    def connected(self):
        return self.parts - self.degrees.count(0) <= 1

    @property
    def forest(self):
        return len(self.edges) + self.parts == len(self.degrees)

    @property
    def cycle(self):
        return bool(self.edges) and set(self.degrees) <= {0, 2} and self.connected

    @property
    def path(self):
        return max(self.degrees, default=0) <= 2 and self.connected and self.forest


class Instance:
    """A graph or multigraph on 0 .. n-1, with values for the givens."""

    def __init__(self, graph, given):
        self.graph, self.given = graph, given
        self.near = {v: frozenset(graph[v]) for v in graph}
        self.vertices, self.edges = frozenset(graph), edge_set(graph.edges)

    @cached_property
    def vertex_subsets(self):
        return [frozenset(x) for size in range(len(self.near) + 1) for x in combinations(self.near, size)]

    @cached_property
    def edge_subsets(self):
        n = len(self.near)
        subsets = [(frozenset(), (0,) * n, tuple(range(n)))]
        for edge in self.edges:
            u, v = edge[:2]
            subsets += [
                (
                    edges | {edge},
                    tuple(d + (u, v).count(w) for w, d in enumerate(degrees)),
                    tuple(part[u] if p == part[v] else p for p in part),
                )
                for edges, degrees, part in subsets
            ]
        return [EdgeSubset(edges, degrees, len(set(part)), part) for edges, degrees, part in subsets]

    def ball(self, x):
        return x.union(*(self.near[v] for v in x))

    def inside(self, x):
        return [(u, v) for u, v, *_ in self.edges if u in x and v in x]

    def components(self, x):
        parts = [{v} for v in x]
        for u, v in self.inside(x):
            met = [part for part in parts if u in part or v in part]
            parts = [part for part in parts if part not in met] + [set().union(*met)]
        return len(parts)

    def forest(self, x):
        return len(self.inside(x)) + self.components(x) == len(x)

    def bipartite(self, x):
        return nx.is_bipartite(nx.Graph(self.inside(x)))

    def paths(self, s, t):
        s, t = self.given[s], self.given[t]
        return list(map(edge_set, nx.all_simple_edge_paths(self.graph, s, t))) if s != t else []


def _vertex_sets(holds):
    return lambda g: ((x,) for x in g.vertex_subsets if holds(g, x))


def _edge_sets(holds):
    return lambda g: ((f.edges,) for f in g.edge_subsets if holds(g, f))


def _colourings(items, clash, looped, colours):
    partial = [(frozenset(),) * colours]
    for item in items:
        partial = [
            (*classes[:i], members | {item}, *classes[i + 1 :])
            for classes in partial
            for i, members in enumerate(classes)
            if not any(clash(item, other) for other in members) and not looped(item)
        ]
    return partial


def _vertex_colourings(colours):
    return lambda g: _colourings(g.near, g.graph.has_edge, lambda v: v in g.near[v], colours)


def _ends(edges):
    return {end for edge in edges for end in edge[:2]}


def _cut(g, x):
    return frozenset(edge for edge in g.edges if (edge[0] in x) != (edge[1] in x))


def _steiner_tree(g, f):
    terminals, leaves = set(g.given["terminal"]), {v for v, degree in enumerate(f.degrees) if degree == 1}
    if not f.edges:
        return len(terminals) <= 1
    return f.connected and f.forest and leaves <= terminals <= _touched(f)


def _subtrees(g):
    yield from ((frozenset(), frozenset([v])) for v in g.near)
    yield from (
        (f.edges, frozenset(_touched(f))) for f in g.edge_subsets if f.edges and f.connected and f.forest
    )


def _touched(f):
    return {v for v, degree in enumerate(f.degrees) if degree}


def _matching(g, f):
    return max(f.degrees, default=0) <= 1


def _covers(g, x):
    return not g.inside(g.vertices - x)


def _dominates(g, x):
    return g.ball(x) == g.vertices


def _tree(g, f):
    return f.parts <= 1 and f.forest


ORACLES = {
    "vertex-cover": _vertex_sets(_covers),
    "connected-vertex-cover": _vertex_sets(lambda g, x: _covers(g, x) and g.components(x) <= 1),
    "edge-cover": _edge_sets(lambda g, f: 0 not in f.degrees),
    "dominating-set": _vertex_sets(_dominates),
    "connected-dominating-set": _vertex_sets(lambda g, x: _dominates(g, x) and g.components(x) <= 1),
    "independent-dominating-set": _vertex_sets(lambda g, x: _dominates(g, x) and not g.inside(x)),
    "total-dominating-set": _vertex_sets(lambda g, x: all(near & x for near in g.near.values())),
    "distance-2-dominating-set": _vertex_sets(lambda g, x: _dominates(g, g.ball(x))),
    "perfect-code": _vertex_sets(lambda g, x: all(len((g.near[v] | {v}) & x) == 1 for v in g.near)),
    "odd-dominating-set": _vertex_sets(lambda g, x: all(len((g.near[v] | {v}) & x) % 2 for v in g.near)),
    "edge-dominating-set": _edge_sets(lambda g, f: all(f.degrees[u] or f.degrees[v] for u, v, *_ in g.edges)),
    "independent-set": _vertex_sets(lambda g, x: not g.inside(x)),
    "clique": _vertex_sets(lambda g, x: all(v in g.near[u] for u, v in combinations(x, 2))),
    "two-colouring": _vertex_colourings(2),
    "three-colouring": _vertex_colourings(3),
    "four-colouring": _vertex_colourings(4),
    "three-edge-colouring": lambda g: _colourings(
        g.edges, lambda e, f: _ends([e]) & _ends([f]), lambda e: e[0] == e[1], 3
    ),
    "matching": _edge_sets(_matching),
    "perfect-matching": _edge_sets(lambda g, f: set(f.degrees) <= {1}),
    "induced-matching": _edge_sets(
        lambda g, f: _matching(g, f) and len(g.inside(_touched(f))) == len(f.edges)
    ),
    "max-cut": lambda g: ((_cut(g, x), x) for x in g.vertex_subsets),
    "odd-cycle-transversal": _vertex_sets(lambda g, x: g.bipartite(g.vertices - x)),
    "feedback-vertex-set": _vertex_sets(lambda g, x: g.forest(g.vertices - x)),
    "hamiltonian-cycle": _edge_sets(lambda g, f: f.parts == 1 and set(f.degrees) == {2}),
    "hamiltonian-path": _edge_sets(lambda g, f: f.parts == 1 and f.path),
    "longest-path": _edge_sets(lambda g, f: f.path),
    "longest-cycle": _edge_sets(lambda g, f: f.cycle),
    "longest-induced-path": _vertex_sets(
        lambda g, x: g.components(x) == 1 and g.forest(x) and all(len(g.near[v] & x) <= 2 for v in x)
    ),
    "s-t-path": lambda g: ((path,) for path in g.paths("s", "t")),
    "disjoint-paths": lambda g: (
        (p, q) for p in g.paths("s1", "t1") for q in g.paths("s2", "t2") if _ends(p).isdisjoint(_ends(q))
    ),
    "steiner-tree": _edge_sets(_steiner_tree),
    "all-terminal-reliability": _edge_sets(lambda g, f: f.parts <= 1),
    "two-terminal-reliability": _edge_sets(lambda g, f: f.joins([g.given["s"], g.given["t"]])),
    "k-terminal-reliability": _edge_sets(lambda g, f: f.joins(g.given["terminal"])),
    "steiner-subgraph": _edge_sets(
        lambda g, f: all(f.degrees[v] for v in g.given["terminal"]) and f.connected
    ),
    "prize-collecting-steiner-tree": _subtrees,
    "rooted-prize-collecting-steiner-tree": lambda g: (
        (f, x) for f, x in _subtrees(g) if g.given["root"] in x
    ),
    "bisection": lambda g: ((_cut(g, x), x) for x in g.vertex_subsets if len(x) == len(g.near) // 2),
    "budgeted-coverage": lambda g: (
        (g.ball(x), x)
        for x in g.vertex_subsets
        if sum(g.graph.nodes[v]["cost"] for v in x) <= g.given["budget"]
    ),
    "spanning-tree": _edge_sets(_tree),
    "spanning-forest": _edge_sets(lambda g, f: f.forest),
    "max-leaf-spanning-tree": lambda g: (
        (frozenset(v for v in g.near if f.degrees[v] == 1), f.edges) for f in g.edge_subsets if _tree(g, f)
    ),
    "even-subgraph": _edge_sets(lambda g, f: not any(degree % 2 for degree in f.degrees)),
    "eulerian": lambda g: [()] * (not g.edges or nx.is_eulerian(nx.MultiGraph(list(g.edges)))),
    "even-cycle": lambda g: [()] * any(len(f.edges) % 2 == 0 and f.cycle for f in g.edge_subsets),
}

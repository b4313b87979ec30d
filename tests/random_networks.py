"""Seeded random multigraphs with attributes, and queries with directions, attributes and sets of named elements."""

import re

from random_queries import SET_OF, Writer, domain_size, effort, random_local_query, random_query

import courcelle
from courcelle.graph.attributes import column
from courcelle.logic.meaning import Structure

KINDS = ["a", "b", "7", None]
SIGNS = ["=", "!=", "<", "<=", ">", ">="]


class SetWriter(Writer):
    """Adds `{v}`, `{v where ...}` and comparisons of attributes."""

    def term(self, scope, sort, depth=2):
        rng, roll = self.rng, self.rng.random()
        element = "vertex" if sort == "vertices" else "edge"
        names = [name for name, its in scope if its == element]
        if depth and roll < 0.08 and names:
            return f"{{{', '.join(rng.choices(names, k=rng.randint(1, 2)))}}}"
        if depth and roll < 0.16 and self.made < 8:
            name = self.fresh(element)
            declared = rng.choice([f"{name}: {element}", f"{name} in {self.term(scope, SET_OF[element], 0)}"])
            return f"{{{declared} where {self.formula([*scope, (name, element)], rng.randint(0, 1))}}}"
        return super().term(scope, sort, depth)

    def more_atoms(self, one, many):
        pick = self.rng.choice

        def any_one():
            return one(pick(["vertex", "vertex", "edge"]))

        return [
            (4, lambda: f"{one()}[size] {pick(SIGNS)} {pick([0, 1, 1.5, 2])}"),
            (3, lambda: f"{one()}[kind] {pick(SIGNS[:2])} {pick([repr('a'), repr('7'), 7, 'true'])}"),
            (4, lambda: f"{any_one()}[size] {pick(SIGNS)} {any_one()}[{pick(['size', 'rank'])}]"),
            (4, lambda: f"{any_one()}[kind] {pick(SIGNS[:2])} {any_one()}[{pick(['kind', 'kind', 'rank'])}]"),
        ]


class ArcWriter(Writer):
    """Adds the eight atoms that follow directions."""

    def more_atoms(self, one, many):
        pick = self.rng.choice
        return [
            *super().more_atoms(one, many),
            (12, lambda: f"arc({one('vertex')}, {one('vertex')})"),
            (12, lambda: f"{pick(['tail', 'head'])}({one('edge')}, {one('vertex')})"),
            (16, lambda: f"{pick(['indeg', 'outdeg'])}({one('vertex')}, {many()}) {self.test()}"),
            (10, lambda: f"leads({one('vertex')}, {one('vertex')}, {many()})"),
            (10, lambda: f"{pick(['dag', 'strong'])}({many()})"),
            (2, lambda: f"strong({many('vertices')}, {many('edges')})"),
        ]

    def ties(self, name, sort, other, its):
        plain = super().ties(name, sort, other, its)
        pick = self.rng.choice
        return [
            tie.replace("adj", pick(["adj", "arc", "arc"])).replace("inc", pick(["inc", "tail", "head"]))
            for tie in plain
        ]


class NetworkWriter(ArcWriter, SetWriter):
    pass


def random_set_query(rng):
    return random_query(rng, writer=SetWriter)


def random_directed_query(rng):
    return random_query(rng, writer=rng.choice([ArcWriter, NetworkWriter]))


def random_local_directed_query(rng):
    text = re.sub("deg", lambda _: rng.choice(["deg", "indeg", "outdeg"]), random_local_query(rng))
    return re.sub("adj", lambda _: rng.choice(["adj", "arc"]), text)


def random_distinct(rng):
    """Different elements around a vertex, and near misses: one may be the vertex, or be tied to nothing."""
    pick, names = rng.choice, "abc"[: rng.randint(2, 3)]
    if rng.random() < 0.3:
        sort, sets, ties = (
            "edge",
            ["F", "E", "E - F"],
            ["inc(@, v)"] * 4 + ["tail(@, v)", "(inc(@, v) or @ in F)"],
        )
    else:
        sort, sets = "vertex", ["X", "V", "V - X", "ends(F)"]
        ties = ["adj(v, @)"] * 5 + [
            "arc(@, v)",
            "(@ = v or adj(v, @))",
            "(adj(v, @) or @ in X)",
            "(@ = v and deg(@, X) > 0)",
        ]
        ties.append("(adj(v, @) or exists e in F. inc(e, v) and inc(e, @))")
    parts = [f"{pick(ties).replace('@', x)} and {x} in {pick(sets)}" for x in names]
    parts += [
        f"{x} {pick(['!='] * 12 + ['='])} {y}" for x in names for y in names if x < y and rng.random() < 0.95
    ]
    return f"given X. given F: edges. find v. exists {', '.join(names)}: {sort}. {' and '.join(parts)}"


def random_spread(rng):
    """`leads` under quantifiers: the shapes that are one automaton, and near misses."""
    pick = rng.choice
    area = pick(["F", "F", "X", "X", "V", "E - F"])
    ranges = [
        pick([area if area in "XV" else pick(["V", "ends(F)"])] * 4 + ["X", "V", "V - X", "X + {s}"])
        for _ in "uv"
    ]
    other = pick(["s", "s", "u"])
    within = pick([area] * 9 + [area + (" - {v}" if area in "XV" else " - F")])
    path = pick([f"leads(v, {other}, {within})", f"leads({other}, v, {within})"])
    body = pick(
        [
            "@",
            "@",
            "@",
            f"v = {other} or @",
            "@ and deg(v, V) > 0",
            "not @",
            "v in X <-> @",
            f"@ or adj(v, {other})",
        ]
    )
    outer = f"forall u in {ranges[0]}. " * (other == "u")
    unknown = "find X. given F: edges" if area in "XV" else "given X. find F: edges"
    return f"given s. {unknown}. {outer}forall v in {ranges[1]}. {body.replace('@', path)}"


def random_bounded_degrees(rng):
    """A directed atom beside conditions on degrees, which may or may not make its directions idle."""
    pick = rng.choice

    def bound():
        degree = pick(["indeg", "indeg", "outdeg", "outdeg", "deg"])
        test = pick(["<= 1", "<= 1", "= 1", "= 0", "<= 2", "mod 2 = 1"])
        return f"{degree}(v, {pick(['F'] * 9 + ['E - F', 'X'])}) {test}"

    forms = [
        lambda: f"forall v. {bound()}",
        lambda: f"forall v. {bound()} and {bound()}",
        lambda: f"forall v. v in X or {bound()}",
        lambda: f"forall v. (v = s -> {bound()}) and (v != s -> {bound()})",
        lambda: "forall v. indeg(v, F) <= 1 and outdeg(v, F) <= 1 and (indeg(v, F) = 1 <-> outdeg(v, F) = 1)",
        lambda: f"{pick(['indeg(s', 'indeg(s', 'outdeg(t', 'outdeg(s'])}, F) = 0 and forall v. {bound()}",
    ]
    atoms = [
        "dag(F)",
        "strong(F)",
        "strong(V, F)",
        "leads(s, t, F)",
        "forall v. leads(s, v, F)",
        "forall v. leads(v, s, F)",
    ]
    return f"given s, t. given X. find F: edges. ({pick(atoms)}) and ({pick(forms)()})"


def random_network(rng, most_vertices=5, most_edges=6, *, simple=False):
    """A graph under `keep`. Some have no loops, or neither loops nor parallel edges, since those get other plans."""
    n = rng.choice([0, 1, 2, *range(2, most_vertices + 1), *range(3, most_vertices + 1), most_vertices])
    pairs = [
        (rng.randrange(n), rng.randrange(n))
        for _ in range(rng.choice([*range(most_edges), *[most_edges] * 3]) if n else 0)
    ]
    if simple or rng.random() < 0.5:
        pairs = [(u, v) for u, v in pairs if u != v]
    if simple or rng.random() < 0.35:
        pairs = list({frozenset(pair): pair for pair in pairs}.values())

    def columns(count):
        return {
            "size": [rng.choice([0, 1, 1.5, 2]) for _ in range(count)],
            "rank": [rng.choice([1, 2, 7]) for _ in range(count)],
            "kind": [rng.choice(KINDS) for _ in range(count)],
            "w": [rng.randint(-3, 5) for _ in range(count)],
        }

    return courcelle.Graph(
        n, pairs, vertex_attributes=columns(n), edge_attributes=columns(len(pairs)), parallel="keep"
    )


def structure_of(graph, directed):
    view, data = graph._view(None, directed), []
    for on_edges, elements in ((False, view.vertices()), (True, view.edges())):
        names = view._edge_attributes if on_edges else view._vertex_attributes
        columns = {name: column(view, name, on_edges=on_edges) for name in names}
        data.append({x: {name: columns[name][i] for name in names} for i, x in enumerate(elements)})
    return Structure(view.vertices(), view.edges(), named=True, vertex_data=data[0], edge_data=data[1])


def affordable(parsed, structure, most_effort):
    cost = effort(parsed.formula, structure)
    for unknown in parsed.unknowns:
        cost *= domain_size(unknown, structure)
    return cost <= most_effort and all(domain_size(x, structure) for x in parsed.givens)


def random_givens(rng, parsed, structure):
    """By name, and as the brute force takes them."""
    given = {}
    for x in parsed.givens:
        elements = list(structure.ends if x.on_edges else sorted(structure.vertices))
        given[x] = (
            frozenset(each for each in elements if rng.random() < 0.6) if x.is_set else rng.choice(elements)
        )
    return {x.name: value for x, value in given.items()}, given

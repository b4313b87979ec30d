"""The built-in queries, against brute force."""

import gc
import random
import re
from collections import Counter

import networkx as nx
import pytest
from query_oracles import ORACLES, Instance, edge_set
from support import ROOT

import courcelle
from courcelle.queries import library


@pytest.fixture(scope="module")
def instances():
    rng = random.Random(6)
    graphs = nx.graph_atlas_g()[:209]  # All graphs of up to 6 vertices.
    graphs += [nx.gnm_random_graph(7 + seed % 3, 9 + seed % 4, seed) for seed in range(10)]
    found = []
    for graph in graphs:
        order = rng.sample(list(graph), len(graph))
        given = dict(zip(("s1", "t1", "s2", "t2"), order * 4, strict=False))
        given |= {name: rng.choice(order) for name in "st" if order}
        found.append(Instance(graph, {**given, "terminal": order[: rng.randrange(5)]}))
    gc.disable()  # The oracles keep so many sets that collecting would take longer than the tests.
    yield found
    found.clear()
    gc.enable()


def as_solution(witness):
    return tuple(edge_set(x) if x and isinstance(x[0], tuple) else frozenset(x) for x in witness.values())


def test_every_query_has_an_oracle_a_description_and_a_line_in_the_manual():
    manual = (ROOT / "docs" / "problems.md").read_text()
    assert courcelle.list().keys() == ORACLES.keys()
    for name, description in courcelle.list().items():
        assert library.text(name).startswith(f"# {description}\n") and description
        assert f"`{name}`" in manual


@pytest.mark.parametrize("name", ORACLES)
def test_query_agrees_with_brute_force(name, instances):
    query = courcelle.compile(name)
    givens = [given.name for given in query._parsed.givens]
    for instance in instances:
        if not instance.given.keys() >= set(givens):
            continue
        graph, given = (
            courcelle.Graph(len(instance.near), instance.edges),
            {x: instance.given[x] for x in givens},
        )
        solutions = set(ORACLES[name](instance))
        found = query.check(graph, given=given)
        assert found.value == bool(solutions), instance.edges
        if not query._parsed.unknowns:
            continue
        sizes = Counter(len(solution[0]) for solution in solutions)
        assert query.count(graph, given=given, by_size=True).by_size == sizes, instance.edges
        for optimise, best in ((query.minimize, min), (query.maximize, max)):
            optimum = optimise(graph, given=given)
            assert optimum.value == best(sizes, default=None), instance.edges
            if solutions:
                solution = as_solution(optimum.witness)
                assert solution in solutions and len(solution[0]) == optimum.value
        assert not solutions or as_solution(found.witness) in solutions


def test_a_name_has_one_definition():
    texts = {}
    for name in library.names():
        for text, defined in re.findall(r"(def (\w+)[^;]*;)", library.text(name)):
            assert texts.setdefault(defined, text) == text, defined
    assert texts.keys() == library.definitions().keys()


def test_a_query_can_call_the_definitions():
    best = courcelle.minimize(
        "find X. dominating(X) and bipartite(V - X) and independent(X)", nx.wheel_graph(7)
    )
    assert best.witness == {"X": [0]}


@pytest.mark.parametrize("name", sorted(ORACLES.keys() - {"clique"}))
def test_deciding_and_optimising_need_no_general_construction(name):
    assert "Costliest part" not in courcelle.explain(name)

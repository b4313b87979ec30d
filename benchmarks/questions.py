"""Marginals, sweeps and the k best, each as a ratio: to the plain question, to separate runs, and to NetworkX."""

import argparse
import warnings
from itertools import islice

import networkx as nx
from harness import SHARED, generated, header, require, row, timed

import courcelle
from courcelle.graph.attributes import column

NETWORKS = ["power-case118", "power-case300", "water-ky4", "power-case1354pegase"]
QUESTIONS = [
    ("spanning-tree", "count", {}),
    ("dominating-set", "count", {}),
    ("matching", "count", {}),
    ("dominating-set", "count", {"optimal": "min"}),
    ("all-terminal-reliability", "probability", {"chance": 0.9}),
]


def fresh(name):
    """A query that remembers no tables and no graph."""
    known = courcelle.compile(name)
    return courcelle.Query(known.text, name, known._library)


def marginals(graphs):
    header(
        "marginals ÷ the question itself", *(f"{q} {how} {o.get('optimal', '')}" for q, how, o in QUESTIONS)
    )
    for name, graph in graphs.items():
        cells = []
        for query, how, options in QUESTIONS:
            if how == "count" and not options and graph.n > 10_000:
                options = {"mod": 2**61 - 1}
            plain, more = (
                timed(lambda: getattr(fresh(query), how)(graph, marginals=wanted, **options), 2)[0]  # noqa: B023
                for wanted in (False, True)
            )
            cells.append(f"{more / plain:.1f} ({plain:.2g} s)")
        row(name, *cells)


def sweeps(graphs):
    header("100 chances", "one run, s", "the sweep, s", "in runs")
    for name, graph in graphs.items():

        def ask(query, chances, graph=graph):
            return [query.probability(graph, chance=p).value for p in chances]

        one, alone = timed(lambda: ask(fresh("all-terminal-reliability"), [0.9]), 3)
        sweep, values = timed(
            lambda: ask(fresh("all-terminal-reliability"), [i / 200 for i in range(81, 181)])
        )
        assert abs(values[-1] - alone[0]) <= 1e-9 * alone[0]
        row(name, one, sweep, sweep / one)


def best_paths(graphs):
    header("the 1,000 best paths", "courcelle, s", "NetworkX, s", "NetworkX ÷ ours")
    for name, graph in graphs.items():
        costs = column(graph, "cost", on_edges=True)
        theirs = nx.Graph((*edge, {"cost": cost}) for edge, cost in zip(graph.edges(), costs, strict=True))
        ends = {"s": graph.vertices()[0], "t": graph.vertices()[graph.n // 2]}

        def ours(graph=graph, ends=ends):
            paths = fresh("s-t-path").enumerate(graph, given=ends, order="min", weight="cost", limit=1000)
            return [path.value for path in paths]

        def peer(theirs=theirs, ends=ends):
            paths = nx.shortest_simple_paths(theirs, *ends.values(), weight="cost")
            return [nx.path_weight(theirs, path, "cost") for path in islice(paths, 1000)]

        (seconds, lengths), (peer_seconds, expected) = timed(ours), timed(peer)
        assert lengths == expected
        row(name, seconds, peer_seconds, peer_seconds / seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", nargs="+", default=NETWORKS)
    warnings.simplefilter("ignore", courcelle.InputWarning)
    graphs = {
        name: courcelle.read_graph(require(SHARED / "networks" / f"{name}.csv"), parallel="min")
        for name in parser.parse_args().networks
    }
    narrow = {name: graph for name, graph in graphs.items() if courcelle.decompose(graph).value < 10}
    large = {"ktree 100000 3": courcelle.read_graph(generated("ktree", 100_000, 3))}
    for table, which in ((marginals, graphs | large), (sweeps, narrow | large), (best_paths, narrow)):
        table(which)
        print()


if __name__ == "__main__":
    main()

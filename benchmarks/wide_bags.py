"""How wide a graph may be: k x 40 grids, where nearly every bag is full, with dense tables and without."""

from functools import partial

import networkx as nx
from harness import header, row, timed

import courcelle

TIME_OUT = 10
CASES = [
    ("minimize", "vertex-cover", (16, 20)),
    ("check", "three-colouring", (10, 12)),
    ("minimize", "dominating-set", (10, 12)),
    ("count", "independent-set", (14, 16)),
    ("count", "dominating-set", (8, 10)),
    ("minimize", "connected-dominating-set", (6, 8)),
    ("count", "hamiltonian-cycle", (8, 10)),
]


def main() -> None:
    header("command", "width", "seconds", "with lists alone")
    for command, name, widths in CASES:
        for k in widths:
            graph = courcelle.Graph(
                40 * k, list(nx.convert_node_labels_to_integers(nx.grid_2d_graph(k, 40)).edges)
            )
            cells, values = [], set()
            for dense in (None, False):
                solve = getattr(courcelle.Query(courcelle.compile(name).text, dense=dense), command)
                try:
                    seconds, result = timed(partial(solve, graph, method="tables", time_limit=TIME_OUT))
                except courcelle.LimitExceeded:
                    cells.append("limit")
                else:
                    cells.append(seconds)
                    values.add(result.value)
            assert len(values) <= 1, (name, k)
            row(f"`{command} {name}`", k, *cells)


if __name__ == "__main__":
    main()

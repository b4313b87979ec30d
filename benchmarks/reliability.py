"""Network reliability beside junkawahara/reliability_tdzdd and Graphillion: whole processes.

Both peers sweep the edges in one order, which decides their time. They get a good one for nothing, with parallel
edges merged, while courcelle reads the network as it is and decomposes it on the clock.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import random
import re
import resource
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from harness import CACHE, CORPUS, COURCELLE, SHARED, geometric_mean, header, require, row, run

ALL_TERMINAL = "find F: edges. connected(V, F)"
TWO_TERMINAL = "given s, t: vertex. find F: edges. reach(s, t, F)"
NETWORKS = ["power-case118", "power-case300", "water-ky4", "power-case1354pegase", "power-case2869pegase"]
QUICK = ["power-case300", "water-ky4", "power-case1354pegase", "transit-berlin-tram", "transit-lanta"]
CHANCES = (0.99, 0.995, 0.999, 0.9995)
ORDER_SECONDS = 3
PEER_BYTES = 6 * 2**30

Edge = tuple[str, str]


class Peer(NamedTuple):
    seconds: float
    value: float | None  # None if its time or memory ran out, so that `seconds` is a lower bound.


def network_file(name: str) -> Path:
    """A table of edges with their chances `up`. The graphs of the corpus get seeded ones."""
    if name in NETWORKS:
        return require(SHARED / "networks" / f"{name}.csv")
    rng, path = random.Random(name), CACHE / f"{name}-chances.csv"
    lines = require(CORPUS / "graphs" / f"{name}.gr").read_text().splitlines()
    edges = (f"{','.join(line.split())},{rng.choice(CHANCES)}\n" for line in lines if line[:1].isdigit())
    path.write_text("source,target,up\n" + "".join(edges))
    return path


def merged_chances(path: Path) -> dict[Edge, float]:
    chances: dict[Edge, float] = {}
    with path.open() as file:
        for line in csv.DictReader(file):
            u, v = sorted((line["source"], line["target"]))
            if u != v:
                chances[u, v] = 1 - (1 - chances.get((u, v), 0)) * (1 - float(line["up"]))
    return chances


def sweep(layout: list[str], neighbours: dict[str, set[str]]) -> list[Edge]:
    """The edges in the order of a layout, in which a vertex comes early if that does not widen the frontier."""
    place = {v: i for i, v in enumerate(layout)}
    waiting: dict[str, set[str]] = {}  # The vertices met, and their neighbours that are not.
    frontier: set[str] = set()
    edges: list[Edge] = []

    def growth(v: str) -> int:
        closed = sum(len(waiting[u]) == 1 for u in neighbours[v] if u in waiting)
        return any(u not in waiting for u in neighbours[v]) - closed

    for due in layout:
        while due not in waiting:
            free = [v for u in frontier for v in waiting[u] if growth(v) <= 0]
            v = min(free, key=lambda v: (growth(v), place[v]), default=due)
            met = sorted(neighbours[v] & waiting.keys(), key=lambda u: (len(waiting[u]), place[u]))
            waiting[v] = neighbours[v] - waiting.keys()
            for u in met:
                waiting[u].remove(v)
                edges.append((u, v))
            frontier = {u for u in (*frontier, v) if waiting[u]}
    return edges


def frontier_sizes(edges: list[Edge]) -> list[int]:
    last = {v: i for i, edge in enumerate(edges) for v in edge}
    frontier: set[str] = set()
    sizes = []
    for i, edge in enumerate(edges):
        frontier.update(edge)
        sizes.append(len(frontier))
        frontier.difference_update(v for v in edge if last[v] == i)
    return sizes


def ordered_file(name: str, chances: dict[Edge, float]) -> Path:
    """The peers' input, made once: the cheapest sweep along the narrowest layout that `pathwidth` finds."""
    import networkx as nx

    import courcelle

    path = CACHE / f"{name}-ordered.txt"
    if not path.exists():
        graph = nx.Graph(list(chances))
        try:
            found = courcelle.pathwidth(graph, time_limit=ORDER_SECONDS).decomposition
        except courcelle.LimitExceeded as limit:
            found = limit.decomposition
        layout, neighbours = list(found.order), {v: set(graph[v]) for v in graph}
        sweeps = [sweep(layout, neighbours), sweep(layout[::-1], neighbours)]
        # A sweep read backwards has the same frontiers, and sweeping along it again may tighten it.
        sweeps += [
            sweep(list(dict.fromkeys(v for e in each[::-1] for v in e)), neighbours) for each in sweeps
        ]
        edges = min(sweeps, key=lambda each: sum(4.0**size for size in frontier_sizes(each)))
        path.write_text("".join(f"{u} {v} {chances[min(u, v), max(u, v)]!r}\n" for u, v in edges))
    return path


def far_pair(chances: dict[Edge, float]) -> list[str]:
    import networkx as nx

    graph = nx.Graph(list(chances))
    ends = [min(graph)]
    for _ in range(2):
        distances = nx.single_source_shortest_path_length(graph, ends[-1])
        ends.append(max(distances, key=lambda v: (distances[v], v)))
    return ends[1:]


def graphillion(edges: str, terminals: str) -> float:
    from graphillion import GraphSet

    chances = {(u, v): float(up) for u, v, up in map(str.split, Path(edges).read_text().splitlines())}
    GraphSet.set_universe(list(chances), traversal="as-is")
    return float(GraphSet.reliability(chances, Path(terminals).read_text().split()))


def run_peer(command: list[object], pattern: str, time_out: float) -> Peer:
    # reliability_tdzdd reports on stderr.
    done = run(["sh", "-c", f'ulimit -v {PEER_BYTES // 1024}; exec "$@" 2>&1', "sh", *command], time_out)
    found = re.search(pattern, done.output)
    return Peer(done.seconds, float(found[1]) if found else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of networks or of graphs of the corpus; by default all")
    parser.add_argument("--quick", action="store_true", help="five of them")
    parser.add_argument("--tdzdd", type=Path, help="the `reliability` program of reliability_tdzdd")
    parser.add_argument("--time-out", type=float, default=10, help="for each peer, in seconds")
    parser.add_argument("--peer", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.peer:
        return print("prob =", graphillion(*arguments.peer))

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A peer that runs out of memory aborts.
    CACHE.mkdir(exist_ok=True)
    peers: dict[str, list[object]] = {}
    if arguments.tdzdd:
        peers["reliability_tdzdd"] = [require(arguments.tdzdd).resolve()]
    if find_spec("graphillion"):
        peers["Graphillion"] = [sys.executable, __file__, "--peer"]
    corpus = sorted(path.stem for path in require(CORPUS / "graphs").iterdir())
    ratios: dict[str, list[tuple[float, bool]]] = {peer: [] for peer in peers}

    header("network", "terminals", "width", "peers' frontier", "reliability", "courcelle s", *peers)
    for name in arguments.names or (QUICK if arguments.quick else [*NETWORKS, *corpus]):
        path = network_file(name)
        chances = merged_chances(path)
        ordered, (s, t) = ordered_file(name, chances), far_pair(chances)
        frontier = max(
            frontier_sizes([(u, v) for u, v, _ in map(str.split, ordered.read_text().splitlines())])
        )
        for kind, query, terminals, options in [
            ("all", ALL_TERMINAL, sorted({v for edge in chances for v in edge}), []),
            ("two", TWO_TERMINAL, [s, t], ["--given", f"s={s}", "--given", f"t={t}"]),
        ]:
            options += ["--parallel", "keep", "--chance", "F=up", "--json", "--time-limit", "60"]
            ours = run([*COURCELLE, "probability", query, path, *options])
            answer = json.loads(ours.output)
            if answer["status"] != "ok":
                row(name, kind, answer["width"], frontier, "", "limit", *[""] * len(peers))
                continue
            value, cells = float(answer["value"]), []
            (listed := CACHE / f"{name}-{kind}-terminals.txt").write_text(" ".join(terminals) + "\n")
            for peer, command in peers.items():
                theirs = run_peer([*command, ordered, listed], r"prob = (\S+)", arguments.time_out)
                finished = theirs.value is not None
                assert theirs.value is None or math.isclose(theirs.value, value, rel_tol=1e-9), (name, peer)
                cells.append(f"{'' if finished else '> '}{theirs.seconds:.2g}")
                if theirs.seconds >= 1:
                    ratios[peer].append((theirs.seconds / ours.seconds, finished))
            row(name, kind, answer["width"], frontier, f"{value:.10g}", ours.seconds, *cells)

    for peer, found in ratios.items():
        if found:
            stopped = sum(not finished for _, finished in found)
            mean = geometric_mean(ratio for ratio, _ in found)
            print(
                f"\nWhere {peer} needs a second, in {len(found)} runs, courcelle is {'at least ' * bool(stopped)}"
                f"{mean:.3g} times as fast in geometric mean. {stopped} of those runs met a limit."
            )


if __name__ == "__main__":
    main()

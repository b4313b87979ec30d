"""Random formulas on random graphs against brute force, by the million: `python tests/long_run.py 1000000`.

Each formula is compiled once, and meets many small graphs with random givens and random decompositions. A pair is
asked for its count and for an optimum by weight, whose witness must be a solution.
"""

import argparse
import os
import random
import sys
import time
import traceback
import warnings
from array import array
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import random_networks as networks
import shapes
from bit_meaning import Bits, solver_of
from random_queries import random_local_query, random_query

import courcelle
from courcelle._native.decomposition import eliminate
from courcelle.logic.parser import parse
from courcelle.queries.library import definitions

WRITERS = [
    *[random_query, networks.random_set_query, networks.random_directed_query] * 3,
    random_local_query,
    *shapes.WRITERS,
    networks.random_local_directed_query,
    networks.random_distinct,
    networks.random_spread,
    networks.random_bounded_degrees,
]
POOL = 1000
MOST_EFFORT = 15_000
SECONDS_A_PAIR = 0.001  # A formula that takes longer on average meets fewer graphs.


@cache
def network(seed, number, directed, simple):
    """A graph with its decompositions and its brute force. The smaller numbers have the smaller graphs."""
    rng, most = random.Random(f"{seed} {number}"), 3 + 5 * number // POOL
    graph = networks.random_network(rng, min(most, 6), most, simple=simple)._view(None, directed)
    orders = (array("I", rng.sample(range(graph.n), graph.n)) for _ in range(3))
    trees = [courcelle.Decomposition(graph, elimination=eliminate(graph._core, order)) for order in orders]
    return graph, trees, Bits(networks.structure_of(graph, directed))


def compare(rng, query, parsed, solve, graph, trees, bits, *, slowly):
    given, values = networks.random_givens(rng, parsed, bits.structure)
    expected = solve(bits, *(bits.mask(values[x], x.sort) for x in parsed.givens))
    options = {"given": given, "decomposition": rng.choice(trees), "method": "tables", "time_limit": 20}
    try:
        if slowly:  # The quick brute force answers to the definition.
            assert len(expected) == len(list(bits.structure.solutions(parsed, values)))
        if rng.random() < 0.5:
            assert query.count(graph, **options).value == len(expected)
        elif not parsed.unknowns or not expected:
            assert query.check(graph, **options).value is bool(expected)
        else:
            first = parsed.unknowns[0]
            weights = [data["w"] for data in bits.structure.data[first.on_edges].values()]
            totals = {each[0] for each in expected}
            totals = {mask: sum(w for i, w in enumerate(weights) if mask >> i & 1) for mask in totals}
            optimise, best = rng.choice([(query.minimize, min), (query.maximize, max)])
            result = optimise(graph, objective=first.name, weight="w", **options)
            found = tuple(bits.mask(result.witness[x.name], x.sort) for x in parsed.unknowns)
            assert found in expected
            assert result.value == totals[found[0]] == best(totals.values())
    except courcelle.LimitExceeded:
        raise
    except Exception:
        print(f"FAILED {query.text}\n  {graph.n} vertices, edges {list(bits.structure.ends)}, given {given}")
        raise


def run_formula(seed, number, graphs):
    """The writer's name, the number of pairs that agreed, and whether one failed."""
    rng = random.Random(f"{seed} formula {number}")
    write = rng.choice(WRITERS)
    text = write(rng)
    parsed = parse(text, library=definitions)
    switches = {"special": rng.random() < 0.9, "tabulate": rng.random() < 0.8, "dense": rng.random() < 0.7}
    query, solve = courcelle.Query(text, library=definitions, **switches), solver_of(parsed)
    name, most, done = getattr(write, "__name__", "shapes of the planner's rewrites"), POOL, 0
    deadline = time.process_time() + graphs * SECONDS_A_PAIR
    simple, affordable = not parsed.directed and rng.random() < 0.6, {}
    for _ in range(3 * graphs):
        graph, trees, bits = network(seed, rng.randrange(most), parsed.directed, simple)
        if (size := (graph.n, graph.m)) not in affordable:
            affordable[size] = networks.affordable(parsed, bits.structure, MOST_EFFORT)
        if not affordable[size]:
            most = max(POOL // 5, most - 10 * (graph.m > 0))
            continue
        try:
            compare(rng, query, parsed, solve, graph, trees, bits, slowly=not done)
        except courcelle.LimitExceeded:
            return "until a limit struck", done, False
        except Exception:
            print(f"  formula {number} of seed {seed}, {switches}\n{traceback.format_exc(-2)}", flush=True)
            return name, done, True
        if (done := done + 1) == graphs or time.process_time() > deadline:
            break
    return name, done, False


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--graphs", type=int, default=600, help="for each formula")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    pairs, formulas, failures, started = Counter(), 0, 0, time.perf_counter()
    with ProcessPoolExecutor(arguments.jobs, initializer=warnings.simplefilter, initargs=("ignore",)) as pool:
        while (missing := arguments.pairs - pairs.total()) > 0 and failures < 10:
            numbers = range(formulas, formulas + min(500, missing // arguments.graphs + 1))
            seeds, graphs = [arguments.seed] * len(numbers), [arguments.graphs] * len(numbers)
            for name, done, failed in pool.map(run_formula, seeds, numbers, graphs, chunksize=4):
                pairs[name] += done
                failures += failed
            formulas = numbers.stop
    for name, count in pairs.most_common():
        print(f"{count:>10,}  {name}")
    seconds = time.perf_counter() - started
    print(
        f"{pairs.total():>10,}  pairs of {formulas:,} formulas agree, and {failures} fail, in {seconds:.0f} s"
    )
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())

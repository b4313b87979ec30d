"""This checkout against another, on cases from each of the other benchmarks: has anything become slower?

Each measurement is a fresh process, the two take turns, and the best time of each counts. The other checkout
must be built: in its own .venv, or with the extension in its src/courcelle. Only the public interface is used.
"""

import argparse
import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from harness import CACHE, CORPUS, ROOT, generated, geometric_mean, header, require, row, run

TOLERANCE = 1.1
SENTENCES = {
    "3 colours": "exists A, B, C. partition(A, B, C) and forall u, v. adj(u, v) -> "
    "not (u in A and v in A or u in B and v in B or u in C and v in C)",
    "odd domination": "exists X. |X| mod 2 = 1 and forall v. deg(v, X) mod 2 = 1 <-> v notin X",
    "odd spanning tree": "exists F: edges. connected(V, F) and acyclic(F) and |F| mod 2 = 1",
    "connected domination": "exists X. connected(X) and |X| mod 3 = 0 and forall v. v in X or deg(v, X) >= 1",
}
Case = dict[
    str, Any
]  # A function, its `arguments` and `options`, and the `graphs`; or the `words` of a command.


def call(function: str, *arguments: object, graphs: list[Any], **options: object) -> Case:
    return {"function": function, "arguments": arguments, "graphs": graphs, "options": options}


def cases() -> dict[str, Case]:
    """A function stands for the file that it makes, so that only the chosen cases need theirs."""
    large = {
        family: partial(generated, family, 500_000, k)
        for family, k in (("ktree", 2), ("strip", 3), ("hubs", 3))
    }
    medium, plane = partial(generated, "ktree", 100_000, 3), partial(generated, "grid", 10_000, 100)
    networks = sorted(require(CORPUS / "graphs").iterdir())
    steiner = sorted((CORPUS / "steiner").iterdir())[:9]
    found = {
        "start-up": {"words": ["check", "three-colouring", ROOT / "examples" / "tram.csv"]},
        "reading, .gr": {"words": ["check", "true", large["ktree"]]},
        "reading, .csv": {
            "words": [
                "maximize",
                "matching",
                partial(weighted, partial(generated, "ktree", 30_000, 2)),
                "--weight",
                "km",
                "--no-witness",
            ]
        },
        "many graphs": {"words": ["check", "three-colouring", small_graphs]},
        "corpus, dominating set of 500,000": {"words": ["minimize", "dominating-set", large["hubs"]]},
        "corpus, Steiner trees": call("minimize", "steiner-tree", graphs=steiner, weight="weight"),
        "paper, tlfpt": call("minimize", "dominating-set", graphs=[medium], method="tlfpt"),
        "paper, count": call("count", "independent-set", graphs=[medium], mod=1_000_000_007),
        "decompose, large": call(
            "decompose", graphs=[large["strip"], partial(generated, "strip", 50_000, 5)]
        ),
        "decompose, corpus": call("decompose", graphs=networks),
        "widths, treewidth": call("treewidth", graphs=[medium, *networks[:6]]),
        "widths, pathwidth": call("pathwidth", graphs=[partial(generated, "ktree", 200_000, 1)]),
        "problems, minor": call("minor", "K4", graphs=[large["ktree"], plane]),
        "problems, vertex cover": call("decide", "vertex-cover", 100, graphs=[medium, plane]),
        "problems, long path": call("decide", "long-path", 50, graphs=[medium, plane]),
    }
    for name, text in SENTENCES.items():
        for family in ("ktree", "strip"):
            found[f"linear, {name}, {family}"] = call("check", text, graphs=[large[family]])
    for command, query in (
        ("minimize", "vertex-cover"),
        ("minimize", "dominating-set"),
        ("minimize", "distance-2-dominating-set"),
        ("minimize", "feedback-vertex-set"),
        ("minimize", "connected-dominating-set"),
        ("count", "spanning-tree"),
        ("count", "matching"),
    ):
        found[f"corpus, {command} {query}"] = call(command, query, graphs=networks)
    for command, query, width in (
        ("minimize", "vertex-cover", 16),
        ("check", "three-colouring", 10),
        ("minimize", "dominating-set", 10),
        ("count", "independent-set", 14),
        ("minimize", "connected-dominating-set", 6),
        ("count", "hamiltonian-cycle", 8),
    ):
        found[f"wide bags, {command} {query}"] = call(
            command, query, graphs=[partial(generated, "grid", 40 * width, width)]
        )
    return found


def weighted(make: Callable[[], Path]) -> Path:
    source = make()
    path = source.with_suffix(".csv")
    if not path.exists():
        pairs = (line.split() for line in source.read_text().splitlines() if line[0].isdigit())
        path.write_text(
            "source,target,km\n" + "".join(f"v{u},v{v},{i % 97 / 4}\n" for i, (u, v) in enumerate(pairs))
        )
    return path


def small_graphs() -> Path:
    path = CACHE / "atlas.g6"
    if not path.exists():
        import networkx as nx

        CACHE.mkdir(exist_ok=True)
        path.write_bytes(
            b"".join(nx.to_graph6_bytes(graph, header=False) for graph in nx.graph_atlas_g()[1:]) * 10
        )
    return path


def measure(case: Case, checkout: str, clock: Callable[[], float]) -> None:
    """In the process of one checkout. Reading and importing are not timed, and compiling the query is."""
    import courcelle

    assert Path(courcelle.__file__).is_relative_to(checkout), f"this Python runs {courcelle.__file__}"
    work = partial(getattr(courcelle, case["function"]), *case["arguments"], **case["options"])
    graphs = [courcelle.read_graph(path) for path in case["graphs"]]
    courcelle.minimize("find X. true", courcelle.Graph(1))
    start = clock()
    values = [work(graph).value for graph in graphs]
    print(json.dumps([clock() - start, None if case["function"] == "decompose" else str(values)]))


def made(word: Any) -> str:
    return str(word() if callable(word) else word)


def once(case: Case, checkout: Path, cpu: bool) -> tuple[float, object]:
    """The seconds, and the values."""
    python = own if (own := checkout / ".venv" / "bin" / "python").exists() else sys.executable
    if "words" in case:
        words = ["-m", "courcelle", *map(made, case["words"]), "--json"]
    else:
        words = [__file__, checkout, "--measure", json.dumps(case, default=made), *["--cpu"] * cpu]
    done = run([python, *words], env=os.environ | {"PYTHONPATH": str(checkout / "src")})
    assert done.output, done.errors
    if "words" not in case:
        return tuple(json.loads(done.output))
    values = [json.loads(line)["value"] for line in done.output.splitlines()]
    return done.cpu_seconds if cpu else done.seconds, values


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other checkout")
    parser.add_argument("--match", default="", metavar="TEXT", help="only the cases whose names hold this")
    parser.add_argument("--rounds", type=int, default=3, help="a case that seems slower gets as many again")
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    other = require(arguments.other).resolve()
    if arguments.measure:
        measure(
            json.loads(arguments.measure),
            str(other),
            time.process_time if arguments.cpu else time.perf_counter,
        )
        return 0

    ratios = []
    header("case", "other s", "this s", "this / other")
    for name, case in cases().items():
        if arguments.match not in name:
            continue
        theirs = ours = float("inf")
        for turn in range(2 * arguments.rounds):
            if turn >= arguments.rounds and ours <= TOLERANCE * theirs:
                break
            (before, expected), (after, found) = (once(case, each, arguments.cpu) for each in (other, ROOT))
            assert found == expected, f"{name}: the values differ"
            theirs, ours = min(theirs, before), min(ours, after)
        ratios.append(ours / theirs)
        row(name, theirs, ours, f"{ratios[-1]:.2f}" + " SLOWER" * (ratios[-1] > TOLERANCE))
    if not ratios:
        parser.error("no case matches")
    row("geometric mean", "", "", f"{geometric_mean(ratios):.2f}")
    return max(ratios) > TOLERANCE


if __name__ == "__main__":
    sys.exit(main())

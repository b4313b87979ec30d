"""Whole processes against Sequoia, which runs the formulas in its own examples folder."""

import argparse
import json
import re
from pathlib import Path

from harness import CACHE, CORPUS, COURCELLE, geometric_mean, header, require, row, run

import courcelle

PROBLEMS = {  # Our query: our command, Sequoia's formula and its evaluation.
    "vertex-cover": ("minimize", "vertex-cover", "MinCard"),
    "dominating-set": ("minimize", "dominating-set", "MinCard"),
    "three-colouring": ("check", "3col-free", "Bool"),
    "distance-2-dominating-set": ("minimize", "d2-dominating-set", "MinCard"),
    "connected-dominating-set": ("minimize", "connected-domset", "MinCard"),
}


def as_leda(path: Path) -> Path:
    """Labels stay empty, because Sequoia reads each one as a set."""
    graph, target = courcelle.read_graph(path), CACHE / f"{path.stem}.leda"
    CACHE.mkdir(exist_ok=True)
    lines = ["LEDA.GRAPH", "void", "void", "-2", graph.n, *["|{}|"] * graph.n, graph.m]
    target.write_text(
        "".join(f"{line}\n" for line in [*lines, *(f"{u} {v} 0 |{{}}|" for u, v in graph.edges())])
    )
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sequoia", nargs="?", type=Path, help="a built checkout of sequoia-mso/sequoia-core")
    parser.add_argument("--time-out", type=float, default=30, help="for Sequoia, in seconds")
    arguments = parser.parse_args()
    checkout, time_out = require(arguments.sequoia, "the path of a built copy of Sequoia"), arguments.time_out
    ratios = []
    header("Sequoia s / courcelle s", *PROBLEMS)
    for graph in sorted(require(CORPUS / "graphs").iterdir()):
        cells, leda = [], as_leda(graph)
        for query, (command, formula, evaluation) in PROBLEMS.items():
            ours = run([*COURCELLE, command, CORPUS / "queries" / f"{query}.cmso", graph, "--json"])
            mso = checkout / "examples" / f"{formula}.mso"
            theirs = run([checkout / "src" / "sequoia", "-f", mso, "-g", leda, "-e", evaluation], time_out)
            if theirs.finished:
                answer = theirs.output.rpartition("Solution:")[2]
                value = "NONE" not in answer and "false" not in answer.lower()
                value = value if command == "check" else int(re.findall(r"\d+", answer)[0])
                assert value == json.loads(ours.output)["value"], (graph, query, answer)
            assert theirs.finished or theirs.seconds >= time_out, "Sequoia crashed"
            if theirs.seconds >= 2:
                ratios.append(min(theirs.seconds, time_out) / ours.seconds)
            shown = f"{theirs.seconds:.2g}" if theirs.finished else f">{time_out:g}"
            cells.append(f"{shown} / {ours.seconds:.2f}")
        row(graph.stem, *cells)
    print(
        f"\n{len(ratios)} runs take Sequoia 2 s or more: "
        f"geometric mean {geometric_mean(ratios):.0f}x, least {min(ratios):.1f}x"
    )


if __name__ == "__main__":
    main()

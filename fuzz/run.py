"""Feed mutated inputs to every parser. Only InputError and LimitExceeded may come out.

The mutations are seeded, so a run can be repeated. An input that reaches a new message joins those that are
mutated further, which leads the search into every error path without needing an instrumented build.
"""

from __future__ import annotations

import argparse
import faulthandler
import gzip
import io
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import seeds

import courcelle
from courcelle.errors import InputError, LimitExceeded
from courcelle.formats.reading import read_graphs
from courcelle.formats.writing import write_graph
from courcelle.graph.attributes import attribute_names, column
from courcelle.graph.graph import Graph
from courcelle.limits import budget
from courcelle.logic import sequoia
from courcelle.logic.parser import parse

Target = Callable[[bytes, Path, random.Random], None]

PATH = Graph(4, [(0, 1), (1, 2), (2, 3)], names=range(1, 5))
PIECES = [
    *(bytes([c]) for c in b"\0\t\n\r \"#%&'(),-.:;<=>[\\]{|}~0\xe9\xff"),
    *(str(number).encode() for number in (-1, 2**31, 2**32 - 1, 2**32, 2**64, 499_999_999, 10**11)),
    *(
        text.encode()
        for text in ("1e999", "9" * 5000, "²", "٣", "\ufeff", "\u2028", "\x85", "\\ud800", "null")
    ),
]
OPTIONS = [
    *[{}] * 8,
    *({"header": answer} for answer in ("yes", "no")),
    *({"columns": columns} for columns in ("2,3", "source,target")),
    *({"delimiter": mark} for mark in ",; "),
    {"decimal": ","},
    {"encoding": "cp1252"},
]
STALL_SECONDS = 60


def use_graphs(path: Path, **options: object) -> None:
    for graph in read_graphs(path, **options):
        if isinstance(graph, InputError):
            raise graph
        if graph.n > 10_000:
            continue
        assert len(set(graph.vertices())) == graph.n
        for directed in (False, True)[
            : 1 + (graph._listing.directed is not False and not graph._listing.mixed)
        ]:
            kept = graph._view("keep", directed)
            assert kept._edge_ids(kept.edges()) == list(range(kept.m))
        write_graph(path.with_name("out.graphml"), graph._view("keep", False), {}, {})
        for view in (graph._view("keep", False), graph._view("sum", False), graph):
            assert len(view.edges()) == view.m
            for on_edges, size in ((False, view.n), (True, view.m)):
                for name in attribute_names(view, on_edges=on_edges):
                    assert len(column(view, name, on_edges=on_edges)) == size


def workbook(data: bytes, path: Path, rng: random.Random) -> None:
    """The sheet's XML is what is mutated, since a changed archive fails at its checksum."""
    with zipfile.ZipFile(_empty_workbook()) as empty, zipfile.ZipFile(path, "w") as archive:
        for name in empty.namelist():
            archive.writestr(name, data if name.endswith("sheet1.xml") else empty.read(name))
    use_graphs(path)


@cache
def _empty_workbook() -> io.BytesIO:
    import openpyxl

    openpyxl.Workbook().save(file := io.BytesIO())
    return file


def graph_target(format: str) -> Target:
    def target(data: bytes, path: Path, rng: random.Random) -> None:
        path.write_bytes(data)
        options = rng.choice(OPTIONS) if format in ("table", "matrix", "adjlist") else {}
        use_graphs(path, format=rng.choice([None, format]), **options)

    return target


def vertex_table(data: bytes, path: Path, rng: random.Random) -> None:
    path.write_bytes(data)
    edges = path.with_name("edges")
    edges.write_bytes(rng.choice([b"1,2\n2,3\n", b"a b\nb c\n", b"p tw 9 0\n"]))
    use_graphs(edges, vertices=path)


def decomposition(data: bytes, path: Path, rng: random.Random) -> None:
    path.write_bytes(data)
    courcelle.validate(PATH, path)


def query(data: bytes, path: Path, rng: random.Random) -> None:
    parse(data.decode(errors="replace"))


def sequoia_query(data: bytes, path: Path, rng: random.Random) -> None:
    text = data.decode(errors="replace")
    sequoia.recognises(text)
    ours, _ = sequoia.translate(text, "fuzz.mso", PATH)
    try:
        parse(ours)
    except InputError as error:
        assert "limit" in str(error), "the translation does not parse"


TARGETS: dict[str, tuple[Target, list[bytes]]] = {
    **{format: (graph_target(format), inputs) for format, inputs in seeds.GRAPHS.items()},
    "compressed": (graph_target("pace"), [gzip.compress(seeds.GRAPHS["pace"][0], mtime=0)]),
    "utf-16": (graph_target("table"), [seeds.GRAPHS["table"][3].decode().encode("utf-16")]),
    "xlsx": (workbook, seeds.SHEETS),
    "vertices": (vertex_table, seeds.VERTEX_TABLES),
    "td": (decomposition, seeds.DECOMPOSITIONS),
    "cmso": (query, seeds.QUERIES),
    "mso": (sequoia_query, seeds.SEQUOIA),
}


def mutated(pool: list[bytes], rng: random.Random) -> bytes:
    unit = rng.choice([rb"(?s).", rb"(?s)\w+|.", rb"(?s)\w+|.", rb".*\n|.+"])
    parts = re.findall(unit, rng.choice(pool))
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randint(0, len(parts))
        end = start + rng.choice([0, 1, 1, 1, 3, 10])
        donor = re.findall(unit, rng.choice(pool))
        taken = rng.randint(0, len(donor))
        parts[start:end] = rng.choice(
            [
                [],
                [rng.choice(PIECES)],
                [rng.randbytes(1)],
                donor[taken : taken + 1],
                donor[taken : taken + 5],
                parts[start:end] * rng.choice([2, 2, 2, 300]),
            ]
        )
    return b"".join(parts)[:20_000]


def faults(names: list[str], seed: int, rounds: Iterator[object]) -> Iterator[tuple[str, bytes, str]]:
    """Try one input on each target in every round. Yields the target, input and traceback of each new fault."""
    pools = {name: list(TARGETS[name][1]) for name in names}
    rng, seen = random.Random(seed), set()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in rounds:
            for name, pool in pools.items():
                data, outcome = mutated(pool, rng), None
                Path(folder, "input").unlink(
                    missing_ok=True
                )  # Truncating a file makes some systems flush it.
                try:
                    with budget(5, "200M"):
                        TARGETS[name][0](data, Path(folder, "input"), rng)
                    outcome = f"read {len(data) // 16}"
                except (InputError, LimitExceeded) as error:
                    outcome = re.sub(r"(?s)['\"\n].*|\d+", "", str(error))
                except Exception as error:
                    place = str(traceback.extract_tb(error.__traceback__)[-1])
                    if place not in seen:
                        seen.add(place)
                        yield name, data, traceback.format_exc(limit=-6)
                if outcome and len(data) < 1000 and (name, outcome) not in seen:
                    seen.add((name, outcome))
                    pool += [data, rng.choice(TARGETS[name][1])]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--target", action="append", choices=TARGETS, help="default: all")
    arguments = parser.parse_args()
    names, done, found = arguments.target or list(TARGETS), 0, 0
    print(f"seed {arguments.seed}", flush=True)
    faulthandler.enable()

    def rounds() -> Iterator[None]:
        nonlocal done
        deadline = time.monotonic() + arguments.seconds
        while time.monotonic() < deadline:
            if not done % 100:
                faulthandler.dump_traceback_later(STALL_SECONDS, exit=True)
            yield
            done += 1

    for name, data, trace in faults(names, arguments.seed, rounds()):
        found += 1
        print(f"\n{name}: {data[:2000]!r}\n{trace}", flush=True)
    print(f"{done:,} inputs for each of {len(names)} targets; {found} faults")
    return int(found > 0)


if __name__ == "__main__":
    sys.exit(main())

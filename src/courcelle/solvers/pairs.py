"""The values to try for a quantified variable in each row of a frame, a manageable chunk at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from ..logic.syntax import Var
from .network import Ints, Lists, Network, distinct
from .problem import Declined
from .ties import Cover, Walk

_CHUNK = 2**18  # Pairs that are looked at together.
_MOST_PAIRS = 10**9


def tied_pairs(
    network: Network, choices: list[Cover], columns: Mapping[Var, Ints], domain: int
) -> Iterator[tuple[Ints, Ints]]:
    """Rows and their values, without repeats, each row in one chunk and by its cheapest cover."""
    sizes = np.array([sum(_reach(network, w)[columns[w.origin]] for w in cover) for cover in choices])
    chosen = sizes.argmin(axis=0)
    for chunk in chunks(sizes.min(axis=0)):
        keys = []
        for i, cover in enumerate(choices):
            for walk in cover:
                rows = chunk[chosen[chunk] == i]
                values = columns[walk.origin][rows]
                for step in walk.steps:
                    places, values = getattr(network, step).expand(values)
                    rows = rows[places]
                keys.append(rows * domain + values)
        yield np.divmod(distinct(np.concatenate(keys)), max(domain, 1))


def all_pairs(rows: int, values: Ints) -> Iterator[tuple[Ints, Ints]]:
    for chunk in chunks(np.full(rows, len(values))):
        yield np.repeat(chunk, len(values)), np.tile(values, len(chunk))


def chunks(sizes: np.ndarray) -> list[Ints]:
    """Runs of rows whose sizes add up to what is quickly done."""
    running = np.cumsum(sizes, dtype=float)
    if running[-1] > _MOST_PAIRS:
        raise Declined(f"it would have to look at {running[-1]:.0e} combinations of vertices and edges")
    return np.split(np.arange(len(sizes)), np.flatnonzero(np.diff(running // _CHUNK)) + 1)


def _reach(network: Network, walk: Walk) -> np.ndarray:
    """How many ends the walk has, from each origin."""
    amounts = np.ones(max(network.n, network.m))
    for step in reversed(walk.steps):
        lists: Lists = getattr(network, step)
        amounts = lists.totals(amounts)
    return amounts

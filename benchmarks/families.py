"""The random families `ktree` and `strip` as shuffled edge arrays. NumPy makes them quickly."""

import numpy as np


def ktree(n: int, k: int, rng: np.random.Generator) -> np.ndarray:
    """Each vertex joins k of a random earlier bag, and keeps each edge but the first with probability 0.7."""
    count = n - k  # Bag i is vertex i + k with those that it joined.
    bags = np.tile(np.arange(k + 1, dtype=np.int32), (count, 1))
    bags[:, k] += np.arange(count, dtype=np.int32)
    parents = (rng.random(count) * np.arange(count)).astype(np.int32)
    done, waiting = np.arange(count) == 0, np.arange(1, count)
    while len(waiting):
        ready = done[parents[waiting]]
        now, waiting = waiting[ready], waiting[~ready]
        bags[now, :k] = rng.permuted(bags[parents[now]], axis=1)[:, :k]
        done[now] = True
    kept = rng.random((count - 1, k), np.float32) < [1] + [0.7] * (k - 1)
    later = np.stack([bags[1:, :k][kept], bags[1:, k].repeat(kept.sum(axis=1))], axis=1)
    return np.concatenate([np.transpose(np.triu_indices(k + 1, 1)), later], dtype=np.int32)


def strip(n: int, k: int, rng: np.random.Generator) -> np.ndarray:
    """A grid of k rows, in which each rung after the first column is missing with probability 0.2."""
    v = np.arange(n - n % k, dtype=np.int32)
    rungs = v[((v + 1) % k > 0) & ((v < k) | (rng.random(len(v)) < 0.8))]
    return np.concatenate([np.stack([v[:-k], v[k:]], axis=1), np.stack([rungs, rungs + 1], axis=1)])


def shuffled(family: str, n: int, k: int, seed: int = 1) -> np.ndarray:
    rng = np.random.default_rng(seed)
    edges = {"ktree": ktree, "strip": strip}[family](n, k, rng)
    return rng.permutation(int(edges.max()) + 1).astype(np.int32)[edges[rng.permutation(len(edges))]]

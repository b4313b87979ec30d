"""The problems that the paper's introduction solves by win/win."""

from __future__ import annotations

from typing import Any, Unpack

from ..errors import InputError
from ..limits import whole_number
from ..logic.tokens import did_you_mean
from ..options import GraphKeywords
from ..results import Result
from .attempt import Attempt
from .deletion import minor_deletion, treewidth_deletion
from .packing import cycle_packing, minor_packing
from .paths import long_cycle, long_path
from .patterns import read_patterns

_ETAS = {"vertex-cover": 0, "feedback-vertex-set": 1}
_SOLVERS = {"long-path": long_path, "long-cycle": long_cycle, "cycle-packing": cycle_packing}
_PROBLEMS = (*_ETAS, "treewidth-deletion", *_SOLVERS, "minor-packing")
_MAX_KNOWN_ETA = 3


def decide(
    problem: str,
    k: int,
    graph: Any,
    *,
    eta: int | None = None,
    patterns: Any = None,
    witness: bool = True,
    **options: Unpack[GraphKeywords],
) -> Result:
    """Decide one of the win/win problems of the paper's introduction, on a narrow graph or a wide one.

    Parameters
    ----------
    problem : "vertex-cover", "feedback-vertex-set" or "treewidth-deletion", with at most k vertices;
        "long-path" or "long-cycle", with at least k vertices; "cycle-packing" or "minor-packing", with at
        least k that share no vertex.
    k : the size asked for.
    graph : a `Graph`, or any other graph that the package accepts.
    eta : for "treewidth-deletion", the treewidth that may be left.
    patterns : as for `minor`. What "minor-packing" packs, or the forbidden minors for an `eta` above 3.
    witness : whether to return a solution.
    **options : those of `check`, but for `given`. Loops or parallel edges under `parallel="keep"` are an error.

    Returns
    -------
    A `Result` whose `reason` says what settled it. A `witness` meets the bound k, but need not be optimal.

    Raises
    ------
    LimitExceeded : if nothing settles it, with the `bounds` that were proved on the optimum.

    Examples
    --------
    >>> import networkx as nx
    >>> [decide("long-cycle", k, nx.petersen_graph()).value for k in (9, 10)]
    [True, False]
    >>> decide("feedback-vertex-set", 100, nx.grid_2d_graph(40, 40)).reason
    'the graph has 101 disjoint cycles'
    """
    if not isinstance(problem, str) or problem not in _PROBLEMS:
        hint = did_you_mean(str(problem), _PROBLEMS) or f"the problems are {', '.join(_PROBLEMS)}"
        raise InputError(f"there is no problem {problem!r}; {hint}")
    k, eta = whole_number(k, "K"), _checked_eta(problem, eta)
    _check_patterns(problem, eta, patterns)
    family = [] if patterns is None else read_patterns(patterns)
    with Attempt(graph, witness, f"decide {problem}", **options) as attempt:
        if eta is None:
            verdict = minor_packing(attempt, k, family) if family else _SOLVERS[problem](attempt, k)
        else:
            k = min(k, attempt.core.n)
            verdict = (
                minor_deletion(attempt, k, eta, family) if family else treewidth_deletion(attempt, k, eta)
            )
        return attempt.result(verdict)


def _checked_eta(problem: str, eta: int | None) -> int | None:
    if problem != "treewidth-deletion":
        if eta is not None:
            raise InputError(f"--eta applies only to treewidth-deletion, not to {problem}")
        return _ETAS.get(problem)
    if eta is None:
        raise InputError("treewidth-deletion needs the treewidth to reach: pass --eta N (in Python, eta=N)")
    return whole_number(eta, "eta")


def _check_patterns(problem: str, eta: int | None, patterns: Any) -> None:
    how = "pass -H PATTERN… (in Python, patterns=[…])"
    if problem == "minor-packing":
        if patterns is None:
            raise InputError(f"minor-packing needs the patterns to pack: {how}")
    elif eta is not None and eta > _MAX_KNOWN_ETA:
        if patterns is None:
            raise InputError(
                f"the forbidden minors are known only up to eta = {_MAX_KNOWN_ETA}; "
                f"for eta = {eta}, give the obstructions yourself: {how}"
            )
    elif patterns is not None:
        raise InputError(
            f"patterns apply only to minor-packing, and to treewidth-deletion with eta above {_MAX_KNOWN_ETA}"
        )

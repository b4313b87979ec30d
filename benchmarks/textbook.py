"""Thirty textbook problems, each in two or three wordings. They were written before any was timed.

A wording that is slow stays as it is: the mechanism behind it is what gets mended.
"""

from __future__ import annotations

from typing import NamedTuple


class Problem(NamedTuple):
    name: str
    command: str
    wordings: tuple[str, ...]


NEAR = "def near(u, v) := u = v or adj(u, v); "
LINK = "def link(u, v, F: edges) := u != v and exists e in F. inc(e, u) and inc(e, v); "
# Every vertex of Y with one neighbour outside Y would force that neighbour.
STALLED = "def stalled(Y) := forall v in Y. deg(v, V - Y) != 1; "
FORT = "def fort(Z) := |Z| > 0 and forall v in V - Z. deg(v, Z) != 1; "
TERMINALS = "given T: vertices. "  # The benchmark marks every 25th vertex.


def _problem(name: str, command: str, *wordings: str) -> Problem:
    return Problem(name, command, wordings)


PROBLEMS = [
    _problem(
        "vertex cover",
        "minimize",
        "find X. forall u, v. adj(u, v) -> u in X or v in X",
        "find X. forall e: edge. exists v in X. inc(e, v)",
        "find X. forall v in V - X. deg(v, V - X) = 0",
    ),
    _problem(
        "double domination",
        "minimize",
        "find X. forall v. deg(v, X) >= 2 or v in X and deg(v, X) >= 1",
        NEAR + "find X. forall v. exists a, b in X. a != b and near(v, a) and near(v, b)",
        "find X. forall v, x. exists u in X. u != x and (u = v or adj(u, v))",
    ),
    _problem(
        "2-packing",
        "maximize",
        "find X. forall v. deg(v, X) <= 1 and (v in X -> deg(v, X) = 0)",
        NEAR + "find X. forall u, v in X. (exists w. near(u, w) and near(w, v)) -> u = v",
        NEAR + "find X. not exists w, u, v. u in X and v in X and u != v and near(w, u) and near(w, v)",
    ),
    _problem(
        "3-packing",
        "maximize",
        NEAR + "find X. forall u, v in X. u = v or not exists a, b. near(u, a) and near(a, b) and near(b, v)",
        NEAR + "find X. forall a, b. adj(a, b) -> forall u, v in X. near(u, a) and near(v, b) -> u = v",
    ),
    _problem(
        "distance-3 domination",
        "minimize",
        NEAR + "find X. forall v. exists a, b. exists u in X. near(v, a) and near(a, b) and near(b, u)",
        "find X. exists A, B. (forall v in A. v in X or deg(v, X) >= 1) and "
        "(forall v in B. v in A or deg(v, A) >= 1) and forall v. v in B or deg(v, B) >= 1",
    ),
    _problem(
        "locating domination",
        "minimize",
        "find X. dominating(X) and forall u, v in V - X. (forall w in X. adj(u, w) <-> adj(v, w)) -> u = v",
        "find X. (forall v in V - X. deg(v, X) >= 1) and not exists u, v in V - X. u != v and "
        "(forall w in X. adj(u, w) -> adj(v, w)) and (forall w in X. adj(v, w) -> adj(u, w))",
    ),
    _problem(
        "identifying code",
        "minimize",
        NEAR
        + "find X. dominating(X) and forall u, v. u != v -> exists w in X. not (near(u, w) <-> near(v, w))",
        NEAR + "find X. forall u. (exists w in X. near(u, w)) and forall v. u = v or "
        "exists w in X. near(u, w) and not near(v, w) or near(v, w) and not near(u, w)",
    ),
    _problem(
        "secure domination",
        "minimize",
        NEAR + "find X. dominating(X) and forall u in V - X. exists v in X. adj(u, v) and "
        "forall w. near(w, u) or exists x in X. x != v and near(w, x)",
        "find X. dominating(X) and forall u in V - X. exists v in X. adj(u, v) and dominating(X - {v} + {u})",
        "find X. forall u in V - X. exists v in X. adj(u, v) and "
        "forall w in V - X. adj(v, w) and deg(w, X) = 1 -> w = u or adj(w, u)",
    ),
    _problem(
        "upper domination",
        "maximize",
        "find X. dominating(X) and not exists Y. Y subset X and Y != X and dominating(Y)",
        "find X. dominating(X) and forall v in X. not dominating(X - {v})",
        "find X. dominating(X) and forall v in X. deg(v, X) = 0 or exists u in V - X. adj(u, v) and deg(u, X) = 1",
    ),
    _problem(
        "upper irredundance",
        "maximize",
        NEAR + "find X. forall v in X. exists w. near(v, w) and forall u in X. near(u, w) -> u = v",
        "find X. forall v in X. deg(v, X) = 0 or exists w in V - X. adj(v, w) and deg(w, X) = 1",
    ),
    _problem(
        "smallest maximal independent set",
        "minimize",
        "find X. independent(X) and dominating(X)",
        "find X. independent(X) and forall Y. X subset Y and independent(Y) -> Y subset X",
        "find X. independent(X) and forall v in V - X. not independent(X + {v})",
    ),
    _problem(
        "smallest maximal matching",
        "minimize",
        "find F: edges. matching(F) and forall u, v. adj(u, v) -> u in ends(F) or v in ends(F)",
        "find F: edges. matching(F) and forall M: edges. F subset M and M != F -> not matching(M)",
        "find F: edges. forall e: edge. e in F <-> not exists f in F. f != e and exists v. inc(e, v) and inc(f, v)",
    ),
    _problem(
        "largest minimal vertex cover",
        "maximize",
        "find X. vertex_cover(X) and forall v in X. deg(v, V - X) >= 1",
        "find X. vertex_cover(X) and forall Y subset X. |X - Y| >= 1 -> not vertex_cover(Y)",
    ),
    _problem(
        "induced matching",
        "maximize",
        "find F: edges. matching(F) and forall v in ends(F). deg(v, ends(F)) = 1",
        "find F: edges. forall e, f in F. e = f or not exists u, v. inc(e, u) and inc(f, v) and (u = v or adj(u, v))",
    ),
    _problem(
        "dissociation set",
        "maximize",
        "find X. forall v in X. deg(v, X) <= 1",
        "find X. not exists a, b, c in X. adj(a, b) and adj(b, c) and a != c",
    ),
    _problem(
        "4-path cover",
        "minimize",
        "find X. forall a, b, c, d. adj(a, b) and adj(b, c) and adj(c, d) and a != c and b != d and a != d -> "
        "a in X or b in X or c in X or d in X",
        "find X. forall b, c in V - X. adj(b, c) -> forall a in V - X. adj(a, b) and a != c -> "
        "forall d in V - X. adj(c, d) -> d = a or d = b",
    ),
    _problem(
        "cluster deletion",
        "minimize",
        "find X. not exists a, b, c in V - X. adj(a, b) and adj(b, c) and a != c and not adj(a, c)",
        "find X. forall u, v in V - X. adj(u, v) -> forall w in V - X. w = u or w = v or (adj(w, u) <-> adj(w, v))",
        "find X. forall u, v. u != v and reach(u, v, V - X) -> adj(u, v)",
    ),
    _problem(
        "cograph deletion",
        "minimize",
        "find X. not exists a, b, c, d in V - X. adj(a, b) and adj(b, c) and adj(c, d) and "
        "not adj(a, c) and not adj(b, d) and not adj(a, d)",
        "find X. forall a, d in V - X. adj(a, d) or forall b, c in V - X. "
        "adj(a, b) and adj(b, c) and adj(c, d) -> adj(a, c) or adj(b, d)",
    ),
    _problem(
        "claw-free deletion",
        "minimize",
        "find X. forall v, a, b, c in V - X. adj(v, a) and adj(v, b) and adj(v, c) -> "
        "a = b or a = c or b = c or adj(a, b) or adj(a, c) or adj(b, c)",
        "def apart(a, b) := a != b and not adj(a, b); find X. not exists a, b, c in V - X. "
        "apart(a, b) and apart(b, c) and apart(a, c) and exists v in V - X. adj(v, a) and adj(v, b) and adj(v, c)",
    ),
    _problem(
        "triangle edge deletion",
        "minimize",
        LINK
        + "find F: edges. not exists u, v, w. link(u, v, E - F) and link(v, w, E - F) and link(w, u, E - F)",
        "def meet(e: edge, f: edge) := e != f and exists v. inc(e, v) and inc(f, v); find F: edges. "
        "forall e, f, g in E - F. meet(e, f) and meet(f, g) and meet(e, g) -> "
        "exists v. inc(e, v) and inc(f, v) and inc(g, v)",
    ),
    _problem(
        "4-cycle transversal",
        "minimize",
        "find X. not exists a, b, c, d in V - X. a != c and b != d and "
        "adj(a, b) and adj(b, c) and adj(c, d) and adj(d, a)",
        "find X. forall u, v in V - X. u != v -> forall a, b in V - X. "
        "adj(u, a) and adj(v, a) and adj(u, b) and adj(v, b) -> a = b",
    ),
    _problem(
        "triangle packing",
        "maximize",
        LINK + "find F: edges. (forall v. deg(v, F) <= 2) and "
        "forall u, v. link(u, v, F) -> exists w. link(u, w, F) and link(v, w, F)",
        LINK + "find F: edges. (forall v in ends(F). deg(v, F) = 2) and "
        "forall v, a, b. link(v, a, F) and link(v, b, F) and a != b -> link(a, b, F)",
    ),
    _problem(
        "feedback vertex set",
        "minimize",
        "find X. acyclic(V - X)",
        "find X. forall C subset V - X. |C| > 0 -> exists v in C. deg(v, C) <= 1",
        "find X. forall v, a, b in V - X. adj(v, a) and adj(v, b) and a != b -> not reach(a, b, V - X - {v})",
    ),
    _problem(
        "connected domination",
        "minimize",
        "find X. dominating(X) and connected(X)",
        "find X. dominating(X) and exists r in X. forall v in X. reach(r, v, X)",
        "find X. forall u, v. exists a, b in X. (a = u or adj(a, u)) and (b = v or adj(b, v)) and reach(a, b, X)",
    ),
    _problem(
        "multiway separation",
        "minimize",
        TERMINALS + "find F: edges. forall s, t in T. reach(s, t, E - F) -> s = t",
        TERMINALS + "find F: edges. forall v. not exists s, t in T. s != t and "
        "reach(s, v, E - F) and reach(t, v, E - F)",
    ),
    _problem(
        "connected districts",
        "minimize",
        TERMINALS
        + "find F: edges. find A. |A & T| = 6 and connected(A) and connected(V - A) and "
        + "forall e: edge. forall u in A. forall v in V - A. inc(e, u) and inc(e, v) -> e in F",
        TERMINALS + "find F: edges. find A, B. partition(A, B) and |A & T| = 6 and "
        "(forall u, v in A. reach(u, v, A)) and (forall u, v in B. reach(u, v, B)) and "
        "forall e in E - F. forall u, v. inc(e, u) and inc(e, v) -> (u in A <-> v in A)",
    ),
    _problem(
        "2-club",
        "maximize",
        "find X. forall u, v in X. u = v or adj(u, v) or exists w in X. adj(u, w) and adj(w, v)",
        NEAR + "find X. forall u, v in X. exists w in X. near(u, w) and near(w, v)",
    ),
    _problem(
        "zero forcing",
        "minimize",
        STALLED + "find X. forall Y. X subset Y and stalled(Y) -> Y = V",
        FORT + "find X. forall Z. fort(Z) -> |Z & X| > 0",
    ),
    _problem(
        "power domination",
        "minimize",
        STALLED + "find X. forall Y. (forall v. v in X or deg(v, X) >= 1 -> v in Y) and stalled(Y) -> Y = V",
        FORT + NEAR + "find X. forall Z. fort(Z) -> exists z in Z. exists x in X. near(x, z)",
    ),
    _problem(
        "chordal deletion",
        "minimize",
        "find X. not exists C subset V - X. |C| >= 4 and connected(C) and forall v in C. deg(v, C) = 2",
        "find X. forall S subset V - X. |S| > 0 -> exists v in S. "
        "forall a, b in S. adj(v, a) and adj(v, b) -> a = b or adj(a, b)",
    ),
]

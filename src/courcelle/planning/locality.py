"""Finds the subformulas that look only at a vertex or an edge and its surroundings, as predicates.

A quantifier is local if its variable must lie next to one that is placed already. What a formula
says of a neighbour's own surroundings is named by a hidden set, a function of the other variables.
"""

from __future__ import annotations

from itertools import combinations

from ..logic.core import (
    CONNECTIVES,
    assume,
    conjoin,
    disjoin,
    exists,
    negate,
    operands,
    rebuild,
    rename,
    symmetric,
)
from ..logic.syntax import EDGE, FALSE, SOME, TRUE, VERTEX, VERTICES, Node, Test, Var
from .predicates import ALONG, FIRST, SECOND, bit, degree_atoms, fits_a_byte, mirror

Slots = dict[Var, int]
_MAX_DISTINCT = 8
_MAX_REWRITES = 2000  # Distributing `and` over `or` could otherwise take exponential time.


class NotLocal(Exception):
    """The formula is not of a local shape; the general construction takes it."""


class Locality:
    def __init__(self) -> None:
        self.hidden: dict[Var, Node] = {}  # Each hidden set and the predicate that defines it, oldest first.
        self._named: dict[Node, Var] = {}
        self._rewrites = 0

    def search(self, formula: Node) -> tuple[str, Node]:
        """An `exists` over elements as "some vertex" or "some edge" that satisfies a predicate.

        Any variable of the leading block may serve as that element. The fewest hidden sets win.
        """
        variables, conjuncts = _open_block(formula)
        best: tuple[int, str, Node] | None = None
        self._rewrites = 0
        for root in variables:
            try:
                body = formula.args[1] if root is variables[0] else _close_block(variables, conjuncts, root)
                found = (
                    self.at_vertex(body, root) if root.sort == VERTEX else self.at_edge(body, {root: ALONG})
                )
            except NotLocal:
                continue
            hidden = len(self.hidden_behind(found))
            if best is None or hidden < best[0]:
                best = hidden, root.sort, found
            if not hidden:
                break
        if best is None:
            raise NotLocal
        return best[1:]

    def hidden_behind(self, node: Node) -> list[Var]:
        """The hidden sets that a node reads, directly or through others, oldest first."""
        needed = set(node.free)
        for variable in reversed(self.hidden):
            if variable in needed:
                needed |= self.hidden[variable].free
        return [variable for variable in self.hidden if variable in needed]

    def members(self, comprehension: Node) -> Node:
        """The predicate, without degrees, of a `set` node."""
        x, body = comprehension.args
        return self.at_edge(body, {x: ALONG if x.sort == EDGE else FIRST})

    def at_vertex(self, formula: Node, v: Var) -> Node:
        op, args = formula.op, formula.args
        if op in CONNECTIVES:
            return rebuild(formula, lambda part: self.at_vertex(part, v))
        if v not in formula.free:
            raise NotLocal
        match op:
            case "in":
                return bit(args[1])
            case "eq":
                return bit(args[args[0] is v])
            case "adj":
                return _degree(bit(args[args[0] is v], SECOND), SOME)
            case "inc":
                return _degree(bit(args[0], ALONG), SOME)
            case "deg":
                counted = self.members(args[1])
                return _degree(counted if args[1].args[0].sort == EDGE else mirror(counted), args[2])
            case "exists" if not args[0].is_set:
                return self._quantifier(formula, {v: FIRST}, on_edge=False)
        raise NotLocal

    def at_edge(self, formula: Node, slots: Slots) -> Node:
        op, args = formula.op, formula.args
        placed = sorted(formula.free & slots.keys())
        if placed and {slots[x] for x in placed} in ({FIRST}, {SECOND}):
            for twin in placed[1:]:
                formula = rename(formula, twin, placed[0])
            predicate = self.without_degrees(self.at_vertex(formula, placed[0]))
            return predicate if slots[placed[0]] == FIRST else mirror(predicate)
        if op in CONNECTIVES:
            return rebuild(formula, lambda part: self.at_edge(part, slots))
        if not placed:
            raise NotLocal
        match op:
            case "in":
                return bit(args[1], ALONG)
            case "eq" if len(placed) == 2:
                return TRUE if slots[args[0]] == slots[args[1]] else FALSE
            case "eq":
                return bit(args[args[0] in slots], ALONG)
            case "adj" | "inc" if len(placed) == 2:
                return TRUE
            case "inc":
                return disjoin(bit(args[1], FIRST), bit(args[1], SECOND))
            case "exists" if not args[0].is_set:
                return self._quantifier(formula, {x: slots[x] for x in placed}, on_edge=True)
        raise NotLocal

    def without_degrees(self, predicate: Node) -> Node:
        """The predicate, with hidden sets for what it counts."""
        if not degree_atoms(predicate):
            return predicate
        if not fits_a_byte(Node("iff", bit(Var("H", VERTICES)), predicate)):
            if predicate.op not in CONNECTIVES:
                raise NotLocal
            return rebuild(predicate, self.without_degrees)
        if predicate not in self._named:
            self._named[predicate] = Var(f"H{len(self._named) + 1}", VERTICES)
            self.hidden[self._named[predicate]] = predicate
        return bit(self._named[predicate])

    def _quantifier(self, formula: Node, slots: Slots, *, on_edge: bool) -> Node:
        self._rewrites += 1
        if self._rewrites > _MAX_REWRITES:
            raise NotLocal
        variables, conjuncts = _open_block(formula)
        if not on_edge and (counted := self._distinct(variables, conjuncts, *slots)):
            return counted
        for x in variables:
            body = formula.args[1] if x is variables[0] else _close_block(variables, conjuncts, x)
            found = self._along_edge(x, body, slots) if on_edge else self._around_vertex(x, body, *slots)
            if found is not None:
                return found
        # No variable is tied to the placed ones as things stand, but one may be in each case of an `or`.
        split = next((part for part in conjuncts if part.op == "or" and part.free & slots.keys()), None)
        if split is None:
            raise NotLocal
        rest = [part for part in conjuncts if part is not split]
        cases = disjoin(*(_close_block(variables, [*rest, case]) for case in split.args))
        return self.at_edge(cases, slots) if on_edge else self.at_vertex(cases, *slots)

    def _distinct(self, variables: list[Var], conjuncts: list[Node], v: Var) -> Node | None:
        """Pairwise different neighbours or edges of v, each with a condition of its own, by Hall's theorem."""
        if not 2 <= len(variables) <= _MAX_DISTINCT or len({x.sort for x in variables}) > 1:
            return None
        unequal = {negate(symmetric("eq", *pair)) for pair in combinations(variables, 2)}
        rest = [part for part in conjuncts if part not in unequal]
        if not unequal <= set(conjuncts) or any(len(part.free.intersection(variables)) != 1 for part in rest):
            return None
        wanted = [self.at_vertex(exists(x, conjoin(*(p for p in rest if x in p.free))), v) for x in variables]
        if any(each.op != "degree" or each.args[1] != SOME for each in wanted):
            return None
        groups = (group for size in range(1, len(wanted) + 1) for group in combinations(wanted, size))
        needs = {disjoin(*(each.args[0] for each in group)): len(group) for group in groups}
        return conjoin(*(_degree(edges, Test(">=", least)) for edges, least in needs.items()))

    def _around_vertex(self, x: Var, body: Node, v: Var) -> Node | None:
        """`exists x. body` at v, if x must be v, a neighbour of v or an edge at v."""
        if x.sort == EDGE:
            if not _requires(body, Node("inc", x, v)):
                return None
            return _degree(self.at_edge(assume(body, {Node("inc", x, v): TRUE}), {v: FIRST, x: ALONG}), SOME)
        same, next_to = symmetric("eq", x, v), symmetric("adj", x, v)
        if not _requires(body, same, next_to):
            return None
        across = self.at_edge(assume(body, {same: FALSE, next_to: TRUE}), {v: FIRST, x: SECOND})
        here = self.at_vertex(rename(body, x, v), v)
        # What a hidden set tells of the neighbours, it tells of v too, and spares a counter.
        return disjoin(bit(self._named[here]) if here in self._named else here, _degree(across, SOME))

    def _along_edge(self, x: Var, body: Node, slots: Slots) -> Node | None:
        """`exists x. body` at an edge, if x must be that edge or one of its ends."""
        if x.sort == EDGE:
            ends = {slot for v, slot in slots.items() if slot != ALONG and _requires(body, Node("inc", x, v))}
            return self.at_edge(body, {**slots, x: ALONG}) if len(ends) == 2 else None
        ties = [Node("inc", y, x) if slot == ALONG else symmetric("eq", x, y) for y, slot in slots.items()]
        if not _requires(body, *ties):
            return None
        return disjoin(*(self.at_edge(body, {**slots, x: slot}) for slot in (FIRST, SECOND)))


def anchor_of(formula: Node) -> Var | None:
    """A free vertex that the variable of an `exists` must be equal, adjacent or incident to."""
    x, body = formula.args
    for y in sorted(y for y in formula.free if y.sort == VERTEX):
        ties = [Node("inc", x, y)] if x.sort == EDGE else [symmetric("eq", x, y), symmetric("adj", x, y)]
        if _requires(body, *ties):
            return y
    return None


def _degree(edges: Node, test: Test) -> Node:
    if edges is FALSE:
        return TRUE if test.holds(0) else FALSE
    return Node("degree", edges, test)


def _requires(body: Node, *alternatives: Node) -> bool:
    """Whether `body` plainly fails when all of these atoms do."""
    return assume(body, dict.fromkeys(alternatives, FALSE)) is FALSE


def _open_block(formula: Node) -> tuple[list[Var], list[Node]]:
    """The element variables that an `exists` binds directly or through conjunctions, and the conjuncts left."""
    variables, conjuncts, pending = [formula.args[0]], [], list(operands(formula.args[1], "and"))
    for part in pending:
        if part.op == "exists" and not part.args[0].is_set:
            fresh = Var(part.args[0].name, part.args[0].sort)
            variables.append(fresh)
            pending += operands(rename(part.args[1], part.args[0], fresh), "and")
        else:
            conjuncts.append(part)
    return variables, conjuncts


def _close_block(variables: list[Var], conjuncts: list[Node], left_free: Var | None = None) -> Node:
    formula = conjoin(*conjuncts)
    for x in reversed(variables):
        if x is not left_free:
            formula = exists(x, formula)
    return formula

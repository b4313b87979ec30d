"""Picks an automaton for each part of a core formula by its shape, and says which it picked."""

from __future__ import annotations

from typing import NamedTuple

from .._native import poll
from ..logic.core import CONNECTIVES, atoms, conjoin, disjoin, iff, negate, operands, rebuild
from ..logic.syntax import EDGE, Node, Var
from .acyclicity import plan_cycle
from .connectivity import plan_cut
from .locality import Locality, NotLocal, anchor_of
from .plan import is_filter, merge, partition, some_vertex, tally, within
from .predicates import ALONG, FIRST, SECOND, bit, mirror

MAX_GUESSED = 24  # Variables of one kind that a block guesses together: a leaf tries every combination.
_FEW_GUESSED = 12


class Choice(NamedTuple):
    """How one subformula was compiled. `inner` is None unless it took the general construction."""

    formula: Node
    plan: Node
    inner: list[Choice] | None


class Planner:
    def __init__(self, *, special: bool) -> None:
        self.special = special
        self.locality = Locality()
        self.choices: list[Choice] = []

    def plan(self, formula: Node) -> Node:
        poll()
        positive = formula.args[0] if formula.op == "not" else formula
        if positive.op in CONNECTIVES:
            return merge(rebuild(formula, self.plan))
        plan, inner = self._special(positive) if positive.op == "exists" else self._atom(positive), None
        if plan is None:
            outer, self.choices = self.choices, []
            plan = self._quantifier(positive.args[0], self.plan(positive.args[1]))
            inner, self.choices = self.choices, outer
        self.choices.append(Choice(formula, plan, inner))
        return plan if positive is formula else negate(plan)

    def _special(self, formula: Node) -> Node | None:
        if not self.special:
            return None
        if formula.args[0].is_set:
            return plan_cut(formula, self.locality) or plan_cycle(formula, self.locality)
        try:
            sort, predicate = self.locality.search(formula)
        except NotLocal:
            return None
        plan = tally(edges=predicate) if sort == EDGE else some_vertex(predicate)
        anchor = anchor_of(formula)
        if plan is None or anchor is None:
            return plan
        # A search around one vertex must end when that vertex is forgotten, or dead guesses pile up in the
        # quantifiers above. A filter can be told so; the general construction sees it by itself.
        plan = merge(plan)
        if is_filter(plan) and not self.locality.hidden_behind(plan):
            return tally(vertices=plan.args[1], edges=plan.args[2], last_chance=bit(anchor))
        return None

    def _atom(self, atom: Node) -> Node:
        args, members = atom.args, self.locality.members
        match atom.op:
            case "in" | "eq":
                slot = ALONG if args[0].on_edges else FIRST
                x, y = bit(args[0], slot), bit(args[1], slot)
                found, missed = conjoin(x, y), conjoin(x, negate(y)) if atom.op == "in" else negate(iff(x, y))
                if slot == ALONG:
                    return tally(edges=found, hopeless_edges=missed)
                return tally(vertices=found, hopeless_vertices=missed)
            case "adj":
                u, v = bit(args[0]), bit(args[1])
                return tally(
                    edges=conjoin(u, mirror(v)), hopeless_vertices=conjoin(u, v), last_chance=disjoin(u, v)
                )
            case "inc":
                e, v = bit(args[0], ALONG), bit(args[1])
                elsewhere = conjoin(e, negate(v), negate(bit(args[1], SECOND)))
                return tally(edges=conjoin(e, v), hopeless_edges=elsewhere, last_chance=v)
            case "size" if args[0].args[0].sort == EDGE:
                return tally(args[1], edges=members(args[0]))
            case "size":
                return tally(args[1], vertices=members(args[0]))
            case "deg":
                counted = members(args[1]) if args[1].args[0].sort == EDGE else mirror(members(args[1]))
                return tally(args[2], edges=conjoin(bit(args[0]), counted), last_chance=bit(args[0]))
            case "joined":
                return partition(members(args[0]), marks_ends=True)
        vertices = members(args[-2])
        edges = within(vertices, members(args[-1]))
        if atom.op == "reach":
            return partition(edges, source=bit(args[0]), target=bit(args[1]))
        return partition(edges, acyclic=True) if atom.op == "acyclic" else partition(edges, marked=vertices)

    def _quantifier(self, x: Var, body: Node) -> Node:
        """A hidden set is guessed with the innermost variable that it depends on."""
        variables = [x]
        for hidden in self.locality.hidden_behind(body):
            if not self.locality.hidden[hidden].free.isdisjoint(variables):
                variables.append(hidden)
        body = self._define(variables[1:], body)
        if self.special and sum(part.op == "exists" for part in operands(body, "and")) == 1:
            variables, body = _absorb(variables, body, MAX_GUESSED if x.is_set else 0)
        return Node("exists", *variables, body)

    def _define(self, hidden: list[Var], body: Node) -> Node:
        wrong = (Node("neighbourhood", negate(iff(bit(h), self.locality.hidden[h]))) for h in hidden)
        return merge(conjoin(*map(negate, wrong), body))

    def root(self, unknowns: list[Var], plan: Node, *, lift: bool) -> Node:
        """The block whose rows the tables hold: the unknowns, and the hidden sets that depend on them alone.

        With `lift`, leading existential quantifiers join them. A solution then has several runs, so not for counts.
        """
        hidden = self.locality.hidden_behind(plan)
        variables, body = [*unknowns, *hidden], self._define(hidden, plan)
        if lift and self.special:
            alone = sum(part.op == "exists" for part in operands(body, "and")) == 1
            variables, body = _absorb(variables, body, MAX_GUESSED if alone else _FEW_GUESSED)
        return Node("exists", *variables, body)


def _absorb(variables: list[Var], body: Node, most: int) -> tuple[list[Var], Node]:
    """Move the existential quantifiers among the conjuncts into the block, while it has at most `most` variables."""
    variables, conjuncts, pending = list(variables), [], list(operands(body, "and"))
    for part in pending:
        inner = part.args[:-1]
        if part.op == "exists" and len(variables) + len(inner) <= most and set(inner).isdisjoint(variables):
            variables += inner
            pending += operands(part.args[-1], "and")
        else:
            conjuncts.append(part)
    return variables, merge(conjoin(*conjuncts))


def has_quantifier(plan: Node) -> bool:
    return any(atom.op == "exists" for atom in atoms(plan))

"""The plan of a whole query: the roots that the questions evaluate, each made when first needed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from ..errors import InputError
from ..logic.core import conjoin, disjoin, map_atoms, negate, operands, rebuild
from ..logic.lowering import lower, spell_out
from ..logic.syntax import FALSE, TRUE, Node, ParsedQuery, Var
from ..logic.tokens import did_you_mean
from .planner import Planner, has_quantifier


class QueryPlan:
    """Without `special`, every part takes the general construction, which tests and benchmarks compare with."""

    def __init__(self, parsed: ParsedQuery, *, special: bool = True) -> None:
        self.givens, self.unknowns = parsed.givens, parsed.unknowns
        self.sorts = {unknown.name: unknown.sort for unknown in parsed.unknowns}
        self.planner = Planner(special=special)
        formula = lower(parsed.formula)
        self.plan = self.planner.plan(formula if special else spell_out(formula))

    def _root(self, plan: Node, *, lift: bool) -> Node:
        return self.planner.root(list(self.unknowns), plan, lift=lift)

    @cached_property
    def counter(self) -> Node:
        """Each solution has exactly one run."""
        return self._root(self.plan, lift=False)

    @cached_property
    def refuter(self) -> Node:
        """Each value of the unknowns that is no solution has exactly one run."""
        return self._root(negate(self.plan), lift=False)

    @cached_property
    def optimiser(self) -> Node:
        return self._root(self.plan, lift=True) if has_quantifier(self.plan) else self.counter

    @cached_property
    def decision(self) -> tuple[Node, list[Node]]:
        """The answer as a Boolean combination of `part(i)`: whether the i-th root has a solution.

        A sentence's parts share no variable. Apart, each can have its leading quantifiers as unknowns.
        """
        roots: list[Node] = []

        def split(plan: Node) -> Node:
            quantified = [part for part in operands(plan, "and") if has_quantifier(part)]
            if [part.op for part in quantified] in ([], ["exists"]):
                roots.append(self._root(plan, lift=True))
                return Node("part", len(roots) - 1)
            if plan.op not in ("and", "or"):
                return rebuild(plan, split)
            join = conjoin if plan.op == "and" else disjoin
            plain = [part for part in plan.args if not has_quantifier(part)]
            return join(
                *(split(part) for part in plan.args if part not in plain),
                *([split(join(*plain))] if plain else []),
            )

        if self.unknowns or not self.planner.special or not has_quantifier(self.plan):
            return Node("part", 0), [self.optimiser]
        return split(self.plan), roots

    def decide(self, satisfiable: Sequence[bool]) -> bool:
        verdict = self.decision[0]
        if verdict.op == "part":
            return satisfiable[0]
        return map_atoms(verdict, lambda part: TRUE if satisfiable[part.args[0]] else FALSE) is TRUE

    def objective(self, names: str | Sequence[str] | None) -> tuple[Var, ...]:
        """The unknowns whose elements count, by default the first."""
        if not self.unknowns:
            raise InputError(
                "the query has no unknown to measure: declare one with 'find X.' in place of 'exists X.'"
            )
        known = {unknown.name: unknown for unknown in self.unknowns}
        chosen = (
            list(names)
            if isinstance(names, (list, tuple, set, frozenset))
            else []
            if names is None
            else [names]
        )
        for name in chosen:
            if not isinstance(name, str) or name not in known:
                hint = did_you_mean(str(name), known) or f"the unknowns are {', '.join(known)}"
                raise InputError(f"the objective {name!r} is not an unknown of the query; {hint}")
        return tuple(unknown for unknown in self.unknowns if unknown.name in chosen) or self.unknowns[:1]

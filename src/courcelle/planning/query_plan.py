"""The plan of a whole query: the roots that the questions evaluate, each made when first needed."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property

from ..errors import InputError
from ..logic.core import conjoin, disjoin, map_atoms, negate, operands, rebuild, truth
from ..logic.lowering import lower, spell_out
from ..logic.shape import SIMPLE, Shape
from ..logic.syntax import TRUE, And, Node, Or, ParsedQuery, Var
from ..logic.tokens import did_you_mean
from .plan import Block
from .planner import Planner, has_quantifier


class Part(Node):
    """Whether the root with this index has a solution."""

    index: int


class QueryPlan:
    """Without `special`, every part takes the general construction, which tests and benchmarks compare with."""

    def __init__(self, parsed: ParsedQuery, *, special: bool = True, shape: Shape = SIMPLE) -> None:
        self.special, self.shape = special, shape
        self.givens, self.unknowns = parsed.givens, parsed.unknowns
        self.sorts = {unknown.name: unknown.sort for unknown in parsed.unknowns}
        self._plan(lower(parsed.formula, shape))

    def _plan(self, formula: Node) -> None:
        self.formula = formula
        self.planner = Planner(self.shape, special=self.special)
        self.plan = self.planner.plan(formula if self.special else spell_out(formula))

    def derive(self, formula: Node, givens: Sequence[Var] = (), unknowns: Sequence[Var] = ()) -> QueryPlan:
        """The plan of another core formula for the same query, with these variables after its own."""
        derived = copy(self)
        for root in ("counter", "refuter", "optimiser", "decision"):
            vars(derived).pop(root, None)
        derived.givens, derived.unknowns = (*self.givens, *givens), (*self.unknowns, *unknowns)
        derived._plan(formula)
        return derived

    def _root(self, plan: Node, *, lift: bool) -> Block:
        return self.planner.root(list(self.unknowns), plan, lift=lift)

    @cached_property
    def counter(self) -> Block:
        """Each solution has exactly one run."""
        return self._root(self.plan, lift=False)

    @cached_property
    def refuter(self) -> Block:
        """Each value of the unknowns that is no solution has exactly one run."""
        return self._root(negate(self.plan), lift=False)

    @cached_property
    def optimiser(self) -> Block:
        return self._root(self.plan, lift=True) if has_quantifier(self.plan) else self.counter

    @cached_property
    def decision(self) -> tuple[Node, list[Block]]:
        """The answer as a Boolean combination of `Part`s, and their roots.

        A sentence's parts share no variable. Apart, each can have its leading quantifiers as unknowns.
        """
        roots: list[Block] = []

        def split(plan: Node) -> Node:
            quantified = [part for part in operands(plan, And) if has_quantifier(part)]
            if [type(part) for part in quantified] in ([], [Block]):
                roots.append(self._root(plan, lift=True))
                return Part(len(roots) - 1)
            if not isinstance(plan, (And, Or)):
                return rebuild(plan, split)
            join = conjoin if isinstance(plan, And) else disjoin
            plain = [part for part in plan.parts if not has_quantifier(part)]
            return join(
                *(split(part) for part in plan.parts if part not in plain),
                *([split(join(*plain))] if plain else []),
            )

        if self.unknowns or not self.planner.special or not has_quantifier(self.plan):
            return Part(0), [self.optimiser]
        return split(self.plan), roots

    def decide(self, satisfiable: Sequence[bool]) -> bool:
        verdict = self.decision[0]
        if isinstance(verdict, Part):
            return satisfiable[verdict.index]
        values: dict[Node, Node] = {Part(i): truth(each) for i, each in enumerate(satisfiable)}
        return map_atoms(verdict, values.__getitem__) is TRUE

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

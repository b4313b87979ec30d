"""How a query was compiled, in words."""

from __future__ import annotations

from collections.abc import Iterator

from ..logic.core import atoms
from ..logic.printing import show
from ..logic.syntax import FALSE, SOME, And, Node, Var
from .plan import Block, Neighbourhood, Partition, Tally
from .planner import Choice
from .predicates import count_tuples
from .query_plan import QueryPlan


def explain(plan: QueryPlan) -> str:
    planner = plan.planner
    lines = [f"unknowns: {', '.join(f'{x.name} ({x.sort})' for x in plan.unknowns) or 'none'}"]
    if hidden := planner.locality.hidden_behind(And(*(c.plan for c in _all(planner.choices)))):
        lines.append(f"hidden sets: {len(hidden)}, each naming a condition on a neighbour's own neighbours")
    lifted = {x for root in plan.decision[1] for x in root.variables}
    for choice in planner.choices:
        lines += ["", *_describe(choice, lifted, "")]

    general = [c for c in _all(planner.choices) if c.inner is not None and _guessed(c) not in lifted]
    lines.append("")
    if general:
        dearest = max(general, key=_depth)
        lines.append(f"Costliest part, by the general construction: {show(dearest.formula)}")
        lines.append(
            "It is exact, but its cost grows steeply with the width. Where they can say the same, use"
        )
        lines.append("deg, connected, acyclic, reach, or quantifiers tied to a vertex by adj or inc.")
    elif any(choice.inner is not None for choice in planner.choices):
        lines.append("Only count, enumerate and sample need the general construction.")
    else:
        lines.append("Every part has a special automaton.")
    return "\n".join(lines)


def _all(choices: list[Choice]) -> Iterator[Choice]:
    for choice in choices:
        yield choice
        yield from _all(choice.inner or [])


def _guessed(choice: Choice) -> Var:
    assert isinstance(choice.plan, Block)
    return choice.plan.variables[0]


def _depth(choice: Choice) -> int:
    if choice.inner is None:
        return 0
    return int(1 + _guessed(choice).is_set + max(map(_depth, choice.inner), default=0))


def _describe(choice: Choice, lifted: set[Var], indent: str) -> Iterator[str]:
    yield f"{indent}{show(choice.formula)}"
    if choice.inner is None:
        kinds = dict.fromkeys(map(_automaton, atoms(choice.plan)))
        yield f"{indent}  => {'; '.join(kinds) or 'a constant'}"
        return
    x = _guessed(choice)
    if x in lifted:
        yield f"{indent}  => {x} is guessed like an unknown; when counting, the general construction"
    else:
        yield f"{indent}  => general construction: the set of states that the values of {x} reach"
    for inner in choice.inner:
        yield from _describe(inner, lifted, indent + "    ")


def _automaton(plan: Node) -> str:
    if isinstance(plan, Neighbourhood):
        return f"neighbour counts: at most {count_tuples(plan.predicate)} states per boundary vertex"
    if isinstance(plan, Partition):
        tested = "a path" if plan.source is not FALSE else "connectivity" if plan.together else "cycles"
        return f"partition of the boundary, for {tested}"
    assert isinstance(plan, Tally)
    if plan.test != SOME:
        return "one counter"
    kinds = [
        kind
        for kind, predicate in (("vertices", plan.vertices), ("edges", plan.edges))
        if predicate is not FALSE
    ]
    return f"filter on {' and '.join(kinds)}: no state"

"""A ground formula as the clauses that the native core reads."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from ..logic.syntax import Var
from .gates import ANY, Gate, Gates, Membership

Numbers = dict[tuple[bool, int], int]  # From 1, by whether the element is an edge and by its id.
_MEMBERSHIP = 2  # As the native core numbers it, after the two kinds of gate.


class Clauses:
    """Gates that must all hold, with just the gates below them. The elements that they read get `numbers`."""

    def __init__(self, gates: Gates, clauses: Sequence[int], numbers: Numbers) -> None:
        self._tops = dict.fromkeys(Gate(ANY, gates.inputs(clause, ANY)) for clause in clauses)
        needed = {part for top in self._tops for part in top.inputs}
        pending = list(needed)
        for number in pending:
            if isinstance(node := gates.nodes[number], Gate):
                pending += node.inputs - needed
                needed |= node.inputs
        self._places = {number: place for place, number in enumerate(sorted(needed))}
        self._nodes = dict.fromkeys([*map(gates.nodes.__getitem__, self._places), *self._tops])
        self._numbers = numbers
        read = [node for node in self._nodes if isinstance(node, Membership)]
        self.variables = tuple(sorted({node.variable for node in read}))
        for node in read:
            numbers.setdefault((node.variable.on_edges, node.element), len(numbers) + 1)

    def code(self, number: Callable[[Var], int]) -> Iterator[int]:
        """As `Gates` in native/engine/automata/residuals.hpp reads it."""
        yield from (len(self._nodes), len(self._numbers))
        for node in self._nodes:
            if isinstance(node, Gate):
                yield from (node.kind, len(node.inputs), *sorted(map(self._places.__getitem__, node.inputs)))
            else:
                element = self._numbers[node.variable.on_edges, node.element]
                yield from (_MEMBERSHIP, 3, element, number(node.variable), node.positive)
        yield len(self._tops)
        yield from (place for place, node in enumerate(self._nodes) if node in self._tops)

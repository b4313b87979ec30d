"""Ground formulas: `and` and `or` gates over the memberships of single vertices and edges."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, product
from math import comb, prod
from typing import NamedTuple

from ..logic.syntax import Test, Var

ALL, ANY = 0, 1  # The two kinds of gate. Without inputs they are the constants, and have these numbers.
HOLDS, FAILS = ALL, ANY
_MOST_CLAUSES = 64  # That one gate is multiplied out to.


class Membership(NamedTuple):
    """The variable holds the vertex or edge of this number, or does not. An element holds just itself."""

    variable: Var
    element: int
    positive: bool


class Gate(NamedTuple):
    kind: int
    inputs: frozenset[int]


class Gates:
    """Numbers gates and memberships so that equal ones have one number, and inputs come first."""

    def __init__(self) -> None:
        self.nodes: list[Gate | Membership] = [Gate(ALL, frozenset()), Gate(ANY, frozenset())]
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self._opposites = {HOLDS: FAILS, FAILS: HOLDS}
        self._visits = 0  # Those that narrowing has left. It may meet a shared gate again and again.

    def _number(self, node: Gate | Membership) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def member(self, variable: Var, element: int) -> int:
        number = self._numbers.get(Membership(variable, element, True))
        if number is None:
            number, opposite = (self._number(Membership(variable, element, sign)) for sign in (True, False))
            self._opposites |= {number: opposite, opposite: number}
        return number

    def opposite(self, number: int) -> int:
        if number not in self._opposites:
            gate = self.nodes[number]
            assert isinstance(gate, Gate)
            self._opposites[number] = self.join(1 - gate.kind, map(self.opposite, gate.inputs))
        return self._opposites[number]

    def join(self, kind: int, parts: Iterable[int]) -> int:
        """The gate over the parts. It stops reading them at one that decides it."""
        inputs: set[int] = set()
        for part in parts:
            if part == kind:
                continue
            if part == 1 - kind:
                return part
            node = self.nodes[part]
            if type(node) is Gate and node.kind == kind:
                inputs |= node.inputs
            else:
                inputs.add(part)
        if len(inputs) < 2:
            return inputs.pop() if inputs else kind
        if not inputs.isdisjoint(map(self._opposites.get, inputs)):
            return 1 - kind
        return self._number(Gate(kind, frozenset(inputs)))

    def inputs(self, number: int, kind: int) -> frozenset[int]:
        """The inputs of a gate of this kind; anything else is the one input of such a gate."""
        node = self.nodes[number]
        return node.inputs if isinstance(node, Gate) and node.kind == kind else frozenset({number})

    def passes(self, test: Test, parts: Sequence[int]) -> int:
        """The number of the parts that hold passes the test."""
        certain, unsure = parts.count(HOLDS), [part for part in parts if part not in (HOLDS, FAILS)]
        wanted = test.value - certain
        if test.op == "mod":
            return self._residues(unsure, test.modulus).get(wanted % test.modulus, FAILS)
        enough = self._at_least(wanted, unsure)
        if test.op == ">=":
            return enough
        return self.join(ALL, (enough, self._at_least(len(unsure) - wanted, [*map(self.opposite, unsure)])))

    def _at_least(self, least: int, parts: Sequence[int]) -> int:
        @cache
        def among(least: int, start: int, end: int) -> int:
            size, middle = end - start, (start + end) // 2
            if not 0 < least <= size:
                return HOLDS if least <= 0 else FAILS
            if least == size or comb(size, least - 1) <= _MOST_CLAUSES:  # Clauses compare best.
                groups = combinations(parts[start:end], size - least + 1)
                return self.join(ALL, (self.join(ANY, group) for group in groups))
            shares = range(max(0, least - (end - middle)), min(least, middle - start) + 1)
            halves = ((among(share, start, middle), among(least - share, middle, end)) for share in shares)
            return self.join(ANY, (self.join(ALL, both) for both in halves))

        return among(least, 0, len(parts))

    def _residues(self, parts: Sequence[int], modulus: int) -> dict[int, int]:
        if len(parts) < 2:
            return {0: self.opposite(parts[0]), 1: parts[0]} if parts and modulus > 1 else {0: HOLDS}
        left, right = (self._residues(half, modulus) for half in (parts[::2], parts[1::2]))
        ways: dict[int, list[int]] = {}
        for a, b in product(left, right):
            ways.setdefault((a + b) % modulus, []).append(self.join(ALL, (left[a], right[b])))
        return {residue: self.join(ANY, each) for residue, each in ways.items()}

    def _narrowed(self, number: int, holding: frozenset[int]) -> int:
        """The gate where these memberships hold, each input of it also narrowed by the memberships beside it."""
        gate = self.nodes[number]
        if isinstance(gate, Membership):
            return HOLDS if number in holding else FAILS if self._opposites[number] in holding else number
        self._visits -= len(gate.inputs)
        plain = [part for part in gate.inputs if type(self.nodes[part]) is Membership]
        if self._visits < 0 or (not holding and len(plain) == len(gate.inputs)):
            return number
        more = holding.union(plain if gate.kind == ALL else map(self._opposites.__getitem__, plain))
        inner = sorted(gate.inputs.difference(plain))
        narrowed = (
            self._narrowed(part, known)
            for parts, known in ((plain, holding), (inner, more))
            for part in parts
        )
        return self.join(gate.kind, narrowed)

    def clauses(self, number: int) -> list[int]:
        """Conjuncts of the gate, multiplied out as far as that stays small."""
        found: dict[int, None] = {}
        self._visits = _MOST_CLAUSES * len(self.nodes)
        whole = self.join(
            ALL, (self._narrowed(part, frozenset()) for part in sorted(self.inputs(number, ALL)))
        )
        pending, most = sorted(self.inputs(whole, ALL)), _MOST_CLAUSES + 4 * len(self.nodes)
        for clause in pending:
            factors = [sorted(self.inputs(part, ALL)) for part in self.inputs(clause, ANY)]
            sizes = [len(factor) for factor in factors if len(factor) > 1]
            if sizes and (len(sizes) == 1 or prod(sizes) <= _MOST_CLAUSES) and len(pending) < most:
                pending += (self.join(ANY, choice) for choice in product(*factors))
            elif clause != HOLDS:
                found[clause] = None
        return list(found)

"""The part of the parser that reads variables and set terms, and checks their sorts."""

from __future__ import annotations

import sys

from .syntax import (
    EDGE,
    EDGES,
    ELEMENT_OF,
    SORTS,
    VERTEX,
    VERTICES,
    Atom,
    Combined,
    Ends,
    Everything,
    Node,
    Term,
    Var,
    sort_of,
)
from .tokens import MAX_DEPTH, MAX_SIZE, Cursor, Source, Token, did_you_mean

SETS = (VERTICES, EDGES)
_WORDS = {VERTEX: "a vertex", EDGE: "an edge", VERTICES: "a vertex set", EDGES: "an edge set"}
_FRAMES_PER_LEVEL = 16  # The most that any pass over a formula uses.


class TermParser(Cursor):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.scope: dict[str, Var] = {}
        self.depth = self.deepest = self.size = 0

    def grow(self, token: Token, size: int = 1, depth: int = 0) -> None:
        """Account for `size` more nodes that reach `depth` levels below the present one."""
        self.size += size
        self.deepest = max(self.deepest, self.depth + depth)
        if self.deepest > MAX_DEPTH:
            raise self.error(token, f"the formula is nested deeper than the limit of {MAX_DEPTH} levels")
        if self.size > MAX_SIZE:
            raise self.error(token, f"the formula expands to more than the limit of {MAX_SIZE:,} parts")
        if self.deepest > 40 and sys.getrecursionlimit() < 1000 + MAX_DEPTH * _FRAMES_PER_LEVEL:
            sys.setrecursionlimit(1000 + MAX_DEPTH * _FRAMES_PER_LEVEL)

    def descend(self, token: Token, levels: int = 1) -> None:
        self.depth += levels
        self.grow(token)

    def term(self, *sorts: str) -> Term:
        """A term of one of `sorts`, or of any sort if none is named."""
        first, depth = self.peek(), self.depth
        result = self._intersection()
        while sign := self.accept("+", "-"):
            result = self._combine(sign, result, self._intersection())
        self.depth = depth
        return self.require(first, result, *sorts) if sorts else result

    def require(self, token: Token, term: Term, *sorts: str, hint: str = "") -> Term:
        sort = sort_of(term)
        if sort in sorts:
            return term
        wanted = " or ".join(_WORDS[s] for s in sorts)
        if isinstance(term, Node):
            raise self.error(token, f"expected {wanted}, but this is {_WORDS[sort]}", hint)
        hint = hint or f"give its sort where it is declared, as in '{term.name}: {sorts[0]}'"
        raise self.error(token, f"expected {wanted}, but '{term.name}' is {_WORDS[sort]}", hint)

    def _intersection(self) -> Term:
        result = self._simple_term()
        while sign := self.accept("&"):
            result = self._combine(sign, result, self._simple_term())
        return result

    def _combine(self, sign: Token, left: Term, right: Term) -> Combined:
        self.descend(sign)
        one, other = sort_of(left), sort_of(right)
        if one != other or one not in ELEMENT_OF:
            problem = f"'{sign.text}' needs two sets of one sort, not {_WORDS[one]} and {_WORDS[other]}"
            raise self.error(sign, problem, "between formulas, write 'and'" if sign.kind == "&" else "")
        return Combined(sign.kind, left, right)

    def _simple_term(self) -> Term:
        token = self.peek()
        self.grow(token)
        if self.accept("V", "E"):
            return Everything(VERTICES if token.kind == "V" else EDGES)
        is_ends = token.text == "ends" and self.peek(1).kind == "("
        if is_ends or token.kind == "(":
            self.at += 1 + is_ends
            self.descend(token)
            inner = Ends(self.term(EDGES)) if is_ends else self.term()
            self.depth -= 1
            self.expect(")")
            return inner
        self.expect("name", "a variable or a set")
        if token.text not in self.scope:
            declare = f"bind it with 'forall' or 'exists', or declare it first with 'find {token.text}.'"
            if self.peek().kind in ("in", "notin") and token.text[0].isupper():
                declare = f"to name a vertex of the graph, declare 'given s.' and pass --given s={token.text}"
            raise self.error(
                token, f"'{token.text}' is not declared", did_you_mean(token.text, self.scope) or declare
            )
        return self.scope[token.text]

    def new_name(self) -> Token:
        if self.peek().kind != "name" and self.peek().text.isidentifier():
            raise self.error(self.peek(), f"'{self.peek().text}' is a reserved word", "choose another name")
        return self.expect("name", "a name")

    def annotation(self) -> str | None:
        """The sort after a colon, if there is a colon."""
        if not self.accept(":"):
            return None
        token = self.take()
        if token.text not in SORTS:
            hint = did_you_mean(token.text, SORTS) or "a list of variables ends with '.'"
            raise self.error(token, "expected a sort: vertex, edge, vertices or edges", hint)
        return token.text

    def variable(self, name: Token, sort: str | None, taken: list[Var]) -> Var:
        if any(other.name == name.text for other in taken):
            raise self.error(name, f"'{name.text}' is declared twice")
        return Var(name.text, sort or (VERTICES if name.text[0].isupper() else VERTEX))

    def declarations(self, taken: list[Var], *, ranges: bool = True) -> tuple[list[Var], list[Node]]:
        """Read `u, v in X.` and the like, and bring the variables into scope. Also returns their ranges."""
        variables: list[Var] = []
        conditions: list[Node] = []
        while not variables or self.accept(","):
            names = [self.new_name()]
            while self.accept(","):
                names.append(self.new_name())
                self.grow(names[-1], depth=len(names))
            sort = self.annotation()
            relation = self.accept("in", "subset") if ranges else None
            if relation:
                within = self.term(*SETS)
                implied = ELEMENT_OF[sort_of(within)] if relation.kind == "in" else sort_of(within)
                if sort not in (None, implied):
                    raise self.error(relation, f"this range holds {_WORDS[implied]}, not {_WORDS[str(sort)]}")
                sort = implied
            for name in names:
                variables.append(self.variable(name, sort, taken + variables))
                self.scope[name.text] = variables[-1]
                if relation:
                    conditions.append(Atom(relation.kind, (variables[-1], within)))
        self.expect(".", "'.' after the variables")
        return variables, conditions

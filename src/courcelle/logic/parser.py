"""From query text to a sort-checked syntax tree, by recursive descent.

A parsing library would cost more to import than most runs take.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from .syntax import (
    EDGE,
    EDGES,
    ELEMENT_OF,
    FALSE,
    TRUE,
    VERTEX,
    VERTICES,
    And,
    Atom,
    Call,
    Definition,
    Exists,
    Forall,
    Iff,
    Node,
    Not,
    Or,
    ParsedQuery,
    Term,
    Test,
    Var,
    sort_of,
)
from .terms import SETS, TermParser
from .tokens import KEYWORDS, Source, Token, did_you_mean

MAX_NUMBER = 10**18
Library = Callable[[], Mapping[str, Definition]]

_SIGNATURES: dict[str, list[tuple[tuple[str, ...], ...]]] = {
    "adj": [((VERTEX,), (VERTEX,))],
    "inc": [((EDGE,), (VERTEX,))],
    "connected": [(SETS,), ((VERTICES,), (EDGES,))],
    "acyclic": [(SETS,)],
    "reach": [((VERTEX,), (VERTEX,), SETS)],
    "deg": [((VERTEX,), SETS)],
}
_AFTER_TERM = frozenset({"+", "-", "&", "=", "!=", "subset", "in", "notin"})


def parse(text: str, name: str = "query", library: Library = dict) -> ParsedQuery:
    """Parse a query. `library` supplies definitions, and is called only for a name that the text lacks."""
    return _Parser(Source(text.removeprefix("\ufeff"), name), library).query()


class _Parser(TermParser):
    def __init__(self, source: Source, library: Library) -> None:
        super().__init__(source)
        self.library = library
        self.definitions: dict[str, Definition] = {}
        self.defining = ""
        self.closer: dict[int, int] = {}
        opened: list[int] = []
        for i, token in enumerate(self.tokens):
            if token.kind == "(":
                opened.append(i)
            elif token.kind == ")" and opened:
                self.closer[opened.pop()] = i

    def query(self) -> ParsedQuery:
        declared: dict[str, list[Var]] = {"given": [], "find": []}
        ranges: list[Node] = []
        while clause := self.accept("def", "given", "find"):
            if clause.kind == "def":
                self.definition()
                continue
            taken = list(self.scope.values())
            variables, conditions = self.declarations(taken, ranges=clause.kind == "find")
            declared[clause.kind] += variables
            ranges += conditions
        formula = self.formula()
        self.accept(".", ";")
        if self.peek().kind != "end":
            early = self.peek().kind in ("def", "given", "find")
            raise self.unexpected("a connective or the end", "it belongs before the formula" if early else "")
        formula = And(*ranges, formula) if ranges else formula
        return ParsedQuery(self.definitions, tuple(declared["given"]), tuple(declared["find"]), formula)

    def definition(self) -> None:
        name = self.new_name()
        if name.text in self.definitions:
            raise self.error(name, f"'{name.text}' is defined twice")
        parameters: list[Var] = []
        if self.accept("(") and not self.accept(")"):
            while not parameters or self.accept(","):
                parameters.append(self.variable(self.new_name(), self.annotation(), parameters))
            self.expect(")", "',' or ')'")
        self.expect(":=")
        outer, self.scope = self.scope, self.scope | {p.name: p for p in parameters}
        self.defining, self.size, self.deepest = name.text, 0, 0
        body = self.formula()
        self.expect(";", "';' to end the definition")
        self.definitions[name.text] = Definition(name.text, parameters, body, self.size, self.deepest)
        self.scope, self.defining, self.size, self.deepest = outer, "", 0, 0

    def formula(self) -> Node:
        depth = self.depth
        result = self.implication()
        while sign := self.accept("<->"):
            self.descend(sign)
            result = Iff(result, self.implication())
        self.depth = depth
        return result

    def implication(self) -> Node:
        *premises, conclusion = self.separated("->", self.disjunction)
        return Or(*(Not(premise) for premise in premises), conclusion) if premises else conclusion

    def disjunction(self) -> Node:
        parts = self.separated("or", self.conjunction)
        return Or(*parts) if len(parts) > 1 else parts[0]

    def conjunction(self) -> Node:
        parts = self.separated("and", self.unary)
        return And(*parts) if len(parts) > 1 else parts[0]

    def separated(self, sign: str, read: Callable[[], Node]) -> list[Node]:
        parts = [read()]
        while self.accept(sign):
            parts.append(read())
        return parts

    def unary(self) -> Node:
        token, depth = self.peek(), self.depth
        self.descend(token)
        if self.accept("not"):
            result: Node = Not(self.unary())
        elif self.accept("forall", "exists"):
            result = self.quantified(token)
        elif token.kind == "(" and not self.brackets_a_term():
            self.take()
            result = self.formula()
            self.expect(")", "a connective or ')'")
        else:
            result = self.atom()
        self.depth = depth
        return result

    def brackets_a_term(self) -> bool:
        closer = self.closer.get(self.at)
        return closer is not None and self.tokens[closer + 1].kind in _AFTER_TERM

    def quantified(self, quantifier: Token) -> Node:
        outer, self.scope = self.scope, dict(self.scope)
        variables, ranges = self.declarations([])
        self.descend(quantifier, len(variables) - 1)
        body = self.formula()
        self.scope = outer
        if ranges and quantifier.kind == "exists":
            body = And(*ranges, body)
        elif ranges:
            body = Or(*(Not(condition) for condition in ranges), body)
        for variable in reversed(variables):
            body = (Exists if quantifier.kind == "exists" else Forall)(variable, body)
        return body

    def atom(self) -> Node:
        token = self.peek()
        if self.accept("true", "false"):
            return TRUE if token.kind == "true" else FALSE
        if self.accept("|"):
            counted = self.term(*SETS)
            self.expect("|")
            return self.comparison("size", counted)
        if token.kind == "name":
            applied = self.peek(1).kind == "(" and token.text != "ends"
            if applied or (token.text in self.definitions and token.text not in self.scope):
                return self.predicate()
            if token.text not in self.scope and self.peek(1).kind == "name":
                raise self.unexpected("a formula", "quantifiers are written 'forall v. …' and 'exists v. …'")
        elif token.kind not in ("(", "V", "E"):
            raise self.unexpected(
                "a formula", "write the count first, as in '|X| >= 2'" if token.kind == "number" else ""
            )
        return self.relation()

    def relation(self) -> Node:
        first, left = self.peek(), self.term()
        if self.peek().kind == "not" and self.peek(1).kind == "in":
            raise self.error(self.peek(), "'not' cannot stand here", "write 'notin'")
        sign = self.accept("in", "notin", "subset", "=", "!=")
        if sign is None:
            raise self.unexpected("'in', 'notin', 'subset', '=' or '!='")
        if sign.kind in ("in", "notin"):
            if sort_of(left) in SETS:
                raise self.error(
                    first, f"'{sign.text}' needs a vertex or an edge, not a set", "for sets, write 'subset'"
                )
            right = self.term(*SETS)
            hint = ""
            if isinstance(right, Var) and sort_of(left) == EDGE:
                hint = f"declare a set of edges as '{right.name}: edges'"
            self.require(first, left, ELEMENT_OF[sort_of(right)], hint=hint)
            result = Atom("in", (left, right))
        elif sign.kind == "subset":
            result = Atom("subset", (self.require(first, left, *SETS), self.term(sort_of(left))))
        else:
            result = Atom("eq", (left, self.term(sort_of(left))))
        return Not(result) if sign.kind in ("notin", "!=") else result

    def predicate(self) -> Node:
        name = self.take()
        arguments: list[tuple[Token, Term]] = []
        deepest, self.deepest, size = self.deepest, self.depth, self.size
        definition = self.lookup(name)
        if self.accept("(") and not self.accept(")"):
            while not arguments or self.accept(","):
                arguments.append((self.peek(), self.term()))
            self.expect(")", "',' or ')'")
        argument_depth, self.deepest = self.deepest - self.depth, max(deepest, self.deepest)

        if definition:
            signatures = [tuple((p.sort,) for p in definition.parameters)]
        elif name.text == "partition":
            sort = sort_of(self.require(*arguments[0], *SETS)) if arguments else VERTICES
            signatures = [((sort,),) * max(1, len(arguments))]
        else:
            signatures = [*_SIGNATURES[name.text]]  # type: ignore[list-item]
        signature = next((s for s in signatures if len(s) == len(arguments)), None)
        if signature is None:
            counts = " or ".join(str(len(s)) for s in signatures)
            problem = f"'{name.text}' takes {counts} argument{'s' * (counts != '1')}, not {len(arguments)}"
            raise self.error(name, problem, "the plain degree is 'deg(v, V)'" if name.text == "deg" else "")
        swapped = all(
            sort_of(term) in sorts for (_, term), sorts in zip(arguments, signature[::-1], strict=True)
        )
        hint = "the arguments go the other way round" if swapped else ""
        terms = [
            self.require(*given, *sorts, hint=hint) for given, sorts in zip(arguments, signature, strict=True)
        ]

        if definition:
            # A compound argument is copied wherever its parameter stands.
            copies = self.size - size - len(terms) + 1
            self.grow(name, definition.size * copies, definition.depth + argument_depth)
            return Call(definition, tuple(terms))
        if name.text == "partition":
            self.grow(name, len(terms) ** 2)
        return self.comparison("deg", *terms) if name.text == "deg" else Atom(name.text, tuple(terms))

    def lookup(self, name: Token) -> Definition | None:
        """The definition that `name` calls, or None for a predicate of the language."""
        if name.text in self.definitions:
            return self.definitions[name.text]
        if name.text in _SIGNATURES or name.text == "partition":
            return None
        if name.text == self.defining:
            raise self.error(name, f"'{name.text}' calls itself, and definitions cannot be recursive")
        library = self.library()
        if name.text in library:
            return library[name.text]
        hint = did_you_mean(name.text, [*self.definitions, *_SIGNATURES, "partition", *library, *KEYWORDS])
        raise self.error(
            name, f"'{name.text}' is not defined", hint or "define it with 'def' before its first use"
        )

    def comparison(self, op: str, *operands: Term) -> Node:
        if self.accept("mod"):
            token, modulus = self.peek(), self.number()
            if modulus == 0:
                raise self.error(token, "the modulus must be 1 or more")
            sign = (self.accept("!=") or self.expect("=")).kind
            token, remainder = self.peek(), self.number()
            if remainder >= modulus:
                raise self.error(
                    token, "the remainder must be less than the modulus", f"write {remainder % modulus}"
                )
            test = Test("mod", remainder, modulus)
        else:
            if self.peek().kind not in ("=", "!=", "<", "<=", ">", ">="):
                raise self.unexpected("a comparison such as '>= 1' or 'mod 2 = 0'")
            sign = self.take().kind
            test = Test("=" if sign in ("=", "!=") else ">=", self.number() + (sign in (">", "<=")))
        result = Atom(op, operands, test)
        return Not(result) if sign in ("!=", "<", "<=") else result

    def number(self) -> int:
        two_counts = self.peek().text in ("|", "deg")
        token = self.expect("number", "a number", "the logic cannot compare two counts" if two_counts else "")
        if len(token.text) > 30 or int(token.text) > MAX_NUMBER:
            raise self.error(token, "numbers are limited to 10^18")
        return int(token.text)

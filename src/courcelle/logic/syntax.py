"""Variables, the tree type that every stage uses, and the nodes of a parsed query."""

from __future__ import annotations

import itertools
from typing import Any, ClassVar, NamedTuple, Self, dataclass_transform

VERTEX, EDGE, VERTICES, EDGES = SORTS = ("vertex", "edge", "vertices", "edges")
ELEMENT_OF = {VERTICES: VERTEX, EDGES: EDGE}
SET_OF = {VERTEX: VERTICES, EDGE: EDGES}

_serial = itertools.count()


class Var:
    """A variable. Two variables are the same only if they are one object, whatever their names."""

    __slots__ = ("name", "serial", "sort")

    def __init__(self, name: str, sort: str) -> None:
        self.name, self.sort, self.serial = name, sort, next(_serial)

    @property
    def is_set(self) -> bool:
        return self.sort in ELEMENT_OF

    @property
    def on_edges(self) -> bool:
        return self.sort in (EDGE, EDGES)

    def copy(self) -> Var:
        """A new variable of the same name and sort."""
        return Var(self.name, self.sort)

    def __lt__(self, other: Var) -> bool:
        return self.serial < other.serial

    def __repr__(self) -> str:
        return self.name


@dataclass_transform(eq_default=False)
class Node:
    """An immutable tree that compares by structure and knows its free variables.

    A subclass declares its fields as a dataclass does. `args` holds them in order, for passes over any node.
    """

    __match_args__: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.__match_args__ += tuple(cls.__annotations__)  # type: ignore[misc]

    def __init__(self, *args: Any, **named: Any) -> None:
        fields = self.__match_args__
        if len(args) < len(fields):
            args += tuple(
                named.pop(name) if name in named else getattr(self, name) for name in fields[len(args) :]
            )
        assert not named, named
        vars(self).update(zip(fields, args, strict=False))
        self.args = args
        self.free: frozenset[Var] = frozenset(_variables(args)).difference(self.bound())
        self._hash = hash((type(self), args))

    def bound(self) -> tuple[Var, ...]:
        """The variables that this node binds."""
        return ()

    def but(self, **changed: Any) -> Self:
        """A copy with other values in some fields."""
        return type(self)(**dict(zip(self.__match_args__, self.args, strict=True)) | changed)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            type(other) is type(self) and self._hash == other._hash and self.args == other.args
        )

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.args))})"


def _variables(args: tuple[Any, ...]) -> set[Var]:
    found: set[Var] = set()
    for arg in args:
        if isinstance(arg, Node):
            found |= arg.free
        elif isinstance(arg, Var):
            found.add(arg)
        elif type(arg) is tuple:
            found |= _variables(arg)
    return found


class Connective(Node):
    """Connectives join formulas, plans and predicates alike."""

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.args


class Constant(Connective):
    """There are just the two below, so `is` compares them."""

    value: bool

    @property
    def parts(self) -> tuple[Node, ...]:
        return ()


TRUE, FALSE = Constant(True), Constant(False)


class Not(Connective):
    operand: Node


class And(Connective):
    def __init__(self, *parts: Node) -> None:
        super().__init__(*parts)


class Or(Connective):
    def __init__(self, *parts: Node) -> None:
        super().__init__(*parts)


class Iff(Connective):
    left: Node
    right: Node


class Binder(Node):
    variable: Var
    body: Node

    def bound(self) -> tuple[Var, ...]:
        return (self.variable,)


class Exists(Binder):
    pass


class Forall(Binder):
    """Only in parsed queries."""


class SetOf(Binder):
    """The set of the values of the variable for which the body holds."""


class Everything(Node):
    """`V` or `E`."""

    sort: str


class Combined(Node):
    """Two sets under `+`, `&` or `-`."""

    sign: str
    left: Term
    right: Term


class Ends(Node):
    edges: Term


Term = Var | SetOf | Everything | Combined | Ends


class Test(NamedTuple):
    """A condition on a count: at least `value`, equal to it, or congruent to it modulo `modulus`."""

    op: str  # ">=", "=" or "mod"
    value: int
    modulus: int = 1

    def holds(self, count: int) -> bool:
        if self.op == "mod":
            return count % self.modulus == self.value
        return count >= self.value if self.op == ">=" else count == self.value

    @property
    def threshold(self) -> int:
        """From this count on, the test depends only on the count modulo `modulus`."""
        return 0 if self.op == "mod" else self.value + (self.op == "=")


SOME = Test(">=", 1)


class Atom(Node):
    """A predicate of the language by its name, or "eq", "in", "subset" or "size". Those that count have a test."""

    name: str
    terms: tuple[Term, ...]
    test: Test | None = None


class Call(Node):
    definition: Definition
    arguments: tuple[Term, ...]


class Definition:
    """`size` and `depth` measure the body with all its calls expanded."""

    def __init__(self, name: str, parameters: list[Var], body: Node, size: int, depth: int) -> None:
        self.name, self.parameters, self.body, self.size, self.depth = name, parameters, body, size, depth


class ParsedQuery(NamedTuple):
    definitions: dict[str, Definition]
    givens: tuple[Var, ...]
    unknowns: tuple[Var, ...]
    formula: Node


def sort_of(term: Term) -> str:
    while isinstance(term, Combined):
        term = term.left
    if isinstance(term, SetOf):
        return SET_OF[term.variable.sort]
    return VERTICES if isinstance(term, Ends) else term.sort

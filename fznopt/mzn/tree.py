"""MiniZinc expressions as trees, whether they were read from a model or built as advice."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field


@dataclass(slots=True, unsafe_hash=True)
class Expr:
    """`op` is an operator, a rule of the grammar, or one of these:

    "neg" is the unary minus, and `a - b` is `a + neg(b)`. A comprehension's arguments are its body and then
    its clauses, each a "loop" or a "where". A "label" is a made-up name that MiniZinc does not know. A
    "member" of an enum has the enum's name and its place there.
    """

    op: str
    args: tuple[Expr, ...] = ()
    word: str = ""  # a name, a literal's text, or the name that it calls or declares
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)
    is_boolean: bool = field(default=False, compare=False)  # where `op` does not tell
    width: int = field(init=False, compare=False)  # roughly that of its text
    depth: int = field(init=False, compare=False)

    def __post_init__(self) -> None:
        self.width = len(self.word) + sum([each.width + 2 for each in self.args])
        self.depth = 1 + max([each.depth for each in self.args], default=0)

    def over(self, args: Iterable[Expr]) -> Expr:
        return Expr(self.op, tuple(args), self.word, is_boolean=self.is_boolean)


Clauses = tuple[Expr, ...]
DEEPEST = 60  # for all that recurses, as hashing and writing do
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
COMPREHENSIONS = ("list_of", "set_of")
_LOOSEST_FIRST = (
    *(("<->",), ("->", "<-"), ("\\/", "xor"), ("/\\",), (*COMPARISONS, "~=", "~!=")),
    *(("in", "subset", "superset"), ("union", "diff", "symdiff"), ("intersect",)),
    *(("..", "<..", "..<", "<..<"), ("+", "-", "~+", "~-"), ("*", "div", "mod", "/", "~*", "~div", "~/")),
    *(("^",), ("++",), ("default",), ("`",), ("::",)),
)
BINDING = {op: level for level, ops in enumerate(_LOOSEST_FIRST, 1) for op in ops}


def name(word: str) -> Expr:
    return Expr("name", (), word)


def number(value: int) -> Expr:
    return Expr("number", (), str(value))


def call(word: str, *args: Expr) -> Expr:
    return Expr("call", args, word)


def apply(op: str, *args: Expr) -> Expr:
    return Expr(op, args)


def loop(word: str, source: Expr) -> Expr:
    return Expr("loop", (source,), word)


def where(condition: Expr) -> Expr:
    return Expr("where", (condition,))


def under(clauses: Clauses, body: Expr, aggregate: str = "forall") -> Expr:
    return call(aggregate, apply("list_of", body, *clauses)) if clauses else body


def looped(expr: Expr, aggregate: str) -> tuple[Expr, ...]:
    """The body and then the clauses, if it is what `under` makes with this aggregate."""
    is_such = (expr.op, expr.word, [each.op for each in expr.args]) == ("call", aggregate, ["list_of"])
    return expr.args[0].args if is_such else ()


def walk(*roots: Expr) -> Iterator[Expr]:
    """Each node before its arguments."""
    waiting = list(roots[::-1])
    while waiting:
        yield (expr := waiting.pop())
        waiting += expr.args[::-1]


def names_in(*roots: Expr) -> set[str]:
    """With those that are called or declared, and keywords such as `var`."""
    return {each.word for each in walk(*roots) if each.op not in ("number", "literal", "string", "field")} - {
        ""
    }


def operands(expr: Expr, op: str) -> Iterator[Expr]:
    """Of a chain of this operator, however it is bracketed."""
    waiting = [expr]
    while waiting:
        if (expr := waiting.pop()).op == op:
            waiting += expr.args[::-1]
        else:
            yield expr


def mapped(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The arguments are changed first."""
    return change(expr.over([mapped(each, change) for each in expr.args]) if expr.args else expr)


def replaced(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    return values.get(expr) or expr.over([replaced(each, values) for each in expr.args])

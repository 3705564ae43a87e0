"""Enums' members in place of their numbers, and `enum2int` where a member stands for a number."""

from __future__ import annotations

from fznopt.mzn.tree import COMPARISONS, Expr, call, mapped, walk
from fznopt.mzn.vocabulary import Vocabulary

# Their operands have one type, which is also that of the first ones' results.
_KEEPING = {"..", "union", "set", "list", "matrix", "++", "min", "max", "array1d"}
_MATCHING = {*COMPARISONS, "in", "alldifferent", "table", "value_precede", "lex_less", "lex_lesseq"}
Typed = tuple[Expr, str]  # with the enum of its value or of its members


class _Typist:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._enums = vocabulary.enum_of | {enum: enum for enum in vocabulary.labels}

    def _as(self, wanted: str, expr: Expr, own: str) -> Expr | None:
        """None if a number would have to become a member."""
        if own == wanted:
            return expr
        if not wanted:
            return call("enum2int", expr) if self._vocabulary.has_enum2int else expr
        count = len(self._vocabulary.labels.get(wanted, ()))
        if all(e.op in _KEEPING or (e.op == "number" and 0 < int(e.word) <= count) for e in walk(expr)):
            return mapped(expr, lambda e: self._vocabulary.member(wanted, int(e.word)) if e.word else e)
        return None

    def typed(self, expr: Expr) -> Typed:
        op = expr.word if expr.op == "call" else expr.op
        if op in ("name", "member", "to_enum"):
            return expr, self._enums.get(expr.word, "") if op == "name" else expr.args[0].word
        if op == "list_of":
            clauses = [self.typed(each)[0] for each in expr.args[1:]]
            body, enum = self.typed(expr.args[0])
            return expr.over([body, *clauses]), enum
        args = [self.typed(each) for each in expr.args]
        enum, wanted = next((own for _, own in args if own), ""), [""] * len(args)
        if op == "loop":
            self._enums[expr.word], wanted = enum, [enum]
        elif op == "access":
            axes = [axis.enum for axis in self._vocabulary.axes.get(expr.args[0].word, ())]
            enum, wanted = args[0][1], [args[0][1], *axes, *wanted]
        elif (op in _KEEPING or op in _MATCHING) and all(self._as(enum, *each) for each in args):
            enum, wanted = enum * (op in _KEEPING), [enum] * len(args)
        else:
            enum = ""
        return expr.over([self._as(own, *each) or each[0] for own, each in zip(wanted, args)]), enum


def with_enums(expr: Expr, vocabulary: Vocabulary) -> Expr:
    return _Typist(vocabulary).typed(expr)[0] if vocabulary.labels else expr

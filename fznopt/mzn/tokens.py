"""MiniZinc text as tokens, nested by their brackets."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

_STRING_REST = r'(?:[^"\\]|\\[^(])*(?:"|\\\()'
_TOKEN = re.compile(
    rf"""(?P<gap>\s+|%[^\n]*|/\*.*?\*/)|"{_STRING_REST}|'[^'\n]*'|\w+|<->|->|<-|\\/|/\\|::|\+\+|\.\.|\.\w+|[<>=!]=|.""",
    re.DOTALL,
)
_RESUMED = re.compile(rf"\){_STRING_REST}", re.DOTALL)
_OPENERS = ("(", "[", "{", "if")
_CLOSERS = (")", "]", "}", "endif")
_SYNONYMS = {"∧": "/\\", "∨": "\\/", "→": "->", "←": "<-", "↔": "<->", "⟷": "<->", "∈": "in", "⊻": "xor"}
STRING = '"'


class Token(NamedTuple):
    """A bracket, an `if` or a string stands for all up to its end."""

    word: str
    start: int
    end: int
    inner: Sequence[Token] = ()


Tokens = Sequence[Token]


def _labelled(before: str, inner: list[Token]) -> list[Token]:
    """A label in a record or in its type reads `.name`, as in an access, so that it is no variable's name."""
    if before.isidentifier() and before != "record":  # a function's parameters look the same
        return inner
    step = 1 if before == "record" else -1
    labels = {place + step for place, token in enumerate(inner) if token.word == ":"}
    return [each._replace(word=f".{each.word}") if n in labels else each for n, each in enumerate(inner)]


def tokens_of(text: str) -> Tokens:
    levels: list[tuple[str, int, list[Token]]] = [("", 0, [])]
    place = 0
    while place < len(text):
        resumed = _RESUMED.match(text, place) if levels[-1][0] == STRING else None
        match = resumed or _TOKEN.match(text, place)
        assert match
        word, start, place = match[0], match.start(), match.end()
        interpolates = word.endswith("\\(")
        if match.lastgroup == "gap" or (resumed and interpolates):
            continue
        if resumed or (word in _CLOSERS and len(levels) > 1):
            opener, start, inner = levels.pop()
            before = levels[-1][2][-1].word if levels[-1][2] else ""
            levels[-1][2].append(
                Token(opener, start, place, _labelled(before, inner) if opener == "(" else inner)
            )
        elif interpolates or word in _OPENERS:
            levels.append((STRING if interpolates else word, start, []))
        else:
            levels[-1][2].append(
                Token(STRING if word[0] == STRING else _SYNONYMS.get(word, word), start, place)
            )
    return levels[0][2]


def words_of(tokens: Tokens) -> list[str]:
    return [token.word for token in tokens]


def all_tokens(tokens: Tokens) -> Iterator[Token]:
    """Also those within brackets, which then come empty."""
    waiting = list(tokens)
    for token in waiting:
        waiting += token.inner
        yield token._replace(inner=()) if token.inner else token


def all_words(tokens: Tokens) -> Iterator[str]:
    return (token.word for token in all_tokens(tokens))


def split(tokens: Tokens, separators: Container[str]) -> list[Tokens]:
    pieces: list[list[Token]] = [[]]
    for token in tokens:
        if token.word in separators:
            pieces.append([])
        else:
            pieces[-1].append(token)
    return list(pieces)

"""Parsers for the lark grammars in `grammars/`."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lark import Lark


@cache
def parser_for(name: str, **options: Any) -> Lark:
    from lark import Lark

    folder = Path(__file__).parents[1] / "grammars"
    if not folder.exists():  # Only a wheel has them inside the package.
        folder = Path(__file__).parents[2] / folder.name
    return Lark((folder / f"{name}.lark").read_text("utf-8"), parser="lalr", **options)

"""Text as people save it: with any byte-order mark, in UTF-8, UTF-16 or Windows-1252, with any line ends."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO, cast

from fznopt.system.files import FilePath, open_input

_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


def decoded(data: bytes | bytearray) -> str:
    with suppress(UnicodeDecodeError):
        if b"\0" not in data:  # this spares nearly every run an import of 15 ms
            return data.decode().removeprefix("\ufeff")
    from charset_normalizer import from_bytes

    return str(
        from_bytes(data, cp_isolation=_ENCODINGS, threshold=2, preemptive_behaviour=False).best() or "\0"
    )


def with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def plain_text(data: bytes) -> str:
    return with_line_feeds(decoded(data)).rstrip("\x1a")  # DOS programs end a file with Ctrl-Z


def whole_text(path: FilePath) -> str:
    with open_input(path) as stream:
        return plain_text(stream.read())


@contextmanager
def open_text(path: FilePath) -> Iterator[TextIO]:
    """For a file too large to hold, in which only ASCII matters."""
    from json import detect_encoding

    with open_input(path) as stream:
        text = io.TextIOWrapper(stream, detect_encoding(cast(io.BufferedReader, stream).peek(4)), "replace")
        try:
            yield text
        finally:
            text.detach()  # standard input stays open

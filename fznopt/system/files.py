"""Opening input and output files: standard streams, compression, and writes that never half-happen."""

from __future__ import annotations

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import BinaryIO, TextIO, cast

from fznopt.errors import FznoptError

FilePath = str | os.PathLike[str]

_MAGIC = {b"\x1f\x8b": ".gz", b"\xfd7zXZ": ".xz"}
_DESCRIPTOR_FOLDERS = ("/dev/fd", "/proc/self/fd")


def split_compression(path: FilePath) -> tuple[str, str]:
    """The lower-case name without its compression suffix, and that suffix or ""."""
    name = os.fspath(path).lower()
    return (name[:-3], name[-3:]) if name.endswith((".gz", ".xz")) else (name, "")


def input_name(path: FilePath) -> str:
    return "<stdin>" if path == "-" else os.fspath(path)


@contextmanager
def _unpacked(packed: BinaryIO, suffix: str, name: str) -> Iterator[BinaryIO]:
    import gzip
    import lzma
    import zlib

    try:
        with gzip.GzipFile(fileobj=packed) if suffix == ".gz" else lzma.LZMAFile(packed) as stream:
            yield cast(BinaryIO, stream)
    except (EOFError, gzip.BadGzipFile, lzma.LZMAError, zlib.error) as error:
        raise FznoptError(f"{name}: damaged {suffix} archive: {error}") from None


@contextmanager
def open_input(path: FilePath) -> Iterator[BinaryIO]:
    """The file's bytes, unpacked if they are gzip or xz. "-" is standard input."""
    name = input_name(path)
    with ExitStack() as stack:
        try:
            stream = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        except OSError as error:
            raise FznoptError(f"{name}: cannot read: {error.strerror}") from None
        if not hasattr(stream, "peek"):
            stream = io.BufferedReader(cast(io.RawIOBase, stream))
        head = cast(io.BufferedReader, stream).peek(8)
        for magic, suffix in _MAGIC.items():
            # A pipe may have delivered only the first byte so far.
            if head and magic.startswith(head[: len(magic)]):
                stream = stack.enter_context(_unpacked(stream, suffix, name))
        yield stream


def _packer(raw: BinaryIO, suffix: str) -> AbstractContextManager[object]:
    if suffix == ".gz":
        import gzip

        # No name and no time in the header, so that equal text gives equal bytes.
        return gzip.GzipFile(filename="", mode="wb", compresslevel=6, fileobj=raw, mtime=0)
    if suffix == ".xz":
        import lzma

        return lzma.LZMAFile(raw, "wb", preset=1)
    return nullcontext(raw)


@contextmanager
def _encoded(descriptor: int, suffix: str) -> Iterator[TextIO]:
    with (
        open(descriptor, "wb", closefd=False) as raw,
        _packer(raw, suffix) as packed,
        io.TextIOWrapper(cast(BinaryIO, packed), "utf-8", "replace", newline="\n") as text,
    ):
        yield text


def _own_descriptor(path: str) -> int | None:
    """The open descriptor that the path stands for. Replacing its file would undo a `>>` redirect."""
    folder, name = os.path.split(path)
    if folder in _DESCRIPTOR_FOLDERS and name.isdecimal():
        return int(name)
    return {"/dev/stdout": 1, "/dev/stderr": 2}.get(path)


@contextmanager
def _replacement(path: str, exists: bool) -> Iterator[int]:
    """The descriptor of a new file that takes the place of `path` once the block has ended well."""
    from shutil import copymode
    from tempfile import TemporaryDirectory

    target = os.path.realpath(path)
    if exists:  # a rename would not notice that the file is write-protected
        os.close(os.open(target, os.O_WRONLY))
    with TemporaryDirectory(prefix=".fznopt-", dir=os.path.dirname(target)) as folder:
        with open(os.path.join(folder, "draft"), "wb") as draft:
            yield draft.fileno()
        if exists:
            copymode(target, draft.name)
        os.replace(draft.name, target)


@contextmanager
def _destination(path: str) -> Iterator[int]:
    descriptor = _own_descriptor(path)
    if descriptor is not None:
        yield descriptor
        return
    try:
        old = os.stat(path)
    except FileNotFoundError:
        if not os.path.basename(path):
            raise
        old = None
    if old is None or stat.S_ISREG(old.st_mode):
        with _replacement(path, old is not None) as descriptor:
            yield descriptor
    else:
        with open(path, "wb", buffering=0) as device:
            yield device.fileno()


@contextmanager
def atomic_output(path: FilePath) -> Iterator[TextIO]:
    """A UTF-8 stream to the file, packed as its extension says. "-" is standard output.

    An existing file is replaced only when the block ends without an error.
    """
    name = "<stdout>" if path == "-" else os.fspath(path)
    in_block = False
    try:
        with ExitStack() as stack:
            if path != "-":
                descriptor = stack.enter_context(_destination(name))
                stream = stack.enter_context(_encoded(descriptor, split_compression(name)[1]))
            elif sys.__stdout__ and sys.stdout is sys.__stdout__:
                # With a buffer of its own, a failed write is not tried again when the interpreter exits.
                sys.__stdout__.flush()
                stream = stack.enter_context(_encoded(sys.__stdout__.fileno(), ""))
            else:
                stream = sys.stdout
            in_block = True
            yield stream
            in_block = False
    except BrokenPipeError:
        raise
    except OSError as error:
        if in_block and error.filename is not None:
            raise  # It is about some other file.
        raise FznoptError(f"{name}: cannot write: {error.strerror or error}") from None

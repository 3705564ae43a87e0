"""A user's files as MiniZinc takes them: in UTF-8, with a lower-case suffix and no leading dash."""

from __future__ import annotations

import os
import re

from fznopt.errors import FznoptError
from fznopt.system.text import plain_text


def _in_utf_8(path: str, folder: str | os.PathLike[str]) -> str:
    """The file, or a copy if it or one that it includes is saved in another way.

    The copies lie as the files do, since `-I` for their folder would put it before the standard library.
    """
    paths, contents, needs_copies = [os.path.realpath(path)], [], False
    for each in paths:
        with open(each, "rb") as stream:
            saved = stream.read()
        text = plain_text(saved)
        contents.append(saved if text == "\0" else text.encode())  # an unknown encoding is left to MiniZinc
        needs_copies |= contents[-1] not in (saved, saved.replace(b"\r\n", b"\n"))
        for name in re.findall(r'include\s*"([^"\n]+)"', text) if "include" in text else ():
            beside = os.path.normpath(os.path.join(os.path.dirname(each), name))
            if beside not in paths and os.path.isfile(beside):
                paths.append(beside)
    if not needs_copies:
        return path
    from pathlib import Path

    copies = [Path(folder, "utf-8", *Path(each).parts[1:]) for each in paths]
    # MiniZinc warns of a file that has a namesake in the working folder.
    copies[0] = copies[0].with_name(f"utf-8-{os.path.basename(path)}")
    for copy, content in zip(copies, contents):
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(content)
    return str(copies[0])


def readable_file(path: str, folder: str | os.PathLike[str]) -> str:
    if path == "-":
        return path
    if not os.path.isfile(path):
        raise FznoptError(
            f"{path}: cannot read: {'Is a' if os.path.isdir(path) else 'No such file or'} directory"
        )
    stem, suffix = os.path.splitext(os.path.basename(path))
    if suffix.lower() in (".mzn", ".dzn", ".json"):
        path = _in_utf_8(path, folder)
    if suffix == suffix.lower():
        return f"./{path}" if path.startswith("-") else path
    import json
    import shutil
    import tempfile
    from pathlib import Path

    stand_in = Path(tempfile.mkdtemp(dir=folder), stem + suffix.lower())
    if stand_in.suffix == ".mzn":
        name = json.dumps(Path(path).absolute().as_posix(), ensure_ascii=False)
        stand_in.write_text(f"include {name};\n", encoding="utf-8")
    else:
        shutil.copyfile(path, stand_in)
    return str(stand_in)

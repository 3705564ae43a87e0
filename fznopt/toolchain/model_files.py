"""Names for a user's files that MiniZinc takes. It knows only lower-case suffixes, and no leading dash."""

from __future__ import annotations

import os

from fznopt.errors import FznoptError


def readable_file(path: str, folder: str | os.PathLike[str]) -> str:
    if path == "-":
        return path
    if not os.path.isfile(path):
        raise FznoptError(
            f"{path}: cannot read: {'Is a' if os.path.isdir(path) else 'No such file or'} directory"
        )
    stem, suffix = os.path.splitext(os.path.basename(path))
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

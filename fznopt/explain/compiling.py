"""Compiles a model so that its FlatZinc has the modeller's names and lines."""

from __future__ import annotations

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from fznopt.errors import FznoptError
from fznopt.explain import renaming
from fznopt.explain.places import SourceMap
from fznopt.flatzinc.model import Model
from fznopt.flatzinc.reader import parse, read
from fznopt.system.text import whole_text
from fznopt.toolchain.models import Compiled, Workshop


def _compiled(shop: Workshop, *extra: str) -> Compiled:
    # Without a name for its table of paths, MiniZinc writes that beside the model.
    table = ("--output-paths-to-file", str(shop.folder / "model.paths"))
    try:
        return shop.compile("--keep-paths", *table, *extra, quiet=bool(extra))
    except FznoptError:  # with paths, MiniZinc 2.10 fails an assertion on some float models
        return shop.compile(*extra, quiet=bool(extra))


def _named(model: Model, compiled: Compiled) -> Model:
    renaming.apply_ozn(model, whole_text(compiled.ozn))
    return model


def _declarations(compiled: Compiled) -> Model:
    head = re.split(r"(?m)^(?:constraint|solve) ", whole_text(compiled.flatzinc), maxsplit=1)[0]
    return _named(parse(head + "solve satisfy;"), compiled)


def _twin(shop: Workshop, compiled: Compiled) -> Model | None:
    """MiniZinc keeps only the names that it prints, so a second compilation prints the others."""
    with suppress(FznoptError):  # they then get numbers
        model = _declarations(compiled)
        if hidden := renaming.unnamed_declarations(model, SourceMap(model)):
            output = shop.folder / "names.mzn"
            output.write_text(
                f"output [{', '.join(f'show({name})' for name in hidden)}];\n", encoding="utf-8"
            )
            return _declarations(_compiled(shop, str(output)))
    return None


def from_model(shop: Workshop) -> tuple[Model, SourceMap]:
    compiled = _compiled(shop)
    with ThreadPoolExecutor() as pool:
        pending = pool.submit(_twin, shop, compiled)
        model = _named(read(compiled.flatzinc), compiled)
        sources = SourceMap(model)
    if twin := pending.result():
        renaming.adopt_names(model, sources, twin)
    renaming.name_the_rest(model, sources)
    return model, sources

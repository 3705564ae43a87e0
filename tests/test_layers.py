"""Imports point one way. Those inside functions and those for the type checker count too."""

import ast
from pathlib import Path

import networkx

PACKAGE = Path(__file__).parents[1] / "fznopt"
# Each may import only from those before it. "fznopt" is the public API.
OPTIMISER = (
    *("rebuild", "normalise", "propagate", "structure", "targets", "lowering", "report", "context"),
    *("sharing", "passes", "stages", "pipeline", "optimise", "definitions", "decisions", "other_search"),
    *("refusals", "expansion"),
)
SAT = ("translation", "formats", "solving")
LAYERS = [
    *("version", "errors", "system", "options", "flatzinc", "solvers", "terms"),
    *("sat.clauses", "sat.encodings", "cp_sat.writer", "kinds"),
    *(*(f"optimiser.{name}" for name in OPTIMISER), "optimiser"),
    *(
        *(f"sat.{name}" for name in SAT),
        "sat",
        "cp_sat",
        "neighbourhoods",
        "verify",
        "blame",
        "toolchain",
        "start",
        "api",
        "fznopt",
        "engine",
        "mzn",
        "compare",
        "conflict",
        "explain",
        "cli",
        "__main__",
    ),
]
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports():
    for module, path in MODULES.items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((module, alias.name) for alias in node.names if alias.name in MODULES)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{module} has a relative import"
                for alias in node.names if node.module in MODULES else ():
                    inner = f"{node.module}.{alias.name}"
                    yield module, inner if inner in MODULES else node.module


IMPORTS = sorted(set(imports()))


def layer(module):
    name = module.removeprefix("fznopt.") + "."
    return next(place for place, prefix in enumerate(LAYERS) if name.startswith(prefix + "."))


def test_no_module_imports_from_a_higher_layer():
    assert ("fznopt.optimiser.pipeline", "fznopt.optimiser.passes.catalogue") in IMPORTS
    assert [(user, used) for user, used in IMPORTS if layer(used) > layer(user)] == []


def test_no_modules_import_each_other():
    groups = networkx.strongly_connected_components(networkx.DiGraph(IMPORTS))
    assert [group for group in groups if len(group) > 1] == []


def test_no_pass_imports_another():
    def pass_of(module):
        name = module.partition("fznopt.optimiser.passes.")[2].partition(".")[0]
        return None if name in ("base", "catalogue") else name

    pairs = {(pass_of(user), pass_of(used)) for user, used in IMPORTS}
    assert (None, "unify") in pairs
    assert [(user, used) for user, used in pairs if user and used and user != used] == []


def test_the_evaluator_shares_only_the_flat_model_with_the_optimiser():
    used = {used for user, used in IMPORTS if user.startswith("fznopt.verify")}
    assert used and not [each for each in used if layer("terms") <= layer(each) < layer("verify")]

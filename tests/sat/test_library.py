"""The embedded solvers' library keeps globals whole under both compilers, with their standard meanings."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

import fznopt.sat
from fznopt.flatzinc.reader import read
from tests.support.apart import apart
from tests.support.sat import encoded_solutions
from tests.support.solvers import solve

LIBRARY = Path(fznopt.sat.__file__).with_name("mznlib")
MODELS = {
    "permutations": (
        """array [0..3] of var 0..3: next; array [2..4] of var -1..1: f; array [-1..1] of var 2..4: g;
        constraint circuit(next) /\\ inverse(f, g) /\\ all_different([next[0], g[0], g[1]]);""",
        {"fzn_circuit", "inverse_offsets", "fzn_all_different_int"},
    ),
    "words": (
        """array [1..3] of var 1..3: x; array [1..3] of var 1..3: y; array [1..2] of var bool: p;
        array [1..2] of var bool: q; var 0..3: n; var 0..3: k;
        constraint regular(x, 2, 3, [|1,2,0|2,1,1|], 1, {1}) /\\ table(y, [|1,2,3|3,1,1|2,3,3|]);
        constraint lex_less(x, y) /\\ lex_lesseq([y[2], y[3]], [3, x[2]]);
        constraint table(p, [|true,false|false,false|]) /\\ lex_less(p, q);
        constraint lex_lesseq([q[2], q[1]], [true, p[1]]);
        constraint global_cardinality(x, [1], [n]) /\\ global_cardinality(y, [3, 1], [1, 0], [2, 2]);
        constraint global_cardinality_closed([x[1], x[2]], [1, 2], [k, 2 - k]) /\\ max(x) >= min(y);""",
        {"fzn_regular", "fzn_table_int", "fzn_table_bool", "array_int_lt", "array_int_lq", "array_bool_lt"}
        | {"fzn_global_cardinality", "fzn_global_cardinality_low_up", "array_int_maximum"},
    ),
    "tasks": (
        """array [1..3] of var 0..2: s; var 0..2: d; var 1..2: r;
        constraint cumulative(s, [2, d, 2], [r, 1, 1], 2) /\\ disjunctive([s[1], s[2]], [1, d]);
        constraint disjunctive_strict([s[2], s[3]], [d, 1]);""",
        {"fzn_cumulative", "fzn_disjunctive", "fzn_disjunctive_strict"},
    ),
    "routes and boxes": (
        """array [0..3] of var 0..3: next; array [1..2] of var 0..2: x; array [1..2] of var 0..1: y;
        var 0..2: w;
        constraint subcircuit(next) /\\ diffn(x, y, [w, 2], [2, 1]) /\\ count_eq(next, w, x[1]);""",
        {"fzn_subcircuit", "fzn_nooverlap", "fzn_count_eq"},
    ),
    "bins": (
        """array [1..3] of var -1..2: b; array [0..1] of var 0..9: l; array [1..3] of var 1..3: c;
        constraint bin_packing_load(l, b, [2, 3, 4]) /\\ bin_packing(4, c, [3, 1, 2]);
        constraint bin_packing_capa([3, 1], [c[1], c[2]], [2, 1]);""",
        {"fzn_bin_packing_load"},
    ),
    "optional tasks": (
        """array [1..3] of var opt 0..2: s; var 0..2: d; var 1..2: r;
        constraint cumulative(s, [2, d, 2], [r, 1, 2], 2) /\\ disjunctive([s[1], s[2], <>], [2, d, 1]);
        constraint disjunctive_strict([s[2], s[3]], [d, 2]);""",
        {"fzn_cumulative"},
    ),
    "half-reified": (
        """array [1..3] of var 1..3: x; var bool: p;
        constraint x[1] < x[2] \\/ (x[1] + x[2] + x[3] = 7 /\\ (p \\/ x[3] != 2));""",
        {"int_lin_le_imp", "int_lin_eq_imp"},
    ),
    "reified": (
        """array [1..3] of var 1..3: x; var set of 1..2: s;
        constraint all_different(x) xor (table([x[1], x[2]], [|1,1|2,3|]) \\/ x[3] in s);""",
        set(),
    ),
}


def write_model(folder, text):
    path = folder / "model.mzn"
    path.write_text(f'include "globals.mzn";\n{text}\nsolve satisfy;\n')
    return path


def config(folder, name, library):
    path = folder / f"{name}.msc"
    fields = {"id": name, "name": name, "version": "1", "mznlib": library, "stdFlags": ["-a"]}
    path.write_text(json.dumps({**fields, "executable": shutil.which("fznopt")}))
    return path


def flatten(solver, model):
    flat = solver.with_suffix(".fzn")
    command = ["minizinc", "--solver", solver, "-c", "--no-output-ozn", "--fzn", flat, model]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return flat


def unnamed(solutions):
    """MiniZinc 2.10 renames the output arrays that do not start at 1."""
    return sorted(sorted(repr(value) for _, value in solution) for solution in solutions)


@pytest.mark.parametrize("name", MODELS)
def test_same_solutions_as_the_standard_decompositions(tmp_path, name, each_minizinc):
    text, whole = MODELS[name]
    path = write_model(tmp_path, text)
    expected = solve(flatten(config(tmp_path, "plain", ""), path)).solution_set
    flat = flatten(config(tmp_path, "embedded", str(LIBRARY)), path)
    model = read(flat)
    assert whole <= {constraint.name for constraint in model.constraints}
    assert expected and unnamed(encoded_solutions(model)) == unnamed(expected)
    assert unnamed(apart("solutions_of", flat.read_text())) == unnamed(expected)

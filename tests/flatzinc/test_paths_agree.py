"""The fast path and the grammar give the same model, however the items are laid out."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Array, Call, Constraint, Variable
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.signatures import SIGNATURES
from fznopt.flatzinc.text_reader import parse_text
from fznopt.flatzinc.writer import to_text

ROOT = Path(__file__).parents[2]
SAMPLES = Path(__file__).parent / "samples"
CONSTANTS = {
    "int": ["0", "1", "-3", "007", "9007199254740993"],
    "bool": ["true", "false"],
    "float": ["0.5", "-0.0", "1e3", "2.5E-7", "2"],
    "set": ["{}", "1..3", "{3,1,7}", "-2..-5"],
}
DOMAINS = {
    "int": ["int", "-5..5", "{1,3,7}", "1..0"],
    "bool": ["bool"],
    "float": ["float", "0.0..1e3"],
    "set": ["set of int", "set of 1..3", "set of {1,7}"],
}
FIELDS = {
    Variable: ("name", "type", "domain", "annotations", "value"),
    Array: ("name", "type", "is_var", "elements", "domain", "annotations", "shape"),
    Constraint: ("name", "args", "annotations", "defines"),
    Call: ("name", "args"),
}
TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|-?\d+(?:\.\d+)?(?:[eE]-?\d+)?|\w+|::|\.\.|\S')


def described(value, top=False):
    """Every field with its type, since 1 == 1.0 == True."""
    if isinstance(value, (Variable, Array)) and not top:
        return type(value), value.name
    if isinstance(value, (Variable, Array, Constraint, Call)):
        return [described(getattr(value, slot)) for slot in FIELDS[type(value)]]
    return [described(member) for member in value] if isinstance(value, tuple) else repr(value)


def contents(model):
    items = (*model.variables, *model.arrays, *model.constraints, model.solve)
    return model.predicates, [described(item, top=True) for item in items]


def random_file(chance):
    pick = chance.choice
    scalars = {(base, is_var): list(CONSTANTS[base]) for base in CONSTANTS for is_var in (False, True)}
    arrays = {key: [] for key in scalars}

    def value(base, is_var, is_array):
        if not is_array:
            return pick(scalars[base, is_var])
        return pick([*arrays[base, is_var], f"[{value(base, is_var, False)},{value(base, is_var, False)}]"])

    def annotations():
        known = value(pick(list(CONSTANTS)), True, pick((False, True)))
        choices = ["domain", "output_var", r'mzn_path("a;b%c\"(,)[")', f"f({known},[g(n3),[]])", "h(n5)"]
        return "".join(f":: {pick(choices)}" for _ in range(pick((0, 0, 0, 1, 2))))

    lines = ["predicate other(array [int] of var int: a,var 1..3: b);"]
    for index in range(chance.randrange(12)):
        name, base, is_var = f"n{index}", pick(list(CONSTANTS)), pick((True, True, False))
        declared = f"{'var ' * is_var}{pick(DOMAINS[base])}: {name}{annotations()}"
        is_array = pick((False, False, True))
        assigned = "" if is_var and pick((True, False)) else f" = {value(base, is_var, is_array)}"
        lines.append(f"{'array [1..2] of ' * is_array}{declared}{assigned};")
        for key in {(base, is_var), (base, True)}:
            (arrays if is_array else scalars)[key].append(name)
            scalars[key] += [f"{name}[2]"] * is_array
    # A predicate's first call is read token by token, so each is called several times.
    for name in [pick(sorted(SIGNATURES)), pick(["int_lin_le_reif", "bool_clause", "bool_xor"]), "other"] * 4:
        signature = pick(SIGNATURES.get(name, SIGNATURES["array_var_int_element"]))
        hint = pick(["", f":: defines_var({value('int', True, False)})"])
        lines.append(f"constraint {name}({','.join(value(*t) for t in signature)}){annotations()}{hint};")
    lines.append(f"solve {annotations()} {pick(['satisfy', 'minimize ' + value('int', True, False)])};")
    return "\n".join(lines)


@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(st.randoms(use_true_random=True))
def test_both_paths_give_the_same_model_in_any_layout(chance):
    text = random_file(chance)
    expected = contents(parse_text(text, "grammar", fast=False))
    gaps = [" ", " ", "\t", "\n  ", ' % a; "comment\n', "/* ; */"]
    wrapped = "".join(token + chance.choice(gaps) for token in TOKEN.findall(text))
    for layout in (text, text.replace("\n", ""), wrapped):
        assert contents(parse(layout)) == expected


def outcome(text, fast):
    try:
        return contents(parse_text(text, "file", fast))
    except FznoptError as error:
        return str(error)


@pytest.mark.parametrize(
    "item",
    [
        *(f"var 1..3: {rest}" for rest in ("b", "b :: other :: mark", "b :: mark = 2", "b = a :: mark")),
        *(f"var 1..3: {name} :: mark" for name in ("a", "", "var", "b c", "9b", "\u00e9", " b ")),
        "var 1..3::: mark",
        *(
            f"constraint int_lin_le({arguments})"
            for arguments in (
                "[1] ,[a],2",
                " [1], [ a ], 2",
                "[1],[a]",
                "[1],[a],2,",
                "[1,],[a],2",
                "[],[],2",
            )
            + ("[1]x,[a],2", "[1,2],[a],2", "[a],[a],2", "[1],[a],a", "[1],[a,2", "", " ", "[1],[true],2")
        ),
        *(
            f"constraint int_lin_le([1],[a],2){tail}"
            for tail in (
                ":: defines_var(a",
                ":: defines_var(aa",
                ":: defines_var(z)",
                ":: defines_var(1)",
                " x",
            )
            + (":: defines_var(a):: domain", ":: domain:: defines_var(a)", ")")
        ),
    ],
)
def test_an_item_that_nearly_repeats_the_last_is_read_as_by_the_grammar(item):
    declaration, constraint = "\nvar 1..3: a :: mark;", "\nconstraint int_lin_le([1],[a],2):: defines_var(a);"
    text = f"{declaration}{constraint * 2 * item.startswith('constraint')}\n{item};\nsolve satisfy;"
    assert outcome(text, fast=True) == outcome(text, fast=False)


def test_a_file_of_many_batches_keeps_strings_whole_and_counts_lines():
    lines = [f'var 1..3: x{i} :: mzn_path("{";" * 200}");' for i in range(3000)]
    numbers = tuple(range(40_000))
    lines.append(f"array [1..40000] of int: a = [{','.join(map(str, numbers))}];")
    model = parse("\n".join([*lines, "solve satisfy;"]))
    assert len(model.variables) == 3000 and model.arrays[0].elements == numbers
    assert sorted(to_text(model).splitlines()) == sorted([*lines, "solve satisfy;"])
    with pytest.raises(FznoptError, match="^<text>:3002:16: 'y' is not declared"):
        parse("\n".join([*lines, "solve minimize y;"]))


def imports_lark(path):
    code = (
        "import sys; from fznopt.flatzinc.reader import read; read(sys.argv[1]); print('lark' in sys.modules)"
    )
    return subprocess.check_output([sys.executable, "-c", code, path], text=True) == "True\n"


def test_only_irregular_files_import_lark():
    assert not imports_lark(SAMPLES / "regular.fzn")
    assert imports_lark(SAMPLES / "old.fzn")


def test_compiler_output_takes_the_fast_path(each_minizinc, tmp_path):
    flat = tmp_path / "mixed.fzn"
    flags = ["-c", "--solver", "gecode", "--keep-paths", "--no-output-ozn", "--fzn", flat]
    source = shutil.copy(SAMPLES / "mixed.mzn", tmp_path)  # MiniZinc writes a .paths file beside it.
    subprocess.run(["minizinc", *flags, source], check=True, capture_output=True)
    text = flat.read_text()
    assert "mzn_path" in text and not imports_lark(flat)
    assert contents(parse(text)) == contents(parse_text(text, "grammar", fast=False))


def test_mutated_files_give_a_model_or_a_message():
    command = [sys.executable, ROOT / "scripts" / "fuzz_readers.py", "--count", "500", "--seed", "1"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert re.fullmatch(r"[1-9]\d+ read, [1-9]\d+ refused, 0 failed\n", done.stdout), (
        done.stdout + done.stderr
    )

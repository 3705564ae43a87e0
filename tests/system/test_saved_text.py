"""Models, data, tables, answers and file names, as people and their programs save them."""

import subprocess
from pathlib import Path

import pytest

from fznopt.compare.instances import find_instances
from fznopt.errors import FznoptError
from fznopt.sat.formats.answers import decode

TABLE = "problem,model,data_file\ncafé,café/m.mzn,café/1.dzn:café/2.dzn\nplain,p.mzn,\n"
ENCODINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "bare carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
}
LAYOUTS = {
    "clean": TABLE,
    "semicolons": TABLE.replace(",", ";"),
    "tabs": TABLE.replace(",", "\t"),
    "excel's hint": "sep=;\n" + TABLE.replace(",", ";"),
    "title": "My problems, as of May,\n,,\n" + TABLE,
    "blank first line": "\n" + TABLE,
    "capitals": TABLE.replace("problem,model,data_file", "Problem,MODEL,Data File"),
    "spaces": TABLE.replace(",", " , "),
    "quotes after spaces": TABLE.replace(",p.mzn", ', "p.mzn"'),
    "empty rows": TABLE.replace("\nplain", "\n,,\n\n \nplain") + ",,\n",
    "backslashes": TABLE.replace("/", "\\"),
    "other columns": "".join(f"{n},{line},x\n" for n, line in enumerate(TABLE.splitlines())),
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "café").mkdir()
    for name in ("café/m.mzn", "café/1.dzn", "café/2.dzn", "p.mzn"):
        (tmp_path / name).touch()
    return tmp_path


def instances(path):
    return [(each.problem, each.name) for each in find_instances([str(path)])]


@pytest.mark.parametrize(
    "content",
    [*(text.encode() for text in LAYOUTS.values()), *(save(TABLE) for save in ENCODINGS.values())],
    ids=[*LAYOUTS, *ENCODINGS],
)
def test_a_table_gives_the_clean_ones_instances(folder, content):
    (folder / "LIST.CSV").write_bytes(content)
    assert instances(folder / "LIST.CSV") == [("café", "café/m.mzn+1.dzn+2.dzn"), ("plain", "plain/p.mzn")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Title\n\n" + TABLE + "lost,gone.mzn,\n", r"t\.csv:6: .*gone\.mzn: no such file"),
        (TABLE + "p,p.mzn,C:\\data\\1.dzn\n", r"t\.csv:4: .*C:/data/1\.dzn: no such file"),
        (TABLE.replace("data_file", "data_file,Model"), "there are two columns model"),
        ("PK\3\4\0\0", "save the table as CSV"),
    ],
)
def test_a_fault_in_a_table_is_named(folder, text, cause):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    with pytest.raises(FznoptError, match=cause):
        instances(folder / "t.csv")


def test_no_file_is_skipped_for_its_capitals(tmp_path):
    (tmp_path / "m").mkdir()
    for name in ("a.fzn", "B.FZN", "c.Fzn.GZ", "m/M.MZN", "m/1.DZN"):
        (tmp_path / name).touch()
    assert {name for _, name in instances(tmp_path)} == {"a", "B", "c", "m/M.MZN+1.DZN"}


@pytest.mark.parametrize("answer", ["s SATISFIABLE\nv 1 2 -3\nv 4 0\nc é\n", "SAT\n1 2 -3 4 0\n"])
@pytest.mark.parametrize("save", ENCODINGS.values(), ids=ENCODINGS)
def test_an_answer_and_its_cnf(tmp_path, answer, save):
    cnf = Path(__file__).parents[1] / "sat" / "map-version-1.cnf"
    (tmp_path / "answer").write_bytes(save(answer))
    (tmp_path / "in.cnf").write_bytes(save(cnf.read_text()))
    assert decode(tmp_path / "in.cnf", tmp_path / "answer") == "x = 2;\ny = 3;\n----------\n"


MODEL = {
    "model.mzn": '% größe\ninclude "parts/rules.mzn";\nstring: who;\noutput ["é " ++ who ++ show(next)];\n',
    "parts/rules.mzn": '% règles\ninclude "circuit.mzn";\nint: n; array[1..n] of var 1..n: next;\n'
    "constraint circuit(next) /\\ next[1] = 3;\n",
    "parts/circuit.mzn": "constraint false; % the standard library has one too, which comes first\n",
    "size.dzn": "% données\nn = 3;\n",
    "name.json": '{"who":\n"Zoë"}\n',
}


@pytest.mark.parametrize("saved", ENCODINGS)
@pytest.mark.parametrize("odd", [["model.mzn"], ["parts/rules.mzn"], ["size.dzn", "name.json"]], ids=" ".join)
def test_a_model_and_its_data_give_the_clean_answer(odd, saved, tmp_path):
    (tmp_path / "parts").mkdir()
    for name, text in MODEL.items():
        (tmp_path / name).write_bytes(ENCODINGS[saved](text) if name in odd else text.encode())
    command = "fznopt", "solve", "model.mzn", "size.dzn", "name.json", "--solver", "gecode"
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert (done.stdout, done.stderr) == ("é Zoë[3, 1, 2]\n----------\n", "")


def test_explain_gives_the_lines_of_a_model_in_utf_16(tmp_path):
    text = "% größe\nvar 1..9: x;\nconstraint x > 6;\nconstraint x * x < 50;\n"
    (tmp_path / "model.mzn").write_bytes(ENCODINGS["utf-16"](text))
    printed = subprocess.check_output(["fznopt", "explain", tmp_path / "model.mzn"], encoding="utf-8")
    (tmp_path / "model.mzn").write_text(text, encoding="utf-8")
    assert "line 2" in printed
    assert printed == subprocess.check_output(["fznopt", "explain", tmp_path / "model.mzn"], encoding="utf-8")

"""The passes' work, gathered by the model's lines and put as advice."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from fznopt.explain import syntax
from fznopt.explain.advice import ADVICE, NOTHING_TO_WRITE, SEARCH, Advice
from fznopt.explain.changes import Change, Work
from fznopt.explain.definitions import Definition
from fznopt.explain.patterns import shortened
from fznopt.explain.places import Place, SourceMap
from fznopt.explain.printer import Printer
from fznopt.flatzinc.model import Variable
from fznopt.terms import nodes
from fznopt.terms.domains import Domain, size
from fznopt.terms.nodes import EQ, LE, NE, TRUE, Function, Node, Or, Sum

_GLOBALS: dict[type[Node], str] = {
    nodes.AllDifferent: "alldifferent",
    nodes.Cardinality: "global_cardinality",
    nodes.BinPacking: "bin_packing_load",
    nodes.Disjunctive: "disjunctive",
    nodes.Inverse: "inverse",
    nodes.Lex: "lex",
    nodes.Table: "table",
    nodes.Count: "count",
    nodes.Element: "element",
    nodes.Min: "min",
    nodes.Max: "max",
    nodes.Member: "in",
}
_RELATIONS = {NE: "disequality", LE: "inequality", EQ: "equation"}


class Finding(NamedTuple):
    pass_name: str
    place: Place | None
    worth: int
    occurrences: int
    text: str
    remedy: str
    now: str = ""  # an example of what is there
    instead: str = ""


def _noun(found: list[Node]) -> str:
    def noun(node: Node) -> str:
        if node.result != TRUE:
            return "term" if isinstance(node, Function) else "condition"
        return _RELATIONS[node.relation] if isinstance(node, Sum) else "clause" if type(node) is Or else ""

    nouns = set(map(noun, found))
    return (nouns.pop() if len(nouns) == 1 else "") or "constraint"


def _made(new: list[Node]) -> str:
    names = Counter(_GLOBALS[type(node)] for node in new if type(node) in _GLOBALS)
    made = [f"one `{name}`" if n == 1 else f"{n:,} `{name}` constraints" for name, n in names.items()]
    return " and ".join(made) or "part of a constraint"


def _sentence(advice: Advice, count: int, noun: str, made: str = "") -> str:
    if count == 1:
        return advice.finding.format(these=f"this {noun}", made=made, s="s", es="es", are="is")
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return advice.finding.format(these=f"these {count:,} {plural}", made=made, s="", es="", are="are")


class _Finder:
    def __init__(self, printer: Printer, sources: SourceMap) -> None:
        self._printer = printer
        self._sources = sources
        self._first_new = len(printer.problem.rep)
        self._places: dict[int, Place | None] = {}

    def _defines(self, node: Node) -> bool:
        if not node.args:
            return False
        is_equation = isinstance(node, Sum) and node.is_equation() and abs(node.coefficients[-1]) == 1
        return node.result >= self._first_new or (
            is_equation and node.args[-1] == max(node.args) >= self._first_new
        )

    def _spelt(self, node: Node) -> str:
        printer = self._printer
        if self._defines(node):
            ref = node.args[-1] if node.result == TRUE else node.result
            return shortened(f"a variable for {printer.value(Definition(node, ref)).text}")
        body = printer.body(node)
        result = printer.rep[node.result]
        is_fixed = printer.domains[result][0] == printer.domains[result][-1]
        if isinstance(node, Function) and (is_fixed or result >> 1 in printer.named):
            body = syntax.comparison(printer.term(result), "=", body)
        return shortened(body.text)

    def _example(self, found: list[Node]) -> str:
        """A global if there is one, and a whole constraint rather than a part."""
        best = max(
            found, key=lambda n: (type(n) in _GLOBALS, n.result == TRUE, not self._defines(n)), default=None
        )
        return self._spelt(best) if best else ""

    def _place(self, position: int) -> Place | None:
        if position not in self._places:
            self._places[position] = self._sources.of_constraint(position)
        return self._places[position]

    def _of_changes(self, name: str, place: Place | None, changes: list[Change]) -> Finding | None:
        advice = ADVICE[name]
        old = [change.old for change in changes if change.old]
        added = [change.new for change in changes if change.new and not change.old and change.new.args]
        new = added or [change.new for change in changes if change.new and change.new.args]
        whole = [node for node in added if not self._defines(node)] or added
        subject = whole if advice.subject in ("new", "solve") and whole else old
        if not subject:
            return None
        text = _sentence(advice, len(subject), _noun(subject), _made(new))
        if place and place.decomposed and advice.subject != "solve":
            remedy = f"Nothing: they are MiniZinc's decomposition of `{place.decomposed}` for this solver."
            return Finding(name, place, NOTHING_TO_WRITE, len(subject), text, remedy)
        whole_old = [node for node in old if node.result == TRUE] or old
        now = self._spelt(max(whole_old, key=lambda node: min(len(node.args), 4))) if subject is old else ""
        instead = self._example(new)
        return Finding(
            name, place, advice.worth, len(subject), text, advice.remedy, now, instead * (instead != now)
        )

    def of_constraints(self, name: str, work: Work) -> list[Finding]:
        is_general = ADVICE[name].subject == "solve"
        groups: dict[Place | None, list[Change]] = {}
        solve = self._sources.of_solve() if is_general else None
        for change in work.changes.values():
            groups.setdefault(solve if is_general else self._place(change.position), []).append(change)
        return list(filter(None, (self._of_changes(name, *group) for group in groups.items())))

    def of_domains(self, name: str, work: Work) -> list[Finding]:
        advice, printer = ADVICE[name], self._printer
        groups: dict[tuple[Place | None, bool], list[tuple[Variable, Domain]]] = {}
        for variable, domain in work.domains.items():
            is_named = variable in printer.names
            place = self._sources.declaration_of(variable) if is_named else None
            groups.setdefault((place, is_named), []).append((variable, domain))
        findings = []
        for (place, is_named), members in groups.items():
            if is_named:
                variable, domain = min(members, key=lambda member: size(member[1]))
                value = str(bool(domain[0])).lower() if variable.type == "bool" else domain[0]
                fact = f"= {value}" if size(domain) == 1 else f"in {syntax.domain_text(domain)}"
                text, instead = (
                    _sentence(advice, len(members), "variable"),
                    f"{printer.names[variable]} {fact}",
                )
                findings.append(
                    Finding(name, place, advice.worth, len(members), text, advice.remedy, "", instead)
                )
            elif len(groups) == 1:
                text = _sentence(advice, len(members), "intermediate variable")
                remedy = "Nothing: MiniZinc chose their domains."
                findings.append(Finding(name, None, NOTHING_TO_WRITE, len(members), text, remedy))
        return findings


NARROWING = frozenset(name for name, advice in ADVICE.items() if advice.subject == "domains")


def find(printer: Printer, sources: SourceMap, work: dict[str, Work]) -> list[Finding]:
    """The most valuable first. `printer` knows the variables that the passes made."""
    finder = _Finder(printer, sources)
    findings: list[Finding] = []
    for name, done in work.items():
        findings += (finder.of_domains if name in NARROWING else finder.of_constraints)(name, done)
    # One bound on the objective can be worth more than any number of rewritten constraints.
    return sorted(
        findings,
        key=lambda f: (-f.worth, not (f.worth == SEARCH and f.pass_name == "surrogate"), -f.occurrences),
    )

"""The passes' work, gathered by the model's lines and put as advice."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from fznopt.explain.additions import Addition, Topic
from fznopt.explain.changes import Work
from fznopt.explain.examples import GLOBALS, Examples
from fznopt.explain.places import Place, SourceMap
from fznopt.explain.printer import Printer
from fznopt.explain.wording import OBJECTIVE, root_of
from fznopt.flatzinc.model import Expr, Variable
from fznopt.optimiser.passes.base import NOTHING_TO_WRITE, Advice
from fznopt.optimiser.passes.catalogue import BY_NAME
from fznopt.terms.journal import Change
from fznopt.terms.nodes import EQ, LE, NE, TRUE, Function, Node, Or, Sum

_RELATIONS = {NE: "disequality", LE: "inequality", EQ: "equation"}
_LEFT_BEHIND = "Nothing: MiniZinc or an earlier rewrite left them behind."


class Finding(NamedTuple):
    pass_name: str
    place: Place | None
    worth: int
    occurrences: int
    text: str
    remedy: str
    now: str = ""  # an example of what is there
    addition: Addition | None = None
    variable: str = ""  # the declaration, for a finding on domains
    declaration: str = ""  # to stand in place of that one
    annotation: str = ""  # for the solve item
    searches: tuple[Expr, ...] = ()  # the same, in FlatZinc
    is_general: bool = False  # the addition holds for all data
    measured: str = ""

    @property
    def topic(self) -> Topic:
        return Topic(self.pass_name, self.place, self.variable)

    @property
    def loses_solutions(self) -> bool:
        return self.pass_name in BY_NAME and BY_NAME[self.pass_name].loses_solutions

    @property
    def scope(self) -> str:
        data = "holds for all data" if self.is_general else "is known to hold only for this instance"
        loss = "loses solutions but keeps the optimum" if self.loses_solutions else "keeps every solution"
        return f"It {data}, and {loss}."


def _globals(changes: Iterable[Change]) -> Counter[str]:
    """Those that the changes made."""
    kinds = (type(new) for _, _, old, new in changes if new and type(new) is not type(old))
    return Counter(GLOBALS[kind] for kind in kinds if kind in GLOBALS)


def _made(own: Counter[str], elsewhere: Counter[str]) -> str:
    """What the constraints of one line became. It may have taken in those of other lines too."""
    if own:
        return " and ".join(
            f"one `{name}`" if n == 1 else f"{n:,} `{name}` constraints" for name, n in own.items()
        )
    return f"part of one `{elsewhere.most_common()[0][0]}`" if elsewhere else "part of one definition"


def _sentence(advice: Advice, count: int, noun: str, made: str = "") -> str:
    if count == 1:
        return advice.finding.format(these=f"this {noun}", made=made, s="s", es="es", are="is")
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return advice.finding.format(these=f"these {count:,} {plural}", made=made, s="", es="", are="are")


class _Finder:
    def __init__(self, printer: Printer, sources: SourceMap, examples: Examples) -> None:
        self._printer = printer
        self._sources = sources
        self._examples = examples
        self._places: dict[int, Place | None] = {}

    def _noun(self, found: list[Node]) -> str:
        def noun(node: Node) -> str:
            if isinstance(node, Function) or (node.result == TRUE and self._examples.only_names_a_term(node)):
                return "term"
            if node.result != TRUE:
                return "condition"
            return _RELATIONS[node.relation] if isinstance(node, Sum) else "clause" * (type(node) is Or)

        nouns = set(map(noun, found))
        return (nouns.pop() if len(nouns) == 1 else "") or "constraint"

    def _place(self, position: int) -> Place | None:
        if position not in self._places:
            self._places[position] = self._sources.of_constraint(position)
        return self._places[position]

    def _of_changes(
        self, name: str, place: Place | None, changes: list[Change], all_made: Counter[str]
    ) -> Finding | None:
        advice, examples = BY_NAME[name].advice, self._examples
        if advice.subject in ("dropped", "unused"):
            changes = [change for change in changes if not change.new]
        old = [change.old for change in changes if change.old]
        added = [change.new for change in changes if change.new and change.new.args and not change.old]
        whole = [node for node in added if not examples.only_names_a_term(node)] or added
        subject = whole if advice.subject in ("new", "solve") and whole else old
        if not subject:
            return None
        made = _globals(changes)
        text = _sentence(advice, len(subject), self._noun(subject), _made(made, all_made))
        if place and place.decomposed and advice.subject != "solve":
            remedy = f"Nothing: they are MiniZinc's decomposition of `{place.decomposed}` for this solver."
            return Finding(name, place, NOTHING_TO_WRITE, len(subject), text, remedy)
        has_example = (
            BY_NAME[name].worth != NOTHING_TO_WRITE and advice.subject != "linked" and subject is old
        )
        now = examples.one_of(old) if has_example else ""
        return Finding(name, place, BY_NAME[name].worth, len(subject), text, advice.remedy, now)

    def of_constraints(self, name: str, work: Work) -> list[Finding]:
        subject = BY_NAME[name].advice.subject
        is_general = subject == "solve"
        groups: dict[Place | None, list[Change]] = {}
        solve = self._sources.of_solve if is_general else None
        left_behind = 0
        for change in work.changes:
            if subject == "unused" and change.old and not self._examples.defines_a_name(change.old):
                left_behind += not change.new
            else:
                groups.setdefault(solve if is_general else self._place(change.position), []).append(change)
        made = _globals(work.changes)
        findings = list(filter(None, (self._of_changes(name, *group, made) for group in groups.items())))
        if left_behind:
            text = _sentence(BY_NAME[name].advice, left_behind, "intermediate term")
            findings.append(Finding(name, None, NOTHING_TO_WRITE, left_behind, text, _LEFT_BEHIND))
        return findings

    def of_domains(self, name: str, work: Work) -> list[Finding]:
        advice, objective = BY_NAME[name].advice, self._printer.problem.model.solve.objective
        names = ({objective: OBJECTIVE} if type(objective) is Variable else {}) | self._printer.names
        names = {each: re.sub(r"^(?:deopt|occurs)\((.*)\)$", r"\1", name) for each, name in names.items()}
        scalars = set(names.values())
        counts = Counter(
            (self._sources.declaration_of(each, names[each]), root_of(names[each]))
            for each in sorted(work.domains.keys() & names.keys(), key=lambda each: each.place)
        )
        findings = []
        for (place, root), count in counts.items():
            text = _sentence(advice, count, "variable")
            if root in scalars:
                text = text.replace("this variable", "the objective" if root == OBJECTIVE else f"`{root}`", 1)
                text = text.replace("the objective is declared with", "the objective has")
            noun = "variables " if count > 1 else "this variable "
            text = text.replace(noun, f"{noun}of `{root}` ", 1)
            findings.append(
                Finding(name, place, BY_NAME[name].worth, count, text, advice.remedy, variable=root)
            )
        if work.domains and not counts:
            text = _sentence(advice, len(work.domains), "intermediate variable")
            remedy = "Nothing: MiniZinc chose their domains."
            findings.append(Finding(name, None, NOTHING_TO_WRITE, len(work.domains), text, remedy))
        return findings


def find(printer: Printer, sources: SourceMap, work: dict[str, Work]) -> list[Finding]:
    """`printer` knows the variables that the passes made."""
    examples = Examples(printer, (change for done in work.values() for change in done.changes))
    finder = _Finder(printer, sources, examples)
    findings: list[Finding] = []
    for name, done in work.items():
        is_narrowing = BY_NAME[name].advice.subject == "domains"
        findings += (finder.of_domains if is_narrowing else finder.of_constraints)(name, done)
    return findings

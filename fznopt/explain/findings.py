"""The passes' work, gathered by the model's lines and put as advice."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fznopt.explain.additions import Addition, Adviser, Topic
from fznopt.explain.changes import Work
from fznopt.explain.examples import GLOBALS, Examples
from fznopt.explain.names import OBJECTIVE, root_of
from fznopt.explain.places import Place, SourceMap
from fznopt.explain.printer import Printer
from fznopt.flatzinc.model import Call, Variable
from fznopt.mzn.tree import Expr
from fznopt.optimiser.passes.base import Advice, Pass
from fznopt.optimiser.passes.catalogue import BY_NAME
from fznopt.terms.journal import Change
from fznopt.terms.nodes import EQ, LE, NE, TRUE, Function, Node, Or, Sum

_RELATIONS = {NE: "disequality", LE: "inequality", EQ: "equation"}


class Finding(NamedTuple):
    pass_name: str
    place: Place | None
    worth: int
    occurrences: int
    text: str
    remedy: str
    now: Expr | None = None  # an example of what is there
    addition: Addition | None = None
    variable: str = ""  # the declaration, for a finding on domains
    declaration: str = ""  # to stand in place of that one
    annotation: str = ""  # for the solve item
    searches: tuple[Call, ...] = ()  # the same, in FlatZinc
    is_general: bool = False  # the addition holds for all data
    instances: int = 1  # else it is known to hold for so many: the first that was given, or all
    measured: str = ""

    @property
    def topic(self) -> Topic:
        return Topic(self.pass_name, self.place, self.variable)

    @property
    def loses_solutions(self) -> bool:
        return self.pass_name in BY_NAME and BY_NAME[self.pass_name].loses_solutions

    @property
    def scope(self) -> str:
        known = "only for this instance" if self.instances == 1 else f"for all {self.instances} instances"
        data = "holds for all data" if self.is_general else f"is known to hold {known}"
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

    def _noun(self, found: list[Node]) -> str:
        def noun(node: Node) -> str:
            if isinstance(node, Function) or (node.result == TRUE and self._examples.only_names_a_term(node)):
                return "term"
            if node.result != TRUE:
                return "condition"
            return _RELATIONS[node.relation] if isinstance(node, Sum) else "clause" * (type(node) is Or)

        nouns = set(map(noun, found))
        return (nouns.pop() if len(nouns) == 1 else "") or "constraint"

    def _of_changes(
        self, entry: Pass, advice: Advice, place: Place | None, changes: list[Change], all_made: Counter[str]
    ) -> Iterator[Finding]:
        if advice.subject == "dropped":
            changes = [change for change in changes if not change.new]
        old = [change.old for change in changes if change.old]
        added = [change.new for change in changes if change.new and change.new.args and not change.old]
        whole = [node for node in added if not self._examples.only_names_a_term(node)] or added
        if subject := whole if advice.subject in ("new", "solve") and whole else old:
            text = _sentence(advice, len(subject), self._noun(subject), _made(_globals(changes), all_made))
            now = self._examples.one_of(old) if advice.subject != "linked" and subject is old else None
            yield Finding(entry.name, place, entry.worth, len(subject), text, advice.remedy, now)

    def of_constraints(self, entry: Pass, advice: Advice, work: Work) -> Iterator[Finding]:
        """A library's decomposition is nothing that the modeller could write differently."""
        groups: dict[Place | None, list[Change]] = {}
        is_general, changes = advice.subject == "solve", work.changes
        for change in changes:
            place = self._sources.of_solve if is_general else self._sources.of_constraint(change.position)
            groups.setdefault(place, []).append(change)
        made = _globals(changes)
        for place, own in groups.items():
            if is_general or not (place and place.decomposed):
                yield from self._of_changes(entry, advice, place, own, made)

    def of_domains(self, entry: Pass, advice: Advice, work: Work) -> Iterator[Finding]:
        objective = self._printer.problem.model.solve.objective
        names = ({objective: OBJECTIVE} if type(objective) is Variable else {}) | self._printer.names
        scalars = {root_of(name) for name in names.values() if "[" not in name}
        counts = Counter(
            (self._sources.declaration_of(each, root_of(names[each])), root_of(names[each]))
            for each in sorted(work.domains.keys() & names.keys(), key=lambda each: each.place)
        )
        for (place, root), count in counts.items():
            named = "the objective" if root == OBJECTIVE else f"`{root}`"
            text = _sentence(advice, count, "variable").replace(
                "this variable", named if root in scalars else f"one variable of {named}"
            )
            text = text.replace("variables ", f"variables of {named} ", 1)
            text = text.replace("the objective is declared with", "the objective has")
            yield Finding(entry.name, place, entry.worth, count, text, advice.remedy, variable=root)


def find(printer: Printer, sources: SourceMap, adviser: Adviser) -> list[Finding]:
    """With their additions. `printer` is of the model as it was, and knows the passes' variables."""
    work, additions = adviser.chronicle.work, adviser.additions
    examples = Examples(printer, (change for name in adviser.passes for change in work[name].changes))
    finder, found = _Finder(printer, sources, examples), list[Finding]()
    for name, entry in adviser.passes.items():
        assert entry.advice
        found += (finder.of_domains if entry.subject == "domains" else finder.of_constraints)(
            entry, entry.advice, work[name]
        )
    # Of several passes that narrow one declaration, the last has its bounds.
    narrowed = {topic.variable for topic in additions if topic.variable}
    found = [each for each in found if each.topic in additions or each.variable not in narrowed]
    return [each._replace(addition=additions.get(each.topic)) for each in found]

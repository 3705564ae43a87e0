"""What an expert looks for before any rewrite: bounds, overflow, big-M, and where the FlatZinc comes from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod

from fznopt.explain import syntax
from fznopt.explain.additions import addition_of
from fznopt.explain.composer import Composer
from fznopt.explain.findings import Finding
from fznopt.explain.names import OBJECTIVE, modellers_names, reference, root_of
from fznopt.explain.places import Place, SourceMap
from fznopt.flatzinc.model import Expr as Flat
from fznopt.flatzinc.model import Model, Variable
from fznopt.mzn.tree import Expr, apply, name
from fznopt.mzn.writer import text_of
from fznopt.optimiser.passes.base import PROPAGATION, PRUNING, SIZE
from fznopt.terms import domains as dom
from fznopt.terms.nodes import LE, TRUE, Sum, Times
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation

_FAR_TOO_WIDE = 100  # times the range that is left
_NARROW_ENOUGH = 1000
_PLAINLY_BIG = 1000
_LARGEST_SUM = 2**31 - 1
_FEW_CONSTRAINTS = 100
_LARGE_SHARE = 0.2
_DECLARE_BOUNDS = "Declare bounds that follow from your parameters. Solvers size their work by them."


def _these(count: int, noun: str) -> str:
    return f"this {noun}" if count == 1 else f"these {count:,} {noun}s"


def _hull(problem: Problem, variables: Sequence[Flat]) -> dom.Domain:
    domains = [problem.domains[problem.ref_of(each)] for each in variables]
    return min(each[0] for each in domains), max(each[-1] for each in domains)


def wide_variables(composer: Composer, sources: SourceMap, narrowed: Problem) -> Iterator[Finding]:
    """`composer` is of the problem before the passes, and `narrowed` is that after them."""
    vocabulary = composer.vocabulary
    groups: dict[str, list[Variable]] = {}
    for variable, own in composer.names.items():
        groups.setdefault(root_of(own), []).extend([variable] * (variable.type == "int"))
    cells = {array.name: array.elements for array in composer.problem.model.arrays}  # also the fixed ones
    for root, members in groups.items():
        item = vocabulary.text.declaration(root) if vocabulary.text else None
        if not members or root == OBJECTIVE or (item and item.value):
            continue
        declared = vocabulary.declared.get(root) or _hull(composer.problem, members)
        left = _hull(narrowed, cells.get(root, members))
        bounds, is_bounded = text_of(syntax.set_of(left)), dom.magnitude(left) < dom.INFINITY
        if dom.magnitude(declared) == dom.INFINITY:
            text = f"`{root}` has no bounds, " + (
                f"but lies in {bounds}" if is_bounded else "and none follow"
            )
        elif dom.size(declared) > max(_NARROW_ENOUGH, _FAR_TOO_WIDE * dom.size(left)):
            text = f"`{root}` is declared as {text_of(syntax.set_of(declared))}, but lies in {bounds}"
        else:
            continue
        facts = [syntax.membership(reference(composer.names[each]), left) for each in members if is_bounded]
        place = sources.declaration_of(members[0], root)
        finding = Finding("bounds", place, PRUNING, len(members), text, _DECLARE_BOUNDS, variable=root)
        if is_bounded and item and item.domain and root in vocabulary.declared:
            mended = item.edited(item.tree, [item.replacing(item.domain, bounds)]) + ";"
            finding = finding._replace(declaration=mended if "%" in mended else " ".join(mended.split()))
        yield finding._replace(addition=addition_of(composer, facts))


def wide_floats(composer: Composer, sources: SourceMap) -> Iterator[Finding]:
    text, found = composer.vocabulary.text, dict[str, Variable]()
    for variable, own in modellers_names(composer.problem.model).items() if text else ():
        item = text.declaration(root_of(own)) if text and variable.type == "float" else None
        if item and not item.value and item.domain == name("float"):
            found.setdefault(item.name, variable)
    for root, variable in found.items():
        place = sources.declaration_of(variable, root)
        yield Finding("bounds", place, PRUNING, 1, f"`{root}` has no bounds", _DECLARE_BOUNDS)


def _reaches(problem: Problem) -> Iterator[tuple[str, int, int]]:
    """Each sum and product, with its position and its greatest magnitude. Unbounded terms are left out."""
    sizes = [dom.magnitude(domain) if domain else 0 for domain in problem.domains]
    for node in problem.live_of(Sum):
        bounded = [term for term in node.terms() if sizes[term[0]] < dom.INFINITY]
        yield "sum", node.position, dom.magnitude(dom.linear_bounds(problem.domains, bounded))
    for each in problem.live_of(Times):
        yield "product", each.position, prod(sizes[ref] for ref in each.args if sizes[ref] < dom.INFINITY)


def overflows(composer: Composer, sources: SourceMap) -> Iterator[Finding]:
    problem = composer.problem
    reaches: dict[tuple[Place | None, str], list[int]] = {}
    for noun, position, reach in _reaches(problem) if problem.range.largest <= _LARGEST_SUM else ():
        if reach > _LARGEST_SUM:
            reaches.setdefault((sources.of_constraint(position), noun), []).append(reach)
    for (place, noun), own in reaches.items():
        text = (
            f"{_these(len(own), noun)} can reach {max(own):,}, and so overflow the solver's 32-bit integers"
        )
        yield Finding(
            "overflow", place, PRUNING, len(own), text, "Narrow the domains, or measure in larger units."
        )


def _as_implication(composer: Composer, node: Sum, narrowed: Problem) -> Expr | None:
    """If one value of a 0/1 term switches an inequality on integers off."""
    domains = composer.problem.domains
    switches = [term for term in node.terms() if domains[term[0]] == dom.BOOLEAN]
    if node.relation != LE or node.result != TRUE or not 0 < len(switches) < len(node.args):
        return None
    ref, weight = max(switches, key=lambda term: abs(term[1]))
    rest = [term for term in node.terms() if term[0] != ref]
    reach = dom.linear_bounds(domains, rest)[1]
    if abs(weight) >= _PLAINLY_BIG:  # a smaller one may be meant as a bound
        reach = dom.linear_bounds(narrowed.domains, [(narrowed.rep[each], a) for each, a in rest])[1]
    if abs(weight) < 3 or reach + min(0, weight) > node.rhs:
        return None
    args, weights = zip(*rest)
    condition = composer.condition(ref if weight > 0 else negation(ref))
    consequence = composer.body(Sum(LE, args, weights, node.rhs - max(0, weight)))
    return apply("->", condition, consequence)


def big_ms(composer: Composer, sources: SourceMap, narrowed: Problem) -> Iterator[Finding]:
    groups: dict[Place | None, list[tuple[Sum, Expr]]] = {}
    for node in composer.problem.live_of(Sum):
        if (expr := _as_implication(composer, node, narrowed)) and syntax.is_sayable(expr):
            groups.setdefault(sources.of_constraint(node.position), []).append((node, expr))
    for place, own in groups.items():
        if not (place and place.decomposed):
            claim = "is an implication" if len(own) == 1 else "are implications"
            text = f"{_these(len(own), 'big-M constraint')} {claim}"
            remedy = "Write the implication in its place, and declare any bound that only M has set."
            addition = addition_of(composer, [implication for _, implication in own])
            now = composer.constraint(own[0][0])
            yield Finding("big-m", place, PROPAGATION, len(own), text, remedy, now, addition)


def large_lines(model: Model, sources: SourceMap) -> Iterator[Finding]:
    total = len(model.constraints)
    has_lines = total >= _FEW_CONSTRAINTS and not sources.is_empty
    counts = Counter(map(sources.of_constraint, range(total * has_lines)))
    for place, count in counts.most_common():
        if place and count >= _LARGE_SHARE * total:
            text = f"this line makes {count:,} of the {total:,} FlatZinc constraints"
            remedy = "If the model is slow to compile or to load, start here."
            if place.decomposed:
                remedy = f"They are MiniZinc's decomposition of `{place.decomposed}` for this solver."
            yield Finding("size", place, SIZE, count, text, remedy)

"""From the term graph to a flat model. A node that nothing improved is written as it was read."""

from __future__ import annotations

from fznopt.flatzinc.model import Constraint, Model, Solve, Variable
from fznopt.flatzinc.size import predicates_used
from fznopt.optimiser.lowering import conditions, origins, overlaps
from fznopt.optimiser.lowering.faces import Faces, is_marked
from fznopt.optimiser.lowering.legalise import legalise, origin_is_readable
from fznopt.optimiser.lowering.links import link_faces, needs_distinct_variables, unshare
from fznopt.optimiser.lowering.marks import drop_unsafe_marks
from fznopt.optimiser.lowering.natives import declaration, has_native_form, write_native
from fznopt.optimiser.lowering.placed import Placed
from fznopt.optimiser.rebuild.pins import needs_own_name, variables_in
from fznopt.optimiser.structure.solve_item import counts_constraints
from fznopt.optimiser.targets.target import Target
from fznopt.terms.nodes import (
    INTACT,
    REWRITTEN,
    TRUE,
    And,
    Junction,
    Member,
    Node,
    Opaque,
    Sum,
    Table,
    Xor,
    wants_domain_consistency,
)
from fznopt.terms.problem import Problem, Unsatisfiable


def lower(problem: Problem, target: Target, boolean_sums: bool) -> Model:
    if not problem.unsatisfiable:
        try:
            legalise(problem, target)
        except Unsatisfiable:
            problem.unsatisfiable = True
    if problem.unsatisfiable:
        model = _contradiction(problem.model, target)
    else:
        model = _Lowering(problem, target, boolean_sums).run()
    model.library = target.library
    return model


def _contradiction(source: Model, target: Target) -> Model:
    model = Model()
    model.variables, model.arrays, model.solve = source.variables[:], source.arrays[:], source.solve
    # Chuffed crashes on an empty domain and accepts an empty false sum; both solvers understand this.
    model.constraints = [
        Constraint("int_le", (1, 0)) if target.is_linear else Constraint("bool_eq", (False, True))
    ]
    return model


class _Lowering:
    def __init__(self, problem: Problem, target: Target, boolean_sums: bool) -> None:
        self.problem = problem
        self.target = target
        self.boolean_sums = boolean_sums
        self.faces = Faces(problem, not target.constants_in_search)
        self.new_names: set[str] = set()
        self.hidden_uses = False
        self.has_tables = bool(problem.live_of(Table))

    def run(self) -> Model:
        problem, faces, source = self.problem, self.faces, self.problem.model
        model = Model()
        model.solve = self._write_interface()
        nodes = problem.live()
        for node in nodes:
            if node.half:
                faces.of(node.result, True)
        turns: list[list[Node]] = [[], [], [], []]
        for node in nodes:
            turns[_turn(node)].append(node)
        placed = Placed(len(source.constraints))
        for turn in turns:
            for node in turn:
                for constraint in self._write(node):
                    placed.add(node.position, constraint)
        link_faces(faces, placed)
        drop_unsafe_marks(problem, nodes, faces, self.hidden_uses)

        for variable in source.variables + problem.new_sets:
            kept = faces.namesake(variable)
            if kept is not None and kept not in problem.retired:
                model.variables.append(kept)
        model.variables += faces.added
        model.arrays = [faces.arrays[array] for array in source.arrays if array in faces.arrays]
        model.arrays += faces.tables.values()
        model.constraints = faces.bounds + placed.in_order()
        if self.boolean_sums and self.target.reads >= overlaps.NEEDED and not counts_constraints(source):
            overlaps.write_as_sets(model, faces)
        _settle_definitions(model, problem.retired)
        used = predicates_used(model)
        model.predicates = {name: text for name, text in source.predicates.items() if name in used}
        for name in sorted((self.new_names | (used & overlaps.NEEDED)) - model.predicates.keys()):
            if parameters := declaration(name, self.target):
                model.predicates[name] = parameters
        return model

    def _write_interface(self) -> Solve:
        faces, source = self.faces, self.problem.model
        # Set and float variables pass through as they are, with whatever their annotations name.
        sources = self.problem.sources
        notes = [v.annotations for v in source.variables if v.annotations and v not in sources]
        named = [faces.keep_name(variable) for variable in faces.named]
        for variable in variables_in(notes):
            faces.keep_name(variable)
        for variable in named:
            variable.annotations = faces.carry(variable.annotations)
        solve = Solve(source.solve.goal, *faces.carry((source.solve.objective, source.solve.annotations)))
        for array in source.arrays:
            if array.shape is not None or needs_own_name(array.annotations):
                faces.translate(array)
        return solve

    def _write(self, node: Node) -> list[Constraint]:
        faces = self.faces
        origin = node.origin if origin_is_readable(node, self.target) or isinstance(node, Opaque) else None
        written = self._new_form(node, origin)
        if not written:
            assert origin is not None
            written = origins.write_origin(faces, node, origin, self.target)
            if node.state != INTACT:
                self.hidden_uses |= origins.has_hidden_uses(faces, node, origin)
            if written[0].name != origin.name:
                self.new_names.add(written[0].name)
            return written

        constraint = written[0]
        self.new_names.add(constraint.name)
        if node.origin is not None:
            constraint.annotations = faces.carry(node.origin.annotations)
            if node.state != REWRITTEN and node.origin.defines is not None:
                constraint.defines = faces.made_for(node.origin.defines)
        if node.result > TRUE and (not node.half or isinstance(node, Sum)) and len(written) == 1:
            last = constraint.args[-1]
            constraint.defines = last if type(last) is Variable else faces.made[2 * node.result]
        return unshare(faces, constraint) if needs_distinct_variables(node) else written

    def _new_form(self, node: Node, origin: Constraint | None) -> list[Constraint]:
        """Nothing if the node's readable origin is the better form."""
        faces, target = self.faces, self.target
        if isinstance(node, Sum):
            return self._write_sum(node, origin)
        if isinstance(node, (Junction, Xor)):
            return self._write_connective(node, origin)
        if isinstance(node, Member):
            return [] if origin else [conditions.write_membership(faces, node)]
        if isinstance(node, Opaque) or (
            origin and (node.state == INTACT or not has_native_form(node, target))
        ):
            return []
        return [write_native(faces, node, target)]

    def _write_sum(self, node: Sum, origin: Constraint | None) -> list[Constraint]:
        faces, target, largest = self.faces, self.target, self.problem.range.largest
        if origin and (abs(node.rhs) > largest or any(abs(a) > largest for a in node.coefficients)):
            return []
        if (
            self.boolean_sums
            and conditions.is_boolean_sum(faces, node)
            and not wants_domain_consistency(node)
        ):
            if conditions.control_suffix(node) in target.weighted_sums:
                return [conditions.write_sum(faces, node, target, boolean=True)]
            if count := conditions.write_unit_sum(faces, node, target):
                return [count]
        if node.half and not conditions.has_half_form(node, target):
            return []
        # Gecode's reader makes one variable of an int_eq's two, which a table may not survive.
        unsafe = self.has_tables and origin and origin.name == "int_eq"
        if origin and node.state == INTACT and not unsafe and origins.fits(faces, origin):
            return []
        return [conditions.write_sum(faces, node, target, boolean=False)]

    def _write_connective(self, node: Junction | Xor, origin: Constraint | None) -> list[Constraint]:
        faces, intact = self.faces, node.state == INTACT
        if origin and intact and (origins.fits(faces, origin) or _only_origin_says(node)):
            return []
        if origin and origins.spares_a_face(faces, node, origin):
            return []
        if isinstance(node, Xor):
            return [conditions.write_parity(faces, node)]
        return conditions.write_junction(faces, node, self.target)


def _turn(node: Node) -> int:
    """Nodes that need particular faces go first, so that the others can make do with those."""
    if not isinstance(node, (Sum, Junction, Xor)):
        return 0
    return 1 if node.result > TRUE else 2 if isinstance(node, Sum) else 3


def _only_origin_says(node: Node) -> bool:
    """Legalising leaves these whole only because their origin is readable."""
    return (node.half and isinstance(node, (And, Xor))) or (isinstance(node, Xor) and len(node.args) > 2)


def _settle_definitions(model: Model, retired: set[Variable]) -> None:
    """Leave at most one `defines_var` for each variable, and only for a marked one."""
    claimed = set(retired)
    for constraint in model.constraints:
        variable = constraint.defines
        if variable is not None:
            if is_marked(variable) and variable not in claimed:
                claimed.add(variable)
            else:
                constraint.defines = None

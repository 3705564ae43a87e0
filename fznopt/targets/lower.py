"""From the term graph to a flat model. A node that nothing improved is written as it was read."""

from __future__ import annotations

from operator import itemgetter

from fznopt.flatzinc.model import Array, Constraint, Model, Solve, Variable
from fznopt.rebuild.pins import needs_own_name, variables_in
from fznopt.targets import conditions
from fznopt.targets.faces import DEFINED, Faces
from fznopt.targets.legalise import legalise, origin_is_readable
from fznopt.targets.links import link_faces, unshare
from fznopt.targets.marks import drop_unsafe_marks
from fznopt.targets.natives import declaration, has_native_form, write_native
from fznopt.targets.profiles import GECODE, STD, Target
from fznopt.terms.domains import LIMIT
from fznopt.terms.nodes import (
    AND,
    CARDINALITY,
    DISJUNCTIVE,
    IN,
    INTACT,
    INVERSE,
    NE,
    OPAQUE,
    OR,
    POW,
    REWRITTEN,
    TABLE,
    TRUE,
    XOR,
    Node,
)
from fznopt.terms.problem import Problem, Unsatisfiable

_NEED_DISTINCT = (CARDINALITY, TABLE, DISJUNCTIVE, INVERSE, OPAQUE)


def lower(problem: Problem, target: Target, boolean_sums: bool) -> Model:
    if not problem.unsatisfiable:
        try:
            legalise(problem, target)
        except Unsatisfiable:
            problem.unsatisfiable = True
    if problem.unsatisfiable:
        return _contradiction(problem.model)
    return _Lowering(problem, target, boolean_sums and target is not STD).run()


def _contradiction(source: Model) -> Model:
    model = Model()
    model.variables, model.arrays, model.solve = source.variables[:], source.arrays[:], source.solve
    # Chuffed crashes on an empty domain and accepts an empty false sum; both solvers understand this.
    model.constraints = [Constraint("bool_eq", (False, True))]
    return model


class _Lowering:
    def __init__(self, problem: Problem, target: Target, boolean_sums: bool) -> None:
        self.problem = problem
        self.target = target
        self.boolean_sums = boolean_sums
        self.faces = Faces(problem, target is not GECODE)
        self.new_names: set[str] = set()
        self.hidden_uses = False

    def run(self) -> Model:
        problem, faces, source = self.problem, self.faces, self.problem.model
        model = Model()
        model.solve = self._write_interface()
        nodes = problem.live()
        # Nodes that need particular faces go first, so that the others can make do with those.
        for node in nodes:
            if node.half:
                faces.of(node.result, True)
        turns: tuple[list[Node], ...] = ([], [], [], [])
        for node in nodes:
            turns[0 if node.kind >= IN else 1 if node.result > TRUE else 2 if node.kind <= NE else 3].append(
                node
            )
        placed = [(node.position, item) for turn in turns for node in turn for item in self._write(node)]
        end = len(source.constraints)
        placed += link_faces(faces, end)
        placed.sort(key=itemgetter(0))
        drop_unsafe_marks(problem, nodes, faces, self.hidden_uses)

        for variable in source.variables:
            kept = faces.kept.get(variable) if variable in faces.keys else variable
            if kept is not None:
                model.variables.append(kept)
        model.variables += faces.added
        model.arrays = [faces.arrays[array] for array in source.arrays if array in faces.arrays]
        model.arrays += faces.tables.values()
        model.constraints = faces.bounds + [item for _, item in placed]
        _settle_definitions(model)
        used = {constraint.name for constraint in model.constraints}
        model.predicates = {name: text for name, text in source.predicates.items() if name in used}
        for name in sorted(self.new_names - model.predicates.keys()):
            if parameters := declaration(name):
                model.predicates[name] = parameters
        return model

    def _write_interface(self) -> Solve:
        faces, source = self.faces, self.problem.model
        for variable in faces.named:
            faces.keep_name(variable)
        for variable in faces.named:
            faces.kept[variable].annotations = faces.carry(faces.kept[variable].annotations)
        solve = Solve(source.solve.goal, *faces.carry((source.solve.objective, source.solve.annotations)))
        for array in source.arrays:
            if array.shape is not None or needs_own_name(array.annotations):
                faces.translate(array)
        return solve

    def _write(self, node: Node) -> list[Constraint]:
        faces, kind = self.faces, node.kind
        readable = origin_is_readable(node, self.target)
        if kind > IN:
            keep = readable and (node.state == INTACT or not has_native_form(node, self.target))
            if keep or kind == OPAQUE:
                return self._write_origin(node)
            constraint = write_native(faces, node, self.target)
        elif kind == IN:
            if readable:
                return self._write_origin(node)
            constraint = conditions.write_membership(faces, node)
        elif kind <= NE:
            boolean = self.boolean_sums and conditions.is_boolean_sum(faces, node)
            unit = None
            if boolean and not self.target.boolean_sums:
                unit = conditions.write_unit_sum(faces, node)
                boolean = unit is not None
            if readable and node.state == INTACT and not boolean and self._origin_fits(node):
                return self._write_origin(node)
            if readable and max(abs(node.rhs), max(node.data), -min(node.data)) > LIMIT:
                return self._write_origin(node)
            constraint = unit or conditions.write_sum(faces, node, boolean)
        elif readable and node.state == INTACT and (self._origin_fits(node) or _only_origin_says(node)):
            return self._write_origin(node)
        elif readable and self._spares_a_face(node):
            return self._write_origin(node)
        elif kind == XOR:
            constraint = conditions.write_parity(faces, node)
        else:
            constraint = conditions.write_junction(faces, node)

        self.new_names.add(constraint.name)
        if node.origin is not None:
            constraint.annotations = faces.carry(node.origin.annotations)
            if node.state != REWRITTEN and node.origin.defines is not None:
                constraint.defines = faces.made.get(faces.keys.get(node.origin.defines, -1))
        if node.result > TRUE and (not node.half or kind <= NE):
            last = constraint.args[-1]
            constraint.defines = last if type(last) is Variable else faces.made.get(2 * node.result)
        return unshare(faces, constraint) if kind in _NEED_DISTINCT else [constraint]

    def _origin_fits(self, node: Node) -> bool:
        """Whether the origin can be written without linking one more face to any variable."""
        faces = self.faces
        keys, made, shown = faces.keys, faces.made, faces.shown
        assert node.origin is not None
        for arg in node.origin.args:
            kind = type(arg)
            for expr in arg if kind is tuple else arg.elements if kind is Array and arg.is_var else (arg,):
                key = keys.get(expr)
                if key is not None and key not in made and key >> 2 in shown:
                    return False
        return True

    def _spares_a_face(self, node: Node) -> bool:
        """Whether a clause was a half-reified test of a 0/1 integer that has no other need of a Boolean."""
        assert node.origin is not None
        made = self.faces.made
        is_test = node.kind == OR and node.result == TRUE and node.origin.name.startswith("int_")
        if not is_test or not node.origin.name.endswith("_imp") or len(node.args) != 2:
            return False
        return self._origin_fits(node) and any(
            ref >> 1 in self.faces.shown and 2 * ref + 1 not in made and 2 * (ref ^ 1) + 1 not in made
            for ref in node.args
        )

    def _write_origin(self, node: Node) -> list[Constraint]:
        faces, old = self.faces, node.origin
        assert old is not None
        args = tuple(map(faces.translate, old.args))
        if node.kind == OPAQUE:
            # A solver may insist on a variable for a scalar, but takes constants in any array.
            args = tuple(
                [faces.carry(arg) if type(arg) is Variable else new for arg, new in zip(old.args, args)]
            )
        constraint = Constraint(old.name, args, old.annotations and faces.carry(old.annotations))
        if node.state != INTACT:
            written = {
                faces.keys[variable] >> 2 for variable in variables_in(old.args) if variable in faces.keys
            }
            self.hidden_uses |= bool(
                (written & faces.shown) - {ref >> 1 for ref in (*node.args, node.result)}
            )
        if old.defines is not None:
            key = faces.keys.get(old.defines)
            constraint.defines = old.defines if key is None else faces.made.get(key)
        if old.name == "int_pow" and node.kind == POW and self.target is GECODE and type(args[1]) is int:
            constraint.name = "gecode_int_pow" if args[1] >= 0 else old.name
            self.new_names.add(constraint.name)
        if node.kind in _NEED_DISTINCT or (node.kind <= NE and node.state != INTACT):
            now = variables_in(args)
            repeats = len(now) - len(set(now))
            before = variables_in(old.args) if repeats and node.kind != TABLE else []
            if repeats > len(before) - len(set(before)):
                return unshare(faces, constraint)
        return [constraint]


def _only_origin_says(node: Node) -> bool:
    """Legalising leaves these whole only because their origin is readable."""
    return (node.half and node.kind in (AND, XOR)) or (node.kind == XOR and len(node.args) > 2)


def _settle_definitions(model: Model) -> None:
    """Leave at most one `defines_var` for each variable, and only for a marked one."""
    claimed: set[Variable] = set()
    for constraint in model.constraints:
        variable = constraint.defines
        if variable is not None:
            if variable in claimed or DEFINED not in variable.annotations:
                constraint.defines = None
            claimed.add(variable)

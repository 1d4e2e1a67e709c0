"""Reads a Pyomo model into a tree of scopes and choices, with every constraint already a JSON statement."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pyomo.core.base.component import ActiveComponent
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.constraint import IConstraint
from pyomo.core.kernel.objective import IObjective
from pyomo.core.kernel.sos import ISOS
from pyomo.dae import DerivativeVar, Integral
from pyomo.environ import Block, Constraint, LogicalConstraint, Objective, SOSConstraint, Suffix
from pyomo.gdp import Disjunct, Disjunction

from .._errors import ModelError
from .._sos import sos_terms
from ._columns import Columns
from ._logic import Logic
from ._numbers import evaluate
from ._places import Places, at, describe

_KERNEL_TYPES: dict[Any, Any] = {IConstraint: Constraint, IObjective: Objective, ISOS: SOSConstraint}
_READ_TYPES: frozenset[Any] = frozenset(
    {Constraint, LogicalConstraint, SOSConstraint, Objective, Disjunct, Disjunction}
)


@dataclass(eq=False)
class Scope:
    """The model itself, or a Disjunct that may be true."""

    block: Any
    statements: list[Any] = field(default_factory=list)
    choices: list["Choice"] = field(default_factory=list)
    #: Disjuncts that are declared here and belong to no active Disjunction.
    loose: list["Scope"] = field(default_factory=list)


@dataclass(eq=False)
class Choice:
    """A Disjunction, less its disjuncts that cannot be true."""

    disjunction: Any
    options: list[Scope]


class Tree:
    def __init__(self, model: Any, columns: Columns, logic: Logic, places: Places) -> None:
        self._columns: Columns = columns
        self._logic: Logic = logic
        self._places: Places = places
        self._declared: list[tuple[Scope, Any]] = []
        self.objectives: list[Any] = []
        #: By id: every Disjunct that was met, its scope if it may be true, and how many Disjunctions list it.
        self.disjuncts: dict[int, Any] = {}
        self.scopes: dict[int, Scope] = {}
        self.uses: Counter[int] = Counter()
        #: By id, the disjuncts of Disjunctions that lie inside false disjuncts.
        self.dropped: dict[int, Any] = {}
        self.root: Scope = Scope(model)
        self._read(self.root)
        # Reading one may declare more, which lengthens the list.
        for scope, disjunct in self._declared:
            listed = id(disjunct) in self.disjuncts or id(disjunct) in self.dropped
            if not listed and (inner := self._enter(disjunct)):
                scope.loose.append(inner)

    def _read(self, scope: Scope) -> None:
        for kind, part in _parts(scope.block):
            if kind is Disjunction:
                self.uses.update(map(id, part.disjuncts))
                scope.choices.append(Choice(part, [inner for inner in map(self._enter, part.disjuncts) if inner]))
            elif kind is Disjunct:
                self._declared.append((scope, part))
            elif kind is Objective:
                if scope is not self.root:
                    raise ModelError(f"{describe(part)}: an objective cannot stand in a Disjunct")
                self.objectives.append(part)
            else:
                known = len(self._logic.definitions)
                with at(part):
                    statements = self._statements(kind, part)
                for statement in (*statements, *self._logic.definitions[known:]):
                    self._places.note(statement, part)
                scope.statements += statements

    def _statements(self, kind: Any, part: Any) -> list[Any]:
        if kind is Constraint:
            # Of a quadratic that is not convex, the solver tells the name and not the place.
            return [{"name": part.name, **c} if "quadratic" in c else c for c in self._logic.algebra.constraint(part)]
        if kind is LogicalConstraint:
            return [self._logic.statement(part.expr)]
        weighted = part.get_items() if hasattr(part, "get_items") else part.items()  # The second in a kernel model.
        members = [self._columns.name(variable) for variable, _ in sorted(weighted, key=lambda item: evaluate(item[1]))]
        return [{"or": terms} for terms in sos_terms(members, part.level)]

    def _enter(self, disjunct: Any) -> Scope | None:
        if id(disjunct) in self.disjuncts:
            return self.scopes.get(id(disjunct))
        self.disjuncts[id(disjunct)] = disjunct
        if _may_be_true(disjunct):
            scope = self.scopes[id(disjunct)] = Scope(disjunct)
            self._read(scope)
            return scope
        self._drop_inner(disjunct)
        return None

    def _drop_inner(self, disjunct: Any) -> None:
        """Nothing inside a false disjunct binds, so it is not even read, and may be of any kind."""
        for disjunction in disjunct.component_data_objects(Disjunction, descend_into=Block):
            for inner in disjunction.disjuncts:
                if id(inner) not in self.dropped:
                    self.dropped[id(inner)] = inner
                    self._drop_inner(inner)


def _may_be_true(disjunct: Any) -> bool:
    indicator = disjunct.indicator_var
    if indicator.fixed and indicator.value is None:
        raise ModelError(f"{describe(disjunct)}: its indicator_var is fixed but has no value")
    if indicator.fixed and not indicator.value:
        return False
    if not disjunct.active:
        raise ModelError(f"{describe(disjunct)}: it is deactivated, but its indicator_var is not fixed to False")
    if not disjunct.binary_indicator_var.is_integer():
        raise ModelError(f"{describe(disjunct)}: its binary_indicator_var has been relaxed")
    return True


def _parts(block: Any) -> Iterator[tuple[Any, Any]]:
    """The active parts of a block and of the plain Blocks within it, each once, with their types."""
    if isinstance(block, IBlock):
        parts = ((_KERNEL_TYPES.get(part.ctype), part) for part in block.components(active=True))
        yield from ((kind, part) for kind, part in parts if kind)
        return
    # A Reference lists parts a second time.
    seen: set[int] = set()
    for component in block.component_objects(active=True, descend_into=Block):
        kind = component.ctype
        if kind not in _READ_TYPES:
            _require_harmless(component)
            continue
        for part in component.values():
            if part.active and id(part) not in seen:
                seen.add(id(part))
                yield kind, part


def _require_harmless(component: Any) -> None:
    """To pass over a component that restricts the model would give a wrong answer."""
    kind = component.ctype
    if kind is Suffix and component.local_name == "sosno" and len(component) > 0:
        raise ModelError(f"{describe(component)}: state special ordered sets with SOSConstraint")
    if kind in (DerivativeVar, Integral) or (isinstance(component, ActiveComponent) and kind not in (Block, Suffix)):
        raise ModelError(f"{describe(component)}: hullbound does not take this kind of component; transform it first")

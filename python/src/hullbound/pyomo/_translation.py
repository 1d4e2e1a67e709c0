"""A Pyomo model as a JSON model. The Pyomo model is only read."""

import math
from typing import Any

from pyomo.core.base.block import BlockData
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.constraint import IConstraint
from pyomo.environ import Constraint

from .._errors import ModelError
from ._choices import Choices
from ._columns import Columns
from ._logic import Logic
from ._numbers import Numbers
from ._places import Places, at
from ._tree import Tree


class Translation:
    def __init__(self, model: Any, *, warmstart: bool = False, symbolic: bool = False) -> None:
        """With `symbolic`, the numbers of linear parts that depend on mutable Params are parameters."""
        _require_model(model)
        self.model: Any = model
        self.numbers: Numbers = Numbers(symbolic)
        self.columns: Columns = Columns()
        self.places: Places = Places()
        #: The place among the model's disjunctions of each outermost `or`, by id.
        self.disjunction_numbers: dict[int, int] = {}
        #: For each row, the Constraint that it is, if it is one.
        self.constraints: list[Any] = []
        self.json: dict[str, Any] = {"version": 1, "name": str(model.name or "model"), "sense": "minimize"}
        self.json |= {"variables": [], "constraints": [], "disjunctions": [], "cones": [], "logic": []}

        logic = Logic(self.columns, self.numbers)
        tree = Tree(model, self.columns, logic, self.places)
        self.objective: Any = _only(tree.objectives)
        for_objective = [] if self.objective is None else self._set_objective(logic)
        # A whole point shows which terms hold. A partial one needs the indicators to say so.
        partial = warmstart and any(variable.value is None for variable in self.columns.variables.values())
        self.choices: Choices = Choices(tree, self.columns, self.places, started=partial)
        for statement in (*self.choices.statements(tree.root), *for_objective, *logic.definitions):
            self._require(statement)
        # Whether a quadratic is a cone can turn on a bound.
        self.json["variables"] = self.columns.to_json(self.numbers, movable=not logic.algebra.has_quadratics)
        if self.numbers.movable:
            self.json["parameters"] = [{"name": name, "value": now} for name, (_, now) in self.numbers.movable.items()]
        self.start: dict[str, float] | None = self._start() if warmstart else None

    def _set_objective(self, logic: Logic) -> list[Any]:
        minimize = self.objective.is_minimizing()
        with at(self.objective):
            objective, conditions = logic.algebra.objective(self.objective.expr, minimize=minimize)
        self.json["sense"] = "minimize" if minimize else "maximize"
        self.json["objective"] = self.places.note(objective, self.objective)
        return [self.places.note(condition, self.objective) for condition in conditions]

    def _require(self, statement: dict[str, Any]) -> None:
        """Adds a statement that always holds, under the key for its kind."""
        origin = self.places.origin(statement)
        if "cone" in statement:
            key, item = "cones", statement["cone"]
        elif "or" in statement:
            key, item = "disjunctions", {"terms": statement["or"]}
            self.disjunction_numbers[id(statement)] = len(self.json[key])
        elif "coefficients" in statement:
            key, item = "constraints", statement
            self.constraints.append(origin if origin.ctype in (Constraint, IConstraint) else None)
        else:
            key, item = "logic", {"require": statement}
        named = item if origin is None else {"name": origin.name, **item}
        self.json[key].append(self.places.note(named, origin))

    def _start(self) -> dict[str, float]:
        given = ((name, variable.value) for name, variable in self.columns.variables.items())
        return {name: float(value) for name, value in given if value is not None and math.isfinite(value)}


def _require_model(model: Any) -> None:
    if not isinstance(model, BlockData | IBlock):
        raise ModelError(f"expected a Pyomo model or block, found a {type(model).__name__}")
    if isinstance(model, BlockData) and not model.is_constructed():
        raise ModelError(f"the model {model.name!r} is abstract; solve the result of its create_instance()")


def _only(objectives: list[Any]) -> Any:
    if len(objectives) > 1:
        names = ", ".join(repr(objective.name) for objective in objectives[:5])
        raise ModelError(f"the model has {len(objectives)} active objectives ({names}); deactivate all but one")
    return objectives[0] if objectives else None

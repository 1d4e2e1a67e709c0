"""Turns Pyomo's fixed expressions into numbers, or into parameters of the JSON model."""

import math
from typing import Any

from pyomo.common.numeric_types import native_numeric_types
from pyomo.environ import value

from .._errors import ModelError


def evaluate(expression: Any) -> float:
    return float(expression if type(expression) in native_numeric_types else value(expression))


def _finite(number: float) -> float:
    if not math.isfinite(number):
        raise ModelError(f"expected a finite number, found {number}")
    return number


class Numbers:
    """With `symbolic`, remembers each number that a mutable Param could change, for the sake of scenarios."""

    def __init__(self, symbolic: bool) -> None:
        self.symbolic: bool = symbolic
        #: By the name of the JSON parameter that stands for it, each expression and the value that it had.
        self.movable: dict[str, tuple[Any, float]] = {}
        #: By id, the expressions whose values are built into the JSON model.
        self.rigid: dict[int, tuple[Any, float]] = {}
        self._names: dict[int, str] = {}

    def number(self, expression: Any) -> float:
        """For a place that takes no parameter."""
        return _finite(self._rigid(expression))

    def quantity(self, expression: Any, *, movable: bool = True) -> Any:
        """For a linear coefficient, a bound, a side or a constant."""
        if not (movable and self._may_change(expression)):
            return self.number(expression)
        name = self._names.setdefault(id(expression), f"p{len(self._names)}")
        self.movable[name] = (expression, _finite(evaluate(expression)))
        return {"parameters": {name: 1}}

    def sides(self, lower: Any, upper: Any, constant: Any = 0, *, movable: bool = True) -> dict[str, Any]:
        """The finite ones of a pair of sides, less a constant."""
        sides = {}
        for key, side, infinite in (("lower", lower, -math.inf), ("upper", upper, math.inf)):
            if side is None:
                continue
            if evaluate(side) == infinite:
                self._rigid(side)
            else:
                sides[key] = self.quantity(side - constant, movable=movable)
        return sides

    def _may_change(self, expression: Any) -> bool:
        return self.symbolic and type(expression) not in native_numeric_types and not expression.is_constant()

    def _rigid(self, expression: Any) -> float:
        number = evaluate(expression)
        if self._may_change(expression):
            self.rigid[id(expression)] = (expression, number)
        return number

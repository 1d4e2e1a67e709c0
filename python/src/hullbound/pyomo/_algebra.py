"""Pyomo's constraints and objectives as conditions of the JSON model."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pyomo.core import expr as nodes
from pyomo.core.expr.logical_expr import CountIfExpression
from pyomo.core.expr.numvalue import polynomial_degree
from pyomo.repn import generate_standard_repn

from .._errors import ModelError
from ._columns import Columns
from ._cones import Affine, Function, function_of, is_affine, is_kernel_cone, kernel_cone, summands
from ._numbers import Numbers


@dataclass
class _Body:
    """A polynomial of degree 2 at most, whose numbers may still be Pyomo expressions, plus weighted functions."""

    constant: Any
    linear: dict[str, Any]
    quadratic: list[tuple[str, str, Any]]
    functions: list[tuple[float, Function]] = field(default_factory=list)
    #: What defines the variables that were added for it.
    conditions: list[Any] = field(default_factory=list)


class Algebra:
    def __init__(self, columns: Columns, numbers: Numbers, binary_of: Callable[[Any], str]) -> None:
        """`binary_of` gives a 0-1 variable that is 1 when a logical expression is true."""
        self._columns: Columns = columns
        self._numbers: Numbers = numbers
        self._binary_of: Callable[[Any], str] = binary_of
        self.has_quadratics: bool = False

    def constraint(self, constraint: Any) -> list[Any]:
        """Its conditions. A linear one has exactly one, oriented as Pyomo orients it for duals."""
        if is_kernel_cone(constraint):
            return [kernel_cone(constraint, self._affine)]
        try:
            lower, body, upper = constraint.to_bounded_expression()
        except ValueError:
            # A range with a variable at one end.
            return self.relation(constraint.expr)
        return self._row(lower, body, upper, movable=True)

    def relation(self, relation: Any) -> list[Any]:
        """The conditions of a comparison that stands in logic."""
        strict = getattr(relation, "strict", False)
        if not isinstance(relation, nodes.EqualityExpression | nodes.InequalityExpression | nodes.RangedExpression) or (
            any(strict) if isinstance(strict, tuple) else strict
        ):
            raise ModelError(f"{relation} is a strict comparison; use <=, >= or ==")
        lower = 0 if isinstance(relation, nodes.EqualityExpression) else None
        pairs = zip(relation.args, relation.args[1:], strict=False)
        return [condition for left, right in pairs for condition in self._row(lower, left - right, 0, movable=False)]

    def objective(self, expression: Any, *, minimize: bool) -> tuple[dict[str, Any], list[Any]]:
        """The objective, and the conditions that go with it."""
        direction = 1 if minimize else -1
        body = self._body(expression, direction)
        self._bound_functions(body)
        costs, constant = self._coefficients(body, movable=True), self._numbers.quantity(body.constant)
        return {"coefficients": costs, "constant": constant, **self._quadratic(body)}, body.conditions

    def _row(self, lower: Any, expression: Any, upper: Any, *, movable: bool) -> list[Any]:
        body = self._polynomial(expression)
        if body is None:
            finite = self._numbers.sides(lower, upper, movable=False)
            if not finite:
                return []
            body = self._body(expression, ("upper" in finite) - ("lower" in finite))
        movable = movable and not body.quadratic
        sides = self._numbers.sides(lower, upper, body.constant, movable=movable)
        if len(body.functions) == 1 and not body.quadratic and not body.functions[0][1].two_sided:
            # The rest of the row is then the function's bound, and no variable need be added.
            (weight, function), (side,) = body.functions[0], sides.values()
            rest = {name: -coefficient / weight for name, coefficient in body.linear.items()}
            return [*function.bound({"coefficients": rest, "constant": side / weight}), *body.conditions]
        self._bound_functions(body)
        row = {"coefficients": self._coefficients(body, movable=movable), **self._quadratic(body), **sides}
        return [row, *body.conditions]

    def _coefficients(self, body: _Body, *, movable: bool = False) -> dict[str, Any]:
        quantity = self._numbers.quantity
        return {name: quantity(coefficient, movable=movable) for name, coefficient in body.linear.items()}

    def _quadratic(self, body: _Body) -> dict[str, Any]:
        if not body.quadratic:
            return {}
        self.has_quadratics = True
        return {"quadratic": [[x, y, self._numbers.number(coefficient)] for x, y, coefficient in body.quadratic]}

    def _affine(self, expression: Any) -> Affine:
        body = self._polynomial(expression)
        if body is None or body.quadratic:
            raise ModelError(f"{expression} is not linear")
        return {"coefficients": self._coefficients(body), "constant": self._numbers.number(body.constant)}

    def _polynomial(self, expression: Any) -> _Body | None:
        try:
            repn = generate_standard_repn(expression, compute_values=not self._numbers.symbolic, quadratic=True)
        except (TypeError, ValueError):
            for variable in nodes.identify_variables(expression):
                if variable.fixed and variable.value is None:
                    raise ModelError(f"{variable.name} is fixed but has no value") from None
            if any(isinstance(part, CountIfExpression) for _, part in summands(expression)):
                return None
            raise
        if repn.nonlinear_expr is not None:
            return None
        name = self._columns.name
        linear = dict(zip(map(name, repn.linear_vars), repn.linear_coefs, strict=True))
        products = zip(repn.quadratic_vars, repn.quadratic_coefs, strict=True)
        return _Body(repn.constant, linear, [(name(x), name(y), coefficient) for (x, y), coefficient in products])

    def _body(self, expression: Any, direction: int) -> _Body:
        """`direction` is 1 if the expression is held down, −1 if it is held up, and 0 if both."""
        body = self._polynomial(expression)
        if body is not None:
            return body
        if self._numbers.symbolic:
            raise ModelError("a parameter may decide whether this function is convex")
        parts = [(weight, part, _is_polynomial(part)) for weight, part in summands(expression) if weight]
        body = self._polynomial(sum(weight * part for weight, part, plain in parts if plain))
        if body is None:
            raise ModelError(f"{_shown(expression)} is neither linear nor quadratic")
        for weight, part, plain in parts:
            if not plain:
                self._add_function(body, weight, part, direction)
        return body

    def _add_function(self, body: _Body, weight: float, part: Any, direction: int) -> None:
        if isinstance(part, CountIfExpression):
            for name in map(self._binary_of, part.args):
                body.linear[name] = body.linear.get(name, 0) + weight
        elif isinstance(part, nodes.AbsExpression) and is_affine(part.args[0]):
            self._add_absolute(body, weight, self._affine(part.args[0]), exactly=weight * direction <= 0)
        elif found := function_of(part, self._affine):
            weight, function = weight * found[0], found[1]
            if weight and (direction == 0 or (weight * direction > 0) != function.convex):
                shape, held = ("convex", "above") if function.convex else ("concave", "below")
                raise ModelError(f"it is not convex: {_shown(part)} is {shape}, so it can be limited only from {held}")
            body.functions += [(weight, function)] if weight else []
        else:
            raise ModelError(f"{_shown(part)} is not linear, quadratic, or a function that a cone can state")

    def _add_absolute(self, body: _Body, weight: float, inner: Affine, *, exactly: bool) -> None:
        """t ≥ ±u, and where nothing holds t down, t ≤ u or t ≤ −u."""
        t = self._columns.add(lower=0)
        body.linear[t] = weight
        rows = [
            ({t: 1, **{name: -sign * a for name, a in inner["coefficients"].items()}}, sign * inner["constant"])
            for sign in (1, -1)
        ]
        body.conditions += [{"coefficients": coefficients, "lower": side} for coefficients, side in rows]
        if exactly:
            body.conditions.append(
                {"or": [{"coefficients": coefficients, "upper": side} for coefficients, side in rows]}
            )

    def _bound_functions(self, body: _Body) -> None:
        """Puts a variable in the place of each function."""
        for weight, function in body.functions:
            t = self._columns.add(lower=0) if function.convex or function.two_sided else self._columns.add()
            body.linear[t] = weight
            body.conditions += function.bound({"coefficients": {t: 1}})


def _is_polynomial(part: Any) -> bool:
    return not isinstance(part, CountIfExpression) and polynomial_degree(part) in (0, 1, 2)


def _shown(expression: Any) -> str:
    text = str(expression)
    return text if len(text) <= 100 else f"{text[:100]}…"

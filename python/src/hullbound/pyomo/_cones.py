"""The convex and concave functions that a cone can state, and the cones of `pyomo.kernel`."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from pyomo.common.numeric_types import native_numeric_types
from pyomo.contrib.fbbt.fbbt import compute_bounds_on_expr
from pyomo.core import expr as nodes
from pyomo.core.expr.compare import compare_expressions
from pyomo.core.expr.numvalue import is_fixed, polynomial_degree
from pyomo.core.kernel import conic

from .._errors import ModelError
from ._numbers import evaluate

Affine = dict[str, Any]
ToAffine = Callable[[Any], Affine]

_ONE: Affine = {"constant": 1}


@dataclass(frozen=True)
class Function:
    """A function f. `bound(t)` gives the conditions for t ≥ f if it is convex, and for t ≤ f if it is concave."""

    convex: bool
    bound: Callable[[Affine], list[Any]]
    #: The conditions also ask t ≥ −f, so t must be a variable of its own.
    two_sided: bool = False


def cone(kind: str, *rows: Affine, weights: list[float] | None = None) -> dict[str, Any]:
    return {"cone": {"type": kind, "rows": list(rows), **({"weights": weights} if weights else {})}}


def summands(expression: Any, weight: float = 1) -> Iterator[tuple[float, Any]]:
    """The weighted parts of a sum, through constant factors and named expressions."""
    if type(expression) in native_numeric_types or not expression.is_expression_type() or is_fixed(expression):
        yield weight, expression
    elif expression.is_named_expression_type():
        yield from summands(expression.expr, weight)
    elif isinstance(expression, nodes.SumExpression):
        for part in expression.args:
            yield from summands(part, weight)
    elif isinstance(expression, nodes.NegationExpression):
        yield from summands(expression.args[0], -weight)
    elif isinstance(expression, nodes.ProductExpression) and any(map(is_fixed, expression.args)):
        factor, other = expression.args if is_fixed(expression.args[0]) else reversed(expression.args)
        yield from summands(other, weight * evaluate(factor))
    elif isinstance(expression, nodes.DivisionExpression) and is_fixed(expression.args[1]):
        yield from summands(expression.args[0], weight / evaluate(expression.args[1]))
    else:
        yield weight, expression


def function_of(expression: Any, affine: ToAffine) -> tuple[float, Function] | None:
    """The expression as a multiple of a known function."""
    args = expression.args
    name = expression.getname() if isinstance(expression, nodes.UnaryFunctionExpression) else None
    if name == "sqrt":
        return _power(args[0], 0.5, affine)
    if name == "exp" and is_affine(args[0]):
        return 1, _exponential(affine(args[0]))
    if name in ("log", "log10") and is_affine(args[0]):
        inner = affine(args[0])
        return 1 if name == "log" else 1 / math.log(10), Function(
            False, lambda t: [cone("exponential", inner, _ONE, t)]
        )
    if isinstance(expression, nodes.PowExpression) and is_fixed(args[1]):
        return _power(args[0], evaluate(args[1]), affine)
    if isinstance(expression, nodes.PowExpression) and is_fixed(args[0]) and is_affine(args[1]):
        return 1, _exponential(affine(math.log(evaluate(args[0])) * args[1]))
    if isinstance(expression, nodes.DivisionExpression) and is_fixed(args[0]):
        found = _power(args[1], -1, affine)
        return found and (evaluate(args[0]), found[1])
    return None


def is_affine(expression: Any) -> bool:
    return polynomial_degree(expression) in (0, 1)


def _exponential(inner: Affine) -> Function:
    return Function(True, lambda t: [cone("exponential", t, _ONE, inner)])


def _power(base: Any, p: float, affine: ToAffine) -> tuple[float, Function] | None:
    if not is_affine(base):
        entries = _squared_entries(base) if p == 0.5 else None
        if entries is None:
            return None
        rows = [affine(entry) for entry in entries]
        return 1, Function(True, lambda t: [cone("quadratic", t, *rows)])
    # A fractional power has no value below 0, but a whole one has, and only an even one above 0 is convex there too.
    even = p > 0 and p % 2 == 0
    if p % 1 == 0:
        least = compute_bounds_on_expr(base)[0]
        if not even and (least is None or least < 0):
            raise ModelError(f"the power {p:g} of {base} is convex only if bounds keep {base} at 0 or more")
    u = affine(base)
    if p < 0:
        return 1, Function(True, lambda t: [cone("power", t, u, _ONE, weights=[1, -p])])
    if p < 1:
        return 1, Function(False, lambda t: [cone("power", u, _ONE, t, weights=[p, 1 - p])], two_sided=True)
    domain = [] if p % 1 == 0 else [{"coefficients": u["coefficients"], "lower": -u["constant"]}]
    return 1, Function(True, lambda t: [cone("power", t, _ONE, u, weights=[1, p - 1]), *domain])


def _is_square(part: Any) -> bool:
    if isinstance(part, nodes.PowExpression):
        return bool(is_fixed(part.args[1]) and evaluate(part.args[1]) == 2)
    return isinstance(part, nodes.ProductExpression) and compare_expressions(*part.args)


def _squared_entries(expression: Any) -> list[Any] | None:
    """The affine expressions whose squares it is written as the sum of."""
    entries = []
    for weight, part in summands(expression):
        if is_fixed(part):
            weight, entry = weight * evaluate(part), 1
        elif _is_square(part):
            entry = part.args[0]
        else:
            return None
        if weight < 0 or not is_affine(entry):
            return None
        entries.append(math.sqrt(weight) * entry)
    return entries


#: The type of each kernel cone, and its attributes in the order of the cone's rows.
_KERNEL_CONES: dict[str, tuple[str, tuple[str, ...]]] = {
    "quadratic": ("quadratic", ("r", "x")),
    "rotated_quadratic": ("rotatedQuadratic", ("r1", "r2", "x")),
    "primal_exponential": ("exponential", ("r", "x1", "x2")),
    "dual_exponential": ("dualExponential", ("r", "x1", "x2")),
    "primal_power": ("power", ("r1", "r2", "x")),
    "dual_power": ("dualPower", ("r1", "r2", "x")),
    "primal_geomean": ("geometricMean", ("r", "x")),
    "dual_geomean": ("dualGeometricMean", ("r", "x")),
}


def is_kernel_cone(constraint: Any) -> bool:
    return isinstance(constraint, conic._ConicBase)


def kernel_cone(constraint: Any, affine: ToAffine) -> dict[str, Any]:
    known = (entry for name, entry in _KERNEL_CONES.items() if isinstance(constraint, getattr(conic, name, ())))
    kind, attributes = next(known, ("", ()))
    if not kind:
        raise ModelError(f"the cone {type(constraint).__name__} is not supported")
    groups = (getattr(constraint, attribute) for attribute in attributes)
    members = [member for group in groups for member in (group if isinstance(group, tuple | list) else [group])]
    alpha = evaluate(constraint.alpha) if hasattr(constraint, "alpha") else None
    return cone(kind, *map(affine, members), weights=None if alpha is None else [alpha, 1 - alpha])

"""Pyomo's logical expressions as statements of the JSON model."""

from itertools import combinations
from typing import Any

from pyomo.common.numeric_types import native_logical_types
from pyomo.core.expr import logical_expr as nodes
from pyomo.core.expr.expr_common import ExpressionType
from pyomo.core.expr.numvalue import is_fixed
from pyomo.environ import value

from .._errors import ModelError
from ._algebra import Algebra
from ._columns import Columns
from ._numbers import Numbers

_CONNECTIVES: dict[type, str] = {
    nodes.AndExpression: "and",
    nodes.OrExpression: "or",
    nodes.ImplicationExpression: "implies",
    nodes.EquivalenceExpression: "iff",
}
_COUNTS: dict[type, str] = {
    nodes.ExactlyExpression: "exactly",
    nodes.AtMostExpression: "atMost",
    nodes.AtLeastExpression: "atLeast",
}


def _constant(truth: bool) -> Any:
    return {"and": []} if truth else {"or": []}


class Logic:
    def __init__(self, columns: Columns, numbers: Numbers) -> None:
        self._columns: Columns = columns
        self._numbers: Numbers = numbers
        self.algebra: Algebra = Algebra(columns, numbers, self._binary_of)
        #: What defines the 0-1 variables that were added. These hold everywhere, and so belong in no disjunct.
        self.definitions: list[Any] = []

    def statement(self, node: Any) -> Any:
        if type(node) in native_logical_types:
            return _constant(node)
        if not hasattr(node, "is_expression_type"):
            raise ModelError(f"{node!r} is not a logical expression")
        if node.is_named_expression_type():
            return self.statement(node.expr)
        if node.is_expression_type(ExpressionType.RELATIONAL):
            return {"and": self.algebra.relation(node)}
        if node.is_expression_type():
            return self._compound(node)
        if not node.is_variable_type():
            return _constant(self._numbers.number(node) != 0 if node.is_parameter_type() else value(node))
        return self._variable(node)

    def _variable(self, variable: Any) -> Any:
        binary = variable.get_associated_binary() if variable.is_logical_type() else variable
        for one in (variable, binary):
            if one is not None and one.fixed:
                if one.value is None:
                    raise ModelError(f"{one.name} is fixed but has no value")
                return _constant(round(one.value) != 0)
        name = self._columns.name(variable if binary is None else binary)
        if binary is not None and binary is not variable:
            self._columns.aliases[id(variable)] = (variable, name)
        return {"boolean": name}

    def _compound(self, node: Any) -> Any:
        kind = type(node)
        if kind in _CONNECTIVES:
            return {_CONNECTIVES[kind]: [self.statement(part) for part in node.args]}
        if kind is nodes.NotExpression:
            return {"not": self.statement(node.args[0])}
        if kind is nodes.XorExpression:
            return {"exactly": 1, "of": [self.statement(part) for part in node.args]}
        if kind in _COUNTS:
            return self._count(_COUNTS[kind], *node.args)
        if kind is nodes.AllDifferentExpression:
            return self._all_different(node.args)
        raise ModelError(f"{node} is not a logical expression that hullbound knows")

    def _count(self, word: str, count: Any, *parts: Any) -> Any:
        if is_fixed(count):
            number = self._numbers.number(count)
            if number >= 0 and number.is_integer():
                return {word: int(number), "of": [self.statement(part) for part in parts]}
        total = nodes.CountIfExpression(list(parts))
        relation = total == count if word == "exactly" else total <= count if word == "atMost" else total >= count
        return {"and": self.algebra.relation(relation)}

    def _all_different(self, entries: Any) -> Any:
        for entry in entries:
            if not is_fixed(entry) and not (entry.is_variable_type() and entry.is_integer()):
                raise ModelError(f"all_different takes integer variables, and {entry} is not one")
        pairs = combinations(entries, 2)
        return {"and": [{"or": [self.statement(a - b >= 1), self.statement(b - a >= 1)]} for a, b in pairs]}

    def _binary_of(self, node: Any) -> str:
        statement = self.statement(node)
        if "boolean" in statement:
            return str(statement["boolean"])
        name = self._columns.add(lower=0, upper=1, integer=True)
        self.definitions.append({"iff": [{"boolean": name}, statement]})
        return name

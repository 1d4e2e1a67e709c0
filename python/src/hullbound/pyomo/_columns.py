"""The variables of the JSON model, and the Pyomo variables that they stand for."""

from typing import Any

from .._errors import ModelError
from ._numbers import Numbers
from ._places import at


class Columns:
    def __init__(self) -> None:
        #: Each Var or BooleanVar that the model uses, by its name in the JSON model.
        self.variables: dict[str, Any] = {}
        #: BooleanVars that a binary Var stands for, each with that one's name.
        self.aliases: dict[int, tuple[Any, str]] = {}
        self._added: dict[str, dict[str, Any]] = {}
        self._names: dict[int, str] = {}

    def __contains__(self, variable: Any) -> bool:
        return id(variable) in self._names

    def name(self, variable: Any) -> str:
        """Declares the variable at its first use."""
        name = self._names.get(id(variable))
        if name is None:
            name = self._names[id(variable)] = self._unused(variable.name or "variable")
            self.variables[name] = variable
        return name

    def add(self, **declaration: Any) -> str:
        """A variable that the Pyomo model does not have."""
        name = self._unused(f"_part{len(self._added)}")
        self._added[name] = {"name": name, **declaration}
        return name

    def to_json(self, numbers: Numbers, *, movable: bool) -> list[dict[str, Any]]:
        declarations = []
        for name, variable in self.variables.items():
            with at(variable):
                declarations.append({"name": name, **_declaration(variable, numbers, movable)})
        return [*declarations, *self._added.values()]

    def _unused(self, name: str) -> str:
        """Variables of two models, or of none, can have one name."""
        while name in self.variables or name in self._added:
            name += "'"
        return name


def _declaration(variable: Any, numbers: Numbers, movable: bool) -> dict[str, Any]:
    if variable.is_logical_type():
        return {"lower": 0, "upper": 1, "integer": True}
    if variable.fixed:
        return {**numbers.sides(variable, variable, movable=False), "integer": variable.is_binary()}
    integer = variable.is_integer()
    if not integer and not variable.is_continuous():
        raise ModelError("its domain is neither a range of real numbers nor one of integers")
    bounds = (variable.lower, variable.upper) if numbers.symbolic else variable.bounds
    declaration = numbers.sides(*bounds, movable=movable and not variable.is_binary())
    return {**declaration, "integer": True} if integer else declaration

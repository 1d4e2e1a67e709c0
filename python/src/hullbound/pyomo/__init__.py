"""Importing this registers the solver with Pyomo, as `SolverFactory("hullbound")`."""

from typing import Any

from ._solver import HullboundSolver
from ._translation import Translation

__all__ = ["HullboundSolver", "to_json"]


def to_json(model: Any) -> dict[str, Any]:
    """The JSON model that the solver would get, for `json.dump` and the command line."""
    return Translation(model).json

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ._errors import SolutionError

Status = Literal["optimal", "infeasible", "unbounded", "feasible", "unknown", "error"]
Stop = Literal["proved", "timeLimit", "nodeLimit", "aborted", "numerics"]


@dataclass(slots=True)
class Result:
    """The outcome of one model, with the fields of the JSON result. What does not exist or is infinite is None."""

    #: `feasible` and `unknown` mean an early stop, with a point and with none. `error` occurs only in a batch.
    status: Status
    stop: Stop | None = None
    objective: float | None = None
    #: No solution is better than this, at every stop.
    bound: float | None = None
    gap: float | None = None
    #: The point, by variable name.
    values: dict[str, float] | None = field(default=None, repr=False)
    #: For each disjunction of the JSON model, a term that holds.
    active_terms: list[int] | None = field(default=None, repr=False)
    #: For each named term, or each Pyomo disjunct, whether it is true.
    truth: dict[str, bool] = field(default_factory=dict, repr=False)
    stats: dict[str, Any] = field(default_factory=dict, repr=False)
    warnings: list[str] = field(default_factory=list, repr=False)
    conflict: dict[str, Any] | None = field(default=None, repr=False)
    duals: list[float] | None = field(default=None, repr=False)
    reduced_costs: dict[str, float] | None = field(default=None, repr=False)
    solutions: list[dict[str, Any]] | None = field(default=None, repr=False)
    #: The model's place in its batch, from 0.
    index: int = 0
    name: str | None = None
    #: Why the status is `error`.
    message: str | None = None

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Result":
        return cls(**{name: data[key] for key, name in _FIELDS.items() if key in data})

    def value(self, variable: Any) -> float:
        """The value of a variable, given itself or by name."""
        name = variable if isinstance(variable, str) else variable.name
        if self.values is None:
            raise SolutionError(f"there is no value of {name}: the status is {self.status}")
        if name not in self.values:
            raise SolutionError(f"the model has no variable {name} to solve for")
        return self.values[name]


_RENAMED: dict[str, str] = {"active_terms": "activeTerms", "reduced_costs": "reducedCosts"}
_FIELDS: dict[str, str] = {_RENAMED.get(name, name): name for name in Result.__dataclass_fields__}

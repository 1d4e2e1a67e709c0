"""hullbound as a PuLP solver: `problem.solve(HULLBOUND(msg=False, timeLimit=10))`."""

import math
from typing import Any

import pulp

from ._calls import Job, log_to, run_one
from ._errors import HullboundError
from ._options import merged_options
from ._process import to_text
from ._result import Result
from ._runtime import is_available
from ._sos import sos_terms

__all__ = ["HULLBOUND"]

#: As with PuLP's own solvers, a point that is not proved best has the status Optimal; `sol_status` tells them apart.
_STATUSES: dict[str, tuple[int, int]] = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "feasible": (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    "unknown": (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
}


class HULLBOUND(pulp.LpSolver):
    """Takes PuLP's usual arguments, and any of `hullbound.Options` as a further keyword."""

    name: str = "HULLBOUND"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        maxNodes: int | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        logPath: str | None = None,
        **options: Any,
    ) -> None:
        merged_options(options)
        super().__init__(
            mip=mip,
            msg=msg,
            timeLimit=timeLimit,
            gapRel=gapRel,
            gapAbs=gapAbs,
            maxNodes=maxNodes,
            threads=threads,
            warmStart=warmStart,
            logPath=logPath,
            **options,
        )
        #: The solver's own result of the last solve, with its bound and statistics.
        self.result: Result | None = None

    def available(self) -> bool:
        return is_available()

    def copy(self) -> "HULLBOUND":
        return type(self)(mip=self.mip, msg=self.msg, timeLimit=self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **options: Any) -> int:
        self.result = None
        variables = _variables(lp)
        rows: dict[str, Any] = lp._constraints if hasattr(lp, "_constraints") else lp.constraints
        lp.assignStatus(*_STATUSES["unknown"])
        try:
            self.result = self._run(lp, variables, rows, options)
        except HullboundError as error:
            raise pulp.PulpSolverError(f"{self.name}: {error}") from error
        _clear(variables, rows)
        if self.result.status in ("optimal", "feasible"):
            _assign(self.result, variables, rows)
        status, solution_status = _STATUSES[self.result.status]
        lp.assignStatus(status, solution_status)
        return status

    def _run(self, lp: Any, variables: dict[str, Any], rows: dict[str, Any], options: dict[str, Any]) -> Result:
        own = {**self.optionsDict, **options}
        warm, log_path = own.pop("warmStart", False), own.pop("logPath", None)
        model = _to_json(lp, variables, rows, self.mip)
        continuous = not model["disjunctions"] and not (self.mip and lp.isMIP())
        checked = merged_options({"duals": continuous, "timeLimit": self.timeLimit}, own)
        start = {name: v.varValue for name, v in variables.items() if warm and v.varValue is not None}
        job = Job(to_text(model), start={name: value for name, value in start.items() if math.isfinite(value)})
        with log_to(self.msg, log_path) as log:
            return run_one(job, checked, log)


def _variables(lp: Any) -> dict[str, Any]:
    """By name, with those that occur only in an SOS."""
    variables: dict[str, Any] = {}
    in_sets = (variable for members in (*lp.sos1.values(), *lp.sos2.values()) for variable in members)
    for variable in (*lp.variables(), *in_sets):
        if variables.setdefault(variable.name, variable) is not variable:
            raise pulp.PulpSolverError(f"HULLBOUND: two variables are named {variable.name}")
    return variables


def _to_json(lp: Any, variables: dict[str, Any], rows: dict[str, Any], mip: bool) -> dict[str, Any]:
    def coefficients(expression: Any, owner: str) -> dict[str, float]:
        if not all(map(math.isfinite, expression.values())) or math.isnan(expression.constant):
            raise pulp.PulpSolverError(f"HULLBOUND: {owner} has a number that is not finite")
        return {variable.name: float(coefficient) for variable, coefficient in expression.items()}

    objective = pulp.LpAffineExpression() if lp.objective is None else lp.objective
    sets = [(width, key, members) for width, all_ in ((1, lp.sos1), (2, lp.sos2)) for key, members in all_.items()]
    return {
        "version": 1,
        "name": lp.name,
        "sense": "maximize" if lp.sense == pulp.LpMaximize else "minimize",
        "variables": [
            {"name": name, "lower": v.lowBound, "upper": v.upBound, "integer": bool(mip) and v.cat == pulp.LpInteger}
            for name, v in variables.items()
        ],
        "objective": {"coefficients": coefficients(objective, "the objective"), "constant": float(objective.constant)},
        "constraints": [
            {"name": name, "coefficients": coefficients(row, name), "lower": row.getLb(), "upper": row.getUb()}
            for name, row in rows.items()
        ],
        "disjunctions": [
            {"name": f"sos{width}[{key}]", "terms": terms}
            for width, key, members in (sets if mip else ())
            for terms in sos_terms([variable.name for variable in sorted(members, key=members.get)], width)
        ],
    }


def _clear(variables: dict[str, Any], rows: dict[str, Any]) -> None:
    """Nothing of an earlier solve may pass for an answer to this one."""
    for variable in variables.values():
        variable.varValue = variable.dj = None
    for row in rows.values():
        row.pi = row.slack = None


def _assign(result: Result, variables: dict[str, Any], rows: dict[str, Any]) -> None:
    for name, variable in variables.items():
        variable.varValue = float(result.value(name))
        variable.dj = result.reduced_costs[name] if result.reduced_costs else None
    for at, row in enumerate(rows.values()):
        row.slack = 0.0 - row.value()
        row.pi = result.duals[at] if result.duals else None

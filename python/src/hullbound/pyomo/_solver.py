"""The solver that `SolverFactory("hullbound")` gives."""

import math
from pathlib import Path
from typing import Any

from pyomo.common.errors import ApplicationError
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.environ import Model, NumericLabeler, maximize, minimize
from pyomo.opt import (
    OptSolver,
    Solution,
    SolutionStatus,
    SolverFactory,
    SolverResults,
    SolverStatus,
    TerminationCondition,
)

from .. import __version__
from .._calls import Job, log_to, run_one
from .._errors import HullboundError
from .._options import merged_options
from .._process import to_text
from .._result import Result
from .._runtime import command_for
from ._answer import Answer, has_point, import_suffixes
from ._translation import Translation

#: By the status of a solve that ended with a proof, or else by why it stopped.
_ENDINGS: dict[str | None, tuple[Any, Any]] = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "timeLimit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "nodeLimit": (SolverStatus.aborted, TerminationCondition.maxEvaluations),
    "aborted": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "numerics": (SolverStatus.warning, TerminationCondition.other),
}

#: Keywords of Pyomo's `solve` that are about files and labels which this solver does not have.
_WITHOUT_EFFECT: tuple[str, ...] = ("keepfiles", "symbolic_solver_labels", "report_timing", "solver_io", "solnfile")


@SolverFactory.register("hullbound", doc="Solves GDP, MILP and convex conic models with no transformation")
class HullboundSolver(OptSolver):
    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": "hullbound", **keywords})
        for capability in ("linear", "integer", "quadratic_objective", "quadratic_constraint", "sos1", "sos2"):
            self._capabilities[capability] = True
        #: The solver's own result of the last solve, with its statistics and any conflict.
        self.result: Result | None = None

    def available(self, exception_flag: bool = True) -> bool:
        try:
            command_for("bridge.js")
        except HullboundError as error:
            if exception_flag:
                raise ApplicationError(str(error)) from error
            return False
        return True

    def warm_start_capable(self) -> bool:
        return True

    def _get_version(self) -> tuple[int, ...]:
        return (*map(int, __version__.split(".")[:3]), 0)

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        warmstart: bool = False,
        logfile: str | Path | None = None,
        suffixes: Any = None,
        options: Any = None,
        options_string: str = "",
        solver_options: Any = None,
        **keywords: Any,
    ) -> Any:
        """Solves the model as it stands, and returns Pyomo's `SolverResults`. Further keywords are options."""
        self.result = None
        given = (self.options, options or {}, solver_options or {}, self._options_string_to_dict(options_string))
        own = {name: value for name, value in keywords.items() if name not in _WITHOUT_EFFECT}
        checked = merged_options(*given, own, {"time_limit": timelimit})
        translation = Translation(model, warmstart=warmstart)
        if {"dual", "rc"} & {*import_suffixes(model), *(suffixes or ())}:
            checked.setdefault("duals", True)
        answer = Answer(translation, load=False)
        with log_to(tee, logfile) as log:
            result = run_one(Job(to_text(translation.json), start=translation.start, reader=answer), checked, log)
        self.result = result

        results = _results(translation, result)
        if not has_point(result):
            return results
        if load_solutions and not isinstance(model, Model):
            # A kernel model or a Block. One that took over a model's attributes has that model's `solutions`.
            answer.load(result)
            return results
        _add_solution(results, translation, answer, result)
        if load_solutions:
            model.solutions.load_from(results)
            results.solution.clear()
        return results


def _results(translation: Translation, result: Result) -> Any:
    results = SolverResults()
    results._smap = results._smap_id = None
    solver, problem, model = results.solver, results.problem, translation.json
    solver.name = f"hullbound {__version__}"
    solver.status, solver.termination_condition = _ENDINGS.get(result.status) or _ENDINGS[result.stop]
    solver.message = solver.termination_message = f"{result.status}, stop: {result.stop}"
    solver.time = solver.wallclock_time = result.stats["seconds"]
    solver.statistics.branch_and_bound.number_of_bounded_subproblems = result.stats["nodes"]

    problem.name = model["name"]
    problem.number_of_objectives = int(translation.objective is not None)
    problem.number_of_constraints = len(model["constraints"])
    problem.number_of_variables = len(model["variables"])
    problem.number_of_integer_variables = sum(bool(variable.get("integer")) for variable in model["variables"])
    problem.number_of_continuous_variables = problem.number_of_variables - problem.number_of_integer_variables
    minimizing = model["sense"] == "minimize"
    problem.sense = minimize if minimizing else maximize
    lower, upper = (result.bound, result.objective) if minimizing else (result.objective, result.bound)
    problem.lower_bound = -math.inf if lower is None else lower
    problem.upper_bound = math.inf if upper is None else upper
    return results


def _add_solution(results: Any, translation: Translation, answer: Answer, result: Result) -> None:
    """The point in the form that `model.solutions.load_from` takes."""
    solution = Solution()
    solution.status = SolutionStatus.optimal if result.status == "optimal" else SolutionStatus.feasible
    solution.gap = (
        math.inf if result.bound is None or result.objective is None else abs(result.objective - result.bound)
    )
    symbols = SymbolMap(NumericLabeler("s"))
    if translation.objective is not None:
        solution.objective[symbols.getSymbol(translation.objective)] = {"Value": result.objective}
    for variable, value in answer.assignments(result):
        solution.variable[symbols.getSymbol(variable)] = {"Value": value}
    for suffix, component, value in answer.suffix_values(result):
        entries = solution.constraint if suffix == "dual" else solution.variable
        entries.setdefault(symbols.getSymbol(component), {})[suffix.title()] = value
    results.solution.insert(solution)
    # The first is where a ConcreteModel looks, and the second where a kernel model does.
    results._smap = solution.symbol_map = symbols

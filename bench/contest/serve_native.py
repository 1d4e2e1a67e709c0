"""A native peer on one thread, with its default settings. It speaks protocol.ts, on the programs of program.ts."""

import json
import math
import sys
import time
from collections.abc import Callable
from importlib import import_module, metadata
from itertools import accumulate
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Clock = Callable[[], float]
Solve = Callable[[Clock], Json]

UNLIMITED = 1e30


def highs(highspy: Any, program: Json, request: Json) -> Solve:
    rows = program["rows"]
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(program["cost"]), len(rows)
    lp.sense_ = highspy.ObjSense.kMaximize if program["sense"] == "maximize" else highspy.ObjSense.kMinimize
    lp.offset_, lp.col_cost_ = program["offset"], program["cost"]
    lp.col_lower_, lp.col_upper_ = program["lower"], program["upper"]
    lp.row_lower_, lp.row_upper_ = [row["lower"] for row in rows], [row["upper"] for row in rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = [0, *accumulate(len(row["index"]) for row in rows)]
    lp.a_matrix_.index_ = [j for row in rows for j in row["index"]]
    lp.a_matrix_.value_ = [a for row in rows for a in row["value"]]
    lp.integrality_ = [highspy.HighsVarType(int(whole)) for whole in program["integer"]]
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    for option, key in [("mip_rel_gap", "gap"), ("mip_abs_gap", "absoluteGap"), ("time_limit", "seconds")]:
        solver.setOptionValue(option, float(request[key]))
    solver.passModel(lp)

    def solve(elapsed: Clock) -> Json:
        points: list[float] = []
        solver.cbMipImprovingSolution.subscribe(lambda _event: points.append(elapsed()))
        solver.run()
        answer: Json = {"seconds": elapsed()}
        names = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded", "kTimeLimit": "stopped"}
        answer["status"] = names.get(solver.getModelStatus().name, "failed")
        info = solver.getInfo()
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            answer["objective"] = info.objective_function_value
            answer["x"] = list(solver.getSolution().col_value)
            answer["firstPoint"] = min([*points, answer["seconds"]])
        if any(program["integer"]):
            answer["bound"] = info.mip_dual_bound
        elif answer["status"] == "optimal":
            answer["bound"] = info.objective_function_value
        return answer

    return solve


def cp_sat(cp: Any, program: Json, request: Json) -> Solve:
    model = cp.CpModel()
    x = [
        model.new_bool_var("") if (lower, upper) == (0, 1) else model.new_int_var(lower, upper, "")
        for lower, upper in zip(program["lower"], program["upper"], strict=True)
    ]
    for row in program["rows"]:
        total = cp.LinearExpr.weighted_sum([x[j] for j in row["index"]], row["value"])
        added = model.add_linear_constraint(total, max(row["lower"], cp.INT_MIN), min(row["upper"], cp.INT_MAX))
        if "when" in row:
            column, value = row["when"]
            added.only_enforce_if(x[column] if value else ~x[column])
    getattr(model, program["sense"])(cp.LinearExpr.weighted_sum(x, program["cost"]) + program["offset"])
    solver = cp.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.relative_gap_limit = request["gap"]
    solver.parameters.absolute_gap_limit = request["absoluteGap"]
    solver.parameters.max_time_in_seconds = request["seconds"]

    def solve(elapsed: Clock) -> Json:
        points: list[float] = []
        watcher = {"on_solution_callback": lambda _self: points.append(elapsed())}
        status = solver.solve(model, type("Watcher", (cp.CpSolverSolutionCallback,), watcher)())
        names = {"OPTIMAL": "optimal", "INFEASIBLE": "infeasible", "FEASIBLE": "stopped", "UNKNOWN": "stopped"}
        answer: Json = {"seconds": elapsed(), "status": names.get(solver.status_name(status), "failed")}
        if points:
            answer.update(objective=solver.objective_value, bound=solver.best_objective_bound, firstPoint=points[0])
            answer["x"] = [solver.value(column) for column in x]
        return answer

    return solve


def scip(pyscipopt: Any, program: Json, request: Json) -> Solve:
    model = pyscipopt.Model()
    model.hideOutput()

    def side(value: float) -> float | None:
        return value if abs(value) < UNLIMITED else None

    def kind(whole: bool, lower: float, upper: float) -> str:
        return ("B" if (lower, upper) == (0, 1) else "I") if whole else "C"

    x = [
        model.addVar(lb=side(lower), ub=side(upper), obj=cost, vtype=kind(whole, lower, upper))
        for lower, upper, cost, whole in zip(*(program[key] for key in ["lower", "upper", "cost", "integer"]), strict=True)
    ]

    def linear(entries: Json) -> Any:
        return pyscipopt.quicksum(a * x[j] for j, a in zip(entries["index"], entries["value"], strict=True))

    def entry(affine: Json, lower: float | None) -> Any:
        """A variable of its own for each entry lets SCIP see that a quadratic row is a cone."""
        if not affine["index"]:
            return affine["constant"]
        named = model.addVar(lb=lower)
        model.addCons(named == linear(affine) + affine["constant"])
        return named

    for row in program["rows"]:
        total, lower, upper = linear(row), side(row["lower"]), side(row["upper"])
        if "when" in row:
            column, value = row["when"]
            for sign, limit in [(1, upper), (-1, lower)]:
                if limit is not None:
                    model.addConsIndicator(sign * total <= sign * limit, x[column], activeone=bool(value))
        elif (lower, upper) != (None, None):
            model.addCons(pyscipopt.ExprCons(total, lhs=lower, rhs=upper))
    for cone in program["cones"]:
        heads = [entry(head, 0) for head in cone["heads"]]
        squares = pyscipopt.quicksum(entry(affine, None) ** 2 for affine in cone["tail"])
        model.addCons(squares <= len(heads) * heads[0] * heads[-1])
    model.addObjoffset(program["offset"])
    if program["sense"] == "maximize":
        model.setMaximize()
    model.setParams({"limits/gap": request["gap"], "limits/absgap": request["absoluteGap"], "limits/time": request["seconds"]})

    def solve(elapsed: Clock) -> Json:
        points: list[float] = []
        model.attachEventHandlerCallback(lambda *_: points.append(elapsed()), [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND])
        model.optimize()
        names = {"gaplimit": "optimal", "timelimit": "stopped", **{s: s for s in ["optimal", "infeasible", "unbounded"]}}
        answer: Json = {"seconds": elapsed(), "status": names.get(model.getStatus(), "failed")}
        if not model.isInfinity(abs(model.getDualbound())):
            answer["bound"] = model.getDualbound()
        if model.getNSols() > 0:
            answer.update(objective=model.getObjVal(), firstPoint=min([*points, answer["seconds"]]))
            answer["x"] = [model.getVal(column) for column in x]
        return answer

    return solve


def peak_bytes() -> int | None:
    """On Linux alone. getrusage would start at the size of the process that started this one."""
    status = Path("/proc/self/status")
    return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0]) if status.exists() else None


def stopwatch() -> Clock:
    started = time.perf_counter()
    return lambda: time.perf_counter() - started


def serve(package: str) -> None:
    # Only one is loaded: ortools brings a HiGHS of its own, which clashes with highspy's.
    peers = {"highspy": ("highspy", highs), "ortools": ("ortools.sat.python.cp_model", cp_sat), "pyscipopt": ("pyscipopt", scip)}
    name, prepare = peers[package]
    module = import_module(name)
    print(f"@ready {package} {metadata.version(package)}", flush=True)
    for line in sys.stdin:
        request = json.loads(line)
        with open(request["path"], encoding="utf-8") as file:
            solve = prepare(module, json.load(file), request)
        print("@started ", flush=True)
        answer = {**solve(stopwatch()), "peakBytes": peak_bytes()}
        if not math.isfinite(answer.get("bound", 0)):
            del answer["bound"]
        print(f"\n@answer {json.dumps(answer)}", flush=True)


if __name__ == "__main__":
    serve(sys.argv[1])

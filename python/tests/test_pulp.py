import itertools
import random

import pulp
import pytest
from support import near

from hullbound.pulp import HULLBOUND

QUIET = HULLBOUND(msg=False)


def workshop(category=pulp.LpInteger):
    problem = pulp.LpProblem("workshop", pulp.LpMaximize)
    chairs, tables, stools = (problem.add_variable(name, 0, None, category) for name in ("chairs", "tables", "stools"))
    problem += 5 * chairs + 4 * tables + stools + 1
    problem += 6 * chairs + 4 * tables + 3 * stools <= 24, "wood"
    problem += -chairs - 2 * tables >= -6, "hours"
    problem += chairs + tables <= 50, "room"
    return problem


def test_a_milp_gets_its_values_and_status(capfd):
    problem = workshop()
    assert problem.solve(HULLBOUND(msg=False, timeLimit=10)) == pulp.LpStatusOptimal
    assert (problem.sol_status, pulp.value(problem.objective)) == (pulp.LpSolutionOptimal, 21)
    assert capfd.readouterr() == ("", "")
    problem.solve(HULLBOUND(mip=False))
    assert pulp.value(problem.objective) == near(22)
    assert "optimal, objective 22" in capfd.readouterr().out


def test_an_lp_gets_prices_and_slacks():
    problem = workshop(pulp.LpContinuous)
    problem.solve(QUIET)
    assert [row.pi for row in problem.constraints()] == near([0.75, -0.5, 0])
    assert [row.slack for row in problem.constraints()] == near([0, 0, 45.5])
    assert problem.variablesDict()["stools"].dj == near(-1.25)


def test_a_model_with_no_point_gets_no_values_even_after_an_earlier_solve():
    problem = workshop()
    problem.solve(QUIET)
    problem += pulp.lpSum(problem.variables()) >= 99
    assert (problem.solve(QUIET), problem.sol_status) == (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible)
    assert [variable.varValue for variable in problem.variables()] == [None] * 3

    problem = pulp.LpProblem("open")
    problem += (x := problem.add_variable("x"))
    assert (problem.solve(QUIET), x.varValue) == (pulp.LpStatusUnbounded, None)


def test_a_model_needs_no_objective():
    problem = pulp.LpProblem("any")
    problem += 2 * (x := problem.add_variable("x")) == 3
    assert (problem.solve(QUIET), x.varValue) == (pulp.LpStatusOptimal, 1.5)


@pytest.mark.parametrize(("width", "size"), list(itertools.product([1, 2], [2, 3, 6, 11])))
def test_an_sos_allows_its_best_window(width, size):
    rng = random.Random(size)
    gains = [rng.randint(1, 99) for _ in range(size)]
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    x = [problem.add_variable(f"x{k}", -1, 1) for k in range(size)]
    problem += pulp.lpSum((-1) ** k * gains[k] * x[k] for k in range(size))
    (problem.sos1 if width == 1 else problem.sos2)["set"] = {x[k]: k for k in rng.sample(range(size), size)}
    problem.solve(QUIET)
    assert pulp.value(problem.objective) == near(max(sum(gains[k : k + width]) for k in range(size)))


def test_a_stop_tells_a_point_from_none():
    rng = random.Random(1)
    problem = pulp.LpProblem("split")
    picks = [problem.add_variable(f"x{k}", cat=pulp.LpBinary) for k in range(44)]
    misses = [problem.add_variable(f"miss{k}", 0) for k in range(5)]
    problem += pulp.lpSum(misses)
    for miss in misses:
        weights = [rng.uniform(0, 100) for _ in picks]
        problem += pulp.lpDot(weights, picks) + miss == sum(weights) / 2
    for pick in picks:
        pick.setInitialValue(0)
    assert problem.solve(HULLBOUND(msg=False, maxNodes=5, warmStart=True).copy()) == pulp.LpStatusOptimal
    assert problem.sol_status == pulp.LpSolutionIntegerFeasible
    assert problem.valid(1e-6)
    problem += pulp.lpSum(misses) == 0
    assert problem.solve(HULLBOUND(msg=False, timeLimit=0.1)) == pulp.LpStatusNotSolved
    assert picks[0].varValue is None


def test_faults_are_pulps_errors():
    with pytest.raises(pulp.PulpSolverError, match="gap"):
        workshop().solve(HULLBOUND(gapRel=-1))
    problem = workshop()
    problem += problem.add_variable("chairs") <= 1
    with pytest.raises(pulp.PulpSolverError, match="two variables are named chairs"):
        problem.solve(QUIET)

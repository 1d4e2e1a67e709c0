"""The solver as Pyomo sees it: results, suffixes and options."""

import gc
import math
import random

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.opt import SolverStatus, TerminationCondition
from support import assert_holds, market_split, near, objective_of, plant, solve

from hullbound import OptionError


@pytest.mark.parametrize("sign", [1, -1])
def test_an_optimum_has_both_bounds(sign):
    m = plant()
    m.total.expr, m.total.sense = sign * m.cost + 1, pyo.minimize if sign > 0 else pyo.maximize
    results = solve(m, gap=0)
    pyo.assert_optimal_termination(results)
    assert results.problem.lower_bound == near(16 * sign + 1) == results.problem.upper_bound
    assert results.problem.sense == m.total.sense


def test_a_model_with_no_point_gets_no_values():
    m = plant(30)
    results = solve(m)
    assert results.solver.termination_condition == TerminationCondition.infeasible
    assert (m.flow.value, m.large.indicator_var.value) == (None, None)

    m = plant()
    m.large.limit.deactivate()
    m.total.sense = pyo.maximize
    results = solve(m)
    assert results.solver.termination_condition == TerminationCondition.unbounded
    assert (m.flow.value, results.problem.upper_bound) == (None, math.inf)


def test_a_model_needs_no_objective_and_no_variable():
    m = plant()
    m.total.deactivate()
    pyo.assert_optimal_termination(solve(m))
    assert_holds(m)
    m = pyo.ConcreteModel()
    pyo.assert_optimal_termination(solve(m))
    m.never = pyo.Constraint(rule=lambda m: pyo.Constraint.Infeasible)
    assert solve(m).solver.termination_condition == TerminationCondition.infeasible


def test_a_solution_can_be_loaded_later():
    m = plant()
    m.open = pyo.BooleanVar()
    m.rule = pyo.LogicalConstraint(expr=m.large.indicator_var.implies(m.open))
    results = solve(m, load_solutions=False)
    assert (m.flow.value, m.large.indicator_var.value) == (None, None)
    m.solutions.load_from(results)
    assert (m.flow.value, m.large.indicator_var.value, m.open.value) == (near(6), True, True)


def test_a_block_is_solved_by_itself():
    m = pyo.ConcreteModel()
    m.part = pyo.Block()
    m.part.transfer_attributes_from(plant())
    gc.collect()
    m.elsewhere = pyo.Constraint(expr=m.part.flow >= 10)
    solve(m.part)
    assert m.part.cost.value == near(16)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_duals_and_reduced_costs_have_the_signs_of_highs(sense):
    def priced(solver):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(5), bounds=(0, 10))
        m.rows = pyo.ConstraintList()
        for row in (m.x[0] + m.x[1] >= 4, 2 >= m.x[0], m.x[2] == m.x[1] + 1, (1, m.x[3], 7), m.x[1] <= 9):  # noqa: SIM300
            m.rows.add(row)
        cost = m.x[0] + 2 * m.x[1] + 3 * m.x[2] - 4 * m.x[3] + 5 * m.x[4]
        m.goal = pyo.Objective(expr=cost if sense == pyo.minimize else -cost, sense=sense)
        m.dual, m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
        pyo.SolverFactory(solver).solve(m)
        return [m.dual[row] for row in m.rows.values()] + [m.rc[x] for x in m.x.values()]

    assert priced("hullbound") == near(priced("highs"))


@pytest.mark.parametrize(("demand", "price"), [(3, 3), (6, 1)])
def test_duals_are_those_of_the_chosen_disjuncts(demand, price):
    m = plant(demand)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.total.expr += 0.5 * m.large.binary_indicator_var
    solve(m)
    assert [(row.name, dual) for row, dual in m.dual.items()] == [("need", near(price))]


@pytest.mark.parametrize(
    ("keywords", "ending"),
    [
        ({"timelimit": 0.3}, TerminationCondition.maxTimeLimit),
        ({"options": {"time_limit": 0.3}}, TerminationCondition.maxTimeLimit),
        ({"options_string": "node_limit=20"}, TerminationCondition.maxEvaluations),
    ],
)
def test_a_limit_leaves_the_best_point_and_a_bound(keywords, ending):
    m = market_split()
    for variable in m.pick.values():
        variable.value = 0
    results = solve(m, warmstart=True, **keywords)
    assert (results.solver.status, results.solver.termination_condition) == (SolverStatus.aborted, ending)
    assert results.problem.lower_bound < results.problem.upper_bound == near(objective_of(m))
    assert_holds(m)


def test_a_gap_ends_the_search_and_a_call_overrides_the_solver():
    m = market_split()
    m.total.expr += 1e4
    solver = pyo.SolverFactory("hullbound", options={"mipgap": 0})
    solver.options["timeLimit"] = 60
    pyo.assert_optimal_termination(solver.solve(m, options={"gap": 0.5}))
    assert 1e-4 < solver.result.gap <= 0.5
    assert dict(solver.options) == {"mipgap": 0, "timeLimit": 60}


@pytest.mark.parametrize("by_indicator", [False, True])
def test_a_warm_start_gives_a_point_that_no_search_would_find(by_indicator):
    rng = random.Random(2)
    hidden = [rng.randint(0, 1) for _ in range(50)]
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(50), bounds=(0, 1))
    m.side = Disjunction(range(50), rule=lambda m, j: [[m.x[j] == 0], [m.x[j] == 1]])
    m.sums = pyo.ConstraintList()
    for _ in range(6):
        weights = [rng.randint(1, 999) for _ in hidden]
        m.sums.add(sum(w * (m.x[j] - hidden[j]) for j, w in enumerate(weights)) == 0)
    for j, side in enumerate(hidden):
        if by_indicator:
            m.side[j].disjuncts[side].indicator_var.value = True
        else:
            m.x[j].value = side
    assert len(solve(m, node_limit=5, load_solutions=False).solution) == 0
    pyo.assert_optimal_termination(solve(m, node_limit=5, warmstart=True))
    assert [x.value for x in m.x.values()] == near(hidden)


def test_the_log_goes_to_the_screen_or_a_file_only_when_asked(capfd, tmp_path):
    solve(plant())
    assert capfd.readouterr() == ("", "")
    solve(plant(), tee=True, logfile=tmp_path / "log")
    printed = capfd.readouterr().out
    assert "1 disjunction" in printed
    assert "optimal, objective 16" in printed
    assert (tmp_path / "log").read_text() == printed


def test_a_conflict_names_the_components():
    solver = pyo.SolverFactory("hullbound")
    solver.solve(plant(30), explain=True)
    assert {member["name"] for member in solver.result.conflict["members"]} == {"need", "unit"}


@pytest.mark.parametrize(
    ("options", "message"),
    [({"gapp": 1}, "unknown option 'gapp'.*time_limit"), ({"gap": -1}, "gap must be"), ({"gap": math.nan}, "gap")],
)
def test_a_wrong_option_is_refused(options, message):
    with pytest.raises(OptionError, match=message):
        solve(plant(), options=options)

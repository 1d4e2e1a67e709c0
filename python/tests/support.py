"""The reference solver, and an independent check of a point that has been loaded into a Pyomo model."""

import random

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from pyomo.opt import TerminationCondition

import hullbound.pyomo  # noqa: F401

TOLERANCE = 1e-5


def solve(model, **keywords):
    return pyo.SolverFactory("hullbound").solve(model, **keywords)


def objective_of(model):
    return pyo.value(next(model.component_data_objects(pyo.Objective, active=True)))


def optimum(model, **keywords):
    """Solves to no gap, and checks the point that was loaded."""
    results = solve(model, gap=1e-7, **keywords)
    assert results.solver.termination_condition == TerminationCondition.optimal
    assert_holds(model)
    return objective_of(model)


def reference(model, **bigm):
    """The optimum by HiGHS on `gdp.bigm`, or None if it finds the model infeasible."""
    copy = pyo.TransformationFactory("gdp.bigm").create_using(model, **bigm)
    results = pyo.SolverFactory("highs").solve(copy, load_solutions=False, options={"mip_rel_gap": 0, "threads": 1})
    if results.solver.termination_condition == TerminationCondition.infeasible:
        return None
    assert results.solver.termination_condition == TerminationCondition.optimal
    copy.solutions.load_from(results)
    return objective_of(copy)


def near(expected):
    return pytest.approx(expected, rel=1e-5, abs=1e-4)


def assert_holds(block):
    """By Pyomo's own evaluation, in the block and in every true disjunct below it."""
    for row in block.component_data_objects(pyo.Constraint, active=True, descend_into=pyo.Block):
        body = pyo.value(row.body)
        slack = TOLERANCE * max(1, abs(body))
        assert row.lb is None or body >= row.lb - slack, row.name
        assert row.ub is None or body <= row.ub + slack, row.name
    for rule in block.component_data_objects(pyo.LogicalConstraint, active=True, descend_into=pyo.Block):
        assert pyo.value(rule.expr), rule.name
    for disjunction in block.component_data_objects(Disjunction, active=True, descend_into=pyo.Block):
        assert all(disjunct.indicator_var.value is not None for disjunct in disjunction.disjuncts)
        true = [disjunct for disjunct in disjunction.disjuncts if disjunct.indicator_var.value]
        assert len(true) == 1 if disjunction.xor else len(true) >= 1, disjunction.name
        for disjunct in true:
            assert disjunct.binary_indicator_var.value == 1
            assert_holds(disjunct)


def plant(demand=6):
    """A small unit costs 3 a ton up to 4 tons, and a large one 10 and then 1 a ton up to 20. No variable is boxed."""
    m = pyo.ConcreteModel()
    m.demand = pyo.Param(initialize=demand, mutable=True)
    m.flow = pyo.Var(within=pyo.NonNegativeReals)
    m.cost = pyo.Var()
    m.small, m.large = Disjunct(), Disjunct()
    m.small.limit = pyo.Constraint(expr=m.flow <= 4)
    m.small.price = pyo.Constraint(expr=m.cost == 3 * m.flow)
    m.large.limit = pyo.Constraint(expr=m.flow <= 20)
    m.large.price = pyo.Constraint(expr=m.cost == m.flow + 10)
    m.unit = Disjunction(expr=[m.small, m.large])
    m.need = pyo.Constraint(expr=m.flow >= m.demand)
    m.total = pyo.Objective(expr=m.cost)
    return m


def market_split(rows=5, columns=44):
    """Has a point at once, and no proof for hours."""
    rng = random.Random(1)
    m = pyo.ConcreteModel()
    m.pick = pyo.Var(range(columns), within=pyo.Binary)
    m.miss = pyo.Var(range(rows), within=pyo.NonNegativeReals)
    m.share = pyo.ConstraintList()
    for i in range(rows):
        weights = [rng.uniform(0, 100) for _ in range(columns)]
        m.share.add(sum(w * m.pick[j] for j, w in enumerate(weights)) + m.miss[i] == sum(weights) / 2)
    m.total = pyo.Objective(expr=sum(m.miss.values()))
    return m


def json_plant(demand):
    return {
        "version": 1,
        "parameters": [{"name": "demand", "value": demand}],
        "variables": [{"name": "x", "lower": 0, "upper": float("inf")}],
        "objective": {"coefficients": {"x": 1}},
        "constraints": [{"name": "need", "coefficients": {"x": 1}, "lower": {"parameters": {"demand": 1}}}],
        "disjunctions": [
            {"terms": [[{"coefficients": {"x": 1}, "upper": 2}], [{"coefficients": {"x": 1}, "lower": 5}]]}
        ],
    }

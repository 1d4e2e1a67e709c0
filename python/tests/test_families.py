"""Whole models of the kinds that GDP is used for, and random nested ones, against HiGHS on `gdp.bigm`."""

import itertools
import random

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from pyomo.opt import TerminationCondition
from support import near, optimum, reference, solve


def job_shop(rng):
    jobs, machines = range(4), range(3)
    route = {j: rng.sample(machines, 3) for j in jobs}
    time = {(j, k): rng.randint(1, 9) for j in jobs for k in machines}
    m = pyo.ConcreteModel()
    m.start = pyo.Var(jobs, machines, bounds=(0, sum(time.values())))
    m.span = pyo.Var()
    m.order = pyo.ConstraintList()
    for j in jobs:
        for k, after in zip(route[j], [*(m.start[j, k] for k in route[j][1:]), m.span], strict=True):
            m.order.add(m.start[j, k] + time[j, k] <= after)

    @m.Disjunct([(i, j, k) for i, j in itertools.permutations(jobs, 2) for k in machines])
    def before(d, i, j, k):
        d.gap = pyo.Constraint(expr=m.start[i, k] + time[i, k] <= m.start[j, k])

    @m.Disjunction(jobs, jobs, machines)
    def apart(m, i, j, k):
        return [m.before[i, j, k], m.before[j, i, k]] if i < j else Disjunction.Skip

    m.goal = pyo.Objective(expr=m.span)
    return m


def strip_packing(rng):
    sizes = [(rng.randint(1, 5), rng.randint(2, 5)) for _ in range(4)]
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=(0, 20))
    m.y = pyo.Var(range(4), bounds=lambda m, i: (0, 7 - sizes[i][1]))
    m.length = pyo.Var()
    m.inside = pyo.Constraint(range(4), rule=lambda m, i: m.x[i] + sizes[i][0] <= m.length)

    @m.Disjunction(list(itertools.combinations(range(4), 2)))
    def apart(m, i, j):
        return [v[a] + sizes[a][d] <= v[b] for d, v in enumerate((m.x, m.y)) for a, b in ((i, j), (j, i))]

    m.goal = pyo.Objective(expr=m.length)
    return m


def purchasing(rng):
    """In each month: nothing, the spot price, or a contract with a fee, which is cheaper in bulk and runs on."""
    months = range(4)
    m = pyo.ConcreteModel()
    m.buy, m.stock = pyo.Var(months, bounds=(0, 60)), pyo.Var(months, bounds=(0, 25))
    m.pay = pyo.Var(months, bounds=(0, 1000))
    m.balance = pyo.Constraint(
        months, rule=lambda m, t: (m.stock[t - 1] if t else 0) + m.buy[t] - rng.randint(5, 30) == m.stock[t]
    )

    @m.Disjunct(months)
    def contract(d, t):
        d.least = pyo.Constraint(expr=m.buy[t] >= 10)
        d.size = Disjunction(expr=[[m.pay[t] == 6 * m.buy[t]], [m.buy[t] >= 35, m.pay[t] == 4 * m.buy[t]]])

    m.way = Disjunction(
        months, rule=lambda m, t: [[m.buy[t] == 0], [m.pay[t] == rng.randint(5, 9) * m.buy[t]], m.contract[t]]
    )
    signed = [m.contract[t].indicator_var for t in months]
    m.runs_on = pyo.LogicalConstraint([0, 2], rule=lambda m, t: signed[t].implies(signed[t + 1]))
    m.goal = pyo.Objective(expr=sum(m.pay[t] + m.stock[t] + 8 * m.contract[t].binary_indicator_var for t in months))
    return m


def nested(rng):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), bounds=(-5, 8))
    m.x[2].domain = pyo.Integers
    m.flag = pyo.BooleanVar()
    disjuncts = []

    def row():
        body = sum(rng.choice([-3, -2, -1, 1, 2, 3]) * m.x[k] for k in rng.sample(range(3), rng.randint(1, 2)))
        side = rng.randint(-8, 8)
        return rng.choice([body <= side, body >= side, body == side, (side, body, side + 3)])

    def add_disjunction(block, name, depth):
        options = Disjunct(range(rng.randint(2, 3)))
        block.add_component(f"{name}_options", options)
        for option in options.values():
            option.rows = pyo.ConstraintList(rule=[row() for _ in range(rng.randint(1, 2))])
            if depth > 0 and rng.random() < 0.4:
                add_disjunction(option, "inner", depth - 1)
            disjuncts.append(option)
        block.add_component(name, Disjunction(expr=list(options.values()), xor=rng.random() < 0.7))

    for name in ("first", "second"):
        add_disjunction(m, name, 2)
    m.rules, m.counts = pyo.LogicalConstraintList(), pyo.ConstraintList()
    for _ in range(rng.randint(0, 2)):
        a, b, c = rng.sample([m.flag, *(d.indicator_var for d in disjuncts)], 3)
        m.rules.add(rng.choice([a.implies(b), a.xor(b), a.lor(b.land(~c)), pyo.atmost(1, a, b, c), a.equivalent_to(b)]))
    if rng.random() < 0.3:
        m.counts.add(m.x[0] <= 6 * rng.choice(disjuncts).binary_indicator_var)
    if rng.random() < 0.3:
        rng.choice(disjuncts).indicator_var.fix(rng.random() < 0.5)
    leaf = rng.choice([d for d in disjuncts if d.component("inner") is None])
    if rng.random() < 0.3:
        leaf.deactivate()
    paid = sum(rng.randint(-4, 4) * d.binary_indicator_var for d in rng.sample(disjuncts, rng.randint(0, 3)))
    sense = rng.choice([pyo.minimize, pyo.maximize])
    m.goal = pyo.Objective(expr=sum(rng.choice([-2, -1, 1, 3]) * x for x in m.x.values()) + paid + 1, sense=sense)
    return m


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("build", [job_shop, strip_packing, purchasing])
def test_a_family_has_the_optimum_of_its_big_m_form(build, seed):
    model = build(random.Random(seed))
    assert optimum(model) == near(reference(model))


@pytest.mark.parametrize("seed", range(30))
def test_a_random_nested_model_has_the_answer_of_its_big_m_form(seed):
    model = nested(random.Random(seed))
    # Pyomo's own estimate of M can be negative, and under several false ancestors it then cuts off feasible points.
    expected = reference(model, bigM=100)
    if expected is None:
        assert solve(model).solver.termination_condition == TerminationCondition.infeasible
    else:
        assert optimum(model) == near(expected)

"""What each GDP construct means."""

import io
import logging

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from pyomo.opt import TerminationCondition
from support import near, optimum, plant, reference, solve

from hullbound import ModelError
from hullbound.pyomo import to_json


def line(sense=pyo.minimize):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.goal = pyo.Objective(expr=m.x, sense=sense)
    return m


def disjunct(*rows):
    return Disjunct(rule=lambda d: d.add_component("rows", pyo.ConstraintList(rule=list(rows))))


@pytest.mark.parametrize(("demand", "cost", "large"), [(3, 9, False), (6, 16, True)])
def test_values_and_indicators_are_loaded_with_no_bounds_given(demand, cost, large):
    m = plant(demand)
    assert optimum(m) == near(cost)
    assert (m.small.indicator_var.value, m.large.indicator_var.value) == (not large, large)
    assert not m.flow.stale


def test_indicators_that_nothing_uses_add_no_variables():
    assert [variable["name"] for variable in to_json(plant())["variables"]] == ["flow", "cost"]


def test_solving_changes_nothing_but_values():
    m = plant()
    m.rule = pyo.LogicalConstraint(expr=m.small.indicator_var.lor(m.large.indicator_var))

    def printed():
        for variable in m.component_data_objects(pyo.Var, descend_into=(pyo.Block, Disjunct)):
            variable.set_value(None)
        m.pprint(text := io.StringIO())
        return text.getvalue()

    before = printed()
    solve(m)
    assert printed() == before


@pytest.mark.parametrize(("xor", "best"), [(True, 4), (False, 6)])
def test_exactly_one_and_at_least_one_differ_when_indicators_are_paid(xor, best):
    m = line(pyo.maximize)
    m.a, m.b = disjunct(m.x >= 1), disjunct(m.x <= 5)
    m.either = Disjunction(expr=[m.a, m.b], xor=xor)
    m.goal.expr = 2 * m.a.binary_indicator_var + 4 * m.b.binary_indicator_var
    assert optimum(m) == best


def test_one_of_two_overlapping_disjuncts_is_true():
    m = line()
    m.either = Disjunction(expr=[[m.x <= 5], [m.x <= 6]])
    assert optimum(m) == 0


@pytest.mark.parametrize(
    "rule_out",
    [
        lambda m: m.small.deactivate(),
        lambda m: m.small.indicator_var.fix(False),
        lambda m: m.small.binary_indicator_var.setub(0),
        lambda m: m.large.indicator_var.fix(True),
        lambda m: m.large.binary_indicator_var.fix(1),
    ],
)
def test_a_disjunct_can_be_ruled_out(rule_out):
    m = plant(3)
    rule_out(m)
    assert optimum(m) == near(13)
    assert (m.small.indicator_var.value, m.large.indicator_var.value) == (False, True)


def test_a_deactivated_disjunct_may_hold_anything():
    m = plant(3)
    m.small.wave = pyo.Constraint(expr=pyo.sin(m.flow) == 0)
    m.small.deactivate()
    assert optimum(m) == near(13)


@pytest.mark.parametrize("fix", [True, False])
def test_fixing_every_indicator_alike_is_infeasible(fix):
    m = plant(3)
    m.small.indicator_var.fix(fix)
    m.large.indicator_var.fix(fix)
    assert solve(m).solver.termination_condition == TerminationCondition.infeasible


def test_deactivated_rows_blocks_and_disjunctions_do_not_bind(caplog):
    m = line()
    m.row = pyo.Constraint(expr=m.x >= 9)
    m.block = pyo.Block()
    m.block.either = Disjunction(expr=[[m.x >= 8], [m.x >= 7]])
    m.steps = Disjunction([1, 2], rule=lambda m, k: [[m.x >= 2 * k], [m.x >= 3 * k]])
    for part in (m.row, m.block, m.steps[2]):
        part.deactivate()
    with caplog.at_level(logging.WARNING):
        assert optimum(m) == near(2)
    assert "'steps_disjuncts[2]' is in no active Disjunction" in caplog.text


def test_a_disjunct_in_no_disjunction_binds_when_its_indicator_is_true():
    m = line()
    m.high = disjunct(m.x >= 4)
    m.goal.expr = m.x - 5 * m.high.binary_indicator_var
    assert optimum(m) == near(-1)
    m.goal.expr = m.x
    m.high.indicator_var.fix(True)
    assert optimum(m) == near(4)


def test_a_disjunct_in_two_disjunctions_has_one_truth():
    m = line()
    m.a, m.b, m.c = disjunct(m.x >= 3), disjunct(m.x >= 1), disjunct(m.x >= 6)
    m.a.inner = Disjunction(expr=[[m.x >= 5], [m.x >= 4]])
    m.first, m.second = Disjunction(expr=[m.a, m.b]), Disjunction(expr=[m.a, m.c])
    assert optimum(m) == near(4)
    assert [d.indicator_var.value for d in (m.a, m.b, m.c)] == [True, False, False]


@pytest.mark.parametrize("ruled_out", [False, True])
def test_the_disjuncts_inside_a_false_one_are_false(ruled_out):
    m = line()
    m.low, m.high = disjunct(m.x <= 1), disjunct(m.x >= 5)
    m.high.inner = Disjunction(expr=[[m.x <= 6], [m.x <= 7]])
    m.outer = Disjunction(expr=[m.low, m.high])
    if ruled_out:
        m.high.deactivate()
    assert optimum(m) == 0
    assert [d.indicator_var.value for d in m.high.inner.disjuncts] == [False, False]


def test_fixed_variables_are_constants_and_unused_ones_are_left_alone():
    m = plant(3)
    m.rate, m.spare = pyo.Var(), pyo.Var(initialize=7)
    m.rate.fix(2)
    m.total.expr = m.rate**2 * m.cost + pyo.exp(m.rate - 2)
    assert optimum(m) == near(37)
    assert (m.rate.value, m.rate.fixed, m.spare.value) == (2, True, 7)


def test_a_model_that_was_transformed_already_is_solved():
    m = line()
    m.either = Disjunction(expr=[[m.x >= 8], [m.x >= 7]])
    for name in ("gdp.bigm", "gdp.hull"):
        assert optimum(pyo.TransformationFactory(name).create_using(m)) == near(7)


@pytest.mark.parametrize(
    "rule",
    [
        lambda y, n: y[1].xor(y[3]),
        lambda y, n: y[3].implies(~y[2]),
        lambda y, n: y[0].equivalent_to(~y[3]),
        lambda y, n: pyo.exactly(2, y),
        lambda y, n: pyo.atmost(1, y[0].land(y[1]), y[2], y[3]),
        lambda y, n: ~pyo.atleast(2, y),
        lambda y, n: pyo.exactly(n, y[0].lor(y[1]), y[2], y[3]),
        lambda y, n: pyo.count_if(y[1], y[2].land(y[3])) <= 0,
        lambda y, n: y[3].implies(n >= 3),
        lambda y, n: pyo.lor(False, ~y[0]),
    ],
)
def test_logic_on_boolean_variables(rule):
    m = pyo.ConcreteModel()
    m.y, m.z = pyo.BooleanVar(range(4)), pyo.Var(range(4), within=pyo.Binary)
    m.n = pyo.Var(within=pyo.Integers, bounds=(0, 2))
    for k in range(4):
        m.y[k].associate_binary_var(m.z[k])
    m.rule = pyo.LogicalConstraint(expr=rule(m.y, m.n))
    m.all = pyo.LogicalConstraint(expr=pyo.atleast(0, m.y))
    m.goal = pyo.Objective(expr=sum(2**k * m.z[k] for k in range(4)), sense=pyo.maximize)
    # The best by enumeration, with Pyomo's own evaluation of the rule.
    allowed = []
    for code in range(48):
        m.n.value = code // 16
        for k in range(4):
            m.y[k].value = bool(code >> k & 1)
        allowed += [code % 16] * bool(pyo.value(m.rule.expr))
    assert optimum(m) == max(allowed) < 15


def test_logic_inside_a_disjunct_binds_only_there():
    m = line()
    m.permit = pyo.BooleanVar()
    m.cheap, m.dear = disjunct(m.x >= 1), disjunct(m.x >= 5)
    m.cheap.needs = pyo.LogicalConstraint(expr=m.permit)
    m.either = Disjunction(expr=[m.cheap, m.dear])
    assert optimum(m) == near(1)
    assert m.permit.value is True
    m.permit.fix(False)
    assert optimum(m) == near(5) == reference(m)


def test_all_different():
    m = pyo.ConcreteModel()
    m.n = pyo.Var(range(3), within=pyo.Integers, bounds=(1, 5))
    m.apart = pyo.LogicalConstraint(expr=pyo.all_different(m.n))
    m.goal = pyo.Objective(expr=3 * m.n[0] + 2 * m.n[1] + m.n[2])
    assert optimum(m) == 10


@pytest.mark.parametrize(("level", "best"), [(1, 9), (2, 13), (3, 17)])
def test_sos_members_are_ordered_by_weight(level, best):
    gains = [4, 9, 1, 7, 6, 2, 8]
    m = pyo.ConcreteModel()
    m.x = pyo.Var([3, 0, 6, 1, 5, 2, 4], bounds=(0, 1))
    m.few = pyo.SOSConstraint(var=m.x, weights={k: k + 1 for k in m.x}, sos=level)
    m.goal = pyo.Objective(expr=sum(gains[k] * m.x[k] for k in m.x), sense=pyo.maximize)
    assert optimum(m) == near(best)


@pytest.mark.parametrize("form", ["SOS2", "INC", "DCC", "MC", "LOG"])
def test_piecewise_in_a_disjunct_and_outside(form):
    def curve(y, x):
        points, heights = [0, 2, 4, 7, 10], [5, 1, 6, 0, 9]
        return pyo.Piecewise(y, x, pw_pts=points, f_rule=heights, pw_constr_type="EQ", pw_repn=form)

    m = line()
    m.y, m.v = pyo.Var(), pyo.Var()
    m.curve = curve(m.y, m.x)
    m.near, m.far = disjunct(m.x <= 3), disjunct(m.x >= 8, m.v == 0)
    m.near.curve = curve(m.v, m.x)
    m.either = Disjunction(expr=[m.near, m.far])
    m.goal.expr = m.y + m.v
    assert optimum(m) == near(2)


def test_a_range_may_have_variables_at_its_ends():
    m = line()
    m.low, m.high = pyo.Var(bounds=(3, 4)), pyo.Var(bounds=(0, 8))
    m.between = pyo.Constraint(expr=pyo.inequality(m.low, m.x, m.high))
    m.goal.expr = m.high
    solve(m)
    assert m.high.value == near(3)


def add_dynamics(m):
    from pyomo.dae import ContinuousSet, DerivativeVar

    m.t = ContinuousSet(bounds=(0, 1))
    m.level = pyo.Var(m.t)
    m.bad = DerivativeVar(m.level)


def add_complementarity(m):
    from pyomo.mpec import Complementarity, complements

    m.bad = Complementarity(expr=complements(m.flow >= 0, m.cost >= 0))


def use(m, component):
    m.bad = component
    m.total.expr += m.bad


def deactivate_but_free(m):
    m.large.deactivate()
    m.large.indicator_var.unfix()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda m: m.large.add_component("bad", pyo.Constraint(expr=pyo.sin(m.flow) <= 0)),
            r"'large.bad'.*sin\(flow\)",
        ),
        (lambda m: m.add_component("bad", pyo.Constraint(expr=m.flow <= float("nan"))), "'bad'.*finite"),
        (lambda m: m.add_component("bad", pyo.Objective(expr=m.flow)), "'total', 'bad'"),
        (lambda m: m.large.add_component("bad", pyo.Objective(expr=m.flow)), "'large.bad'.*Disjunct"),
        (lambda m: m.add_component("bad", pyo.LogicalConstraint(expr=pyo.lnot(m.flow >= 1))), "'bad'.*negated"),
        (lambda m: m.large.add_component("bad", pyo.LogicalConstraint(expr=pyo.lnot(m.flow >= 1))), "'large'.*negated"),
        (lambda m: use(m, pyo.Var(within=pyo.Set(initialize=[1, 4, 6]))), "Var 'bad'.*domain"),
        (lambda m: use(m, pyo.Param(mutable=True)), "Objective 'total'.*bad"),
        (lambda m: m.cost.fix(None), "Constraint 'small.price'.*cost"),
        (deactivate_but_free, "Disjunct 'large'.*deactivated"),
        (add_dynamics, "DerivativeVar 'bad'"),
        (add_complementarity, "Complementarity 'bad'"),
    ],
)
def test_what_cannot_be_taken_is_refused_by_name(spoil, message):
    m = plant()
    spoil(m)
    with pytest.raises(ModelError, match=message):
        solve(m)


def test_an_abstract_model_is_refused():
    with pytest.raises(ModelError, match="create_instance"):
        solve(pyo.AbstractModel())

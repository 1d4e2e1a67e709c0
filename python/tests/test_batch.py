import itertools
import json

import numpy as np
import pyomo.environ as pyo
import pytest
from support import json_plant, near, optimum, plant

from hullbound import ModelError, OptionError, SolutionError, solve, solve_batch
from hullbound.pyomo import _answer


@pytest.mark.parametrize("threads", [1, 2])
def test_results_come_in_order_and_bad_models_keep_their_places(threads):
    wavy, negated, good = plant(), plant(), plant(3)
    wavy.bad = pyo.Constraint(expr=pyo.sin(wavy.flow) <= 0)
    negated.bad = pyo.LogicalConstraint(expr=pyo.lnot(negated.flow >= 1))
    misspelt = {"version": 1, "variables": [{"name": "x", "lowr": 0}]}
    models = [wavy, json_plant(3), good, misspelt, None, plant(30), json.dumps(json_plant(1)), negated, "{"]
    results = list(solve_batch(models, threads=threads))
    assert [result.index for result in results] == list(range(9))
    assert [result.objective for result in results] == [None, 5, near(9), None, None, None, 1, None, None]
    assert [result.index for result in results if result.status == "error"] == [0, 3, 4, 7, 8]
    assert results[0].message.startswith("Constraint 'bad'")
    assert results[3].message.startswith("variables[0]")
    assert results[7].message.startswith("LogicalConstraint 'bad'")
    assert (good.flow.value, good.small.indicator_var.value) == (near(3), True)
    assert results[2].truth == {"small": True, "large": False}
    with pytest.raises(SolutionError, match="infeasible"):
        results[5].value("flow")


def test_an_endless_source_is_read_a_bounded_distance_ahead():
    read = itertools.count()
    source = (json_plant(5 + next(read)) for _ in itertools.repeat(None))
    for result in solve_batch(source, threads=1):
        assert result.objective == near(5 + result.index)
        if result.index == 100:
            break
    assert next(read) <= 101 + 1024


def test_the_results_before_a_fault_of_the_source_are_given():
    def source():
        yield from (json_plant(6), json_plant(7))
        raise KeyError("lost")

    results = solve_batch(source())
    assert [next(results).objective, next(results).objective] == [6, 7]
    with pytest.raises(KeyError, match="lost"):
        next(results)


def test_a_source_may_change_one_model_and_the_loop_may_solve_others():
    m = plant()

    def source():
        for m.demand.value in (1, 8, 2):
            yield m

    seen = [(m.cost.value, solve(json_plant(result.objective)).objective) for result in solve_batch(source())]
    assert seen == [near((3, 5)), near((18, 18)), near((6, 6))]


def priced_plant():
    m = plant()
    m.price = pyo.Param(["flow", "cost"], initialize={"flow": 0, "cost": 1}, mutable=True)
    m.most = pyo.Param(initialize=15, mutable=True, within=pyo.NonNegativeReals)
    m.yield_ = pyo.Param(initialize=1, mutable=True)
    m.flow.setub(m.most)
    m.need.set_value(m.yield_ * m.flow >= m.demand**2 / 4)
    m.large.limit.set_value(m.flow + m.demand <= 40)
    m.total.expr = m.price["flow"] * m.flow + m.price["cost"] * m.cost + 2 * m.demand
    return m


def test_scenarios_have_the_answers_of_single_solves_and_leave_the_params_alone(monkeypatch):
    m = priced_plant()
    cases = [
        ({}, {}),
        ({"demand": np.float64(3)}, {"demand": 3}),
        ({"price[flow]": -2, "most": 12}, {"price[flow]": -2, "most": 12}),
        ({"price": {"cost": 2}, "yield_": 3}, {"price[cost]": 2, "yield_": 3}),
        (pyo.ComponentMap([(m.price, [-2, 1]), (m.most, float("inf"))]), {"price[flow]": -2, "most": 1000}),
    ]
    expected = []
    for _, values in cases:
        single = priced_plant()
        for name, value in values.items():
            single.find_component(name).set_value(value)
        expected.append(near(optimum(single)))

    translated = []
    monkeypatch.setattr(
        _answer, "Translation", lambda *a, t=_answer.Translation, **k: translated.append(1) or t(*a, **k)
    )
    results = list(solve_batch(m, (scenario for scenario, _ in cases), gap=1e-7))
    assert [result.objective for result in results] == expected
    assert results[1].value(m.flow) == near(2.25)
    assert [param.value for param in (m.demand, m.most, m.yield_, *m.price.values())] == [6, 15, 1, 0, 1]
    # Only the bound that became infinite changes the model's shape.
    assert len(translated) == 1


def test_a_bad_scenario_is_an_error_of_its_own():
    m = priced_plant()
    scenarios = [{"demnd": 1}, {"demand": 2, "most": -1}, {"price": {"x": 1}}, {"demand": "many"}, {"flow": 1}, 3, {}]
    results = list(solve_batch(m, scenarios, load_solutions=False))
    for result, word in zip(results, ["demnd", "most", "'x'", "demand", "flow", "mapping"], strict=False):
        assert result.status == "error"
        assert word in result.message
    assert (results[-1].objective, m.demand.value, m.flow.value) == (near(31), 6, None)


def test_a_param_may_have_no_value_until_a_scenario_gives_one():
    m = plant()
    m.extra = pyo.Param(mutable=True)
    m.total.expr += m.extra
    assert [result.objective for result in solve_batch(m, [{"extra": 1}, {}])] == [near(17), None]


def test_scenarios_of_a_json_model():
    model = json_plant(0)
    model["parameters"].append({"name": "spare[0,1]"})
    scenarios = [{"demand": 3}, {"other": 1}, {"demand": np.int64(7)}, {}, {"spare": [[]], "demand": None}]
    results = list(solve_batch(model, scenarios))
    assert [result.objective for result in results] == [5, None, 7, 0, None]
    assert "other" in results[1].message


def test_a_fault_of_the_whole_batch_is_raised():
    with pytest.raises(ModelError, match="iterable of models"):
        solve_batch(plant())
    with pytest.raises(OptionError, match="threads"):
        list(solve_batch([], threads=0))
    with pytest.raises(ModelError, match="variables"):
        list(solve_batch({"version": 1}, [{}]))


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.total.set_value(m.cost + m.flow**m.p),
        lambda m: m.need.set_value(m.flow / m.p + abs(m.p - 3) >= 5),
        lambda m: m.need.set_value(pyo.Expr_if(IF=m.p >= 2, THEN=m.flow, ELSE=2 * m.flow) >= 5),
        lambda m: m.total.set_value(m.cost + (m.p - 1) * m.flow**2),
        lambda m: m.total.set_value(m.cost + (m.p - 1) * pyo.exp(m.flow - 6)),
        lambda m: m.small.binary_indicator_var.setub(2 - m.p),
        lambda m: m.add_component("rule", pyo.LogicalConstraint(expr=pyo.atmost(2 - m.p, m.small.indicator_var))),
    ],
)
def test_a_scenario_is_followed_wherever_its_param_stands(change):
    m = plant(3)
    m.p = pyo.Param(initialize=1, mutable=True)
    change(m)
    objectives = [result.objective for result in solve_batch(m, [{"p": 1}, {"p": 2}], gap=1e-7)]
    assert objectives[0] != near(objectives[1])
    assert objectives == [near(optimum(m)) for m.p.value in (1, 2)]

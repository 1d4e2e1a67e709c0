"""Quadratics and cones, in objectives, rows and disjuncts, against answers worked out by hand."""

import itertools
import math

import pyomo.environ as pyo
import pyomo.kernel as kernel
import pytest
from pyomo.gdp import Disjunction
from support import near, optimum, solve

from hullbound import ModelError, solve_batch


def plane(**bounds):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(**bounds), pyo.Var(**bounds)
    return m


def circles():
    m = plane()
    m.radius = pyo.Param(initialize=1, mutable=True)
    m.within = Disjunction(expr=[[(m.x - a) ** 2 + (m.y - b) ** 2 <= m.radius**2] for a, b in ((0, 0), (6, 1), (2, 9))])
    m.distance = pyo.Objective(expr=(m.x - 9) ** 2 + (m.y - 5) ** 2)
    return m


def test_the_nearest_point_of_several_circles():
    m = circles()
    assert optimum(m) == near(16)
    assert [d.indicator_var.value for d in m.within.disjuncts] == [False, True, False]


def test_scenarios_may_move_a_quadratic():
    results = solve_batch(circles(), [{"radius": 2}, {}], gap=1e-7)
    assert [result.objective for result in results] == near([9, 16])


def test_a_constrained_layout():
    """Two unit squares, apart, each inside one of two circles that can hold only one. They pay for their distance."""
    m = pyo.ConcreteModel()
    m.at = pyo.Var(range(2), "xy", bounds=(-10, 10))

    @m.Disjunction(range(2))
    def inside(m, k):
        corners = [(m.at[k, "x"] + dx, m.at[k, "y"] + dy) for dx, dy in itertools.product((-0.5, 0.5), repeat=2)]
        return [[(x - centre) ** 2 + y**2 <= 1 for x, y in corners] for centre in (0, 5)]

    m.apart = Disjunction(expr=[m.at[k, d] + 1 <= m.at[1 - k, d] for k in range(2) for d in "xy"])
    m.distance = pyo.Objective(expr=sum(abs(m.at[0, d] - m.at[1, d]) for d in "xy"))
    assert optimum(m) == near(5 - 2 * (math.sqrt(0.75) - 0.5))


#: A row that keeps y above a function of x, and the function at x = 2.
ABOVE = {
    "square": (lambda x, y: x * x <= y, 4),
    "concave square": (lambda x, y: y - 3 * (x - 1) ** 2 >= 0, 3),
    "cone": (lambda x, y: x**2 + 5 <= y**2, 3),
    "rotated cone": (lambda x, y: x * y >= 9, 4.5),
    "switched": (lambda x, y: x * x.model().on <= y - 1, 3),
    "norm": (lambda x, y: pyo.sqrt(2 * (x + 1) ** 2 + x * x + 3) <= y + 1, 4),
    "exp": (lambda x, y: 2 * pyo.exp(x - 1) <= y, 2 * math.e),
    "power of 3": (lambda x, y: 3**x <= y, 9),
    "log": (lambda x, y: pyo.log(1 + y) >= x, math.e**2 - 1),
    "log10": (lambda x, y: pyo.log10(y) / 2 >= x - 1.5, 10),
    "root": (lambda x, y: pyo.sqrt(y) >= x + 1, 9),
    "slack root": (lambda x, y: pyo.sqrt(y) >= x - 5, 0),
    "cube": (lambda x, y: x**3 <= y, 8),
    "fourth power": (lambda x, y: (x - 4) ** 4 <= y, 16),
    "fraction": (lambda x, y: x**1.5 <= y, 2**1.5),
    "reciprocal": (lambda x, y: 3 / x <= y, 1.5),
    "sum": (lambda x, y: pyo.exp(x) - pyo.log(x) + x**2 + abs(x - 5) <= y, math.e**2 - math.log(2) + 7),
    "absolute, exactly": (lambda x, y: abs(y - 1) == x + 1, 4),
}


@pytest.mark.parametrize("in_disjunct", [False, True])
@pytest.mark.parametrize("name", ABOVE)
def test_a_convex_row(name, in_disjunct):
    row, expected = ABOVE[name]
    m = plane(bounds=(0, 50))
    m.on = pyo.Var(within=pyo.Binary, bounds=(1, 1))
    m.here = pyo.Constraint(expr=m.x == 2)
    # The second disjunct cannot hold, so it must not bind either.
    m.row = (
        Disjunction(expr=[[row(m.x, m.y)], [pyo.log(-m.x) >= 0]]) if in_disjunct else pyo.Constraint(expr=row(m.x, m.y))
    )
    m.goal = pyo.Objective(expr=m.y)
    assert optimum(m) == near(expected)


@pytest.mark.parametrize(
    ("goal", "sense", "expected"),
    [
        (lambda x, y: x**2 + x * y + y**2 - 3 * x, pyo.minimize, -3),
        (lambda x, y: 7 - (x - 1) ** 2 - (y + 2) ** 2, pyo.maximize, 7),
        (lambda x, y: pyo.log(x) - x / 2 - y**2, pyo.maximize, math.log(2) - 1),
        (lambda x, y: abs(x - 1) - y**2, pyo.maximize, 10),
    ],
)
def test_an_objective(goal, sense, expected):
    m = plane(bounds=(-9, 9))
    m.goal = pyo.Objective(expr=goal(m.x, m.y), sense=sense)
    assert optimum(m) == near(expected)


@pytest.mark.parametrize(
    "row",
    [
        lambda x, y: x**2 + y**2 >= 1,
        lambda x, y: x**2 == y,
        lambda x, y: x * y <= 1,
        lambda x, y: x**2 <= y**2,
        lambda x, y: pyo.exp(x) >= y,
        lambda x, y: pyo.exp(x) == y,
        lambda x, y: pyo.log(x) <= y,
        lambda x, y: x**3 <= y,
        lambda x, y: 1 / x <= y,
        lambda x, y: pyo.sqrt(x**2 - y**2) <= 1,
    ],
)
def test_a_row_that_is_not_convex_is_refused_by_name(row):
    m = plane(bounds=(-9, 9))
    m.either = Disjunction(expr=[[m.x <= 1], [m.y <= 1]])
    m.either.disjuncts[1].bad = pyo.Constraint(expr=row(m.x, m.y))
    with pytest.raises(ModelError, match=r"either_disjuncts\[1\]\.bad"):
        solve(m)


def test_an_objective_that_is_not_convex_is_refused_by_name():
    m = plane(bounds=(-9, 9))
    m.bad = pyo.Objective(expr=m.x * m.y)
    with pytest.raises(ModelError, match="Objective 'bad'"):
        solve(m)


@pytest.mark.parametrize(
    ("cone", "least"),
    [
        (lambda r: kernel.conic.quadratic.as_domain(r=r, x=[3, 4]), 5),
        (lambda r: kernel.conic.rotated_quadratic.as_domain(r1=r, r2=2, x=[6]), 9),
        (lambda r: kernel.conic.primal_exponential.as_domain(r=r, x1=2, x2=4), 2 * math.e**2),
        (lambda r: kernel.conic.dual_exponential.as_domain(r=r, x1=-4, x2=-2), 2 * math.e),
        (lambda r: kernel.conic.primal_power.as_domain(r1=r, r2=1, x=[2], alpha=0.25), 16),
        (lambda r: kernel.conic.dual_power.as_domain(r1=r, r2=0.75, x=[2], alpha=0.25), 4),
    ],
)
def test_the_cones_of_a_kernel_model(cone, least):
    m = kernel.block()
    m.r = kernel.variable()
    m.cone = cone(m.r)
    m.goal = kernel.objective(m.r)
    solve(m, gap=1e-7)
    assert m.r.value == near(least)


@pytest.mark.parametrize(("kind", "most"), [(kernel.sos1, 5), (kernel.sos2, 6)])
def test_the_sets_of_a_kernel_model(kind, most):
    m = kernel.block()
    m.x = kernel.variable_list(kernel.variable(lb=0, ub=1) for _ in range(3))
    m.last = kernel.parameter(9)
    m.set = kind(m.x, weights=[1, m.last, 2])
    m.goal = kernel.objective(5 * m.x[0] + 4 * m.x[1] + m.x[2], sense=kernel.maximize)
    solve(m)
    assert m.goal() == near(most)

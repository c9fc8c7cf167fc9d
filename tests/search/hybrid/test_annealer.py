"""The annealer's incremental sums against recomputation, and its promises about single steps."""

import math
import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridvrp import Problem, Vehicle
from hybridvrp.checker import check_plan
from hybridvrp.domain.plan import Route
from hybridvrp.domain.schedule import schedule
from hybridvrp.oracle.judge import Oracle
from hybridvrp.search.hybrid import arrays
from hybridvrp.search.hybrid.annealer import Annealer
from hybridvrp.search.hybrid.penalties import soften
from tests.search.hybrid.contexts import BUSY, HOT, context_of, scattered
from tests.small_problems import mixed_problem


def annealed(context, seed, steps=300):
    annealer = Annealer(context, (), (seed,))
    soften(annealer, 10.0, 0.5)
    annealer.step(BUSY, HOT, steps)
    return annealer


def recomputed(problem, route):
    """Cost without extras, and whether the route keeps its windows, shift and roads."""
    row, timed = problem.vehicles[route.vehicle], schedule(problem, route)
    if math.isinf(timed.distance):
        return math.inf, False
    earliest, latest, back_by = problem.shift_of(row)
    closes = problem.windows[list(route.stops), 1]
    late = [*(timed.arrivals - closes), timed.end - back_by, earliest - latest]
    feasible = max(*late, timed.duration - row.max_duration) <= 1e-7
    return row.fixed_cost + row.cost_per_distance * timed.distance, feasible


def assert_sums_are_right(annealer):
    problem, plan = annealer.context.problem, annealer.current().plan
    stops = [stop for route in plan for stop in route.stops]
    assert len(stops) == len(set(stops)) == len(problem.customers) - annealer.totals.unserved
    used = Counter(annealer.context.kind_of[route.vehicle] for route in plan)
    for index, kind in enumerate(annealer.context.kinds):
        assert 0 <= annealer.state.spare[index] == kind.count - used[index]
    for route in plan:
        assert set(route.stops) <= set(problem.vehicles[route.vehicle].allowed or route.stops)
    violation, extra = Oracle(problem, annealer.context.rules).judge(plan)
    prices = [recomputed(problem, route) for route in plan]
    broken = sum(
        not feasible or bad > 0 for (_, feasible), bad in zip(prices, violation, strict=True)
    )
    assert annealer.totals.broken[-1] == broken
    slots = annealer.state.route[annealer.state.route["length"] > 0]
    costs = [cost(annealer.data, slot) for slot in slots]
    assert annealer.totals.cost == pytest.approx(sum(costs))
    # A late route has no schedule that the models could be held to.
    for (driving, feasible), extra_cost, kept in zip(prices, extra, costs, strict=True):
        assert not feasible or kept == pytest.approx(driving + extra_cost)


def cost(data, slot):
    kind = data.kind[slot["kind"]]
    return kind["fixed"] + kind["per_distance"] * slot["distance"] + slot["extra"]


@settings(max_examples=60)
@given(st.integers(0, 10_000))
def test_the_sums_stay_right_on_any_mix_of_variants(seed):
    problem = mixed_problem(seed)
    if len(problem.customers) > 1:
        assert_sums_are_right(annealed(context_of(problem), seed))


@pytest.mark.parametrize(
    "rule",
    [
        "constraint extra_cost(7 * card({c mod 4 | c in route}));",
        "constraint forall(c in 1..9)(position[c] <= 2); constraint extra_cost(distance / 10);",
        "constraint extra_cost(sum(c in CUSTOMER)(arrival[c]) / 50 + duration * (vehicle = 2));",
        "constraint forall(c in 1..8)(c in route <-> c + 20 in route);",
    ],
)
def test_the_sums_stay_right_under_rules(rule, tmp_path):
    model = tmp_path / "rule.mzn"
    model.write_text(f'include "cvrp.mzn";\n{rule}\n')
    opens = np.random.default_rng(0).uniform(0, 300, 31)
    opens[0] = 0
    windows = np.column_stack([opens, opens + np.r_[1000, np.full(30, 150)]])
    fleet = [Vehicle(count=2, capacity=60), Vehicle(count=None, capacity=30, returns=False)]
    context = context_of(scattered(30, fleet=fleet, windows=windows, service=np.full(31, 3)), model)
    for seed in range(10):
        assert_sums_are_right(annealed(context, seed))


def test_the_best_plan_is_a_feasible_one_at_the_cost_it_is_said_to_have():
    context = context_of(scattered(40, capacity=35))
    annealer = annealed(context, seed=1)
    annealer.step(BUSY, HOT._replace(tolerated=0.1, adaptation=0.2), 5000)
    best = annealer.best()
    checked = check_plan(context.problem, context.rules, best.plan)
    assert checked.feasible and checked.cost == pytest.approx(best.cost)


@pytest.mark.parametrize("rounding", arrays.ROUNDINGS)
@pytest.mark.parametrize("metric", arrays.METRICS)
def test_compiled_legs_are_the_problems_own(metric, rounding, monkeypatch):
    monkeypatch.setattr(arrays, "_TABULATED", 0)
    points = np.random.default_rng(0).uniform(-80, 80, (30, 2))
    problem = Problem(points, metric=metric, rounding=rounding)
    route = Route(0, tuple(range(1, 30)))
    annealer = Annealer(context_of(problem), (route,), (0,))
    assert not annealer.data.matrix.size
    assert annealer.totals.cost == pytest.approx(schedule(problem, route).distance, abs=1e-6)


def test_loading_drops_routes_without_a_vehicle_and_stops_that_are_not_allowed():
    problem = scattered(4, fleet=[Vehicle(count=1, allowed=frozenset({1, 3, 4}))])
    annealer = Annealer(context_of(problem), (Route(0, (3, 2, 1)), Route(0, (4,))), (0,))
    assert annealer.current().plan == (Route(0, (3, 1)),)
    assert annealer.current().unserved == 2


def test_the_plan_is_the_same_with_the_jit_off():
    script = """
import hybridvrp
from hybridvrp.bundled import INSTANCES
day = hybridvrp.read(INSTANCES / "day/stops.csv", fleet=INSTANCES / "day/vans.csv", speed=25)
options = {"iterations": 150, "workers": 1, "partial": True}
print(hybridvrp.solve(day, models=["districts"], data={"max_districts": 3}, **options).plan)
points = [(k * 37 % 101, k * 59 % 103) for k in range(31)]
print(hybridvrp.solve(hybridvrp.Problem(points, [1] * 31, capacity=7), **options).plan)
folder = INSTANCES / "whole-day"
whole = hybridvrp.read(folder / "stops.csv", fleet=folder / "vans.csv", speed=25)
print(hybridvrp.solve(whole, iterations=100, workers=1, partial=True).plan)
"""
    plans = [
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"NUMBA_DISABLE_JIT": off}, text=True
        )
        for off in "01"
    ]
    assert plans[0] == plans[1] and plans[0].count("Route(") > 10

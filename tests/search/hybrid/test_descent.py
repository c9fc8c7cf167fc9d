"""The descent inside the annealer: its moves, and the sums after them."""

import os
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridvrp import Problem, Vehicle, read
from hybridvrp.bundled import INSTANCES
from hybridvrp.domain.plan import Route
from hybridvrp.search.hybrid.anneal import Level
from hybridvrp.search.hybrid.annealer import Annealer
from hybridvrp.search.hybrid.descent.tables import LONGEST, has_descent
from hybridvrp.search.hybrid.features import tuned
from hybridvrp.search.hybrid.penalties import soften
from tests.search.hybrid.contexts import BUSY, HOT, assert_feasible, context_of, scattered, search
from tests.search.hybrid.test_annealer import assert_sums_are_right
from tests.small_problems import mixed_problem


def untimed(seed):
    """Several depots, open routes, fixed costs, few vehicles and missing roads, in any mix."""
    problem = mixed_problem(seed, random.Random(seed).choice([6, 25]))
    plain = {"open": 0, "close": np.inf, "max_duration": np.inf, "allowed": None}
    return Problem(
        problem.coordinates,
        problem.demand,
        fleet=[replace(row, **plain) for row in problem.fleet],
        depots=problem.depots,
        distances=problem.distances,
        rounding=problem.rounding,
    )


def test_each_best_move_saves_what_it_says_and_no_enumerated_one_saves_more():
    command = [sys.executable, "-m", "tests.search.hybrid.enumerated_moves", "60"]
    environment, root = os.environ | {"NUMBA_DISABLE_JIT": "1"}, Path(__file__).parents[3]
    types = subprocess.check_output(command, env=environment, cwd=root, text=True)
    assert types.strip() == str(list(range(9)))


@settings(max_examples=100)
@given(st.integers(0, 10_000), st.sampled_from([0.5, 1.0]), st.sampled_from([0, 35]))
def test_the_sums_stay_right_with_descents_among_other_steps(seed, share, whole):
    context = context_of(untimed(seed))
    assert has_descent(context)
    annealer = Annealer(context, (), (seed,))
    soften(annealer, 10.0, 0.5)
    annealer.step(BUSY._replace(whole=whole), HOT._replace(descent=share, light_penalty=1.0), 1000)
    assert_sums_are_right(annealer)


def test_a_descent_repairs_an_overloaded_route_where_that_costs_least():
    points = [(0, 0), (100, 0), (100, 10), (100, 20), (100, 30)]
    context = context_of(Problem(points, [0, 1, 1, 1, 1], fleet=[Vehicle(count=2, capacity=2)]))
    annealer = Annealer(context, (Route(0, (1, 2, 3, 4)),), (0,))
    soften(annealer, 10.0, 1000.0)
    # Recreating pays nothing for excess load, so it puts every stop back on the one route.
    annealer.step(BUSY._replace(new_route=0.0), Level(descent=1.0), 50)
    assert sorted(sorted(route.stops) for route in annealer.best().plan) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("capacity", [300, 5 * LONGEST + 20, 10_000])
def test_long_routes_are_planned_and_so_are_those_that_the_descent_leaves_alone(capacity):
    context = context_of(scattered(2 * LONGEST - 10, capacity=capacity))
    first, later = (search(context, iterations=steps)[0] for steps in (1, 20_000))
    assert_feasible(context, later)
    assert later.cost < 0.98 * first.cost


def test_a_problem_with_more_to_it_than_one_running_sum_gets_no_descent():
    some = Vehicle(count=1, capacity=30, allowed=frozenset({1, 2}))
    assert tuned(context_of(scattered(9, capacity=30))).descent
    assert not tuned(context_of(scattered(9, fleet=[some, Vehicle(count=None)]))).descent
    assert not tuned(context_of(scattered(9, windows=[(0, 500)] * 10))).descent


@pytest.mark.parametrize("seed", range(3))
def test_a_route_is_given_up_although_the_rest_are_then_nearly_full(seed):
    context = context_of(read(INSTANCES / "sample.vrp"))
    for initial in None, tuple(Route(0, (stop,)) for stop in context.problem.customers.tolist()):
        assert len(search(context, iterations=50_000, seed=seed, initial=initial)[0].plan) == 9


def test_a_partial_plan_serves_all_that_fit_on_many_routes():
    context = context_of(Problem(scattered(70).coordinates, [1] * 71, capacity=2, vehicles=32))
    best = search(context, iterations=5000, partial=True)[0]
    assert (best.unserved, best.violation) == (6, 0)

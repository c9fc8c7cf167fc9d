"""The descent's best moves against enumeration. Run with the JIT off, which checks every index."""

import math
import random
import sys
from itertools import product

import numpy as np
import pytest

from hybridvrp import Problem, Vehicle
from hybridvrp.domain.plan import Route
from hybridvrp.domain.schedule import schedule
from hybridvrp.search.hybrid.anneal import commit
from hybridvrp.search.hybrid.annealer import Annealer
from hybridvrp.search.hybrid.descent import neighbourhoods
from hybridvrp.search.hybrid.descent.excerpts import settle
from hybridvrp.search.hybrid.descent.layouts import is_laid_out
from hybridvrp.search.hybrid.descent.moves import move_between, move_within
from hybridvrp.search.hybrid.edits import begin_step
from hybridvrp.search.hybrid.tuning import Tuning
from tests.search.hybrid.contexts import context_of

CLOSE = 1e-3


def two_routes(rng):
    """Neither is overloaded. Their vehicles are alike in half of the draws."""
    stops = rng.sample(range(2, 22), count := rng.randint(2, 20))
    cut, demand = rng.randint(1, count - 1), [0, 0, *(rng.randint(1, 9) for _ in range(20))]
    plan = Route(0, tuple(stops[:cut])), Route(1, tuple(stops[cut:]))
    rows = [
        {
            "fixed_cost": rng.choice([0, 40]),
            "cost_per_distance": rng.choice([1, 1.5]),
            "depot": rng.choice([0, 1]),
            "returns": rng.random() < 0.8,
        }
        for _ in plan
    ]
    rows = rows if rng.random() < 0.5 else rows[:1] * 2
    loads = [sum(demand[stop] for stop in route.stops) for route in plan]
    fleet = [
        Vehicle(count=1, capacity=load + rng.choice([0, 1, 4, 200]), **row)
        for load, row in zip(loads, rows, strict=True)
    ]
    points = [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in demand]
    matrix = [[rng.randint(20, 39) for _ in demand] for _ in demand] if rng.random() < 0.3 else None
    rounding = rng.choice(["round", "exact"])
    options = {"fleet": fleet, "depots": [0, 1], "distances": matrix, "rounding": rounding}
    return Problem(points, demand, **options), plan


def cost(problem, plan):
    total = 0.0
    for route in plan:
        row = problem.vehicles[route.vehicle]
        if problem.demand[list(route.stops)].sum() > row.capacity:
            return math.inf
        if route.stops:
            total += row.fixed_cost + row.cost_per_distance * schedule(problem, route).distance
    return total


def between(problem, one, other):
    """A stop moved to any place, two stops in each other's places, and ends exchanged."""
    for i, j in product(range(len(one) + 1), range(len(other) + 1)):
        yield one[:i] + one[i + 1 :], other[:j] + one[i : i + 1] + other[j:]
        yield one[:i] + other[j : j + 1] + one[i:], other[:j] + other[j + 1 :]
        if i < len(one) and j < len(other):
            yield (*one[:i], other[j], *one[i + 1 :]), (*other[:j], one[i], *other[j + 1 :])
    first, second = problem.fleet
    is_alike = first.cost_per_distance == second.cost_per_distance
    if is_alike and problem.end_of(first) == problem.end_of(second):
        for i, j in product(range(1, len(one)), range(1, len(other))):
            yield one[:i] + other[j:], other[:j] + one[i:]


def within(stops):
    for j, size in product(range(len(stops)), (1, 2, 3)):
        rest = stops[:j] + stops[j + size :]
        yield from (rest[:i] + stops[j : j + size] + rest[i:] for i in range(len(rest) + 1))


def begun(problem, plan):
    annealer = Annealer(context_of(problem), plan, (0,))
    parts = annealer.data, annealer.state, annealer.descent
    slots = [int(annealer.state.node["route"][route.stops[0]]) for route in plan]
    begin_step(annealer.state)
    assert all(is_laid_out(*parts, slot) for slot in slots)
    annealer.descent.stop["near_routes"] = -1  # Any route may be near.
    return annealer, parts, slots


def saving_of(annealer, plan):
    commit(annealer.data, annealer.state)
    problem, after = annealer.context.problem, annealer.current().plan
    assert sorted(s for r in after for s in r.stops) == sorted(s for r in plan for s in r.stops)
    return cost(problem, after) - cost(problem, plan)


def check(seed):
    """Returns the types of the moves that were made."""
    problem, plan = two_routes(random.Random(seed))
    one, other = (route.stops for route in plan)
    best = min(cost(problem, map(Route, (0, 1), pair)) for pair in between(problem, one, other))
    codes = []
    for tuning in Tuning(), Tuning(whole=0, meeting=2):
        annealer, parts, slots = begun(problem, plan)
        score, code = neighbourhoods.best_between(*parts, tuning, *slots)
        assert not tuning.whole or score <= best - cost(problem, plan) + CLOSE, seed
        if code != neighbourhoods.NO_MOVE:
            move_between(*parts, *slots, code)
            assert saving_of(annealer, plan) <= score + CLOSE < 0, seed
            codes.append(code)
    shortest = min(schedule(problem, Route(0, stops)).distance for stops in within(one))
    for tuning, settled in (
        (Tuning(), ()),
        (Tuning(whole=0), ()),
        (Tuning(whole=0, meeting=1), one[2:]),
    ):
        annealer, parts, (slot, _) = begun(problem, plan)
        settle(annealer.state, annealer.descent, slot)
        annealer.descent.stop["settled"][[stop for stop in one if stop not in settled]] = 0
        score, code = neighbourhoods.best_within(*parts, tuning, slot)
        assert settled or score <= shortest - schedule(problem, plan[0]).distance + CLOSE, seed
        if code != neighbourhoods.NO_MOVE:
            move_within(*parts, slot, code)
            saving = score * problem.fleet[0].cost_per_distance
            assert saving_of(annealer, plan) == pytest.approx(saving, abs=CLOSE), seed
            codes.append(code)
    return {int(code) // neighbourhoods.TYPE for code in codes}


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        print(sorted(set().union(*map(check, range(int(sys.argv[1]))))))

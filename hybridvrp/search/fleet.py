"""The kinds of vehicle as arrays, and legs that may lead to the end of an open route."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybridvrp.domain.metrics import Floats
from hybridvrp.domain.past import FixedPart
from hybridvrp.domain.problem import TOLERANCE, Problem
from hybridvrp.search.context import Context

Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


class FleetArrays:
    """Every array has a row for each of `Context.kinds`.

    An open route ends at node `problem.size`, which is no distance from anywhere.
    """

    def __init__(self, context: Context) -> None:
        problem, rules = context.problem, context.rules
        rows = [kind.row for kind in context.kinds]
        ends = [problem.end_of(row) for row in rows]
        self.vehicle = [kind.vehicles[0] for kind in context.kinds]
        self.count = np.array([kind.count for kind in context.kinds])
        self.start = np.array([problem.start_of(row) for row in rows])
        self.end = np.array([problem.size if end is None else end for end in ends])
        self.fixed_cost = np.array([row.fixed_cost for row in rows], float)
        self.cost_per_distance = np.array([row.cost_per_distance for row in rows], float)
        self.limit = rules.resources.limit[self.vehicle] + TOLERANCE
        self.shift = np.array([problem.shift_of(row) for row in rows], float)
        if problem.past:
            self.shift[:, 0] = np.maximum(self.shift[:, 0], problem.past.now)
            for shift, kind in zip(self.shift, context.kinds, strict=True):
                if kind.part:
                    shift[:2] = kind.part.departure - time_gained(problem, kind.part)[0]
        self.max_duration = np.minimum(
            [row.max_duration for row in rows], rules.max_duration[self.vehicle]
        )
        self.barred = np.zeros((len(rows), problem.size + 1), bool)
        for barred, row in zip(self.barred, rows, strict=True):
            if row.allowed is not None:
                barred[problem.customers] = True
                barred[list(row.allowed)] = False

    def cost(self, kinds: Ints, distance: Floats | float) -> Floats:
        return self.fixed_cost[kinds] + self.cost_per_distance[kinds] * distance


def time_gained(problem: Problem, part: FixedPart) -> list[float]:
    """Where the past was quicker than the problem says: up to its first stop, and from each on."""
    vehicle = problem.vehicles[part.vehicle]
    path = np.array([problem.start_of(vehicle), *part.stops])
    gained = [*(problem.travel_time(path[:-1], path[1:]) - part.travel).tolist(), 0.0]
    for place, stop in enumerate(part.stops):
        stay = vehicle.reload if stop in problem.depots else problem.service[stop]
        gained[place + 1] += max(stay - part.service[place], 0.0)
    return gained


def legs(problem: Problem, a: ArrayLike, b: ArrayLike) -> Floats:
    """`Problem.distance`, extended to the node at which open routes end."""
    a, b = np.asarray(a), np.asarray(b)
    last = problem.size - 1
    distance = problem.distance(np.minimum(a, last), np.minimum(b, last))
    return np.where((a > last) | (b > last), 0.0, distance)


def is_symmetric(problem: Problem) -> bool:
    """Whether a route is as long backwards as forwards."""
    return all(
        np.array_equal(matrix[node, node:], matrix[node:, node])
        for matrix in (problem.distances, problem.durations)
        if matrix is not None
        for node in range(problem.size)
    )


def order_matters(context: Context) -> bool:
    """Whether the shortest order of a route's stops may break a rule that a longer one keeps."""
    problem = context.problem
    opens, closes = problem.windows[problem.customers].T
    return bool(context.rules.reads_order or opens.any() or (closes < math.inf).any())


def least_routes(context: Context) -> float:
    """For all customers by the running sums, if the largest vehicles were filled."""
    resources = context.rules.resources
    total, largest = resources.weight.sum(axis=0), resources.limit.max(axis=0)
    return float((total[largest > 0] / largest[largest > 0]).max(initial=1.0))


def needs_day(context: Context) -> bool:
    """Whether the annealer's plain steps would miss anything."""
    problem, requests = context.problem, context.problem.requests
    by_vehicle = any(
        row.break_ or row.cost_per_hour or math.isfinite(min(row.max_distance, row.max_stops))
        for row in problem.fleet
    )
    by_stop = problem.several_windows or problem.release.any()
    by_request = requests.groups or requests.has_prizes
    by_run = context.fewest_vehicles or problem.past
    return bool(by_run or problem.load_varies or by_vehicle or by_stop or by_request)

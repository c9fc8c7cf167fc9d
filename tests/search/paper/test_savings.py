import math

import numpy as np
import pytest

from hybridvrp import Problem, Vehicle
from hybridvrp.domain.plan import Route
from hybridvrp.search.paper.savings import ALL_PAIRS, savings
from hybridvrp.workers import Deadline
from tests.search.paper.cases import context_of, scattered, served

both_paths = pytest.mark.parametrize("resources_only", [False, True])


def classic(problem, resources_only=False):
    return savings(context_of(problem), None, Deadline(), resources_only=resources_only)


def groups(plan):
    return sorted(sorted(route.stops) for route in plan)


@both_paths
def test_the_largest_saving_is_taken_first(resources_only):
    # On a line, joining two stops saves twice the nearer one's distance: 60 for 3 and 4.
    problem = Problem([(0, 0), (10, 0), (20, 0), (30, 0), (40, 0)], [0, 1, 1, 1, 1], 2)
    assert groups(classic(problem, resources_only)) == [[1, 2], [3, 4]]


@both_paths
def test_a_one_way_ring_is_driven_its_own_way(resources_only):
    ring = [[(b - a) % 5 for b in range(5)] for a in range(5)]
    backwards = np.transpose(ring)
    assert classic(Problem(distances=ring), resources_only) == (Route(0, (1, 2, 3, 4)),)
    assert classic(Problem(distances=backwards), resources_only) == (Route(0, (4, 3, 2, 1)),)


@both_paths
def test_stops_go_to_the_nearest_depot_that_can_serve_them(resources_only):
    fleet = [Vehicle(count=None, capacity=5, depot=0), Vehicle(count=None, capacity=9, depot=1)]
    points = [(0, 0), (100, 0), (1, 1), (99, 1), (2, 2)]
    plan = classic(Problem(points, [0, 0, 1, 1, 9], fleet=fleet, depots=[0, 1]), resources_only)
    assert {stop: route.vehicle for route in plan for stop in route.stops} == {2: 0, 3: 1, 4: 1}


@both_paths
def test_one_large_vehicle_gets_one_large_route(resources_only):
    fleet = [Vehicle(count=1, capacity=2), Vehicle(count=None, capacity=1)]
    problem = Problem([(0, 0), (50, 0), (51, 0), (0, 9), (0, 10)], [0, 1, 1, 1, 1], fleet=fleet)
    assert groups(classic(problem, resources_only)) == [[1, 2], [3], [4]]


def test_windows_forbid_a_merge_unless_only_resources_count():
    problem = Problem([(0, 0), (10, 0), (10, 5)], windows=[(0, 99), (0, 12), (0, 12)])
    assert len(classic(problem)) == 2
    assert len(classic(problem, resources_only=True)) == 1


@both_paths
def test_no_merge_uses_a_missing_road(resources_only):
    problem = Problem(distances=[[0, 9, 9], [9, 0, math.inf], [9, math.inf, 0]])
    assert len(classic(problem, resources_only)) == 2


def test_pieces_out_of_each_others_sight_are_joined():
    # Each cluster is larger than a stop's list of neighbours.
    cluster = np.random.default_rng(0).random((ALL_PAIRS, 2))
    problem = Problem(np.vstack([(0, 0), cluster + 100, cluster + 110]))
    plan = classic(problem, resources_only=True)
    assert len(plan) == 1
    assert served(plan) == problem.customers.tolist()


def test_seeds_give_different_plans_within_capacity():
    context = context_of(problem := scattered(40))
    plans = [savings(context, np.random.default_rng(seed), Deadline()) for seed in (0, 1, 0)]
    assert plans[0] == plans[2] != plans[1]
    for plan in plans:
        assert served(plan) == problem.customers.tolist()
        assert max(problem.demand[list(route.stops)].sum() for route in plan) <= 50


@both_paths
def test_without_time_every_stop_rides_alone(resources_only):
    plan = savings(context_of(scattered(400)), None, Deadline(0), resources_only=resources_only)
    assert len(plan) == 400


def test_radial_savings_join_stops_on_one_ray_before_those_side_by_side():
    problem = Problem([(0, 0), (100, 0), (100, 10), (50, 0), (50, 5)], [0, 1, 1, 1, 1], 2)
    assert groups(classic(problem)) == [[1, 2], [3, 4]]
    radial = savings(context_of(problem), None, Deadline(), resources_only=True, radial=20.0)
    assert groups(radial) == [[1, 3], [2, 4]]


def test_radial_savings_still_take_every_edge_that_saves():
    problem = Problem([(0, 0), (100, 0), (0, 100)], [0, 1, 1], 2)
    radial = savings(context_of(problem), None, Deadline(), resources_only=True, radial=20.0)
    assert groups(radial) == [[1, 2]]

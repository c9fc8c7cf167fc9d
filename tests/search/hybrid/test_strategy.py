"""The stages of the default method, through its own entry point."""

from itertools import product

import pytest

import hybridvrp
from hybridvrp.domain.plan import Route
from hybridvrp.search import hybrid
from hybridvrp.search.contract import Settings
from hybridvrp.search.hybrid import strategy
from hybridvrp.search.hybrid.cooling import Cooling
from hybridvrp.search.hybrid.coordinator import Coordinator
from hybridvrp.search.hybrid.sharing import cool_together
from hybridvrp.workers import Deadline
from tests.enumeration import Enumeration
from tests.search.hybrid.contexts import Countdown, assert_feasible, context_of, scattered, search


@pytest.mark.parametrize("lose", [0, 5])
def test_regions_add_up_to_a_better_plan_within_the_fleet(lose):
    context = context_of(scattered(300, capacity=50, vehicles=33))
    workers = Countdown(context, 3.0, lose)
    coordinator = Coordinator(context, Settings(), workers, workers)
    cool_together(coordinator, Cooling(coordinator.tuning, seconds=3.0))
    assert_feasible(context, coordinator.found[0])
    assert coordinator.found[0].cost < 0.99 * search(context, iterations=1)[0].cost


@pytest.mark.parametrize("customers", [20, 300])
def test_the_search_gives_up_once_every_job_is_lost(customers):
    context = context_of(scattered(customers, capacity=50))
    workers = Countdown(context, 30.0, lose=1)
    assert hybrid.search(context, Settings(), workers, workers) == []
    assert workers.left > 20


def test_a_search_with_no_time_at_all_still_places_every_stop():
    context = context_of(scattered(50, capacity=40))
    assert_feasible(context, search(context, Deadline(0.0))[0])


def test_an_overloaded_initial_plan_that_lacks_stops_is_repaired():
    context = context_of(scattered(40, capacity=40))
    initial = (Route(0, tuple(range(1, 31))),)
    assert_feasible(context, search(context, initial=initial, iterations=5000)[0])


def test_alternatives_group_the_stops_differently_and_begin_with_the_optimum():
    context = context_of(scattered(6, capacity=15))
    found = search(context, iterations=3000, alternatives=4)[:4]
    assert found[0].cost == pytest.approx(Enumeration(context.problem).optimum())
    assert len({frozenset(frozenset(stops) for _, stops in one.plan) for one in found}) == 4
    for candidate in found:
        assert_feasible(context, candidate)


def test_a_partial_plan_takes_many_small_stops_before_few_large():
    problem = hybridvrp.Problem(
        [(0, 0), (1, 0), (0, 1), *((50 + k, 50) for k in range(5))],
        [0, 5, 5, 2, 2, 2, 2, 2],
        capacity=10,
        vehicles=1,
    )
    best = search(context_of(problem), iterations=3000, partial=True)[0]
    assert sorted(best.plan[0].stops) == [3, 4, 5, 6, 7]


def test_a_single_long_tour_is_untangled():
    """On a 12 by 12 grid of unit steps, the shortest tour has length 144."""
    problem = hybridvrp.Problem(list(product(range(12), repeat=2)), vehicles=1)
    assert search(context_of(problem), iterations=100_000)[0].cost == pytest.approx(144)


@pytest.mark.parametrize(
    ("file", "rounding", "optimum"),
    [
        ("classic/A-n32-k5.vrp", "round", 784),
        ("classic/A-n32-k5.vrp", "exact", 787.08),
        ("matrix/E-n13-k4.vrp", None, 247),
        ("cmt/CMT6.vrp", "exact", 555.43),
        ("solomon/C101.txt", "dimacs", 827.3),
    ],
)
def test_known_optima(public, file, rounding, optimum):
    problem = hybridvrp.read(public / file, rounding=rounding)
    result = hybridvrp.solve(problem, starts=2, iterations=30_000, workers=1)
    assert result.certified and result.cost == pytest.approx(optimum, abs=0.005)


def test_the_savings_are_finished_although_time_is_up():
    context = context_of(scattered(400, capacity=100))
    assert len(search(context, Deadline(0.0))[0].plan) < 25


@pytest.mark.parametrize(("customers", "by_regions"), [(400, False), (1500, True)])
def test_workers_share_one_cooling_only_if_a_start_has_no_time_to_settle(
    customers, by_regions, monkeypatch
):
    context, shared = context_of(scattered(customers, capacity=50)), []
    monkeypatch.setattr(strategy, "cool_together", lambda *given: shared.append(given))
    monkeypatch.setattr(Coordinator, "recombine", lambda *_: None)
    workers = Countdown(context, 3.0)
    assert_feasible(context, hybrid.search(context, Settings(), workers, workers)[0])
    assert bool(shared) == by_regions

"""Clarke and Wright's savings, randomized as in section 3.1 of the paper."""

from collections.abc import Iterator
from itertools import islice, repeat

import numpy as np

from hybridvrp.domain.metrics import Floats
from hybridvrp.domain.plan import Plan
from hybridvrp.search.context import Context
from hybridvrp.search.contract import Control
from hybridvrp.search.fleet import FleetArrays, Ints, is_symmetric
from hybridvrp.search.paper.fragments import Fragments
from hybridvrp.search.paper.merges import Edge, Merges
from hybridvrp.search.paper.pricing import Pricing

# The paper's (a, b): the parameter of each geometric pick is uniform in this range.
BIAS = (0.05, 0.25)
ALL_PAIRS = 300  # Up to this many customers, the list holds every pair.
MOST_ENDS = 1000
MOST_PAIRS = 3_000_000
NEAREST = 50
BLOCK = 4096
NO_ROAD = 1e12


def savings(
    context: Context,
    rng: np.random.Generator | None,
    control: Control,
    *,
    resources_only: bool = False,
    radial: float = 0.0,
) -> Plan:
    """Merge one-stop routes along the edges that save most; with no `rng`, in strict order.

    The plan serves every customer, and may hold more routes than there are vehicles.
    With `resources_only`, windows, durations and all rules but running sums are ignored.
    With `radial`, edges that lead towards the depot or away from it come earlier (Paessens, 1988).
    """
    problem = context.problem
    if not len(problem.customers):
        return ()
    pricing = None if resources_only else Pricing.of(context)
    fleet = context.derived(FleetArrays)
    one_way = pricing.ordered or not pricing.symmetric if pricing else not is_symmetric(problem)
    fragments = Fragments(context, fleet, one_way or bool((fleet.start != fleet.end).any()))
    merges = _merges(pricing, fragments, rng, control) if pricing else None
    skips = geometric(rng)
    for a, b, saving in _savings_lists(context, fragments, control):
        rank = saving - radial * _sideways(fragments, a, b) if radial else saving
        _merge(fragments, _in_order(fragments, a, b, saving, rank, control), skips, merges)
    return fragments.plan()


def _merges(
    pricing: Pricing, fragments: Fragments, rng: np.random.Generator | None, control: Control
) -> Merges | None:
    """None where the resources say all there is to say."""
    fleet = pricing.fleet
    costs_differ = np.ptp(fleet.fixed_cost) > 0 or np.ptp(fleet.cost_per_distance) > 0
    limited = pricing.timed or pricing.limits_distance or pricing.rules.max_load is not None
    if not (costs_differ or limited or pricing.rules.network is not None):
        return None
    # A larger vehicle may pay only once it is full, so half the starts accept it unchecked.
    return Merges(pricing, fragments, control, by_cost=rng is None or rng.random() < 0.5)


def _merge(
    fragments: Fragments, edges: Iterator[Edge], skips: Iterator[int], merges: Merges | None
) -> None:
    """Pick among the eligible edges, the k-th best with a chance that falls geometrically."""
    eligible = (edge for edge in edges if fragments.kinds_if_joined(*edge))
    passing = merges.passing(eligible) if merges else eligible
    best: list[Edge] = []
    for skip in skips:
        best = [edge for edge in best if fragments.kinds_if_joined(*edge)]
        best.extend(islice(passing, max(0, skip + 1 - len(best))))
        if not best:
            return
        edge = best.pop(skip % len(best))
        kinds = fragments.kinds_if_joined(*edge)
        if kinds and (merges is None or merges.judge([edge])):
            fragments.join(*edge, kinds)


def geometric(rng: np.random.Generator | None) -> Iterator[int]:
    """How many of the best to pass over at each step."""
    while rng is not None:
        yield from (rng.geometric(rng.uniform(*BIAS, size=256)) - 1).tolist()
    yield from repeat(0)


def _savings_lists(
    context: Context, fragments: Fragments, control: Control
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Edges with their savings: between near neighbours, then between the ends that remain.

    Near neighbours alone would leave pieces of long routes whose ends are out of each other's
    sight. Each list is made only when the one before has been used up.
    """
    if len(fragments.stops) > ALL_PAIRS and control.time_left():
        a, b, saving = zip(*_near_edges(context, fragments, control), strict=True)
        yield np.concatenate(a), np.concatenate(b), np.concatenate(saving)
    while control.time_left():
        routes, ends = len(fragments.stops), fragments.open_ends(MOST_ENDS)
        one, other = np.nonzero(np.triu(fragments.may_join(ends[:, None], ends), 1))
        yield _with_savings(fragments, ends[one], ends[other])
        if len(ends) < MOST_ENDS or len(fragments.stops) == routes:
            return


def _near_edges(
    context: Context, fragments: Fragments, control: Control
) -> Iterator[tuple[Ints, Ints, Floats]]:
    customers = context.problem.customers
    nearest = context.neighbours[:, : min(NEAREST, MOST_PAIRS // len(customers))]
    for first in range(0, len(customers), BLOCK):
        a = customers[first : first + BLOCK]
        a, b = np.repeat(a, nearest.shape[1]), nearest[a].ravel().astype(np.intp)
        # An edge that both its ends list is taken from the lower one.
        once = a < b
        once[~once] = (nearest[b[~once]] != a[~once, None].astype(nearest.dtype)).all(axis=1)
        yield _with_savings(fragments, a[once], b[once])
        if not control.time_left():
            return


def _with_savings(fragments: Fragments, a: Ints, b: Ints) -> tuple[Ints, Ints, Floats]:
    """The edges along roads, both ways if that matters; a saving includes the vehicle's cost."""
    if fragments.directed:
        a, b = np.concatenate([a, b]), np.concatenate([b, a])
    fleet, leg = fragments.fleet, fragments.problem.distance(a, b)
    fixed = fleet.fixed_cost / np.maximum(fleet.cost_per_distance, 1e-9)
    back, out = np.minimum(fragments.way_back, NO_ROAD), np.minimum(fragments.way_out, NO_ROAD)
    saving = back[a] + out[b] - leg + fixed.min()
    road = np.isfinite(leg)
    return a[road], b[road], saving[road]


def _sideways(fragments: Fragments, a: Ints, b: Ints) -> Floats:
    """What edges are longer than the difference that they make to the way to the depot."""
    back = np.minimum(fragments.way_back, NO_ROAD)
    return np.maximum(fragments.problem.distance(a, b) - np.abs(back[a] - back[b]), 0.0)


def _in_order(
    fragments: Fragments, a: Ints, b: Ints, saving: Floats, rank: Floats, control: Control
) -> Iterator[Edge]:
    """Highest rank first. An edge that saves nothing serves only while vehicles are short."""
    if not control.time_left():
        return
    order = np.argsort(-rank, kind="stable")
    gains, losses = order[saving[order] >= 0], order[saving[order] < 0]
    step = min(max(256, len(order) // 200), BLOCK)
    for edges, enough in (gains, 0), (losses, fragments.fleet.count.sum()):
        for first in range(0, len(edges), step):
            if not control.time_left():
                return
            block = edges[first : first + step]
            block = block[fragments.may_join(a[block], b[block])]
            for edge in zip(a[block].tolist(), b[block].tolist(), strict=True):
                if len(fragments.stops) <= enough:
                    return
                yield edge

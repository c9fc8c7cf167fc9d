"""Where a removed stop goes: the cheapest place beside one of a few anchors."""

from typing import NamedTuple

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.chance import uniform
from hybridvrp.search.hybrid.clock import Clock, join, lateness, stored, travel, visit
from hybridvrp.search.hybrid.estimates import expected_charge, note_charge
from hybridvrp.search.hybrid.legs import leg
from hybridvrp.search.hybrid.pricing import (
    assignment_price,
    roads_penalty,
    rules_rise,
    rules_saving,
)
from hybridvrp.search.hybrid.state import TIMES, State, can_open, head_of
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.search.hybrid.verdicts import NO_NODE, Judge, detour_key, verdict


class Insertion(NamedTuple):
    price: float
    after: int  # A node, or NO_NODE.


@inlined
def best_insertion(
    data: Arrays,
    s: State,
    clock: Clock | None,
    judge: Judge | None,
    tuning: Tuning,
    customer: int,
    skipped: int,
) -> Insertion:
    """Look near the customer; if a route of its own might do better, look there and afar."""
    count, alone = _near(data, s, tuning, customer), data.site[customer].alone
    no_node = signed(NO_NODE)  # As a constant, it would have `choose` compiled twice.
    nowhere = Insertion(s.totals[0].prize, no_node)
    best = choose(data, s, clock, judge, customer, count, nowhere, skipped)
    if uniform(s) < tuning.blink:
        best = choose(data, s, clock, judge, customer, count, nowhere, best.after)
    if best.price > alone - s.totals[0].plan_saving:
        count = empty_routes(data, s, signed(0), len(data.kind))
        best = choose(data, s, clock, judge, customer, count, best, no_node)
    if best.price > alone and (best.after == NO_NODE or uniform(s) < tuning.afar):
        best = choose(data, s, clock, judge, customer, _everywhere(data, s), best, no_node)
    return best


@inlined
def _near(data: Arrays, s: State, tuning: Tuning, customer: int) -> int:
    """As anchors: the neighbours, the gaps, and both ends of the routes that this step changed."""
    totals, count = s.totals[0], 0
    # Without a branch: which neighbours are on a route is more than a processor can predict.
    for rank in range(min(tuning.near, data.neighbours.shape[1])):
        anchor = s.anchors[unsigned(count)] = unsigned(data.neighbours[customer, rank])
        count += s.node[anchor].route >= 0
    for index in range(totals.gaps):
        anchor = s.anchors[unsigned(count)] = s.gaps[index]
        count += s.node[anchor].route >= 0
    for index in range(totals.routes_logged):
        head = head_of(data, s.logged_routes[index])
        s.anchors[unsigned(count)] = s.node[head].next
        s.anchors[unsigned(count + 1)] = s.node[unsigned(head + 1)].prev
        count += 2
    return count


@routine
def empty_routes(data: Arrays, s: State, first_kind: int, end_kind: int) -> int:
    count = 0
    for kind in range(first_kind, end_kind):
        s.anchors[count] = head_of(data, kind)
        count += can_open(s, kind)
    return count


@routine
def _everywhere(data: Arrays, s: State) -> int:
    """Every other stop as an anchor, which covers every place."""
    count = 0
    for r in range(len(data.kind), len(s.route)):
        at = s.node[head_of(data, r)].next
        for _ in range(s.route[r].length // 2 + 1 if s.route[r].length else 0):
            s.anchors[count] = at
            at = s.node[s.node[at].next].next
            count += 1
    return count


@routine
def choose(
    data: Arrays,
    s: State,
    clock: Clock | None,
    judge: Judge | None,
    customer: int,
    count: int,
    best: Insertion,
    skipped: int,
) -> Insertion:
    """The cheapest place beside the first `count` anchors, if it beats `best`.

    The rules are first asked only about the place that would win if they charged as expected.
    """
    cheapest = _cheapest(data, s, clock, judge, customer, count, best, skipped)
    if judge is None or cheapest.after == best.after:
        return cheapest
    else:
        s.totals[0].insertion += 1
        by_rules = -expected_charge(data, s, judge, customer, cheapest.after)
        by_rules += _rules_price(data, s, clock, judge, customer, cheapest.after)
        if cheapest.price + by_rules < best.price:
            best = Insertion(cheapest.price + by_rules, cheapest.after)
        # If they charge more, ask about each place that `_cheapest` priced and could still win.
        for index in range(2 * count if by_rules > 0 else 0):
            priced = judge.insertions[index]
            price, after = priced.price, priced.after
            there, onward = priced.there, priced.onward
            if clock is not None and price - _lateness_saving(data, s, after) < best.price:
                price += _lateness_price(data, s, clock, customer, after, there, onward)
            if price < best.price and after != skipped:
                if price + expected_charge(data, s, judge, customer, after) >= best.price:
                    continue
                price += _rules_price(data, s, clock, judge, customer, signed(after))
                if price < best.price:
                    best = Insertion(price, signed(after))
        return best


@inlined
def _cheapest(
    data: Arrays,
    s: State,
    clock: Clock | None,
    judge: Judge | None,
    customer: int,
    count: int,
    best: Insertion,
    skipped: int,
) -> Insertion:
    """Most of the search's time is spent in this loop, which selects rather than branches."""
    best_price, best_after = best
    for index in range(count):
        anchor = s.anchors[index]
        node = s.node[anchor]
        route = s.route[unsigned(node.route)]
        kind = data.kind[unsigned(route.kind)]
        assignment = assignment_price(data, s, route, customer)
        if judge is not None:
            assignment -= rules_saving(s, node.route)
        if data.is_restricted and not data.allowed[kind.allowed, customer]:
            assignment = np.inf
        previous, following = s.node[node.prev], s.node[node.next]
        to_anchor = leg(data, customer, node.place)
        from_anchor = to_anchor if data.symmetric else _way_in(data, node.place, customer)
        sides = (
            (node.prev, _way_in(data, previous.place, customer), to_anchor, previous.leg),
            (anchor, from_anchor, leg(data, customer, following.place), node.leg),
        )
        for side in range(2):
            after, there, onward, instead = sides[side]
            detour = there + onward - instead
            price = assignment + kind.per_distance * detour + roads_penalty(data, s, detour)
            if judge is not None:
                priced = judge.insertions[unsigned(2 * index + side)]
                priced.price, priced.after = price, after
                priced.there, priced.onward = there, onward
            if clock is not None and price - _lateness_saving(data, s, after) < best_price:
                price += _lateness_price(data, s, clock, customer, after, there, onward)
            if judge is not None and len(judge.charges) and price < best_price:
                price += expected_charge(data, s, judge, customer, after)
            is_better = (price < best_price) & (after != skipped)
            best_after = signed(after) if is_better else best_after
            best_price = price if is_better else best_price
    return Insertion(best_price, best_after)


@inlined
def _lateness_saving(data: Arrays, s: State, after: int) -> float:
    """The most that one more stop could save in lateness."""
    route = s.route[s.node[after].route]
    return s.totals[0].penalty[TIMES] * route.late if data.has_shortcuts else 0.0


@inlined
def _way_in(data: Arrays, place: int, customer: int) -> float:
    return leg(data, customer, place) if data.symmetric else leg(data, max(place, 0), customer)


@inlined
def _lateness_price(
    data: Arrays, s: State, clock: Clock, customer: int, after: int, there: float, onward: float
) -> float:
    """What the route's lateness costs more with the customer after this node."""
    node = s.node[after]
    route = s.route[unsigned(node.route)]
    way = travel(clock, node.place, customer, there)
    whole = join(stored(clock.up_to, after), way, visit(data, customer))
    way = travel(clock, customer, s.node[node.next].place, onward)
    whole = join(whole, way, stored(clock.onward, node.next))
    late = lateness(whole, data.kind[unsigned(route.kind)].max_duration)
    return s.totals[0].penalty[TIMES] * (late - route.late)


@routine
def _rules_price(
    data: Arrays, s: State, clock: Clock | None, judge: Judge, customer: int, after: int
) -> float:
    """How much more the rules charge for this place than the least that they could."""
    r = signed(s.node[after].route)
    totals, route = s.totals[0], s.route[r]
    if route.asked == totals.insertion and not judge.reads_order:
        return route.by_rules
    violation, extra = verdict(data, s, clock, judge, r, customer, after)
    detour = detour_key(data, after, customer, s.node[after].next)
    note_charge(s, judge, customer, detour, violation - route.violation, extra - route.extra)
    key = route.key + detour
    route.asked, route.by_rules = totals.insertion, rules_rise(s, judge, r, key, violation, extra)
    return route.by_rules

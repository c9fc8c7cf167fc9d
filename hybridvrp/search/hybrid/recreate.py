"""Greedy insertion with blinks: each removed stop goes to the cheapest place that is seen."""

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.chance import below, uniform
from hybridvrp.search.hybrid.clock import Clock, retime
from hybridvrp.search.hybrid.edits import insert, open_route, rejudge
from hybridvrp.search.hybrid.insertion import Insertion, best_insertion, choose, empty_routes
from hybridvrp.search.hybrid.state import UNSERVED, State, head_of
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.search.hybrid.verdicts import NO_NODE, Judge


@routine
def recreate(
    data: Arrays,
    s: State,
    clock: Clock | None,
    judge: Judge | None,
    tuning: Tuning,
    budget: float,
    elsewhere: bool,
) -> bool:
    """Place the removed stops. Gives up, returning False, once that has cost more than `budget`.

    With `elsewhere`, a stop does not go back between the two that it was taken from.
    """
    totals = s.totals[0]
    sort_removed(data, s, clock is not None)
    new_route = uniform(s) < tuning.new_route
    for index in range(totals.removed):
        customer = s.removed[index].node
        insertion = Insertion(np.inf, signed(NO_NODE))
        if new_route and index == 0:
            kind = below(s, len(data.kind))
            count = empty_routes(data, s, kind, kind + 1)
            insertion = choose(data, s, clock, judge, customer, count, insertion, insertion.after)
        if insertion.after == NO_NODE:
            skipped = _old_place(s, customer) if elsewhere else signed(NO_NODE)
            insertion = best_insertion(data, s, clock, judge, tuning, customer, skipped)
        budget -= insertion.price if insertion.after != NO_NODE else totals.prize
        if budget + totals.plan_saving < 0 and not (totals.can_save or totals.can_mend):
            return False
        if insertion.after == NO_NODE:
            s.node[customer].route = UNSERVED
        else:
            _put(data, s, clock, judge, customer, unsigned(insertion.after))
    return True


@inlined
def _old_place(s: State, customer: int) -> int:
    """A removed stop keeps its links."""
    before, after = s.node[customer].prev, s.node[customer].next
    if s.node[before].next == after:
        return signed(before)
    return signed(after) if s.node[after].next == before else signed(NO_NODE)


@inlined
def _put(
    data: Arrays, s: State, clock: Clock | None, judge: Judge | None, customer: int, after: int
) -> None:
    r = signed(s.node[after].route)
    if r < len(data.kind):
        r = open_route(data, s, clock, r)
        after = head_of(data, r)
    insert(data, s, judge, customer, after)
    if clock is not None:
        retime(data, s, clock, r, after, s.node[customer].next)
    rejudge(data, s, clock, judge, r)


@routine
def sort_removed(data: Arrays, s: State, is_timed: bool) -> None:
    """By chance, bulk or remoteness as in the paper on string removal, or else by window."""
    order = below(s, 16 if is_timed else 11)
    # More small stops fit than large.
    sign = 1 if s.totals[0].unserved and uniform(s) < 0.5 else -1
    for index in range(s.totals[0].removed):
        customer, served = s.removed[index].node, s.removed[index].served
        site = data.site[customer]
        if order < 4:
            key = uniform(s)
        elif order < 8:
            key = uniform(s) * 1e-6 + sign * site.bulk
        elif order < 11:
            key = -site.alone if order < 10 else site.alone
        elif order < 14:
            key = min(site.close - site.open, 1e9) + uniform(s) * 1e-6
        else:
            key = site.open if order < 15 else -site.close
        at = index
        while at and s.removed[at - 1].order > key:
            s.removed[at] = s.removed[at - 1]
            at -= 1
        s.removed[at].node, s.removed[at].served, s.removed[at].order = customer, served, key

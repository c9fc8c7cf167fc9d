"""Changes to the linked lists. Each logs what it overwrites, so that a step can be undone."""

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.clock import Clock, retime
from hybridvrp.search.hybrid.legs import leg
from hybridvrp.search.hybrid.state import CLOSED, REMOVED, State, head_of, is_fixed, is_stop
from hybridvrp.search.hybrid.verdicts import NO_NODE, Judge, detour_key, leg_key, verdict
from hybridvrp.search.hybrid.whole_plan import reprice_plan


@inlined
def begin_step(s: State) -> None:
    totals = s.totals[0]
    totals.step += 1
    totals.nodes_logged = totals.routes_logged = totals.removed = totals.gaps = 0


@inlined
def log_node(s: State, at: int) -> None:
    totals, node = s.totals[0], s.node[at]
    # Writing first and counting only a new entry leaves no branch to mispredict.
    index = unsigned(totals.nodes_logged)
    s.logged_nodes[index] = at
    s.old_node[index] = node
    totals.nodes_logged += node.stamp != totals.step
    node.stamp = totals.step


@inlined
def log_route(s: State, r: int) -> None:
    totals, route = s.totals[0], s.route[r]
    if route.stamp != totals.step:
        s.logged_routes[totals.routes_logged] = r
        s.old_route[totals.routes_logged] = route
        totals.routes_logged += 1
        route.stamp = totals.step


@inlined
def link(data: Arrays, s: State, a: int, b: int) -> float:
    """Make b follow a, and return the leg's length."""
    log_node(s, a)
    log_node(s, b)
    first, second = s.node[a], s.node[b]
    first.next, second.prev = b, a
    is_empty = min(a, b) >= len(data.site)
    first.leg = 0.0 if is_empty else leg(data, first.place, second.place)
    return first.leg


@inlined
def queue(s: State, customer: int) -> None:
    """List a customer among those that this step has to place."""
    totals = s.totals[0]
    log_node(s, customer)
    entry = s.removed[totals.removed]
    entry.node, entry.served = customer, s.node[customer].route >= 0
    s.node[customer].route = REMOVED
    totals.removed += 1


@inlined
def remove(data: Arrays, s: State, judge: Judge | None, first: int, count: int) -> int:
    """Take `count` stops from `first` on off their logged route. Returns the node after them.

    Fixed stops stay, and count.
    """
    while is_fixed(data, first):
        first, count = s.node[first].next, count - 1
        if not count:
            return first
    route = s.route[s.node[first].route]
    before, at, after_reload = s.node[first].prev, unsigned(first), 0
    route.distance -= s.node[before].leg
    if judge is not None:
        route.key -= leg_key(data, before, at)
    for _ in range(count):
        node = s.node[at]
        route.distance -= node.leg
        for resource in range(data.resources):
            route.used[resource] -= data.site[at].weight[resource]
        if judge is not None:
            route.key -= leg_key(data, at, node.next)
        queue(s, at)
        after_reload |= node.after_reload
        at = node.next
    route.distance += link(data, s, before, at)
    s.node[at].after_reload |= after_reload
    if judge is not None:
        route.key += leg_key(data, before, at)
    route.length -= count
    s.gaps[s.totals[0].gaps] = before
    s.totals[0].gaps += 1
    return at


@inlined
def insert(data: Arrays, s: State, judge: Judge | None, customer: int, after: int) -> None:
    r, before = s.node[after].route, s.node[after].next
    log_route(s, r)
    route = s.route[r]
    route.distance -= s.node[after].leg
    route.distance += link(data, s, after, customer) + link(data, s, customer, before)
    s.node[customer].route = r
    route.length += 1
    for resource in range(data.resources):
        route.used[resource] += data.site[customer].weight[resource]
    if judge is not None:
        route.key += detour_key(data, after, customer, before)


@routine
def recount(data: Arrays, s: State, r: int) -> None:
    """Work out a logged route's sums from its links, and claim its stops."""
    route, at = s.route[r], head_of(data, r)
    route.length, route.distance, route.key = 0, 0.0, data.kind[route.kind].key
    for resource in range(data.resources):
        route.used[resource] = 0.0
    while True:
        route.distance += s.node[at].leg
        route.key += leg_key(data, at, s.node[at].next)
        at = s.node[at].next
        if not is_stop(data, at):
            return
        if s.node[at].route != r:
            log_node(s, at)
            s.node[at].route = r
        route.length += 1
        for resource in range(data.resources):
            route.used[resource] += data.site[at].weight[resource]


@routine
def set_kind(data: Arrays, s: State, r: int, kind: int) -> None:
    """Put a route on a vehicle of this kind, or make a free slot an empty route on one."""
    log_route(s, r)
    route, head = s.route[r], head_of(data, r)
    tail = unsigned(head + 1)
    log_node(s, head)
    log_node(s, tail)
    if route.kind == CLOSED:
        s.node[head].route = s.node[tail].route = r
        # A ring makes any node an anchor; no stop goes after the tail, as that saves -inf.
        s.node[head].next = s.node[head].prev = tail
        s.node[tail].next = s.node[tail].prev = head
        s.node[tail].leg = -np.inf
    else:
        s.spare[route.kind] += 1
    s.spare[kind] -= 1
    route.kind = kind
    s.node[head].place, s.node[tail].place = data.kind[kind].start, data.kind[kind].end
    link(data, s, head, s.node[head].next)
    link(data, s, s.node[tail].prev, tail)
    recount(data, s, r)


@routine
def open_route(data: Arrays, s: State, clock: Clock | None, kind: int) -> int:
    totals = s.totals[0]
    totals.free -= 1
    r = signed(s.free[totals.free])
    set_kind(data, s, r, signed(kind))
    retime_all(data, s, clock, r)
    return r


@inlined
def retime_all(data: Arrays, s: State, clock: Clock | None, r: int) -> None:
    if clock is not None:
        head = head_of(data, r)
        retime(data, s, clock, r, head, unsigned(head + 1))


@inlined
def rejudge(data: Arrays, s: State, clock: Clock | None, judge: Judge | None, r: int) -> None:
    if judge is not None:
        route = s.route[r]
        route.violation = route.extra = 0.0
        if route.length:
            route.violation, route.extra = verdict(data, s, clock, judge, r, NO_NODE, NO_NODE)
        if judge.has_plan_rules:
            reprice_plan(s, judge, signed(r))


@routine
def refresh(data: Arrays, s: State, clock: Clock | None, judge: Judge | None, r: int) -> None:
    """Bring a changed route's times and verdict up to date."""
    retime_all(data, s, clock, r)
    rejudge(data, s, clock, judge, r)


@routine
def undo(data: Arrays, s: State, clock: Clock | None) -> None:
    totals = s.totals[0]
    totals.plan_violation, totals.plan_cost = totals.kept_plan_violation, totals.kept_plan_cost
    for index in range(totals.nodes_logged):
        s.node[s.logged_nodes[index]] = s.old_node[index]
    for index in range(totals.routes_logged):
        r, old = signed(s.logged_routes[index]), s.old_route[index]
        s.spare[s.route[r].kind] += 1
        s.route[r] = old
        if old.kind == CLOSED:
            totals.free += 1
        else:
            s.spare[old.kind] -= 1
            retime_all(data, s, clock, r)

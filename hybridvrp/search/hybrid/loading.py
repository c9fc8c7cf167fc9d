"""Plans into the annealer's lists, and out of them."""

import numpy as np

from hybridvrp.compiled.handles import handle
from hybridvrp.compiled.jit import light_kernel, signed, unsigned
from hybridvrp.search.fleet import Ints
from hybridvrp.search.hybrid.anneal import commit
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.clock import Clock
from hybridvrp.search.hybrid.edits import (
    begin_step,
    insert,
    log_route,
    open_route,
    refresh,
    retime_all,
    set_kind,
)
from hybridvrp.search.hybrid.pool import RoutePool, add_route, set_key
from hybridvrp.search.hybrid.pricing import cost
from hybridvrp.search.hybrid.state import (
    CLOSED,
    UNSERVED,
    State,
    can_open,
    entry_of,
    head_of,
    is_stop,
)
from hybridvrp.search.hybrid.verdicts import Judge
from hybridvrp.search.hybrid.whole_plan import end_step_on_plan


@light_kernel
def load(
    data: Arrays,
    s: State,
    clock: Clock | None,
    judge: Judge | None,
    kinds: Ints,
    sizes: Ints,
    stops: Ints,
) -> None:
    """Add routes to an empty state, less those with no vehicle and the stops they may not serve."""
    data, s, clock, judge = handle(data), handle(s), handle(clock), handle(judge)
    begin_step(s)
    for kind in range(len(data.kind)):
        set_kind(data, s, kind, kind)
        retime_all(data, s, clock, kind)
        s.spare[kind] += 1
    start = 0
    for index in range(len(kinds)):
        begin_step(s)
        kind, end = kinds[index], start + sizes[index]
        if can_open(s, kind):
            r = open_route(data, s, clock, kind)
            at, allowed = head_of(data, r), data.kind[kind].allowed
            for customer in stops[start:end]:
                if s.node[customer].route == UNSERVED and data.allowed[allowed, customer]:
                    insert(data, s, judge, unsigned(customer), at)
                    s.totals[0].unserved -= 1
                    at = unsigned(customer)
            refresh(data, s, clock, judge, r)
            commit(data, s)
        start = end


@light_kernel
def rejudge_all(data: Arrays, s: State, clock: Clock | None, judge: Judge | None) -> None:
    data, s, clock, judge = handle(data), handle(s), handle(clock), handle(judge)
    begin_step(s)
    for r in range(len(s.route)):
        if s.route[r].length:
            log_route(s, r)
        if s.route[r].length or not r:  # An empty plan has its price too.
            refresh(data, s, clock, judge, r)
    end_step_on_plan(s, judge, True)
    commit(data, s)


@light_kernel
def pool_all(data: Arrays, s: State, pool: RoutePool) -> None:
    data, s, pool = handle(data), handle(s), handle(pool)
    for r in range(len(data.kind), len(s.route)):
        if s.route[r].length:
            add_route(data, s, pool, r, set_key(data, s, r), cost(data, s.route[r]), -np.inf)


@light_kernel
def unload(data: Arrays, s: State, best: bool, kinds: Ints, sizes: Ints, stops: Ints) -> int:
    """Write the best or the present plan as `load` takes it; return the number of routes."""
    data, routes, count = handle(data), 0, 0
    for r in range(len(data.kind), len(s.route)):
        kind = s.best_kind[r] if best else s.route[r].kind
        if kind == CLOSED:
            continue
        at, start = signed(head_of(data, r)), count
        while True:
            entry = s.best_next[at] if best else entry_of(s, s.node[at].next)
            at = max(entry, ~entry)
            if not is_stop(data, at):
                break
            stops[count] = entry
            count += 1
        kinds[routes], sizes[routes] = kind, count - start
        routes += 1
    return routes

"""Plans with reloads, pairs and alternatives into the annealer's lists."""

import numpy as np

from hybridvrp.compiled.handles import handle
from hybridvrp.compiled.jit import light_kernel, signed, unsigned
from hybridvrp.domain.cargo import trips
from hybridvrp.domain.plan import Plan, Route
from hybridvrp.domain.problem import Problem
from hybridvrp.search.context import Context
from hybridvrp.search.fleet import Ints
from hybridvrp.search.hybrid.anneal import commit
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.day.routes import measure_all
from hybridvrp.search.hybrid.day.rules import rejudge
from hybridvrp.search.hybrid.day.tables import Day
from hybridvrp.search.hybrid.edits import begin_step, insert, log_route, open_route, set_kind
from hybridvrp.search.hybrid.state import (
    ABSENT,
    CLOSED,
    SKIPPED,
    UNSERVED,
    State,
    can_open,
    head_of,
)
from hybridvrp.search.hybrid.verdicts import Judge
from hybridvrp.search.hybrid.whole_plan import end_step_on_plan


def whole_requests(problem: Problem, plan: Plan) -> Plan:
    """The plan less the stops and reloads that no penalty could stand for.

    Those are split pairs, second alternatives, barred stops, and trips past the vehicle's last.
    """
    requests, served, routes = problem.requests, set(), []
    fixed = {stop for part in problem.past.parts for stop in part.stops} if problem.past else set()
    for vehicle, stops in plan:
        row, kept = problem.vehicles[vehicle], list[int]()
        for trip in trips(problem, stops)[: int(min(row.trips, len(stops)))]:
            seen, whole = set(), fixed.intersection(trip)
            for stop in trip:
                if row.allowed is None or stop in row.allowed:
                    seen.add(stop)
                together, request = requests.with_partner(stop), int(requests.request[stop])
                if stop == together[-1] and seen.issuperset(together) and request not in served:
                    served.add(request)
                    whole.update(together)
            if whole:
                kept += [problem.start_of(row), *(stop for stop in trip if stop in whole)]
        if kept:
            routes.append(Route(vehicle, tuple(kept[1:])))
    return tuple(routes)


def with_fixed_parts(context: Context, s: State, plan: Plan) -> Plan:
    """With a route for each vehicle under way that the state has. Those come first."""
    if context.problem.past is None:
        return plan
    routes = dict(zip(context.kinds_of(plan), plan, strict=True))
    under_way = [
        routes.get(k, Route(kind.part.vehicle, kind.part.stops + kind.part.aboard))
        for k, kind in enumerate(context.kinds)
        if kind.part and s.spare[k]
    ]
    return *under_way, *(route for route in plan if not context.problem.past.part_of(route))


def leave_all_out(s: State, day: Day) -> None:
    """Make an empty state one of requests. Only the node that a request goes by is marked."""
    totals, nodes = s.totals[0], s.customers[day.stop["request"][s.customers] == s.customers]
    counted, prize = day.stop["counted"][nodes], day.stop["prize"][nodes]
    s.node["route"][s.customers] = ABSENT
    s.node["route"][nodes] = np.where(counted, UNSERVED, SKIPPED)
    totals.unserved = totals.best_unserved = counted.sum()
    totals.cost = totals.best_cost = prize[counted == 0].sum()


@light_kernel
def load_day(
    data: Arrays, s: State, day: Day, judge: Judge, kinds: Ints, sizes: Ints, stops: Ints
) -> None:
    """Add routes of whole requests, less those with no vehicle. Then judge all routes anew."""
    data, s, day, judge = handle(data), handle(s), handle(day), handle(judge)
    totals, start = s.totals[0], 0
    begin_step(s)
    for kind in range(len(data.kind)):
        if s.route[kind].kind == CLOSED:
            set_kind(data, s, kind, kind)
            measure_all(data, s, day, kind)
            s.spare[kind] += 1
    begin_step(s)
    for index in range(len(kinds)):
        if can_open(s, kinds[index]):
            at = head_of(data, open_route(data, s, None, kinds[index]))
            for entry in stops[start : start + sizes[index]]:
                stop = unsigned(max(entry, ~entry))
                request = day.stop[day.stop[stop].request]
                if s.node[request.request].route <= UNSERVED:
                    s.node[request.request].route = ABSENT
                    totals.unserved -= request.counted
                    totals.cost -= 0.0 if request.counted else request.prize
                insert(data, s, None, stop, at)
                s.node[stop].after_reload, at = entry < 0, stop
        start += sizes[index]
    for r in range(len(data.kind), len(s.route)):
        if s.route[r].length:
            log_route(s, r)
            measure_all(data, s, day, r)
            rejudge(data, s, day, judge, r)
    rejudge(data, s, day, judge, signed(0))  # An empty plan has its price too.
    end_step_on_plan(s, judge, True)
    commit(data, s)

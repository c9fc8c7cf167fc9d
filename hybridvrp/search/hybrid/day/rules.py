"""The models' verdicts on routes with reloads, as they are or with a change on trial."""

from hybridvrp.compiled.jit import inlined, routine, signed
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.day.arrivals import RELOAD, time_visits
from hybridvrp.search.hybrid.day.by_visit import tabulate
from hybridvrp.search.hybrid.day.cargo import haul_of, join_hauls, no_haul
from hybridvrp.search.hybrid.day.routes import drive, length
from hybridvrp.search.hybrid.day.tables import Day
from hybridvrp.search.hybrid.estimates import note_charge
from hybridvrp.search.hybrid.pricing import rules_rise
from hybridvrp.search.hybrid.state import State, head_of, is_stop
from hybridvrp.search.hybrid.verdicts import (
    Judge,
    ask_network,
    detour_key,
    known_verdict,
    needs_network,
    next_key,
)
from hybridvrp.search.hybrid.whole_plan import reprice_plan


@inlined
def has_rules(judge: Judge) -> bool:
    return len(judge.cache) > 0


@inlined
def rejudge(data: Arrays, s: State, day: Day, judge: Judge, r: int) -> None:
    if has_rules(judge):
        route = s.route[r]
        route.violation = route.extra = 0.0
        if route.length:
            route.key, route.violation, route.extra = _verdict(data, s, day, judge, signed(r))
        if judge.has_plan_rules:
            reprice_plan(s, judge, signed(r))


@inlined
def is_on_one_leg(day: Day) -> bool:
    """Whether the placement on trial is of a single stop, with no reload beside it."""
    trial = day.placement[1]
    return day.stop[trial.stop].loading < 0 and not (trial.reload_before or trial.reload_after)


@routine
def trial_price(data: Arrays, s: State, day: Day, judge: Judge) -> float:
    """How much more the rules charge for the placement on trial than the least that they could."""
    trial = day.placement[1]
    r, loading = signed(s.node[trial.after].route), signed(day.stop[trial.stop].loading)
    route, following = s.route[r], s.node[s.node[trial.second_after].next]
    asked = s.totals[0].insertion * len(day.stop) + trial.stop
    if route.asked == asked and not judge.reads_order:
        return route.by_rules
    # The stops are linked forwards alone, which is all that a verdict follows.
    first, after_reload = trial.stop if loading < 0 else loading, following.after_reload
    second = s.node[s.node[trial.after].next]
    second_after_reload, second.after_reload = second.after_reload, False
    following.after_reload = trial.reload_after
    _link_after(s, trial.second_after, trial.stop)
    if loading >= 0:
        _link_after(s, trial.after, loading)
    s.node[first].after_reload = trial.reload_before
    key, violation, extra = _verdict(data, s, day, judge, r)
    if loading >= 0:
        s.node[trial.after].next = s.node[loading].next
    s.node[trial.second_after].next = s.node[trial.stop].next
    following.after_reload, second.after_reload = after_reload, second_after_reload
    if is_on_one_leg(day):
        detour = detour_key(data, trial.after, trial.stop, signed(s.node[trial.after].next))
        note_charge(s, judge, trial.stop, detour, violation - route.violation, extra - route.extra)
    route.asked, route.by_rules = asked, rules_rise(s, judge, r, key, violation, extra)
    return route.by_rules


@inlined
def violation_without(data: Arrays, s: State, day: Day, judge: Judge, stop: int) -> float:
    """Of a route that has other stops too."""
    node = s.node[stop]
    s.node[node.prev].next = node.next
    violation = _verdict(data, s, day, judge, signed(node.route))[1]
    s.node[node.prev].next = stop
    return violation


@inlined
def _link_after(s: State, at: int, stop: int) -> None:
    s.node[stop].next, s.node[stop].after_reload = s.node[at].next, False
    s.node[at].next = stop


@routine
def _verdict(data: Arrays, s: State, day: Day, judge: Judge, r: int) -> tuple[int, float, float]:
    """A route's key, violation and extra cost."""
    kind, count = signed(s.route[r].kind), 0
    key, at = data.kind[kind].key, s.node[head_of(data, r)].next
    while is_stop(data, at):
        if judge.reads_order:
            key = next_key(data, key, at) + s.node[at].after_reload
        else:
            key += data.site[at].key
        judge.stops[count] = at
        count += 1
        at = s.node[at].next
    if needs_network(judge, key):
        question = judge.question[0]
        question.slot, question.vehicle, question.count = r, judge.vehicle[kind], count
        if judge.reads_figures:
            _measure(data, s, day, judge, kind)
        ask_network(judge, key)
    violation, extra = known_verdict(judge, key)
    return key, violation, extra


@inlined
def _measure(data: Arrays, s: State, day: Day, judge: Judge, kind: int) -> None:
    """Add distance, load, duration, arrivals and the table by visit to the question."""
    question, depot = judge.question[0], signed(data.kind[kind].start)
    question.distance = question.load = 0.0
    haul, place, count, last_reload, first_release = no_haul(), depot, signed(0), -1, 0.0
    for stop in judge.stops[: question.count]:
        if count and s.node[stop].after_reload:
            _visit(data, day, judge, count, RELOAD, place, depot)
            haul, place, last_reload = no_haul(), depot, count
            count += 1
        _visit(data, day, judge, count, signed(stop), place, signed(stop))
        haul, place = join_hauls(haul, haul_of(day, stop)), signed(stop)
        count += 1
        question.load = max(question.load, haul.peak)
        if last_reload < 0:
            first_release = haul.release
        else:
            day.visits[last_reload].release = haul.release
    _visit(data, day, judge, count, RELOAD, place, signed(data.kind[kind].end))
    if day.is_timed:
        question.duration, served = time_visits(data, day, kind, count, first_release), 0
        for visit in day.visits[:count]:
            if visit.stop != RELOAD:
                judge.arrival[served] = visit.arrival
                served += 1
    if len(judge.evaluator.visits):
        tabulate(data, day, kind, count, judge.evaluator.visits)


@inlined
def _visit(data: Arrays, day: Day, judge: Judge, index: int, stop: int, a: int, b: int) -> None:
    day.visits[index].stop, day.visits[index].travel = stop, drive(data, day, a, b)
    day.visits[index].leg = length(data, a, b)
    judge.question[0].distance += day.visits[index].leg

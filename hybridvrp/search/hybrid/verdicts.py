"""The models' verdicts on routes, behind two hash tables.

One caches the compiled network. The other holds Gecode's answers on rules that the network lacks:
a route that is not in it is priced as if it kept them, but is accepted only once it is.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridvrp.compiled.handles import call_remote, remote
from hybridvrp.compiled.jit import inlined, record, routine
from hybridvrp.domain.metrics import Floats
from hybridvrp.oracle.network.arrays import ABOARD, CARRIED, LEG, NONE, SERVED, TRIP, WAIT
from hybridvrp.oracle.network.evaluate import Evaluator, evaluate, evaluator, no_evaluator
from hybridvrp.search.context import Context
from hybridvrp.search.fleet import FleetArrays, needs_day
from hybridvrp.search.hybrid.aggregates import Aggregates, answer_on_plan, new_aggregates
from hybridvrp.search.hybrid.arrays import Arrays, RecordArray
from hybridvrp.search.hybrid.clock import Clock, join, service_start, travel, visit
from hybridvrp.search.hybrid.legs import leg
from hybridvrp.search.hybrid.state import State, head_of
from hybridvrp.search.timeline import Stretch

NO_NODE = -1
VERDICT = record(key="i8", violation="f8", extra="f8")
INSERTION = record(price="f8", there="f8", onward="f8", after="u4")  # Before times and rules.
CHARGE = record(key="i8", step="i8", violation="f4", extra="f4")
QUESTION = record(
    slot="i8",
    vehicle="i8",
    count="i8",
    distance="f8",
    duration="f8",
    load="f8",
    violation="f8",
    extra="f8",
    row="i8",  # Its entry of the cache.
    action="i8",  # For the rules on the plan, with their answer.
    plan_violation="f8",
    plan_cost="f8",
)
_FIGURES = ("distance", "duration", "load", "arrival", "column")
_CACHED = 1 << 14
_ANSWERED = 1 << 20
_SCRAMBLE = 0x2545F4914F6CDD1D
_SHIFT = 0x1F3D5B79A7C4E3B5  # Odd, so that multiplying a key by it loses nothing.


class Judge(NamedTuple):
    evaluator: Evaluator
    cache: RecordArray
    answers: RecordArray  # Empty unless some rule is asked of Gecode.
    insertions: RecordArray
    charges: RecordArray  # Empty unless rules read the order, and questions are dear.
    low_extra: Floats  # By node: about the least that it adds to a route's extra cost.
    vehicle: NDArray[np.int64]  # One of each kind.
    stops: NDArray[np.int32]  # The route in question,
    arrival: Floats  # and its times.
    question: RecordArray  # One record: the rest of it, and the network's answer.
    reads_order: bool
    reads_figures: bool  # More than the vehicle, the stops and their order.
    demand: Floats  # By node.
    plan: Aggregates
    has_plan_rules: bool
    answer: Any  # `_answer`, to be called remotely,
    answer_on_plan: Any  # and likewise.


def new_judge(context: Context, s: State) -> Judge | None:
    rules = context.rules
    if rules.network is None:
        return None
    header = rules.network.header[0]
    judge = Judge(
        evaluator(rules.network, len(s.route)),
        np.zeros(_CACHED, VERDICT),
        np.zeros(_ANSWERED if rules.asked else 0, VERDICT),
        np.zeros(2 * len(s.anchors), INSERTION),
        np.zeros(_charges(context, s), CHARGE),
        np.zeros(context.problem.size),
        np.array(context.derived(FleetArrays).vehicle, np.int64),
        np.zeros(len(s.customers), np.int32),
        np.zeros(len(s.customers)),
        np.zeros(1, QUESTION),
        bool(rules.reads_order),
        bool((np.hstack([header[name] for name in _FIGURES]) != NONE).any()),
        np.array(context.problem.demand, float),
        new_aggregates(rules, len(s.route), _CACHED),
        rules.plan is not None,
        0,
        0,
    )
    on_plan = remote(answer_on_plan, judge) if rules.plan else 0
    return judge._replace(answer=remote(_answer, judge), answer_on_plan=on_plan)


def _charges(context: Context, s: State) -> int:
    """They are kept where a question costs a walk along the whole route."""
    rules = context.rules
    is_dear = rules.reads_order and (rules.most_stops or context.derived(needs_day))
    return min(1 << 20, 256 << len(s.customers).bit_length()) if is_dear else 0


def without_rules() -> Judge:
    """A judge that is never asked, for a kernel that is not compiled apart for no rules."""
    return Judge(
        no_evaluator(),
        cache=np.zeros(0, VERDICT),
        answers=np.zeros(0, VERDICT),
        insertions=np.zeros(0, INSERTION),
        charges=np.zeros(0, CHARGE),
        low_extra=np.zeros(0),
        vehicle=np.zeros(0, np.int64),
        stops=np.zeros(0, np.int32),
        arrival=np.zeros(0),
        question=np.zeros(0, QUESTION),
        reads_order=False,
        reads_figures=False,
        demand=np.zeros(0),
        plan=new_aggregates(None, 0, 0),
        has_plan_rules=False,
        answer=0,
        answer_on_plan=0,
    )


def store_answers(judge: Judge, keys: NDArray[np.int64], violation: Floats, extra: Floats) -> None:
    for name, values in ("key", keys), ("violation", violation), ("extra", extra):
        judge.answers[name][_bucket(judge.answers, keys)] = values


def _bucket(table: RecordArray, key: Any) -> Any:
    """Tables have a power of two of entries."""
    return ((key * _SCRAMBLE) >> 32) & (len(table) - 1)


bucket = inlined(_bucket)


@inlined
def leg_key(data: Arrays, a: int, b: int) -> int:
    """What the leg between two list nodes adds to a route's key."""
    if a >= len(data.site):
        return data.site[b].entry if b < len(data.site) else 0
    return data.site[a].key * (data.site[b].entry if b < len(data.site) else 1)


@inlined
def detour_key(data: Arrays, a: int, via: int, b: int) -> int:
    return leg_key(data, a, via) + leg_key(data, via, b) - leg_key(data, a, b)


@inlined
def next_key(data: Arrays, key: int, stop: int) -> int:
    """From the key of a route so far, one with a further stop. It tells all orders apart."""
    return (key ^ (key >> 29)) * _SHIFT + data.site[stop].key


@inlined
def is_answered(judge: Judge, key: int) -> bool:
    return not len(judge.answers) or judge.answers[bucket(judge.answers, key)].key == key


@inlined
def verdict(
    data: Arrays, s: State, clock: Clock | None, judge: Judge, r: int, added: int, at: int
) -> tuple[float, float]:
    """Violation and extra cost of route r, as it is or with one change.

    The stop `added` is put after node `at`. If it is NO_NODE, the stop `at` is left out, if any.
    """
    key = s.route[r].key
    if added != NO_NODE:
        key += detour_key(data, at, added, s.node[at].next)
    elif at != NO_NODE:
        key -= detour_key(data, s.node[at].prev, at, s.node[at].next)
    if needs_network(judge, key):
        _evaluate(data, s, clock, judge, r, added, at, key)
    return known_verdict(judge, key)


@inlined
def needs_network(judge: Judge, key: int) -> bool:
    """Gecode's answer will do, unless the plan needs the route's measures."""
    if judge.cache[bucket(judge.cache, key)].key == key:
        return False
    return judge.has_plan_rules or not (len(judge.answers) and is_answered(judge, key))


@inlined
def known_verdict(judge: Judge, key: int) -> tuple[float, float]:
    table = judge.answers if len(judge.answers) and is_answered(judge, key) else judge.cache
    known = table[bucket(table, key)]
    return known.violation, known.extra


@inlined
def ask_network(judge: Judge, key: int) -> None:
    """About the route in question, and cache the answer."""
    question = judge.question[0]
    question.row = bucket(judge.cache, key)
    call_remote(judge.answer, judge)
    cached = judge.cache[question.row]
    cached.key, cached.violation, cached.extra = key, question.violation, question.extra


@routine
def _evaluate(
    data: Arrays, s: State, clock: Clock | None, judge: Judge, r: int, added: int, at: int, key: int
) -> None:
    route, count = s.route[r], 0
    node = head_of(data, r)
    for _ in range(route.length + 1):
        if node < len(data.site) and (node != at or added != NO_NODE):
            judge.stops[count] = node
            count += 1
        if node == at and added != NO_NODE:
            judge.stops[count] = added
            count += 1
        node = s.node[node].next
    question = judge.question[0]
    question.slot, question.vehicle, question.count = r, judge.vehicle[route.kind], count
    if judge.reads_figures:
        _measure(data, clock, judge, route.kind)
    ask_network(judge, key)


def _answer(judge: Judge) -> None:
    question = judge.question[0]
    question.violation, question.extra = evaluate(
        judge.evaluator,
        question.slot,
        question.vehicle,
        judge.stops,
        question.count,
        judge.arrival,
        question.distance,
        question.duration,
        question.load,
    )
    for k in range(len(judge.evaluator.measures)):
        judge.plan.measures[question.row, k] = judge.evaluator.measures[k]


@routine
def _measure(data: Arrays, clock: Clock | None, judge: Judge, kind_index: int) -> None:
    """Add to the question its distance and duration, the arrivals, and the table by visit."""
    kind, question, arrival = data.kind[kind_index], judge.question[0], judge.arrival
    stops, table = judge.stops[: question.count], judge.evaluator.visits
    distance, at = 0.0, kind.start
    whole = Stretch(0.0, 0.0, kind.earliest, kind.latest)
    for index, stop in enumerate(stops):
        length = leg(data, at, stop)
        distance += length
        if len(table):
            table[index + 1, LEG] = length
        if clock is not None:
            arrival[index] = travel(clock, at, stop, length)
            whole = join(whole, arrival[index], visit(data, stop))
        at = stop
    length = leg(data, at, kind.end)
    if clock is not None:
        ending = Stretch(0.0, 0.0, -np.inf, kind.back_by)
        whole = join(whole, travel(clock, at, kind.end, length), ending)
        time = whole.earliest
        for index, stop in enumerate(stops):
            start = service_start(time, arrival[index], data.site[stop].open)
            if len(table):
                table[index + 1, SERVED] = start
                table[index + 1, WAIT] = start - (time + arrival[index])
            arrival[index], time = start, start + data.site[stop].service
    if len(table):
        table[0, LEG], table[0, SERVED], aboard = length, whole.earliest, 0.0
        for p in range(len(stops), 0, -1):
            table[p, TRIP], table[p, ABOARD] = 1.0, aboard
            aboard = table[p, CARRIED] = aboard + judge.demand[stops[p - 1]]
        table[0, ABOARD] = aboard
    question.distance, question.duration = distance + length, whole.duration

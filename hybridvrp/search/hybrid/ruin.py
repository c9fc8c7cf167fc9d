"""String removal (Christiaens and Vanden Berghe, 2020): runs of stops from adjacent routes."""

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.chance import below, uniform
from hybridvrp.search.hybrid.clock import Clock
from hybridvrp.search.hybrid.edits import log_route, queue, refresh, remove
from hybridvrp.search.hybrid.pricing import violated
from hybridvrp.search.hybrid.state import UNSERVED, State, has_room, head_of, is_fixed, is_stop
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.search.hybrid.verdicts import NO_NODE, Judge, verdict


@routine
def ruin(data: Arrays, s: State, judge: Judge | None, tuning: Tuning) -> None:
    """Queue strings around a customer, and the unserved stops among them."""
    totals = s.totals[0]
    longest = min(tuning.string, len(s.customers) / max(totals.routes, 1))
    strings = 1 + int(uniform(s) * (4 * tuning.removed / (1 + longest) - 1))
    if totals.unserved:
        _queue_unserved(s)
    centre = _centre(data, s, tuning)
    for rank in range(data.neighbours.shape[1] + 1):
        at = unsigned(data.neighbours[centre, rank - 1] if rank else centre)
        r = s.node[at].route
        if is_fixed(data, at):
            continue
        if r >= 0 and (s.route[r].stamp != totals.step or _again(s, tuning, at)):
            length = 1 + int(uniform(s) * min(longest, s.route[r].length))
            if not has_room(s, length):
                return
            _remove_string(data, s, judge, tuning, at, length)
            strings -= 1
            if not strings:
                return
        elif r <= UNSERVED and totals.removed < tuning.left_out:
            queue(s, at)


@routine
def remove_nearest(data: Arrays, s: State, tuning: Tuning) -> None:
    """Queue a customer and its nearest neighbours, whatever their routes."""
    centre, count = _centre(data, s, tuning), 2 + int(uniform(s) * (2 * tuning.removed - 3))
    for rank in range(data.neighbours.shape[1] + 1):
        at = unsigned(data.neighbours[centre, rank - 1] if rank else centre)
        if s.totals[0].removed == count:
            return
        if s.node[at].route >= 0:
            log_route(s, s.node[at].route)
            remove(data, s, None, at, signed(1))


@inlined
def _queue_unserved(s: State) -> None:
    """One from anywhere, since room for it may come free far away."""
    start = below(s, len(s.customers))
    for offset in range(len(s.customers)):
        customer = s.customers[(start + offset) % len(s.customers)]
        if s.node[customer].route == UNSERVED:
            queue(s, customer)
            return


@inlined
def _again(s: State, tuning: Tuning, at: int) -> bool:
    """A long route may pass twice, and lose a string each time."""
    node = s.node[at]
    untouched = node.stamp != s.totals[0].step
    return s.route[node.route].length > tuning.short and untouched and uniform(s) < tuning.again


@inlined
def _centre(data: Arrays, s: State, tuning: Tuning) -> int:
    totals = s.totals[0]
    draw = uniform(s)
    if draw < tuning.focus and violated(data, s.route[totals.last_broken]):
        return _random_stop(data, s, totals.last_broken)
    if totals.removed and draw > 1 - tuning.seek:
        return signed(s.removed[0].node)
    return signed(s.customers[below(s, len(s.customers))])


@inlined
def _random_stop(data: Arrays, s: State, r: int) -> int:
    at = head_of(data, r)
    for _ in range(1 + below(s, s.route[r].length)):
        at = s.node[at].next
    return signed(at)


@inlined
def _remove_string(
    data: Arrays, s: State, judge: Judge | None, tuning: Tuning, through: int, length: int
) -> None:
    """Remove `length` stops from a string through a given one, perhaps sparing a run inside it."""
    r = s.node[through].route
    log_route(s, r)
    spared, room = 0, s.route[r].length - length
    if length > 1 and room and uniform(s) < tuning.split:
        spared = min(room, 1 + int(np.log(uniform(s)) / np.log(1 - tuning.split_end)))
    first = _string_start(data, s, through, length + spared)
    if spared:
        ahead = 1 + below(s, length - 1)
        first = remove(data, s, judge, first, ahead)
        for _ in range(spared):
            first = s.node[first].next
        length -= ahead
    remove(data, s, judge, first, length)


@inlined
def _string_start(data: Arrays, s: State, through: int, length: int) -> int:
    last, behind = unsigned(through), length - 1
    for _ in range(below(s, length)):
        if not is_stop(data, s.node[last].next):
            break
        last, behind = s.node[last].next, behind - 1
    first = unsigned(through)
    for _ in range(behind):
        if not is_stop(data, s.node[first].prev):
            break
        first = s.node[first].prev
    return first


@routine
def remove_dependents(data: Arrays, s: State, clock: Clock | None, judge: Judge, r: int) -> None:
    """Also remove the stops that break a rule for want of those just removed."""
    route, at = s.route[r], s.node[head_of(data, r)].next
    while is_stop(data, at) and route.violation > 0 and has_room(s, 1):
        following = s.node[at].next
        if route.length == 1 or verdict(data, s, clock, judge, r, NO_NODE, at)[0] < route.violation:
            remove(data, s, judge, at, signed(1))
            refresh(data, s, clock, judge, r)
        at = following

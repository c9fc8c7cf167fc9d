"""What a ruin may also do to routes as wholes: exchange their ends, or change their vehicles."""

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.chance import below, uniform
from hybridvrp.search.hybrid.edits import link, log_route, recount, remove, set_kind
from hybridvrp.search.hybrid.legs import leg
from hybridvrp.search.hybrid.state import State, has_room, head_of, is_stop
from hybridvrp.search.hybrid.verdicts import Judge

# Rewiring walks whole routes, so it leaves the very long ones alone.
_LONGEST = 1000


@routine
def two_opt(data: Arrays, s: State, reversible: bool, budget: float, may_overload: bool) -> None:
    """Reconnect two gaps the other way round: 2-opt within a route, 2-opt* between two."""
    gaps = s.totals[0].gaps
    a, b = s.gaps[below(s, gaps)], s.gaps[below(s, gaps)]
    one, other = signed(s.node[a].route), signed(s.node[b].route)
    if a == b or min(one, other) < 0 or s.route[one].length + s.route[other].length > _LONGEST:
        return
    backward = one == other or (reversible and uniform(s) < 0.5)
    if backward and one != other and len(data.fixed):
        return  # That would move the start of a route.
    if (backward and not reversible) or _lengthening(data, s, a, b, backward) > budget:
        return
    cut, middle = _write_chain(data, s, one, a, signed(0))
    if one == other:
        other_cut = _write_chain(data, s, one, b, signed(0))[0]
        _reverse(s, min(cut, other_cut), max(cut, other_cut))
        relink(data, s, one, signed(0), middle)
        return
    if data.kind[s.route[one].kind].allowed != data.kind[s.route[other].kind].allowed:
        return
    other_cut, end = _write_chain(data, s, other, b, middle)
    if backward:  # A B C D becomes A C' B' D
        _reverse(s, cut, other_cut)
        middle = cut + other_cut - middle
    else:  # and here A D C B.
        _reverse(s, cut, middle)
        _reverse(s, middle, other_cut)
        _reverse(s, other_cut, end)
        _reverse(s, cut, end)
        middle = cut + end - other_cut
    if may_overload or (
        _fits(data, s, one, signed(0), middle) and _fits(data, s, other, middle, end)
    ):
        relink(data, s, one, signed(0), middle)
        relink(data, s, other, middle, end)


@inlined
def _lengthening(data: Arrays, s: State, a: int, b: int, backward: bool) -> float:
    first, second = s.node[a], s.node[b]
    after_first, after_second = s.node[first.next].place, s.node[second.next].place
    if not backward:
        added = leg(data, first.place, after_second) + leg(data, second.place, after_first)
    else:
        added = leg(data, first.place, second.place)
        added += leg(data, after_first, after_second) if after_first >= 0 else 0.0
    return (added - first.leg - second.leg) * data.kind[s.route[first.route].kind].per_distance


@inlined
def _write_chain(data: Arrays, s: State, r: int, gap: int, start: int) -> tuple[int, int]:
    """Write a route's stops into the chain; return where its gap falls, and where it ends."""
    at, cut = head_of(data, r), start
    end = start + s.route[r].length
    for index in range(start, end):
        at = s.node[at].next
        s.chain[index] = at
        if at == gap:
            cut = index + 1
    return cut, end


@inlined
def _reverse(s: State, start: int, end: int) -> None:
    for offset in range((end - start) // 2):
        low, high = start + offset, end - 1 - offset
        s.chain[low], s.chain[high] = s.chain[high], s.chain[low]


@inlined
def _fits(data: Arrays, s: State, r: int, start: int, end: int) -> bool:
    """Whether these stops of the chain keep the route's upper limits."""
    for resource in range(data.resources):
        used = 0.0
        for index in range(start, end):
            used += data.site[s.chain[index]].weight[resource]
        if used > max(data.kind[s.route[r].kind].limit[resource], 0.0):
            return False
    return True


@routine
def relink(data: Arrays, s: State, r: int, start: int, end: int) -> None:
    """Give a logged route these stops of the chain."""
    at = head_of(data, r)
    for index in range(start, end + 1):
        following = s.chain[index] if index < end else unsigned(head_of(data, r) + 1)
        if s.node[at].next != following or s.node[following].prev != at:
            link(data, s, at, following)
        at = following
    recount(data, s, r)


@routine
def change_vehicle(data: Arrays, s: State, judge: Judge | None) -> None:
    """Give a ruined route another kind of vehicle: a spare one, or another route's in exchange."""
    totals = s.totals[0]
    r = signed(s.logged_routes[below(s, totals.routes_logged)])
    old = signed(s.route[r].kind)
    if old >= data.idle_kinds:
        return
    new = (old + 1 + below(s, data.idle_kinds - 1)) % data.idle_kinds
    partner = -1
    if s.spare[new] <= 0 or uniform(s) < 0.3:
        partner = _partner(data, s, r, new)
        if partner < 0 or s.route[partner].kind >= data.idle_kinds:
            return
        new = signed(s.route[partner].kind)
    if not has_room(s, s.route[r].length + (s.route[partner].length if partner >= 0 else 0)):
        return
    _move_to(data, s, judge, r, new)
    if partner >= 0:
        _move_to(data, s, judge, partner, old)


@inlined
def _partner(data: Arrays, s: State, r: int, kind: int) -> int:
    """A route on another kind of vehicle: a ruined one, or else any on the given kind."""
    other = signed(s.logged_routes[below(s, s.totals[0].routes_logged)])
    if s.route[other].kind != s.route[r].kind:
        return other
    for _ in range(30):
        other = signed(s.node[s.customers[below(s, len(s.customers))]].route)
        if other >= 0 and s.route[other].kind == kind:
            return other
    return -1


@routine
def _move_to(data: Arrays, s: State, judge: Judge | None, r: int, kind: int) -> None:
    """Change a route's vehicle, and remove the stops that the new one may not or cannot take."""
    log_route(s, r)
    set_kind(data, s, r, kind)
    at = s.node[head_of(data, r)].next
    while is_stop(data, at):
        allowed = data.allowed[data.kind[kind].allowed, at]
        at = s.node[at].next if allowed else remove(data, s, judge, at, signed(1))
    forward = uniform(s) < 0.5
    while s.route[r].length and _has_excess_load(data, s, r):
        last = s.node[head_of(data, r)].next if forward else s.node[head_of(data, r) + 1].prev
        remove(data, s, judge, last, signed(1))


@inlined
def _has_excess_load(data: Arrays, s: State, r: int) -> bool:
    route = s.route[r]
    for resource in range(data.resources):
        if route.used[resource] > max(data.kind[route.kind].limit[resource], 0.0):
            return True
    return False


@routine
def shed_excess_load(data: Arrays, s: State, r: int, most: int) -> None:
    """Remove stops from both ends of a logged route: near the depot, many routes can take them."""
    head, from_start = head_of(data, r), uniform(s)
    for _ in range(most):
        if not (s.route[r].length and _has_excess_load(data, s, r) and has_room(s, 1)):
            return
        last = s.node[head].next if uniform(s) < from_start else s.node[head + 1].prev
        remove(data, s, None, last, signed(1))

"""The best move between two routes, or within one. Lanes run along the first route."""

from typing import NamedTuple

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.compiled.lanes import (
    LANES,
    Lanes,
    least,
    lesser,
    read_lanes,
    spread,
    where,
    write_lanes,
)
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.descent.excerpts import settle, where_it_changed, where_they_meet
from hybridvrp.search.hybrid.descent.layouts import RouteLayout, measure_legs, row
from hybridvrp.search.hybrid.descent.tables import AROUND, LEG, LOAD, SAVED, WEIGHT, Descent
from hybridvrp.search.hybrid.state import State
from hybridvrp.search.hybrid.tuning import Tuning

# A move's code is its type, plus a column i of the first route, plus COLUMN times a column j of the
# second. Each stop that changes its route goes to the cheapest place there.
COLUMN = 1 << 9
TYPE = COLUMN * COLUMN
GIVE = 0  # Stop i.
TAKE = TYPE  # Stop j.
SWAP = 2 * TYPE  # Both: SWAP* (Vidal, 2022).
TAILS = 3 * TYPE  # Exchange what follows i and j: 2-opt*.
HEADS = 4 * TYPE  # The same, with the second route turned round.
REVERSE = 5 * TYPE  # In one route, from after i to j: 2-opt.
SHIFT = 6 * TYPE  # Stop j goes after i. Each further TYPE takes one more stop along: Or-opt.
NO_MOVE = -1
_MOST_SHIFTED = 3
_ROUNDING = 1 + 4e-7


class _Best(NamedTuple):
    score: Lanes
    code: Lanes


class _Loads(NamedTuple):
    """Neither route is overloaded while the first one's load is from `low` to `high`."""

    low: Lanes
    high: Lanes
    excess: Lanes
    least_relief: Lanes
    repairs: bool


@inlined
def excess_load(data: Arrays, s: State, r: int) -> float:
    """Below 0 where there is room."""
    route = s.route[unsigned(r)]
    return route.used[0] - data.kind[unsigned(route.kind)].limit[0]


@routine
def best_between(
    data: Arrays, s: State, descent: Descent, tuning: Tuning, a: int, b: int
) -> tuple[float, int]:
    """The score and code of the move that saves most and overloads neither route.

    If one is overloaded already, it is the move that costs least for each unit that it relieves.
    """
    own, others = (
        RouteLayout(a, signed(s.route[a].length)),
        RouteLayout(b, signed(s.route[b].length)),
    )
    is_long = own.stops * others.stops > tuning.whole**2
    if is_long:
        own, others = where_they_meet(data, s, descent, tuning, a, b)
    score, code = _scan_between(data, s, descent, a, b, own, others)
    return score, _in_routes(descent, code, signed(1)) if is_long else code


@routine
def best_within(
    data: Arrays, s: State, descent: Descent, tuning: Tuning, r: int
) -> tuple[float, int]:
    """As `best_between`, for the move that shortens one route most."""
    layout = RouteLayout(r, signed(s.route[r].length))
    is_long = layout.stops > tuning.whole
    if is_long:
        layout = where_it_changed(data, s, descent, tuning, r)
    score, code = _scan_within(data, descent, layout)
    if is_long and code == NO_MOVE:
        settle(s, descent, r)
    return score, _in_routes(descent, code, signed(0)) if is_long else code


@inlined
def _in_routes(descent: Descent, code: int, second: int) -> int:
    """A move on excerpts, in the columns of their routes."""
    if code == NO_MOVE:
        return code
    move, j, i = decoded(code)
    return move + COLUMN * signed(descent.excerpted[second, j]) + signed(descent.excerpted[0, i])


@inlined
def decoded(code: int) -> tuple[int, int, int]:
    """Its type, j and i."""
    return code - code % TYPE, code % TYPE // COLUMN, code % COLUMN


@inlined
def _scan_between(
    data: Arrays, s: State, descent: Descent, a: int, b: int, own: RouteLayout, others: RouteLayout
) -> tuple[float, int]:
    one, other = s.route[a], s.route[b]
    first, second = data.kind[one.kind], data.kind[other.kind]
    excess = max(excess_load(data, s, a), 0.0) + max(excess_load(data, s, b), 0.0)
    loads = _Loads(
        spread(one.used[0] + other.used[0] - second.limit[0] * _ROUNDING),
        spread(first.limit[0] * _ROUNDING),
        spread(excess),
        spread(descent.least_relief),
        excess > 0,
    )
    best = _Best(spread(np.inf if excess else -descent.least_saving), spread(NO_MOVE))
    stride, there, back = measure_legs(data, descent, own, others)
    rows, legs, count = descent.rows, descent.legs, others.stops
    own_rate, rate, load = spread(first.per_distance), spread(second.per_distance), one.used[0]
    opening = (0.0 if one.length else first.fixed) + (0.0 if count else second.fixed)

    for j in range(1, count + 1):
        cheapest = spread(np.inf)
        for i in range(0, own.stops + 1, LANES):
            at = j * stride + i
            added = read_lanes(legs, there + at) + read_lanes(legs, back + at + 1)
            cheapest = lesser(added - read_lanes(rows, row(descent, own.slot, LEG) + i), cheapest)
        descent.cheapest[j] = least(cheapest)
    fixed = spread(opening - (second.fixed if count == 1 else 0.0))
    for j in range(0, count + 1, LANES):
        change = own_rate * read_lanes(descent.cheapest, j) + fixed
        change -= rate * read_lanes(rows, row(descent, others.slot, SAVED) + j)
        code = read_lanes(descent.counting, j) * spread(COLUMN) + spread(TAKE)
        taken = read_lanes(rows, row(descent, others.slot, WEIGHT) + j)
        best = _offer(best, loads, change, spread(load) + taken, code)

    is_alike = first.end == second.end and first.per_distance == second.per_distance
    is_round = data.symmetric and first.start == second.start == first.end
    on_tails = spread(opening if is_alike else np.inf)
    on_heads = spread(opening if is_alike and is_round else np.inf)
    fixed, whole = spread(opening - (first.fixed if one.length == 1 else 0.0)), other.used[0]
    b_leg, b_load, b_weight = (
        row(descent, others.slot, LEG),
        row(descent, others.slot, LOAD),
        row(descent, others.slot, WEIGHT),
    )
    b_around, b_saved, so_far = (
        row(descent, others.slot, AROUND),
        row(descent, others.slot, SAVED),
        descent.so_far,
    )
    for i in range(0, own.stops + 1, LANES):
        columns, cheapest = read_lanes(descent.counting, i), spread(np.inf)
        leg_on = read_lanes(rows, row(descent, own.slot, LEG) + i)
        head = read_lanes(rows, row(descent, own.slot, LOAD) + i)
        code = columns + spread(TAILS)
        for j in range(count + 1):
            at, other_leg = j * stride + i, spread(rows[unsigned(b_leg + j)])
            to_next, cut = read_lanes(legs, there + at + stride), leg_on + other_leg
            write_lanes(so_far, j * LANES, cheapest)
            cheapest = lesser(read_lanes(legs, back + at) + to_next - other_leg, cheapest)
            other_head = spread(rows[unsigned(b_load + j)])
            change = rate * (to_next + read_lanes(legs, back + at + 1) - cut) + on_tails
            best = _offer(best, loads, change, head + spread(whole) - other_head, code)
            joined = read_lanes(legs, there + at) + read_lanes(legs, there + at + stride + 1)
            change = rate * (joined - cut) + on_heads
            best = _offer(best, loads, change, head + other_head, code + spread(HEADS - TAILS))
            code += spread(COLUMN)
        saved = read_lanes(rows, row(descent, own.slot, SAVED) + i)
        rest = spread(load) - read_lanes(rows, row(descent, own.slot, WEIGHT) + i)
        best = _offer(best, loads, rate * cheapest - own_rate * saved + fixed, rest, columns)

        # A swapped stop takes the other's place, or the cheapest leg that does not touch it.
        leg_to, later = read_lanes(rows, row(descent, own.slot, LEG) + i - 1), spread(np.inf)
        around = read_lanes(rows, row(descent, own.slot, AROUND) + i)
        code = columns + spread(SWAP + COLUMN * count)
        for j in range(count, 0, -1):
            at = j * stride + i
            to_next, from_it = read_lanes(legs, there + at + stride), read_lanes(legs, back + at)
            given = lesser(
                read_lanes(legs, back + at - stride)
                + to_next
                - spread(rows[unsigned(b_around + j)]),
                lesser(read_lanes(so_far, (j - 1) * LANES), later)
                - spread(rows[unsigned(b_saved + j)]),
            )
            later = lesser(from_it + to_next - spread(rows[unsigned(b_leg + j)]), later)
            before, after = read_lanes(legs, there + at - 1), read_lanes(legs, back + at + 1)
            beside = lesser(
                read_lanes(legs, there + at) + after - leg_on, before + from_it - leg_to
            )
            taken, cheapest = before + after - around, spread(descent.cheapest[unsigned(j)])
            taken = where(cheapest < beside, lesser(cheapest - saved, taken), taken)
            new_load = rest + spread(rows[unsigned(b_weight + j)])
            best = _offer(best, loads, rate * given + own_rate * taken, new_load, code)
            code -= spread(COLUMN)
    return _of_all_lanes(best)


@inlined
def _scan_within(data: Arrays, descent: Descent, layout: RouteLayout) -> tuple[float, int]:
    stride, there, back = measure_legs(data, descent, layout, layout)
    rows, legs, count = descent.rows, descent.legs, layout.stops
    own = row(descent, layout.slot, LEG)
    best = _Best(spread(-descent.least_saving), spread(NO_MOVE))
    on_turning = spread(0.0 if data.symmetric else np.inf)
    for j in range(1, count + 1):
        for last in range(j, min(j + _MOST_SHIFTED, count + 1)):
            saved = rows[unsigned(own + j - 1)] + rows[unsigned(own + last)]
            if saved == -np.inf:  # The excerpt has a cut here.
                break
            saved -= legs[unsigned(there + (last + 1) * stride + j - 1)]
            code = spread(SHIFT + TYPE * (last - j) + COLUMN * j)
            for i in range(0, count + 1, LANES):
                at, end, columns = (
                    j * stride + i,
                    last * stride + i,
                    read_lanes(descent.counting, i),
                )
                added = lesser(
                    read_lanes(legs, there + at) + read_lanes(legs, back + end + 1),
                    read_lanes(legs, there + end) + read_lanes(legs, back + at + 1) + on_turning,
                )
                change = added - read_lanes(rows, own + i) - spread(saved)
                is_elsewhere = (columns < spread(j - 1)) | (spread(last) < columns)
                best = _keep(best, is_elsewhere, change, code + columns)
        for i in range(0, j - 1 if data.symmetric else 0, LANES):
            at, columns = there + j * stride + i, read_lanes(descent.counting, i)
            change = read_lanes(legs, at) + read_lanes(legs, at + stride + 1)
            change -= read_lanes(rows, own + i) + spread(rows[unsigned(own + j)])
            code = spread(REVERSE + COLUMN * j) + columns
            best = _keep(best, columns < spread(j - 1), change, code)
    return _of_all_lanes(best)


@inlined
def _offer(best: _Best, loads: _Loads, change: Lanes, load: Lanes, code: Lanes) -> _Best:
    """Moves that change the cost by so much, and leave the first route with this load."""
    if not loads.repairs:
        return _keep(best, (loads.low <= load) & (load <= loads.high), change, code)
    relief = loads.excess + lesser(loads.high - load, spread(0.0))
    relief += lesser(load - loads.low, spread(0.0))
    return _keep(best, loads.least_relief < relief, change / relief, code)


@inlined
def _keep(best: _Best, is_allowed: Lanes, score: Lanes, code: Lanes) -> _Best:
    score = where(is_allowed, score, spread(np.inf))
    return _Best(lesser(score, best.score), where(score < best.score, code, best.code))


@inlined
def _of_all_lanes(best: _Best) -> tuple[float, int]:
    score = least(best.score)
    return score, signed(least(where(best.score <= spread(score), best.code, spread(np.inf))))

"""Makes a move: the new orders of stops go into `State.chain`, and from there into the lists.

`rewire.two_opt` writes its own chain. It has no layouts to copy from, as it also serves the kernels
without a descent, and routes that are too long for one.
"""

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.descent.neighbourhoods import (
    GIVE,
    HEADS,
    REVERSE,
    SHIFT,
    TAILS,
    TAKE,
    TYPE,
    decoded,
)
from hybridvrp.search.hybrid.descent.tables import Descent
from hybridvrp.search.hybrid.edits import log_route, open_route
from hybridvrp.search.hybrid.legs import leg
from hybridvrp.search.hybrid.rewire import relink
from hybridvrp.search.hybrid.state import State


@routine
def move_between(data: Arrays, s: State, descent: Descent, a: int, b: int, code: int) -> None:
    """A slot that stands for a kind becomes a new route."""
    move, j, i = decoded(code)
    own, others, start = signed(s.route[a].length), signed(s.route[b].length), signed(0)
    if move == TAILS:
        middle = _copy(s, descent, b, j + 1, others, _copy(s, descent, a, start + 1, i, start))
        end = _copy(s, descent, a, i + 1, own, _copy(s, descent, b, start + 1, j, middle))
    elif move == HEADS:
        middle = _copy_turned(
            s, descent, b, start + 1, j, _copy(s, descent, a, start + 1, i, start)
        )
        end = _copy(s, descent, b, j + 1, others, _copy_turned(s, descent, a, i + 1, own, middle))
    else:
        given, taken = i * (move != TAKE), j * (move != GIVE)
        middle = _exchanged(data, s, descent, a, given, b, taken, start)
        end = _exchanged(data, s, descent, b, taken, a, given, middle)
    for r, first, last in (a, start, middle), (b, middle, end):
        r = open_route(data, s, None, r) if r < len(data.kind) else r
        _replace(data, s, descent, r, first, last)
        if r < len(descent.layout) and (move >= TAILS or not own or not others):
            descent.layout[r].listed = 0


@routine
def move_within(data: Arrays, s: State, descent: Descent, r: int, code: int) -> None:
    move, j, i = decoded(code)
    count, start, place = signed(s.route[r].length), signed(0), descent.place[r]
    if move == REVERSE:
        end = _copy_turned(s, descent, r, i + 1, j, _copy(s, descent, r, start + 1, i, start))
        _copy(s, descent, r, j + 1, count, end)
    else:
        last = j + (move - SHIFT) // TYPE
        end = _copy(s, descent, r, start + 1, min(i, j - 1), start)
        end = _copy(s, descent, r, last + 1, i, end)
        onward = leg(data, place[i], place[j]) + leg(data, place[last], place[i + 1])
        turned = leg(data, place[i], place[last]) + leg(data, place[j], place[i + 1])
        if data.symmetric and turned < onward:
            end = _copy_turned(s, descent, r, j, last, end)
        else:
            end = _copy(s, descent, r, j, last, end)
        _copy(s, descent, r, max(i, last) + 1, count, _copy(s, descent, r, i + 1, j - 1, end))
    _replace(data, s, descent, r, start, count)


@routine
def _copy(s: State, descent: Descent, r: int, first: int, last: int, to: int) -> int:
    """These columns of a route, if there are any. Returns where the chain goes on."""
    for column in range(first, last + 1):
        s.chain[unsigned(to + column - first)] = descent.node[unsigned(r), unsigned(column)]
    return to + max(last + 1 - first, 0)


@routine
def _copy_turned(s: State, descent: Descent, r: int, first: int, last: int, to: int) -> int:
    for column in range(first, last + 1):
        s.chain[unsigned(to + last - column)] = descent.node[unsigned(r), unsigned(column)]
    return to + last + 1 - first


@routine
def _exchanged(
    data: Arrays, s: State, descent: Descent, r: int, lost: int, other: int, gained: int, to: int
) -> int:
    """Route r less the stop in one column, and with one of the other's. Column 0 is no stop."""
    count, place, stop = signed(s.route[r].length), descent.place[r], descent.place[other, gained]
    before, best, after = 0, np.inf, 0
    for column in range(1, count + 2 if gained else 0):
        if column != lost:
            a, b = place[unsigned(before)], place[column]
            direct = leg(data, a, b) if before + 1 == lost else s.node[descent.node[r, before]].leg
            added = leg(data, a, stop) + leg(data, stop, b) - direct
            best, after, before = min(added, best), before if added < best else after, column
    for column in range(count + 1):
        if column and column != lost:
            s.chain[unsigned(to)] = descent.node[r, column]
            to += 1
        if gained and column == after:
            s.chain[unsigned(to)] = stop
            to += 1
    return to


@inlined
def _replace(data: Arrays, s: State, descent: Descent, r: int, start: int, end: int) -> None:
    log_route(s, r)
    relink(data, s, r, start, end)
    if r < len(descent.layout):
        descent.layout[r].is_current = False

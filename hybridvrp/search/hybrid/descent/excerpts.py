"""Moves on long routes are looked for only where two meet or one has changed, and at their ends."""

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.descent.layouts import RouteLayout, close_rows, row
from hybridvrp.search.hybrid.descent.tables import AROUND, LEG, ROWS, SAVED, Descent
from hybridvrp.search.hybrid.state import State
from hybridvrp.search.hybrid.tuning import Tuning


@inlined
def bit_of(r: int) -> int:
    """Routes share bits, which only costs time."""
    return 1 << (r & 63)


@routine
def where_they_meet(
    data: Arrays, s: State, descent: Descent, tuning: Tuning, a: int, b: int
) -> tuple[RouteLayout, RouteLayout]:
    """The stops that have a neighbour on the other route, or are one."""
    own, others = signed(s.route[a].length), signed(s.route[b].length)
    _clear(descent, max(own, others))
    side = signed(descent.layout[b].listed > descent.layout[a].listed)
    r, other = (b, a) if side else (a, b)
    for column in range(1, s.route[r].length + 1):
        stop = descent.node[r, column]
        if descent.stop[stop].near_routes & bit_of(other):
            descent.is_near[side, column] = _mark(data, s, descent, tuning, stop, other, 1 - side)
    return _excerpt(descent, a, own, signed(0)), _excerpt(descent, b, others, signed(1))


@routine
def where_it_changed(
    data: Arrays, s: State, descent: Descent, tuning: Tuning, r: int
) -> RouteLayout:
    """The stops that have not settled, and their neighbours."""
    stops, side = signed(s.route[r].length), signed(0)
    _clear(descent, stops)
    for column in range(1, stops + 1):
        stop = descent.node[r, column]
        if descent.stop[stop].settled != _beside(descent, r, column):
            descent.is_near[side, column] = True
            _mark(data, s, descent, tuning, stop, r, side)
    return _excerpt(descent, r, stops, side)


@inlined
def settle(s: State, descent: Descent, r: int) -> None:
    for column in range(1, s.route[r].length + 1):
        descent.stop[descent.node[r, column]].settled = _beside(descent, r, column)


@inlined
def _beside(descent: Descent, r: int, column: int) -> int:
    return descent.node[r, unsigned(column - 1)] + descent.node[r, unsigned(column + 1)]


@inlined
def _clear(descent: Descent, stops: int) -> None:
    for side in range(2):
        for column in range(stops + 3):
            descent.is_near[side, column] = False


@inlined
def _mark(
    data: Arrays, s: State, descent: Descent, tuning: Tuning, stop: int, r: int, side: int
) -> bool:
    """The stop's neighbours on route r. Returns whether it has any."""
    has_any = False
    for rank in range(min(tuning.meeting, data.neighbours.shape[1])):
        neighbour = unsigned(data.neighbours[stop, rank])
        if s.node[neighbour].route == r:
            descent.is_near[side, descent.stop[neighbour].column] = has_any = True
    return has_any


@routine
def _excerpt(descent: Descent, r: int, stops: int, side: int) -> RouteLayout:
    """A stop can be moved only if the two beside it are there too."""
    is_near, kept, count = descent.is_near[side], descent.excerpted[side], 1
    is_near[0] = is_near[1] = is_near[stops] = is_near[stops + 1] = True
    for column in range(1, stops + 2):
        kept[unsigned(count)] = column
        count += is_near[unsigned(column - 1)] | is_near[column] | is_near[unsigned(column + 1)]
    slot, rows, width = len(descent.layout) + side, descent.rows, len(descent.counting)
    source, target = row(descent, r, signed(0)), row(descent, slot, signed(0))
    for index in range(count):
        column = signed(kept[index])
        descent.place[slot, index] = descent.place[r, column]
        for name in range(ROWS):
            rows[unsigned(target + name * width + index)] = rows[
                unsigned(source + name * width + column)
            ]
        if index and kept[index - 1] + 1 < column:
            _cut(descent, slot, index)
    layout = RouteLayout(slot, count - 2)
    close_rows(descent, layout)
    return layout


@inlined
def _cut(descent: Descent, slot: int, index: int) -> None:
    """Some stops are left out before this column."""
    descent.rows[row(descent, slot, LEG) + index - 1] = -np.inf
    for name in (AROUND, SAVED):
        at = row(descent, slot, name) + index
        descent.rows[at - 1] = descent.rows[at] = -np.inf

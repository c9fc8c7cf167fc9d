"""Two long routes meet in few places. Their moves are looked for only there, and at their ends."""

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.descent.layouts import RouteLayout, close_rows, row
from hybridvrp.search.hybrid.descent.tables import AROUND, LEG, ROWS, SAVED, Descent
from hybridvrp.search.hybrid.state import State
from hybridvrp.search.hybrid.tuning import Tuning


@routine
def excerpts(
    data: Arrays, s: State, descent: Descent, tuning: Tuning, a: int, b: int
) -> tuple[RouteLayout, RouteLayout]:
    """Of the stops that have a neighbour on the other route, or are one."""
    is_near, own, others = descent.is_near, signed(s.route[a].length), signed(s.route[b].length)
    for column in range(others + 3):
        is_near[1, column] = False
    for column in range(1, own + 1):
        stop, meets = descent.node[a, column], False
        for rank in range(min(tuning.meeting, data.neighbours.shape[1])):
            neighbour = unsigned(data.neighbours[stop, rank])
            if s.node[neighbour].route == b:
                is_near[1, descent.column[neighbour]] = meets = True
        is_near[0, column] = meets
    return _excerpt(descent, a, own, signed(0)), _excerpt(descent, b, others, signed(1))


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

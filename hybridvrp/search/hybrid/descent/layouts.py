"""Routes as rows of numbers, and the legs between two of them."""

from typing import NamedTuple

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.compiled.lanes import (
    LANES,
    Lanes,
    Singles,
    floor,
    read_lanes,
    spread,
    square_root,
    write_lanes,
)
from hybridvrp.search.hybrid.arrays import NOWHERE, Arrays
from hybridvrp.search.hybrid.descent.tables import (
    AROUND,
    LEG,
    LOAD,
    LONGEST,
    ROWS,
    SAVED,
    WEIGHT,
    Descent,
    X,
    Y,
    Z,
)
from hybridvrp.search.hybrid.legs import leg
from hybridvrp.search.hybrid.state import State, head_of

_MIXING = 0x2545F4914F6CDD1D  # Unlike `verdicts.next_key`, a layout's key reads no table.


class RouteLayout(NamedTuple):
    """Of a whole route, or of an excerpt."""

    slot: int
    stops: int


@inlined
def row(descent: Descent, r: int, name: int) -> int:
    """Where in `Descent.rows` it starts."""
    return (r * ROWS + name) * len(descent.counting)


@inlined
def is_laid_out(data: Arrays, s: State, descent: Descent, r: int) -> bool:
    """Brings the route's layout up to date, if it can have one."""
    if r >= len(descent.layout) or s.route[unsigned(r)].length > LONGEST:
        return False
    if not descent.layout[unsigned(r)].is_current:
        _lay_out(data, s, descent, r)
    return True


@routine
def _lay_out(data: Arrays, s: State, descent: Descent, r: int) -> None:
    route, rows, width = s.route[unsigned(r)], descent.rows, len(descent.counting)
    at, key, load = head_of(data, r), data.kind[route.kind].key, 0.0
    for column in range(route.length + 2):
        node, index = s.node[at], row(descent, r, X) + column
        descent.node[unsigned(r), column], descent.place[unsigned(r), column] = at, node.place
        descent.stop[at].column = column
        for axis in range(3 if len(descent.points) else 0):
            rows[unsigned(index + axis * width)] = descent.points[unsigned(node.place), axis]
        rows[unsigned(index + LEG * width)] = node.leg
        if 0 < column <= route.length:
            key, load = (key ^ (key >> 29) ^ at) * _MIXING, load + descent.weights[at]
            rows[unsigned(index + WEIGHT * width)] = descent.weights[at]
            rows[unsigned(index + LOAD * width)] = load
        at = node.next
    layout = RouteLayout(r, signed(route.length))
    _write_detours(data, descent, layout)
    close_rows(descent, layout)
    descent.layout[r].key, descent.layout[r].is_current = key, True


@inlined
def _write_detours(data: Arrays, descent: Descent, layout: RouteLayout) -> None:
    """The rows AROUND and SAVED. A route that loses its only stop keeps no leg."""
    r, rows, place = layout.slot, descent.rows, descent.place[layout.slot]
    legs, saved = row(descent, r, LEG), row(descent, r, SAVED)
    for column in range(1, 0 if len(descent.points) else layout.stops + 1):
        rows[unsigned(saved + column)] = leg(data, place[column - 1], place[column + 1])
    for i in range(1, layout.stops + 1, LANES):
        direct = read_lanes(rows, saved + i)
        if len(descent.points):
            x, y, z = row(descent, r, X) + i, row(descent, r, Y) + i, row(descent, r, Z) + i
            direct = _length(descent, _across(rows, x), _across(rows, y), _across(rows, z))
        around = read_lanes(rows, legs + i - 1) + read_lanes(rows, legs + i)
        write_lanes(rows, row(descent, r, AROUND) + i, around)
        write_lanes(rows, saved + i, around - direct if layout.stops > 1 else around)


@inlined
def _across(rows: Singles, at: int) -> Lanes:
    return read_lanes(rows, at + 1) - read_lanes(rows, at - 1)


@inlined
def _length(descent: Descent, dx: Lanes, dy: Lanes, dz: Lanes) -> Lanes:
    length = square_root(dx * dx + dy * dy + dz * dz)
    return floor(length + spread(0.5)) if descent.rounds else length


@inlined
def close_rows(descent: Descent, layout: RouteLayout) -> None:
    """The start and the end are no stops, and no leg follows the end."""
    r, rows = layout.slot, descent.rows
    for name in (LEG, AROUND, SAVED):
        write_lanes(rows, row(descent, r, name) + layout.stops + 1, spread(-np.inf))
    rows[row(descent, r, AROUND)] = rows[row(descent, r, SAVED)] = -np.inf


@routine
def measure_legs(
    data: Arrays, descent: Descent, first: RouteLayout, second: RouteLayout
) -> tuple[int, int, int]:
    """Fill `Descent.legs` with a row for each column of the second route, along the first.

    Returns the length of a row, and where the legs to the second start, and those back.
    """
    a, b, columns, others = first.slot, second.slot, first.stops + 2, second.stops + 2
    stride = (columns + LANES - 1) // LANES * LANES
    there = signed(LANES)
    back = there if data.symmetric else there + stride * others
    if not len(descent.points):
        for j in range(others):
            for i in range(columns):
                one, other = descent.place[a, i], descent.place[b, j]
                is_leg, index = min(one, other) != NOWHERE, j * stride + i
                descent.legs[unsigned(there + index)] = leg(data, one, other) if is_leg else 0.0
                if not data.symmetric:
                    descent.legs[unsigned(back + index)] = leg(data, other, one) if is_leg else 0.0
        return stride, there, back
    rows, legs = descent.rows, descent.legs
    xs, ys, zs = row(descent, b, X), row(descent, b, Y), row(descent, b, Z)
    for i in range(0, stride, LANES):
        x = read_lanes(rows, row(descent, a, X) + i)
        y = read_lanes(rows, row(descent, a, Y) + i)
        z = read_lanes(rows, row(descent, a, Z) + i)
        for j in range(others):
            dx, dy = x - spread(rows[unsigned(xs + j)]), y - spread(rows[unsigned(ys + j)])
            dz = z - spread(rows[unsigned(zs + j)])
            write_lanes(legs, there + j * stride + i, _length(descent, dx, dy, dz))
    return stride, there, back

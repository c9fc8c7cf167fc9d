"""From overloaded routes to a local optimum, after the scheme of Máximo and Nascimento (2021)."""

from typing import NamedTuple

import numpy as np

from hybridvrp.compiled.jit import inlined, routine, signed, unsigned
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.chance import below, uniform
from hybridvrp.search.hybrid.descent.excerpts import bit_of
from hybridvrp.search.hybrid.descent.layouts import is_laid_out
from hybridvrp.search.hybrid.descent.moves import move_between, move_within
from hybridvrp.search.hybrid.descent.neighbourhoods import (
    NO_MOVE,
    best_between,
    best_within,
    excess_load,
)
from hybridvrp.search.hybrid.descent.tables import MOST_PARTNERS, Descent
from hybridvrp.search.hybrid.pricing import step_price
from hybridvrp.search.hybrid.state import State, can_open
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.search.hybrid.verdicts import bucket

_MOST_MOVES = 300
_FIRST = 0x369DEA0F31A53F85  # Sets the first key of a pair apart from the second.


class _Move(NamedTuple):
    score: float
    code: int
    a: int
    b: int


@inlined
def descend(data: Arrays, s: State, descent: Descent | None, tuning: Tuning) -> int:
    """Repair the routes that this step has changed, and improve them. Returns the moves made."""
    return 0 if descent is None else _descend(data, s, descent, tuning)


@routine
def _descend(data: Arrays, s: State, descent: Descent, tuning: Tuning) -> int:
    totals, moves = s.totals[0], 0
    forget_layouts(s, descent)
    for index in range(totals.routes_logged):
        moves += _resequence(data, s, descent, tuning, signed(s.logged_routes[index]))
    while moves < _MOST_MOVES:
        move = _cheapest_repair(data, s, descent, tuning)
        if move.code == NO_MOVE:
            break
        moves += _make(data, s, descent, tuning, move)
    pending, rise = 0, step_price(data, s)
    for index in range(totals.routes_logged):
        pending = _add_pending(descent, signed(s.logged_routes[index]), pending)
    while pending:
        index = below(s, pending)
        r = signed(descent.pending[index])
        pending -= 1
        descent.pending[index], descent.layout[r].is_pending = descent.pending[pending], False
        # At the price that it began with, the step is most likely back at the same plan.
        if moves < _MOST_MOVES and abs(rise) > descent.least_saving:
            move = _first_improvement(data, s, descent, tuning, r)
            if move.code != NO_MOVE:
                moves += _make(data, s, descent, tuning, move)
                before, rise = rise, step_price(data, s)
                if rise < before:
                    pending = _add_pending(descent, move.a, _add_pending(descent, move.b, pending))
    return moves


@inlined
def forget_layouts(s: State, descent: Descent | None) -> None:
    """Those of the routes that this step has changed."""
    if descent is not None:
        for r in s.logged_routes[: s.totals[0].routes_logged]:
            if r < len(descent.layout):
                descent.layout[r].is_current = False


@inlined
def _add_pending(descent: Descent, r: int, pending: int) -> int:
    if r >= len(descent.layout) or descent.layout[r].is_pending:
        return pending
    descent.pending[pending], descent.layout[r].is_pending = r, True
    return pending + 1


@routine
def _cheapest_repair(data: Arrays, s: State, descent: Descent, tuning: Tuning) -> _Move:
    """With a route nearby; with an empty or a new one only if that costs less than the penalty."""
    logged = s.logged_routes[: s.totals[0].routes_logged]
    best = _Move(np.inf, signed(NO_MOVE), signed(0), signed(0))
    opening = _Move(s.totals[0].penalty[0], signed(NO_MOVE), signed(0), signed(0))
    for slot in logged:
        r = signed(slot)
        if excess_load(data, s, r) > 0 and is_laid_out(data, s, descent, r):
            for other in descent.partners[r, : _list_partners(data, s, descent, tuning, r)]:
                if s.route[other].length and excess_load(data, s, other) < -descent.least_relief:
                    best = _better(data, s, descent, tuning, r, signed(other), best)
            for other in logged:
                if not s.route[other].length:
                    opening = _better(data, s, descent, tuning, r, signed(other), opening)
            for kind in range(len(data.kind)):
                if can_open(s, kind):
                    opening = _better(data, s, descent, tuning, r, kind, opening)
    return opening if opening.code != NO_MOVE and opening.score < best.score else best


@routine
def _first_improvement(data: Arrays, s: State, descent: Descent, tuning: Tuning, r: int) -> _Move:
    best, tries_all = _Move(0.0, signed(NO_MOVE), r, r), uniform(s) < tuning.unchanged
    if s.route[r].length and is_laid_out(data, s, descent, r):
        for other in descent.partners[r, : _list_partners(data, s, descent, tuning, r)]:
            is_tried = tries_all or s.route[other].stamp == s.totals[0].step
            if is_tried and s.route[other].length and best.code == NO_MOVE:
                best = _better(data, s, descent, tuning, r, signed(other), best)
    return best


@routine
def _better(
    data: Arrays, s: State, descent: Descent, tuning: Tuning, a: int, b: int, best: _Move
) -> _Move:
    """The best move of two routes, or of one, if it beats `best`. Most have been seen before."""
    if not is_laid_out(data, s, descent, b):
        return best
    if descent.layout[unsigned(a)].key < descent.layout[unsigned(b)].key:
        a, b = b, a
    key = descent.layout[unsigned(a)].key * _FIRST + descent.layout[unsigned(b)].key
    known = descent.known[bucket(descent.known, key)]
    if known.key != key:
        known.key = key
        if a == b:
            known.score, known.code = best_within(data, s, descent, tuning, a)
        else:
            known.score, known.code = best_between(data, s, descent, tuning, a, b)
    if known.score < best.score and known.code != NO_MOVE:
        return _Move(np.float64(known.score), signed(known.code), a, b)
    return best


@routine
def _make(data: Arrays, s: State, descent: Descent, tuning: Tuning, move: _Move) -> int:
    move_between(data, s, descent, move.a, move.b, move.code)
    return (
        1
        + _resequence(data, s, descent, tuning, move.a)
        + _resequence(data, s, descent, tuning, move.b)
    )


@routine
def _resequence(data: Arrays, s: State, descent: Descent, tuning: Tuning, r: int) -> int:
    moves, before = 0, np.inf
    while (
        s.route[r].length > 1 and s.route[r].distance < before and is_laid_out(data, s, descent, r)
    ):
        move = _better(data, s, descent, tuning, r, r, _Move(0.0, signed(NO_MOVE), r, r))
        if move.code == NO_MOVE:
            break
        moves, before = moves + 1, s.route[r].distance
        move_within(data, s, descent, r, move.code)
    return moves


@routine
def _list_partners(data: Arrays, s: State, descent: Descent, tuning: Tuning, r: int) -> int:
    """The routes that serve its stops' neighbours. A few stops more or less hardly change them."""
    totals, layout = s.totals[0], descent.layout[r]
    if layout.listed != totals.step:
        totals.insertion += 1
        layout.listed, layout.seen, count = totals.step, totals.insertion, 0
        for stop in descent.node[r, int(not tuning.by_depot) : s.route[r].length + 1]:
            near_routes = 0
            for rank in range(min(tuning.partners, data.neighbours.shape[1])):
                other = unsigned(s.node[unsigned(data.neighbours[s.node[stop].place, rank])].route)
                near_routes |= bit_of(signed(other))
                if other < len(descent.layout) and descent.layout[other].seen != totals.insertion:
                    descent.layout[other].seen = totals.insertion
                    descent.partners[r, min(count, MOST_PARTNERS - 1)] = other
                    count += 1
            descent.stop[stop].near_routes = near_routes
        layout.partners = min(count, MOST_PARTNERS)
    return signed(layout.partners)

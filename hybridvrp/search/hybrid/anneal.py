"""The annealer's loop: ruin, recreate, and keep the result or undo it."""

from typing import NamedTuple

import numpy as np

from hybridvrp.compiled.handles import handle
from hybridvrp.compiled.jit import inlined, kernel, routine, signed
from hybridvrp.search.hybrid.arrays import Arrays
from hybridvrp.search.hybrid.chance import uniform
from hybridvrp.search.hybrid.clock import Clock
from hybridvrp.search.hybrid.descent.descend import descend, forget_layouts
from hybridvrp.search.hybrid.descent.tables import Descent
from hybridvrp.search.hybrid.edits import begin_step, refresh, undo
from hybridvrp.search.hybrid.pool import RoutePool, add_route, set_key
from hybridvrp.search.hybrid.pricing import cost, step_price, violated
from hybridvrp.search.hybrid.recreate import recreate
from hybridvrp.search.hybrid.rewire import change_vehicle, two_opt
from hybridvrp.search.hybrid.ruin import remove_dependents, remove_nearest, ruin
from hybridvrp.search.hybrid.state import (
    CLOSED,
    CONSTRAINTS,
    PLAN,
    UNSERVED,
    State,
    entry_of,
    head_of,
)
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.search.hybrid.verdicts import Judge, is_answered
from hybridvrp.search.hybrid.whole_plan import end_step_on_plan

_ADAPT_EVERY = 64
_PLAN_TOLERATED = 0.6  # The most of the time for which the plan may break its own rules.


class Level(NamedTuple):
    """One level of the cooling schedule. By default only improvements are accepted."""

    temperature: float = 0.0
    tolerated: float = 0.0  # How many routes may break each constraint, on average.
    adaptation: float = 0.0  # How fast the penalties move.
    pooling: float = 0.0  # Routes of plans up to this price go into the pool.
    descent: float = 0.0  # The chance of a step with a descent,
    light_penalty: float = 0.0  # and the most that its recreating pays for a unit of excess load.


@kernel
def anneal(
    data: Arrays,
    s: State,
    clock: Clock | None,
    judge: Judge | None,
    descent: Descent | None,
    pool: RoutePool,
    questions: RoutePool,
    tuning: Tuning,
    level: Level,
    steps: int,
) -> None:
    """Each move of a descent counts as a step."""
    data, s, clock, judge = handle(data), handle(s), handle(clock), handle(judge)
    pool, questions, tuning = handle(pool), handle(questions), handle(tuning)
    totals, descent = s.totals[0], handle(descent)
    while steps > 0:
        begin_step(s)
        steps -= 1
        # Drawn first, the threshold lets a hopeless step stop early.
        threshold = -level.temperature * np.log(uniform(s))
        descends = level.descent > 0 and not totals.unserved and uniform(s) < level.descent
        _ruin(data, s, judge, descent, tuning, descends)
        _rewire(data, s, clock, judge, tuning, threshold)
        budget = threshold - step_price(data, s) + totals.prize * _were_unserved(s)
        penalty = totals.penalty[0]
        if descends:
            totals.penalty[0], budget = level.light_penalty * uniform(s), np.inf
        is_whole = recreate(data, s, clock, judge, tuning, budget, descends)
        totals.penalty[0] = penalty
        if descends:
            steps -= descend(data, s, descent, tuning)
        is_kept = (
            is_whole
            and step_price(data, s) + totals.prize * _newly_unserved(s) < threshold
            and all_answered(data, s, judge, questions)
        )
        if is_kept != descends:
            forget_layouts(s, descent)
        end_step_on_plan(s, judge, is_kept)
        if is_kept:
            totals.unserved += _newly_unserved(s)
            commit(data, s)
            if totals.cost < level.pooling:
                pool_changes(data, s, pool)
        else:
            undo(data, s, clock)
        adapt(s, level)


@inlined
def _ruin(
    data: Arrays,
    s: State,
    judge: Judge | None,
    descent: Descent | None,
    tuning: Tuning,
    descends: bool,
) -> None:
    if descent is not None and descends and uniform(s) < tuning.nearest:
        remove_nearest(data, s, tuning)
    else:
        ruin(data, s, judge, tuning)


@routine
def _rewire(
    data: Arrays,
    s: State,
    clock: Clock | None,
    judge: Judge | None,
    tuning: Tuning,
    threshold: float,
) -> None:
    """Now and then widen the ruin; always bring the ruined routes up to date."""
    totals = s.totals[0]
    if totals.gaps > 1 and uniform(s) < tuning.two_opt:
        two_opt(
            data, s, data.symmetric and tuning.reversible, threshold - step_price(data, s), False
        )
    if len(data.kind) > 1 and totals.routes_logged and uniform(s) < tuning.change_vehicle:
        change_vehicle(data, s, judge)
    for index in range(totals.routes_logged):
        r = signed(s.logged_routes[index])
        refresh(data, s, clock, judge, r)
        if judge is not None and s.route[r].violation > 0 and uniform(s) < tuning.dependents:
            remove_dependents(data, s, clock, judge, r)


@inlined
def _were_unserved(s: State) -> int:
    count = 0
    if s.totals[0].unserved:
        for index in range(s.totals[0].removed):
            count += not s.removed[index].served
    return count


@inlined
def _newly_unserved(s: State) -> int:
    count = 0
    for index in range(s.totals[0].removed):
        count += s.node[s.removed[index].node].route == UNSERVED
    return count - _were_unserved(s)


@inlined
def all_answered(data: Arrays, s: State, judge: Judge | None, questions: RoutePool) -> bool:
    """Whether Gecode has seen every changed route, where it must; the others become questions."""
    answered = True
    if judge is not None:
        for index in range(s.totals[0].routes_logged):
            r = signed(s.logged_routes[index])
            route = s.route[r]
            if route.length and not is_answered(judge, route.key) and not violated(data, route):
                add_route(data, s, questions, r, route.key, 0.0, step_price(data, s))
                answered = False
    return answered


@routine
def commit(data: Arrays, s: State) -> None:
    """Keep this step: update the totals, free emptied routes, and save the plan if it is best."""
    totals = s.totals[0]
    for index in range(totals.routes_logged):
        r = s.logged_routes[index]
        route, old = s.route[r], s.old_route[index]
        totals.cost += cost(data, route) - cost(data, old)
        totals.routes += int(route.length > 0) - int(old.length > 0)
        now, before = violated(data, route), violated(data, old)
        if now or before:
            for constraint in range(CONSTRAINTS + 1):
                totals.broken[constraint] += (now >> constraint & 1) - (before >> constraint & 1)
        if now:
            totals.last_broken = r
        if not route.length:
            s.spare[route.kind] += 1
            route.kind = CLOSED
            s.free[totals.free] = r
            totals.free += 1
        if not route.changed:
            route.changed = True
            s.changed[totals.changed] = r
            totals.changed += 1
    totals.cost += totals.plan_cost - totals.kept_plan_cost
    totals.broken[CONSTRAINTS] += int(totals.plan_violation > 0) - totals.broken[PLAN]
    totals.broken[PLAN] = totals.plan_violation > 0
    totals.kept_plan_violation, totals.kept_plan_cost = totals.plan_violation, totals.plan_cost
    vehicles = totals.routes * totals.fewest_vehicles
    best = totals.best_unserved, totals.best_vehicles, totals.best_cost
    if (totals.unserved, vehicles, totals.cost + 1e-9) < best and not totals.broken[CONSTRAINTS]:
        totals.best_vehicles = vehicles
        _save_best(data, s)


@inlined
def _save_best(data: Arrays, s: State) -> None:
    totals = s.totals[0]
    totals.best_unserved, totals.best_cost = totals.unserved, totals.cost
    for index in range(totals.changed):
        r = s.changed[index]
        route, at = s.route[r], head_of(data, r)
        s.best_kind[r], route.changed = route.kind, False
        for _ in range(route.length + 1):
            s.best_next[at] = entry_of(s, s.node[at].next)
            at = s.node[at].next
    totals.changed = 0


@routine
def pool_changes(data: Arrays, s: State, pool: RoutePool) -> None:
    for index in range(s.totals[0].routes_logged):
        r = signed(s.logged_routes[index])
        route = s.route[r]
        is_new = route.length > 0 and route.distance != s.old_route[index].distance
        if is_new and not violated(data, route):
            add_route(data, s, pool, r, set_key(data, s, r), cost(data, route), s.totals[0].cost)


@inlined
def adapt(s: State, level: Level) -> None:
    """Now and then adjust each penalty, so that about `tolerated` routes break its constraint."""
    totals = s.totals[0]
    for constraint in range(0 if totals.step % _ADAPT_EVERY else CONSTRAINTS):
        tolerated = min(level.tolerated, _PLAN_TOLERATED) if constraint == PLAN else level.tolerated
        surplus = min((totals.broken[constraint] - tolerated) / max(tolerated, 0.25), 3.0)
        penalty = totals.penalty[constraint] * (1 + level.adaptation * surplus)
        totals.penalty[constraint] = min(
            max(penalty, totals.least[constraint]), totals.most[constraint]
        )

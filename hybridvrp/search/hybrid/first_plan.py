"""The plan that a cooling begins with."""

import math

import numpy as np

from hybridvrp.domain.plan import Plan
from hybridvrp.search.context import Context
from hybridvrp.search.contract import Control, Report
from hybridvrp.search.fleet import needs_day
from hybridvrp.search.hybrid.anneal import Level
from hybridvrp.search.hybrid.annealer import Annealer, Seed
from hybridvrp.search.hybrid.clock import needs_clock
from hybridvrp.search.hybrid.consulting import consult_on_plan
from hybridvrp.search.hybrid.penalties import harden, soften
from hybridvrp.search.hybrid.state import PLAN
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.search.paper.savings import savings

_PENALTY = 1e3  # For a typical violation, while stops are inserted.
_LOOKS_AFAR = 1000  # About the most stops of a whole day that try every route before a new one.


class _NoLimit:
    """Savings that are cut short leave so many routes that certifying them takes longer still."""

    def time_left(self) -> float:
        return math.inf

    def report(self, report: Report) -> None:
        pass


def by_savings(context: Context, tuning: Tuning, seed: Seed, control: Control) -> Plan:
    """Savings are quick only where running sums are all the rules; elsewhere the plan is empty."""
    asked = bool(context.rules.asked)
    if context.derived(needs_day):
        return ()
    if not asked and (context.derived(needs_clock) or context.rules.network is not None):
        return ()
    rng = np.random.default_rng(seed) if seed[-1] else None
    control = control if asked else _NoLimit()
    return savings(context, rng, control, resources_only=not asked, radial=tuning.radial)


def insert_unserved(annealer: Annealer, tuning: Tuning, control: Control, softly: bool) -> None:
    """Insert the stops that the plan lacks. Gecode is asked about the routes only afterwards.

    `softly` is at the annealer's first penalties, where a stop would rather be late than alone.
    """
    totals, judge = annealer.totals, annealer.judge
    if not totals.unserved:
        return
    scale, tuning = (
        float(np.median(annealer.data.site["alone"])) / 10 or 1.0,
        tuning._replace(seek=1.0, new_route=0.0),
    )
    if judge is not None:
        annealer.judge = judge._replace(answers=judge.answers[:0])
    if annealer.day:
        tuning = tuning._replace(two_opt=0.0, change_vehicle=0.0, merge_trips=0.0, whole_route=0.0)
        tuning = tuning._replace(afar=_LOOKS_AFAR / len(annealer.state.customers))
    if annealer.day and not softly:
        # A route that breaks its limits would attract more stops, so at first none may.
        harden(annealer, scale)
        _step_until_no_more_are_served(annealer, tuning)
    if softly:
        soften(annealer, annealer.typical_leg(), tuning.penalty)
    else:
        soften(annealer, scale, _PENALTY)
    _step_until_no_more_are_served(annealer, tuning)
    annealer.judge = judge
    consult_on_plan(annealer, control)


def _step_until_no_more_are_served(annealer: Annealer, tuning: Tuning) -> None:
    totals, before = annealer.totals, math.inf
    totals.least[PLAN] = totals.penalty[PLAN] = 0.0  # Its rules mean little until it is whole.
    while 0 < totals.unserved < before:
        before = totals.unserved
        annealer.step(tuning, Level(), 10 + before // 10)

"""One job for a worker: do with fewer vehicles, by dropping a route and placing its stops."""

import math
from dataclasses import dataclass

import numpy as np

from hybridvrp.domain.plan import Plan
from hybridvrp.domain.schedule import fixed_part
from hybridvrp.search.context import Context
from hybridvrp.search.contract import Candidate, Control, Report, countdown
from hybridvrp.search.fleet import Ints, least_routes
from hybridvrp.search.hybrid.anneal import Level
from hybridvrp.search.hybrid.annealer import Annealer, Scope, Seed
from hybridvrp.search.hybrid.consulting import consult_on_plan, consult_on_questions
from hybridvrp.search.hybrid.features import for_reduction
from hybridvrp.search.hybrid.penalties import harden
from hybridvrp.search.hybrid.tuning import Tuning

_BURST_STEPS = 100


@dataclass(frozen=True)
class FleetReduction:
    """Every rule is kept, and stops wait for a place. It ends after `steps` or `seconds`."""

    tuning: Tuning
    start: Candidate  # Its routes keep the rules.
    steps: float
    seconds: float
    seed: Seed

    def run(self, context: Context, control: Control) -> Candidate:
        time_left, tuning = countdown(self.seconds, control), for_reduction(self.tuning)
        best, taken, bound = self.start, 0, least_vehicles(context) if self.start.feasible else 1
        absences = np.zeros(context.problem.size, np.int64)
        bound = max(bound, sum(kind.part is not None for kind in context.kinds))
        while len(best.plan) > bound and taken < self.steps and time_left():
            plan = _less_one_route(context, best.plan, absences)
            annealer = Annealer(
                context, plan, (*self.seed, len(plan)), Scope.whole(context, len(plan))
            )
            assert annealer.day is not None
            consult_on_plan(annealer, control)
            scale = annealer.typical_leg()
            harden(annealer, scale)
            annealer.day.absence["steps"] = absences
            while annealer.totals.best_unserved > best.unserved:
                if taken >= self.steps or not time_left():
                    return best
                annealer.step(tuning, Level(scale * tuning.hot), _BURST_STEPS)
                consult_on_questions(annealer, control)
                control.report(Report("reducing the fleet", iterations=_BURST_STEPS))
                taken += _BURST_STEPS
            best, absences = annealer.best(), annealer.day.absence["steps"]
            control.report(Report(candidate=best.numbered(context)))
        return best


def _less_one_route(context: Context, plan: Plan, absences: Ints) -> Plan:
    """Without the route whose stops were easiest to place, among those that have not left."""
    idle = (route for route in plan if not fixed_part(context.problem, route))
    easiest = min(idle, key=lambda route: (absences[list(route.stops)] + 1).sum())
    return tuple(route for route in plan if route is not easiest)


def least_vehicles(context: Context) -> int:
    """A bound from the running sums, where every stop must be served."""
    if context.problem.requests.groups or context.problem.past:
        return 1
    return math.ceil(least_routes(context) - 1e-6)

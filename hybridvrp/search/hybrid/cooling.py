"""One job for a worker: anneal a plan, or a region of it, through a span of the cooling."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from hybridvrp.domain.metrics import Floats
from hybridvrp.domain.plan import Plan
from hybridvrp.search.context import Context
from hybridvrp.search.contract import Candidate, Control, Report, countdown
from hybridvrp.search.hybrid.annealer import Annealer, Scope, Seed
from hybridvrp.search.hybrid.columns import RouteColumns, merged, pooled
from hybridvrp.search.hybrid.consulting import consult_on_plan, consult_on_questions
from hybridvrp.search.hybrid.first_plan import by_savings, insert_unserved
from hybridvrp.search.hybrid.levels import POOLING_FROM, bursts, level_at
from hybridvrp.search.hybrid.penalties import PenaltyFloor, harden, penalties_of, soften
from hybridvrp.search.hybrid.reporting import Reporter
from hybridvrp.search.hybrid.state import PLAN
from hybridvrp.search.hybrid.tuning import Tuning


class Calibration(NamedTuple):
    scale: float  # A typical leg.
    penalties: Floats


class CoolingResult(NamedTuple):
    best: Candidate  # The last plan, if none was feasible.
    current: Candidate
    calibration: Calibration
    columns: RouteColumns


@dataclass(frozen=True)
class Cooling:
    """It ends after `steps` or `seconds`, whichever comes first."""

    tuning: Tuning
    start: Plan | None = None
    steps: float = math.inf
    seconds: float = math.inf
    span: tuple[float, float] = (0.0, 1.0)  # The part of the whole cooling that it covers.
    calibration: Calibration | None = None  # Of the job that this one carries on from.
    region: Scope | None = None
    partial: bool = False
    counted: bool = True  # As a start, in the progress shown.
    seed: Seed = (0,)
    most_routes: int = 0  # If not 0, for the whole plan.
    inserts_softly: bool = False  # The stops that `start` lacks; see `insert_unserved`.

    def run(self, context: Context, control: Control) -> CoolingResult:
        time_left = countdown(self.seconds, control)
        annealer, scale = self._begin(context, control)
        reporter = Reporter(annealer, control, self.partial, self.region is not None)
        reporter.report(0)
        if self.tuning.pooling:
            annealer.start_pooling()
        (first, last), floor = self.span, PenaltyFloor(annealer)
        earlier: list[RouteColumns] = []
        for done, steps, expected in bursts(self.tuning, self.steps, time_left):
            point, whole = first + (last - first) * done, expected / max(last - first, 1e-3)
            level = level_at(point, annealer, self.tuning, scale, whole)
            if self.partial or done < self.tuning.plain_first:  # A descent places every stop.
                level = level._replace(descent=0.0)
            annealer.step(self.tuning, level, steps)
            if point > POOLING_FROM and not annealer.totals.best_unserved:
                floor.update(steps)
            consult_on_questions(annealer, control)
            reporter.report(steps)
            if annealer.pool.filled[0] > 0.9 * len(annealer.pool.stops):
                earlier = [merged([*earlier, pooled(annealer)])]
                annealer.start_pooling()
        best, current = annealer.best(), annealer.current()
        if best.unserved > current.unserved and not self.partial:
            best = current
        control.report(Report(candidate=reporter.numbered(best), starts=int(self.counted)))
        calibration = Calibration(scale, penalties_of(annealer, scale))
        return CoolingResult(best, current, calibration, merged([*earlier, pooled(annealer)]))

    def _begin(self, context: Context, control: Control) -> tuple[Annealer, float]:
        plan = self.start
        if plan is None:
            plan = by_savings(context, self.tuning, self.seed, control)
        annealer = Annealer(
            context, plan, self.seed, self.region or Scope.whole(context, self.most_routes)
        )
        consult_on_plan(annealer, control)
        if self.calibration is None:
            insert_unserved(annealer, self.tuning, control, self.inserts_softly)
        scale, penalties = self.calibration or (annealer.typical_leg(), self.tuning.penalty)
        if self.partial:
            harden(annealer, scale)
        else:
            soften(annealer, scale, penalties)
            if self.start is None:  # The number of routes has to settle before it is balanced.
                annealer.totals.penalty[PLAN] = self.tuning.plan_penalty * scale
        return annealer, scale

"""One cooling on many workers: round by round, each anneals a region of the plan."""

from dataclasses import replace

import numpy as np

from hybridvrp.domain.plan import Plan
from hybridvrp.search.contract import Candidate, Report
from hybridvrp.search.hybrid.cooling import Cooling, CoolingResult
from hybridvrp.search.hybrid.coordinator import Coordinator
from hybridvrp.search.hybrid.regions import split

_ROUTES_PER_REGION = 4
_STOPS_PER_REGION = 80
# A round has to outlast the sending and loading of its plans.
_ROUND_SECONDS, _ROUND_SECONDS_PER_STOP = 0.25, 5e-5
_MOST_ROUNDS = 60


def cool_together(coordinator: Coordinator, job: Cooling) -> None:
    """Share out a timed job. Workers beyond the regions repeat one with other seeds."""
    control, stops = coordinator.control, len(coordinator.context.problem.customers)
    first, end = job.span[0], control.time_left() - job.seconds
    outcomes = coordinator.cool(Cooling(job.tuning, job.start, steps=0, counted=False), 1)
    if not outcomes or outcomes[0].current.unserved:
        return
    plan, calibration = outcomes[0].current.plan, outcomes[0].calibration
    seconds = control.time_left() - end
    length = max(_ROUND_SECONDS + _ROUND_SECONDS_PER_STOP * stops, seconds / _MOST_ROUNDS)
    rng = np.random.default_rng(coordinator.seed())
    while (left := control.time_left() - end) > 0.01 and coordinator.goes_on:
        share = left / max(1, round(left / length))
        span = 1 - (1 - first) * left / seconds, 1 - (1 - first) * (left - share) / seconds
        tuning = job.tuning._replace(plain_first=float(1 - left / seconds < job.tuning.plain_first))
        part = Cooling(tuning, seconds=share, span=span, calibration=calibration, counted=False)
        plan, winners = _round(coordinator, part, plan, rng)
        penalties = [winner.calibration.penalties for winner in winners] or [calibration.penalties]
        calibration = calibration._replace(penalties=np.exp(np.log(penalties).mean(axis=0)))
    control.report(Report(starts=1))


def _round(
    coordinator: Coordinator, job: Cooling, plan: Plan, rng: np.random.Generator
) -> tuple[Plan, list[CoolingResult]]:
    """The plan after the job has run on each region, and the results that it is made of."""
    context, workers = coordinator.context, coordinator.workers.size
    most = min(len(plan) // _ROUTES_PER_REGION, len(context.problem.customers) // _STOPS_PER_REGION)
    # Rules on the plan tie all routes together, so there every worker anneals all of it.
    regions = split(context, plan, 1 if context.rules.plan else max(1, min(workers, most)), rng)
    outcomes = coordinator.run(
        replace(job, start=routes, region=scope, seed=coordinator.seed())
        for routes, scope in (regions[index % len(regions)] for index in range(workers))
    )
    winners: dict[int, CoolingResult] = {}
    for index, outcome in sorted(outcomes.items(), key=lambda item: item[1].current.rank):
        winners.setdefault(index % len(regions), outcome)
    if len(winners) == len(regions):
        _keep_whole(coordinator, list(winners.values()))
    plan = tuple(
        route
        for index, (before, _) in enumerate(regions)
        for route in (winners[index].current.plan if index in winners else before)
    )
    return plan, list(winners.values())


def _keep_whole(coordinator: Coordinator, regions: list[CoolingResult]) -> None:
    """The regions' best plans make one, whose cost ranks the routes that they pooled."""
    bests = [region.best for region in regions]
    whole = Candidate(
        tuple(route for best in bests for route in best.plan),
        sum(best.cost for best in bests),
        sum(best.violation for best in bests),
        sum(best.unserved for best in bests),
        sum(best.vehicles for best in bests),
    )
    for region in regions:
        region.columns.entry["plan_cost"] += whole.cost - region.best.cost
    coordinator.keep([whole], [region.columns for region in regions])
    if whole is coordinator.found[0]:
        coordinator.control.report(Report(candidate=whole.numbered(coordinator.context)))

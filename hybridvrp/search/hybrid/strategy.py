"""How a run spends its steps or its seconds."""

import math
from dataclasses import replace

import numpy as np

from hybridvrp.domain.problem import Problem
from hybridvrp.search.context import Context
from hybridvrp.search.contract import Candidate, Control, Settings, Workers, countdown
from hybridvrp.search.hybrid.alternatives import distinct
from hybridvrp.search.hybrid.anneal import Level
from hybridvrp.search.hybrid.annealer import Annealer
from hybridvrp.search.hybrid.cooling import Cooling
from hybridvrp.search.hybrid.coordinator import Coordinator
from hybridvrp.search.hybrid.features import for_mending
from hybridvrp.search.hybrid.levels import FAST_FROM
from hybridvrp.search.hybrid.sharing import cool_together
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.system.processes import unlimited

_STEPS_PER_STOP = 2000  # Where the user gives starts, but neither steps nor time.
_REHEAT_FROM = 0.4  # The point of the cooling from which a given plan is annealed.
_FINISH_FROM = FAST_FROM - 0.01  # And that from which the best is annealed at the end.
# A day under way is annealed from this later point, with fewer than these seconds for each stop.
_MEND_FROM, _SECONDS_TO_RECOVER = 0.7, 0.008
_MOST_STARTS = 12
# With this share of the time that a start takes to settle, plans differ more by luck than by steps.
_WORTH_A_START = 0.3
# With the fewest vehicles first: the shares of the time for a first plan, and for its reduction.
_BEFORE_REDUCTION, _REDUCTION = 0.05, 0.6


def default_seconds(problem: Problem) -> float:
    """A second for 30 customers, 5 for 200, 20 for 1,000, and never more than five minutes."""
    return float(np.clip(round(0.055 * len(problem.customers) ** 0.85), 1, 300))


def warm_up(context: Context) -> None:
    """Load or compile every kernel that this problem needs."""
    annealer = Annealer(context, (), (0,))
    annealer.step(Tuning(), Level(), 0)
    annealer.pool_plan()
    annealer.best()
    if context.rules.asked:
        annealer.rejudge()


def search(
    context: Context, settings: Settings, workers: Workers, control: Control
) -> list[Candidate]:
    coordinator = Coordinator(context, settings, workers, control)
    if context.problem.past:  # A plan to fall back on, should the soft insertion not be mended.
        coordinator.cool(Cooling(coordinator.tuning, settings.initial, 0, counted=False), 1)
    limit = control.time_left()
    # With `partial`, half the time is kept back in case not every stop fits.
    share = 0.5 if settings.partial else 0.9 if settings.alternatives > 1 else 1.0
    seconds = share * limit
    if context.fewest_vehicles:
        time_left = countdown(seconds, control) if math.isfinite(limit) else unlimited
        coordinator.cool(
            replace(_first_cooling(coordinator, _BEFORE_REDUCTION * seconds), counted=False),
            _copies(coordinator),
        )
        if coordinator.is_solved:
            _reduce_fleet(coordinator, _REDUCTION * seconds)
        seconds = time_left()
    if settings.starts or settings.iterations or math.isinf(limit):
        _by_work(coordinator, seconds)
    else:
        _by_time(coordinator, seconds)
        if settings.partial and coordinator.is_solved:
            _reheat(coordinator, _REHEAT_FROM, 0.8 * control.time_left())
    if settings.partial and not coordinator.is_solved:
        _serve_most(coordinator, (0.3 if context.fewest_vehicles else 0.9) * control.time_left())
        if context.fewest_vehicles and coordinator.keeps_rules:
            _reduce_fleet(coordinator, _REDUCTION * control.time_left())
            _serve_most(coordinator, 0.8 * control.time_left())
    coordinator.find_alternatives(control.time_left())
    return distinct(context, coordinator.found)


def _by_work(coordinator: Coordinator, seconds: float) -> None:
    """The starts that were asked for, then set partitioning."""
    starts = coordinator.settings.starts or 1
    each = 0.9 * seconds / math.ceil(starts / coordinator.workers.size)
    coordinator.cool(_first_cooling(coordinator, each), starts)
    coordinator.recombine(0.1 * seconds)


def _by_time(coordinator: Coordinator, seconds: float) -> None:
    """Several starts where there is time for each to settle; else all of it goes into one."""
    control, size = coordinator.control, coordinator.workers.size
    stops = len(coordinator.context.problem.requests.all)
    end = control.time_left() - seconds
    settlings = seconds / (coordinator.tuning.settling * stops**2)
    starts = min(round(settlings), _MOST_STARTS)
    if starts > 1:
        each = 0.55 * seconds / starts
        coordinator.cool(_first_cooling(coordinator, each), starts * size)
        while (left := control.time_left() - end) > 0.1 * seconds and coordinator.goes_on:
            coordinator.recombine(min(0.08 * seconds, left / 3))
            _reheat(coordinator, _REHEAT_FROM, min(each, 0.7 * left))
    else:
        job = _first_cooling(coordinator, (0.9 if coordinator.tuning.pooling else 1.0) * seconds)
        if size == 1 or (settlings > _WORTH_A_START and coordinator.tuning.pooling):
            coordinator.cool(job, size)
        else:
            cool_together(coordinator, job)
    coordinator.recombine(0.7 * (control.time_left() - end))
    first = _FINISH_FROM if coordinator.is_solved else _REHEAT_FROM
    _reheat(coordinator, first, control.time_left() - end)


def _first_cooling(coordinator: Coordinator, seconds: float) -> Cooling:
    context, initial = coordinator.context, coordinator.settings.initial
    span = (0.0 if initial is None else _REHEAT_FROM, 1.0)
    job = Cooling(coordinator.tuning, initial, _steps(coordinator), seconds, span)
    if context.fewest_vehicles and coordinator.is_solved:
        return replace(job, start=coordinator.found[0].plan)
    if not context.problem.past:
        return job
    if seconds < _SECONDS_TO_RECOVER * len(context.problem.requests.all):
        job = replace(job, span=(_MEND_FROM, 1.0), tuning=for_mending(job.tuning))
    return replace(job, inserts_softly=True)


def _reduce_fleet(coordinator: Coordinator, seconds: float) -> None:
    if coordinator.goes_on:
        coordinator.reduce_fleet(_steps(coordinator), seconds, _copies(coordinator))


def _copies(coordinator: Coordinator) -> int:
    """Of a job that each worker could try. Without a time limit their number must not matter."""
    return coordinator.workers.size if math.isfinite(coordinator.control.time_left()) else 1


def _reheat(coordinator: Coordinator, first: float, seconds: float) -> None:
    """Every worker anneals the best plan again, from this point of the cooling on."""
    if seconds > 0.02 and coordinator.goes_on:
        start = coordinator.found[0].plan if coordinator.found else coordinator.settings.initial
        tuning = coordinator.tuning._replace(plain_first=0.0)
        job = Cooling(tuning, start, seconds=seconds, span=(first, 1.0), counted=False)
        coordinator.cool(job, coordinator.workers.size)


def _serve_most(coordinator: Coordinator, seconds: float) -> None:
    """Keep every rule, and leave stops out instead."""
    start, steps = coordinator.found[0].plan if coordinator.found else None, _steps(coordinator)
    job = Cooling(coordinator.tuning, start, steps, seconds, partial=True, counted=False)
    coordinator.cool(job, _copies(coordinator))


def _steps(coordinator: Coordinator) -> float:
    if coordinator.settings.iterations or math.isfinite(coordinator.control.time_left()):
        return coordinator.settings.iterations or math.inf
    return _STEPS_PER_STOP * len(coordinator.context.problem.customers)

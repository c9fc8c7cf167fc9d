"""The cooling schedule: its levels from point 0 (hot) to 1 (cold), and the steps at each."""

import math
from collections.abc import Iterator

import numpy as np

from hybridvrp.search.hybrid.anneal import Level
from hybridvrp.search.hybrid.annealer import Annealer, typical_violations
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.system.processes import TimeLeft

# From these points on, routes are pooled, violations are rare, and the temperature falls faster.
POOLING_FROM, _STRICT_FROM, FAST_FROM = 0.35, 0.7, 0.86
_BURST_SECONDS = 0.02  # Between two looks at the clock.
_BURST_STEPS = 2000
_MOST_BURST_STEPS = 50_000  # Should the clock seem to stand still.
_ADAPTING_STEPS = 5000  # A short cooling moves its penalties faster, to have them right in time.


def bursts(tuning: Tuning, total: float, time_left: TimeLeft) -> Iterator[tuple[float, int, float]]:
    """The share done, the steps to take next, and how many there may be in all, up to `total`."""
    seconds = left = time_left()
    timed, taken = math.isfinite(seconds), 0
    # Without a deadline the bursts must not depend on the clock, or the plan would.
    steps = 20 if timed else min(_BURST_STEPS, math.ceil(total / 50))
    while taken < total and left > 0:
        done = max(taken / total, 1 - left / seconds if timed else 0.0)
        steps = int(min(steps, total - taken))
        yield done, steps, taken / done if taken and done > 0.01 else min(total, 1e6)
        taken += steps
        before, left = left, time_left()
        if timed:
            factor = min(_BURST_SECONDS, seconds / 100) / max(before - left, 1e-6)
            most = min(2 * steps, total / 50, _MOST_BURST_STEPS)
            steps = max(tuning.least_burst, int(min(steps * factor, most)))


def level_at(point: float, annealer: Annealer, tuning: Tuning, scale: float, steps: float) -> Level:
    """`steps` is how many a whole cooling would take."""
    totals, until_strict = annealer.totals, max(0.0, 1 - point / _STRICT_FROM)
    first_tolerated = max(1.0, tuning.tolerated_share * totals.routes / tuning.tolerated)
    tolerated = tuning.tolerated * first_tolerated**until_strict
    if totals.best_unserved:  # No plan has been feasible yet.
        tolerated *= until_strict
    logs = np.log([tuning.hot, tuning.mild, tuning.cold])
    pooling = math.inf if totals.best_unserved else totals.best_cost * (1 + tuning.pooling)
    typical_load = float(annealer.context.derived(typical_violations)[0])
    return Level(
        temperature=scale * math.exp(np.interp(point, [0, FAST_FROM, 1], logs)),
        tolerated=float(tolerated),
        adaptation=min(0.3, max(tuning.adaptation, _ADAPTING_STEPS / steps)),
        pooling=float(pooling) if tuning.pooling and point > POOLING_FROM else -math.inf,
        descent=tuning.descent,
        light_penalty=scale * tuning.light_penalty / typical_load,
    )

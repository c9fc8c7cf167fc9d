"""The annealer's settings for a problem. They follow its measured features, never its name."""

import numpy as np

from hybridvrp.search.context import Context
from hybridvrp.search.fleet import least_routes, needs_day
from hybridvrp.search.hybrid.clock import needs_clock
from hybridvrp.search.hybrid.descent.tables import has_descent
from hybridvrp.search.hybrid.tuning import Tuning

# From this many customers, the time runs out before a plan has converged.
_MEDIUM = 500
# From this many customers set partitioning gains less than annealing does in the same time.
_LARGE = 2000
_FEW_ROUTES = 30
_SHORT_ROUTE, _LONG_ROUTE = 10, 50  # Stops.
_MOST_RADIAL = 8.0


def tuned(context: Context) -> Tuning:
    tuning, customers = Tuning(), len(context.problem.requests.all)
    if customers > _MEDIUM:
        tuning = tuning._replace(hot=1.0, mild=0.045, tolerated_share=0.0)
    length = customers / least_routes(context)
    if np.isfinite(context.problem.windows[context.problem.customers, 1]).any():
        # Near in space is often not near in time, and routes meet at the same hour more often.
        tuning = tuning._replace(near=35, string=7.0, two_opt=0.6, reversible=False, new_route=0.01)
        tuning = tuning._replace(hot=2.0, mild=0.06, tolerated_share=0.0)
    elif length > _LONG_ROUTE:
        # Moving a few stops cannot reshape a long route, but exchanging its end can.
        tuning = tuning._replace(two_opt=0.8, split=0.1, again=0.05)
    if length > tuning.whole:
        # In good plans long routes are narrow, and serve stops all along their way out.
        tuning = tuning._replace(radial=min(length / 10, _MOST_RADIAL))
    if sum(kind.part is None for kind in context.kinds) > 1:
        tuning = tuning._replace(new_route=0.03)
    if customers > _LARGE:
        tuning = tuning._replace(pooling=0.0, afar=0.0, hot=0.8, mild=0.035)
        # A single infeasible route spoils a whole plan, however many routes that has.
        tuning = tuning._replace(tolerated=0.02, penalty=100.0)
    if context.rules.reads_order and not context.rules.most_stops:  # By visit it costs too much.
        tuning = tuning._replace(near=max(tuning.near, 20))
    if customers > _MEDIUM and (context.rules.most_stops or context.rules.plan):
        # Each stop that is put back is a costly question, and time is short.
        tuning = tuning._replace(removed=8.0, string=6.0)
    if context.derived(has_descent):
        tuning = _for_descent(context, tuning)
    if context.rules.asked:
        tuning = tuning._replace(least_burst=5000, tolerated_share=0.0)
    return _for_day(context, tuning) if context.derived(needs_day) else tuning


def for_reduction(tuning: Tuning) -> Tuning:
    return tuning._replace(by_absence=True, seek=0.5, new_route=0.0, hot=0.5, whole_route=0.0)


def for_mending(tuning: Tuning) -> Tuning:
    """A short replanning has no time to close a route again, nor for large steps."""
    return tuning._replace(new_route=0.0, removed=min(tuning.removed, 7.0), string=5.0)


def _for_descent(context: Context, tuning: Tuning) -> Tuning:
    """Steps that end in a local optimum can be larger and hotter, and settle far sooner."""
    customers = len(context.problem.customers)
    length = customers / least_routes(context)
    is_short = length < _SHORT_ROUTE
    # Short routes are hard to fill, and any of them can take a stop near the depot.
    tuning = tuning._replace(descent=1.0, settling=1.5e-5, by_depot=is_short)
    if len(context.kinds) > 1:  # Plain steps settle which vehicles to use, and that takes longer.
        tuning = tuning._replace(descent=0.15, settling=1e-4)
    if customers > _LARGE and length > tuning.whole:  # Only heat reshapes such routes.
        tuning = tuning._replace(removed=14.0, string=12.0, partners=10, meeting=10)
        return tuning._replace(hot=1.5, mild=0.06, cold=0.02, unchanged=0.2)
    if customers > _LARGE:
        return tuning._replace(hot=0.75, mild=0.035, unchanged=0.2)
    if least_routes(context) < _FEW_ROUTES:
        # One route less may save much, and only plain steps keep others overloaded for long enough.
        tuning = tuning._replace(plain_first=0.3)
    return tuning._replace(hot=1.4 if is_short else 2.0, mild=0.07, cold=0.03, removed=14.0)


def _for_day(context: Context, tuning: Tuning) -> Tuning:
    requests = context.problem.requests
    tuning = tuning._replace(near=min(tuning.near, 20), whole_route=0.01)
    if context.rules.reads_order and not context.derived(needs_clock):
        # Each place that is tried, and each dependent, is a question about a whole route.
        tuning = tuning._replace(near=10, dependents=0.1, two_opt=max(tuning.two_opt, 0.4))
    if requests.has_pairs:
        tuning = tuning._replace(near=5, two_opt=0.2, reversible=False, removed=8.0)
    if requests.has_prizes:
        tuning = tuning._replace(eager=0.3, left_out=40, hot=4.0)
    if requests.has_prizes and context.problem.past:  # The clusters worth serving are chosen.
        tuning = tuning._replace(eager=0.05, left_out=12)
    if requests.groups and not context.derived(needs_clock):
        tuning = tuning._replace(two_opt=0.9, shed=15, near=4, leeway=5.0)
        tuning = tuning._replace(removed=6.0, string=5.0, tolerated_share=0.0, penalty=30.0)
    return tuning

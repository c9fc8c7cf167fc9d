"""What the descent keeps beside `State`: each route as rows of numbers, and the moves it knows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridvrp.compiled.jit import record
from hybridvrp.compiled.lanes import LANES, Singles
from hybridvrp.domain.metrics import EARTH_RADIUS, Floats
from hybridvrp.search.context import Context
from hybridvrp.search.fleet import least_routes, needs_day
from hybridvrp.search.hybrid.arrays import NOWHERE, Arrays, RecordArray, build_arrays
from hybridvrp.search.hybrid.clock import needs_clock
from hybridvrp.search.hybrid.state import State

# The rows of a route's layout. Column 0 is its start, then come its stops, then its end. LEG is the
# one to the next column, LOAD is the sum of WEIGHT so far, AROUND is the two legs at a stop, and
# SAVED is what leaving it out saves. Where there is no such leg or stop, they are minus infinity.
X, Y, Z, LEG, WEIGHT, LOAD, AROUND, SAVED, ROWS = range(9)
LONGEST = 250  # Stops. The descent leaves longer routes alone.
_LONGEST_BY_MATRIX = 50  # On average. Legs from a matrix are read one by one, not eight at a time.
MOST_PARTNERS = 48
_KNOWN = 1 << 16

LAYOUT = record(
    key="i8",  # Of its kind and its stops, in their order.
    is_current="?",
    is_pending="?",  # Its moves are yet to be looked at.
    seen="i8",  # The last listing of partners that met it.
    listed="i8",  # The step that its own were listed in.
    partners="i8",
)
STOP = record(
    near_routes="i8",  # The `bit_of` each route that served a neighbour, at the last listing.
    column="u4",
    settled="u4",  # The sum of the two nodes beside it, when its route last had no move within.
)
KNOWN_MOVE = record(key="i8", score="f4", code="i4")


class Descent(NamedTuple):
    points: Singles  # By node. Empty where legs have to come from `leg`.
    weights: Floats  # By node.
    rounds: bool
    least_saving: float  # Less than this may be an error of rounding,
    least_relief: float  # and likewise for excess load.
    counting: Singles  # 0, 1, 2, ...
    # Each annealer has its own of the rest.
    layout: RecordArray  # By slot, for the first slots.
    rows: Singles  # After those slots come two more, for excerpts.
    node: NDArray[np.uint32]  # By slot and column,
    place: NDArray[np.int32]  # and likewise.
    stop: RecordArray  # By node.
    excerpted: NDArray[np.uint32]  # For each of the two excerpts: the columns that it holds.
    is_near: NDArray[np.bool_]  # For each of the two routes, by column.
    partners: NDArray[np.uint32]  # By slot: the routes near it.
    pending: NDArray[np.uint32]
    known: RecordArray  # A hash table: the best move of a pair of routes, or of one.
    legs: Singles  # Between the columns of two routes.
    cheapest: Singles  # By column of one route: the least that it adds to another.
    so_far: Singles  # Lanes for each leg of a route: the least that a stop adds to an earlier one.


def has_descent(context: Context) -> bool:
    """Whether its moves know all that bears on a route's price, and routes are short enough."""
    problem, weight = context.problem, context.rules.resources.weight
    is_restricted = any(row.allowed is not None for row in problem.fleet)
    if not _sums_alone(context) or weight.shape[1] != 1 or weight.min() < 0 or is_restricted:
        return False
    longest = LONGEST if problem.distances is None else _LONGEST_BY_MATRIX
    return len(problem.customers) / least_routes(context) <= longest


def new_descent(context: Context, s: State) -> Descent | None:
    """Empty tables where the kernel has the descent in it, but the problem has no use for that."""
    if not _sums_alone(context):
        return None
    kinds, is_used = len(context.kinds), context.derived(has_descent)
    slots = min(len(s.route), kinds + 4 * round(least_routes(context)) + 100) * is_used
    # Lanes may begin at a route's last column.
    width = (min(len(s.customers), LONGEST) + 2 + 2 * LANES) * is_used
    return Descent(
        *context.derived(_constants),
        counting=np.arange(width, dtype=np.float32),
        layout=np.zeros(slots, LAYOUT),
        rows=np.zeros((slots + 2) * ROWS * width, np.float32),
        node=np.zeros((slots, width), np.uint32),
        place=np.zeros((slots + 2, width), np.int32),
        stop=np.zeros(len(s.node) * is_used, STOP),
        excerpted=np.zeros((2, width), np.uint32),
        is_near=np.zeros((2, width), np.bool_),
        partners=np.zeros((slots, MOST_PARTNERS), np.uint32),
        pending=np.zeros(slots, np.uint32),
        known=np.zeros(_KNOWN * is_used, KNOWN_MOVE),
        legs=np.zeros(2 * width * width, np.float32),
        cheapest=np.zeros(width, np.float32),
        so_far=np.zeros(width * LANES, np.float32),
    )


def _sums_alone(context: Context) -> bool:
    is_timed = context.derived(needs_clock)
    return not (is_timed or context.derived(needs_day)) and context.rules.network is None


def _constants(context: Context) -> tuple[Singles, Floats, bool, float, float]:
    """The first fields of `Descent`."""
    data, problem = context.derived(build_arrays), context.problem
    weights = data.site["weight"][:, 0].copy()
    least_relief = 1e-3 * (float(weights[problem.customers].mean()) or 1.0)
    trips = data.site["alone"][data.site["alone"] < data.no_road / 2]
    least_saving = 1e-6 * float(trips.max(initial=0.0))
    return _points(context, data), weights, problem.rounding == "round", least_saving, least_relief


def _points(context: Context, data: Arrays) -> Singles:
    """About the depot, for precision. On the globe, a chord is as good as its arc."""
    problem = context.problem
    scale = {"euclidean": 1.0, "great_circle": EARTH_RADIUS}.get(problem.metric)
    is_plain = not data.has_shortcuts and problem.rounding in ("round", "exact")
    if not (scale and is_plain) or NOWHERE in data.kind["end"]:
        return np.zeros((0, 3), np.float32)
    return ((problem.points - problem.points[problem.depots[0]]) * scale).astype(np.float32)

"""The compiled annealer as Python sees it: plans in, steps taken, plans out."""

from typing import NamedTuple

import numpy as np

from hybridvrp.domain.metrics import Floats
from hybridvrp.domain.plan import Plan
from hybridvrp.search.context import Context
from hybridvrp.search.contract import Candidate
from hybridvrp.search.fleet import FleetArrays, Ints
from hybridvrp.search.hybrid.anneal import Level, anneal
from hybridvrp.search.hybrid.arrays import build_arrays
from hybridvrp.search.hybrid.clock import new_clock
from hybridvrp.search.hybrid.day.anneal import anneal_day
from hybridvrp.search.hybrid.day.loading import (
    leave_all_out,
    load_day,
    whole_requests,
    with_fixed_parts,
)
from hybridvrp.search.hybrid.day.tables import new_day
from hybridvrp.search.hybrid.descent.tables import new_descent
from hybridvrp.search.hybrid.loading import load, pool_all, rejudge_all, unload
from hybridvrp.search.hybrid.pool import entries_of, new_pool, route_of
from hybridvrp.search.hybrid.state import CONSTRAINTS, LAST_STEP, LIMITS, RULES, TIMES, empty_state
from hybridvrp.search.hybrid.tuning import Tuning
from hybridvrp.search.hybrid.verdicts import new_judge, without_rules

Seed = tuple[int, ...]

_QUESTIONS = 1 << 10
_POOLED = 1 << 17
_STOPS_PER_ENTRY = 32


class Scope(NamedTuple):
    """The customers that one annealer plans, and its vehicles by kind."""

    customers: Ints
    vehicles: Ints
    most_routes: int

    @classmethod
    def whole(cls, context: Context, most_routes: int = 0) -> "Scope":
        """By default with as many routes as there are vehicles."""
        vehicles = context.derived(FleetArrays).count
        return cls(context.problem.customers, vehicles, most_routes or int(vehicles.sum()))


class Annealer:
    """One plan under annealing. Keys wrap round by design, hence the silenced overflows."""

    def __init__(
        self, context: Context, plan: Plan, seed: Seed, scope: Scope | None = None
    ) -> None:
        self.context = context
        data = context.derived(build_arrays)
        s = empty_state(data, *(scope or Scope.whole(context)), seed)
        self.data, self.state, self.totals = data, s, s.totals[0]
        self.totals.fewest_vehicles = context.fewest_vehicles
        self.day = new_day(context, s)
        self.clock = None if self.day else new_clock(context, s)
        self.judge = new_judge(context, s)
        self.descent = new_descent(context, s)
        self._no_judge = without_rules()
        self.pool = new_pool(1, 1)
        self.questions = new_pool(_QUESTIONS, _QUESTIONS * _STOPS_PER_ENTRY + len(s.customers))
        if self.day:
            leave_all_out(s, self.day)
            plan = whole_requests(context.problem, with_fixed_parts(context, s, plan))
        self._load(plan)
        if context.rules.plan:
            self.rejudge()

    def _load(self, plan: Plan) -> None:
        kinds = np.array(self.context.kinds_of(plan), np.int64)
        entries = [entries_of(self.context, route) for route in plan]
        sizes = np.array([len(each) for each in entries], np.int64)
        routes = kinds, sizes, np.array([stop for each in entries for stop in each], np.int64)
        with np.errstate(all="ignore"):
            if self.day:
                load_day(self.data, self.state, self.day, self.judge or self._no_judge, *routes)
            else:
                load(self.data, self.state, self.clock, self.judge, *routes)

    def start_pooling(self) -> None:
        self.pool = new_pool(_POOLED, _POOLED * _STOPS_PER_ENTRY)

    def step(self, tuning: Tuning, level: Level, steps: int) -> None:
        data, s, rest = self.data, self.state, (self.pool, self.questions, tuning, level, steps)
        if self.totals.step > LAST_STEP:
            self.totals.step = s.node["stamp"] = s.route["stamp"] = 0
        with np.errstate(all="ignore"):
            if self.day:
                anneal_day(data, s, self.day, self.judge or self._no_judge, *rest)
            else:
                anneal(data, s, self.clock, self.judge, self.descent, *rest)

    def pool_plan(self) -> None:
        """Put the present routes in the pool, ahead of those of any other plan."""
        with np.errstate(all="ignore"):
            pool_all(self.data, self.state, self.pool)

    def rejudge(self) -> None:
        """Judge the present plan anew, with Gecode's answers, and forget the best one."""
        self.totals.best_unserved = len(self.state.customers) + 1
        if self.day:
            self._load(())
        else:
            with np.errstate(all="ignore"):
                rejudge_all(self.data, self.state, self.clock, self.judge)

    def typical_leg(self) -> float:
        """The scale of temperatures and penalties: what a leg of the present plan costs.

        It is the geometric mean of the averages with and without the legs at depots, which are
        far apart where the depot is remote.
        """
        data, s = self.data, self.state
        legs = s.node["leg"]
        live = np.flatnonzero((legs > 0) & (legs < data.no_road) & (s.node["route"] >= 0))
        nodes = s.node[live]
        costs = nodes["leg"] * data.kind["per_distance"][s.route["kind"][nodes["route"]]]
        inner = costs[np.maximum(live, nodes["next"]) < len(data.site)]
        if not costs.any():
            return float(self.totals.cost / len(s.customers)) or 1.0
        return float(np.sqrt(costs.mean() * (inner.mean() if inner.any() else costs.mean())))

    def best(self) -> Candidate:
        """The best plan seen whose routes keep all rules; it may leave stops out."""
        totals = self.totals
        return self._candidate(True, float(totals.best_cost), 0.0, int(totals.best_unserved))

    def current(self) -> Candidate:
        totals = self.totals
        return self._candidate(False, float(totals.cost), self._violation(), int(totals.unserved))

    def _candidate(self, best: bool, cost: float, violation: float, unserved: int) -> Candidate:
        kinds, sizes, stops = (np.zeros(len(self.state.customers), np.int64) for _ in range(3))
        routes = unload(self.data, self.state, best, kinds, sizes, stops)
        ends, flat = np.cumsum(sizes[:routes]).tolist(), stops.tolist()
        plan = tuple(
            route_of(self.context, kind, flat[start:end])
            for kind, start, end in zip(kinds[:routes].tolist(), [0, *ends], ends, strict=False)
        )
        return Candidate(plan, cost, violation, unserved, routes * self.context.fewest_vehicles)

    def _violation(self) -> float:
        """One for each infeasible route, and one for each typical stop's worth of violation."""
        routes = self.state.route[self.state.route["length"] > 0]
        amounts = np.zeros((len(routes), CONSTRAINTS))
        resources = self.data.resources
        excess = routes["used"] - self.data.kind["limit"][routes["kind"]]
        amounts[:, :resources] = np.maximum(excess[:, :resources], 0)
        amounts[:, TIMES], amounts[:, RULES] = routes["late"], routes["violation"]
        amounts[:, LIMITS] = routes["excess"]
        typical = self.context.derived(typical_violations)
        broken = self.totals.broken[CONSTRAINTS] + self.totals.plan_violation
        return float(broken + (amounts / typical).sum())


def typical_violations(context: Context) -> Floats:
    """By about how much one misplaced stop breaks each constraint."""
    problem, weight = context.problem, context.rules.resources.weight
    typical, counted = np.ones(CONSTRAINTS), np.count_nonzero(weight, axis=0)
    typical[: len(counted)] = np.abs(weight).sum(axis=0) / np.maximum(counted, 1)
    near = context.neighbours[problem.customers, :10]
    times = problem.travel_time(problem.customers[:1000, None], near[:1000])
    typical[TIMES] = times[np.isfinite(times)].sum() / max(times.size, 1) + problem.service.mean()
    return np.where(typical > 0, typical, 1.0)

"""One run from problem to result: rules, search, certificate."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from hybridvrp.checker.coverage import missing_requests
from hybridvrp.diagnosis import impossible, prove_impossible
from hybridvrp.domain.plan import Plan
from hybridvrp.domain.problem import Problem
from hybridvrp.domain.result import Interrupted, Result
from hybridvrp.errors import HybridVRPError
from hybridvrp.formats.plans.rows import with_rows
from hybridvrp.search.context import Context
from hybridvrp.search.contract import Candidate, Report, Settings
from hybridvrp.solver import budget, fallbacks, methods, selection
from hybridvrp.solver.background import Background
from hybridvrp.solver.options import Options
from hybridvrp.solver.pools import open_pool
from hybridvrp.solver.preparation import for_solving
from hybridvrp.solver.refusals import require_suitable
from hybridvrp.solver.rules import rules_for
from hybridvrp.solver.run import Progress, Run
from hybridvrp.solver.selection import Selection, is_promising
from hybridvrp.solver.slow_rules import Pace
from hybridvrp.workers import Inline
from hybridvrp.workers.pool import Pool

TICK = 0.1
# Past this, a search that has overrun its time limit is left behind, if it has reported a plan.
OVERRUN = 1.0
HISTORY_POINTS = 500
LISTED_VIOLATIONS = 3


class Solver:
    """The work is done in the background. The calling thread reports progress and keeps time.

    `writing` is how much of the time limit the caller needs afterwards.
    """

    def __init__(self, problem: Problem, options: Options, run: Run, writing: float = 0.0) -> None:
        self._prepared = for_solving(problem, options)
        self.problem = self._prepared.problem
        require_suitable(self.problem, options)
        self.options = options
        self.run = run
        self.context: Context | None = None  # Once the rules are loaded.
        self.workers = 1
        self.chosen_seconds: float | None = None
        self._writing = writing
        self._known: list[Result] = []  # The initial plan, checked.
        self._pace: Pace | None = None

    def solve(self, watch: Callable[[Progress], None]) -> Result:
        """The best plan. If the run is interrupted, `Interrupted` is raised and holds it."""
        self.run.warnings += self.problem.source.standing_warnings() + self._prepared.warnings
        pool = None if self._is_trivial else open_pool(self.options, self.run)
        try:
            search = Background(partial(self._search, pool))
            self._wait_for(search, watch, self._search_is_late)
            candidates = self._candidates(search)
        finally:
            self.run.end_search()
            if pool:
                pool.close()
        conclusion = Background(partial(self._conclude, candidates))
        is_slow = self._pace is not None and self._pace.is_slow()
        self._wait_for(conclusion, watch, lambda: False)
        if self._pace and is_slow:
            self._wait_for(naming := Background(self._pace.with_slow_rule), watch, lambda: False)
            self.context = naming.result()
        result = conclusion.result()
        if result is None or self.run.interrupted_at:
            raise Interrupted(result)
        self.run.enter("done")
        watch(replace(self.run.progress(), cost=result.cost if result.feasible else None))
        return result

    def checkpoint(self) -> Result | None:
        """The best plan so far, uncertified, if it is one that the run could return."""
        best = self.run.best
        if not (self.context and best and is_promising(best, self.options.partial)):
            return None
        result = selection.checkpoint(self.context, best)
        return result and self._with_record(result)

    @property
    def _is_trivial(self) -> bool:
        return len(self.problem.customers) <= 1

    def _wait_for(
        self, task: Background[Any], watch: Callable[[Progress], None], give_up: Callable[[], bool]
    ) -> None:
        while not task.done.is_set() and not give_up():
            try:
                watch(self.run.progress())
                task.done.wait(TICK)
            except KeyboardInterrupt:
                self.run.interrupt()
            except BaseException:
                self.run.interrupt()
                task.done.wait(budget.SEARCH_GRACE)
                raise

    def _search_is_late(self) -> bool:
        best = self.run.best
        has_plan = best is not None and is_promising(best, self.options.partial)
        overrun = has_plan and self.run.overdue > OVERRUN and not self.run.is_extended
        return overrun or self.run.since_interrupt() > budget.SEARCH_GRACE

    def _search(self, pool: Pool | None) -> list[Candidate]:
        options, run, initial = self.options, self.run, self._prepared.plan
        # Flattening mostly waits for MiniZinc.
        neighbours = Background(partial(methods.prepare, options.method, self.problem))
        try:
            self.context = context = self._load()
        finally:
            neighbours.done.wait()  # A program must not end in the middle of an import.
        context.keep_neighbours(neighbours.result())
        if not options.partial:
            run.enter("looking for obstacles")
            if obstacles := prove_impossible(self.problem, context.rules, budget.for_set_up(run)):
                raise impossible(obstacles, self.problem.margin)
        if self._is_trivial or run.interrupted_at:
            return []
        settings = self._settings(
            None if initial is None else self._check_initial(context, initial)
        )
        run.enter("starting")
        pool = pool or Inline(context, run)
        pool.share(context, partial(methods.warm_up, options.method))
        self.workers = pool.size
        run.begin_search()
        self._pace = Pace(context, options, run, pool.size)
        if options.method == "hybrid" and not options.has_stop:
            self.chosen_seconds = methods.default_seconds(context)
            run.time_limit = run.seconds + self.chosen_seconds + run.reserve
        search = partial(methods.search, options.method, context, settings)
        found = search(pool, run)
        if not any(candidate.feasible for candidate in found) and run.extend():
            found += search(Inline(context, run), run)
        return found

    def _load(self) -> Context:
        options, run = self.options, self.run
        run.enter("flattening the models")
        rules = rules_for(self.problem, options, budget.for_set_up(run))
        doubts = self.problem.source.standing_warnings(rules.columns_read)
        run.warnings += [doubt for doubt in doubts if doubt not in run.warnings]
        run.warnings += rules.warnings
        certifying = budget.checking_seconds(self.problem, rules)
        checks = options.alternatives + 2 * options.partial  # Stops left out are explained.
        run.reserve = min((certifying + self._writing) * checks, run.time_limit / 3)
        return Context(self.problem, rules, options.oracle == "gecode", options.fewest_vehicles)

    def _check_initial(self, context: Context, initial: Plan) -> Plan:
        """Check the initial plan; if it passes, it is the one to beat."""
        self.run.enter("checking the initial plan")
        initial, record = selection.each_stop_once(self.problem, initial), self._prepared.record
        assert record is not None
        if self.problem.past and not self.options.partial and not record.is_table:
            served = {stop for route in initial for stop in route.stops}
            if missing_requests(self.problem, served):
                return initial  # It cannot pass, and replanning is short of time.
        result = self._selection(context).check(initial)
        self._known.append(result)
        if located := [each for each in with_rows(result, record) if each.rows]:
            self.run.warnings += [
                f"The search must mend the initial plan. {violation.message}"
                for violation in located[:LISTED_VIOLATIONS]
            ]
        if not result.violations:
            self.run.report(Report(candidate=selection.as_candidate(context, result)))
        return result.plan

    def _settings(self, initial: Plan | None) -> Settings:
        options = self.options
        if options.method == "paper" and options.iterations is not None:
            self.run.warnings.append("The paper's method does not anneal: iterations is unused.")
        return Settings(
            seed=int(options.seed),
            starts=options.starts,
            iterations=options.iterations,
            initial=initial,
            alternatives=options.alternatives,
            partial=options.partial,
        )

    def _selection(self, context: Context) -> Selection:
        time_left = budget.for_checking(self.problem, self.run, self._writing)
        return Selection(context, self.options.partial, time_left)

    def _candidates(self, search: Background[list[Candidate]]) -> list[Candidate]:
        """Those returned and those reported, best first; among equals the method's order holds."""
        try:
            returned = search.result() if search.done.is_set() else []
        except HybridVRPError:
            if not self.run.interrupted_at:  # Else it is only the interrupt's doing.
                raise
            returned = []
        return sorted(returned + self.run.candidates(), key=lambda candidate: candidate.rank[:-1])

    def _conclude(self, candidates: list[Candidate]) -> Result | None:
        """None only if the run was interrupted before it had a plan."""
        if self.context is None:
            return None
        chooser, wanted = self._selection(self.context), self.options.alternatives
        if self._is_trivial:
            plans = fallbacks.every_plan(self.context)
            results = chooser.best(plans, len(plans))
        elif candidates:
            plans = [candidate.plan for candidate in candidates]
            promising = (one.plan for one in candidates if is_promising(one, chooser.partial))
            results = chooser.best(promising, wanted, self._known)
        else:
            begun = self._prepared.plan if self.problem.past else None
            plans = [fallbacks.quick_plan(self.context) if begun is None else begun]
            results = chooser.best(plans, wanted, self._known)
        if not results and (chooser.partial or self.problem.requests.has_prizes):
            results = chooser.best(fallbacks.parts_of(chooser.check(plans[0])), 1)
        if results:
            return self._with_alternatives(results[:wanted])
        if self.run.interrupted_at:
            return None
        raise chooser.failure(fallbacks.with_fixed_stops(self.problem, plans[0]))

    def _with_alternatives(self, results: list[Result]) -> Result:
        best, *others = results
        if len(results) < self.options.alternatives:
            self.run.warnings.append(
                f"The search found only {len(results)} of the {self.options.alternatives} plans "
                "asked for."
            )
        return replace(self._with_record(best), alternatives=others)

    def _with_record(self, result: Result) -> Result:
        """Add what the run knows, and the checker does not."""
        seconds = round(self.run.seconds, 3)
        assert self.context is not None
        vehicles = selection.as_candidate(self.context, result).vehicles
        history = self.run.history_before(vehicles, result.cost)
        found_at = [at for at, _ in self.run.history[len(history) :]]
        history = history[:: math.ceil(len(history) / HISTORY_POINTS) or 1]
        if result.feasible:
            history.append((min(found_at, default=seconds), result.cost))
        return replace(
            result,
            warnings=list(dict.fromkeys(self.run.warnings + result.warnings)),
            seconds=seconds,
            iterations=int(self.run.iterations),
            history=history,
        )

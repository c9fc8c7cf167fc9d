"""A run's jobs, and all that they have found."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from hybridvrp.search.context import Context
from hybridvrp.search.contract import Candidate, Control, Job, Returned, Settings, Workers
from hybridvrp.search.hybrid.alternatives import AlternativesSearch
from hybridvrp.search.hybrid.annealer import Seed
from hybridvrp.search.hybrid.columns import RouteColumns, merged
from hybridvrp.search.hybrid.cooling import Cooling, CoolingResult
from hybridvrp.search.hybrid.features import tuned
from hybridvrp.search.hybrid.reduction import FleetReduction

_COLUMNS_KEPT = 5000
_PLANS_KEPT = 20
_MOST_LOST_ROUNDS = 5


class Coordinator:
    """Outcomes are taken in the order of their jobs, so the number of workers changes nothing."""

    def __init__(
        self, context: Context, settings: Settings, workers: Workers, control: Control
    ) -> None:
        self.context, self.settings = context, settings
        self.workers, self.control = workers, control
        self.tuning = tuned(context)
        self.found: list[Candidate] = []  # Best first.
        self._columns: list[RouteColumns] = []
        self._jobs = count()
        self._lost_rounds = 0
        self._is_reduced = False

    @property
    def is_solved(self) -> bool:
        return bool(self.found) and self.found[0].feasible

    @property
    def goes_on(self) -> bool:
        """Not once time is up, nor after several rounds in a row in which every job was lost."""
        return self._lost_rounds < _MOST_LOST_ROUNDS and self.control.time_left() > 0

    @property
    def keeps_rules(self) -> bool:
        """Whether the routes of the best plan do. It may leave stops out."""
        return bool(self.found) and not self.found[0].violation

    def seed(self) -> Seed:
        """A new one at each call."""
        return self.settings.seed % 2**64, next(self._jobs)

    def run(self, jobs: Iterable[Job[Returned]]) -> dict[int, Returned]:
        """By the job's index; a job that was lost or had no time left is missing."""
        outcomes = dict(sorted(self.workers.run(jobs), key=lambda outcome: outcome[0]))
        self._lost_rounds = 0 if outcomes else self._lost_rounds + 1
        return outcomes

    def cool(self, job: Cooling, copies: int) -> list[CoolingResult]:
        """Where the fewest vehicles are best, a job uses no more than it has to beat."""
        if self.is_solved or (job.partial and self.keeps_rules):
            job = replace(job, most_routes=self.found[0].vehicles * self._is_reduced)
        outcomes = list(self.run(replace(job, seed=self.seed()) for _ in range(copies)).values())
        self.keep([outcome.best for outcome in outcomes], [outcome.columns for outcome in outcomes])
        return outcomes

    def reduce_fleet(self, steps: float, seconds: float, copies: int) -> None:
        start, self._is_reduced = self.found[0], True
        jobs = (
            FleetReduction(self.tuning, start, steps, seconds, self.seed()) for _ in range(copies)
        )
        self.keep(self.run(jobs).values())

    def keep(self, plans: Iterable[Candidate], columns: Iterable[RouteColumns] = ()) -> None:
        self.found = sorted([*self.found, *plans], key=lambda candidate: candidate.rank)
        del self.found[_PLANS_KEPT + self.settings.alternatives :]
        self._columns += columns

    def recombine(self, seconds: float) -> None:
        """Set partitioning over the routes pooled so far."""
        if not (self.tuning.pooling and self.is_solved and self.goes_on):
            return
        self._columns = [merged(self._columns).of_best_plans(_COLUMNS_KEPT)]
        if len(self._columns[0].entry):
            from hybridvrp.search.hybrid.partition import Partitioning  # HiGHS is slow to import.

            job = Partitioning(self._columns[0], self.found[0], seconds)
            self.keep(found for found in self.run([job]).values() if found)

    def find_alternatives(self, seconds: float) -> None:
        if self.settings.alternatives > 1 and self.keeps_rules:
            wanted = self.settings.alternatives
            job = AlternativesSearch(self.found[0], wanted, self.seed(), self.tuning, seconds)
            self.found += [plan for plans in self.run([job]).values() for plan in plans]

"""`solve` and `check`, as the package offers them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hybridvrp.domain.problem import Problem
from hybridvrp.domain.result import Result
from hybridvrp.errors import InputError
from hybridvrp.solver.options import GivenData, GivenModels, Options
from hybridvrp.solver.run import Progress, Run


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    starts: int | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    method: str = "hybrid",
    models: GivenModels = (),
    data: GivenData = (),
    oracle: str = "compiled",
    initial: Any = None,
    alternatives: int = 1,
    partial: bool = False,
    fewest_vehicles: bool = False,
    margin: float | None = None,
    now: float | str | None = None,
    scheduler: Any = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find a plan, and have Gecode certify it.

    Args:
        time_limit: Wall seconds of this call, a first compilation apart. With neither this nor
            `starts` nor `iterations`, the time is chosen from the problem's size.
        starts, iterations, seed: Independent starts, and annealing steps in each. Without a time
            limit, the same three give the same plan for any `workers`.
        workers: Processes; by default one for each usable core that the run can use.
        method: "hybrid", or "paper" for the published algorithm alone.
        models: Names of bundled models or paths of MiniZinc files; by default "cvrp".
        data: The models' parameters: a mapping, or "NAME=VALUE" texts and .dzn or .json files.
        oracle: "compiled", or "gecode" to send every uncached question to Gecode.
        initial: A plan to start from, in any form that `check` takes.
        alternatives: How many different plans to return in all.
        partial: If not every stop fits, return a plan that leaves out as few as possible.
        fewest_vehicles: Use as few vehicles as possible, and only then the least cost.
        margin: Start each service at least so many minutes before its window closes.
        now: With `initial`, keep what has happened by this time ("10:00", or minutes), and plan
            the rest of the day.
        scheduler: The address of a Dask scheduler, or a Dask client, to run the starts on.
        progress: Called in this thread about ten times a second. Return True to end the search.

    Raises:
        InputError: An option, a model (`ModelError`) or the initial plan cannot be used.
        InfeasibleError: There is no feasible plan, or none was found.
        Interrupted: Ctrl-C. This `KeyboardInterrupt` holds the best plan so far.
    """
    options = Options(
        time_limit=time_limit,
        starts=starts,
        iterations=iterations,
        seed=seed,
        workers=workers,
        method=method,
        models=models,
        data=data,
        oracle=oracle,
        initial=initial,
        alternatives=alternatives,
        partial=partial,
        fewest_vehicles=fewest_vehicles,
        scheduler=scheduler,
        margin=margin,
        now=now,
    )
    _require_problem(problem)
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {progress!r}; give a function that takes a Progress")
    run = Run(time_limit)

    def watch(event: Progress) -> None:
        # Not any true value: `lambda event: log.write(...)` returns a count.
        if progress and isinstance(answer := progress(event), bool | np.bool_) and answer:
            run.stop()

    from hybridvrp.solver.solver import Solver

    return Solver(problem, options, run).solve(watch)


def check(
    problem: Problem,
    plan: Any,
    *,
    models: GivenModels = (),
    data: GivenData = (),
    margin: float | None = None,
) -> Result:
    """Re-cost a plan, and name in `violations` every rule that it breaks.

    `plan` is the path of a .sol, .json, .csv or .xlsx file, a `Result`, or a list of routes, each
    a list of the input's ids. `models`, `data` and `margin` are as for `solve`; the margin is by
    default the one that the plan was made with.
    """
    from hybridvrp.solver.checking import check_stored

    _require_problem(problem)
    options = Options(models=models, data=data, margin=margin)
    return check_stored(problem, plan, options, Run())[0]


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"the problem is a {type(problem).__name__}; pass what hybridvrp.read(path) or "
            "hybridvrp.Problem(...) returns"
        )

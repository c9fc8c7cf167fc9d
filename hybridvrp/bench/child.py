"""The process of a run that `hybridvrp solve` cannot make. It prints its plan as a `.sol`."""

import importlib
import json
import sys
import time
from collections.abc import Callable

from hybridvrp import formats
from hybridvrp.bench.runs import LIBRARIES, RunSpec
from hybridvrp.domain.plan import Plan
from hybridvrp.domain.problem import Problem


def main(file: str, run: RunSpec) -> None:
    problem = formats.read(
        file, vehicles=run.vehicles, capacity=run.capacity, rounding=run.rounding
    )
    plan = _peer(problem, run) if run.solver in LIBRARIES else _stage(problem, run)
    if not plan:
        sys.exit("found no feasible plan")
    for vehicle, stops in plan:
        print(f"Route #{vehicle + 1}:", *stops)


def _peer(problem: Problem, run: RunSpec) -> Plan:
    assert run.time_limit is not None
    solve: Callable[..., Plan]
    solve = importlib.import_module(f"hybridvrp.bench.peers.{run.solver}").solve
    aim = {"fewest_vehicles": True} if run.fewest_vehicles else {}
    return solve(problem, time.monotonic() + run.time_limit, **aim)


def _stage(problem: Problem, run: RunSpec) -> Plan:
    from hybridvrp.bench.stages import plan_after

    return plan_after(run.solver, problem)


if __name__ == "__main__":
    main(sys.argv[1], RunSpec(**json.loads(sys.argv[2])))

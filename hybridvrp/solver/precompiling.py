"""Compiles every version of the search ahead of the first run that needs it."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import replace
from typing import Any

from hybridvrp.system.cores import usable_cores

# By name: what the problem has, and whether it has rules. The slowest come first.
VERSIONS: dict[str, tuple[dict[str, Any], bool]] = {
    "whole days": ({"release": [0, 1, 1]}, True),
    "capacities": ({}, False),
    "time windows, with rules": ({"windows": [(0, 9)] * 3}, True),
    "capacities, with rules": ({}, True),
    "time windows": ({"windows": [(0, 9)] * 3}, False),
}


def compile_all(workers: int | None = None) -> Iterator[str]:
    """Yields each version's name once it is in the cache."""
    size = min(workers or usable_cores(), len(VERSIONS))
    with ProcessPoolExecutor(size, multiprocessing.get_context("spawn")) as pool:
        for compiled in as_completed([pool.submit(_compile, name) for name in VERSIONS]):
            yield compiled.result()


def _compile(name: str) -> str:
    import numpy as np

    from hybridvrp.domain.problem import Problem
    from hybridvrp.oracle import judge, network, plan_judge
    from hybridvrp.oracle.network.arrays import AGGREGATION
    from hybridvrp.oracle.rules import PlanRules
    from hybridvrp.search import hybrid
    from hybridvrp.search.context import Context

    fields, has_rules = VERSIONS[name]
    problem = Problem([(0, 0), (1, 0), (0, 1)], **fields)
    rules = network.compile_rules(problem, [])
    if has_rules:
        allows_all = network.allowing_all(problem)
        plan = PlanRules(np.zeros(0, AGGREGATION), allows_all)
        rules = replace(rules, network=allows_all, plan=plan)
        judge.warm_up(problem, rules)
        plan_judge.judge_plan(problem, rules, ())
    hybrid.warm_up(Context(problem, rules))
    return name

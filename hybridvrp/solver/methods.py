"""The two search methods, each imported only when a run asks for it."""

from importlib import import_module

import numpy as np
from numpy.typing import NDArray

from hybridvrp.domain.problem import Problem
from hybridvrp.search.context import Context
from hybridvrp.search.contract import Candidate, Control, Report, Settings, Workers
from hybridvrp.search.neighbours import nearest_customers
from hybridvrp.solver.run import COMPILING


def module(method: str) -> str:
    return f"hybridvrp.search.{method}"


def prepare(method: str, problem: Problem) -> NDArray[np.int32]:
    """What a search needs whatever the rules: its modules, and the neighbours."""
    import_module(module(method))
    return nearest_customers(problem)


def search(
    method: str, context: Context, settings: Settings, workers: Workers, control: Control
) -> list[Candidate]:
    return list(import_module(module(method)).search(context, settings, workers, control))


def warm_up(method: str, context: Context, control: Control) -> None:
    """Load the compiled code that a search needs; if it must be compiled first, report that."""
    if method == "paper" and context.rules.network is None:
        return  # Plain NumPy: importing Numba would only cost time.
    from hybridvrp.compiled import jit
    from hybridvrp.oracle import judge

    with jit.compilation(lambda: control.report(Report(COMPILING))):
        judge.warm_up(context.problem, context.rules)
        if context.rules.plan:
            from hybridvrp.oracle import plan_judge

            plan_judge.judge_plan(context.problem, context.rules, ())
        if method == "hybrid":
            import_module(module(method)).warm_up(context)


def default_seconds(context: Context) -> float:
    from hybridvrp.search import hybrid

    return hybrid.default_seconds(context.problem)

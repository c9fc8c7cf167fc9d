"""One vehicle of each kind, so that a proof need not look at a thousand equal ones."""

from collections.abc import Container

from hybridvrp.domain.problem import Problem
from hybridvrp.oracle.rules import Rules


def distinct_vehicles(problem: Problem, rules: Rules, without: Container[int] = ()) -> list[int]:
    """The first of each set of vehicles that neither the fleet nor any rule tells apart."""
    return [alike[0] for alike in rules.alike_vehicles(problem, without)]

"""Each node's nearest customers, without an n by n array."""

import numpy as np
from numpy.typing import NDArray

from hybridvrp.domain.problem import Problem

NEIGHBOURS = 100
# Up to here, comparing all pairs is quicker than importing SciPy's k-d tree.
_ALL_PAIRS = 1500
_BLOCK = 256


def nearest_customers(problem: Problem, count: int = NEIGHBOURS) -> NDArray[np.int32]:
    """A row per node: up to `count` other customers, nearest first."""
    customers = problem.customers
    count = min(count, len(customers) - 1)
    nearest = np.zeros((problem.size, max(count, 0)), np.int32)
    if count < 1:
        return nearest
    by_tree = problem.distances is None and len(customers) > _ALL_PAIRS
    if by_tree:
        from scipy.spatial import KDTree

        tree = KDTree(problem.points[customers])
    for first in range(0, problem.size, _BLOCK):
        nodes = np.arange(first, min(first + _BLOCK, problem.size))
        if by_tree:
            found = customers[tree.query(problem.points[nodes], count + 1)[1]]
        else:
            found = customers[_by_comparison(problem, nodes, count + 1)]
        # Among stops at one place a node need not come first, or at all.
        itself_last = np.argsort(found == nodes[:, None], axis=1, kind="stable")
        nearest[nodes] = np.take_along_axis(found, itself_last[:, :count], axis=1)
    return nearest


def _by_comparison(problem: Problem, nodes: NDArray[np.intp], count: int) -> NDArray[np.intp]:
    apart = problem.distance(nodes[:, None], problem.customers)
    if problem.distances is not None:
        apart = np.minimum(apart, problem.distance(problem.customers, nodes[:, None]))
    closest = np.sort(np.argpartition(apart, count - 1, axis=1)[:, :count], axis=1)
    order = np.argsort(np.take_along_axis(apart, closest, axis=1), axis=1, kind="stable")
    return np.take_along_axis(closest, order, axis=1)

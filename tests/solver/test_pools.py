"""How many workers a run gets."""

import pytest

from hybridvrp.solver import pools
from hybridvrp.solver.options import Options
from hybridvrp.solver.run import Run


@pytest.mark.parametrize(
    ("options", "size"),
    [
        ({}, 3),
        ({"time_limit": 5}, 3),
        ({"time_limit": 1}, 1),
        ({"time_limit": 1, "workers": 2}, 2),
        ({"iterations": 10}, 1),
        ({"starts": 2}, 2),
        ({"starts": 9}, 3),
        ({"iterations": 10, "method": "paper"}, 3),
    ],
)
def test_by_default_only_those_that_it_can_use(options, size, monkeypatch):
    monkeypatch.setattr(pools, "usable_cores", lambda: 3)
    pool = pools.open_pool(Options(**options), Run())
    try:
        assert (pool.size if pool else 1) == size
    finally:
        if pool:
            pool.close()

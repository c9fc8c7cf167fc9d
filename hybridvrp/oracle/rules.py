"""The models of a run, flattened into the layers that answer the search."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hybridvrp.domain.metrics import Floats
from hybridvrp.domain.problem import Problem
from hybridvrp.domain.source import ColumnName

if TYPE_CHECKING:
    from hybridvrp.oracle.gecode import Gecode

# For a sum that holds a rule whose name the flattener has lost. Gecode can tell which.
LOST_NAME = "a bound in the model"


@dataclass(frozen=True)
class Resources:
    """Rules that are running sums: a route needs `weight[stops].sum(0) <= limit[vehicle]`.

    A lower bound, such as a minimum load, is a row with negative weights.
    """

    names: tuple[str, ...]
    weight: Floats  # Nodes by resources; 0 for a depot.
    limit: Floats  # Vehicles by resources; may be inf.


@dataclass(frozen=True, eq=False)
class Network:
    """Rules for compiled code to evaluate. `network/arrays.py` has the types of the items."""

    header: NDArray[Any]
    nodes: NDArray[Any]
    links: NDArray[Any]
    rows: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class PlanRules:
    """Rules on the plan: a network over aggregates of what the routes' own network measures."""

    aggregations: NDArray[Any]
    network: Network
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Rules:
    """A route keeps the models if it passes every layer. Rules pickle, and name no local file."""

    resources: Resources
    max_duration: Floats  # By vehicle: the models' plain bounds on `duration`, or inf.
    network: Network | None = None  # What else can be evaluated in compiled code.
    gecode: Gecode | None = None  # The whole models; None without MiniZinc.
    why_no_gecode: str = "MiniZinc with Gecode is not installed"
    compiled: tuple[str, ...] = ()  # The names of the rules in the first three layers.
    asked: tuple[str, ...] = ()  # And of those that only Gecode can judge.
    # What the network and the asked rules depend on, beyond the set of stops.
    reads_vehicle: bool = False
    reads_order: bool = False  # Such as position, stop, a time, distance, or a load that varies.
    reads_times: bool = False  # Such as arrival, wait or duration.
    columns_read: frozenset[ColumnName] = frozenset()  # Those that fill a parameter.
    notes: tuple[str, ...] = ()  # For the summary: how data was read, and what is unused.
    warnings: tuple[str, ...] = ()
    # By vehicle: the models' plain bounds on `load`, or inf. None where `load` is a running sum.
    max_load: Floats | None = None
    load_rule: str = LOST_NAME  # The names of the rules behind `max_load`.
    plan: PlanRules | None = None  # With these there is always a `network`.

    @property
    def most_stops(self) -> int:
        """The visits that the network has room for; 0 unless a model includes `visits.mzn`."""
        return int(self.network.header[0]["most_stops"]) if self.network else 0

    @property
    def only_sums(self) -> bool:
        """Whether the resources, `max_duration` and `max_load` are all the rules there are."""
        return self.network is None and not self.asked

    def alike_vehicles(self, problem: Problem, without: Container[int] = ()) -> list[list[int]]:
        """The sets of vehicles that neither the fleet nor any rule tells apart."""
        kinds: dict[object, int] = {}
        bare = ((id(row), replace(row, name="", count=1, columns={})) for row in problem.fleet)
        rows = {key: kinds.setdefault(row, len(kinds)) for key, row in bare}
        groups: dict[object, list[int]] = {}
        for vehicle, row in enumerate(problem.vehicles):
            if vehicle not in without:
                load = None if self.max_load is None else self.max_load[vehicle]
                limits = self.resources.limit[vehicle].tobytes(), self.max_duration[vehicle], load
                traits = vehicle if self.reads_vehicle else (rows[id(row)], limits)
                groups.setdefault(traits, []).append(vehicle)
        return list(groups.values())

"""What every start of a run shares. It is sent to each worker once."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hybridvrp.domain.past import FixedPart, Past
from hybridvrp.domain.plan import Plan, Route
from hybridvrp.domain.problem import Problem
from hybridvrp.domain.vehicle import Vehicle
from hybridvrp.oracle.rules import Rules
from hybridvrp.search.neighbours import nearest_customers

Derived = TypeVar("Derived")


@dataclass(frozen=True)
class VehicleKind:
    """Vehicles that neither the fleet nor any rule can tell apart."""

    row: Vehicle
    vehicles: tuple[int, ...]
    count: int  # For an unlimited kind, one for each customer.
    part: FixedPart | None = None  # A vehicle that is under way is a kind of its own.


@dataclass(frozen=True)
class Context:
    """A problem with its rules. With `ask_gecode`, Gecode answers every uncached question."""

    problem: Problem
    rules: Rules
    ask_gecode: bool = False
    fewest_vehicles: bool = False
    _derived: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        fields = self.problem, self.rules, self.ask_gecode, self.fewest_vehicles
        return Context, fields, {"neighbours": self.neighbours}

    def keep_neighbours(self, neighbours: NDArray[np.int32]) -> None:
        """Those that `nearest_customers` has found already."""
        vars(self)["neighbours"] = neighbours

    @cached_property
    def neighbours(self) -> NDArray[np.int32]:
        """For each node the nearest other customers, nearest first."""
        return nearest_customers(self.problem)

    @cached_property
    def kinds(self) -> tuple[VehicleKind, ...]:
        """Those that are under way come last."""
        problem, rules = self.problem, self.rules
        parts = problem.past.parts if problem.past else ()
        busy = {part.vehicle for part in parts if problem.vehicles[part.vehicle].count is not None}
        under_way = (VehicleKind(problem.vehicles[p.vehicle], (p.vehicle,), 1, p) for p in parts)
        return *map(self._kind, rules.alike_vehicles(problem, busy)), *under_way

    @cached_property
    def kind_of(self) -> NDArray[np.int32]:
        """For each vehicle, its index in `kinds`. An unlimited row's is that of its idle ones."""
        kind_of = np.zeros(len(self.problem.vehicles), np.int32)
        for index, kind in reversed(list(enumerate(self.kinds))):
            kind_of[list(kind.vehicles)] = index
        return kind_of

    @cached_property
    def _kind_at(self) -> dict[int, int]:
        """By the first stop of a route that is under way."""
        return {kind.part.stops[0]: k for k, kind in enumerate(self.kinds) if kind.part}

    def kinds_of(self, plan: Plan) -> list[int]:
        """For each route, its index in `kinds`."""
        kinds = self.kind_of[[route.vehicle for route in plan]].tolist()
        return [self._kind_at.get(route.stops[0], k) for route, k in zip(plan, kinds, strict=True)]

    def derived(self, build: Callable[["Context"], Derived]) -> Derived:
        """`build(self)`, worked out once in each process."""
        if build not in self._derived:
            self._derived[build] = build(self)
        return self._derived[build]

    def numbered(self, plan: Plan) -> Plan:
        """The plan in a standard order, each route on a vehicle of its own within its kind."""
        used = [0] * len(self.kinds)
        routes = []
        for index, stops in sorted(zip(self.kinds_of(plan), (r.stops for r in plan), strict=True)):
            vehicles = self.kinds[index].vehicles
            routes.append(Route(vehicles[min(used[index], len(vehicles) - 1)], stops))
            used[index] += 1
        if self.problem.past:
            routes = self._on_earlier_vehicles(self.problem.past, tuple(routes))
        return tuple(sorted(routes))

    def _on_earlier_vehicles(self, past: Past, plan: Plan) -> list[Route]:
        """Among equal vehicles, each route goes to the one that had most of its stops before."""
        kinds, earlier = self.kinds_of(plan), past.earlier or {}
        shared = Counter(
            (k, earlier[stop].vehicle)
            for k, route in enumerate(plan)
            for stop in route.stops
            if stop in earlier
        )
        spare = {kind: list(self.kinds[kind].vehicles) for kind in kinds}
        chosen: dict[int, int] = {}

        def choose(k: int, vehicle: int) -> None:
            chosen[k] = vehicle
            if self.problem.vehicles[vehicle].count is not None:
                spare[kinds[k]].remove(vehicle)

        for (k, vehicle), _ in shared.most_common():
            if k not in chosen and vehicle is not None and vehicle in spare[kinds[k]]:
                choose(k, vehicle)
        for k in range(len(plan)):
            if k not in chosen and spare[kinds[k]]:
                choose(k, spare[kinds[k]][0])
        return [Route(chosen.get(k, vehicle), stops) for k, (vehicle, stops) in enumerate(plan)]

    def _kind(self, vehicles: list[int]) -> VehicleKind:
        rows = self.problem.vehicles
        unlimited = [vehicle for vehicle in vehicles if rows[vehicle].count is None]
        if not unlimited:
            return VehicleKind(rows[vehicles[0]], tuple(vehicles), len(vehicles))
        # `numbered` repeats a kind's last vehicle, so that must be an unlimited one.
        ordered = sorted(vehicles, key=lambda vehicle: rows[vehicle].count is None)
        return VehicleKind(rows[vehicles[0]], tuple(ordered), max(1, len(self.problem.customers)))

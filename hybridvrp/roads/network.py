"""The roads between a problem's places, asked for in pieces that the engine accepts."""

import itertools
import math
import os
import re
import threading
import time
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hybridvrp.domain.metrics import Floats
from hybridvrp.errors import InputError
from hybridvrp.roads.embedded import Embedded
from hybridvrp.roads.engine import Engine, Tell, TooBigError
from hybridvrp.roads.preparing import PROFILES, prepared
from hybridvrp.roads.server import Server

_QUIET_SECONDS = 3.0
_MOST_MEASURED = 1000  # Legs that are asked for one by one.


class Tables(NamedTuple):
    """Infinite where there is no road."""

    kilometres: Floats
    minutes: Floats
    off_road: Floats  # For each place, the metres to the road that stands for it.


class Roads:
    """`places` are (longitude, latitude) by node. A copy in another process starts its own OSRM."""

    def __init__(self, name: str, start: Callable[[], Engine], places: Floats) -> None:
        self.name = name
        self.trouble = ""
        self.places = places.round(6)  # OSRM's own precision.
        self._start = start
        self._lines: dict[tuple[int, ...], Floats | None] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Roads, (self.name, self._start, self.places)

    @cached_property
    def _engine(self) -> Engine:
        return self._start()

    def tables(self, tell: Tell) -> Tables:
        while True:
            try:
                return self._tables(tell)
            except TooBigError:
                if self._engine.table_side <= 2:
                    raise
                self._engine.table_side = max(
                    2, min(self._engine.table_side, len(self.places)) // 2
                )

    def line(self, path: Sequence[int]) -> Floats | None:
        """See `RoadNetwork`."""
        with self._lock:
            if (key := tuple(path)) not in self._lines and not self.trouble:
                try:
                    self._lines[key] = self._line(self.places[list(path)])
                except InputError as error:
                    self.trouble = str(error)
            return self._lines.get(key)

    def _tables(self, tell: Tell) -> Tables:
        size, told = len(self.places), time.monotonic()
        tables = Tables(np.empty((size, size)), np.empty((size, size)), np.zeros(size))
        count = math.ceil(size / self._engine.table_side)
        parts = [slice(size * k // count, size * (k + 1) // count) for k in range(count)]
        for done, (a, b) in enumerate(itertools.product(parts, parts)):
            if time.monotonic() - told > _QUIET_SECONDS:
                told = time.monotonic()
                tell(f"Road distances: {100 * done // count**2}%")
            # OSRM takes no table of a single place.
            is_square = a == b and a.stop - a.start > 1
            block = self._engine.table(self.places[a], None if is_square else self.places[b])
            no_road = np.isnan(block.metres) | np.isnan(block.seconds)
            block.metres[no_road] = block.seconds[no_road] = math.inf
            tables.kilometres[a, b], tables.minutes[a, b] = _converted(block.metres, block.seconds)
            np.maximum(tables.off_road[a], block.off_road, out=tables.off_road[a])
        for table in tables[:2]:
            np.fill_diagonal(table, 0.0)
        self._measure_empty_legs(tables)
        return tables

    def _measure_empty_legs(self, tables: Tables) -> None:
        """OSRM's table may give 0 between near places that its route takes metres to join."""
        legs = (
            (a, b)
            for a, place in enumerate(self.places)
            for b in np.flatnonzero(tables.kilometres[a] == 0).tolist()
            if (self.places[b] != place).any()
        )
        for a, b in itertools.islice(legs, _MOST_MEASURED):
            if drive := self._engine.route(self.places[[a, b]]):
                tables.kilometres[a, b], tables.minutes[a, b] = _converted(*drive[1:])

    def _line(self, places: Floats) -> Floats | None:
        engine, pieces, at = self._engine, [], 0
        while at < len(places) - 1:
            part = places[at : at + engine.route_places]
            try:
                piece = engine.route(part)
            except TooBigError:
                if len(part) == 2:
                    raise
                engine.route_places = max(2, len(part) // 2)
                continue
            if piece is None:
                return None
            pieces.append(piece.line)
            at += len(part) - 1
        return np.vstack(pieces) if pieces else None


def _converted(metres: Floats | float, seconds: Floats | float) -> tuple[Floats, Floats]:
    """In kilometres and minutes, rounded so that a saved table gives the very same numbers back.

    Between two places on one stretch of road, OSRM may give a little less than 0.
    """
    kilometres, minutes = np.round(metres / 1000, 4), np.round(seconds / 60, 5)
    return np.maximum(kilometres, 0.0), np.maximum(minutes, 0.0)


def is_server(where: object) -> bool:
    return isinstance(where, str) and bool(re.match(r"[a-z][a-z0-9+]+://", where, re.I))


def open_roads(where: Any, profile: str | None, places: Floats, tell: Tell) -> Roads:
    """`where` is a map's path or a server's address. A map is prepared, the first time."""
    if profile not in (None, *PROFILES):
        raise InputError(f"there is no profile {profile!r:.40}; choose {' or '.join(PROFILES)}")
    if is_server(where):
        return Roads(f"the server {where}", partial(Server, where), places)
    if not isinstance(where, str | os.PathLike) or "\x00" in str(where):
        raise InputError(f"roads is {where!r:.60}; give a map's path, or a server's address")
    path, profile = Path(where), profile or PROFILES[0]
    start = partial(Embedded, prepared(path, profile, tell))
    return Roads(f"{path.name}, by {profile}", start, places)

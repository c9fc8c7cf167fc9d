"""OSRM in this process, on a prepared map."""

from pathlib import Path
from typing import Any

import numpy as np

from hybridvrp.domain.metrics import Floats
from hybridvrp.errors import InputError
from hybridvrp.roads.engine import Block, Drive


class Embedded:
    table_side = 1024  # OSRM's answer takes about 200 bytes for each pair.
    route_places = 500

    def __init__(self, prepared: Path) -> None:
        try:
            import osrm

            self._osrm = osrm
            self._engine = osrm.OSRM(
                storage_config=str(prepared), algorithm="CH", use_shared_memory=False
            )
        except (ImportError, RuntimeError) as error:
            message = f"OSRM cannot open this prepared map ({error}); delete it, and run again"
            raise InputError(message, prepared.parent) from None

    def table(self, sources: Floats, destinations: Floats | None) -> Block:
        places = sources if destinations is None else np.vstack([sources, destinations])
        ends = range(0 if destinations is None else len(sources), len(places))
        request = self._osrm.TableParameters(
            coordinates=list(map(tuple, places.tolist())),
            sources=list(range(len(sources))),
            destinations=list(ends),
            annotations=["duration", "distance"],
            generate_hints=False,
        )
        try:
            answer = self._engine.Table(request)
        except RuntimeError as error:
            raise InputError(f"OSRM finds no roads on this map ({error}); give another") from None
        metres, seconds = (_array(answer[key], len(ends)) for key in ("distances", "durations"))
        return Block(metres, seconds, np.array([each["distance"] for each in answer["sources"]]))

    def route(self, places: Floats) -> Drive | None:
        request = self._osrm.RouteParameters(
            coordinates=list(map(tuple, places.tolist())),
            geometries="geojson",
            overview="full",
            continue_straight=False,  # As in the tables, a vehicle may turn round at a stop.
            generate_hints=False,
        )
        try:
            route = self._engine.Route(request)["routes"][0]
        except RuntimeError:
            return None
        return Drive(
            _array(route["geometry"]["coordinates"], 2), route["distance"], route["duration"]
        )


def _array(rows: Any, width: int) -> Floats:
    """A row at a time, as each is a copy. OSRM's null becomes NaN."""
    array = np.empty((len(rows), width))
    for k, row in enumerate(rows):
        array[k] = tuple(row)
    return array

"""What the embedded OSRM and a server both offer. Places are (longitude, latitude)."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from hybridvrp.domain.metrics import Floats
from hybridvrp.errors import InputError

Tell = Callable[[str], None]  # Takes a line of progress.


class Block(NamedTuple):
    """A part of the tables. NaN is no road."""

    metres: Floats
    seconds: Floats
    off_road: Floats  # For each source, the metres to the road that stands for it.


class Drive(NamedTuple):
    line: Floats  # Along the roads.
    metres: float
    seconds: float


class Engine(Protocol):
    table_side: int  # The most sources in one request, and the most destinations.
    route_places: int

    def table(self, sources: Floats, destinations: Floats | None) -> Block:
        """Without destinations, from each source to each."""

    def route(self, places: Floats) -> Drive | None:
        """Through these places in their order; None if there is no road."""


class TooBigError(InputError):
    """A smaller request may be answered."""


class NoRoadError(InputError):
    """The server looks only so far for a road, and finds none near this place."""

    def __init__(self, message: str, place: Floats) -> None:
        super().__init__(message)
        self.place = place

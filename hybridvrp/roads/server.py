"""A user's OSRM server. Requests go straight to its address: through no proxy and no redirect."""

import http.client
import json
import re
import time
from contextlib import closing
from typing import Any
from urllib.parse import quote, urlsplit

import numpy as np

from hybridvrp.domain.metrics import Floats
from hybridvrp.errors import InputError
from hybridvrp.roads.engine import Block, Drive, NoRoadError, TooBigError

CONNECT_SECONDS = 5.0
ANSWER_SECONDS = 30.0
PAUSES = (0.5, 2.0)  # Before each further try.
_MOST_BYTES = 2**26
_MOST_NEGATIVE = 1000  # Metres. OSRM itself may be a little below 0.
_BUSY = (429, 500, 502, 503, 504)
_TOO_LONG = (413, 414, 431)


class Server:
    # The defaults of osrm-routed. They shrink if the server asks for less.
    table_side = 100
    route_places = 500

    def __init__(self, address: str) -> None:
        form = "write it as http://HOST:PORT"
        if "@" in address or "?" in address:
            raise InputError(f"the address of --roads may hold no password or query; {form}")
        try:
            parts = urlsplit(address)
            self._host, self._port = parts.hostname or "", parts.port
            self._host.encode("idna")
        except ValueError:
            self._host = ""
        if not re.fullmatch(r"[^\x00-\x20]+", self._host) or parts.scheme not in ("http", "https"):
            raise InputError(f"--roads {address!r:.80} is not the address of a server; {form}")
        self._address, self._is_secure = address, parts.scheme == "https"
        self._prefix = quote(parts.path.rstrip("/"), safe="/%")

    def table(self, sources: Floats, destinations: Floats | None) -> Block:
        places, query = sources, "annotations=duration,distance"
        shape = len(sources), len(sources if destinations is None else destinations)
        if destinations is not None:
            places = np.vstack([sources, destinations])
            indices = list(map(str, range(len(places))))
            query += f"&sources={';'.join(indices[: shape[0]])}"
            query += f"&destinations={';'.join(indices[shape[0] :])}"
        answer = self._ask("table", places, query)
        try:
            metres, seconds = (_array(answer[key], shape) for key in ("distances", "durations"))
            off_road = _array([each["distance"] for each in answer["sources"]], shape[:1])
        except (KeyError, TypeError, ValueError, OverflowError):
            raise self._nonsense("its table is not whole") from None
        if (seconds < -1).any() or (metres < -_MOST_NEGATIVE).any() or not (off_road >= 0).all():
            raise self._nonsense("its table has impossible values")
        return Block(metres, seconds, off_road)

    def route(self, places: Floats) -> Drive | None:
        query = "overview=full&geometries=geojson&continue_straight=false"
        answer = self._ask("route", places, query)
        if answer["code"] == "NoRoute":
            return None
        try:
            route = answer["routes"][0]
            points = route["geometry"]["coordinates"]
            line = _array(points, (len(points), 2))
            figures = _array([route["distance"], route["duration"]], (2,))
        except (LookupError, TypeError, ValueError, OverflowError):
            raise self._nonsense("its route is not whole") from None
        if not ((np.abs(line) <= (180, 90)).all() and (figures >= 0).all()):
            raise self._nonsense("its route has impossible values")
        return Drive(line, *figures)

    def _ask(self, service: str, places: Floats, query: str) -> dict[str, Any]:
        # A server has one profile, and ignores the one in the address.
        listed = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in places.tolist())
        target = f"{self._prefix}/{service}/v1/driving/{listed}?{query}&generate_hints=false"
        status, body = self._with_retries(target)
        try:
            answer = json.loads(body)
            code, message = answer["code"], f"{answer.get('message', answer['code'])!r:.120}"
        except (KeyError, TypeError, ValueError, RecursionError):
            code, message = None, f"HTTP {status}, {body[:60].decode(errors='replace')!r}"
        if code == "TooBig" or status in _TOO_LONG:
            raise TooBigError(f"the server refuses even the smallest {service}", self._address)
        if code == "NoSegment" and (found := re.search(r"coordinate (\d{1,5})", message)):
            raise NoRoadError(message, places[min(int(found[1]), len(places) - 1)])
        if (code, status) == ("Ok", 200) or (code, service) == ("NoRoute", "route"):
            return dict(answer)
        if 300 <= status < 400:
            raise self._nonsense("it redirects, and the stops' places go to no other address")
        raise self._nonsense(message)

    def _with_retries(self, target: str) -> tuple[int, bytes]:
        for pause in (0.0, *PAUSES):
            time.sleep(pause)
            try:
                status, body = self._get(target)
            except (OSError, http.client.HTTPException) as error:
                cause = getattr(error, "strerror", None) or f"{error!s:.80}" or "no reason given"
                continue
            if status not in _BUSY:
                return status, body
            cause = f"HTTP {status}"
        raise InputError(
            f"the server gives no answer in {1 + len(PAUSES)} tries ({cause}); check that "
            "osrm-routed is running at this address",
            self._address,
        )

    def _get(self, target: str) -> tuple[int, bytes]:
        kind = http.client.HTTPSConnection if self._is_secure else http.client.HTTPConnection
        port = self._port or kind.default_port
        with closing(kind(self._host, port, timeout=CONNECT_SECONDS)) as connection:
            connection.connect()
            connection.sock.settimeout(ANSWER_SECONDS)
            deadline, body = time.monotonic() + 2 * ANSWER_SECONDS, bytearray()
            connection.request("GET", target, headers={"User-Agent": "hybridvrp"})
            with connection.getresponse() as response:
                while chunk := response.read1(2**20):
                    body += chunk
                    if len(body) > _MOST_BYTES:
                        raise self._nonsense("its answer has no end")
                    if time.monotonic() > deadline:
                        raise TimeoutError("timed out")
                if response.length:
                    raise ConnectionError("the answer broke off")
                return response.status, bytes(body)

    def _nonsense(self, cause: str) -> InputError:
        message = f"the server does not answer as OSRM should ({cause}); check the address"
        return InputError(message, self._address)


def _array(values: Any, shape: tuple[int, ...]) -> Floats:
    """OSRM's null becomes NaN."""
    array = np.array(values, dtype=float)
    if array.shape != shape or np.isinf(array).any():
        raise ValueError
    return array

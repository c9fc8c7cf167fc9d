"""What goes wrong without OSRM: options, files, and servers that this test makes up."""

import json
import socket
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import hybridvrp
from hybridvrp import InputError
from hybridvrp.roads import server
from tests.programs import SMALL, run
from tests.roads import town

TABLE = {
    "code": "Ok",
    "distances": [[0, 1500], [400, 0]],
    "durations": [[0, 90], [30, 0]],
    "sources": [{"distance": 3}, {"distance": 5}],
}
ROUTE = {
    "code": "Ok",
    "routes": [{"distance": 16.9, "duration": 3, "geometry": {"coordinates": [[7, 43], [7, 43]]}}],
}
NO_SEGMENT = {"code": "NoSegment", "message": "Could not find a matching segment for coordinate 1"}


@pytest.fixture
def stops(tmp_path, monkeypatch):
    monkeypatch.setattr(server, "PAUSES", (0, 0))
    return town.stops_table(tmp_path / "s.csv", 1)


@contextmanager
def answering(*answers, headers=()):
    """Gives each (status, body) in turn, and the last for ever. Yields its address and requests."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = answers[min(len(asked), len(answers) - 1)]
            asked.append(self.path)
            self.send_response(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{mock.server_port}", asked
        finally:
            mock.shutdown()


@pytest.mark.parametrize(
    ("answer", "leg"),
    [(ROUTE, (0.0169, 0.05)), ({"code": "NoRoute"}, (0, 0.5))],
)
def test_a_leg_of_no_length_between_two_places_is_measured_as_a_route(stops, answer, leg):
    table = TABLE | {"distances": [[0, 1500], [-0.4, 0]]}
    with answering((200, table), (200, answer)) as (address, asked):
        problem = hybridvrp.read(stops, roads=address)
    assert (problem.distances[1, 0], problem.durations[1, 0]) == leg
    assert len(asked) == 2 and asked[1].split(";")[1].startswith("7.010000,43.022000?")


def test_a_busy_server_is_asked_again_and_its_units_are_converted(stops):
    with answering((503, b""), (429, b""), (200, TABLE)) as (address, asked):
        problem = hybridvrp.read(stops, roads=f"{address}/osrm/")
    assert problem.distances.tolist() == [[0, 1.5], [0.4, 0]]
    assert problem.durations.tolist() == [[0, 1.5], [0.5, 0]]
    assert len(asked) == 3 and asked[0].startswith("/osrm/table/v1/driving/7.010000,43.022000;")


@pytest.mark.parametrize(
    ("status", "body", "message", "requests"),
    [
        (503, b"", r"no answer in 3 tries \(HTTP 503\)", 3),
        (200, b"<html>", "does not answer as OSRM should .*<html>", 1),
        (200, [1], "does not answer as OSRM should", 1),
        (200, {"code": "Ok"}, "table is not whole", 1),
        (200, TABLE | {"durations": [[0, 1]]}, "table is not whole", 1),
        (200, TABLE | {"durations": [[0, "far"], [1, 0]]}, "table is not whole", 1),
        (200, TABLE | {"durations": [[0, -900], [1, 0]]}, "impossible values", 1),
        (200, TABLE | {"distances": [[0, -90000], [1, 0]]}, "impossible values", 1),
        (400, {"code": "TooBig"}, "refuses even the smallest table", 2),
        (400, NO_SEGMENT, r"stop 's0' \(line 3\) is off the map", 1),
    ],
)
def test_nonsense_is_refused(stops, status, body, message, requests):
    with answering((status, body)) as (address, asked), pytest.raises(InputError, match=message):
        hybridvrp.read(stops, roads=address)
    assert len(asked) == requests


def test_places_go_to_no_other_address(stops, monkeypatch):
    with answering((200, TABLE)) as (other, leaked):
        for name in ("http_proxy", "HTTP_PROXY", "ALL_PROXY"):
            monkeypatch.setenv(name, other)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        with (
            answering((302, b""), headers=[("Location", other)]) as (address, _),
            pytest.raises(InputError, match="it redirects"),
        ):
            hybridvrp.read(stops, roads=address)
    assert not leaked


def test_a_server_that_is_silent_or_down_is_given_up(stops, monkeypatch):
    monkeypatch.setattr(server, "ANSWER_SECONDS", 0.05)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{own.getsockname()[1]}"
        with pytest.raises(InputError, match=r"refused.*check that osrm-routed is running"):
            hybridvrp.read(stops, roads=address)
        own.listen()
        with pytest.raises(InputError, match="timed out"):
            hybridvrp.read(stops, roads=address)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"roads": "nowhere.osm.pbf"}, "cannot be read.*or a server such as"),
        ({"roads": SMALL}, "this is no OpenStreetMap file"),
        ({"roads": "http://"}, "not the address of a server"),
        ({"roads": "http://127.0.0.1:port"}, "not the address of a server"),
        ({"roads": 5}, "give a map's path"),
        ({"roads": SMALL, "profile": "boat"}, "car or bicycle or foot"),
        ({"roads": SMALL, "matrix": SMALL}, "drop --matrix"),
        ({"profile": "foot"}, "give the map with --roads"),
    ],
)
def test_options_that_cannot_work_are_refused(stops, options, message):
    with pytest.raises(InputError, match=message):
        hybridvrp.read(stops, **options)


@pytest.mark.parametrize(
    ("version", "message"), [((3, 11), "needs Python 3.12"), ((3, 12), r"hybridvrp\[roads\]'")]
)
def test_a_missing_extra_is_named(stops, tmp_path, monkeypatch, version, message):
    (tmp_path / "town.osm").write_text(town.osm())
    with monkeypatch.context() as patch, pytest.raises(InputError, match=message):
        patch.setitem(sys.modules, "osrm", None)
        patch.setattr(sys, "version_info", version)
        hybridvrp.read(stops, roads=tmp_path / "town.osm")


def test_roads_need_latitudes_and_matrix_needs_roads(tmp_path):
    with pytest.raises(InputError, match="needs the stops' latitudes"):
        hybridvrp.read(SMALL, roads="town.osm")
    program = run("matrix", SMALL, "-o", tmp_path)
    assert program.code == 2 and "matrix needs --roads" in program.stderr

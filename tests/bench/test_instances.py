import hashlib
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from rich.console import Console

import hybridvrp
from hybridvrp.bench import instances
from hybridvrp.bench.suite import fetch_instances
from hybridvrp.errors import InputError

FILES = {"set/a.vrp": b"first\r\n", "set/b.vrp": b"second\n"}


@pytest.fixture
def server(monkeypatch):
    """A loopback server of FILES, with an index that points to it."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            served.asked.append(self.path[1:])
            if self.path[1:] not in served.files:
                return self.send_error(404)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(served.files[self.path[1:]])

    served = HTTPServer(("127.0.0.1", 0), Handler)
    served.files, served.asked = dict(FILES), []
    url = f"http://127.0.0.1:{served.server_port}"
    index = {
        file: instances.Entry(file, "", "", hashlib.sha256(content).hexdigest(), f"{url}/{file}")
        for file, content in FILES.items()
    }
    monkeypatch.setattr(instances, "index", lambda: index)
    monkeypatch.delenv(instances.VARIABLE, raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    threading.Thread(target=served.serve_forever, args=[0.01], daemon=True).start()
    yield served
    served.shutdown()
    served.server_close()


def fetch(folder, *match):
    fetch_instances(folder, match, Console(quiet=True))


def held(folder):
    root = folder / "instances"
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def test_files_are_downloaded_once_and_again_only_if_damaged(server, tmp_path):
    fetch(tmp_path)
    (tmp_path / "instances/set/b.vrp").write_bytes(b"edited")
    fetch(tmp_path)
    assert held(tmp_path) == FILES
    assert server.asked == ["set/a.vrp", "set/b.vrp", "set/b.vrp"]


def test_match_fetches_only_some(server, tmp_path):
    fetch(tmp_path, "B.VRP")
    assert list(held(tmp_path)) == ["set/b.vrp"]
    with pytest.raises(InputError, match="Change --match"):
        fetch(tmp_path, "c.vrp")


def test_a_file_with_another_hash_is_not_kept(server, tmp_path):
    server.files["set/b.vrp"] = b"sec"
    with pytest.raises(InputError, match=r"b\.vrp: its SHA-256 is \w+, not the pinned"):
        fetch(tmp_path)
    assert list(held(tmp_path)) == ["set/a.vrp"]


def test_a_failed_download_names_the_address_and_the_remedy(server, tmp_path):
    del server.files["set/a.vrp"]
    with pytest.raises(InputError, match=r"http://127.*a\.vrp.*404.*HYBRIDVRP_INSTANCES"):
        fetch(tmp_path)


def test_the_users_folder_replaces_the_download(server, tmp_path, monkeypatch):
    source = tmp_path / "mine"
    (source / "set").mkdir(parents=True)
    (source / "set/a.vrp").write_bytes(FILES["set/a.vrp"])
    monkeypatch.setenv(instances.VARIABLE, str(source))
    with pytest.raises(InputError, match=r"mine/set/b\.vrp: cannot read it"):
        fetch(tmp_path)
    assert held(tmp_path) == {"set/a.vrp": FILES["set/a.vrp"]}
    assert server.asked == []


def test_a_suite_never_downloads(server, tmp_path):
    with pytest.raises(InputError, match="Run `hybridvrp bench instances`"):
        instances.provide(["set/a.vrp"], tmp_path)
    assert server.asked == []


def test_every_address_names_a_commit_and_every_file_a_hash():
    entries = instances.index().values()
    assert len(entries) == 333
    assert all(re.fullmatch(r"https://.+/[0-9a-f]{40}/.+", entry.url) for entry in entries)
    assert all(re.fullmatch("[0-9a-f]{64}", entry.sha256) for entry in entries)


def test_the_random_file_is_read_and_is_the_same_every_time(tmp_path):
    instances.provide(["random/random-50.vrp"], tmp_path)
    path = instances.locate("random/random-50.vrp", tmp_path)
    problem = hybridvrp.read(path)
    assert len(problem.customers) == 50
    assert set(problem.demand[1:]) <= set(range(1, 10))
    assert path.read_text() == instances.random_instance(50)

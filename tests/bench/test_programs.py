"""The peers that are built from source. Scripts that answer in their formats stand in for them."""

import io
import json
import os
import threading
from dataclasses import replace

import pytest
from rich.console import Console

from hybridvrp.bench import cases, programs
from hybridvrp.bench.measure import measure
from hybridvrp.bench.runner import make_runs
from hybridvrp.bench.runs import AILS2, FILO2
from hybridvrp.bench.store import Store, code
from hybridvrp.bench.suite import SuiteOptions, run_suite
from hybridvrp.bundled import INSTANCES

PLAIN = next(case for case in cases.rules(12, 2) if case.name == "cvrp-12")
(TIMED,) = cases.in_filo2s_time([PLAIN], 100)


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


def said_by_suite(folder, part, solvers=()):
    console = Console(file=io.StringIO(), markup=False, soft_wrap=True)
    options = SuiteOptions([part], [], solvers, 1, None, fresh=False, repeat=False, run=False)
    run_suite("peers", options, folder, console)
    return console.file.getvalue()


def test_ours_runs_after_filo2_and_for_as_long_and_filo2s_plan_is_checked(tmp_path, monkeypatch):
    copy = f'cp "{INSTANCES}/rules/cvrp-12.sol" "$7/a.vrp_seed-0.vrp.sol"'
    monkeypatch.setenv("HYBRIDVRP_FILO2", script(tmp_path / "filo2", f'[ "$3" = 100 ] && {copy}'))
    ours, theirs = (replace(TIMED.run, solver=solver) for solver in ("paper", FILO2))
    store, limits = Store(tmp_path), []
    monkeypatch.setattr("hybridvrp.bench.runner.warm_up", lambda *_: None)
    monkeypatch.setattr(
        "hybridvrp.bench.measure._command",
        lambda run, _: limits.append(run.time_limit) or ["false"],
    )
    make_runs([ours, theirs], store, 2, Console(file=io.StringIO(), markup=False))
    record = store.load([theirs])[theirs]
    assert (record.failure, record.cost) == ("", PLAIN.best_known)
    assert limits == [record.seconds]
    assert json.loads(store.path(ours, ".run").read_text())["failure"].startswith("exit 1")


def test_without_filo2s_time_ours_has_none(tmp_path):
    record = measure(replace(TIMED.run, solver="hybrid"), Store(tmp_path), threading.Event())
    assert record.failure == "FILO2, whose time it was to have, gave no plan"


@pytest.mark.parametrize(
    ("printed", "cost"),
    [("solution quality: 90.0 gap: 1\nsolution quality: 1.25E7 gap: 0", 1.25e7), ("Error", None)],
)
def test_the_cost_of_ails2_is_the_last_that_it_prints(tmp_path, monkeypatch, printed, cost):
    monkeypatch.setenv("HYBRIDVRP_AILS2", script(tmp_path / "java", f'echo "{printed}"'))
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    record = measure(replace(PLAIN.run, solver=AILS2), Store(tmp_path), threading.Event())
    assert (record.cost, bool(record.failure)) == (cost, cost is None)


def test_an_absent_program_is_named_and_the_rest_goes_on(tmp_path, monkeypatch):
    monkeypatch.delenv("HYBRIDVRP_AILS2", raising=False)
    monkeypatch.setenv("HYBRIDVRP_FILO2", str(tmp_path / "nowhere"))
    said = said_by_suite(tmp_path, "x-hard")
    assert "ails2 is left out, as HYBRIDVRP_AILS2 does not give its path" in said
    assert "Due in all: 10 runs" in said
    said = said_by_suite(tmp_path, "x-filo2", ["hybrid"])
    assert "nowhere, which is no file" in said and "Due in all: 0 runs" in said


def test_runs_of_another_build_are_outdated(tmp_path, monkeypatch):
    monkeypatch.setenv(programs.VARIABLES[FILO2], script(tmp_path / "filo2", "true"))
    before = code(FILO2)
    script(tmp_path / "filo2", "false")
    assert code(FILO2) != before

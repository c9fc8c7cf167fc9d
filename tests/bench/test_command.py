"""The real command, on the bundled 12-stop files."""

import csv
import io
import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from rich.console import Console

from hybridvrp.bench import cases, instances, store
from hybridvrp.bench.measure import measure
from hybridvrp.bench.runner import make_runs
from hybridvrp.bench.runs import PUBLISHED, STAGES, RunRecord, RunSpec
from hybridvrp.bench.suites import OURS
from hybridvrp.bundled import INSTANCES

BENCH = [sys.executable, "-m", "hybridvrp", "bench"]
SMALL = ["rules", "--only=small-rules", "--time-limit=2"]
CASES = {case.name: case for case in cases.rules(12, 2)}
PLAIN = CASES["cvrp-12"]
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != instances.VARIABLE}


def bench(folder, *arguments):
    command = [*BENCH, *arguments, f"--folder={folder}"]
    return subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT)


def test_an_interrupted_suite_resumes_and_writes_its_files(tmp_path):
    command = [*BENCH, "scale", "--only=startup", f"--folder={tmp_path}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as first:
        next(line for line in first.stderr if line.startswith("[1/2]"))
        first.send_signal(signal.SIGTERM)
        assert "run the command again to resume" in first.stderr.read()
    assert first.returncode == 143
    (kept,) = store.Store(tmp_path).load([RunSpec("", "import"), RunSpec("", "help")]).values()

    second = bench(tmp_path, "scale", "--only=startup")
    assert second.returncode == 0, second.stderr
    assert "Due in all: 1 run," in second.stderr
    rows = list(csv.DictReader((tmp_path / "scale.csv").read_text().splitlines()))
    assert [row["solver"] for row in rows] == ["import", "help"]
    assert float(rows[0]["seconds"]) == kept.seconds
    assert store.machine() in second.stdout
    assert second.stdout.strip() in (tmp_path / "scale.md").read_text()
    assert (tmp_path / "scale.png").read_bytes().startswith(b"\x89PNG")


def test_a_run_of_ours_is_warmed_up_measured_checked_and_stored(tmp_path):
    case, console = CASES["volume-12"], Console(file=io.StringIO(), markup=False)
    run = replace(case.run, solver="paper", time_limit=None, starts=2)
    make_runs([run], store.Store(tmp_path), 2, console)
    record = store.Store(tmp_path).load([run])[run]
    assert console.file.getvalue().startswith("[1/2] warmed up on rules/volume-12.vrp\n[2/2]")
    assert (record.failure, record.certified) == ("", True)
    assert record.cost >= case.best_known
    assert 0 < record.first_plan_seconds < record.seconds


def test_runs_of_other_code_are_marked_and_fresh_makes_them_due(tmp_path):
    current = RunRecord(
        cost=5000, certified=True, code=store.code("hybrid"), machine=store.machine()
    )
    store.Store(tmp_path).save(OURS.run(CASES["volume-12"]), current)
    store.Store(tmp_path).save(OURS.run(PLAIN), replace(current, code="hybridvrp 0.0 (00000000)"))
    arguments = [*SMALL, "--match=cvrp", "--match=volume", "--no-run"]
    kept = bench(tmp_path, *arguments)
    assert "1 of the stored runs measured other code" in kept.stderr
    assert "Due in all: 0 runs" in kept.stderr
    marked = [line.split()[1] for line in kept.stdout.splitlines() if "% (old)" in line]
    assert marked == ["cvrp-12"]
    assert "Due in all: 1 run," in bench(tmp_path, *arguments, "--fresh").stderr
    assert "Due in all: 2 runs" in bench(tmp_path, *arguments, "--repeat").stderr


def test_a_failed_run_of_ours_fails_the_command(tmp_path):
    store.Store(tmp_path).save(OURS.run(PLAIN), RunRecord("no answer after 22 s"))
    done = bench(tmp_path, *SMALL, "--match=cvrp")
    assert done.returncode == 1
    assert "cvrp-12, hybridvrp: no answer after 22 s" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["papers"], "no suite 'papers' here. Choose from: sample, table4"),
        (["rules", "--only=x-ten"], "no part 'x-ten' here. Choose from: rules"),
        (["rules", "--solver=pyvrp"], "no run that fits"),
        (["rules", "--time-limit=nan"], "above 0"),
        (["rules", "--only=cmt"], "Run `hybridvrp bench instances`"),
    ],
)
def test_bad_choices_say_what_to_do(tmp_path, arguments, message):
    done = bench(tmp_path, *arguments)
    assert done.returncode == 2
    assert message in " ".join(done.stderr.split())


def test_the_cost_is_the_checkers_and_a_plan_that_breaks_a_rule_fails(tmp_path):
    folder, stop = tmp_path / "instances/set", threading.Event()
    folder.mkdir(parents=True)
    (folder / "a.vrp").write_text((INSTANCES / PLAIN.run.file).read_text())
    routes = (INSTANCES / "rules/cvrp-12.sol").read_text().rpartition("Cost")[0]
    (folder / "a.sol").write_text(routes + "Cost 1\n")
    run = RunSpec("set/a.vrp", PUBLISHED)
    assert measure(run, store.Store(tmp_path), stop).cost == PLAIN.best_known
    refused = measure(replace(run, vehicles=1), store.Store(tmp_path), stop)
    assert refused.failure.startswith("the checker refuses the plan")
    assert refused.cost is None


def test_no_stage_of_the_papers_method_is_worse_than_savings_alone(tmp_path):
    runs = [replace(PLAIN.run, solver=stage, time_limit=None) for stage in STAGES]
    savings, *later = (measure(run, store.Store(tmp_path), threading.Event()) for run in runs)
    assert [record.failure for record in (savings, *later)] == ["", "", ""]
    assert all(PLAIN.best_known <= record.cost <= savings.cost for record in later)

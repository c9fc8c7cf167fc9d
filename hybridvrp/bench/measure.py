"""Make one run in a process of its own, and have `hybridvrp check` judge its plan in another."""

import datetime
import json
import signal
import statistics
import sys
import threading
from dataclasses import asdict, replace
from pathlib import Path

from hybridvrp.bench.instances import arguments, locate, replace_file
from hybridvrp.bench.meter import Reading, meter
from hybridvrp.bench.programs import run_ails2, run_filo2
from hybridvrp.bench.runs import AILS2, COMMANDS, FILO2, METHODS, PUBLISHED, RunRecord, RunSpec
from hybridvrp.bench.store import Store, code, machine
from hybridvrp.system.cores import ONE_THREAD

HYBRIDVRP = (sys.executable, "-m", "hybridvrp")
PATIENCE = 900  # Seconds, for what is not being timed: compiling and checking.
WARM_UP_SECONDS = 1
COMMAND_REPEATS = 5


def measure(run: RunSpec, store: Store, stop: threading.Event) -> RunRecord:
    measured = code(run.solver)
    file = locate(run.file, store.folder)
    if run.solver in COMMANDS:
        record = _time_command(run, stop)
    elif run.solver == PUBLISHED:
        record = _checked(RunRecord(), run, file, file.with_suffix(".sol"), stop)
    elif run.solver == AILS2:
        record = _cost_as_printed(run, file, stop)
    elif run.solver == FILO2:
        record = _with_plan(*run_filo2(run, file, stop), run, file, store, stop)
    else:
        record = _solve(run, file, store, stop)
    if code(run.solver) != measured:
        measured += ", edited during the run"
    date = datetime.datetime.now().isoformat(timespec="seconds")
    return replace(record, code=measured, machine=machine(), date=date)


def warm_up(run: RunSpec, store: Store, stop: threading.Event) -> None:
    """Compile the kernels that runs like this one need. An error will show in the run itself."""
    brief = replace(run, time_limit=WARM_UP_SECONDS, starts=None, iterations=None, workers=1)
    meter(_command(brief, locate(run.file, store.folder)), PATIENCE, stop)


def _solve(run: RunSpec, file: Path, store: Store, stop: threading.Event) -> RunRecord:
    timed = run
    if run.timed_by:
        earlier = store.load([run.timed_by]).get(run.timed_by)
        if earlier is None or earlier.failure:
            return RunRecord("FILO2, whose time it was to have, gave no plan")
        timed = replace(run, time_limit=earlier.seconds)
    environment = None if run.solver in METHODS else ONE_THREAD
    reading = meter(_command(timed, file), timed.deadline, stop, environment)
    record = _with_plan(reading, reading.stdout.encode(), run, file, store, stop)
    if reading.status != 0 or run.solver not in METHODS:
        return record
    result = json.loads(reading.stdout)
    return replace(
        record,
        certified=record.certified and result["certified"],
        first_plan_seconds=result["history"][0][0] if result["history"] else None,
        steps=result["iterations"],
    )


def _with_plan(
    reading: Reading, written: bytes, run: RunSpec, file: Path, store: Store, stop: threading.Event
) -> RunRecord:
    """Store what a solver wrote, and check it."""
    replace_file(store.path(run, ".log"), reading.stderr.encode())
    if (record := _record_of(reading)).failure:
        return record
    plan = store.path(run, ".json" if run.solver in METHODS else ".sol")
    replace_file(plan, written)
    return _checked(record, run, file, plan, stop)


def _cost_as_printed(run: RunSpec, file: Path, stop: threading.Event) -> RunRecord:
    reading, cost = run_ails2(run, file, stop)
    if (record := _record_of(reading)).failure:
        return record
    return replace(record, cost=cost, failure="it printed no cost" if cost is None else "")


def _record_of(reading: Reading) -> RunRecord:
    return RunRecord(
        failure="" if reading.status == 0 else _failure(reading),
        seconds=reading.seconds,
        cpu_seconds=reading.cpu_seconds,
        peak_bytes=reading.peak_bytes,
    )


def _command(run: RunSpec, file: Path) -> list[str]:
    if run.solver in METHODS:
        method = f"--method={run.solver}"
        return [*HYBRIDVRP, "solve", *arguments(file), "--json", method, *run.options]
    return [sys.executable, "-m", "hybridvrp.bench.child", str(file), json.dumps(asdict(run))]


def _checked(
    record: RunRecord, run: RunSpec, file: Path, plan: Path, stop: threading.Event
) -> RunRecord:
    command = [*HYBRIDVRP, "check", *arguments(file), str(plan), "--json", *run.reading]
    reading = meter(command, PATIENCE, stop)
    try:
        result = json.loads(reading.stdout)
    except ValueError:
        return replace(record, failure=f"the check failed: {_failure(reading)}")
    if not result["feasible"]:
        reason = result["violations"][0]["message"]
        return replace(record, failure=f"the checker refuses the plan: {reason}")
    routes = len(result["routes"])
    return replace(record, cost=result["cost"], routes=routes, certified=result["certified"])


def _time_command(run: RunSpec, stop: threading.Event) -> RunRecord:
    command = [sys.executable, *COMMANDS[run.solver]]
    readings = [meter(command, run.deadline, stop) for _ in range(COMMAND_REPEATS)]
    return RunRecord(
        failure=next((_failure(reading) for reading in readings if reading.status != 0), ""),
        seconds=statistics.median(reading.seconds for reading in readings),
    )


def _failure(reading: Reading) -> str:
    if reading.status is None:
        return f"no answer after {reading.seconds:.0f} s"
    if reading.status < 0:
        return f"ended by a signal ({signal.strsignal(-reading.status)})"
    last_line = reading.stderr.strip().rpartition("\n")[2]
    return f"exit {reading.status}: {last_line}"

"""Finished runs, a file each, stamped with the code and the machine that they measured."""

import hashlib
import json
import os
import platform
import re
from collections.abc import Iterable
from dataclasses import asdict
from functools import cache
from importlib import metadata
from pathlib import Path

import psutil

from hybridvrp.bench.instances import replace_file
from hybridvrp.bench.programs import program, why_absent
from hybridvrp.bench.runs import LIBRARIES, PROGRAMS, STAGES, RunRecord, RunSpec
from hybridvrp.bundled import MODELS

_BENCH = Path(__file__).parent


class Store:
    """The `runs` folder of a benchmark folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, run: RunSpec, suffix: str) -> Path:
        return self.folder / "runs" / f"{run.key}{suffix}"

    def load(self, runs: Iterable[RunSpec]) -> dict[RunSpec, RunRecord]:
        """The records there are. A file that cannot be read counts as a run still to make."""
        records = {}
        for run in runs:
            try:
                records[run] = RunRecord(**json.loads(self.path(run, ".run").read_bytes()))
            except (OSError, ValueError, TypeError):
                continue
        return records

    def save(self, run: RunSpec, record: RunRecord) -> None:
        replace_file(self.path(run, ".run"), json.dumps(asdict(record), indent=1).encode())


def outdated(records: dict[RunSpec, RunRecord]) -> set[RunSpec]:
    """The runs that measured other code than today's, or another machine."""
    today = {solver: (code(solver), machine()) for solver in {run.solver for run in records}}
    return {run for run, old in records.items() if (old.code, old.machine) != today[run.solver]}


def code(solver: str) -> str:
    """A version and a hash of the sources. A peer's runs outlive changes to our search."""
    if solver in PROGRAMS:
        return solver if why_absent(solver) else f"{solver} ({_digest([program(solver)])})"
    if solver in LIBRARIES:
        adapter = _BENCH / "peers" / f"{solver}.py"
        return f"{solver} {version(solver)} ({_digest([adapter])})"
    sources = {
        path
        for root in (_BENCH.parent, MODELS)
        for path in root.rglob("*")
        if path.suffix in (".py", ".mzn") and not path.is_relative_to(_BENCH)
    }
    if solver in STAGES:
        sources.add(_BENCH / "stages.py")
    return f"hybridvrp {version('hybridvrp')} ({_digest(sources)})"


def version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


@cache
def machine() -> str:
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, "
        f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    )


def _processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    found = cpuinfo.exists() and re.search(r"model name\s*: (.+)", cpuinfo.read_text())
    return found[1].strip() if found else platform.processor() or "unknown processor"


def _digest(paths: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()[:8]

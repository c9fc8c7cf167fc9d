"""The peers that are programs, which the user builds from source. Both plan by capacity alone."""

import os
import re
import shutil
import tempfile
import threading
from pathlib import Path

from hybridvrp.bench.meter import Reading, meter
from hybridvrp.bench.runs import AILS2, FILO2, RunSpec

VARIABLES = {AILS2: "HYBRIDVRP_AILS2", FILO2: "HYBRIDVRP_FILO2"}


def program(solver: str) -> Path:
    return Path(os.environ.get(VARIABLES[solver], "")).expanduser().absolute()


def why_absent(solver: str) -> str:
    """Empty if it can be run."""
    variable = VARIABLES[solver]
    if not os.environ.get(variable):
        return f"{variable} does not give its path"
    if not program(solver).is_file():
        return f"{variable} names {program(solver)}, which is no file"
    if solver == AILS2:
        return "" if shutil.which("java") else "there is no java on the PATH"
    return "" if os.access(program(solver), os.X_OK) else f"{program(solver)} is not executable"


def run_ails2(run: RunSpec, file: Path, stop: threading.Event) -> tuple[Reading, float | None]:
    """With the last cost that it printed. It gives no plan, and takes no seed."""
    command = ["java", "-XX:+UseSerialGC", "-jar", str(program(AILS2)), "-file", str(file)]
    command += ["-rounded", "true", "-stoppingCriterion", "Time", "-limit", f"{run.time_limit}"]
    reading = meter(command, run.deadline, stop)
    costs = re.findall(r"^solution quality: (\d[\d.E]*)", reading.stdout, re.M)
    return reading, float(costs[-1]) if costs else None


def run_filo2(run: RunSpec, file: Path, stop: threading.Event) -> tuple[Reading, bytes]:
    """With its plan, as a `.sol`."""
    command = [str(program(FILO2)), str(file), "--coreopt-iterations", str(run.filo2_iterations)]
    with tempfile.TemporaryDirectory() as folder:
        command += ["--seed", str(run.seed or 0), "--outpath", folder + os.sep]
        reading = meter(command, run.deadline, stop)
        return reading, b"".join(plan.read_bytes() for plan in Path(folder).glob("*.sol"))

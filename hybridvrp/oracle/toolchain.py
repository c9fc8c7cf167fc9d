"""Finds MiniZinc and Gecode, and starts Gecode."""

import json
import os
import re
import shutil
import warnings
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from hybridvrp.errors import ModelError
from hybridvrp.oracle import installation
from hybridvrp.system import processes
from hybridvrp.system.processes import Finished, TimeLeft, unlimited, within

OLDEST, NEWEST = (2, 6), (2, 10)
GECODE_MEMORY = 8 * 2**30
TIMEOUT_SECONDS = 30.0
HOW_TO_INSTALL = (
    "install MiniZinc 2.6 or later with Gecode: `apt install minizinc` on Debian and Ubuntu, "
    "`brew install minizinc` on macOS, elsewhere the bundle from https://www.minizinc.org"
)

# It has a set and a float, as every model has: Gecode can be built without either.
_TINY_MODEL = """var set of 1..3: s;
var 1..9: n :: output_var;
var 2.5..9.0: x;
constraint set_card(s,n);
constraint int2float(n,x);
solve satisfy;
"""


class Toolchain(NamedTuple):
    """The two programs, with their versions."""

    minizinc: Path
    minizinc_version: str
    gecode: Path
    gecode_version: str


class ToolchainMissing(ModelError):
    """MiniZinc or Gecode is not installed, or does not start."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}; {HOW_TO_INSTALL}")
        self.cause = cause


class GecodeFailed(Exception):
    """Gecode did not start, or crashed. The message says why."""


def find() -> Toolchain:
    """The programs that the environment points to."""
    return _find(os.environ.get("PATH"), os.environ.get("MZN_SOLVER_PATH"))


def versions() -> str:
    """What `--version` says of MiniZinc and Gecode."""
    try:
        found = find()
    except ToolchainMissing as error:
        return str(error)
    lines = [f"MiniZinc {found.minizinc_version}, Gecode {found.gecode_version}"]
    if trouble := gecode_trouble():
        lines += [trouble, "Until Gecode runs, no plan is certified."]
    else:
        lines.append("Gecode starts, and solves a test model.")
    if numbers(found.minizinc_version)[:2] > NEWEST:
        lines.append(f"This MiniZinc is newer than {_dotted(NEWEST)}, the last that was tested.")
    return "\n".join(lines)


def run_gecode(flatzinc: str, flags: Sequence[str], time_left: TimeLeft) -> Finished:
    """Raises `GecodeFailed` unless Gecode ends well, or is still running when the time is up."""
    program = find().gecode
    try:
        finished = processes.run(
            [program, *flags, "-"],
            time_left,
            stdin=flatzinc,
            env=_environment(program),
            memory=GECODE_MEMORY,
        )
    except OSError as error:
        raise GecodeFailed(
            f"Gecode could not be started ({error.strerror}): check {program}, or {HOW_TO_INSTALL}"
        ) from None
    if not finished.code:
        return finished
    if missing := installation.missing_library(program, finished):
        raise GecodeFailed(f"Gecode could not be started: {missing}")
    crash = f"Gecode crashed ({failure_text(finished)})"
    raise GecodeFailed(installation.missing_function(finished) or crash)


def gecode_trouble(time_left: TimeLeft = unlimited) -> str:
    """Why Gecode does not solve a tiny model; "" if it does, or if the time ends first."""
    try:
        finished = run_gecode(_TINY_MODEL, [], within(TIMEOUT_SECONDS, time_left))
    except GecodeFailed as error:
        return str(error)
    if finished.code is None:
        return "Gecode hangs on a test model" if time_left() > 0 else ""
    return "" if "n = 3;" in finished.stdout else "Gecode does not solve a test model"


def failure_text(finished: Finished) -> str:
    said = " ".join(finished.stderr.split())[:200]
    return f"{finished.ending}{said and ': '}{said}"


def numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, version.split(".")))


@lru_cache(maxsize=4)
def _find(_path: str | None, solver_path: str | None) -> Toolchain:
    minizinc = _minizinc()
    version = _version(minizinc)
    try:
        solvers = json.loads(_printed(minizinc, "--solvers-json"))
    except ValueError:
        raise ToolchainMissing("MiniZinc does not run (no list of solvers)") from None
    chosen = tuple(solver_path.split(os.pathsep)) if solver_path else ()
    solvers.sort(
        key=lambda solver: not solver["extraInfo"].get("configFile", "").startswith(chosen)
    )
    for solver in solvers:
        program = solver["extraInfo"].get("executable")
        if solver["id"].endswith(".gecode") and program:
            return Toolchain(minizinc, version, Path(program), solver["version"])
    raise ToolchainMissing(f"MiniZinc {version} was found, but without Gecode")


def _minizinc() -> Path:
    """The one on the PATH, or else one where its installer puts it."""
    if program := shutil.which("minizinc"):
        return Path(program)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The import warns if it finds no program.
            import minizinc  # Only here, as that is slow.

        driver = minizinc.Driver.find()
    except Exception as error:  # The package raises anything from AssertionError to OSError.
        raise ToolchainMissing(f"MiniZinc does not run ({str(error) or 'no version'})") from None
    if driver is None:
        raise ToolchainMissing("MiniZinc was not found")
    return driver.executable


def _version(minizinc: Path) -> str:
    found = re.search(r"version (\d+\.\d+\.\d+)", _printed(minizinc, "--version"))
    if not found:
        raise ToolchainMissing("MiniZinc does not run (no version)")
    if numbers(found[1]) < OLDEST:
        raise ToolchainMissing(f"MiniZinc {found[1]} at {minizinc} is too old")
    return found[1]


def _printed(minizinc: Path, flag: str) -> str:
    try:
        finished = processes.run([minizinc, flag], within(TIMEOUT_SECONDS, unlimited))
    except OSError as error:
        raise ToolchainMissing(f"MiniZinc does not run ({error})") from None
    if finished.code:
        missing = installation.missing_library(minizinc, finished)
        raise ToolchainMissing(f"MiniZinc does not run ({missing or failure_text(finished)})")
    return finished.stdout


def _environment(gecode: Path) -> dict[str, str] | None:
    """Windows looks for DLLs on the PATH, and the bundle has Gecode's one folder above it."""
    bundle = gecode.parent.parent
    if not any(bundle.glob("*.dll")):
        return None
    return os.environ | {"PATH": f"{bundle}{os.pathsep}{os.environ.get('PATH', '')}"}


def _dotted(version: Sequence[int]) -> str:
    return ".".join(map(str, version))

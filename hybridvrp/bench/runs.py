"""One solver on one file, and what was measured of it."""

import os
from dataclasses import asdict, dataclass, replace
from pathlib import Path, PurePosixPath

METHODS = ("hybrid", "paper")
STAGES = ("savings", "descent", "lagrangian")  # The paper's method, cut short after each part.
LIBRARIES = ("pyvrp", "pyvroom", "hygese", "ortools")  # Named as their distributions are.
AILS2, FILO2 = PROGRAMS = "ails2", "filo2"
PEERS = (*LIBRARIES, *PROGRAMS)
COMMANDS = {"import": ("-c", "import hybridvrp"), "help": ("-m", "hybridvrp", "--help")}
PUBLISHED = "published"  # Solves nothing: its plan is the `.sol` beside the file.
SOLVERS = (*METHODS, *STAGES, *PEERS, *COMMANDS, PUBLISHED)

OWN_RULES = Path(__file__).with_name("rules")  # Models and tables that only the benchmarks use.

_READING = ("rounding", "vehicles", "capacity", "speed", "model", "data")


@dataclass(frozen=True)
class RunSpec:
    """All that decides a measurement, so that parts which ask for equal runs share one.

    The fields after `solver` are options of `hybridvrp solve`, but for the last.
    """

    file: str
    solver: str
    rounding: str | None = None
    vehicles: int | None = None
    capacity: int | None = None
    speed: float | None = None
    model: str | None = None  # A bundled one, or with `.mzn` a file in OWN_RULES.
    data: str | None = None
    fewest_vehicles: bool = False
    time_limit: float | None = None
    starts: int | None = None
    iterations: int | None = None
    workers: int = 1
    seed: int | None = None
    filo2_iterations: int | None = None  # Any other solver gets the time that FILO2 took for them.

    @property
    def key(self) -> str:
        """A file name that no other run has."""
        file = PurePosixPath(self.file)
        options = [option[2:].replace(f"{OWN_RULES}{os.sep}", "") for option in self.options]
        options += [option[2:] for option in self._options("filo2_iterations")]
        return ",".join(filter(None, [file.parent.name, file.stem, self.solver, *options]))

    @property
    def options(self) -> list[str]:
        """For `hybridvrp solve`."""
        aim = ["--fewest-vehicles"] if self.fewest_vehicles else []
        effort = "time_limit", "starts", "iterations", "workers", "seed"
        return self._options(*_READING, *effort) + aim

    @property
    def timed_by(self) -> "RunSpec | None":
        """The run whose wall time is this one's limit."""
        is_timed = self.filo2_iterations and self.solver != FILO2
        return replace(self, solver=FILO2, workers=1) if is_timed else None

    @property
    def reading(self) -> list[str]:
        """Those options that say what the problem is: `hybridvrp check` needs them too."""
        return self._options(*_READING)

    @property
    def deadline(self) -> float:
        """Seconds after which the run counts as hung."""
        return 3600 if self.time_limit is None else 1.25 * self.time_limit + 20

    def _options(self, *names: str) -> list[str]:
        values = asdict(self)
        if self.model and self.model.endswith(".mzn"):
            values["model"] = str(OWN_RULES / self.model)
        return [
            f"--{name.replace('_', '-')}={value if isinstance(value, str) else f'{value:.12g}'}"
            for name in names
            if (value := values[name]) is not None
        ]


@dataclass(frozen=True)
class RunRecord:
    """`failure` says why there is no plan that the checker accepts; `cost` is the checker's."""

    failure: str = ""
    cost: float | None = None
    routes: int | None = None
    certified: bool = False
    seconds: float | None = None
    cpu_seconds: float | None = None
    peak_bytes: int | None = None
    first_plan_seconds: float | None = None
    steps: int | None = None
    code: str = ""
    machine: str = ""
    date: str = ""

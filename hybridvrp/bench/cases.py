"""The sets of files, each read as its best known costs assume."""

import json
import re
from dataclasses import replace
from pathlib import PurePosixPath

from hybridvrp.bench import day
from hybridvrp.bench.instances import MADE_UP, OWN, RANDOM, RULES, Entry, index, read_csv
from hybridvrp.bench.parts import BEST_KNOWN, Case
from hybridvrp.bench.runs import RunRecord, RunSpec
from hybridvrp.bundled import INSTANCES

THE_PAPER = "the paper"
HGS = "HGS-CVRP"

_X_TEN = (101, 157, 200, 251, 303, 401, 502, 655, 801, 1001)
_X_SHORT = (101, 125, 176, 200, 344, 655, 733, 936)
_X_HARD = (125, 176, 251, 303, 344, 459, 573, 733, 936, 1001)
# With the optimum on seven stops, by enumeration.
_HARD_RULES = {
    "piecewise-global": 676.78,
    "soft-windows-delay": 324.94,
    "cumulative-deck": 306.93,
    "lunch-shift": 328.36,
    "bin-packing": 382.20,
    "incompat-enum": 402.15,
}


def folder(name: str, seconds: float) -> list[Case]:
    """The public files of one set that have a best known cost, in natural order."""
    entries = [e for e in index().values() if e.best_known and e.file.startswith(f"{name}/")]
    entries.sort(key=lambda entry: re.sub(r"\d+", lambda digits: digits[0].zfill(9), entry.file))
    return [_case(entry, seconds) for entry in entries]


def x_ten(seconds: float) -> list[Case]:
    return _x(_X_TEN, seconds)


def x_short(seconds: float) -> list[Case]:
    """Their routes are short and full."""
    return _x(_X_SHORT, seconds)


def x_hard(seconds: float) -> list[Case]:
    return _x(_X_HARD, seconds)


def with_seeds(rows: list[Case], seeds: int) -> list[Case]:
    """The first is the default, so that other parts share its run."""
    return [
        replace(case, name=f"{case.name}, seed {seed}", run=replace(case.run, seed=seed or None))
        for case in rows
        for seed in range(seeds)
    ]


def in_filo2s_time(rows: list[Case], iterations: int) -> list[Case]:
    return [
        replace(case, run=replace(case.run, time_limit=None, filo2_iterations=iterations))
        for case in rows
    ]


def pairs(seconds: float, large: bool = False) -> list[Case]:
    """Li and Lim's files of 100 and 200 stops, or those of 1,000."""
    return [case for case in folder("pairs", seconds) if ("_10_" in case.name) == large]


def fewest_vehicles(rows: list[Case]) -> list[Case]:
    entries = index()
    return [
        replace(
            case,
            run=replace(case.run, fewest_vehicles=True),
            quoted={BEST_KNOWN: RunRecord(routes=int(entries[case.run.file].vehicles))},
        )
        for case in rows
    ]


def classic(seconds: float) -> list[Case]:
    """Their costs assume at most k vehicles, k as in the name."""
    return [
        replace(case, run=replace(case.run, vehicles=int(case.name.rpartition("-k")[2])))
        for case in folder("classic", seconds)
    ]


def table4(seconds: float) -> list[Case]:
    return [
        Case(
            row["instance"],
            RunSpec(
                row["file"],
                "",
                rounding="exact",
                vehicles=int(row["vehicles"]),
                capacity=int(row["capacity"]),
                time_limit=seconds,
            ),
            float(row["paper_best_known"]),
            {
                THE_PAPER: RunRecord(
                    cost=float(row["paper_cost"]), seconds=float(row["paper_seconds"])
                ),
                HGS: RunRecord(cost=float(row["hgs_cost"])),
            },
        )
        for row in read_csv("table4.csv")
    ]


def optima(seconds: float) -> list[Case]:
    entries = index()
    rounded = _case(entries["classic/A-n32-k5.vrp"], seconds)
    exact = Case("A-n32-k5, exact", replace(rounded.run, rounding="exact"), 787.08)
    return [rounded, exact, _case(entries["matrix/E-n13-k4.vrp"], seconds)]


def belgium() -> list[Case]:
    entries, limits = index(), {"Leuven1": 60, "Antwerp1": 60, "Flanders2": 300}
    return [_case(entries[f"belgium/{name}.vrp"], seconds) for name, seconds in limits.items()]


def published() -> list[Case]:
    """The files that come with a plan."""
    entries = index()
    return [
        replace(_case(entry, None), name=file)
        for file, entry in entries.items()
        if entry.best_known and str(PurePosixPath(file).with_suffix(".sol")) in entries
    ]


def rules(stops: int, seconds: float) -> list[Case]:
    """Our own files, each with the bundled model of its name and the cost of its `.sol`."""
    return [
        Case(
            plan.stem,
            RunSpec(
                f"{RULES}/{plan.stem}.vrp",
                "",
                model=plan.stem.rpartition("-")[0],
                time_limit=seconds,
            ),
            float(plan.read_text().rpartition("Cost")[2]),
        )
        for plan in sorted((INSTANCES / RULES).glob(f"*-{stops}.sol"))
    ]


def rule_days() -> list[Case]:
    """The samples that are tables, each with the bundled model of its name."""
    rows = []
    for best in sorted((INSTANCES / RULES).glob("*/best.json")):
        name = best.parent.name
        run = RunSpec(f"{RULES}/{name}/stops.csv", "", model=name, starts=2, iterations=20_000)
        rows.append(Case(name, run, round(json.loads(best.read_bytes())["cost"], 2)))
    return rows


def hard_rules(stops: int, seconds: float) -> list[Case]:
    """Rules with globals, own variables and pairs, on 7 or 200 stops."""
    capacity, is_small = 50 if stops == 7 else 100, stops == 7
    run = RunSpec("", "", capacity=capacity, time_limit=seconds)
    return [
        Case(
            name,
            replace(run, file=f"{OWN}/{name}-{stops}.csv", model=f"{name}.mzn"),
            optimum if is_small else None,
        )
        for name, optimum in _HARD_RULES.items()
    ]


def products(model: str, seconds: float) -> Case:
    """1,000 stops, each with a product and an effort."""
    run = RunSpec(f"{OWN}/products-1000.csv", "", capacity=100, model=model, time_limit=seconds)
    return Case(model.removesuffix(".mzn"), run)


def random(stops: int, seconds: float) -> Case:
    return Case(f"random-{stops}", RunSpec(f"{RANDOM}/random-{stops}.vrp", "", time_limit=seconds))


def made_up_day(stops: int, seconds: float) -> Case:
    run = RunSpec(f"{MADE_UP}/day-{stops}.csv", "", speed=day.SPEED, time_limit=seconds)
    return Case(f"day-{stops}", run)


def _x(sizes: tuple[int, ...], seconds: float) -> list[Case]:
    prefixes = tuple(f"X-n{size}-" for size in sizes)
    return [case for case in folder("x", seconds) if case.name.startswith(prefixes)]


def _case(entry: Entry, seconds: float | None) -> Case:
    run = RunSpec(entry.file, "", rounding=entry.rounding, time_limit=seconds)
    return Case(PurePosixPath(entry.file).stem, run, float(entry.best_known))

"""The suites: which files, which solvers, and the targets."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import PurePosixPath

from hybridvrp.bench import cases
from hybridvrp.bench.parts import (
    BEST_KNOWN,
    CERTIFIED,
    COST,
    EXTRA_VEHICLES,
    FIRST_PLAN,
    GAP,
    MEMORY,
    OVERRUN,
    STEP_RATE,
    STEPS,
    VEHICLES,
    WALL,
    Case,
    Figure,
    Part,
    SolverColumn,
)
from hybridvrp.bench.runs import AILS2, FILO2, PUBLISHED, RunSpec

GIB = 2**30 / 1e6  # In the megabytes that MEMORY counts.

OURS = SolverColumn("hybridvrp", "hybrid")
HYBRID = SolverColumn("hybrid", "hybrid")  # The same, where both columns are ours.
PAPER = SolverColumn("paper method", "paper", changes={"time_limit": None, "starts": 100})
PYVRP = SolverColumn("PyVRP", "pyvrp")
VROOM = SolverColumn("VROOM", "pyvroom")
BEST = SolverColumn(BEST_KNOWN, measures=(VEHICLES,))
PEERS = (PYVRP, SolverColumn("HGS-CVRP", "hygese"), SolverColumn("OR-Tools", "ortools"))
AILS = SolverColumn("AILS-II", AILS2)
FILO = SolverColumn("FILO2", FILO2, (GAP, WALL))
UNCHECKED = "AILS-II gives no plan to check, so its cost is the one that it prints."
# Table 4's target for time is on two cores. The plan is the same on any number.
PAPER_ON_TWO = replace(PAPER, changes={**PAPER.changes, "workers": 2})


@cache
def suites() -> dict[str, list[Part]]:
    variants = [
        _variant("solomon", 10, 0.5),
        _variant("mixed-fleet", 10, 1.5),
        _variant("multi-depot", 10, 2),
        _variant("site-dependent", 10, 2),
        _variant("homberger", 60, 2),
        _beyond_vroom("trips", 10, 2, "it has neither reloads nor release times"),
        _beyond_vroom("one-of", 10, 0.5, "it has no alternatives"),
        _beyond_vroom("prizes", 30, 1.5, "its priorities are not weighed against distance"),
        _variant("backhauls", 30, 1),
        _pairs(),
        _small_fleets(),
        _large_fleets(),
    ]
    rules = [_rules(), _rule_speed(), _route_limits(), _small_rules(), _rule_days(), _visit_speed()]
    rules += [_by_visit(), _even_stops(), _small_hard_rules(), _hard_rules(), _pair_table()]
    full = {
        "paper": [_table4(), _stages(), _classic(), _optima()],
        "peers": [
            _x_ten(),
            _against_peers("x-10s", cases.folder("x", 10), 1 / 3),
            _against_peers("x-60s", cases.x_ten(60), 1 / 2),
            _against_ails("x-ails", cases.with_seeds(cases.folder("x", 10), 2), 0.6),
            _against_ails("x-short", cases.with_seeds(cases.x_short(10), 2), 0.75),
            _against_ails("x-hard", cases.x_hard(60), 0.7),
            _against_filo("x-filo2", cases.folder("x", 10), 10_000),
            Part("leuven", "3,000 stops beside PyVRP", cases.belgium()[:1], [OURS, PYVRP]),
        ],
        "rules": rules,
        "variants": [*variants, _published()],
        "scale": [_belgium(), *_large_peers(), _seeds(), _random(), _day(), _workers(), _startup()],
    }
    sample = [_x_ten(), _against_peers("x-five", cases.x_ten(10)[::2]), _tour(), _startup()]
    everything = [part for parts in full.values() for part in parts]
    return {"sample": sample, "table4": [_table4_by_its_method()], **full, "all": everything}


def _table4_by_its_method() -> Part:
    to_best = WALL._replace(name="time to its best plan")
    quoted = SolverColumn(cases.THE_PAPER, measures=(COST, GAP, to_best))
    columns = [quoted, PAPER_ON_TWO.showing(COST, GAP, WALL)]
    figures = [
        Figure("paper method: mean gap", PAPER_ON_TWO, limit=0.1, note="the paper: +0.17%"),
        Figure("paper method: all 50, two cores", PAPER_ON_TWO, WALL, sum, 900),
    ]
    return Part("table4", "The paper's Table 4", cases.table4(10), columns, figures)


def _table4() -> Part:
    part = _table4_by_its_method()
    columns = [*part.columns, SolverColumn(cases.HGS), HYBRID.showing(COST, GAP)]
    hybrid = Figure("hybrid: mean gap", HYBRID, limit=-0.16, note="HGS-CVRP: -0.17%")
    return replace(part, columns=columns, figures=[*part.figures, hybrid])


def _stages() -> Part:
    once = {"time_limit": None}
    columns = [
        SolverColumn("savings", "savings", changes=once),
        SolverColumn("with the descent", "descent", changes=once),
        SolverColumn("with the Lagrangian", "lagrangian", changes=once),
        replace(PAPER_ON_TWO, label="with 100 starts"),
    ]
    figures = [Figure(f"{column.label}: mean gap", column) for column in columns]
    title = "What each part of the paper's method earns on Table 4"
    return Part("stages", title, cases.table4(10), columns, figures, _family)


def _classic() -> Part:
    figures = [
        Figure("paper method: mean gap", PAPER, note="the paper: +0.65% on 91 instances"),
        Figure("hybrid: mean gap", HYBRID),
    ]
    title = "The classic sets by family"
    return Part("classic", title, cases.classic(2), [PAPER, HYBRID], figures, _family)


def _optima() -> Part:
    columns = [PAPER.showing(COST, GAP), HYBRID.showing(COST, GAP)]
    figures = [Figure(f"{each.label}: largest gap", each, GAP, max, 0) for each in columns]
    return Part("optima", "Small known optima", cases.optima(2), columns, figures)


def _x_ten() -> Part:
    figures = [
        Figure("mean gap", OURS, limit=0.5, note="HGS-CVRP: 1.2%, PyVRP: 1.5%"),
        Figure("longest time past the limit", OURS, OVERRUN, max, 1),
        Figure("largest peak memory", OURS, MEMORY, max, 500, "under"),
        Figure("longest time to the first plan", OURS, FIRST_PLAN, max, 2),
        Figure("mean steps a second", OURS, STEP_RATE),
    ]
    column = OURS.showing(GAP, COST, WALL, MEMORY, FIRST_PLAN, STEP_RATE)
    return Part("x-ten", "Ten X files", cases.x_ten(10), [column], figures)


def _against_peers(name: str, rows: list[Case], share: float | None = None) -> Part:
    figures = [Figure("mean gap", OURS, limit=share, against=peer) for peer in PEERS]
    return Part(name, f"{len(rows)} X files beside the peers", rows, [OURS, *PEERS], figures)


def _against_ails(name: str, rows: list[Case], share: float | None = None) -> Part:
    figures = [Figure("mean gap", OURS, limit=share, against=AILS)]
    title = f"{len(rows)} runs beside AILS-II"
    return Part(name, title, rows, [OURS, AILS], figures, remarks=[UNCHECKED])


def _against_filo(name: str, rows: list[Case], iterations: int) -> Part:
    title = f"{len(rows)} files in FILO2's time for {iterations:,} iterations"
    figures = [Figure("mean gap", OURS, limit=0.6, against=FILO)]
    return Part(name, title, cases.in_filo2s_time(rows, iterations), [OURS, FILO], figures)


def _large_peers() -> list[Part]:
    rows = cases.folder("belgium", 60)
    filo = _against_filo("belgium-filo2", rows, 45_000)
    each = [Figure(f"{n}: gap", OURS, limit=1, files=(n,), against=FILO) for n in _names(rows)]
    ails = _against_ails("belgium-ails", _pick(rows, "Leuven1", "Antwerp1", "Antwerp2"))
    return [replace(filo, figures=[*filo.figures, *each]), ails]


def _seeds() -> Part:
    rows = cases.with_seeds(_pick(cases.folder("belgium", 60), "Antwerp2"), 5)
    figures = [Figure("worst gap less the best", OURS, GAP, _spread, 0.3)]
    return Part("seeds", "Long routes, seed by seed", rows, [OURS], figures)


def _rules() -> Part:
    rows = cases.rules(200, 30)
    tanks = ("tanks-200",)
    others = tuple(name for name in _names(rows) if name not in tanks)
    figures = [
        Figure("mean gap", OURS, limit=1),
        Figure("largest gap, tanks apart", OURS, GAP, max, 2, files=others),
        Figure("tanks", OURS, limit=3, files=tanks),
    ]
    return Part("rules", "Rules on 200 stops", rows, [OURS.showing(GAP, COST, STEP_RATE)], figures)


def _rule_speed() -> Part:
    rows = _pick(cases.rules(200, 30), "districts-200", "goods-apart-200", "tolls-200")
    ruled = SolverColumn("with the rule", "hybrid", (STEP_RATE,))
    plain = SolverColumn("no rule", "hybrid", (STEP_RATE,), {"model": None})
    step_rate = Figure("", ruled, STEP_RATE, limit=1 / 3, relation="at least", against=plain)
    figures = [replace(step_rate, label=f"{n}: steps a second", files=(n,)) for n in _names(rows)]
    return Part("rule-speed", "What a rule costs the annealer", rows, [ruled, plain], figures)


def _route_limits() -> Part:
    rows = _pick(cases.folder("cmt", 30), *(f"CMT{n}" for n in (6, 7, 8, 9, 10, 13, 14)))
    figures = [Figure("mean gap", OURS, limit=0.5)]
    return Part("cmt", "Route limits", rows, [OURS.showing(GAP, COST)], figures)


def _small_rules() -> Part:
    figures = [Figure("largest gap to the optimum", OURS, GAP, max, 0)]
    columns = [OURS.showing(GAP, COST)]
    return Part("small-rules", "Rules on 12 stops", cases.rules(12, 5), columns, figures)


def _rule_days() -> Part:
    title = "Rules by visit and on the plan, on 7 stops"
    return _to_optimum("rule-days", title, cases.rule_days())


def _small_hard_rules() -> Part:
    title = "Globals, own variables and pairs, on 7 stops"
    return _to_optimum("small-hard-rules", title, cases.hard_rules(7, 10))


def _to_optimum(name: str, title: str, rows: list[Case]) -> Part:
    figures = [
        Figure("largest gap to the optimum", OURS, GAP, _farthest, 0),
        Figure("certified", OURS, CERTIFIED, min, 1, "at least"),
    ]
    return Part(name, title, rows, [OURS.showing(GAP, COST, WALL)], figures)


def _visit_speed() -> Part:
    rows = [cases.products(model, 30) for model in ("cleaning", "fuel", "rest", "balance")]
    ruled = SolverColumn("with the rule", "hybrid", (FIRST_PLAN, STEP_RATE))
    plain = SolverColumn("no rule", "hybrid", (STEP_RATE,), {"model": None})
    step_rate = Figure("", ruled, STEP_RATE, limit=1 / 8, relation="at least", against=plain)
    figures = [Figure("longest time to the first plan", ruled, FIRST_PLAN, max, 4)]
    figures += [replace(step_rate, label=f"{n}: steps a second", files=(n,)) for n in _names(rows)]
    title = "Rules by visit and on the plan, on 1,000 stops"
    return Part("visit-speed", title, rows, [ruled, plain], figures)


def _by_visit() -> Part:
    rows = [
        replace(case, run=replace(case.run, model=f"{case.run.model}-by-visit.mzn"))
        for case in _pick(cases.rules(200, 30), "urgent-first-200", "goods-apart-200")
    ]
    figures = [Figure("largest gap", OURS, GAP, max, 1)]
    column = OURS.showing(GAP, COST, STEP_RATE)
    return Part("by-visit", "Two bundled rules, rewritten by visit", rows, [column], figures)


def _even_stops() -> Part:
    (districts,) = _pick(cases.rules(200, 30), "districts-200")
    even = Case("within 2 of each other", replace(districts.run, model="even-stops.mzn"))
    bands = [
        Case(f"{k} to {k + 2}", replace(districts.run, model="stops-band.mzn", data=f"k={k}"))
        for k in range(6, 10)  # There are 21 routes or more.
    ]
    target = Figure("cost, beside the best band's", OURS, COST, min, 1.005, against=OURS)
    target = replace(target, files=(even.name,) * len(bands), against_files=_names(bands))
    title = "Routes with about as many stops, by a rule on the plan and by fixed bands"
    return Part("even-stops", title, [even, *bands], [OURS.showing(COST, VEHICLES)], [target])


def _hard_rules() -> Part:
    rows = cases.hard_rules(200, 30)
    long = [replace(case, name=f"{case.name}, long run") for case in cases.hard_rules(200, 300)]
    cost = Figure("", OURS, COST, limit=1.03, against=OURS)
    figures = [
        Figure("certified", OURS, CERTIFIED, min, 1, "at least", _names(rows)),
        Figure("fewest steps", OURS, STEPS, min, 100_000, "at least", _names(rows)),
        *(
            replace(cost, label=f"{name}: cost", files=(name,), against_files=(other,))
            for name, other in zip(_names(rows), _names(long), strict=True)
        ),
    ]
    title = "Globals, own variables and pairs, on 200 stops"
    return Part("hard-rules", title, rows + long, [OURS.showing(COST, STEPS)], figures)


def _pair_table() -> Part:
    figures = [
        Figure("time to the first plan", OURS, FIRST_PLAN, max, 10),
        Figure("peak memory", OURS, MEMORY, max, GIB, "under"),
    ]
    rows, column = [cases.products("incompat-enum.mzn", 30)], OURS.showing(FIRST_PLAN, MEMORY, COST)
    return Part("pair-table", "A table over pairs, on 1,000 stops", rows, [column], figures)


def _variant(folder: str, seconds: float, gap: float) -> Part:
    figures = [
        Figure("mean gap", OURS, limit=gap),
        Figure("mean gap", OURS, limit=1, against=PYVRP),
    ]
    return Part(folder, f"The {folder} set", cases.folder(folder, seconds), [OURS, PYVRP], figures)


def _beyond_vroom(folder: str, seconds: float, gap: float, reason: str) -> Part:
    remark = f"VROOM cannot state these problems: {reason}."
    return replace(_variant(folder, seconds, gap), remarks=[remark])


def _pairs() -> Part:
    figures = [
        Figure(label, OURS, measure, limit=1, against=peer)
        for label, measure in (("mean distance", COST), ("mean gap", GAP))
        for peer in (PYVRP, VROOM)
    ]
    columns = [column.showing(GAP, VEHICLES) for column in (OURS, PYVRP, VROOM)]
    remark = "The best known plans have the fewest vehicles, so a plan with more may be shorter."
    title = "Pairs, by distance alone"
    return Part("pairs", title, cases.pairs(10), columns, figures, remarks=[remark])


def _small_fleets() -> Part:
    target = Figure("vehicles above the best known, in all", OURS, EXTRA_VEHICLES, sum, 1)
    return _fewest_vehicles("pairs-fewest", "100 and 200", cases.pairs(30), target)


def _large_fleets() -> Part:
    target = Figure("vehicles in all", OURS, VEHICLES, sum, 1.03, against=BEST)
    return _fewest_vehicles("pairs-1000", "1,000", cases.pairs(120, large=True), target)


def _fewest_vehicles(name: str, stops: str, rows: list[Case], target: Figure) -> Part:
    peers = PYVRP, VROOM
    figures = [target, *(Figure("vehicles in all", OURS, VEHICLES, sum, against=p) for p in peers)]
    columns = [BEST, *(column.showing(VEHICLES, GAP) for column in (OURS, *peers))]
    title = f"Pairs on {stops} stops, fewest vehicles first"
    return Part(name, title, cases.fewest_vehicles(rows), columns, figures)


def _published() -> Part:
    column = SolverColumn("published plan", PUBLISHED, (GAP, COST))
    figures = [Figure("largest difference in cost", column, GAP, _farthest, 0.01, "under")]
    return Part("published", "Published plans, re-checked", cases.published(), [column], figures)


def _belgium() -> Part:
    leuven, antwerp, flanders = ("Leuven1",), ("Antwerp1",), ("Flanders2",)
    growth = Figure("", OURS, limit=15, files=flanders, against=OURS, against_files=leuven)
    figures = [
        Figure("Leuven1: gap", OURS, limit=0.6, files=leuven, note="FILO2, published: 0.42%"),
        Figure("Antwerp1: gap", OURS, limit=1, files=antwerp, note="FILO2, published: 0.52%"),
        Figure("Flanders2: gap", OURS, limit=3, files=flanders, note="FILO2, published: 2.13%"),
        Figure("Flanders2: peak memory", OURS, MEMORY, max, 2 * GIB, "under", flanders),
        replace(growth, label="memory, from 3,000 to 30,000 stops", measure=MEMORY),
        replace(growth, label="first plan, from 3,000 to 30,000 stops", measure=FIRST_PLAN),
    ]
    column = OURS.showing(GAP, WALL, MEMORY, FIRST_PLAN, STEP_RATE)
    return Part("belgium", "3,000 to 30,000 stops", cases.belgium(), [column], figures)


def _random() -> Part:
    figures = [
        Figure("certified", OURS, CERTIFIED, min, 1, "at least"),
        Figure("time past the limit", OURS, OVERRUN, max, 1),
        Figure("peak memory", OURS, MEMORY, max, GIB, "under"),
        Figure("time to the first plan", OURS, FIRST_PLAN, max, 20),
    ]
    column = OURS.showing(MEMORY, WALL, FIRST_PLAN, STEP_RATE, COST)
    return Part("random", "100,000 random stops", [cases.random(100_000, 120)], [column], figures)


def _day() -> Part:
    rows = [
        cases.made_up_day(1000, 60),
        replace(cases.made_up_day(1000, 600), name="day-1000, long run"),
        cases.made_up_day(10_000, 60),
    ]
    small, long, large = ((name,) for name in _names(rows))
    growth = Figure("", OURS, limit=15, files=large, against=OURS, against_files=small)
    figures = [
        Figure("certified", OURS, CERTIFIED, min, 1, "at least"),
        Figure("1,000 stops: time past the limit", OURS, OVERRUN, max, 1, files=small),
        Figure("1,000 stops: peak memory", OURS, MEMORY, max, GIB, "under", small),
        Figure(
            "1,000 stops: cost",
            OURS,
            COST,
            limit=1.03,
            files=small,
            against=OURS,
            against_files=long,
        ),
        replace(growth, label="memory, from 1,000 to 10,000 stops", measure=MEMORY),
        replace(growth, label="first plan, from 1,000 to 10,000 stops", measure=FIRST_PLAN),
    ]
    column = OURS.showing(MEMORY, WALL, FIRST_PLAN, STEP_RATE, COST, VEHICLES)
    return Part("day", "A made-up day with every field", rows, [column], figures)


def _workers() -> Part:
    x, large = cases.folder("x", 10), cases.belgium()[:2]
    one, two = (
        SolverColumn("one worker", "hybrid"),
        SolverColumn("two workers", "hybrid", (GAP,), {"workers": 2}),
    )
    better = Figure("", two, limit=1, relation="under", against=one)
    figures = [
        replace(better, label="X: mean gap with two", limit=0.8, files=_names(x)),
        *(replace(better, label=f"{name}: gap with two", files=(name,)) for name in _names(large)),
    ]
    return Part("workers", "One worker and two", x + large, [one, two], figures)


def _startup() -> Part:
    columns = [
        SolverColumn("import hybridvrp", "import", (WALL,)),
        SolverColumn("--help", "help", (WALL,)),
    ]
    figures = [Figure(column.label, column, WALL, max, 0.5, "under") for column in columns]
    return Part("startup", "Start-up time", [Case("median", RunSpec("", ""))], columns, figures)


def _tour() -> Part:
    rows = [
        *_pick(cases.rules(200, 30), "districts-200", "tolls-200"),
        *_pick(cases.folder("cmt", 30), "CMT7"),
        *_pick(cases.folder("solomon", 10), "R101", "RC205"),
        *_pick(cases.folder("mixed-fleet", 10), "X115-HVRP"),
        *_pick(cases.folder("multi-depot", 10), "PR12B"),
        *_pick(cases.folder("site-dependent", 10), "PR07"),
        *_pick(cases.folder("homberger", 60), "R1_10_1"),
        *_pick(cases.belgium(), "Leuven1"),
    ]
    return Part("tour", "A file or two of each kind", rows, [OURS.showing(GAP, WALL, MEMORY)])


def _pick(rows: list[Case], *names: str) -> list[Case]:
    by_name = {case.name: case for case in rows}
    return [by_name[name] for name in names]


def _names(rows: list[Case]) -> tuple[str, ...]:
    return tuple(case.name for case in rows)


def _family(case: Case) -> str:
    return PurePosixPath(case.run.file).name.partition("-")[0]


def _farthest(values: Iterable[float]) -> float:
    return max(map(abs, values))


def _spread(values: Sequence[float]) -> float:
    return max(values) - min(values)

"""From the models that the user names to the rules that the search and the checker ask."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from hybridvrp.bundled import MODELS
from hybridvrp.domain.problem import Problem
from hybridvrp.errors import ModelError
from hybridvrp.oracle import flatzinc, network, toolchain
from hybridvrp.oracle.data import Data, fill
from hybridvrp.oracle.flatten import Flat, Interface, flatten, interface
from hybridvrp.oracle.gecode import Gecode
from hybridvrp.oracle.gecode.model import LIBRARY, GecodeModel
from hybridvrp.oracle.gecode.undefined import undefined_results
from hybridvrp.oracle.mistakes import ModelWarning, NotFlattened, too_late
from hybridvrp.oracle.most_stops import notes_on_bound, states_capacity, with_visits
from hybridvrp.oracle.plan_mistakes import place_of
from hybridvrp.oracle.reading import locate, read_model
from hybridvrp.oracle.routes import with_partners
from hybridvrp.oracle.rules import LOST_NAME, Resources, Rules
from hybridvrp.oracle.source import Model
from hybridvrp.oracle.spelling import misspelt_words
from hybridvrp.oracle.vocabulary import vocabulary_data
from hybridvrp.system.processes import TimeLeft, unlimited, within

DEFAULT_MODEL = "cvrp"
MOST_SLOWDOWN = 3.0
AMPLE_SECONDS = 3.0
PROBED_ROUTES, PROBE_SECONDS = 200, 2.0
NO_CAPACITY = (
    "no model mentions `capacity`, so the vehicles have no capacity limit: "
    'start the model with include "cvrp.mzn"; to have one'
)


def load_rules(
    problem: Problem,
    models: Sequence[str | Path] = (),
    data: Data = (),
    time_left: TimeLeft = unlimited,
) -> Rules:
    """Flatten the models with their data. Raises ModelError on a mistake in either."""
    named = [models] if isinstance(models, str | Path) else models or [DEFAULT_MODEL]
    paths = {path.resolve(): path for path in map(locate, named)}
    sources = [read_model(path) for path in paths.values()]
    if not len(problem.customers):
        return _without_routes(problem)
    if _is_default(sources):  # A plan without a certificate is better than no time for a plan.
        time_left = within(max(AMPLE_SECONDS, time_left() / 2), time_left)
    try:
        with flatzinc.gc_paused():
            return _flattened(problem, sources, data, time_left)
    except toolchain.ToolchainMissing as error:
        if not _is_default(sources):
            raise ModelError(f"this model needs MiniZinc: {error}", sources[-1].path) from None
        return _stand_in(problem, sources[0], data, error.cause, f"; {toolchain.HOW_TO_INSTALL}")
    except NotFlattened as error:
        if not _is_default(sources):
            raise
        return _stand_in(problem, sources[0], data, error.cause)


def _flattened(problem: Problem, sources: list[Model], data: Data, time_left: TimeLeft) -> Rules:
    version, started = _version(), os.times()
    vocabulary, customers = vocabulary_data(problem), len(problem.customers)
    sources = [replace(source, data=vocabulary) for source in sources]
    sources, most_stops = with_visits(problem, sources, data)
    interfaces = [interface(source, time_left) for source in sources]
    open_parameters = [found.parameters for found in interfaces]
    filled = fill(problem, list(zip(sources, open_parameters, strict=True)), data)
    flats, models, undefined, misspelt = [], [], [], list[ModelWarning]()
    for source, found in zip(filled.models, interfaces, strict=True):
        flat = _for_network(source, found, time_left)
        flats.append(flat)
        _require_time(source, time_left)
        models.append(GecodeModel.of(source, found.variables, customers, flat, time_left))
        located = replace(models[-1], source=source)
        undefined += undefined_results(located, flat, problem, time_left)
        texts = [name for name, type_ in found.parameters.items() if type_.base == "string"]
        misspelt += misspelt_words(source, texts)
        _probe_costs(problem, located, time_left)
    checkpoint = partial(_require_time, sources[-1], time_left)
    try:
        rules = network.compile_rules(problem, flats, checkpoint, most_stops)
    except network.UncompiledPlanRuleError as error:
        raise ModelError(str(error), *place_of(sources[error.model], error.rule)) from None
    unlimited_load = not any("capacity" in source.words for source in sources)
    warnings = [*rules.warnings, *filled.warnings, *([NO_CAPACITY] if unlimited_load else [])]
    warnings += dict.fromkeys(str(each.error()) for each in (*undefined, *misspelt))
    portable = [each._replace(path=Path(each.path).name) for each in undefined]
    return replace(
        _with_source_names(rules, sources),
        gecode=Gecode(problem, models, version, _slowdown(started), portable),
        columns_read=frozenset(filled.columns_read),
        notes=(*rules.notes, *filled.notes, *notes_on_bound(sources)),
        warnings=tuple(warnings),
    )


def _for_network(source: Model, found: Interface, time_left: TimeLeft) -> Flat:
    try:
        return flatten(source, found.variables, network.LIBRARY, time_left)
    except NotFlattened:
        raise
    except ModelError:
        # The network's library reaches deep into MiniZinc's, whose versions differ. A mistake
        # is the user's only if it also shows with the library that changes next to nothing.
        return flatten(source, found.variables, LIBRARY, time_left)


def _with_source_names(rules: Rules, sources: Sequence[Model]) -> Rules:
    """A rule that the flattener turned into bounds or clauses has nothing to carry its name."""
    names = dict.fromkeys(name for source in sources for name in source.rules)
    asked = rules.asked
    nameless = [name for name in names if name not in (*rules.compiled, *asked)]
    if network.UNNAMED in asked and nameless:
        asked = (*(name for name in asked if name != network.UNNAMED), *nameless)
    compiled = tuple(name for name in names if name not in asked)
    load_rule = _only_rule_on("load", sources) if rules.load_rule == LOST_NAME else rules.load_rule
    on_plan = tuple(dict.fromkeys(name for source in sources for name in source.plan_rules))
    plan = rules.plan and replace(rules.plan, names=on_plan)
    return replace(rules, compiled=compiled, asked=asked, load_rule=load_rule, plan=plan)


def _only_rule_on(word: str, sources: Sequence[Model]) -> str:
    """The name of the one rule that mentions a word, if nothing else does."""
    names = {
        file.rule_name(item) if item.keyword == "constraint" else LOST_NAME
        for source in sources
        for file, item in source.items
        if word in item.words
    }
    return names.pop() if len(names) == 1 else LOST_NAME


def _require_time(source: Model, time_left: TimeLeft) -> None:
    """On a large problem our own steps between MiniZinc's runs take seconds too."""
    if time_left() <= 0:
        raise too_late(source)


def _version() -> str:
    return f"Gecode {toolchain.find().gecode_version}"


def _slowdown(started: os.times_result) -> float:
    """Wall time for each second of computing since then, which is above 1 on a busy machine."""
    *computing, wall = np.subtract(os.times(), started).tolist()
    return float(np.clip(wall / max(sum(computing), 0.01), 1.0, MOST_SLOWDOWN))


def _probe_costs(problem: Problem, model: GecodeModel, time_left: TimeLeft) -> None:
    """A negative extra cost is an error whenever it is met; a few routes meet most early."""
    if not model.program.signed_costs:
        return
    nodes = problem.customers[:PROBED_ROUTES].tolist()
    stops = [(node,) for node in nodes] + [tuple(nodes[:k]) for k in range(2, len(nodes) + 1)]
    vehicles = len(problem.vehicles)
    routes = [with_partners(problem, k % vehicles, part) for k, part in enumerate(stops)]
    if room := model.source.room:
        routes = [route for route in routes if len(route.stops) <= room.stops]
    model.judge(problem, routes, within(PROBE_SECONDS, time_left))


def _is_default(sources: Sequence[Model]) -> bool:
    """Whether the stand-in says what the models say: an edited `cvrp.mzn` may not."""
    if any(Path(source.path).resolve() != MODELS / f"{DEFAULT_MODEL}.mzn" for source in sources):
        return False
    stated = [item for item in sources[0].files[0].items if item.keyword != "include"]
    return len(stated) == 1 and states_capacity(stated[0])


def _stand_in(problem: Problem, source: Model, data: Data, cause: str, remedy: str = "") -> Rules:
    """The default model's one rule, for a run without MiniZinc: no other rule is in Python."""
    names = tuple(source.rules)
    capacity = np.array([row.capacity for row in problem.vehicles], dtype=float)
    notes = tuple(fill(problem, [(source, {})], data).notes)
    warning = f"{cause}, so plans are not certified{remedy}"
    rules = replace(
        _no_rules(problem), compiled=names, notes=notes, warnings=(warning,), why_no_gecode=cause
    )
    if problem.load_varies:
        return replace(rules, max_load=capacity, load_rule=names[0])
    row = Resources(names, problem.demand[:, None].copy(), capacity[:, None])
    return replace(rules, resources=row)


def _without_routes(problem: Problem) -> Rules:
    """With no customer there is no route for a model to speak of."""
    try:
        return replace(_no_rules(problem), gecode=Gecode(problem, [], _version()))
    except toolchain.ToolchainMissing as error:
        return replace(_no_rules(problem), why_no_gecode=error.cause)


def _no_rules(problem: Problem) -> Rules:
    vehicles = len(problem.vehicles)
    nothing = Resources((), np.zeros((problem.size, 0)), np.zeros((vehicles, 0)))
    max_load = np.full(vehicles, np.inf) if problem.load_varies else None
    return Rules(nothing, np.full(vehicles, np.inf), max_load=max_load)

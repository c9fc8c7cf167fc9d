"""Asks Gecode about many routes in one run.

A variable `hv_pick` chooses the route, and every input follows from it. Gecode maximizes it while
trying the lowest first, so it prints exactly one solution for each route that keeps the model.
Halving the range of `hv_pick` settles each customer once a level, not once a route.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from hybridvrp.domain.plan import Route
from hybridvrp.domain.problem import Problem
from hybridvrp.oracle.gecode import solver
from hybridvrp.oracle.gecode.branching import own_first, round_values_first
from hybridvrp.oracle.gecode.program import Program
from hybridvrp.oracle.gecode.text import ANY_FLOAT, Text, written
from hybridvrp.oracle.visits import room_taken, visit_inputs
from hybridvrp.oracle.vocabulary import RouteInputs, route_inputs
from hybridvrp.system.processes import TimeLeft

PICK = "hv_pick"
NO_ROAD = "a route takes a road that does not exist"
NO_ROOM = "a route is longer than the model by visit could be flattened for"
DECIMALS = 8  # Gecode computes with intervals, whose last digits are noise.


class Verdict(NamedTuple):
    """One model's verdict on one route. `signed` are the values of its `signed_costs`.

    `variables` are for people to read; `chosen` has the same values unrounded, in flat lists.
    """

    feasible: bool | None
    extra_cost: float = 0.0
    variables: dict[str, Any] = {}  # noqa: RUF012 (never changed)
    signed: Sequence[float] = ()
    reason: str = ""
    chosen: dict[str, list[Any]] = {}  # noqa: RUF012 (never changed)
    measures: Sequence[float] = ()  # What the plan's part reads of a route that is accepted.


def judge(
    program: Program,
    problem: Problem,
    routes: Sequence[Route],
    time_left: TimeLeft,
    ceilings: Sequence[float] = (),
) -> list[Verdict]:
    """A verdict for each route, with any solution whose extra cost is not above its ceiling.

    A route that the program has no room for is cut short, and never accepted.
    """
    if not program.possible:
        return [Verdict(False)] * len(routes)
    if time_left() <= 0:
        return [Verdict(None, reason=solver.TOO_LATE)] * len(routes)
    by_visit = program.visit_floats or program.visit_ints.keys() - {"stop"}
    inputs_of = visit_inputs if by_visit else route_inputs
    inputs = [inputs_of(problem, route, program.needs_schedule) for route in routes]
    reasons = list(map(_unaskable, inputs))
    asked = [k for k, reason in enumerate(reasons) if not reason]
    ceilings = [ceilings[k] for k in asked] if ceilings else ()
    verdicts = iter(ask(program, [inputs[k] for k in asked], time_left, ceilings) if asked else [])
    found = [Verdict(None, reason=reason) if reason else next(verdicts) for reason in reasons]
    for k, route in enumerate(routes):
        room = program.room
        if room and found[k].feasible and not room.holds(room_taken(problem, route)):
            found[k] = Verdict(None, reason=NO_ROOM)
    return found


def _unaskable(inputs: RouteInputs) -> str:
    if not math.isfinite(inputs.distance + inputs.duration):
        return NO_ROAD
    if not 0 < len(inputs.customers) == len(set(inputs.customers)):
        return "a route lists a stop twice, or none"
    return ""


def ask(
    program: Program,
    routes: Sequence[RouteInputs],
    time_left: TimeLeft,
    ceilings: Sequence[float] = (),
) -> list[Verdict]:
    """As `judge`, for a program that is `possible`, and routes with any times at all."""
    # Gecode copies its state every so many levels; over own variables there are too many for each.
    copy_every = "8" if program.own or program.free_floats else "1"
    question = _question(program, routes, ceilings)
    output = solver.solve(question, time_left, ["-a", "-c-d", copy_every])
    return verdicts_by_pick(output, len(routes), partial(_verdict, program))


def verdicts_by_pick(
    output: solver.GecodeOutput, count: int, read: Callable[[dict[str, str]], Verdict]
) -> list[Verdict]:
    try:
        found = {int(solution[PICK]): read(solution) for solution in output.solutions}
    except (KeyError, ValueError):
        found, output = {}, solver.GecodeOutput([], "Gecode's answer could not be read")
    # The picks are tried in order, so those before the last solution have had their answer.
    settled = max(found, default=0) if output.trouble else count
    unknown = Verdict(None, reason=output.trouble)
    picks = range(1, count + 1)
    return [found.get(pick, Verdict(False)) if pick <= settled else unknown for pick in picks]


def _question(program: Program, routes: Sequence[RouteInputs], ceilings: Sequence[float]) -> str:
    text = Text("hv_q")
    text.declarations.append(f"var 1..{len(routes)}: {PICK} :: output_var;\n")
    picks_of: dict[int, list[int]] = defaultdict(list)
    for pick, route in enumerate(routes, 1):
        for customer in route.customers:
            picks_of[customer].append(pick)
    text.constraints += [
        f"constraint set_in_reif({PICK},{{{str(picks_of[customer])[1:-1]}}},{flag});\n"
        if customer in picks_of
        else f"constraint bool_eq({flag},false);\n"
        for customer, flag in program.members
    ]
    text.post("array_int_element", PICK, [route.vehicle for route in routes], program.vehicle)
    for size in program.size:
        text.post("array_int_element", PICK, [len(route.customers) for route in routes], size)
    if program.route:
        sets = [frozenset(route.customers) for route in routes]
        text.post("array_set_element", PICK, sets, program.route)
    for word, term in program.ints.items():
        text.post("array_int_element", PICK, [round(getattr(r, word)) for r in routes], term)
    if program.room:
        _bind_whole_visits(text, program, routes, program.room.stops)
    if program.floats or program.position or program.arrival or program.visit_floats:
        _bind_order(text, program, routes)
    search = [f"int_search([{PICK}],input_order,indomain_split,complete)"]
    if program.costs:
        cost = text.new(ANY_FLOAT)
        text.post("float_lin_eq", [-1.0] + [1.0] * len(program.costs), [cost, *program.costs], 0.0)
        text.show("hv_costs", "float", [cost, *(term for term, _ in program.signed_costs)])
        if ceilings:
            flags = picked_flags(text, len(routes))
            shares = [text.define("0.0..1.0", "int2float", flag) for flag in flags]
            text.post("float_lin_le", [1.0, *(-most for most in ceilings)], [cost, *shares], 0.0)
    stops = [route.customers for route in routes]
    search += own_first(text, program.own, PICK, stops, program.customers)
    search += round_values_first(text, program, PICK, picks_of)
    for index, own in enumerate(program.own):
        text.show(f"hv_own_{index}", own.kind, own.terms)
    if program.measures:
        text.show("hv_measures", "float", program.measures)
    return complete(program, text, f":: seq_search([{','.join(search)}]) maximize {PICK}")


def complete(program: Program, question: Text, goal: str) -> str:
    """A model and a question as one file. The question goes first, to fix what it can at once."""
    declarations = [program.declarations, *question.declarations]
    return "".join([*declarations, *question.constraints, program.constraints, f"solve {goal};\n"])


def picked_flags(text: Text, count: int) -> list[str]:
    """For each pick, 1 if it is the one picked and else 0."""
    flags = (text.define("bool", "int_eq_reif", PICK, k + 1) for k in range(count))
    return [text.define("0..1", "bool2int", flag) for flag in flags]


def _bind_order(text: Text, program: Program, routes: Sequence[RouteInputs]) -> None:
    """Each input is a sum over the routes that give it a value, of which one is picked."""
    picked = picked_flags(text, len(routes))
    if program.position:
        positions = [range(1, len(route.customers) + 1) for route in routes]
        _bind_stops(text, int, program.position, routes, positions, picked)
    if not program.floats and not program.arrival and not program.visit_floats:
        return
    picked = [text.define("0.0..1.0", "int2float", flag) for flag in picked]
    if program.arrival:
        _bind_stops(text, float, program.arrival, routes, [v.arrivals for v in routes], picked)
    for word, term in program.floats.items():
        figures = [float(getattr(route, word)) for route in routes]
        text.post("float_lin_eq", [-1.0, *figures], [term, *picked], 0.0)
    for word, terms in program.visit_floats.items():
        rows = [([-1.0], [term]) for term in terms]
        for route, flag in zip(routes, picked, strict=True):
            for (weights, row), figure in zip(rows, route.visits[word], strict=False):
                weights.append(float(figure))
                row.append(flag)
        for weights, row in rows:
            text.post("float_lin_eq", str(weights), written(row), 0.0)


def _bind_whole_visits(
    text: Text, program: Program, routes: Sequence[RouteInputs], most_stops: int
) -> None:
    visits = [range(1, min(len(route.customers), most_stops) + 1) for route in routes]
    text.post("array_set_element", PICK, visits, program.visits)
    for word, terms in program.visit_ints.items():
        rows = [route.customers if word == "stop" else route.visits[word] for route in routes]
        ends = [(row, row[-1] if word == "stop" else 0) for row in rows]
        for k, term in enumerate(terms):
            column = [round(row[k]) if k < len(row) else rest for row, rest in ends]
            text.post("array_int_element", PICK, str(column), term)


def _bind_stops(
    text: Text,
    kind: type,
    terms: Sequence[str],
    routes: Sequence[RouteInputs],
    figures: Sequence[Sequence[float]],
    picked: Sequence[str],
) -> None:
    rows = [([kind(-1)], [term]) for term in terms]
    for route, own_figures, flag in zip(routes, figures, picked, strict=True):
        for customer, figure in zip(route.customers, own_figures, strict=True):
            rows[customer - 1][0].append(kind(figure))
            rows[customer - 1][1].append(flag)
    for weights, row in rows:
        text.post(f"{kind.__name__}_lin_eq", str(weights), written(row), kind(0))


def _verdict(program: Program, solution: dict[str, str]) -> Verdict:
    cost, *signed = solver.values(solution["hv_costs"], "float") if program.costs else [0.0]
    variables, chosen = {}, {}
    for index, own in enumerate(program.own):
        items = chosen[own.name] = solver.values(solution[f"hv_own_{index}"], own.kind)
        items = [round(item, DECIMALS) + 0.0 for item in items] if own.kind == "float" else items
        for size in reversed(own.shape):
            items = [items[start : start + size] for start in range(0, len(items), size)]
        variables[own.name] = items[0]
    measures = solver.values(solution["hv_measures"], "float") if program.measures else ()
    return Verdict(True, cost, variables, signed, chosen=chosen, measures=measures)

"""Asks Gecode whether plans keep the rules on the plan, many in one run.

Gecode is given the measures that it found for each route, and works out the aggregates. A
variable chooses the plan, as it chooses the route in `batch.py`.
"""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any

from hybridvrp.oracle.flatten import Flat
from hybridvrp.oracle.flatzinc import FlatZinc, Variable, rule_of
from hybridvrp.oracle.gecode import batch, solver
from hybridvrp.oracle.gecode.batch import PICK, Verdict
from hybridvrp.oracle.gecode.program import Program, translate
from hybridvrp.oracle.gecode.text import ANY_FLOAT, Text
from hybridvrp.oracle.plan_calls import MOST, TOTAL
from hybridvrp.oracle.plan_part import PlanPart
from hybridvrp.system.processes import TimeLeft

UNMEASURED = "a route that breaks a rule has no measures"

Measured = Sequence[Verdict]  # One model's verdicts on the routes of one plan.


def judge(part: PlanPart | None, plans: Sequence[Measured], time_left: TimeLeft) -> list[Verdict]:
    """A verdict's `extra_cost` is the plan's cost, and `signed` has a part for each `cost_rule`."""
    if part is None or not part.possible:
        return [Verdict(part is None)] * len(plans)
    reasons = [_unaskable(part, routes) for routes in plans]
    asked = [routes for routes, reason in zip(plans, reasons, strict=True) if not reason]
    verdicts = iter(_ask(part, asked, time_left) if asked else ())
    return [Verdict(None, reason=reason) if reason else next(verdicts) for reason in reasons]


def cost_rules(part: PlanPart) -> list[str]:
    return [rule_of(call) for call in part.fzn.constraints if call.name == "hv_extra_cost"]


def _unaskable(part: PlanPart, routes: Measured) -> str:
    lacking = (v for v in routes if len(v.measures) != len(part.aggregates))
    return next((verdict.reason or UNMEASURED for verdict in lacking), "")


def _ask(part: PlanPart, plans: Sequence[Measured], time_left: TimeLeft) -> list[Verdict]:
    if time_left() <= 0:
        return [Verdict(None, reason=solver.TOO_LATE)] * len(plans)
    output = solver.solve(_question(part, plans), time_left, ["-a"])
    return batch.verdicts_by_pick(output, len(plans), _verdict)


def _verdict(solution: dict[str, str]) -> Verdict:
    cost, *parts = solver.values(solution["hv_costs"], "float")
    return Verdict(True, cost, signed=parts)


def _translated(part: PlanPart) -> Program:
    """The aggregates are its inputs: the whole ones as `position`, the others as `arrival`.

    They take the place of their stand-ins, as an equation with one would double the tolerance.
    """
    part = deepcopy(part)
    stand_ins = {each.result for each in part.aggregates}
    inputs: dict[str, list[Any]] = {"int": [], "float": []}
    for aggregate in part.aggregates:
        inputs[aggregate.result.type].append(aggregate.term)
        if isinstance(aggregate.term, Variable):
            aggregate.term.annotations = ""  # The flattener has introduced it, but defines it not.
    variables = {name: v for name, v in part.fzn.variables.items() if v not in stand_ins}
    fzn = FlatZinc(variables, constraints=part.fzn.constraints[len(stand_ins) :])
    given = {"route": frozenset(), "vehicle": 1, "position": inputs["int"]}
    return translate(Flat(fzn, given | {"arrival": inputs["float"]}, []), 0, set())


def _question(part: PlanPart, plans: Sequence[Measured]) -> str:
    program, text = _translated(part), Text("hv_q")
    text.declarations.append(f"var 1..{len(plans)}: {PICK} :: output_var;\n")
    flags = batch.picked_flags(text, len(plans))
    picked = [text.define("0.0..1.0", "int2float", flag) for flag in flags]
    terms = {"int": iter(program.position), "float": iter(program.arrival)}
    longest = max(1, *map(len, plans))
    for k, aggregate in enumerate(part.aggregates):
        kind, type_ = aggregate.kind, aggregate.result.type
        rows = [[route.measures[k] for route in routes] or [0.0] for routes in plans]
        # A plan with fewer routes is filled up with what leaves its aggregate the same.
        rows = [row + [0.0 if kind == TOTAL else row[0]] * (longest - len(row)) for row in rows]
        measures = [_measure(text, type_, values, picked) for values in zip(*rows, strict=True)]
        _aggregate(text, kind, type_, measures, next(terms[type_]))
    cost = text.new(ANY_FLOAT)
    _aggregate(text, TOTAL, "float", ["0.0", *program.costs], cost)
    text.show("hv_costs", "float", [cost, *program.costs])
    search = f"int_search([{PICK}],input_order,indomain_split,complete)"
    return batch.complete(program, text, f":: {search} maximize {PICK}")


def _measure(text: Text, type_: str, by_plan: Sequence[float], picked: list[str]) -> str:
    if type_ == "int":
        return text.define("int", "array_int_element", PICK, list(map(round, by_plan)))
    measure = text.new(ANY_FLOAT)
    text.post("float_lin_eq", [-1.0, *by_plan], [measure, *picked], 0.0)
    return measure


def _aggregate(text: Text, kind: str, type_: str, measures: list[str], result: str) -> None:
    one, domain = (1, "int") if type_ == "int" else (1.0, ANY_FLOAT)
    if kind != TOTAL:
        extreme, *others = measures
        for other in others:
            builtin = f"{type_}_{'max' if kind == MOST else 'min'}"
            extreme = text.define(domain, builtin, extreme, other)
        measures = [extreme]
    text.post(f"{type_}_lin_eq", [-one, *[one] * len(measures)], [result, *measures], 0 * one)

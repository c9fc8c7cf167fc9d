"""The annealer's settings, at the values that suit a plain problem."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """A chance is per step, unless it says otherwise. Costs are in typical legs."""

    radial: float = 0.0  # How much the savings favour edges that point at the depot.
    # Ruin.
    removed: float = 11.0  # Stops taken out, on average.
    string: float = 8.0  # The most that one string holds.
    split: float = 0.5  # Chance per string that a run of stops inside it stays.
    split_end: float = 0.04  # Chance per stop that this run ends there.
    short: int = 30  # A longer route may lose several strings,
    again: float = 0.1  # with this chance per neighbour.
    focus: float = 0.2  # Chance that the ruin is aimed at an infeasible route,
    seek: float = 0.1  # or at an unserved stop.
    two_opt: float = 0.1  # Chance that two gaps are reconnected the other way round.
    reversible: bool = True  # Whether that may turn a run of stops round.
    change_vehicle: float = 0.1  # Chance that a ruined route changes its vehicle.
    dependents: float = 0.7  # Chance per route that the stops left breaking a rule go too.
    left_out: int = 22  # Stops that were left out are tried again, until so many are to be placed.
    # Recreate.
    near: int = 12  # Insertion looks beside this many neighbours.
    blink: float = 0.01  # Chance per stop that its best place is overlooked.
    afar: float = 0.05  # Chance that a stop with only costly places nearby tries every route.
    new_route: float = 0.005  # Chance that the first stop put back has to open a route.
    # Descent.
    descent: float = 0.0  # Chance that a step may overload routes, and then descends.
    plain_first: float = 0.0  # The share of a start in which none does.
    nearest: float = 0.5  # Chance that it removes a customer's nearest, and not strings.
    light_penalty: float = 1.0  # The most that it pays, in recreating, for a typical excess load.
    partners: int = 12  # A route's moves are with the routes of so many neighbours of each stop.
    by_depot: bool = False  # Whether the depot counts as one of those stops.
    unchanged: float = 1.0  # Chance that an improving move is sought with an unchanged partner.
    whole: int = 35  # Longer routes are searched only where they have changed, or meet another:
    meeting: int = 14  # where a stop has the other among so many neighbours.
    # On a whole day.
    whole_route: float = 0.0  # Chance that a ruined route loses all its stops.
    shed: int = 0  # If not 0, exchanged ends may overload a route, which loses up to so many stops.
    merge_trips: float = 0.2  # Chance that a gap loses its reload.
    lost: float = 1.0  # As `afar`, for a required request with no place at all nearby.
    eager: float = 0.0  # Chance that optional stops are served at a loss,
    still_eager: float = 0.5  # which shrinks by this factor with each.
    alternatives: float = 2.0  # Of a larger group so many are tried, and the one just removed.
    leeway: float = 0.0  # In temperatures: what swapping alternatives may yet save on a step.
    by_absence: bool = False  # Whether steps are judged by what they leave out.
    # Cooling.
    hot: float = 1.3  # The first temperature,
    mild: float = 0.08  # the one at which the plan hardly changes any more,
    cold: float = 0.01  # and the last.
    penalty: float = 10.0  # For a typical violation, at first.
    plan_penalty: float = 0.02  # The same for the rules on the plan, in a cooling from scratch.
    tolerated_share: float = 0.15  # Penalties adapt so that this share of routes has a violation,
    tolerated: float = 0.15  # and later this number of routes,
    adaptation: float = 0.005  # by at least this much at a time.
    pooling: float = 0.02  # Routes are pooled from plans within this share of the best; 0 is never.
    settling: float = 5e-4  # The seconds that a start takes to settle, per stop squared.
    least_burst: int = 10  # Steps between two returns to Python.

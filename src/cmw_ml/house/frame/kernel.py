"""The compiled pushover loop, from event to event. Importing this module loads Numba.

Between two events every spring is linear, so the curve is exact. An event changes one spring's tangent, so the sparse
factors L·D·Lᵀ of the stiffness are updated and not made again. It is all in one file, because Numba's cache does not
notice a change in another.
"""

from typing import NamedTuple

import numpy as np

from cmw_ml.compiling import compiled, compiled_part
from cmw_ml.house.frame.springs import Laws, Rows
from cmw_ml.quantities import Floats, Mask

FAILED, WALL_SPENT, SHEAR_FELL, STOPPED = range(4)
RESIDUAL_SHARE = 0.8
_TOGETHER = 1e-7  # Events this close, as a share of their size, happen at once: a symmetric plan stays symmetric.
_STILL = 1e-9  # A spring this slow, as a share of the fastest, does not move.
_ACCURATE, _EQUILIBRIUM = 1e-9, 1e-6
_EVENTS_PER_SPRING, _CHANGES_OF_CHOICE, _MOST_UPDATES = 12, 12, 30


class Factors(NamedTuple):
    """`lower` holds the columns of L. `tangent` is the stiffness that each spring has in them."""

    lower: Rows
    pivot: Floats
    tangent: Floats
    work: Floats


class State(NamedTuple):
    """`point` holds the unknowns and then the springs' forces, and `rate` their rates. `motion` is the springs' own.

    `reach` is how far along its law a spring has come. `sense` is that of its force while it is at its limit, and
    otherwise 0. `totals` and `total_rates` are of the roof's displacement and the base shear.
    """

    point: Floats
    rate: Floats
    motion: Floats
    totals: Floats
    total_rates: Floats
    limits: Floats
    reach: Floats
    branch: np.ndarray
    sense: Floats
    yielding: Mask
    has_yielded: Mask
    work: Floats


def at_rest(laws: Laws, pattern: Rows) -> tuple[Factors, State]:
    size, springs, yielding = len(pattern.start) - 1, len(laws.stiffness), len(laws.limits)
    factors = Factors(pattern._replace(value=pattern.value.copy()), np.zeros(size), np.zeros(springs), np.zeros(size))
    return factors, State(
        point=np.zeros(size + springs),
        rate=np.zeros(size + springs),
        motion=np.zeros(springs),
        totals=np.zeros(2),
        total_rates=np.zeros(2),
        limits=laws.limits.copy(),
        reach=laws.corners[:, 0].copy(),
        branch=np.zeros(yielding, dtype=np.int64),
        sense=np.zeros(yielding),
        yielding=np.zeros(yielding, dtype=bool),
        has_yielded=np.zeros(yielding, dtype=bool),
        work=np.zeros(yielding),
    )


# The factors


@compiled_part
def _add_outer(factors: Factors, rows: Rows, row: int, weight: float) -> None:
    """Add weight·b·bᵀ, where b is one of the rows, to the part of the matrix that is not yet factored."""
    start, column, value = factors.lower
    for first in range(rows.start[row], rows.start[row + 1]):
        at, share = rows.column[first], weight * rows.value[first]
        factors.pivot[at] += share * rows.value[first]
        place = np.int64(start[at])
        for second in range(np.int64(first) + 1, np.int64(rows.start[row + 1])):
            while column[place] != rows.column[second]:
                place += 1
            value[place] += share * rows.value[second]


@compiled_part
def _factorise(factors: Factors, rows: Rows, count: Floats) -> None:
    lower = factors.lower
    for values in (lower.value, factors.pivot):
        for at in range(len(values)):
            values[at] = 0.0
    for spring in range(len(count)):
        _add_outer(factors, rows, spring, count[spring] * factors.tangent[spring])
    for at in range(len(factors.pivot)):
        for place in range(lower.start[at], lower.start[at + 1]):
            lower.value[place] /= factors.pivot[at]
        _add_outer(factors, lower, at, -factors.pivot[at])


@compiled_part
def _update(factors: Factors, rows: Rows, spring: int, weight: float) -> None:
    """Add weight·b·bᵀ to the factored matrix, an update of rank one. Only one path of columns changes."""
    (start, column, value), pivot, work = factors.lower, factors.pivot, factors.work
    if rows.start[spring] == rows.start[spring + 1]:
        return
    for place in range(rows.start[spring], rows.start[spring + 1]):
        work[rows.column[place]] = rows.value[place]
    at = rows.column[rows.start[spring]]
    while True:
        lead, work[at] = work[at], 0.0
        new = pivot[at] + weight * lead * lead
        gain = weight * lead / new
        weight *= pivot[at] / new
        pivot[at] = new
        if start[at] == start[at + 1]:
            return
        for place in range(start[at], start[at + 1]):
            work[column[place]] -= lead * value[place]
            value[place] += gain * work[column[place]]
        at = column[start[at]]


@compiled_part
def _substitute(factors: Factors, forces: Floats, unknowns: Floats) -> None:
    start, column, value = factors.lower
    for at in range(len(forces)):
        unknowns[at] = forces[at]
    for at in range(len(forces)):
        if unknowns[at] != 0:
            for place in range(start[at], start[at + 1]):
                unknowns[column[place]] -= value[place] * unknowns[at]
    for at in range(len(forces) - 1, -1, -1):
        total = unknowns[at] / factors.pivot[at]
        for place in range(start[at], start[at + 1]):
            total -= value[place] * unknowns[column[place]]
        unknowns[at] = total


@compiled_part
def _multiply(rows: Rows, vector: Floats, product: Floats) -> None:
    start, column, value = rows
    for row in range(len(product)):
        total = 0.0
        for place in range(start[row], start[row + 1]):
            total += value[place] * vector[column[place]]
        product[row] = total


@compiled_part
def _imbalance(factors: Factors, rows: Rows, count: Floats, point: Floats, forces: Floats, base_shear: float) -> float:
    """The largest force that is left over at any unknown."""
    left, largest = factors.work, 0.0
    for spring in range(len(count)):
        force = count[spring] * point[len(forces) + spring]
        for place in range(rows.start[spring], rows.start[spring + 1]):
            left[rows.column[place]] += rows.value[place] * force
    for at in range(len(forces)):
        error, left[at] = abs(left[at] - base_shear * forces[at]), 0.0
        largest = max(largest, error) if error == error else np.inf
    return largest


# The rates of one step


@compiled_part
def _solve(factors: Factors, rows: Rows, laws: Laws, state: State, forces: Floats, roof: Floats, afresh: bool) -> float:
    """The rates when the roof moves by 1 and the chosen springs yield. It returns the speed that counts as none."""
    size, changes = len(forces), 0
    for spring in range(len(laws.copies)):
        tangent = laws.stiffness[spring]
        if spring < len(state.yielding) and state.yielding[spring]:
            tangent = laws.slopes[spring, state.branch[spring]]
        if tangent != factors.tangent[spring]:
            changes += 1
            if not afresh and changes <= _MOST_UPDATES:
                _update(factors, rows, spring, laws.copies[spring] * (tangent - factors.tangent[spring]))
            factors.tangent[spring] = tangent
    if afresh or changes > _MOST_UPDATES:
        _factorise(factors, rows, laws.copies)
    _substitute(factors, forces, state.rate)
    moved, fastest = 0.0, 0.0
    for at in range(size):
        moved += roof[at] * state.rate[at]
    for at in range(size):
        state.rate[at] /= moved
    state.total_rates[0], state.total_rates[1] = 1.0, 1 / moved
    _multiply(rows, state.rate, state.motion)
    for spring in range(len(laws.copies)):
        state.rate[size + spring] = factors.tangent[spring] * state.motion[spring]
        fastest = max(fastest, abs(state.motion[spring]))
    return _STILL * fastest


@compiled_part
def _against_choice(laws: Laws, state: State, spring: int) -> float:
    """How fast a spring at its limit moves the other way than was chosen for it."""
    return state.sense[spring] * state.motion[spring] * (-1.0 if state.yielding[spring] else laws.rigidity[spring])


@compiled_part
def _forward(factors: Factors, rows: Rows, laws: Laws, state: State, forces: Floats, roof: Floats) -> float:
    """The usual step: the roof moves on, and a few changes of choice settle which springs yield and which unload."""
    for _ in range(_CHANGES_OF_CHOICE):
        still, wrong = _solve(factors, rows, laws, state, forces, roof, factors.pivot[0] == 0), 0
        error = _imbalance(factors, rows, laws.copies, state.rate, forces, state.total_rates[1])
        if not error <= _ACCURATE * laws.stiffness[0] * still / _STILL:  # Updates gather rounding errors.
            still = _solve(factors, rows, laws, state, forces, roof, True)
        for spring in range(len(state.sense)):
            if _against_choice(laws, state, spring) > still:
                state.yielding[spring] = not state.yielding[spring]
                wrong += 1
        if not wrong:
            return still
    return np.nan


@compiled_part
def _by_reloading(factors: Factors, rows: Rows, laws: Laws, state: State, forces: Floats, roof: Floats) -> float:
    """Lemke's method, which also finds a snap-back: ease every spring a little, and follow the house as it reloads."""
    springs, last, past_limit = len(state.sense), -1, state.work
    for spring in range(springs):
        unequal = 1 + 1e-4 * spring / springs  # So that springs arrive one by one.
        past_limit[spring] = -abs(state.point[len(forces) + spring]) / laws.stiffness[spring] * unequal
        state.yielding[spring] = False
    for turn in range(_EVENTS_PER_SPRING * springs):
        still = _solve(factors, rows, laws, state, forces, roof, turn % _MOST_UPDATES == 0)
        # The load grows at first. After that, the spring that last changed keeps going the way it went.
        way = np.sign(state.total_rates[1] if last < 0 else -_against_choice(laws, state, last))
        step, last = np.inf, -1
        for spring in range(springs):
            if way * _against_choice(laws, state, spring) > still:
                room = abs(past_limit[spring] / state.motion[spring])
                if room < step:
                    step, last = room, spring
        if last < 0:
            still = _solve(factors, rows, laws, state, forces, roof, True)
            for rates in (state.rate, state.motion, state.total_rates):
                for at in range(len(rates)):
                    rates[at] *= way
            return still if abs(way) == 1 else np.nan
        for spring in range(springs):
            past_limit[spring] += step * way * state.sense[spring] * state.motion[spring]
        past_limit[last], state.yielding[last] = 0.0, not state.yielding[last]
    return np.nan


# From one event to the next


@compiled_part
def _room(laws: Laws, state: State, spring: int, still: float) -> tuple[float, float]:
    """How far a spring is from its next event, and the size of its law there. One that does not move has none."""
    motion = state.motion[spring]
    if state.yielding[spring]:
        corner = laws.corners[spring, state.branch[spring] + 1]
        return (corner - state.reach[spring] if abs(motion) > still else np.inf), corner
    if abs(motion) * laws.rigidity[spring] <= still:
        return np.inf, 0.0
    limit, force = state.limits[spring, int(motion < 0)], state.point[len(state.point) - len(laws.copies) + spring]
    return (limit - (force if motion > 0 else -force)) / laws.stiffness[spring], limit / laws.stiffness[spring]


@compiled_part
def _advance(laws: Laws, state: State, step: float, still: float, rooms: Floats) -> bool:
    """Take the step, and note which springs came to an event. It returns whether one came to the end of its law."""
    size, lowest, spent = len(state.point) - len(laws.copies), len(laws.storey), False
    for at in range(len(state.point)):
        state.point[at] += step * state.rate[at]
    for spring in range(len(state.sense)):
        travel, force = step * abs(state.motion[spring]), state.point[size + spring]
        arrived = rooms[spring, 0] < np.inf and rooms[spring, 0] - travel <= _TOGETHER * rooms[spring, 1]
        rooms[spring, 0] = 0.0 if arrived and state.yielding[spring] else np.inf
        if state.yielding[spring]:
            growth = abs(force) - state.limits[spring, int(force < 0)]
            state.limits[spring, 0] += growth
            state.limits[spring, 1] += growth
            state.reach[spring] += travel
            lowest = min(lowest, laws.storey[spring]) if arrived else lowest
        elif arrived:
            state.yielding[spring], state.has_yielded[spring], state.sense[spring] = True, True, np.sign(force)
        elif abs(state.motion[spring]) * laws.rigidity[spring] > still:
            state.sense[spring] = 0.0
    # Storeys that peak together cannot all soften. The lowest goes first; the others follow if still loaded.
    for wall in range(len(laws.storey)):
        if rooms[wall, 0] == 0 and laws.storey[wall] == lowest:
            spent = spent or state.branch[wall] == 1
            state.branch[wall] = 1
    return spent


@compiled
def follow(
    factors: Factors,
    rows: Rows,
    laws: Laws,
    state: State,
    load: Floats,
    gauges: Rows,
    readings: Floats,
    curve: Floats,
    stop: float,
    yielded_at: np.ndarray,
) -> tuple[int, int]:
    """Push until a wall's gauge reaches its ultimate, the base shear falls to 80 %, or the roof comes to `stop`.

    `load` holds the forces and the roof's row. `readings` gets the last, the least and the greatest value of as many
    gauges as it has room for. `curve` gets the roof's displacement and the base shear at each event.
    `yielded_at` gets, for each of the walls' springs, the row at which it first yields. It returns the number of the
    curve's rows, and why it ended.
    """
    forces = load[0]
    roof = load[1]
    peak = 0.0
    rooms, rates = np.zeros((len(state.sense), 2)), np.zeros(readings.shape[1])
    for event in range(1, len(curve)):
        still = _forward(factors, rows, laws, state, forces, roof)
        if not still > 0:
            still = _by_reloading(factors, rows, laws, state, forces, roof)
        _multiply(gauges, state.rate, rates)

        step, end = np.inf, FAILED
        for spring in range(len(state.sense)):
            rooms[spring, 0], rooms[spring, 1] = _room(laws, state, spring, still)
            step = min(step, rooms[spring, 0] / abs(state.motion[spring]))
        step = max(step, 0.0) * (1 + _STILL)
        for wall in range(len(laws.ultimate)):
            room = (laws.ultimate[wall] - np.sign(rates[wall]) * readings[0, wall]) / abs(rates[wall])
            if room <= step:
                step, end = room, WALL_SPENT
        room = (RESIDUAL_SHARE * peak - state.totals[1]) / state.total_rates[1]
        if state.total_rates[1] < 0 and room < step * (1 - _TOGETHER):
            step, end = room, SHEAR_FELL
        if state.total_rates[0] > 0 and stop - state.totals[0] < step:
            step, end = stop - state.totals[0], STOPPED
        if not (still > 0 and step < np.inf):
            return event, FAILED

        if _advance(laws, state, step, still, rooms) and end == FAILED:
            end = WALL_SPENT
        for at in range(2):
            state.totals[at] += step * state.total_rates[at]
            curve[event, at] = state.totals[at]
        for at in range(len(rates)):
            readings[0, at] += step * rates[at]
            readings[1, at], readings[2, at] = (
                min(readings[1, at], readings[0, at]),
                max(readings[2, at], readings[0, at]),
            )
        for spring in range(laws.hinges):
            if state.has_yielded[spring] and not yielded_at[spring]:
                yielded_at[spring] = event
        peak = max(peak, state.totals[1])
        if end != FAILED:
            error = _imbalance(factors, rows, laws.copies, state.point, forces, state.totals[1])
            return event + 1, end if error <= _EQUILIBRIUM * peak else FAILED
    return len(curve), FAILED


def most_events(laws: Laws) -> int:
    return _EVENTS_PER_SPRING * len(laws.limits) + 50

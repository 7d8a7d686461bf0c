"""A pushover from event to event. Between two corners of any backbone all is linear, so the curve is exact."""

from dataclasses import dataclass

import numpy as np

from cmw_ml.house.frame.structure import Load, Structure, solve_small
from cmw_ml.messages.language import tr_later
from cmw_ml.quantities import Floats, Mask

TOGETHER = 1e-9  # Events this close, as a share of their size, happen at once: a symmetric plan stays symmetric.
HARDENING, SOFTENING, SPENT = range(3)


class Springs:
    """Arrays are by stack and place.

    `reach` is the furthest point of the backbone that a spring has come to, or its cracking point, and `strength` is
    the force there. A spring is `at_limit` while it carries that force, and `yielding` while it moves along.
    """

    def __init__(self, structure: Structure) -> None:
        backbones, self._storey = structure.backbones, structure.storey_of_place
        corners, forces = backbones.spring_displacement, backbones.force
        self._slopes = structure.lay_out(np.diff(forces) / np.diff(corners))
        self._corners = structure.lay_out(corners[:, 1:], np.inf)
        self.elastic = structure.lay_out(forces[:, 0] / corners[:, 0], 1.0)
        self.reach, self.strength = structure.lay_out(corners[:, 0], 1.0), structure.lay_out(forces[:, 0], np.inf)
        self.slope, self._corner = self._slopes[..., 0].copy(), self._corners[..., 0].copy()
        self.force = np.zeros_like(self.reach)
        self.branch, self.spent = np.full(self.reach.shape, HARDENING), False
        self.at_limit, self.yielding, self.cracked = (np.zeros(self.reach.shape, dtype=bool) for _ in range(3))

    def tangents(self, yielding: Mask) -> Floats:
        return np.where(yielding, self.slope, self.elastic)

    def advance(self, rate: Floats) -> float:
        """Deform at these rates up to the next event, and give the step."""
        speed, sense = np.abs(rate), np.sign(rate)
        room = np.where(self.yielding, self._corner - self.reach, (self.strength - sense * self.force) / self.elastic)
        moving = speed > TOGETHER * speed.max()
        step = max(float((room[moving] / speed[moving]).min(initial=np.inf)), 0.0)
        travel = step * speed
        arrived = moving & (room - travel <= TOGETHER * self.reach)

        self.force += step * rate * self.tangents(self.yielding)
        self.reach += travel * self.yielding
        self.strength = np.where(self.yielding, np.abs(self.force), self.strength)
        turned = arrived & self.yielding
        if np.count_nonzero(turned):
            # Storeys that peak together cannot all soften. The lowest goes first; the others follow if still loaded.
            turned &= self._storey == self._storey[turned.any(axis=0).argmax()]
            self.branch += turned
            self.spent = SPENT in self.branch[turned].tolist()
            self.slope[turned], self._corner[turned] = self._slopes[turned, 1], self._corners[turned, 1]
        self.yielding = self.yielding | arrived
        self.at_limit = self.yielding | (self.at_limit & ~moving)
        self.cracked |= arrived
        return step

    @property
    def furthest(self) -> Floats:
        """How far along its backbone each has been; one that has not cracked counts as it stands now."""
        return np.where(self.cracked, self.reach, np.abs(self.force) / self.elastic)


WALL_SPENT = tr_later("a wall reached its ultimate drift")
SHEAR_FELL = tr_later("the base shear fell to 80 % of its peak")
NOT_CONVERGED = tr_later("did not converge")
RESIDUAL_SHARE = 0.8
_EVENTS_PER_WALL, _CHANGES_OF_CHOICE = 12, 8
_EQUILIBRIUM = 1e-6


@dataclass(frozen=True, eq=False)
class Pushover:
    """A row for each event, from rest. `shear` and `furthest` have a column for each wall.

    `roof` never goes back: where the house snaps back, its curve drops straight down, as under a stiff jack.
    """

    roof: Floats
    base_shear: Floats
    unknowns: Floats
    shear: Floats
    furthest: Floats
    end: str

    @property
    def converged(self) -> bool:
        return self.end != NOT_CONVERGED

    def at(self, roof: float, history: Floats) -> Floats:
        """A history's row when the roof first gets this far, or its last row."""
        after = int(np.searchsorted(self.roof, roof))
        if after == len(self.roof):
            return history[-1]
        after = max(after, 1)
        share = (roof - self.roof[after - 1]) / (self.roof[after] - self.roof[after - 1])
        return history[after - 1] + share * (history[after] - history[after - 1])

    def up_to(self, roof: float, history: Floats) -> Floats:
        """A history's rows on the way there, and then that row."""
        return np.vstack([history[: np.searchsorted(self.roof, roof)], self.at(roof, history)])


class _Tangent:
    """The equations of one step, which are updated for the stacks that change.

    The last unknown is the base shear, and the last equation moves the roof by 1.
    """

    def __init__(self, structure: Structure, load: Load, springs: Floats) -> None:
        self.structure, self.springs = structure, springs
        motions, parts = zip(*map(structure.stack_response, range(len(springs)), springs), strict=True)
        self.motion, self.parts, self.stiffness = np.array(motions), list(parts), np.sum(parts, axis=0)
        size = len(self.stiffness)
        self.matrix, self.unit = np.zeros((size + 1, size + 1)), np.eye(size + 1)[-1]
        self.forces, self.roof = structure.forces(load), structure.roof(load.direction)
        self.matrix[:-1, -1], self.matrix[-1, :-1] = -self.forces, self.roof

    def solve(self, springs: Floats) -> tuple[Floats, Floats]:
        """The rates of the unknowns, and of the springs."""
        for stack in set((springs != self.springs).nonzero()[0].tolist()):
            self.motion[stack], part = self.structure.stack_response(stack, springs[stack])
            self.stiffness += part - self.parts[stack]
            self.parts[stack] = part
        self.springs, self.matrix[:-1, :-1] = springs, self.stiffness
        rates = solve_small(self.matrix, self.unit)
        return rates, (self.motion.reshape(springs.size, -1) @ rates[:-1]).reshape(springs.shape)


def push(structure: Structure, load: Load) -> Pushover:
    """Until a wall reaches its ultimate drift, or the base shear falls to 80 % of its peak.

    Backbones are symmetric and there is no P-Δ, so the opposite sense gives the same magnitudes.
    """
    springs = Springs(structure)
    tangent, places = _Tangent(structure, load, springs.elastic), structure.places
    state, peak, end = np.zeros(len(tangent.unit)), 0.0, NOT_CONVERGED
    states, shears, furthest = [state], [springs.force.copy()], [springs.furthest]
    for _ in range(_EVENTS_PER_WALL * len(places[0]) + 50):
        if (found := _next_rates(tangent, springs)) is None:
            break
        step = springs.advance(found[1])
        state = state + step * found[0]
        peak = max(peak, state[-1])
        states.append(state)
        shears.append(springs.force.copy())
        furthest.append(springs.furthest)
        if (short := RESIDUAL_SHARE * peak - state[-1]) > TOGETHER * peak:
            for history in (states, shears, furthest):
                history[-1] = history[-1] + (history[-2] - history[-1]) * short / -(step * found[0][-1])
            end = SHEAR_FELL
            break
        if springs.spent:
            end = WALL_SPENT
            break
    path = np.array(states)
    resisted = np.einsum("sk,skd->d", structure.count * shears[-1], structure.drift)
    if not np.abs(resisted - path[-1, -1] * tangent.forces).max() <= _EQUILIBRIUM * peak:
        end = NOT_CONVERGED
    roof = path[:, :-1] @ tangent.roof
    by_wall = [np.array(history)[:, *places] for history in (shears, furthest)]
    return _without_snap_back(roof, [path[:, -1], path[:, :-1], *by_wall], end)


def _without_snap_back(roof: Floats, histories: list[Floats], end: str) -> Pushover:
    """Where the roof comes forward again past its furthest point, that crossing becomes a row of its own."""
    furthest = np.maximum.accumulate(roof)
    crossing = np.flatnonzero((roof[:-1] < furthest[:-1]) & (roof[1:] > furthest[:-1]))
    share = (furthest[crossing] - roof[crossing]) / (roof[crossing + 1] - roof[crossing])
    if len(crossing):
        between = [rows[crossing] + (share * (rows[crossing + 1] - rows[crossing]).T).T for rows in histories]
        histories = [np.insert(rows, crossing + 1, new, axis=0) for rows, new in zip(histories, between, strict=True)]
    base_shear, unknowns, shear, reach = histories
    return Pushover(np.insert(furthest, crossing + 1, furthest[crossing]), base_shear, unknowns, shear, reach, end)


def _next_rates(tangent: _Tangent, springs: Springs) -> tuple[Floats, Floats] | None:
    """Choose which springs at their limit yield and which unload, so that each moves as its choice supposes."""
    try:
        return _forward(tangent, springs) or _by_reloading(tangent, springs)
    except np.linalg.LinAlgError:
        return None


def _forward(tangent: _Tangent, springs: Springs) -> tuple[Floats, Floats] | None:
    """The usual step: the roof moves on, and a few changes of choice settle it."""
    yielding, sense = springs.yielding, np.sign(springs.force) * springs.at_limit
    tried: set[bytes] = set()
    while len(tried) < _CHANGES_OF_CHOICE and (choice := yielding.tobytes()) not in tried:
        tried.add(choice)
        unknowns, rates = tangent.solve(springs.tangents(yielding))
        wrong = np.where(yielding, -sense, sense) * rates > TOGETHER * np.abs(rates).max()
        if not np.count_nonzero(wrong):
            springs.yielding = yielding
            return unknowns, rates
        yielding = yielding ^ wrong
    return None


def _by_reloading(tangent: _Tangent, springs: Springs) -> tuple[Floats, Floats] | None:
    """Lemke's method, which also finds a snap-back: ease every spring a little, and follow the house as it reloads."""
    sense = np.sign(springs.force) * springs.at_limit
    unequal = 1 + 1e-4 * np.arange(sense.size).reshape(sense.shape) / sense.size  # So that springs arrive one by one.
    past_limit = -np.abs(springs.force) / springs.elastic * unequal
    yielding, last = np.zeros_like(springs.yielding), None
    for _ in range(_EVENTS_PER_WALL * int(springs.at_limit.sum()) + 1):
        unknowns, rates = tangent.solve(springs.tangents(yielding))
        towards_change = np.where(yielding, -sense, sense) * rates
        # The load grows at first. After that, the spring that last changed keeps going the way it went.
        way = np.sign(unknowns[-1] if last is None else -towards_change.flat[last])
        nearing = way * towards_change > TOGETHER * np.abs(rates).max()
        if not np.count_nonzero(nearing):
            springs.yielding = yielding
            return (way * unknowns, way * rates) if way else None
        steps = np.divide(np.abs(past_limit), way * towards_change, out=np.full(sense.shape, np.inf), where=nearing)
        last = int(steps.argmin())
        past_limit += steps.flat[last] * way * sense * rates
        yielding.flat[last] ^= True
    return None

"""The shear springs during a pushover. Each follows its backbone, and unloads along its first slope."""

import numpy as np

from cmw_ml.house.structure import Structure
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

"""What the whole record holds beyond its envelope: cycles and dissipated energy."""

import numpy as np

from cmw_ml.curves.envelope import is_listed_inwards
from cmw_ml.curves.excursions import SAME_AMPLITUDE, Places, cycle_tips
from cmw_ml.quantities import Floats

_SMALLEST_CYCLE, _LARGEST_NOISE = 0.02, 0.1  # Shares of the largest displacement.
_APART = 0.1  # The share of its push within which two points are at one place.
_TOGETHER = 0.85  # The share of the turning that both channels have. Noise gives a half.
_SPARSE = 10  # The most points that a sparse record has, on average, from one reversal to the next.
_STEADY = 0.05  # A share of the largest force. Over a smaller range, the force has not followed a move.
_FEWEST_CYCLES = 3  # A ready envelope can make two, with its branches.
_GROWING = 0.9  # The share of a test's cycles that go at least as far as the one before. Chance gives a half.


def is_history(d: Floats, f: Floats) -> bool:
    """False for a ready envelope: one listed from a far end, or one that jumps from its far ends to zero or across."""
    for x, y in ((d, f), (-d, -f)):
        jumps = (x[:-1] >= max(x.max(), 0.1 * np.abs(d).max())) & (x[1:] <= 0) & (y[1:] * x[1:] >= 0)
        if jumps.any() or is_listed_inwards(x, y):
            return False
    return True


def points_per_push(d: Floats, f: Floats) -> float:
    """How many different loaded points nine pushes in ten have at most. One point gives a loop no shape.

    Readings at one place, as before and after a pause, count once. Fewer than three pushes are not judged.
    """
    side = np.sign(f) * (np.abs(f) > 0.05 * np.abs(f).max())
    starts = (np.diff(side, prepend=0) != 0) & (side != 0)
    if starts.sum() < 3:
        return np.inf
    push, loaded = starts.cumsum(), side != 0
    reach = np.maximum.reduceat(np.abs(d) * loaded, np.flatnonzero(starts))[push - 1].clip(1e-12)
    top = np.maximum.reduceat(np.abs(f), np.flatnonzero(starts))[push - 1]
    places = np.column_stack([push, np.round(d / reach / _APART), np.round(f / top / (2 * _APART))])[loaded]
    return float(np.quantile(np.unique(np.unique(places, axis=0)[:, 0], return_counts=True)[1], 0.9))


def count_cycles(d: Floats, f: Floats) -> int:
    """Excursions on the positive side that rise above the noise, then are unloaded or come half-way back."""
    return len(_tips(d, f))


def has_growing_cycles(d: Floats, f: Floats) -> bool:
    """Return whether the record has several cycles in the order of a test, from small to large on each side."""
    positive = d[_tips(d, f)]
    negative = -d[_tips(-d, -f)]
    if max(len(positive), len(negative)) < _FEWEST_CYCLES:
        return False
    growth = np.concatenate([positive[1:] / positive[:-1], negative[1:] / negative[:-1]])
    goes_as_far = growth >= 1 - SAME_AMPLITUDE
    return bool(goes_as_far.mean() >= _GROWING)


def _tips(d: Floats, f: Floats) -> Places:
    """Return the place of each cycle's tip on the positive side."""
    above_noise = 10 * _noise(d, f)
    reversals = _reversals(d)
    is_sparse = len(d) <= _SPARSE * len(reversals)
    if is_sparse:  # Its corners look like noise.
        above_noise = min(above_noise, 2 * _largest_idle_move(d, f, reversals))
    size = np.abs(d).max()
    tolerance = float(np.clip(above_noise, _SMALLEST_CYCLE * size, _LARGEST_NOISE * size))
    return cycle_tips(np.maximum(d, 0), tolerance, unloaded=f <= 0.1 * f.max())


def _reversals(d: Floats) -> Places:
    """Return the places at which the displacement turns back, by however little."""
    steps = np.diff(d)
    moving = np.flatnonzero(steps)
    turns_back = np.diff(steps[moving] > 0)
    return moving[1:][turns_back]


def _largest_idle_move(d: Floats, f: Floats, reversals: Places) -> float:
    """Return the largest move from one reversal to the next that the force does not follow.

    Noise makes such moves, so they show how large it can be. A list of turning points has none, however jagged it is.
    """
    # Each move runs from its reversal up to and including the next one.
    last_force = f[reversals[1:]]
    highest = np.maximum(np.maximum.reduceat(f, reversals)[:-1], last_force)
    lowest = np.minimum(np.minimum.reduceat(f, reversals)[:-1], last_force)
    is_idle = highest - lowest < _STEADY * np.abs(f).max()
    moves = np.abs(np.diff(d[reversals]))
    return float(moves[is_idle].max(initial=0))


def _noise(d: Floats, f: Floats) -> float:
    """A robust standard deviation of the displacement.

    A sparse record also turns sharply at each point. But its force turns with it, which noise does not.
    """
    turns = np.diff(d, 2)
    if np.abs(turns) @ (turns * np.diff(f, 2) > 0) > _TOGETHER * np.abs(turns).sum():
        return 0.0
    return float(1.4826 * np.median(np.abs(turns)) / np.sqrt(6))


def dissipated_energy(d: Floats, f: Floats, stiffness: float) -> float:
    """The work done while the force is positive, less what is still stored elastically at the end."""
    pushing = np.maximum(f, 0)
    mean_force = (pushing[1:] + pushing[:-1]) / 2
    crossing = f[1:] * f[:-1] < 0
    mean_force[crossing] *= 2 * mean_force[crossing] / np.abs(np.diff(f)[crossing])
    return float(mean_force @ np.diff(d) - (pushing[-1] ** 2 - pushing[0] ** 2) / (2 * stiffness))

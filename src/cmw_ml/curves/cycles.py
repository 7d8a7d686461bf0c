"""What the whole record holds beyond its envelope: cycles and dissipated energy."""

import numpy as np

from cmw_ml.curves.envelope import is_listed_inwards
from cmw_ml.curves.excursions import cycle_tips
from cmw_ml.quantities import Floats

_SMALLEST_CYCLE, _LARGEST_NOISE = 0.02, 0.1  # Shares of the largest displacement.


def is_history(d: Floats, f: Floats) -> bool:
    """False for a ready envelope: one listed from a far end, or one that jumps from its far ends to zero or across."""
    for x, y in ((d, f), (-d, -f)):
        jumps = (x[:-1] >= max(x.max(), 0.1 * np.abs(d).max())) & (x[1:] <= 0) & (y[1:] * x[1:] >= 0)
        if jumps.any() or is_listed_inwards(x, y):
            return False
    return True


def is_tips_alone(f: Floats) -> bool:
    """Whether nearly every loaded point stands alone between unloaded or opposite ones, so that loops have no shape."""
    side = np.sign(f) * (np.abs(f) > 0.05 * np.abs(f).max())
    pushes = np.count_nonzero((np.diff(side, prepend=0) != 0) & (side != 0))
    return bool(pushes >= max(3, 0.9 * np.count_nonzero(side)))


def count_cycles(d: Floats, f: Floats) -> int:
    """Excursions on the positive side that rise above the noise, then are unloaded or come half-way back."""
    noise = 1.4826 * np.median(np.abs(np.diff(d, 2))) / np.sqrt(6)  # A robust standard deviation.
    size = np.abs(d).max()
    tolerance = float(np.clip(10 * noise, _SMALLEST_CYCLE * size, _LARGEST_NOISE * size))
    return len(cycle_tips(np.maximum(d, 0), tolerance, unloaded=f <= 0.1 * f.max()))


def dissipated_energy(d: Floats, f: Floats, stiffness: float) -> float:
    """The work done while the force is positive, less what is still stored elastically at the end."""
    pushing = np.maximum(f, 0)
    mean_force = (pushing[1:] + pushing[:-1]) / 2
    crossing = f[1:] * f[:-1] < 0
    mean_force[crossing] *= 2 * mean_force[crossing] / np.abs(np.diff(f)[crossing])
    return float(mean_force @ np.diff(d) - (pushing[-1] ** 2 - pushing[0] ** 2) / (2 * stiffness))

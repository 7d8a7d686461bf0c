"""A constant offset in a record. It pushes a yielding oscillator always one way, and so inflates the damage."""

import numpy as np

from cmw_ml.quantities import Floats

MATERIAL_SHARE = 0.005  # of the peak
_FEWEST_CROSSINGS = 10


def material_offset(acceleration: Floats) -> float:
    """The mean, if it is an offset large enough to matter; otherwise zero.

    A pulse or a record cut short has a mean too. An offset is told from them by a motion that oscillates about it,
    and by leaving the ground with a velocity greater than the whole range of its velocity in the shaking.
    """
    if not len(acceleration):
        return 0.0
    mean = float(acceleration.mean())
    motion = acceleration - mean
    large = abs(mean) > MATERIAL_SHARE * np.abs(motion).max()
    oscillates = np.count_nonzero(np.diff(motion > 0)) >= _FEWEST_CROSSINGS
    drifts = abs(mean) * len(motion) > np.ptp(motion.cumsum())
    return mean if large and oscillates and drifts else 0.0

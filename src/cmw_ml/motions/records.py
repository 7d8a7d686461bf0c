"""A ground motion, and a constant offset in one."""

from dataclasses import dataclass, replace

import numpy as np

from cmw_ml.checks import check_range
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import called_simulated, count
from cmw_ml.old_names import released_names
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats
from cmw_ml.tables.units import G

__getattr__ = released_names(__name__)

STEPS = (1e-5, 0.1)  # s; the shortest and the longest
MAX_PGA = 5.0  # g; more than any earthquake has been seen to give


@dataclass(frozen=True, eq=False, repr=False)
class Record(Brief):
    """A ground motion.

    Attributes:
        acceleration: In m/s².
        dt: The time step, in s.
        name: What messages and plots call it.
        simulated: Whether it is simulated, and no measurement.
    """

    acceleration: Floats
    dt: float
    name: str = "record"
    simulated: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "acceleration", np.ascontiguousarray(self.acceleration, dtype=float))
        check_range(tr("{name}: the time step", name=self.name), self.dt, *STEPS, "s")
        if self.acceleration.ndim != 1 or not np.isfinite(self.acceleration).all():
            raise InputError(tr("{name}: the acceleration must be one sequence of finite numbers.", name=self.name))
        if len(self.acceleration) < 2 or self.pga == 0:
            raise InputError(
                tr(
                    "{name} holds no motion in its {samples}.",
                    name=self.name,
                    samples=count(len(self.acceleration), "sample"),
                )
            )
        if self.pga > MAX_PGA * (1 + 1e-9):
            raise InputError(
                tr(
                    "{name}: its peak would be {pga:.3g} g, which is impossible. Check the unit.",
                    name=self.name,
                    pga=self.pga,
                )
            )

    @property
    def pga(self) -> float:
        """The peak ground acceleration, in g."""
        return float(np.abs(self.acceleration).max() / G)

    @property
    def title(self) -> str:
        return called_simulated(self.name) if self.simulated else self.name

    @property
    def description(self) -> str:
        return tr(
            "{name}: {number:,} samples at {dt:g} s, peak {pga:.4g} g.",
            name=self.title,
            number=len(self.acceleration),
            dt=self.dt,
            pga=self.pga,
        )

    def scaled_to(self, pga: float) -> "Record":
        """A copy whose peak is `pga`, in g."""
        check_range("The PGA", pga, 1e-6, MAX_PGA, "g")
        return replace(self, acceleration=self.acceleration * (pga / self.pga))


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

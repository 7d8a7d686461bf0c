"""A ground motion, and the units in which one can come."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from cmw_ml.checks import check_range
from cmw_ml.errors import InputError
from cmw_ml.language import tr
from cmw_ml.phrases import called_simulated, count
from cmw_ml.quantities import Floats

G = 9.80665
UNITS = {"g": G, "m/s²": 1.0, "cm/s²": 0.01, "mm/s²": 0.001, "g/10": G / 10, "%g": G / 100, "mg": G / 1000}
MAX_PGA = 5.0  # g; more than any earthquake has been seen to give


def find_acceleration_unit(text: str) -> str | None:
    """
    >>> [find_acceleration_unit(text) for text in ("G", "m/s2", "CM/SEC/SEC", "gal", "cm/s")]
    ['g', 'm/s²', 'cm/s²', 'cm/s²', None]
    """
    plain = re.sub(r"[\s^*.·]", "", unicodedata.normalize("NFKC", text).casefold())
    if match := re.fullmatch(r"([cm]?m)(?:/\(?s(?:e[cg])?(?:2|/?s(?:e[cg])?)\)?|s-?2)", plain):
        return f"{match[1]}/s²"
    others = {"g's": "g", "gal": "cm/s²", "gals": "cm/s²", "gales": "cm/s²", "millig": "mg", "milli-g": "mg"}
    return plain if plain in UNITS else others.get(plain)


@dataclass(frozen=True, eq=False)
class Record:
    """Ground acceleration in m/s², at even steps of `dt` seconds. It is `simulated` if its header says so."""

    acceleration: Floats
    dt: float
    name: str = "record"
    simulated: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "acceleration", np.ascontiguousarray(self.acceleration, dtype=float))
        check_range(tr("{name}: the time step", name=self.name), self.dt, 1e-5, 0.1, "s")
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
        check_range("The PGA", pga, 1e-6, MAX_PGA, "g")
        return replace(self, acceleration=self.acceleration * (pga / self.pga))

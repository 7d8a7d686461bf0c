"""A simulated test curve and a simulated ground motion, to try the commands on. Neither is a measurement."""

import numpy as np
import pandas as pd

from cmw_ml.seismic.curves import Curve
from cmw_ml.seismic.records import G, Record

#: The corners of the simulated wall's backbone, in mm and kN. It is 10 % weaker in the negative direction.
BACKBONE = ((0.0, 2.0, 8.0, 22.0), (0.0, 105.0, 140.0, 98.0))


def simulated_curve() -> Curve:
    """Two cycles at each amplitude. The wall unloads at its first stiffness, and reloads towards its last tip."""
    d, f, tips = [0.0], [0.0], {1: 0.0, -1: 0.0}
    stiffness = BACKBONE[1][1] / BACKBONE[0][1]
    for amplitude in np.repeat([1, 2, 4, 6, 8, 12, 16, 20], 2):
        for sign, strength in ((1, 1.0), (-1, 0.9)):
            path = np.linspace(tips[sign], amplitude, round(4 * (amplitude - tips[sign])) + 1)
            forces = sign * strength * np.interp(path, *BACKBONE)
            d += [*(sign * path), sign * amplitude - forces[-1] / (strength * stiffness)]
            f += [*forces, 0.0]
            tips[sign] = amplitude
    return Curve(np.round(d, 6), np.round(f, 6), "simulated curve")


def simulated_record(seed: int = 0, pga: float = 0.25) -> Record:
    """20 s of noise, filtered like firm ground (Kanai-Tajimi, 2.5 Hz) and shaped to rise and decay."""
    time = np.arange(2001) * 0.01
    hertz = np.fft.rfftfreq(len(time), 0.01)
    ratio = hertz / 2.5
    ground = (1 + 1.2j * ratio) / (1 - ratio**2 + 1.2j * ratio) * hertz**2 / (hertz**2 + 0.3**2)
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(seed).normal(size=len(time))) * ground, len(time))
    motion = noise * time**2 * np.exp(-time / 2)
    return Record(motion / np.abs(motion).max() * pga * G, 0.01, "simulated record")


def curve_table(curve: Curve) -> pd.DataFrame:
    return pd.DataFrame({"displacement [mm]": curve.displacement, "force [kN]": curve.force, "origin": "simulated"})


def record_table(record: Record) -> pd.DataFrame:
    time = np.arange(len(record.acceleration)) * record.dt
    return pd.DataFrame({"time [s]": time, "simulated acceleration [g]": record.acceleration / G}).round(7)

"""A simulated ground motion, to try the commands on. It is not a measurement."""

import numpy as np
import pandas as pd

from cmw_ml.motions.records import Record
from cmw_ml.tables.units import G


def simulated_record(seed: int = 0, pga: float = 0.25) -> Record:
    """20 s of noise, filtered like firm ground (Kanai-Tajimi, 2.5 Hz) and shaped to rise and decay."""
    time = np.arange(2001) * 0.01
    hertz = np.fft.rfftfreq(len(time), 0.01)
    ratio = hertz / 2.5
    ground = (1 + 1.2j * ratio) / (1 - ratio**2 + 1.2j * ratio) * hertz**2 / (hertz**2 + 0.3**2)
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(seed).normal(size=len(time))) * ground, len(time))
    motion = noise * time**2 * np.exp(-time / 2)
    return Record(motion / np.abs(motion).max() * pga * G, 0.01, "simulated record", simulated=True)


def record_table(record: Record) -> pd.DataFrame:
    time = np.arange(len(record.acceleration)) * record.dt
    return pd.DataFrame({"time [s]": time, "simulated acceleration [g]": record.acceleration / G}).round(7)

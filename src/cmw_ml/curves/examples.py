"""A simulated test curve, to try the commands on. It is not a measurement."""

import numpy as np
import pandas as pd

from cmw_ml.curves.curve import Curve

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
    return Curve(np.round(d, 6), np.round(f, 6), "simulated curve", simulated=True)


def curve_table(curve: Curve) -> pd.DataFrame:
    return pd.DataFrame({"displacement [mm]": curve.displacement, "force [kN]": curve.force, "origin": "simulated"})

"""The compiled time-stepping loop. Importing this module loads Numba."""

import numpy as np

from cmw_ml.compiling import compiled
from cmw_ml.quantities import Floats


@compiled
def integrate(
    ground: Floats, dt: float, substeps: int, k: float, c: float, f_y: float, hardening: float, history: Floats
) -> tuple[float, float, int, float, float, float, float]:
    """Newmark's average acceleration for a unit mass on a bilinear spring with kinematic hardening.

    The spring is linear on each branch, so a step is solved exactly, with no iteration to fail. Unless
    `history` is empty, it gets the displacement, velocity and spring force at each sub-step.
    Returns the peak displacement and force, the yield excursions, and the hysteretic, input, damping and
    remaining energies.
    """
    h = dt / substeps
    rate = 2 / h
    inertia = rate * (rate + c)
    elastic, plastic = 1 / (inertia + k), 1 / (inertia + hardening * k)
    reach, flexibility = (1 - hardening) * f_y, 1 / k
    u = v = f = peak_u = peak_f = hysteretic = supplied = damped = 0.0
    yielding = excursions = row = 0
    before = ground[0]
    for sample in range(len(ground) - 1):
        slope = (ground[sample + 1] - ground[sample]) / substeps
        for substep in range(1, substeps + 1):
            after = ground[sample] + slope * substep
            # The sum of the equations of motion at both ends of the step: inertia·du + f_new = load.
            load = 2 * rate * v - f - before - after
            du = (load - f) * elastic
            f_new = f + k * du
            excess = f_new - hardening * k * (u + du)
            if abs(excess) > reach:
                direction = 1 if excess > 0 else -1
                start = hardening * k * u + direction * reach
                du = (load - start) * plastic
                f_new = start + hardening * k * du
                hysteretic += (f + f_new) / 2 * (du - (f_new - f) * flexibility)
                excursions += direction != yielding
                yielding = direction
            else:
                yielding = 0
            supplied -= (before + after) / 2 * du
            damped += du * du
            u, v, f, before = u + du, rate * du - v, f_new, after
            peak_u, peak_f = max(peak_u, abs(u)), max(peak_f, abs(f))
            if len(history):
                row += 1
                history[row, 0], history[row, 1], history[row, 2] = u, v, f
    return peak_u, peak_f, excursions, hysteretic, supplied, damped * c / h, (v * v + f * f * flexibility) / 2


NO_HISTORY = np.empty((0, 3))

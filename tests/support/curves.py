"""Made-up force-displacement curves."""

import numpy as np
from hypothesis import strategies as st

from cmw_ml.curves import Curve


@st.composite
def backbones(draw):
    """Elastic to 75 to 95 % of the peak, hardening, then softening to below 80 %."""
    steps = [draw(st.floats(low, high)) for low, high in ((1, 10), (10, 40), (20, 80))]
    shares = [0, draw(st.floats(0.75, 0.95)), 1, draw(st.floats(0.3, 0.75))]
    return Curve(np.cumsum([0, *steps]), draw(st.floats(5, 20)) * np.array(shares))


def densified(curve, times):
    places = np.arange(len(curve.force))
    fine = np.linspace(0, places[-1], times * places[-1] + 1)
    return np.interp(fine, places, curve.displacement), np.interp(fine, places, curve.force)

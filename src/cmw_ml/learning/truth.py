"""Whether the true coefficients of a table are known, as they are for walls of our own simulator."""

import numpy as np
import pandas as pd

from cmw_ml.formulas.published import marques_lourenco_2010
from cmw_ml.learning.mixed import NotEstimableError, fit_mixed
from cmw_ml.quantities import PAPER_INPUTS, TARGET

_LABELS = {"origin": "simulated", "specimen": r"simulated-\d{3,}", "campaign": r"simulated campaign \d{2,}"}
_DECIMALS = 5
# So small that chance all but never hides the truth of a table that is ours.
_BEYOND_CHANCE = 1e-7


def follows_equation_8(walls: pd.DataFrame, design: pd.DataFrame) -> bool:
    """Whether these walls, which have the four inputs of Eq. 8, are the simulator's.

    Those carry its labels and its rounding, and their ratio to Eq. 8 does not move with any term of `design`.
    The last two catch a copy of its table whose strengths were replaced.
    """
    if not {*_LABELS} <= {*walls}:
        return False
    if not all(walls[name].astype(str).str.fullmatch(pattern).all() for name, pattern in _LABELS.items()):
        return False
    tau = walls[TARGET].to_numpy(dtype=float)
    mean = marques_lourenco_2010(*(walls[name].to_numpy(dtype=float) for name in PAPER_INPUTS))
    if min(tau.min(), mean.min()) <= 0 or np.abs(tau - tau.round(_DECIMALS)).max() > 1e-9:
        return False
    try:
        fit = fit_mixed(design, np.log(tau / mean), pd.factorize(walls["campaign"])[0])
    except NotEstimableError:
        return True
    return bool(fit["p_value"].iloc[1:].min() > _BEYOND_CHANCE)

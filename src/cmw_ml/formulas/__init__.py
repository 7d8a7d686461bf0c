"""Published formulas and design codes: pure, vectorised functions in MPa, mm and kN."""

import pandas as pd

from cmw_ml.formulas.codes import CODES, evaluate_codes
from cmw_ml.formulas.published import FORMULAS, evaluate

__all__ = ["CODES", "FORMULAS", "catalogue", "evaluate", "evaluate_codes"]


def catalogue() -> pd.DataFrame:
    """Each formula and code with its source, its range of validity and how it was verified."""
    return pd.DataFrame(
        {
            "name": name,
            "kind": "code" if name in CODES else "formula",
            "expression": definition.expression,
            "inputs": " ".join(definition.inputs),
            "phi": getattr(definition, "phi", None),
            "source": definition.source,
            "validity": definition.validity,
            "verification": definition.verification,
        }
        for name, definition in (FORMULAS | CODES).items()
    )

"""Inputs that only a test can give, and that are therefore unknown for a new wall."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from cmw_ml.quantities import QUANTITIES
from cmw_ml.tables.headers import key, split_unit
from cmw_ml.targets import STRENGTH, TARGETS
from cmw_ml.walls.study_columns import StudyColumns
from cmw_ml.walls.target_column import CRACKING_LOAD
from cmw_ml.walls.vocabulary import input_names

#: Besides our targets: headers that usually hold what a test measured.
_OTHER_RESULTS = (
    "failure mode, failure type, mode of failure, failure, modo de falla, tipo de falla, falla, modo de ruptura, "
    "ductility, ductilidad, μ, Keff, Kel, Vu, Vy, dy, dcr, dissipated energy"
)
#: The starts of words that name such a result, in English, Spanish and Portuguese.
_RESULT_STEMS = ("displ", "desplaz", "desloc", "drift", "deriva", "distors", "ductil", "energ")
_LEAST_SCATTER = 0.015  # Of ln(test / column). No prediction of a real test comes closer.
_FEWEST_WALLS = 10


def measured_inputs(walls: pd.DataFrame, columns: StudyColumns, inputs: Iterable[str]) -> list[str]:
    """Return the inputs that are a result of the test, are worked out from one, or are a copy of the target."""
    target = columns.target.name
    # The user's own columns that a defined target is worked out from are likely to be measured too.
    of_target = {part for part in columns.parts_of([target]) if part not in QUANTITIES}
    measured = []
    for name in inputs:
        sources = [name, *columns.parts_of([name])]
        has_result = any(source in of_target or _is_named_as_result(source) for source in sources)
        if has_result or (target in walls and _is_copy(walls[name], walls[target])):
            measured.append(name)
    return measured


def _is_named_as_result(name: str) -> bool:
    if name in QUANTITIES:
        return name in STRENGTH.results
    results = [*_OTHER_RESULTS.split(", "), CRACKING_LOAD.name, *CRACKING_LOAD.aliases]
    for target in TARGETS.values():
        results += [target.name, *target.aliases.split(", ")]
    bare_name = split_unit(name)[0].rstrip(",+-− ")
    is_strength = input_names([bare_name])[0] in STRENGTH.results
    words = re.findall(r"[a-z]+", unicodedata.normalize("NFKD", bare_name).encode("ascii", "ignore").decode().lower())
    has_result_word = any(word == "desp" or word.startswith(_RESULT_STEMS) for word in words)
    return is_strength or has_result_word or key(bare_name) in set(map(key, results)) - {""}


def _is_copy(values: pd.Series, tested: pd.Series) -> bool:
    """Return whether a column is the target times a constant, but for rounding."""
    if not pd.api.types.is_numeric_dtype(values):
        return False
    is_comparable = (values > 0) & (tested > 0)
    ratios = np.log(tested[is_comparable] / values[is_comparable])
    varies = np.log(tested[is_comparable]).std() > 5 * _LEAST_SCATTER
    return bool(len(ratios) >= _FEWEST_WALLS and varies and ratios.std() < _LEAST_SCATTER)

"""The columns that predictors need of a wall, and the inputs that are worked out from them.

A reader is asked only for the parts of a defined input. The definition is worked out here, from each wall's final
values, so it follows the loads that a house derives and every change to a wall.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import column, wall_name, wall_names
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import QUANTITIES, Mask, is_gap
from cmw_ml.systems import INPUTS
from cmw_ml.tables.headers import Field
from cmw_ml.tables.units import factor, find_unit, units_like
from cmw_ml.walls.reading import WallTable
from cmw_ml.walls.study_columns import StudyColumn

LEVEL = 0.9


def needed_columns(*predictors: Predictor) -> list[str]:
    """Return the columns that a wall must have: the inputs, with each defined one replaced by its parts."""
    needed = []
    for predictor in predictors:
        quantities = _parts_that_are_quantities(predictor)
        for name in (*predictor.inputs, *predictor.columns.parts_of(predictor.inputs)):
            if name in quantities:
                needed.append(quantities[name].name)
            elif not predictor.columns[name].is_defined:
                needed.append(name)
    return list(dict.fromkeys(needed))


def options_for(strength: Predictor, drifts: Sequence[Predictor] = ()) -> dict[str, Any]:
    """Return the `WallOptions` with which walls are read for a predictor of the strength and those of the drifts."""
    predictors = [strength, *drifts]
    _check_shared_columns(predictors)
    fields: dict[str, Field] = {}
    units: dict[str, str] = {}
    words = []
    for predictor in predictors:
        own = predictor.reading_options()
        needed = needed_columns(predictor)
        fields |= {field.name: field for field in own["fields"] if field.name in needed}
        units |= {name: unit for name, unit in own["units"].items() if name in needed}
        words += own["words"]
    return strength.reading_options(skip_target=False) | {
        "extra_inputs": [name for name in needed_columns(*predictors) if name not in INPUTS],
        "fields": list(fields.values()),
        "units": units,
        "words": list(dict.fromkeys(words)),
        "definitions": {},
    }


def lacks(walls: pd.DataFrame, name: str) -> Mask:
    """Return which walls have no value in this column."""
    if name not in walls:
        return np.ones(len(walls), dtype=bool)
    return is_gap(walls[name].to_numpy())


def without_tension(walls: pd.DataFrame) -> pd.DataFrame:
    """Return the walls with any that is in tension taken as unloaded."""
    if "sigma_0" not in walls:
        return walls
    return walls.assign(sigma_0=walls["sigma_0"].clip(lower=0))


def assessed(walls: pd.DataFrame, predictor: Predictor) -> pd.DataFrame:
    """Return the predictor's table, with its interval if it has one, for walls that have the `needed_columns`."""
    names = [wall_name(wall) for wall in walls.filter(["specimen", "storey"]).to_dict("records")]
    named = _with_definitions(walls, predictor).assign(specimen=names)
    level = None if predictor.why_no_interval(LEVEL) else LEVEL
    return predictor.assess(WallTable(named, [], []), level)


def _with_definitions(walls: pd.DataFrame, predictor: Predictor) -> pd.DataFrame:
    """Return a copy of the walls with the predictor's defined inputs worked out."""
    walls = walls.copy()
    columns = predictor.columns
    quantities = _parts_that_are_quantities(predictor)
    definitions = columns.definitions
    for name in (*columns.parts_of(predictor.inputs), *predictor.inputs):
        if name in quantities:
            walls[name] = column(walls, quantities[name].name) / _to_our_unit(columns[name], quantities[name])
        if name not in definitions:
            continue
        expression = definitions[name].expression
        walls[name] = expression.evaluate({part: column(walls, part) for part in expression.names})
        has_no_value = lacks(walls, name)
        if has_no_value.any():
            text = tr(
                "The predictor's {column}, which is {expression}, has no finite value for {walls}. Check those "
                "walls, or give their own {own}.",
                column=quoted(name),
                expression=expression.text,
                walls=wall_names(walls, has_no_value),
                own=predictor.target.force or predictor.target.name,
            )
            raise InputError(text)
    return walls


def _parts_that_are_quantities(predictor: Predictor) -> dict[str, StudyColumn]:
    """Return, for each header in a definition that the study also read as one of our quantities, that quantity.

    If a definition has `t` and the study took that column as the thickness, a wall's thickness serves for it.
    """
    columns = predictor.columns
    by_header = {each.header: each for each in columns if each.header and each.name in QUANTITIES}
    own_parts = [name for name in columns.parts_of(predictor.inputs) if name not in QUANTITIES]
    return {name: by_header[columns[name].header] for name in own_parts if columns[name].header in by_header}


def _to_our_unit(part: StudyColumn, quantity: StudyColumn) -> float:
    """Return the factor from the unit in which a part was typed to that of its quantity."""
    typed = find_unit(part.unit or quantity.unit_in_file)
    if typed is None or typed not in units_like(quantity.unit):
        return 1.0
    return factor(typed, quantity.unit)


def _check_shared_columns(predictors: Sequence[Predictor]) -> None:
    """Refuse predictors that learned one of the user's own columns in different units. It is read only once."""
    forms: dict[str, tuple[str, bool]] = {}
    for predictor in predictors:
        for name in needed_columns(predictor):
            form = (predictor.columns[name].unit, name in predictor.words)
            if name not in QUANTITIES and forms.setdefault(name, form) != form:
                text = tr(
                    "Two of the predictors learned {column} in different units, or one of them as categories. Give "
                    "that column another name in one of their studies.",
                    column=quoted(name),
                )
                raise InputError(text)

"""The library's cautions speak of tables of walls. These are the words for one wall in a form."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from cmw_ml.app.fields import NumberField
from cmw_ml.app.labels import QUANTITY_LABELS
from cmw_ml.app.state import Units
from cmw_ml.errors import InputError
from cmw_ml.formulas import CODES, FORMULAS
from cmw_ml.formulas.naming import name_walls
from cmw_ml.formulas.section import RECIPES
from cmw_ml.house.house import wall_names
from cmw_ml.house.single_wall import ratios_of
from cmw_ml.language import tr
from cmw_ml.quantities import QUANTITIES
from cmw_ml.reporting.names import readable
from cmw_ml.walls.derivation import MAX_HEIGHT_OVER_THICKNESS, NEGLIGIBLE_STRESS

NAME = "W"
#: For each ratio, the field at which it is marked.
_AT = {
    "a_t": "thickness",
    "h_over_l": "height",
    "am_over_at": "column_width",
    "r": "column_steel_area",
    "sigma_0": "axial_load",
}
_NOT_IN_THE_FORM = re.compile(r" \(shear_demand[^)]*\)| \w+ elastic_modulus|(?<=\.) cmw_ml\.\w+[^.]*\.")


def plain(text: str) -> str:
    """
    >>> plain('riahi_2009 is outside its range (h_over_l 0.7 to 1.2) for 1 wall ("W").')
    'Riahi et al. 2009 is outside its range (H/L 0.7 to 1.2) for this wall.'
    """
    wall, every = pd.DataFrame({"specimen": [NAME]}), np.array([True])
    for named in (name_walls(wall, every), wall_names(wall, every)):
        text = re.sub(rf"(?<!\w){re.escape(named)}(?!\w)", tr("this wall"), text)
    names = {name: quantity.symbol for name, quantity in QUANTITIES.items() if "_" in name}
    names |= {name: readable(name) for name in (*FORMULAS, *CODES)}
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), _NOT_IN_THE_FORM.sub("", text))


def doubts(values: Mapping[str, float], fields: Mapping[str, NumberField], units: Units) -> dict[str, str]:
    """By field: what is unusual in its value, or in a ratio that it is part of."""
    found = {}
    for name, value in ratios_of(values).items():
        if QUANTITIES[name].unusual(np.array(value)):
            text = tr(
                "{ratio} comes to {value}, which is unusual: most walls have {span}.", **_ratio(name, value, units)
            )
            found[_AT[name]] = text
        elif name == "sigma_0" and 0 < value < NEGLIGIBLE_STRESS:
            found[_AT[name]] = tr("This load is next to nothing. Check the unit and the decimal mark.")
    for name, value in values.items():
        if name in QUANTITIES and QUANTITIES[name].unusual(np.array(value)):
            found[name] = tr("Unusual: most walls have {span}.", span=fields[name].span(QUANTITIES[name].usual, units))
    return found


def faults(error: InputError, values: Mapping[str, float], units: Units) -> dict[str, str]:
    """By field: why the reader refused values that are each possible alone."""
    found, ratios = {}, ratios_of(values)
    for problem in error.problems:
        if (name := problem.column or "") in ratios:
            words = _ratio(name, ratios[name], units, possible=True)
            parts = [tr(QUANTITY_LABELS[part]).lower() for part in RECIPES[name][1] if part in values]
            text = tr("{ratio} comes to {value}, and must be {span}. Check: {parts}.", **words, parts=", ".join(parts))
            found[_AT[name]] = text
        elif name == "thickness":
            text = tr("Give at least 1/{ratio} of the height. The unit is cm.", ratio=MAX_HEIGHT_OVER_THICKNESS)
            found[name] = text
        elif name in values:
            found[name] = problem.sentence
    return found


def _ratio(name: str, value: float, units: Units, possible: bool = False) -> dict[str, str]:
    quantity = QUANTITIES[name]
    shown = {"MPa": ("MPa", "kgf/cm²"), "mm²": ("m²", "m²")}.get(quantity.unit)
    field = NumberField(name, "", quantity.unit, shown)
    span = field.span(quantity.possible if possible else quantity.usual, units)
    return {"ratio": quantity.symbol, "value": field.amount(value, units), "span": span}

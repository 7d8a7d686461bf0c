"""Whether each wall has what its stiffness and its strength are worked out from."""

from collections.abc import Sequence

import numpy as np

from cmw_ml.formulas.section import RECIPES
from cmw_ml.house.columns import is_system, unpredicted
from cmw_ml.house.derivation.table import HouseTable
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Topic
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import Mask
from cmw_ml.systems import CONCRETE

#: These follow from the sizes and the loads, which have messages of their own.
_ALWAYS_DERIVED = ("sigma_0", "h_over_l", "a_t")
_REMEDIES = {
    "tau_m0": tr_later(
        "The predictor needs tau_m0. Give it or f_v0, here or in the settings[[; or estimate it from f_m with "
        "--estimate-tau-m0]]; or give the wall's peak_load."
    ),
    "am_over_at": tr_later(
        "The predictor needs am_over_at. Give it or column_width, here or in the settings; or give the "
        "wall's peak_load."
    ),
    "r": tr_later(
        "The predictor needs r. Give it, or column_steel_area and column_width, here or in the settings; or give the "
        "wall's peak_load."
    ),
}


def check_sizes(sheet: HouseTable) -> None:
    _require(sheet, "length", sheet.blank("length"), tr("The wall's length is missing. Give it, with its unit."))
    _require(
        sheet, "thickness", sheet.blank("thickness"), tr("The wall's thickness is missing. Give it, with its unit.")
    )
    _require(
        sheet,
        "f_m",
        sheet.blank("f_m") & sheet.blank("elastic_modulus") & ~is_system(sheet, CONCRETE),
        tr("The wall's stiffness needs f_m or elastic_modulus. Give one, here or in the settings."),
    )
    text = tr("A concrete wall needs f_c. Give it, here or in the settings.")
    _require(sheet, "f_c", sheet.blank("f_c") & is_system(sheet, CONCRETE), text)


def check_predictor_inputs(sheet: HouseTable, inputs: Sequence[str], system: str) -> None:
    """`system` is that of the predictor's walls. Masonry that it does not apply to needs only tau_m0."""
    masonry, other = ~is_system(sheet, CONCRETE), unpredicted(sheet, system)
    for name in dict.fromkeys([*inputs, "tau_m0"]):
        if name in _ALWAYS_DERIVED:
            continue
        lacking = sheet.blank(name) & sheet.blank("peak_load")
        for part in RECIPES.get(name, ("", ()))[1]:
            lacking &= (
                ~np.isnan(sheet[part])
                if part in ("length", "thickness")
                else sheet.blank(part) | ~np.isnan(sheet[part])
            )
        lacking &= masonry & np.where(other, name == "tau_m0", name in inputs)
        usual = tr(
            "The predictor needs {name}. Give it, here or in the settings; or give the wall's peak_load.", name=name
        )
        _require(sheet, name, lacking, tr(_REMEDIES[name]) if name in _REMEDIES else usual)


def _require(sheet: HouseTable, name: str, lacking: Mask, sentence: str) -> None:
    if name in sheet.columns or not lacking.all():
        sheet.refuse(name, lacking, sentence)
        return
    if candidates := sheet.candidates.get(name):
        headers = ", ".join(map(quoted, candidates[:12]))
        sentence += " " + tr(
            'If it is one of {headers}, [[give --column "HEADER={name}"|change that header]].',
            headers=headers,
            name=name,
        )
    sheet.refuse_column(name, sentence)


def check_materials(sheet: HouseTable) -> None:
    """State the defaults that the usual reader took, and doubt a modulus far from the strength."""
    sheet.log.remarks.discard(sheet.log.remarks.on(Topic.DEFAULT))
    has_columns = ~np.isnan(sheet["column_width"])
    if (has_columns & sheet.blank("column_depth")).any():
        sheet.assume(tr("Tie columns with no column_depth are as deep as the wall is thick."))
    if (has_columns & sheet.blank("column_count")).any():
        sheet.assume(tr("A wall with no column_count has two tie columns."))
    source = sheet["tau_m0_source"].astype(object)
    if (source == "f_v0").any():
        sheet.assume(tr("Where it is not given, tau_m0 is f_v0 / 0.6."))
    sheet.caution("tau_m0", source == "estimated", tr("It is estimated as 0.25 √f_m, and not measured."))
    ratio = sheet["elastic_modulus"] / sheet["f_m"]
    sheet.caution(
        "elastic_modulus",
        (ratio < 100) | (ratio > 2000),
        lambda at: tr("It is {ratio:.0f} times f_m, and 100 to 2000 is usual. Check both units.", ratio=ratio[at]),
    )

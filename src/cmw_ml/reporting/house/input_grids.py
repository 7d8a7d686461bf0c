"""The house's input, as it was understood."""

from dataclasses import replace

import pandas as pd

from cmw_ml.house import HouseAssessment
from cmw_ml.house.house import column
from cmw_ml.language import mark, tr
from cmw_ml.reporting.house.grid import Field, Grid, grid, numbers, texts, wall_keys

#: For each column: its label, a name that states the unit in which it is shown, and the factor to that unit.
Shown = dict[str, tuple[str, str, float]]
_METRES, _SQUARE_METRES, _PERCENT = ("length_m", 1e-3), ("area_m2", 1e-6), ("drift_percent", 100)
_STOREYS: Shown = {
    "height": (mark("Height"), *_METRES),
    "weight": (mark("Weight"), "weight_kN", 1),
    "plan_area": (mark("Plan area"), *_SQUARE_METRES),
    "plan_x": (mark("Plan along X"), *_METRES),
    "plan_y": (mark("Plan along Y"), *_METRES),
    "x_mass": (mark("x of mass"), *_METRES),
    "y_mass": (mark("y of mass"), *_METRES),
}
_SIZES: Shown = {
    "x": ("x", *_METRES),
    "y": ("y", *_METRES),
    "height": ("H", *_METRES),
    "length": ("L", *_METRES),
    **{name: ("", name, 1) for name in ("thickness", "column_width", "column_depth", "column_steel_area")},
    "column_count": (mark("Tie columns"), "count", 1),
    "tributary_area": (mark("Tributary area"), *_SQUARE_METRES),
    "axial_load": ("P", "load_kN", 1),
    "axial_load_service": ("Pm", "load_kN", 1),
}
_MATERIALS: Shown = {
    **{name: ("", name, 1) for name in ("tau_m0", "f_v0", "f_m", "f_c", "f_y", "sigma_0", "h_over_l", "am_over_at")},
    **{name: ("", name, 1) for name in ("r", "alpha_e070", "shear_span_ratio", "peak_load")},
    "elastic_modulus": ("Em", "modulus_MPa", 1),
    "peak_drift": (mark("Peak drift"), *_PERCENT),
    "ultimate_drift": (mark("Ultimate drift"), *_PERCENT),
}


def storeys(result: HouseAssessment, units: str) -> Grid:
    table = result.house.storeys
    return grid(numbers(table["storey"]), *_fields(table, _STOREYS, units))


def wall_sizes(result: HouseAssessment, units: str) -> Grid:
    walls, counts = result.house.walls, result.walls["count"]
    return grid(*wall_keys(walls), *([numbers(counts)] if (counts != 1).any() else []), *_fields(walls, _SIZES, units))


def wall_materials(result: HouseAssessment, units: str) -> Grid:
    return grid(*wall_keys(result.house.walls), *_fields(result.house.walls, _MATERIALS, units))


def shared(whole: Grid, keys: int = 3) -> tuple[Grid, list[str]]:
    """The table less the columns in which all walls agree, and a phrase for each of those."""
    same = [field for field in whole.fields[keys:] if len(set(field.cells)) == 1]
    rest = [field for field in whole.fields if not any(field is one for one in same)]
    phrases = [f"{field.label} = {field.cells[0]} {field.unit}".strip() for field in same]
    return grid(*rest) if len(rest) > keys else grid(), phrases


def notes_by_place(result: HouseAssessment) -> dict[str, list[str]]:
    """The reader's notes, under the file or sheet with which they begin."""
    grouped: dict[str, list[str]] = {}
    for note in result.house.notes:
        place, colon, text = note.partition(": ")
        grouped.setdefault(place if colon else "", []).append(text if colon else note)
    return grouped


def settings(result: HouseAssessment, units: str) -> Grid:
    table = result.settings
    return grid(
        texts(table["setting"], tr("Setting"), "word"),
        texts(table["value"].replace("", "–"), tr("Value"), "word"),
        texts(table["mark"], tr("Source"), "mark"),
        texts(table["meaning"], tr("Meaning")),
    )


def _fields(table: pd.DataFrame, shown: Shown, units: str) -> list[Field]:
    fields = []
    for name, (label, unit, factor) in shown.items():
        values = pd.Series(factor * column(table, name), name=unit)
        field = numbers(values, units, label and tr(label))
        fields.append(replace(field, cells=[f"{value:z.3f}" for value in values]) if _to_the_mm(field) else field)
    return fields


def _to_the_mm(field: Field) -> bool:
    return field.unit == "m" and all(field.cells)

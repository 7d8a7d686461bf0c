"""The walls whose prediction must be doubted. Each `flag_` function warns, and returns those walls by flag."""

from collections.abc import Collection, Mapping, Sequence

import pandas as pd

from cmw_ml.formulas.definition import name_walls
from cmw_ml.learning.models.encoding import Words
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.messages.message import critical, grave
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import SYSTEMS

Flags = dict[str, Mask]
Ranges = Mapping[str, tuple[float, float]]


def ranges_of(walls: pd.DataFrame, inputs: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Return the lowest and highest value of each numeric input."""
    numbers = walls[list(inputs)].select_dtypes("number")
    return {str(name): (float(values.min()), float(values.max())) for name, values in numbers.items()}


def beyond(walls: pd.DataFrame, ranges: Ranges) -> Flags:
    """Return, for each input that some wall has outside its range, those walls."""
    outside = {}
    for name, (low, high) in ranges.items():
        if name not in walls:
            continue
        values = walls[name].to_numpy()
        slack = 1e-9 * max(abs(low), abs(high))
        is_outside = (values < low - slack) | (values > high + slack)
        if is_outside.any():
            outside[name] = is_outside
    return outside


def flag_extrapolation(walls: pd.DataFrame, ranges: Ranges, units: Mapping[str, str] | None = None) -> Flags:
    """Flag the walls outside the training range, by input. `units` are those of the ranges."""
    units = units or {}
    outside = beyond(walls, ranges)
    for name, is_outside in outside.items():
        low, high = ranges[name]
        unit = units.get(name, "")
        text = tr(
            "{name} is outside the training range ({low:.4g} to {high:.4g}{unit}) for {walls}: the prediction "
            "is an extrapolation, and its interval may not hold.",
            name=name,
            low=low,
            high=high,
            unit=f" {unit}".rstrip(),
            walls=name_walls(walls, is_outside),
        )
        warn(text)
    return outside


def flag_new_categories(walls: pd.DataFrame, categories: Words) -> Flags:
    """Flag the walls of a category that no training wall has."""
    flags = {}
    for name, known in categories.items():
        is_new = ~walls[name].isin([*known, ""]).to_numpy()
        if not is_new.any():
            continue
        text = tr(
            "No training wall has the {name} of {walls}: {words}. The prediction is for an average of "
            "{kinds}, and its interval may not hold.",
            name=name,
            walls=name_walls(walls, is_new),
            words=listing(map(quoted, walls[name][is_new].unique()), most=8),
            kinds=listing(map(quoted, known), most=12),
        )
        warn(text)
        flags[f"{name} is a new word"] = is_new
    return flags


def flag_other_systems(walls: pd.DataFrame, trained: Collection[str]) -> Flags:
    """Flag the walls of a system that is not among those `trained` on."""
    if "system" not in walls:
        return {}
    materials = {SYSTEMS[name].is_masonry for name in trained}
    other_systems = [name for name in SYSTEMS if name not in trained]
    other_materials = [name for name in other_systems if SYSTEMS[name].is_masonry not in materials]
    of_other_system = walls["system"].isin(other_systems).to_numpy()
    of_other_material = walls["system"].isin(other_materials).to_numpy()
    if of_other_system.any():
        text = tr(
            "This predictor has seen no wall of the system {choices}. Do not use its prediction or its interval "
            "for {walls}.[[ If those walls are of another system, state it in a system column or with --system.]]",
            choices=listing(walls["system"][of_other_system].unique(), last="or"),
            walls=name_walls(walls, of_other_system),
        )
        warn(critical(text))
    return {"another material": of_other_material, "another system": of_other_system & ~of_other_material}


def flag_non_positive(walls: pd.DataFrame, predicted: Floats) -> Flags:
    """Flag the walls whose prediction is at or below zero."""
    is_non_positive = predicted <= 0
    if is_non_positive.any():
        text = tr(
            "The prediction is at or below zero, which has no physical meaning, for {walls}. It has no interval.",
            walls=name_walls(walls, is_non_positive),
        )
        warn(grave(text))
    return {"at or below zero": is_non_positive}


def flag_floored(walls: pd.DataFrame, is_floored: Mask, floor: float, unit: str) -> Flags:
    """Flag the walls for which the formula that the model starts from is below its floor, or has no value."""
    if not is_floored.any():
        return {}
    text = tr(
        "The formula that the model starts from gives less than {floor} for {walls}, so that value stands in for "
        "it. Check those walls' inputs, and do not rely on the prediction.",
        floor=f"{floor:g} {unit}".rstrip(),
        walls=name_walls(walls, is_floored),
    )
    warn(grave(text))
    return {"the formula is near or below zero": is_floored}

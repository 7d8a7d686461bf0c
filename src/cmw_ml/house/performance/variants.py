"""How the verdict moves when the strengths, the drifts or the coupling are other than supposed."""

from dataclasses import replace
from typing import Any

import pandas as pd

from cmw_ml.house.frame.structure import Structure, cantilever_spans
from cmw_ml.house.model import House
from cmw_ml.house.performance.cases import STATES, run_cases
from cmw_ml.house.performance.verdict import Verdict, judge
from cmw_ml.house.settings import show_setting
from cmw_ml.house.wall.backbone import build_backbones
from cmw_ml.house.wall.strength import ShearStrengths
from cmw_ml.messages.language import tr, tr_later

VARIANT_WORDS = {
    "as_given": tr_later("As given"),
    "low_strength": tr_later("Low strength"),
    "high_strength": tr_later("High strength"),
    "low_drifts": tr_later("Low drifts"),
    "high_drifts": tr_later("High drifts"),
    "other_coupling": tr_later("The other coupling"),
}
_COLUMNS = ("variant", "change", "state", *(f"multiple_{state}" for state in STATES[1:]), "storey", "direction")


def build_structure(house: House, strengths: ShearStrengths, **changes: Any) -> Structure:
    """`changes` are the keyword arguments of `build_backbones`."""
    return Structure(house, build_backbones(house.walls, strengths, house.settings, cantilever_spans(house), **changes))


def variant_table(
    house: House, strengths: ShearStrengths, verdict: Verdict | None, others: bool = True
) -> pd.DataFrame:
    """A row for each variant, in which every case is run again. One that does not converge is blank."""
    rows = [_row("as_given", "", verdict)]
    for name, (change, changed, options) in _variants(house, strengths).items() if others else ():
        structure = build_structure(changed, strengths, **options)
        rows.append(_row(name, change, judge(structure, run_cases(structure))))
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"storey": "Int64"})


def _variants(house: House, strengths: ShearStrengths) -> dict[str, tuple[str, House, dict[str, Any]]]:
    settings = house.settings
    share = show_setting("strength_variation", settings.strength_variation)
    if strengths.has_interval:
        low = tr("Shear at the lower end of the predictor's 90 % interval; other strengths −{share}", share=share)
        high = tr("Shear at the upper end of the predictor's 90 % interval; other strengths +{share}", share=share)
    else:
        low, high = (tr("Every strength {change}, an assumption", change=sign + share) for sign in "−+")
    coupling = "none" if settings.coupling == "full" else "full"
    variants: dict[str, tuple[str, House, dict[str, Any]]] = {
        "low_strength": (low, house, {"strength": "low"}),
        "high_strength": (high, house, {"strength": "high"}),
    }
    for name, factor in (("low_drifts", settings.low_drift_factor), ("high_drifts", settings.high_drift_factor)):
        words = tr("Peak and ultimate drifts × {factor:g}, an assumption", factor=factor)
        variants[name] = (words, house, {"drift_factor": factor})
    other = replace(house, settings=replace(settings, coupling=coupling))
    return variants | {"other_coupling": (tr("coupling = {value}", value=coupling), other, {})}


def _row(name: str, change: str, verdict: Verdict | None) -> list[Any]:
    if verdict is None:
        return [name, change, *[None] * (len(_COLUMNS) - 2)]
    return [name, change, verdict.state, *verdict.multiples, verdict.storey, verdict.direction]

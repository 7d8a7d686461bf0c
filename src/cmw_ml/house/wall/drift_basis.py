"""The sentences that say what the drifts rest on, and where a backbone does not keep to them."""

import numpy as np
import pandas as pd

from cmw_ml.house.columns import column, wall_names
from cmw_ml.house.settings import Assumption, HouseSettings, show_setting
from cmw_ml.house.wall.backbone import Backbones, is_beyond
from cmw_ml.house.wall.learned_drifts import Drift, LearnedDrifts
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import grave, joined
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import Floats, Mask

#: The column that says what learned drifts rest on. A table has it only if some drift is learned.
DRIFT_BASIS = "drift_basis"
_AT_END = {
    "low": tr_later("The learned {drifts} at the lower end of the predictor's 90 % interval"),
    "high": tr_later("The learned {drifts} at the upper end of the predictor's 90 % interval"),
}
_BEYOND_OWN = tr_later("The backbone ends beyond the table's own ultimate drift for {walls}.")
_BEYOND_LEARNED = tr_later("The backbone ends beyond the learned ultimate drift for {walls}.")
_BEYOND_SETTING = tr_later("The backbone ends beyond the ultimate drift of your settings or test curve for {walls}.")
_OVERSTATED = tr_later(
    "Their stiffness is too low to reach the peak force sooner, so their drift capacity may be overstated. Check "
    "their modulus and their strength."
)


def drift_basis(learned: LearnedDrifts | None, settings: HouseSettings) -> str:
    """Return what the two drifts rest on, or an empty text if neither has a predictor."""
    if learned is None:
        return ""
    bases = [drift.predictor.basis for drift in learned.both if drift.predictor and drift.is_learned.all()]
    if len(bases) == 2 and bases[0] == bases[1]:
        return tr("Each wall's peak and ultimate drifts are predicted by {basis}.", basis=bases[0])
    return joined(_basis_of(drift, settings) for drift in learned.both)


def _basis_of(drift: Drift, settings: HouseSettings) -> str:
    if drift.is_own.all():
        return tr("The {drift} is not learned, since you gave it for every wall.", drift=drift.label)
    name = drift.target.name
    setting = show_setting(name, getattr(settings, name))
    if not (drift.predictor and drift.is_learned.any()):
        return tr("The {drift} is not learned, and stays at its setting, {value}.", drift=drift.label, value=setting)
    if drift.is_learned.all():
        return tr("Each wall's {drift} is predicted by {basis}.", drift=drift.label, basis=drift.predictor.basis)
    return tr(
        "Where you gave none and the predictor applies, the {drift} is predicted by {basis}.",
        drift=drift.label,
        basis=drift.predictor.basis,
    )


def with_wall_basis(table: pd.DataFrame, learned: LearnedDrifts | None, rows_a_wall: int = 1) -> pd.DataFrame:
    """Return a table of walls with what each one's learned drifts rest on. That is blank for a wall with none."""
    if learned is None or not basis_cell(learned):
        return table
    cells = []
    for at in range(len(learned.walls)):
        drifts = [drift for drift in learned.both if drift.is_learned[at]]
        cells += [_cell(drifts)] * rows_a_wall
    return table.assign(**{DRIFT_BASIS: cells})


def with_house_basis(table: pd.DataFrame, cell: str) -> pd.DataFrame:
    """Return a table of a whole house's results with the `basis_cell` in each row, unless that is empty."""
    if not cell:
        return table
    return table.assign(**{DRIFT_BASIS: cell})


def basis_cell(learned: LearnedDrifts | None) -> str:
    """Return what the learned drifts rest on, in a few words for a table. It is empty if no drift is learned."""
    if learned is None:
        return ""
    return _cell([drift for drift in learned.both if drift.is_learned.any()])


def _cell(drifts: list[Drift]) -> str:
    return "; ".join(f"{drift.target.name}: {drift.predictor.basis}" for drift in drifts if drift.predictor)


def drift_assumptions(learned: LearnedDrifts | None, settings: HouseSettings) -> list[Assumption]:
    """Return the basis of the drifts, the span of each learned one, and the walls for which it was lowered."""
    if learned is None:
        return []
    texts = [drift_basis(learned, settings)]
    for drift, taken in zip(learned.both, (learned.best.peak, learned.best.ultimate), strict=True):
        if drift.is_learned.any():
            texts.append(_span_of(drift))
        is_lowered = drift.is_learned & (taken < drift.values)
        if is_lowered.any():
            walls = wall_names(learned.walls, is_lowered)
            texts.append(tr("The learned {drift} is then lowered for {walls}.", drift=drift.label, walls=walls))
    return [Assumption(text, "") for text in texts]


def _span_of(drift: Drift) -> str:
    """Return a sentence with the least and the greatest prediction, before any is lowered."""
    percents = 100 * drift.values[drift.is_learned]
    low = percents.min()
    high = percents.max()
    if f"{low:.3g}" == f"{high:.3g}":
        return tr(
            "The learned {drift} replaces the setting, and is {value:.3g} %. It is a best estimate from the inputs "
            "of each wall alone.",
            drift=drift.label,
            value=low,
        )
    return tr(
        "The learned {drift} replaces the setting, and is from {low:.3g} to {high:.3g} %. It is a best "
        "estimate from the inputs of each wall alone.",
        drift=drift.label,
        low=low,
        high=high,
    )


def own_drift_assumptions(backbones: Backbones) -> list[Assumption]:
    """Return the walls whose backbones keep to their own drifts, and those whose points come later."""
    walls = backbones.walls
    _, at_peak, at_ultimate = backbones.displacement.T
    texts = []
    for name, displacement in (("peak_drift", at_peak), ("ultimate_drift", at_ultimate)):
        own = column(walls, name)
        is_moved = is_beyond(walls, displacement, own)
        is_kept = ~np.isnan(own) & ~is_moved
        if is_kept.any():
            texts.append(
                tr("The table's own {name} prevails for {walls}.", name=name, walls=wall_names(walls, is_kept))
            )
        if is_moved.any():
            text = tr(
                "The rule of the cracking secant moves the backbone's point beyond the table's own {name} for {walls}.",
                name=name,
                walls=wall_names(walls, is_moved),
            )
            texts.append(text)
    return [Assumption(text, "") for text in texts]


def late_end_cautions(
    walls: pd.DataFrame, ends: Floats, settings: HouseSettings, learned: LearnedDrifts | None
) -> list[str]:
    """Return a caution for the walls that are so flexible that they end beyond their ultimate drift.

    That drift is a learned one, the wall's own, or a setting other than the default, such as a test curve gives.

    Args:
        walls: Of a house, or of a table of single walls.
        ends: The displacement that ends each wall, in mm.
        settings: They give the drift of a wall that has no other.
        learned: What `learn_drifts` returns.
    """
    own = column(walls, "ultimate_drift")
    takes_setting = np.isnan(own)
    late_walls: dict[str, Mask] = {_BEYOND_OWN: is_beyond(walls, ends, own)}
    if learned:
        takes_setting = learned.ultimate.takes_setting
        late_walls[_BEYOND_LEARNED] = learned.ultimate.is_learned & is_beyond(walls, ends, learned.best.ultimate)
    if settings.ultimate_drift != HouseSettings.ultimate_drift:
        late_walls[_BEYOND_SETTING] = takes_setting & is_beyond(walls, ends, settings.ultimate_drift)

    cautions: list[str] = []
    for text, is_late in late_walls.items():
        if is_late.any():
            fault = tr(text, walls=wall_names(walls, is_late))
            cautions.append(grave(joined([fault, tr(_OVERSTATED)])))
    return cautions


def variant_words(learned: LearnedDrifts | None, end: str, factor: float) -> str:
    """Return what the variant of `low` or `high` drifts changes. `factor` serves where there is no interval."""
    assumed = tr("Peak and ultimate drifts × {factor:g}, an assumption", factor=factor)
    if learned is None or not any(drift.is_learned.any() for drift in learned.both):
        return assumed
    with_interval = [drift for drift in learned.both if drift.interval]
    without = [drift.label for drift in learned.both if drift.is_learned.any() and not drift.interval]
    if not with_interval:
        parts = [assumed]
    else:
        parts = [tr(_AT_END[end], drifts=listing(drift.label for drift in with_interval))]
        if not all(drift.interval and drift.is_learned.all() for drift in learned.both):
            parts.append(tr("other drifts × {factor:g}, an assumption", factor=factor))
    if without:
        parts.append(tr("the learned {drifts} came with no interval", drifts=listing(without)))
    return joined(parts, "; ")

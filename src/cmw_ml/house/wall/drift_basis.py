"""The sentences that say what learned drifts rest on."""

from cmw_ml.house.columns import wall_names
from cmw_ml.house.settings import Assumption, HouseSettings, show_setting
from cmw_ml.house.wall.learned_drifts import Drift, LearnedDrifts
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import joined
from cmw_ml.messages.phrases import listing

_AT_END = {
    "low": tr_later("The learned {drifts} at the lower end of the predictor's 90 % interval"),
    "high": tr_later("The learned {drifts} at the upper end of the predictor's 90 % interval"),
}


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
        return tr("Every wall's {drift} is the one that you gave.", drift=drift.label)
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


def drift_assumptions(learned: LearnedDrifts | None, settings: HouseSettings) -> list[Assumption]:
    """Return the basis of the drifts, the span of each learned one, and the walls that keep their own."""
    if learned is None:
        return []
    texts = [drift_basis(learned, settings)]
    for drift, values in zip(learned.both, (learned.best.peak, learned.best.ultimate), strict=True):
        if drift.is_learned.any():
            percents = 100 * values[drift.is_learned]
            text = tr(
                "The learned {drift} replaces the setting, and is from {low:.3g} to {high:.3g} %. It is a best "
                "estimate from the inputs of each wall alone.",
                drift=drift.label,
                low=percents.min(),
                high=percents.max(),
            )
            texts.append(text)
        if drift.is_own.any():
            walls = wall_names(learned.walls, drift.is_own)
            texts.append(tr("The table's own {name} prevails for {walls}.", name=drift.target.name, walls=walls))
    return [Assumption(text, "") for text in texts]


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

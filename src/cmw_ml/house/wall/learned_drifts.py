"""Each wall's drifts by predictors, with a low and a high value. A predictor gives %, and these are fractions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import column, is_confined, is_system, wall_names
from cmw_ml.house.predictor_inputs import assessed, lacks, needed_columns, without_tension
from cmw_ml.house.settings import SETTINGS, HouseSettings, show_setting
from cmw_ml.house.wall.backbone import LEAST_ULTIMATE_OVER_PEAK, WallDrifts
from cmw_ml.house.wall.drift_predictors import DRIFT_TARGETS
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Message, grave, joined
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import Floats, Mask
from cmw_ml.systems import CONCRETE, CONFINED, SYSTEMS, UNREINFORCED
from cmw_ml.targets import Target

_PERCENT = 100
_IN_VARIANT = {
    "low": tr_later("In the variant of low drifts"),
    "high": tr_later("In the variant of high drifts"),
}


@dataclass(frozen=True, eq=False)
class Drift:
    """One of the two drifts of every wall, as a fraction.

    Attributes:
        target: Which drift it is.
        predictor: None if this drift has none.
        values: The wall's own value, or else the learned one, or else the setting.
        is_own, is_learned: Which walls have their own value, and which a learned one.
        interval: Its ends under the keys `low` and `high`, blank for a wall that is not learned. It may be empty.
        outside: For each input of the predictor, the learned walls that are outside its training range.
    """

    target: Target
    predictor: Predictor | None
    values: Floats
    is_own: Mask
    is_learned: Mask
    interval: dict[str, Floats]
    outside: dict[str, Mask]

    @property
    def label(self) -> str:
        """What a sentence calls it."""
        return tr(self.target.label)

    @property
    def takes_setting(self) -> Mask:
        """Which walls have neither their own value nor a learned one."""
        return ~(self.is_own | self.is_learned)

    @property
    def is_outside(self) -> Mask:
        """Which walls have some input outside the predictor's training range."""
        is_outside = np.zeros(len(self.values), dtype=bool)
        for by_input in self.outside.values():
            is_outside |= by_input
        return is_outside

    def varied(self, end: str, factor: float) -> Floats:
        """Return the `low` or `high` end of the interval, and the value times `factor` where there is no interval."""
        if not self.interval:
            return factor * self.values
        return np.where(self.is_learned, self.interval[end], factor * self.values)


@dataclass(frozen=True, eq=False)
class LearnedDrifts:
    """What `learn_drifts` returns. `best` are the drifts that the backbones take, within the limits and in order."""

    walls: pd.DataFrame
    peak: Drift
    ultimate: Drift
    best: WallDrifts

    @property
    def both(self) -> tuple[Drift, Drift]:
        """The drift at the peak, and the ultimate one."""
        return self.peak, self.ultimate

    def variant(self, end: str, factor: float) -> WallDrifts:
        """Return the `low` or `high` drifts, and warn of any that had to be changed."""
        varied = WallDrifts(self.peak.varied(end, factor), self.ultimate.varied(end, factor))
        with collect_cautions(quiet=True) as cautions:
            drifts = _settled(self.walls, self.peak, self.ultimate, varied)
        for caution in cautions:
            warn(caution.after(tr(_IN_VARIANT[end])))
        return drifts

    def outside_range(self, of_strength: np.ndarray) -> np.ndarray:
        """Return each wall's inputs that are outside any predictor's range, given those for its strength."""
        texts = of_strength.copy()
        for drift in self.both:
            for name, is_outside in drift.outside.items():
                is_new = is_outside & ~_has_name(texts, name)
                texts[is_new] = [f"{text} {name}".lstrip() for text in texts[is_new]]
        return texts


def _has_name(texts: Iterable[str], name: str) -> Mask:
    """Return which texts of the column `outside_range` name this input."""
    return np.array([f" {name} " in f" {text} " for text in texts], dtype=bool)


def learn_drifts(walls: pd.DataFrame, predictors: Sequence[Predictor], settings: HouseSettings) -> LearnedDrifts | None:
    """Return the drifts of walls that the reader has checked, or None if there is no predictor.

    Args:
        walls: Of a house, or of a table of single walls.
        predictors: As `open_drift_predictors` returns them.
        settings: They give the drifts that are neither a wall's own nor learned.
    """
    if not predictors:
        return None
    by_target = {predictor.target: predictor for predictor in predictors}
    drifts = []
    labels_by_caution: dict[Message, list[str]] = {}
    for target in DRIFT_TARGETS:
        with collect_cautions(quiet=True) as cautions:
            drift = _drift(walls, target, by_target.get(target), settings)
        drifts.append(drift)
        for caution in cautions:
            labels_by_caution.setdefault(caution, []).append(drift.label)
    for caution, labels in labels_by_caution.items():  # What holds for both predictors is said once.
        warn(caution.after(tr("Predictor of the {drifts}", drifts=listing(labels))))

    peak, ultimate = drifts
    _check_own_peaks(walls, peak, ultimate)
    best = _settled(walls, peak, ultimate, WallDrifts(peak.values, ultimate.values))
    return LearnedDrifts(walls, peak, ultimate, best)


def _drift(walls: pd.DataFrame, target: Target, predictor: Predictor | None, settings: HouseSettings) -> Drift:
    """Return one drift of every wall, and warn of what limits its predictions."""
    is_own = ~lacks(walls, target.name)
    values = column(walls, target.name, getattr(settings, target.name))
    is_learned = np.zeros(len(walls), dtype=bool)
    if predictor:
        _check_system(walls, predictor)
        applies = _applies_to(walls, predictor)
        is_learned = applies & ~is_own
        _warn_of_other_walls(walls, ~applies & ~is_own)
    if not (predictor and is_learned.any()):
        return Drift(target, predictor, values, is_own, is_learned, {}, {})

    _check_inputs(walls[is_learned], predictor)
    table = assessed(without_tension(walls[is_learned]), predictor)
    fractions = {}
    for suffix in ("pred", "lower", "upper"):
        fractions[suffix] = np.full(len(walls), np.nan)
        fractions[suffix][is_learned] = table[target.column(suffix)].to_numpy(dtype=float) / _PERCENT
    values = np.where(is_learned, fractions["pred"], values)
    _check_not_too_small(walls, target, values, is_learned)

    has_ends = (fractions["lower"] > 0) & np.isfinite(fractions["upper"])
    interval = {}
    if has_ends[is_learned].all():
        interval = {"low": fractions["lower"], "high": fractions["upper"]}

    outside = {}
    for name in predictor.ranges:
        outside[name] = np.zeros(len(walls), dtype=bool)
        outside[name][is_learned] = _has_name(table["outside_range"], name)
    return Drift(target, predictor, values, is_own, is_learned, interval, outside)


def _check_system(walls: pd.DataFrame, predictor: Predictor) -> None:
    """Refuse a predictor that has seen no wall of the system of most of the masonry walls."""
    copies = column(walls, "count", 1)
    counts = {name: copies[is_system(walls, name)].sum() for name in SYSTEMS if name != CONCRETE}
    commonest = [name for name, count in counts.items() if count == max(counts.values())]
    if set(commonest).isdisjoint(predictor.provenance.systems):
        text = tr(
            "The predictor of the {drift} was fitted on {tests}, and your walls are of the system {system}. The "
            "drifts of one system do not hold for another. Use a predictor of your walls' system.",
            drift=tr(predictor.target.label),
            tests=predictor.provenance.label,
            system=tr(SYSTEMS[commonest[0]].label),
        )
        raise InputError(text)


def _applies_to(walls: pd.DataFrame, predictor: Predictor) -> Mask:
    """Return the masonry walls of the predictor's systems. One with fewer than two tie columns is unreinforced."""
    of_system = {name: is_system(walls, name) for name in SYSTEMS if name != CONCRETE}
    of_system[UNREINFORCED] |= of_system[CONFINED] & ~is_confined(walls)
    of_system[CONFINED] = is_confined(walls)
    return np.any([of_system[name] for name in predictor.provenance.systems if name in of_system], axis=0)


def _warn_of_other_walls(walls: pd.DataFrame, is_other: Mask) -> None:
    if is_other.any():
        text = tr(
            "It does not apply to {walls}, which are of another system or lack tie columns. They take the drifts "
            "of the settings, which are not learned. Give their own peak_drift and ultimate_drift.",
            walls=wall_names(walls, is_other),
        )
        warn(grave(text))


def _check_inputs(walls: pd.DataFrame, predictor: Predictor) -> None:
    """Refuse the walls that lack a column which the predictor needs, with every such column."""
    faults = []
    for name in needed_columns(predictor):
        is_lacking = lacks(walls, name)
        if is_lacking.any():
            text = tr(
                "The predictor of the {drift} needs {name} for {walls}. Give it or its parts, or give their own {own}.",
                drift=tr(predictor.target.label),
                name=name,
                walls=wall_names(walls, is_lacking),
                own=predictor.target.name,
            )
            faults.append(text)
    if faults:
        raise InputError(joined(faults, "\n"))


def _check_not_too_small(walls: pd.DataFrame, target: Target, values: Floats, is_learned: Mask) -> None:
    """Refuse a prediction below the setting's least value. To raise it to that value would be unsafe."""
    least, _ = SETTINGS[target.name].limits
    is_too_small = is_learned & ~(values >= least)
    if is_too_small.any():
        text = tr(
            "The learned {drift} is below {least}, the least that a backbone takes, for {walls}. Check those walls' "
            "inputs, or give their own {own}.",
            drift=tr(target.label),
            least=show_setting(target.name, least),
            walls=wall_names(walls, is_too_small),
            own=target.name,
        )
        raise InputError(text)


def _check_own_peaks(walls: pd.DataFrame, peak: Drift, ultimate: Drift) -> None:
    """Refuse a wall whose own peak drift is not below its learned ultimate one. Neither value may give way."""
    is_reversed = peak.is_own & ultimate.is_learned & (ultimate.values <= peak.values)
    if is_reversed.any():
        text = tr(
            "The learned ultimate drift is not above the wall's own peak_drift for {walls}. Give their own "
            "ultimate_drift too, or leave their peak_drift blank.",
            walls=wall_names(walls, is_reversed),
        )
        raise InputError(text)


def _settled(walls: pd.DataFrame, peak: Drift, ultimate: Drift, drifts: WallDrifts) -> WallDrifts:
    """Return these drifts within the limits, and with each peak before its ultimate. No drift is ever raised."""
    at_peak = _within_limits(walls, peak, drifts.peak)
    at_ultimate = _within_limits(walls, ultimate, drifts.ultimate)
    is_reversed = (peak.is_learned | ultimate.is_learned) & (at_ultimate <= at_peak)
    if is_reversed.any():
        text = tr(
            "The ultimate drift is not above the drift at the peak for {walls}. Their ultimate drift is kept, and "
            "their drift at the peak is lowered to it divided by {ratio:g}, which is our assumption.",
            walls=wall_names(walls, is_reversed),
            ratio=LEAST_ULTIMATE_OVER_PEAK,
        )
        warn(grave(text))
    at_peak = np.where(is_reversed, at_ultimate / LEAST_ULTIMATE_OVER_PEAK, at_peak)
    return WallDrifts(at_peak, at_ultimate)


def _within_limits(walls: pd.DataFrame, drift: Drift, values: Floats) -> Floats:
    """Return the values with each learned one capped at the setting's greatest, and warn of those outside it."""
    name = drift.target.name
    least, most = SETTINGS[name].limits
    is_too_large = drift.is_learned & (values > most)
    if is_too_large.any():
        text = tr(
            "The learned {drift} is above {most}, the most that a backbone takes, for {walls}. It is lowered to "
            "that limit, which may still be far too high.",
            drift=drift.label,
            most=show_setting(name, most),
            walls=wall_names(walls, is_too_large),
        )
        warn(grave(text))
    is_too_small = drift.is_learned & (values < least)  # Only a variant gets here with such a value.
    if is_too_small.any():
        text = tr(
            "The learned {drift} is below {least}, the least of the settings, for {walls}. It is not raised.",
            drift=drift.label,
            least=show_setting(name, least),
            walls=wall_names(walls, is_too_small),
        )
        warn(text)
    return np.where(is_too_large, most, values)

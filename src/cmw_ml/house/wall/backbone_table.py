"""The backbones of a table of single walls, from the user's file."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import DRIFTS, ELASTIC_MODULUS, column, wall_names
from cmw_ml.house.predictor_inputs import needed_columns, options_for
from cmw_ml.house.settings import SETTINGS, Assumption, HouseSettings, show_setting
from cmw_ml.house.wall.backbone import (
    GIVEN,
    POINTS,
    Backbones,
    backbone_assumptions,
    backbone_cautions,
    build_backbones,
)
from cmw_ml.house.wall.drift_basis import (
    drift_assumptions,
    drift_basis,
    late_end_cautions,
    own_drift_assumptions,
    with_wall_basis,
)
from cmw_ml.house.wall.drift_predictors import DriftPredictors, open_drift_predictors
from cmw_ml.house.wall.drifts import CurveDrifts
from cmw_ml.house.wall.learned_drifts import LearnedDrifts, learn_drifts
from cmw_ml.house.wall.strength import shear_strengths
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import open_strength_predictor
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import Messages, collect_cautions, warn
from cmw_ml.messages.message import Message, joined
from cmw_ml.messages.phrases import row_list
from cmw_ml.printing import Brief
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.vocabulary import DIRECTION, STOREY

_SIZES = ("height", "length", "thickness")
_USED = (
    *("column_width", "column_depth", "column_count", "column_steel_area", "r", "f_y", "f_c", "f_m"),
    *("axial_load", "sigma_0", "a_t", "peak_load", "shear_span_ratio"),
)
_DRIFTS = ("peak_drift", "ultimate_drift")
_MODULUS_LIMITS = (100, 40_000)  # MPa
_SHAPE = ("cracking_force_ratio", "cracking_stiffness_ratio", "ultimate_force_ratio", "stress_block")
_COUPLINGS = {
    "none": tr_later("Each wall is a cantilever loaded at its top. Storeys above would add to its moment."),
    "full": tr_later("Each wall is fixed against rotation at both ends, so its shear span is half its height."),
}


@dataclass(frozen=True, eq=False, repr=False)
class WallBackbones(Brief):
    """What `wall_backbones` returns.

    Attributes:
        table: Three rows a wall, in kN and mm.
        basis: What the strengths rest on.
        assumptions: What it rests on, each with the mark of its source.
        cautions: What deserves a look, the gravest first.
        notes: What was done or assumed.
        settings: As they were used.
        backbones: The same points as arrays.
        drift_basis: What learned drifts rest on. It is empty without a predictor of a drift.
    """

    table: pd.DataFrame
    basis: str
    assumptions: tuple[Assumption, ...]
    cautions: tuple[str, ...]
    notes: tuple[str, ...]
    settings: HouseSettings
    backbones: Backbones
    drift_basis: str = ""

    def __repr__(self) -> str:
        points = self.table.loc[:, :"governed_by"].to_string(index=False, float_format="{:.2f}".format, max_rows=60)
        return "\n".join(filter(None, [points, self.basis, self.drift_basis, *self.cautions]))


def wall_backbones(
    walls: Any,
    predictor: Predictor | str | os.PathLike[str] | None = None,
    settings: HouseSettings | None = None,
    *,
    drifts: CurveDrifts | DriftPredictors = None,
    options: WallOptions | None = None,
) -> WallBackbones:
    """The cracking, peak and ultimate points of each wall, in kN and mm.

    A wall's own `peak_load`, `peak_drift`, `ultimate_drift` and `elastic_modulus` replace the predictions and the
    settings. A wall that is too flexible to keep to its own drifts is named in the result.

    Args:
        walls: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
        predictor: A predictor or its file; by default Eq. 8.
        settings: The backbone's shape and the coupling.
        drifts: A predictor of a drift or its file, or a list with one for each drift; or else what `curve_drifts`
            returns. They replace the drifts of the settings.
        options: What the file cannot say for itself: its sheet, columns, decimal mark or encoding.
    """
    predictor = open_strength_predictor(predictor)
    settings = settings or HouseSettings()
    curve = None
    drift_predictors: tuple[Predictor, ...] = ()
    if isinstance(drifts, CurveDrifts):
        curve = drifts
        settings = replace(settings, peak_drift=curve.peak_drift, ultimate_drift=curve.ultimate_drift)
    else:
        drift_predictors = open_drift_predictors(drifts)
    with collect_cautions() as heard:
        read = _read(walls, predictor, drift_predictors, options or WallOptions())
        frame = read.frame.reset_index(drop=True)
        try:
            strengths = shear_strengths(frame, predictor)
            learned = learn_drifts(frame, drift_predictors, settings)
            backbones = build_backbones(frame, strengths, settings, drifts=learned.best if learned else None)
        except InputError as error:
            text = joined([Message(error).after(read.source), *read.warnings], "\n")
            raise InputError(text, problems=[Message(error)]) from None
        of_drifts = late_end_cautions(frame, backbones.displacement[:, -1], settings, learned)
        for message in (*_cautions(read, backbones, settings, curve), *of_drifts, *read.warnings):
            warn(message)
    return WallBackbones(
        table=with_wall_basis(backbones.table, learned, len(POINTS)),
        basis=strengths.basis,
        assumptions=(*_choices(backbones, settings, curve, learned), *backbone_assumptions(settings)),
        cautions=tuple(Messages([*heard, *(curve.cautions if curve else ())])),
        notes=tuple(read.remarks),
        settings=settings,
        backbones=backbones,
        drift_basis=drift_basis(learned, settings),
    )


def _read(source: Any, predictor: Predictor, drifts: Sequence[Predictor], options: WallOptions) -> WallTable:
    """Walls need the predictor's inputs only where they have no peak_load."""
    own = options_for(predictor, drifts)
    own["fields"] = [*own["fields"], ELASTIC_MODULUS, *DRIFTS, STOREY, DIRECTION]
    options = replace(options, **own, used=(*_USED, *needed_columns(predictor, *drifts)), masonry_only=True)
    read = inspect_walls(source, options, _SIZES)
    if "peak_load" not in read.frame:
        read = inspect_walls(source, options, (*_SIZES, *needed_columns(predictor)))
    _check_overrides(read)
    return read


def _check_overrides(read: WallTable) -> None:
    faults = []
    for name in (*_DRIFTS, "elastic_modulus"):
        values, (low, high) = column(read.frame, name), SETTINGS[name].limits if name in SETTINGS else _MODULUS_LIMITS
        if (wrong := (values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9))).any():
            unit, scale = ("%", 100) if name in _DRIFTS else ("MPa", 1)
            text = tr(
                '{source}, {rows}, column "{header}": {value:g} {unit} is impossible: {name} is from {low:g} to '
                '{high:g} {unit}. Correct it, or put its unit in the header, as in "{name} [{unit}]".',
                source=read.source,
                rows=row_list(np.asarray(read.rows)[wrong].tolist()),
                header=read.headers[name],
                name=name,
                unit=unit,
                value=scale * values[wrong][0],
                low=scale * low,
                high=scale * high,
            )
            faults.append(text)
    if faults:
        raise InputError(joined(faults, "\n"))


def _cautions(read: WallTable, backbones: Backbones, settings: HouseSettings, drifts: CurveDrifts | None) -> list[str]:
    cautions = []
    if (given := backbones.governed_by == GIVEN).any():
        text = tr(
            'The column "{header}" replaces the prediction for {walls}, and their flexure is not checked. If it is '
            'not their peak strength, [[give --column "{header}=ignore"|leave the column out]].',
            header=read.headers["peak_load"],
            walls=wall_names(backbones.walls, given),
        )
        cautions.append(text)
    if drifts and settings.ultimate_force_ratio != HouseSettings.ultimate_force_ratio:
        text = tr(
            "The curve's ultimate drift is at 80 % of its peak, and ultimate_force_ratio puts another force there. "
            "The backbone's last branch is not the test's."
        )
        cautions.append(text)
    return [*cautions, *backbone_cautions(backbones)]


def _choices(
    backbones: Backbones, settings: HouseSettings, curve: CurveDrifts | None, learned: LearnedDrifts | None
) -> list[Assumption]:
    """The settings that shape a backbone. One that differs from its default is the user's, and has no mark."""

    def source(name: str) -> str:
        return SETTINGS[name].mark if getattr(settings, name) == getattr(HouseSettings, name) else ""

    choices = [Assumption(tr(_COUPLINGS["full" if settings.coupling == "full" else "none"]), source("coupling"))]
    drift_settings = list(_DRIFTS)
    if curve:
        choices.append(Assumption(curve.basis, ""))
        drift_settings = []
    if learned:
        choices += drift_assumptions(learned, settings)
        drift_settings = [drift.target.name for drift in learned.both if drift.takes_setting.any()]
    for name in (*drift_settings, *_SHAPE):
        value = show_setting(name, getattr(settings, name))
        choices.append(Assumption(tr(SETTINGS[name].meaning) + f": {value}.", source(name)))
    choices += own_drift_assumptions(backbones)
    walls = backbones.walls
    for name in ("elastic_modulus", "shear_span_ratio"):
        if (own := ~np.isnan(column(walls, name))).any():
            text = tr("The table's own {name} prevails for {walls}.", name=name, walls=wall_names(walls, own))
            choices.append(Assumption(text, ""))
    return choices

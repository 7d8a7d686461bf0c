"""One wall by every means at once: the predictor, the published formulas, the codes and its backbone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.formulas import CODES, evaluate, evaluate_codes
from cmw_ml.formulas.section import from_parts
from cmw_ml.house.predictor_inputs import LEVEL
from cmw_ml.house.settings import HouseSettings
from cmw_ml.house.wall.backbone_table import WallBackbones, wall_backbones
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Message
from cmw_ml.targets import require_strength
from cmw_ml.walls.reading import WallOptions, inspect_walls


@dataclass(frozen=True, eq=False)
class WallAssessment:
    """`wall` is the wall as it was read, and `prediction` its row of `cmw-ml predict`.

    `formulas` has `tau_MPa` and `shear_kN`, and `codes` has `nominal_kN` and `design_kN`, each by name. `backbone` is
    None if the wall has none, and a caution says why. `comparison_cautions` are those of the formulas and codes.
    Unusual values are in `reading_cautions` alone.
    """

    wall: pd.Series
    prediction: pd.Series
    formulas: pd.DataFrame
    codes: pd.DataFrame
    backbone: WallBackbones | None
    cautions: tuple[str, ...]
    comparison_cautions: tuple[str, ...]
    reading_cautions: tuple[str, ...]


def assess_wall(
    wall: Mapping[str, object], predictor: Predictor, settings: HouseSettings | None = None
) -> WallAssessment:
    """`wall` has the laboratory columns of a wall table."""
    require_strength(predictor.target)
    read = inspect_walls(wall, WallOptions(**predictor.reading_options()), (*predictor.inputs, "a_t"))
    with collect_cautions() as cautions:
        prediction = predictor.assess(read, None if predictor.why_no_interval(LEVEL) else LEVEL).iloc[0]
        try:
            backbone = wall_backbones(wall, predictor, settings)
        except InputError as error:
            backbone = None
            warn(error.problems[0] if error.problems else Message(error))
    with collect_cautions() as compared:
        silicate = settings is not None and settings.unit_material == "calcium_silicate"
        tau = _or_nothing(evaluate, read.frame)
        shears = _or_nothing(partial(evaluate_codes, calcium_silicate=silicate), read.frame)
    codes = {
        name: shears[[f"{name}_nominal_kN", f"{name}_design_kN"]].tolist()
        for name in CODES
        if f"{name}_nominal_kN" in shears
    }
    return WallAssessment(
        wall=read.frame.iloc[0],
        prediction=prediction,
        formulas=pd.DataFrame({"tau_MPa": tau, "shear_kN": tau * read.frame["a_t"].iloc[0] / 1000}),
        codes=pd.DataFrame.from_dict(codes, orient="index", columns=["nominal_kN", "design_kN"]),
        backbone=backbone,
        cautions=tuple(text for text in cautions if text not in read.warnings),
        comparison_cautions=tuple(compared),
        reading_cautions=tuple(read.warnings),
    )


def ratios_of(wall: Mapping[str, float]) -> dict[str, float]:
    """At and each ratio whose parts the wall has, unchecked.

    >>> ratios_of({"height": 2400, "length": 3000})
    {'h_over_l': 0.8}
    """
    derived = from_parts({name: np.array([float(value)]) for name, value in wall.items()}, 1)
    return {name: float(values[0]) for name, values in derived.items() if not np.isnan(values[0])}


def _or_nothing(function: Callable[[pd.DataFrame], pd.DataFrame], walls: pd.DataFrame) -> pd.Series:
    """A wall that no formula or code takes still has its prediction."""
    try:
        return function(walls).iloc[0]
    except InputError as error:
        warn(Message(error))
        return pd.Series(dtype=float)

"""Commands that give the strength of walls: by formula, by code, and by a fitted predictor."""

import os
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import (
    add_cells,
    add_command,
    add_database,
    add_out,
    add_reading,
    emit,
    in_output_units,
    load_walls,
)
from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.messages.log import warn

if TYPE_CHECKING:
    from cmw_ml.learning.predictors.predictor import Predictor

#: What every formula, and every code, needs. One that lacks more is left out by name.
FORMULA_INPUTS = ("tau_m0", "sigma_0")
CODE_INPUTS = ("a_t", "sigma_0")
_DEFAULT_LEVEL = 0.9
_STUDY_PREDICTOR = "models/predictor.pkl"
_MODEL_HELP = f"a predictor file, or published for Eq. 8 (default: {_STUDY_PREDICTOR} if it exists, or else Eq. 8)"


def register(commands: Any) -> None:
    parser = add_command(commands, "predict", predict)
    parser.add_argument("file", metavar="FILE", help="a wall table; it needs no target")
    parser.add_argument("--model", metavar="PKL", help=_MODEL_HELP)
    parser.add_argument("--level", type=float, help=f"of the interval (default: {_DEFAULT_LEVEL})")
    parser.add_argument("--lower-bound", action="store_true", help="add the value that 5 %% of walls fall short of")
    parser.add_argument("--explain", action="store_true", help="add each input's effect, as SHAP values")
    add_out(parser)
    add_reading(parser)
    add_database(parser, "confined, or the predictor's if its walls have no tie columns")

    parser = add_command(commands, "info", info)
    parser.add_argument("model", metavar="PKL", nargs="?", help=_MODEL_HELP)

    parser = add_command(commands, "formulas", formulas)
    choice = parser.add_mutually_exclusive_group(required=True)
    choice.add_argument("file", metavar="FILE", nargs="?", help="a wall table")
    choice.add_argument("--list", action="store_true", help="each formula and code: source, validity, verification")
    parser.add_argument("--formula", action="append", metavar="NAME", help="only this formula; may be repeated")
    add_out(parser)
    add_reading(parser)
    add_cells(parser)

    parser = add_command(commands, "codes", codes)
    parser.add_argument("file", metavar="FILE", help="a wall table with its geometry")
    parser.add_argument("--calcium-silicate", action="store_true", help="the units' material, for Peru's E.070")
    add_out(parser)
    add_reading(parser)
    add_cells(parser)


def _predictor(name: str | None) -> "Predictor":
    from cmw_ml.learning.predictors.published import open_predictor

    if name is None and not os.path.lexists(_STUDY_PREDICTOR):
        tell(f"There is no {_STUDY_PREDICTOR} here, so Eq. 8 is used.")
        return open_predictor(None)
    return open_predictor(name or _STUDY_PREDICTOR)


def predict(arguments: Namespace) -> None:
    """Shear strength by Eq. 8, or a fitted predictor's target with its interval. Load only pickles that you trust."""
    from cmw_ml.learning.predictors.calibrated import SAME_MASONRY, CalibratedPredictor
    from cmw_ml.learning.predictors.published import NO_INTERVAL, PUBLISHED

    predictor, level = _predictor(arguments.model), arguments.level
    if predictor.model == PUBLISHED:
        if not arguments.lower_bound:  # Asked for a bound, the predictor says it itself.
            (tell if level is None else warn)(NO_INTERVAL)
    elif level is None and (reason := predictor.why_no_interval(level := _DEFAULT_LEVEL)):
        level = None
        warn(f"The interval is left blank. {reason} Choose one with --level.")
    walls = load_walls(arguments.file, arguments, predictor.inputs, **predictor.reading_options())
    table = predictor.assess(walls, level, 0.05 if arguments.lower_bound else None, explain=arguments.explain)
    target = predictor.target
    bounded = level and predictor.model != PUBLISHED
    tell(f"Predicted by {predictor.basis}." + (f" The interval is for {100 * level:g} %." if bounded else ""))
    if isinstance(predictor, CalibratedPredictor):
        tell(SAME_MASONRY)
    if arguments.explain:
        typical = target.column("typical")
        tell(f"{typical} is {predictor.typical}. With the effects, it adds up to {target.column('pred')}.")
    if not target.is_strength:
        tell(f"It predicts the {target.label}, in the unit that the column unit gives.")
    emit(arguments, in_output_units(table, target, arguments))


def info(arguments: Namespace) -> None:
    """A predictor's provenance, scores, ranges and versions."""
    print(repr(_predictor(arguments.model)))


def formulas(arguments: Namespace) -> None:
    """Shear strength in MPa by the published formulas."""
    from cmw_ml.formulas import catalogue, evaluate
    from cmw_ml.formulas.published import find_formula
    from cmw_ml.walls.provenance import identity

    if arguments.list:
        emit(arguments, catalogue())
        return
    own_inputs = [name for formula in arguments.formula or () for name in find_formula(formula).inputs]
    walls = load_walls(arguments.file, arguments, own_inputs or FORMULA_INPUTS, skip_target=True).frame
    labels = identity(walls)
    emit(arguments, labels[["specimen"]].join(evaluate(walls, arguments.formula)).assign(**labels))


def code_reading() -> dict[str, Any]:
    """How a table is read for the codes. Those of Argentina and Peru need no At."""
    from cmw_ml.formulas.codes import CODE_COLUMNS

    return {"allow_tension": True, "used": CODE_COLUMNS, "enough": ("length", "thickness", "axial_load")}


def codes(arguments: Namespace) -> None:
    """Nominal and design shear in kN by the codes of Argentina, Mexico, Peru and Colombia."""
    from cmw_ml.formulas.codes import CODES, STRENGTHS_NOTE, evaluate_codes, unchecked_note
    from cmw_ml.walls.provenance import identity

    walls = load_walls(arguments.file, arguments, CODE_INPUTS, **code_reading()).frame
    try:
        shears = evaluate_codes(walls, arguments.calcium_silicate)
    except InputError as error:
        raise InputError(f"{arguments.file}: {error}") from None
    tell(STRENGTHS_NOTE)
    labels, note = identity(walls), unchecked_note([name for name in CODES if f"{name}_nominal_kN" in shears])
    emit(arguments, labels[["specimen"]].join(shears).assign(**labels, note=note))

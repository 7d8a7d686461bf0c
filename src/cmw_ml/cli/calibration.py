"""The command that turns a few tests into a predictor."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import (
    add_cells,
    add_command,
    add_output_units,
    add_plot,
    add_reading,
    emit_plot,
    in_output_units,
    load_walls,
    output_file,
    show,
    write_file,
)
from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.messages.log import warn

if TYPE_CHECKING:
    from cmw_ml.learning.predictors.calibrated import CalibratedPredictor


def register(commands: Any) -> None:
    parser = add_command(commands, "calibrate", calibrate)
    parser.add_argument("file", metavar="TESTS", help="a wall table with one test or more of your masonry")
    parser.add_argument("--out", required=True, type=output_file(".pkl"), metavar="PKL", help="the new predictor")
    parser.add_argument("--model", metavar="BASE", help="a study's models/anchored.pkl (default: published, Eq. 8)")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--campaign", metavar="NAME", help="use only the tests of this campaign")
    choice.add_argument("--pooled", action="store_true", help="the file's campaigns are all of one masonry")
    parser.add_argument("--no-track", action="store_true", help="do not record it in MLflow, where a store exists")
    add_output_units(parser)
    add_plot(parser)
    add_reading(parser)
    add_cells(parser)


def calibrate(arguments: Namespace) -> None:
    """A predictor with an interval for your own masonry, from one test upward."""
    from cmw_ml.learning.predictors import calibration
    from cmw_ml.learning.predictors.published import open_predictor

    base = open_predictor(arguments.model)
    calibration.check_base(base)
    target = base.target
    options = base.reading_options(skip_target=False)
    tests = load_walls(arguments.file, arguments, (*base.inputs, target.name), ("campaign",), **options)
    try:
        predictor = calibration.calibrate(base, tests, arguments.campaign, arguments.pooled)
    except InputError as error:
        raise InputError(f"{arguments.file}: {error}") from None
    table = predictor.comparison()
    tell(predictor.summary())
    write_file(arguments.out, predictor.save)
    show(in_output_units(table, target, arguments), arguments)
    if arguments.plot:
        from cmw_ml.reporting.campaign_plots import plot_calibration

        start = "Eq. 8" if predictor.base.model == "published" else "the study's model"
        emit_plot(
            arguments, [lambda ax: plot_calibration(table, ax, start, target=target)], f"{predictor.provenance.label}."
        )
    if not arguments.no_track:
        _track(predictor, arguments)


def _track(predictor: "CalibratedPredictor", arguments: Namespace) -> None:
    """In the store that is named; or else in that of this folder, of the output's, or of the base's study."""
    from cmw_ml.study.store import find_store, where_to_look

    study = [Path(arguments.model).absolute().parent.parent] if arguments.model not in (None, "published") else []
    if (folder := find_store(Path(), Path(arguments.out).parent, *study)) is None:
        return
    from cmw_ml.study.tracking import log_calibration

    try:
        tell(f"MLflow: runs:/{log_calibration(predictor, folder, arguments.file)}/predictor. {where_to_look(folder)}")
    except InputError as error:
        warn(str(error))

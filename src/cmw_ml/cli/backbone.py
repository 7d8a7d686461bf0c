"""The command that gives each wall's backbone."""

from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import (
    add_cells,
    add_command,
    add_out,
    add_plot,
    add_reading,
    column_mapping,
    emit,
    emit_plot,
    given,
    output_file,
    reading_options,
    tell_all,
    write_file,
)
from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.messages.message import Message

if TYPE_CHECKING:
    from cmw_ml.house.wall.drifts import CurveDrifts

_DRIFTS = ("peak_drift", "ultimate_drift")
_RATIOS = {
    "cracking_force_ratio": "cracking force over peak force (default: 0.7)",
    "cracking_stiffness_ratio": "secant stiffness at cracking over the elastic K0 (default: 0.6)",
    "ultimate_force_ratio": "ultimate force over peak force (default: 0.8)",
    "stress_block": "stress over strength in the compressed end, in flexure (default: 0.85)",
}


def add_drifts(parser: Any) -> None:
    """Add the flag that names the predictors of the walls' drifts."""
    meaning = "a predictor of peak_drift or ultimate_drift, which gives each wall its own; repeatable, once for each"
    parser.add_argument("--drifts", action="append", default=[], metavar="PKL", help=meaning)


def register(commands: Any) -> None:
    parser = add_command(commands, "backbone", backbone)
    parser.add_argument("file", metavar="FILE", help="a wall table with its geometry")
    parser.add_argument("--model", metavar="PKL", help="a predictor file, or published for Eq. 8 (default: Eq. 8)")
    add_drifts(parser)
    add_out(parser)
    add_plot(parser)
    meaning = "write Hysteretic materials for OpenSees, in kN and mm, to a .py or .tcl file"
    parser.add_argument("--opensees", type=output_file(".py", ".tcl"), metavar="FILE", help=meaning)

    shape = parser.add_argument_group("the backbone's shape")
    meaning = "none: the wall is a cantilever (default); full: its top does not rotate"
    shape.add_argument("--coupling", choices=("none", "full"), help=meaning)
    meaning = "sets Em where the table has no elastic_modulus (default: clay)"
    shape.add_argument("--unit-material", choices=("clay", "calcium_silicate", "concrete"), help=meaning)
    shape.add_argument("--peak-drift", type=float, metavar="PERCENT", help="default: 0.4, an assumption")
    shape.add_argument("--ultimate-drift", type=float, metavar="PERCENT", help="default: 0.75, an assumption")
    for name, meaning in _RATIOS.items():
        shape.add_argument(f"--{name.replace('_', '-')}", type=float, metavar="RATIO", help=meaning)

    curve = parser.add_argument_group("drifts from a test curve")
    curve.add_argument("--curve", metavar="FILE", help="a force-displacement test of a wall like yours")
    curve.add_argument("--curve-height", type=float, metavar="MM", help="of the tested wall")
    meaning = "default: the one that falls to 80 %% at the smaller drift"
    curve.add_argument("--curve-direction", choices=("positive", "negative"), help=meaning)
    meaning = 'as --column, for the curve: "1=displacement [mm]"; repeatable'
    curve.add_argument("--curve-column", type=column_mapping, action="append", metavar="HEADER=NAME", help=meaning)
    curve.add_argument("--curve-sheet", metavar="SHEET", help="a sheet's name, or its number from 1")
    curve.add_argument("--curve-specimen", metavar="NAME", help="one curve of several: its name, or its number")
    curve.add_argument("--curve-decimal", choices=("point", "comma"), help="the curve's decimal mark")
    curve.add_argument("--curve-encoding", metavar="ENCODING", help="of the curve's text file")
    curve.add_argument("--curve-flip-force", action="store_true", help="force was recorded with the opposite sign")
    add_reading(parser)
    add_cells(parser)


def backbone(arguments: Namespace) -> None:
    """Each wall's cracking, peak and ultimate points, and whether shear or flexure governs."""
    from cmw_ml.house.settings import MARKS, HouseSettings
    from cmw_ml.house.wall.backbone_table import wall_backbones
    from cmw_ml.house.wall.opensees import write_opensees
    from cmw_ml.walls.options import WallOptions

    drifts = {name: percent / 100 for name, percent in given(arguments, *_DRIFTS).items()}
    settings = HouseSettings(**drifts, **given(arguments, "coupling", "unit_material", *_RATIOS))
    options = WallOptions(**reading_options(arguments))
    source_of_drifts = _measured(arguments) or arguments.drifts
    result = wall_backbones(arguments.file, arguments.model, settings, drifts=source_of_drifts, options=options)
    tell_all([*result.notes, result.basis])
    tell_all(f"[{each.mark}] {each.text}" if each.mark else each.text for each in result.assumptions)
    tell(f"[A] is {MARKS['A']}. [S] is {MARKS['S']}.")
    emit(arguments, result.table)
    if arguments.plot:
        from cmw_ml.reporting.house.backbone_plots import plot_backbones

        title = f"{result.basis} {result.drift_basis}".rstrip()
        emit_plot(arguments, [partial(plot_backbones, result.table, units=arguments.output_units)], title)
    if arguments.opensees:
        write_file(arguments.opensees, partial(write_opensees, result))


def _measured(arguments: Namespace) -> "CurveDrifts | None":
    from cmw_ml.curves.curve import read_curve
    from cmw_ml.curves.summary import reading_note
    from cmw_ml.house.wall.drifts import curve_drifts
    from cmw_ml.tables.reader import ReadOptions

    path, height = arguments.curve, arguments.curve_height
    if path is None:
        if idle := [name for name, value in vars(arguments).items() if name.startswith("curve_") and value]:
            raise InputError(f"--{idle[0].replace('_', '-')} describes a test curve. Name its file with --curve.")
        return None
    if arguments.drifts:
        raise InputError("The curve gives both drifts. Leave out either --curve or --drifts.")
    if height is None:
        raise InputError("A drift needs the height of the tested wall. Give it in mm with --curve-height.")
    if given(arguments, *_DRIFTS):
        raise InputError("The curve gives both drifts. Leave out either --curve, or --peak-drift and --ultimate-drift.")
    columns = dict(arguments.curve_column or ())
    options = ReadOptions(arguments.curve_sheet, columns, arguments.curve_decimal, arguments.curve_encoding)
    try:
        curve = read_curve(
            path, options, height=height, flip_force=arguments.curve_flip_force, specimen=arguments.curve_specimen
        )
    except InputError as error:
        if not Message(error).names_an_option:
            raise
        hint = "For the curve, each option starts with --curve-, as in --curve-column."
        raise InputError(f"{error}\n{hint}") from None
    tell(reading_note(path, curve))
    return curve_drifts(curve, height, arguments.curve_direction)

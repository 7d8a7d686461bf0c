"""Commands on force-displacement curves: envelope, behaviour factor and the out-of-plane model."""

from argparse import Namespace
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import (
    add_command,
    add_out,
    add_plot,
    add_reading,
    emit,
    emit_figure,
    given,
    reading_options,
    tell_all,
)
from cmw_ml.cli.spectra import add_spectrum_shape, spectrum_choice
from cmw_ml.console import tell
from cmw_ml.errors import InputError

if TYPE_CHECKING:
    from cmw_ml.curves import Curve


def register(commands: Any) -> None:
    first = add_command(commands, "envelope", envelope)
    first.add_argument("files", metavar="FILE", nargs="+", help="a cyclic test, a monotonic test or a ready envelope")
    first.add_argument("--height", type=float, metavar="MM", help="of the wall, for drifts")

    second = add_command(commands, "behaviour-factor", behaviour_factor)
    second.add_argument("file", metavar="FILE", help="base shear, or its coefficient, against displacement or rotation")
    second.add_argument("--weight", type=float, required=True, metavar="KN", help="of the building")
    second.add_argument("--height", type=float, required=True, metavar="MM", help="of the storey")
    second.add_argument("--system", choices=("unreinforced", "confined", "reinforced"), default="confined")
    second.add_argument("--damage-rotation", type=float, metavar="PERCENT", help="at the first significant damage")
    second.add_argument("--elastic-base-shear", type=float, metavar="KN", help="of the elastic building, same motion")
    second.add_argument("--input-energy", type=float, metavar="J", help="for the ratio of hysteretic to input energy")
    second.add_argument("--hysteretic-energy", type=float, metavar="J", help="in place of the curve's own")
    design = second.add_argument_group("EC8 design base shear, with --ag")
    add_spectrum_shape(design)
    design.add_argument("--q", type=float, help="default: the lowest of EC8's range for the system")
    design.add_argument("--period", type=float, metavar="S", help="default: on the plateau")
    design.add_argument("--storeys", type=int, metavar="N", help="more than two lowers the base shear by 15 %%")

    third = add_command(commands, "out-of-plane", out_of_plane)
    third.add_argument("file", metavar="FILE", nargs="?", help="a test curve; without one, only the ratios are used")
    for flag, unit, meaning in (
        ("--thickness", "MM", "of the wall"),
        ("--load-height", "MM", "of the resultant of the lateral load"),
        ("--weight", "KN", "of the wall; or give --height, --length and --unit-weight"),
        ("--height", "MM", "of the wall"),
        ("--length", "MM", "of the wall"),
        ("--unit-weight", "KN_M3", "of the masonry"),
        ("--f0", "KN", "the force of incipient rocking, in place of the geometry and corrections"),
        ("--delta-f", "MM", "displacement at instability (default: the thickness; use the outer leaf's if it has two)"),
        ("--strut-area", "M2", "horizontal section; adds the strut of a squat wall under distributed load"),
        ("--friction-angle", "DEGREES", "of the strut (default: 38)"),
        ("--lintel-area", "M2", "section of the lintels; adds their share"),
        ("--lintel-strength", "KPA", "initial shear strength of the lintels"),
        ("--lintel-share", "ETA", "default: 0.25"),
    ):
        third.add_argument(flag, type=float, metavar=unit, help=meaning)
    third.add_argument("--ratios", type=float, nargs=2, metavar=("D1", "D2"), help="your own D1/Df and D2/Df")

    for parser in (first, second, third):
        parser.add_argument("--flip-force", action="store_true", help="force was recorded with the opposite sign")
        parser.add_argument(
            "--specimen", metavar="NAME", help="one curve of several in a file: its name, or its number"
        )
        add_out(parser)
        add_plot(parser)
        add_reading(parser, walls=False)


def _read(path: str, arguments: Namespace, weight: float | None = None) -> "Curve":
    from cmw_ml.curves.curve import read_curve
    from cmw_ml.curves.summary import reading_note
    from cmw_ml.tables.reader import ReadOptions

    options = ReadOptions(**reading_options(arguments))
    curve = read_curve(path, options, weight=weight, **given(arguments, "height", "flip_force", "specimen"))
    tell(reading_note(path, curve))
    return curve


def envelope(arguments: Namespace) -> None:
    """Envelope, peak, bilinear fit, ductility and dissipated energy of test curves."""
    from cmw_ml.curves import summarise_files
    from cmw_ml.tables.reader import ReadOptions

    options = ReadOptions(**reading_options(arguments))
    result = summarise_files(
        arguments.files, options, on_note=tell, **given(arguments, "height", "flip_force", "specimen")
    )
    if result.faults and arguments.out:  # A part of the table must not replace an earlier whole one.
        raise InputError("\n".join(result.faults))
    emit(arguments, result.table)
    if result.faults:
        raise InputError("\n".join([*result.faults, "The table holds the other files."]))
    if arguments.plot:
        from cmw_ml.reporting.curve_plots import envelope_figure

        emit_figure(arguments, envelope_figure(result))


def behaviour_factor(arguments: Namespace) -> None:
    """Limit states and q by three definitions, after Tomazevic, Bosiljkov & Weiss."""
    from cmw_ml.curves import assess_behaviour

    curve = _read(arguments.file, arguments, arguments.weight)
    observed = given(arguments, "damage_rotation", "elastic_base_shear", "input_energy", "hysteretic_energy")
    building = given(arguments, "weight", "height", "system", "q", "period", "storeys")
    result = assess_behaviour(curve, site=spectrum_choice(arguments), **building, **observed)
    tell_all(result.notes)
    emit(arguments, result.table)
    if arguments.plot:
        from cmw_ml.reporting.curve_plots import behaviour_figure

        emit_figure(arguments, behaviour_figure(result))


def out_of_plane(arguments: Namespace) -> None:
    """The tri-linear out-of-plane model of a cantilever wall, after Ferreira & Costa."""
    from cmw_ml.curves import assess_out_of_plane, wall_spine

    geometry = given(arguments, "thickness", "load_height", "weight", "height", "length", "unit_weight")
    corrections = given(arguments, "strut_area", "friction_angle", "lintel_area", "lintel_strength", "lintel_share")
    wall = wall_spine(f0=arguments.f0, delta_f=arguments.delta_f, **geometry, **corrections)
    tell_all(wall.notes)
    curve = _read(arguments.file, arguments) if arguments.file else None
    result = assess_out_of_plane(wall, curve, arguments.ratios)
    emit(arguments, result.table)
    if arguments.plot:
        from cmw_ml.reporting.curve_plots import out_of_plane_figure

        emit_figure(arguments, out_of_plane_figure(result))

"""Commands on force-displacement curves: envelope, behaviour factor and the out-of-plane model."""

from argparse import Namespace
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import add_command, add_out, add_plot, add_reading, emit, emit_plot, reading_options
from cmw_ml.cli.spectra import add_spectrum_shape, spectrum_from
from cmw_ml.console import tell
from cmw_ml.errors import InputError

if TYPE_CHECKING:
    from cmw_ml.seismic import Curve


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
        add_out(parser)
        add_plot(parser)
        add_reading(parser, walls=False)


def _read(path: str, arguments: Namespace, weight: float | None = None) -> "Curve":
    from cmw_ml.seismic import read_curve
    from cmw_ml.tables.reader import ReadOptions

    options = ReadOptions(**reading_options(arguments))
    curve = read_curve(path, options, height=arguments.height, weight=weight, flip_force=arguments.flip_force)
    tell(f"{path}: {' '.join(curve.notes)}")
    return curve


def envelope(arguments: Namespace) -> None:
    """Envelope, peak, bilinear fit, ductility and dissipated energy of test curves."""
    from dataclasses import replace

    import pandas as pd

    from cmw_ml.seismic import summarise_curve

    curves: list[Curve] = []
    tables, faults = [], []
    for path in arguments.files:
        try:
            curve = _read(path, arguments)
            if any(curve.name == other.name for other in curves):
                curve = replace(curve, name=path)
            tables.append(summarise_curve(curve, arguments.height))
            curves.append(curve)
        except InputError as error:
            faults.append(str(error))
    if faults and (arguments.out or not tables):  # A part of the table must not replace an earlier whole one.
        raise InputError("\n".join(faults))
    emit(arguments, pd.concat(tables, ignore_index=True))
    if faults:
        raise InputError("\n".join([*faults, "The table holds the other files."]))
    if arguments.plot:
        from cmw_ml.reporting.curve_plots import plot_envelope

        emit_plot(arguments, [lambda ax, curve=curve: plot_envelope(curve, ax) for curve in curves])


def behaviour_factor(arguments: Namespace) -> None:
    """Limit states and q by three definitions, after Tomazevic, Bosiljkov & Weiss."""
    from cmw_ml import seismic
    from cmw_ml.seismic.behaviour import CAUTION

    weight, height = arguments.weight, arguments.height
    curve = _read(arguments.file, arguments, weight)
    names = ("system", "damage_rotation", "elastic_base_shear", "input_energy", "hysteretic_energy")
    table = seismic.behaviour_factor(curve, weight, height, **{name: getattr(arguments, name) for name in names})
    q = seismic.Q_RANGES[arguments.system][0] if arguments.q is None else arguments.q
    spectrum = None if arguments.ag is None else spectrum_from(arguments, arguments.ag)
    if spectrum:
        period = spectrum.t_c if arguments.period is None else arguments.period
        table = table.assign(
            design_q=q,
            elastic_spectrum_g=float(spectrum.elastic(period)),
            design_spectrum_g=float(spectrum.design(period, q)),
            design_base_shear_kN=spectrum.base_shear(weight, q, period, arguments.storeys),
        )
    elif any(getattr(arguments, name) is not None for name in ("q", "period", "storeys", "ground", "shape")):
        raise InputError("The design base shear needs the design ground acceleration: give --ag, in g.")
    tell(CAUTION)
    emit(arguments, table)
    if arguments.plot:
        from cmw_ml.reporting.curve_plots import plot_behaviour, plot_design_spectrum

        spectra = [lambda ax: plot_design_spectrum(spectrum, q, ax)] if spectrum else []
        emit_plot(arguments, [lambda ax: plot_behaviour(curve, table, weight, height, ax), *spectra])


def out_of_plane(arguments: Namespace) -> None:
    """The tri-linear out-of-plane model of a cantilever wall, after Ferreira & Costa."""
    from cmw_ml import seismic
    from cmw_ml.seismic.checks import check_range

    f0, delta_f = _rocking_force(arguments), arguments.thickness if arguments.delta_f is None else arguments.delta_f
    if delta_f is None:
        raise InputError("Give the displacement at instability with --delta-f, in mm.")
    check_range("Δf", delta_f, 10, 5000, "mm")
    if arguments.delta_f is None:
        tell(f"Δf is taken as the thickness, {delta_f:g} mm: the top displacement at which a solid wall overturns.")
    curve = _read(arguments.file, arguments) if arguments.file else None
    table = seismic.out_of_plane(seismic.Spine(f0, delta_f), curve, arguments.ratios)
    emit(arguments, table)
    if arguments.plot:
        from cmw_ml.reporting.curve_plots import plot_out_of_plane
        from cmw_ml.reporting.style import plain

        def draw(ax: Any, direction: str) -> None:
            plot_out_of_plane(table[table["direction"] == direction], curve, ax)
            ax.set_title(plain(curve.name) if curve and direction else "From the ratios")

        emit_plot(arguments, [lambda ax, name=name: draw(ax, name) for name in table["direction"].unique()])


def _rocking_force(arguments: Namespace) -> float:
    from cmw_ml.seismic.rocking import rocking_force, wall_weight

    names = ("strut_area", "friction_angle", "lintel_area", "lintel_strength", "lintel_share")
    corrections = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    for setting, area in (("friction_angle", "strut_area"), ("lintel_share", "lintel_area")):
        if setting in corrections and area not in corrections:
            raise InputError(f"--{setting} has no effect without --{area}.".replace("_", "-"))
    if arguments.f0 is not None:
        if corrections:
            raise InputError("--f0 is the force with its corrections. Leave out either it or the corrections.")
        return float(arguments.f0)
    weight, size = arguments.weight, (arguments.height, arguments.length, arguments.thickness, arguments.unit_weight)
    if weight is None and None not in size:
        weight = wall_weight(*size)
    if None in (weight, arguments.thickness, arguments.load_height):
        raise InputError(
            "F0 needs --thickness, --load-height, and either --weight or all of --height, --length and "
            "--unit-weight. Or give it directly with --f0."
        )
    if arguments.height is not None and arguments.load_height > arguments.height:
        raise InputError("--load-height is above the top of the wall. Give both heights in mm.")
    force = rocking_force(weight, arguments.thickness, arguments.load_height, **corrections)
    tell(
        f"F0 = {force.total:.4g} kN: rigid body {force.rigid_body:.4g} (weight {weight:.4g}), "
        f"strut {force.strut:.4g}, lintels {force.lintels:.4g}."
    )
    return force.total

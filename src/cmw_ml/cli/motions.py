"""Commands on ground motions: one oscillator's response, and damage spectra."""

from argparse import Namespace
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import add_command, add_out, add_plot, add_reading, emit, emit_plot, load_walls, write_file
from cmw_ml.cli.spectra import add_spectrum_shape, spectrum_from
from cmw_ml.console import tell
from cmw_ml.errors import InputError

if TYPE_CHECKING:
    from cmw_ml.seismic import Record
    from cmw_ml.seismic.response_spectra import Compatibility

_RECORD = "PEER AT2, ESM ASC, or one or two columns of text"


def register(commands: Any) -> None:
    one = add_command(commands, "response", response)
    one.add_argument("file", metavar="RECORD", help=_RECORD)
    one.add_argument("--period", type=float, required=True, metavar="T", help="in s")
    one.add_argument("--yield-coefficient", type=float, metavar="C", help="yield force / weight (default: elastic)")
    one.add_argument("--pga", type=float, metavar="G", help="scale the record to this peak, in g")
    add_out(one, "--history", "the time histories")

    many = add_command(commands, "damage-spectrum", damage_spectrum)
    many.add_argument("files", metavar="RECORD", nargs="+", help=_RECORD)
    scale = many.add_mutually_exclusive_group()
    scale.add_argument("--pga", type=float, nargs="+", action="extend", metavar="G", help="default: 0.05 to 0.35 g")
    scale.add_argument("--unscaled", action="store_true", help="take the records as recorded")
    many.add_argument("--periods", type=float, nargs="+", metavar="T", help="default: 0.05 to 1.95 s in steps of 0.1")
    building = many.add_argument_group("one building")
    period = building.add_mutually_exclusive_group()
    period.add_argument("--storeys", type=int, metavar="N", help="of confined masonry, whose period is 0.05 N")
    period.add_argument("--period", type=float, metavar="T", help="in s")
    strength = building.add_mutually_exclusive_group()
    strength.add_argument("--yield-coefficient", type=float, metavar="C", help="yield force / weight (default: 0.1)")
    strength.add_argument("--walls", metavar="FILE", help="one storey's walls in one direction, to sum")
    building.add_argument("--weight", type=float, metavar="KN", help="of the building, with --walls")
    building.add_argument("--model", metavar="PKL", help="a predictor for the walls (default: Eq. 8)")
    building.add_argument(
        "--floor-coefficient", type=float, default=1.0, metavar="K", help="for flexible floors; DI is divided by it"
    )
    target = many.add_argument_group("EC8 target; without --ag, anchored at the records' mean PGA")
    add_spectrum_shape(target, ground="B")
    target.add_argument("--period-range", type=float, nargs=2, metavar=("FROM", "TO"), help="default: 0.15 2")
    add_reading(many)

    for parser in (one, many):
        parser.add_argument("--dt", type=float, metavar="S", help="the time step, where the file does not state it")
        parser.add_argument("--unit", metavar="U", help="g, m/s2 or cm/s2, where the file does not state it")
        parser.add_argument("--damping", type=float, default=0.05, help="fraction of critical (default: 0.05)")
        parser.add_argument("--hardening", type=float, default=0.0, help="post-yield / elastic stiffness (default: 0)")
        parser.add_argument("--energy-unit", choices=("m", "cm", "mm"), default="m", help="of EH/W in DI (default: m)")
        parser.add_argument("--eq2", choices=("mean", "sum"), help="add the paper's Eq. 2, in this reading")
        add_out(parser)
        add_plot(parser)


def response(arguments: Namespace) -> None:
    """One oscillator under one ground motion."""
    import pandas as pd

    from cmw_ml.seismic import Oscillator, read_record, respond
    from cmw_ml.seismic.damage import response_row
    from cmw_ml.tables.writer import write_table

    oscillator = Oscillator(arguments.period, arguments.yield_coefficient, arguments.damping, arguments.hardening)
    record = read_record(arguments.file, arguments.dt, arguments.unit)
    _describe(record)
    if arguments.pga is not None:
        record = record.scaled_to(arguments.pga)
    result = respond(record, oscillator, history=bool(arguments.history or arguments.plot))
    if arguments.yield_coefficient is None:
        tell("With no --yield-coefficient the oscillator is elastic, and has no ductility or damage index.")
    emit(arguments, pd.DataFrame([response_row(record, result, arguments.energy_unit, eq2=arguments.eq2)]))
    if arguments.history:
        write_file(arguments.history, lambda path: write_table(result.history, path))
    if arguments.plot:
        from cmw_ml.reporting.motion_plots import plot_displacement, plot_hysteresis

        title = f"{record.name} at {record.pga:.3g} g; T = {oscillator.period:g} s"
        emit_plot(arguments, [lambda ax: plot_hysteresis(result, ax), lambda ax: plot_displacement(result, ax)], title)


def damage_spectrum(arguments: Namespace) -> None:
    """Damage index against period, with EMS-98 grades, after Hadzima-Nyarko et al."""
    from cmw_ml.seismic import damage, read_record

    several = len(arguments.files) > 1
    records = [read_record(path, arguments.dt, arguments.unit, file_prevails=several) for path in arguments.files]
    for record in records:
        _describe(record)
    period = arguments.period if arguments.storeys is None else round(damage.PERIOD_PER_STOREY * arguments.storeys, 9)
    periods = sorted({*(arguments.periods or damage.PERIODS), *([] if period is None else [period])})
    pgas = None if arguments.unscaled else sorted(set(arguments.pga or damage.PGAS))
    coefficient, note = _yield_coefficient(arguments)
    options = {
        name: getattr(arguments, name) for name in ("damping", "hardening", "energy_unit", "floor_coefficient", "eq2")
    }
    table = damage.damage_spectrum(records, pgas, periods, coefficient, **options).assign(note=note)
    check = _check_target(arguments, records, pgas)

    building = table[table["period_s"] == period]
    for row in (building.drop_duplicates("pga_g") if pgas else building[:1]).itertuples():
        shaking = f"at {row.pga_g:g} g" if pgas else "under the records as recorded"
        words = damage.GRADE_WORDS[row.mean_grade - 1]
        verdict = f"mean DI {row.mean_damage_index:.3g}, grade {row.mean_grade}, {words}"
        tell(f"The building (T = {period:g} s) {shaking}: {verdict}.")
    emit(arguments, table if period is None or arguments.periods else building)
    if arguments.plot:
        from cmw_ml.reporting.motion_plots import damage_figure
        from cmw_ml.reporting.style import house_style, save_figure

        with house_style():
            write_file(arguments.plot, lambda path: save_figure(damage_figure(table, check, period), path))


def _describe(record: "Record") -> None:
    tell(f"{record.name}: {len(record.acceleration):,} samples at {record.dt:g} s, peak {record.pga:.4g} g.")


def _yield_coefficient(arguments: Namespace) -> tuple[float, str]:
    """The coefficient, and for one from walls, what it rests on."""
    from cmw_ml.seismic.damage import YIELD_COEFFICIENT
    from cmw_ml.seismic.storey import storey_columns, storey_yield_coefficient

    if (arguments.walls is None) != (arguments.weight is None) or (arguments.model and not arguments.walls):
        raise InputError("To sum a storey's walls, give both --walls and --weight, and optionally --model.")
    if arguments.walls is None:
        return YIELD_COEFFICIENT if arguments.yield_coefficient is None else arguments.yield_coefficient, ""
    predictor, source = None, "Eq. 8"
    if arguments.model:
        from cmw_ml.learning.published import open_predictor

        predictor = open_predictor(arguments.model)
        source = predictor.basis
    required, extra = storey_columns(predictor)
    walls = load_walls(arguments.walls, arguments, required, extra_inputs=extra)
    coefficient = storey_yield_coefficient(walls, arguments.weight, predictor)
    note = f"Wall strengths by {source}."
    tell(f"The walls sum to {coefficient * arguments.weight:.4g} kN, a yield coefficient of {coefficient:.3g}. {note}")
    return coefficient, note


def _check_target(arguments: Namespace, records: list["Record"], pgas: list[float] | None) -> "Compatibility":
    """Say how the set matches its target, and return the check at the lowest PGA."""
    from dataclasses import replace
    from statistics import fmean

    from cmw_ml.seismic.response_spectra import PERIOD_RANGE, compatibility

    scaled = [record.scaled_to(pgas[0]) for record in records] if pgas else records
    ag = 1.0 if arguments.ag is None else arguments.ag
    target = spectrum_from(arguments, ag)
    check = compatibility(scaled, target, arguments.period_range or PERIOD_RANGE)
    shape = "the given shape" if arguments.shape else f"type {arguments.spectrum_type}, ground {arguments.ground}"
    if arguments.ag is None:
        check = replace(check, target=check.target * fmean(record.pga for record in scaled) / target.soil_factor)
        tell(f"EC8 target: {shape}, with ag·S equal to the records' mean PGA. {check}")
    else:
        factors = {f"at {pga:g} g": pga / pgas[0] for pga in pgas} if pgas else {"as recorded": 1.0}
        for level, factor in factors.items():
            tell(f"EC8 target: {shape}, ag {ag:g} g; records {level}. {replace(check, mean=check.mean * factor)}")
    return check

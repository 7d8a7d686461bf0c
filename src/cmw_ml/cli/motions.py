"""Commands on ground motions: one oscillator's response, and damage spectra."""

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
    write_file,
)
from cmw_ml.cli.spectra import add_site, site_from
from cmw_ml.errors import InputError

if TYPE_CHECKING:
    from cmw_ml.motions import Record, StoreyStrength

_RECORD = "PEER, ESM, CISMID, ASA, SGC, RENADIC, CSN, CSMIP V2, COSMOS, K-NET, or columns of text"


def add_record_reading(parser: Any) -> None:
    parser.add_argument("--dt", type=float, metavar="S", help="the time step, where the file does not state it")
    parser.add_argument("--unit", metavar="U", help="g, m/s2 or cm/s2, where the file does not state it")
    parser.add_argument(
        "--component", metavar="LABEL_OR_COLUMN", help="such as NS, or a column from 1 (default: each horizontal)"
    )
    parser.add_argument("--by-rows", action="store_true", help="plain text whose values run on from line to line")
    parser.add_argument("--keep-baseline", action="store_true", help="do not remove a constant offset")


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
    strength.add_argument("--walls", metavar="FILE", help="one storey's walls, to sum")
    building.add_argument("--direction", type=str.upper, choices=("X", "Y"), help="of the walls to sum, with --walls")
    building.add_argument("--weight", type=float, metavar="KN", help="of the building, with --walls")
    building.add_argument("--model", metavar="PKL", help="a predictor for the walls (default: Eq. 8)")
    building.add_argument(
        "--floor-coefficient", type=float, default=1.0, metavar="K", help="for flexible floors; DI is divided by it"
    )
    add_site(many, ground="B")
    target = many.add_argument_group("matching that spectrum; ec8 without --ag is anchored at the records' mean PGA")
    target.add_argument("--period-range", type=float, nargs=2, metavar=("FROM", "TO"), help="default: 0.15 2")
    add_reading(many)

    for parser in (one, many):
        add_record_reading(parser)
        parser.add_argument("--damping", type=float, default=0.05, help="fraction of critical (default: 0.05)")
        parser.add_argument("--hardening", type=float, default=0.0, help="post-yield / elastic stiffness (default: 0)")
        parser.add_argument("--energy-unit", choices=("m", "cm", "mm"), default="m", help="of EH/W in DI (default: m)")
        parser.add_argument("--eq2", choices=("mean", "sum"), help="add the paper's Eq. 2, in this reading")
        add_out(parser)
        add_plot(parser)


def response(arguments: Namespace) -> None:
    """One oscillator under one ground motion."""
    import pandas as pd

    from cmw_ml.motions import Oscillator, assess_response
    from cmw_ml.motions.assessment import histories
    from cmw_ml.tables.writer import write_table

    oscillator = Oscillator(arguments.period, arguments.yield_coefficient, arguments.damping, arguments.hardening)
    options = given(arguments, "pga", "energy_unit", "eq2")
    options["history"] = bool(arguments.history or arguments.plot)
    results = [assess_response(record, oscillator, **options) for record in load_records(arguments, [arguments.file])]
    tell_all(results[0].notes)
    emit(arguments, pd.concat([result.table for result in results], ignore_index=True))
    if arguments.history:
        write_file(arguments.history, lambda path: write_table(histories(results), path))
    if arguments.plot:
        from cmw_ml.reporting.motion_plots import response_figure

        emit_figure(arguments, response_figure(*results))


def load_records(arguments: Namespace, paths: list[str]) -> "list[Record]":
    from cmw_ml.motions import read_records

    options = given(arguments, "dt", "unit", "component", "by_rows", "keep_baseline")
    records = [record for path in paths for record in read_records(path, file_prevails=len(paths) > 1, **options)]
    tell_all(record.description for record in records)
    return records


def damage_spectrum(arguments: Namespace) -> None:
    """Damage index against period, with EMS-98 grades, after Hadzima-Nyarko et al."""
    from cmw_ml.motions import assess_damage

    target = site_from(arguments, {} if arguments.walls else reading_options(arguments), ground="B")
    records = load_records(arguments, arguments.files)
    result = assess_damage(
        records,
        pgas=arguments.pga,
        strength=_storey(arguments) or arguments.yield_coefficient,
        target=target,
        **given(arguments, "unscaled", "periods", "period", "storeys", "period_range"),
        **given(arguments, "damping", "hardening", "energy_unit", "floor_coefficient", "eq2"),
    )
    tell_all(result.notes)
    emit(arguments, result.table)
    if arguments.plot:
        from cmw_ml.reporting.motion_plots import damage_assessment_figure

        emit_figure(arguments, damage_assessment_figure(result))


def _storey(arguments: Namespace) -> "StoreyStrength | None":
    from cmw_ml.motions.storey import storey_strength

    if (arguments.walls is None) != (arguments.weight is None) or (arguments.model and not arguments.walls):
        raise InputError("To sum a storey's walls, give both --walls and --weight, and optionally --model.")
    if arguments.walls is None:
        if arguments.direction:
            raise InputError("--direction chooses among the walls of --walls. To choose a record's, give --component.")
        return None
    predictor = None
    if arguments.model:
        from cmw_ml.learning.predictors.published import open_strength_predictor

        predictor = open_strength_predictor(arguments.model)
    reading = reading_options(arguments)
    return storey_strength(arguments.walls, arguments.weight, predictor, direction=arguments.direction, reading=reading)

"""Commands that make and check wall tables."""

from argparse import Namespace
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import add_command, add_out, announced, emit, output_file, tell_all
from cmw_ml.cli.table_flags import add_table_flags, table_settings
from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.messages.language import LANGUAGES, language, tr
from cmw_ml.messages.phrases import count, listing, quoted

if TYPE_CHECKING:
    import pandas as pd

    from cmw_ml.walls.pinned import Selection
    from cmw_ml.walls.reading import WallTable


def register(commands: Any) -> None:
    parser = add_command(commands, "template", template)
    parser.add_argument("file", metavar="FILE", help="a new .xlsx or .csv file; for a house, .xlsx or a new folder")
    parser.add_argument(
        "--form",
        choices=("ratios", "lab", "house"),
        default="ratios",
        help="the study's ratios (default), lab quantities, or a made-up house",
    )
    parser.add_argument("--language", choices=tuple(LANGUAGES), default="en", help="of the help in the file")

    parser = add_command(commands, "check", check)
    parser.add_argument("file", metavar="FILE", help="a CSV, TSV, xlsx, xls or ods wall table")
    parser.add_argument(
        "--for",
        dest="purpose",
        choices=("study", "predict", "formulas", "codes"),
        help="require what that command requires (default: the inputs, and no gap in tau or campaign)",
    )
    add_out(parser)
    add_table_flags(parser)

    sources = commands.add_parser(
        "data", help="Make simulated examples, or a real table of infilled frames or stone walls."
    )
    sources = sources.add_subparsers(title="sources", metavar="SOURCE", required=True)
    parser = add_command(sources, "simulate", simulate)
    parser.add_argument("--params", metavar="YAML", help="take the simulate section of this file")
    for name, meaning in (("walls", "how many walls"), ("campaigns", "how many campaigns"), ("seed", "random seed")):
        parser.add_argument(f"--{name}", dest=f"simulate_{name}", type=int, metavar="N", help=meaning)
    add_out(parser)
    parser = add_command(sources, "fresco", fresco)
    parser.add_argument("--from", dest="source", metavar="FILE", help="a copy of fresco_v1.csv, instead of downloading")
    add_out(parser)
    parser = add_command(sources, "stone", stone)
    parser.add_argument("--from", dest="source", metavar="XLS", help="a copy of the database, instead of downloading")
    add_out(parser)
    add_out(add_command(sources, "curve", curve))
    parser = add_command(sources, "record", record)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="each seed gives another motion")
    parser.add_argument("--out", type=output_file(".csv"), metavar="FILE", help="write the record to a .csv file")


def template(arguments: Namespace) -> None:
    """Write an empty wall table to fill in, or a made-up house to edit."""
    with language(arguments.language):
        if arguments.form == "house":
            from cmw_ml.house.inputs.example import write_house_template

            write_house_template(arguments.file)
            tell(tr("Wrote {file}, a made-up house. Edit it, then run: cmw-ml house {file}", file=arguments.file))
            return
        from cmw_ml.walls.template import write_template

        write_template(arguments.file, arguments.form)
        tell(tr("Wrote {file}. Fill in a row for each wall, then run: cmw-ml check {file}", file=arguments.file))


def check(arguments: Namespace) -> None:
    """Show a wall table as it is understood, every conversion made, and its audit."""
    from cmw_ml.formulas.inputs import gaps_of
    from cmw_ml.walls.provenance import Provenance

    for_a_study = arguments.purpose in (None, "study")
    table = announced(arguments.file, _read_for_purpose(arguments))
    tell_all(table.notes)
    if for_a_study:
        _tell_audit(table)
    label = Provenance.of(table.frame).label
    if (
        not table.columns.with_role("target") and arguments.purpose != "codes"
    ):  # "Tested" is only the default of the origin.
        label = f"{label.replace(' tested ', ' ')}, with no test result"
    missing = int(gaps_of(table.frame, table.inputs).to_numpy().sum())
    if missing:
        label += f", with {count(missing, 'missing value')}"
    tell(f"Understood as {label}." + ("" if arguments.output_units == "tf" else " Its units are MPa, mm and kN."))
    for name, unit in table.units.items():
        tell(f"{quoted(name)} stays in {unit}, as it was typed.")
    target = table.columns.target
    if not target.is_strength:
        tell(f"The target is {target.name}, {target.in_unit}.")
    arguments.own_columns = [*table.inputs, *table.units, *([] if target.is_strength else [target.name])]
    emit(arguments, _to_read_back(table) if arguments.out else table.frame)


def _to_read_back(table: "WallTable") -> "pd.DataFrame":
    """Return the walls as a file that means the same when it is read again."""
    from cmw_ml.formulas.derived import STAMPS, stamps_of
    from cmw_ml.quantities import QUANTITIES
    from cmw_ml.tables.headers import split_own_unit
    from cmw_ml.tables.reader import UNITS

    walls = table.frame
    units = walls.attrs.get(UNITS, {})
    target = table.columns.target
    if target.unit and target.name not in QUANTITIES:
        units = units | {target.name: target.unit}
    stamps = stamps_of(walls)  # With them, a file's derived cells follow a later edit of their parts.
    if any(stamps):
        walls = walls.assign(**{STAMPS: stamps})
    headers = {name: f"{name} [{unit}]" for name, unit in units.items() if not split_own_unit(name)[1]}
    return walls.rename(columns=headers)


def _read_for_purpose(arguments: Namespace) -> "WallTable":
    """Read the table as the command named by --for would."""
    from cmw_ml.cli.strength import CODE_INPUTS, FORMULA_INPUTS, code_reading
    from cmw_ml.study.table import read_study_table, wall_options
    from cmw_ml.targets import STRENGTH
    from cmw_ml.walls.reading import inspect_walls

    settings = table_settings(arguments)
    if arguments.purpose in (None, "study"):
        is_other_target = settings.data.target != STRENGTH.name
        return read_study_table(settings, needs_target=arguments.purpose == "study" or is_other_target)
    options = replace(wall_options(settings), mark_assumed_system=False)
    if arguments.purpose == "predict":
        return inspect_walls(arguments.file, options, ())
    if arguments.inputs:
        raise InputError(f"The {arguments.purpose} have their own inputs. Leave out --inputs or --for.")
    options = replace(options, inputs=(), require_default_inputs=False)
    if arguments.purpose == "formulas":
        return inspect_walls(arguments.file, options, FORMULA_INPUTS)
    return inspect_walls(arguments.file, replace(options, **code_reading()), CODE_INPUTS)


def _tell_audit(table: "WallTable") -> None:
    from cmw_ml.walls.audit import audit, audit_summary

    findings = audit(table)
    doubts = audit_summary(findings, most=len(findings))
    tell_all(
        doubts or ["The audit found no repeated test, no source spelt in two ways, and no slip of a decimal point."]
    )


def simulate(arguments: Namespace) -> None:
    """Simulated confined walls: Eq. 8 with scatter. They are not tests."""
    from cmw_ml.study.settings import Settings, read_settings
    from cmw_ml.study.steps.simulate import simulation_of
    from cmw_ml.walls.provenance import Provenance
    from cmw_ml.walls.simulation import simulate_walls

    settings = read_settings(arguments.params) if arguments.params else Settings()
    given = {f"simulate.{name}": getattr(arguments, f"simulate_{name}") for name in ("walls", "campaigns", "seed")}
    walls = simulate_walls(simulation_of(settings.changed({k: v for k, v in given.items() if v is not None})))
    tell(Provenance.of(walls).statement)
    emit(arguments, walls)


def fresco(arguments: Namespace) -> None:
    """Real tests of infilled frames from the FRESCO database. They are not confined masonry."""
    from cmw_ml.walls.fresco import download_fresco, read_fresco

    table = read_fresco(arguments.source or download_fresco())
    _emit_selection(arguments, table, "FRESCO, by Vanian & Rousakis (2025), doi:10.3390/fib13110152")


def stone(arguments: Namespace) -> None:
    """Real tests of unreinforced stone walls from the database of Vanin et al. They are not confined masonry."""
    from cmw_ml.walls.stone import download_stone, read_stone

    table = read_stone(arguments.source or download_stone())
    _emit_selection(arguments, table, "Vanin, Zaganelli, Penna & Beyer (2017), doi:10.1007/s10518-017-0188-5")


def _emit_selection(arguments: Namespace, table: "Selection", source: str) -> None:
    from cmw_ml.walls.provenance import Provenance

    for reason, entries in table.left_out.items():
        tell(f"Left out {count(len(entries), 'test')} ({reason}), by entry number: {listing(entries)}.")
    tell(f"Kept {Provenance.of(table.walls).statement}")
    tell(f"Source: {source}.")
    emit(arguments, table.walls)


def curve(arguments: Namespace) -> None:
    """A simulated cyclic force-displacement curve. It is not a test."""
    from cmw_ml.curves.examples import curve_table, simulated_curve

    emit(arguments, curve_table(simulated_curve()))


def record(arguments: Namespace) -> None:
    """A simulated ground motion. It is not an earthquake."""
    from cmw_ml.motions.examples import record_table, simulated_record

    emit(arguments, record_table(simulated_record(abs(arguments.seed))))

"""Arguments and output that the commands share."""

import shutil
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.files import protect_inputs
from cmw_ml.messages.log import issue_cautions, warn
from cmw_ml.systems import CONFINED, SYSTEMS

if TYPE_CHECKING:
    import pandas as pd

    from cmw_ml.targets import Target
    from cmw_ml.walls.reading import WallTable

_INPUT_ARGUMENTS = ("file", "curve", "model", "params", "source", "spectrum_file", "walls")
_OUTPUT_ARGUMENTS = ("out", "plot", "opensees", "history")


def add_command(commands: Any, name: str, run: Callable[[Namespace], None]) -> ArgumentParser:
    """The function's docstring is the command's help."""
    parser: ArgumentParser = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
    parser.set_defaults(run=run)
    return parser


def output_file(*endings: str) -> Callable[[str], str]:
    def checked(path: str) -> str:
        if Path(path).suffix.lower() not in endings:
            raise ArgumentTypeError(f"end the name {path} in {' or '.join(endings)}")
        return path

    return checked


def add_out(parser: ArgumentParser, flag: str = "--out", what: str = "the table") -> None:
    kind = output_file(".csv", ".xlsx")
    parser.add_argument(flag, type=kind, metavar="FILE", help=f"write {what} to a .csv or .xlsx file")
    if flag == "--out":
        add_output_units(parser)


def add_output_units(parser: ArgumentParser) -> None:
    meaning = "of the table's forces and stresses: si for kN and MPa (default), or tf for tf and kgf/cm²"
    parser.add_argument("--output-units", choices=("si", "tf"), default="si", help=meaning)


def add_plot(parser: ArgumentParser) -> None:
    kind = output_file(".png", ".svg", ".pdf")
    parser.add_argument("--plot", type=kind, metavar="FILE", help="write a figure to a .png, .svg or .pdf file")


def column_mapping(text: str) -> tuple[str, str]:
    header, _, name = text.rpartition("=")
    if not header:
        raise ArgumentTypeError(f"{text!r} is not written as HEADER=VALUE")
    return header.strip(), name.strip()


def add_reading(parser: ArgumentParser, walls: bool = True) -> None:
    group = parser.add_argument_group("reading the table")
    group.add_argument("--sheet", help="a sheet's name, or its number from 1")
    group.add_argument(
        "--column",
        type=column_mapping,
        action="append",
        default=[],
        metavar="HEADER=NAME",
        help='what a header, or a position from 1, means: "Alto=height", "3=height [m]" or "Alto=ignore"; repeatable',
    )
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark, where the file leaves doubt")
    group.add_argument("--encoding", help="of a text file, where it is not UTF-8, UTF-16 or Windows-1252")
    if walls:
        group.add_argument("--drop-incomplete", action="store_true", help="leave out incomplete rows, and list them")
        group.add_argument("--estimate-tau-m0", action="store_true", help="where tau_m0 is blank, use 0.25 sqrt(f_m)")


def add_cells(parser: ArgumentParser) -> Any:
    """Add the flags for a table of walls as it is kept, and return their group."""
    group = parser.add_argument_group("a database as it is kept")
    group.add_argument(
        "--missing",
        action="append",
        metavar="MARK",
        help='a further mark for a missing value, such as -999; "HEADER=0" is for one column; repeatable',
    )
    group.add_argument(
        "--unreadable",
        choices=("stop", "blank"),
        help="at a cell that is not a number: stop (default), or take it as missing",
    )
    group.add_argument(
        "--combine",
        choices=("mean", "min", "max"),
        help="of the magnitudes, where several columns mean one quantity, such as the two directions of loading",
    )
    group.add_argument(
        "--keep",
        type=column_mapping,
        action="append",
        metavar="HEADER=VALUE",
        help="keep only these rows; values of one header are alternatives; repeatable",
    )
    return group


def add_database(parser: ArgumentParser, default_system: str = CONFINED) -> None:
    """Add the flags of `add_cells`, and those for the walls' system and for missing values."""
    group = add_cells(parser)
    group.add_argument("--system", choices=tuple(SYSTEMS), help=f"of walls that state none (default: {default_system})")
    group.add_argument(
        "--gaps",
        choices=("stop", "drop", "fill"),
        help="at a missing value: stop (default), drop the row, or impute the input from the training walls",
    )


def gaps_choice(arguments: Namespace) -> str | None:
    """What --gaps or --drop-incomplete asks for, if either is given."""
    gaps, drop = getattr(arguments, "gaps", None), getattr(arguments, "drop_incomplete", False)
    if drop and gaps not in (None, "drop"):
        raise InputError(f"--drop-incomplete means --gaps drop, and cannot go with --gaps {gaps}. Give only one.")
    return "drop" if drop else gaps


def reading_options(arguments: Namespace) -> dict[str, Any]:
    """The reading options that were given, by their names in `WallOptions` and params.yaml."""
    names = ("sheet", "decimal", "encoding", "drop_incomplete", "estimate_tau_m0", "missing", "unreadable", "combine")
    options: dict[str, Any] = {name: getattr(arguments, name, None) for name in names}
    options["columns"] = dict(arguments.column)
    options["keep"] = {}
    for header, value in getattr(arguments, "keep", None) or ():
        options["keep"].setdefault(header, []).append(value)
    return {name: value for name, value in options.items() if value}


def load_walls(
    path: str, arguments: Namespace, require: Sequence[str], if_present: Sequence[str] = (), **options: Any
) -> "WallTable":
    """Read a wall table and show its warnings."""
    from cmw_ml.walls.reading import WallOptions, inspect_walls

    gaps = gaps_choice(arguments)
    options |= reading_options(arguments) | {"drop_incomplete": gaps == "drop", "fill_gaps": gaps == "fill"}
    if system := getattr(arguments, "system", None):
        options["default_system"] = system
    return announced(path, inspect_walls(path, WallOptions(**options), require, if_present))


def announced(path: str, table: "WallTable") -> "WallTable":
    """Show what the reading of a table noticed, and return the table without those messages."""
    from cmw_ml.walls.provenance import Provenance

    for message in table.warnings:
        warn(message)
    for message in table.remarks:
        tell(message)
    provenance = Provenance.of(table.frame)
    if provenance.caveat:
        tell(f"{path} holds {provenance.label}. {provenance.caveat}")
    return replace(table, warnings=[], remarks=[])


def check_outputs(arguments: Namespace) -> None:
    """Before any work: no output is an input, or another output."""
    inputs = [getattr(arguments, name, None) for name in _INPUT_ARGUMENTS]
    outputs = [path for name in _OUTPUT_ARGUMENTS if (path := getattr(arguments, name, None))]
    protect_inputs(outputs, [*inputs, *getattr(arguments, "files", ()), *getattr(arguments, "drifts", ())])
    if len({Path(path).resolve() for path in outputs}) < len(outputs):
        raise InputError("Two outputs are the same file. Give each its own name.")


def write_file(path: str, write: Callable[[str], None]) -> None:
    verb = "Replaced" if Path(path).exists() else "Wrote"
    write(path)
    tell(f"{verb} {path}.")


def emit(arguments: Namespace, table: "pd.DataFrame") -> None:
    from cmw_ml.tables.writer import write_table

    issue_cautions()
    if arguments.out:
        write_file(arguments.out, lambda path: write_table(_converted(table, arguments), path))
    else:
        show(table, arguments)


def show(table: "pd.DataFrame", arguments: Namespace | None = None) -> None:
    """Rounded and aligned for a terminal; CSV with every digit for anything else."""
    from cmw_ml.tables.writer import to_csv

    if sys.stdout.isatty():
        from cmw_ml.cli.terminal import WIDTH, print_table

        print_table(table, _units(arguments), _own_columns(arguments), shutil.get_terminal_size((WIDTH, 24)).columns)
    else:
        sys.stdout.write(to_csv(_converted(table, arguments)))


def _units(arguments: Namespace | None) -> str:
    return getattr(arguments, "output_units", "si")


def in_output_units(table: "pd.DataFrame", target: "Target", arguments: Namespace) -> "pd.DataFrame":
    """Return a predictor's table for another target than τ in the chosen units, and have it shown as it then is.

    Its headers state no unit. Its column `unit` does.
    """
    from cmw_ml.quantities import EFFECT
    from cmw_ml.reporting.columns import convert_unit

    if target.is_strength:
        return table
    unit, factor = convert_unit(target.unit, _units(arguments))
    prefixes = (target.column(""), EFFECT)
    amounts = [name for name in table.select_dtypes("number") if name == target.name or name.startswith(prefixes)]
    table = table.assign(unit=unit)
    table[amounts] *= factor
    # A terminal would label one of our quantities with its usual unit.
    if factor != 1 and target.name in table:
        table = table.rename(columns={target.name: target.column("test")})
    arguments.own_columns = list(table.select_dtypes("number"))
    return table


def _own_columns(arguments: Namespace | None) -> list[str]:
    """The columns that the user named, which are shown as they were typed."""
    return list(getattr(arguments, "own_columns", ()))


def _converted(table: "pd.DataFrame", arguments: Namespace | None) -> "pd.DataFrame":
    if _units(arguments) == "si":
        return table
    from cmw_ml.reporting.columns import in_units

    return in_units(table, _units(arguments), _own_columns(arguments))


def emit_plot(arguments: Namespace, drawings: Sequence[Callable[..., object]], title: str = "") -> None:
    """Write a figure with a panel for each function of axes."""
    from cmw_ml.reporting.style import panel_figure, save_figure

    write_file(arguments.plot, lambda path: save_figure(panel_figure(drawings, title), path))


if TYPE_CHECKING:
    from matplotlib.figure import Figure


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Those of these arguments that have a value, so that the calculation's own defaults serve for the rest."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def tell_all(notes: Iterable[str]) -> None:
    for note in notes:
        tell(note)


def emit_figure(arguments: Namespace, figure: "Figure") -> None:
    from cmw_ml.reporting.style import save_figure

    write_file(arguments.plot, lambda path: save_figure(figure, path))

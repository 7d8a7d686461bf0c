"""Arguments and output that the commands share."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cmw_ml.console import tell
from cmw_ml.errors import warn
from cmw_ml.files import protect_inputs

if TYPE_CHECKING:
    import pandas as pd

    from cmw_ml.walls.reading import WallTable

_INPUT_ARGUMENTS = ("file", "model", "params", "source", "walls")


def add_command(commands: Any, name: str, run: Callable[[Namespace], None]) -> ArgumentParser:
    """The function's docstring is the command's help."""
    parser: ArgumentParser = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
    parser.set_defaults(run=run)
    return parser


def add_out(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE", help="write the table to a .csv or .xlsx file")


def _mapping(text: str) -> tuple[str, str]:
    header, _, name = text.rpartition("=")
    if not header:
        raise ArgumentTypeError(f'{text!r} is not "HEADER=name"')
    return header.strip(), name.strip()


def add_reading(parser: ArgumentParser, walls: bool = True) -> None:
    group = parser.add_argument_group("reading the table")
    group.add_argument("--sheet", help="a sheet's name, or its number from 1")
    group.add_argument(
        "--column",
        type=_mapping,
        action="append",
        default=[],
        metavar="HEADER=NAME",
        help='what a header means: "Alto=height", "Alto=height [m]" or "Alto=ignore"; may be repeated',
    )
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark, where the file leaves doubt")
    group.add_argument("--encoding", help="of a text file, where it is not UTF-8, UTF-16 or Windows-1252")
    if walls:
        group.add_argument("--drop-incomplete", action="store_true", help="leave out incomplete rows, and list them")
        group.add_argument("--estimate-tau-m0", action="store_true", help="where tau_m0 is blank, use 0.25 sqrt(f_m)")


def reading_options(arguments: Namespace) -> dict[str, Any]:
    """The reading options that were given, by their names in `WallOptions` and params.yaml."""
    names = ("sheet", "decimal", "encoding", "drop_incomplete", "estimate_tau_m0")
    options = {name: getattr(arguments, name, None) for name in names} | {"columns": dict(arguments.column)}
    return {name: value for name, value in options.items() if value}


def load_walls(
    path: str, arguments: Namespace, require: Sequence[str], if_present: Sequence[str] = (), **options: Any
) -> "WallTable":
    """Read a wall table and show its warnings."""
    from cmw_ml.walls.provenance import Provenance
    from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls

    table = inspect_walls(path, WallOptions(**reading_options(arguments), **options), require, if_present)
    for message in table.warnings:
        warn(message)
    if (provenance := Provenance.of(table.frame)).caveat:
        tell(f"{path} holds {provenance.label}. {provenance.caveat}")
    return WallTable(table.frame, table.notes, [])


def guard(arguments: Namespace, *outputs: str | Path | None) -> None:
    """Refuse an output that is one of the command's inputs."""
    inputs = [getattr(arguments, name, None) for name in _INPUT_ARGUMENTS]
    protect_inputs(outputs, [*inputs, *getattr(arguments, "files", ())])


def write_file(arguments: Namespace, path: str | Path, write: Callable[[str | Path], None]) -> None:
    guard(arguments, path)
    verb = "Replaced" if Path(path).exists() else "Wrote"
    write(path)
    tell(f"{verb} {path}.")


def emit(arguments: Namespace, table: "pd.DataFrame") -> None:
    from cmw_ml.tables.writer import to_csv, write_table

    if arguments.out:
        write_file(arguments, arguments.out, lambda path: write_table(table, path))
    else:
        sys.stdout.write(to_csv(table))

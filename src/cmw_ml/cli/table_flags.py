"""The flags that say how a study's table is read. `study` and `check` share them."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import add_database, add_reading, gaps_choice, reading_options

if TYPE_CHECKING:
    from cmw_ml.study.settings import Settings


def names(text: str) -> list[str]:
    """Return the names in a list with commas."""
    found = [name.strip() for name in text.split(",") if name.strip()]
    if not found:
        raise ArgumentTypeError("it names no column. Give names with commas between them, such as sigma_0,h_over_l")
    return found


def add_table_flags(parser: ArgumentParser) -> None:
    """Add every flag that concerns the table."""
    parser.add_argument("--params", metavar="YAML", help="settings in the form of params.yaml; flags override them")
    parser.add_argument(
        "--target",
        metavar="NAME",
        help="what is learned: tau (default), peak_drift, ultimate_drift, tau_cr, or a positive column of your own",
    )
    parser.add_argument(
        "--inputs",
        type=names,
        metavar="A,B",
        help="columns of numbers or of categories (default: those of the walls' system)",
    )
    parser.add_argument("--extra-input", action="append", metavar="NAME", help="a further input; repeatable")
    parser.add_argument(
        "--own-formula",
        action="append",
        metavar='"HEADER [kN]"',
        help="a column, or a defined name, that holds the target by a formula, with its unit; repeatable",
    )
    parser.add_argument(
        "--define",
        action="append",
        metavar='"NAME=EXPRESSION"',
        help="a new column, such as load_ratio=sigma_0/f_m. Put other headers between backticks, and the whole in "
        "single quotes; repeatable",
    )
    parser.add_argument(
        "--anchor", metavar="NAME", help="the formula that the anchored models start from: published, or your own"
    )
    parser.add_argument("--group", action="append", metavar="HEADER", help="score each value of it apart; repeatable")
    add_reading(parser)
    add_database(parser)


def table_settings(arguments: Namespace) -> "Settings":
    """Return the settings of --params, or the defaults, with the table's flags put in."""
    from cmw_ml.study.settings import SIMULATED, Settings, read_settings

    settings = read_settings(arguments.params) if arguments.params else Settings()
    data = settings.data
    reading = reading_options(arguments)
    changes: dict[str, Any] = {f"data.{name}": value for name, value in reading.items()}
    changes |= {
        # In the settings that one path means "simulate"; a file named here is always read.
        "data.path": f"./{SIMULATED}" if arguments.file == SIMULATED else arguments.file,
        "data.columns": data.columns | reading.get("columns", {}),
        "data.missing": [*data.missing, *reading.get("missing", [])],
        "data.keep": data.keep | reading.get("keep", {}),
        "data.extra_inputs": arguments.extra_input,
        "data.target": arguments.target,
        "data.inputs": arguments.inputs,
        "data.system": arguments.system,
        "data.define": data.define | Settings().changed({"data.define": arguments.define or []}).data.define,
        "models.anchor": arguments.anchor,
        "compare.own_formulas": arguments.own_formula,
        "compare.groups": arguments.group,
    }
    gaps = gaps_choice(arguments)
    if gaps:
        changes |= {"data.gaps": gaps, "data.drop_incomplete": arguments.drop_incomplete}
    return settings.changed({key: value for key, value in changes.items() if value is not None})

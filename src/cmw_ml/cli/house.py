"""The assessment of a house."""

import shutil
import sys
import textwrap
from argparse import Namespace
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from cmw_ml.cli.common import add_command, add_reading, reading_options
from cmw_ml.cli.motions import add_record_reading, load_records
from cmw_ml.errors import InputError
from cmw_ml.messages.language import LANGUAGES, language, tr
from cmw_ml.messages.log import Messages, collect_cautions, issue_cautions

NOT_CONVERGED = 3
_RECORD_FLAGS = ("pga", "dt", "unit", "component", "by_rows", "keep_baseline")


def register(commands: Any) -> None:
    parser = add_command(commands, "house", house)
    parser.epilog = f"If a pushover does not converge, the files are written and the exit status is {NOT_CONVERGED}."
    meaning = "a workbook, or a folder with walls.csv, storeys.csv and settings.csv; see `template --form house`"
    parser.add_argument("file", metavar="HOUSE", help=meaning)
    parser.add_argument("--out", required=True, metavar="DIR", help="the folder for report.html and the tables")
    parser.add_argument("--model", metavar="PKL", help="a predictor of the walls' shear strength (default: Eq. 8)")
    parser.add_argument("--language", choices=LANGUAGES, default="en", help="of the report and messages (default: en)")
    meaning = "of the report: si for kN and MPa (default), or tf for tf and kgf/cm². The CSV files are always in SI"
    parser.add_argument("--output-units", choices=("si", "tf"), default="si", help=meaning)
    records = parser.add_argument_group("damage under ground motions")
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    records.add_argument("--records", dest="files", default=[], metavar="FILE", help="any record format", **several)
    records.add_argument("--pga", type=float, metavar="G", help="scale to each (default: as recorded)", **several)
    add_record_reading(records)
    add_reading(parser)


def house(arguments: Namespace) -> None:
    """A house's backbones, code checks, pushover and verdict, with a report."""
    from cmw_ml.files import without_folders
    from cmw_ml.house import assess_house, read_house
    from cmw_ml.learning.predictors.published import open_predictor
    from cmw_ml.reporting.house.writing import check_folder, write_house
    from cmw_ml.walls.reading import WallOptions

    with language(arguments.language), ExitStack() as at_the_end:
        at_the_end.callback(issue_cautions)  # In this language, after an error too.
        _check_record_flags(arguments)
        source = Path(arguments.file)
        inputs = [source, *source.glob("*"), arguments.model, *arguments.files]
        check_folder(arguments.out, inputs)
        with collect_cautions() as of_the_files:
            predictor = open_predictor(arguments.model)
            read = read_house(arguments.file, predictor, WallOptions(**reading_options(arguments)))
            records = load_records(arguments, arguments.files)
        result = assess_house(read, predictor, records=records, pgas=arguments.pga)
        result = replace(result, cautions=without_folders(Messages([*result.cautions, *of_the_files]), inputs))
        written = write_house(result, arguments.out, arguments.output_units, inputs)
        issue_cautions()
        print()
        for sentence in result.summary:
            _say(sentence)
        print()
        if written.replaced:
            print(tr("Replaced the earlier results in {folder}.", folder=arguments.out))
        for path in written.removed:
            print(tr("Removed {path}, which belonged to an earlier run.", path=path))
        print(tr("The report is {path}, beside {tables} tables.", path=written.report, tables=len(result.tables)))
    if result.verdict is None:
        raise SystemExit(NOT_CONVERGED)


def _check_record_flags(arguments: Namespace) -> None:
    given = [name for name in _RECORD_FLAGS if (value := getattr(arguments, name)) is not None and value is not False]
    if given and not arguments.files:
        flag = "--" + given[0].replace("_", "-")
        raise InputError(tr("{flag} is for records, and none is given. Give --records too.", flag=flag))


def _say(sentence: str) -> None:
    from cmw_ml.cli.terminal import WIDTH
    from cmw_ml.reporting.columns import printable

    text, width = printable(sentence), min(shutil.get_terminal_size((WIDTH, 24)).columns, WIDTH)
    print(textwrap.fill(text, width) if sys.stdout.isatty() else text)

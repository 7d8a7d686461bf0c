"""The assessment of a house."""

import shutil
import sys
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from cmw_ml.cli.backbone import add_drifts
from cmw_ml.cli.common import add_command, add_reading, reading_options
from cmw_ml.cli.motions import add_record_reading, load_records
from cmw_ml.errors import InputError
from cmw_ml.messages.language import LANGUAGES, REGIONS, language, tr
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
    add_drifts(parser)
    meaning = "also try a few changes to the house, and write them to options.csv and options/N.xlsx, the best first"
    parser.add_argument("--advise", action="store_true", help=meaning)
    meaning = "of the report and messages (default: en). With es, the code decides between Peru's and Mexico's terms"
    parser.add_argument("--language", choices=(*LANGUAGES, *REGIONS), default="en", help=meaning)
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
    from cmw_ml.house import advise_house, assess_house, read_house
    from cmw_ml.house.codes import locale_for
    from cmw_ml.house.inputs.reading import code_of
    from cmw_ml.house.wall.drift_predictors import open_drift_predictors
    from cmw_ml.learning.predictors.published import open_strength_predictor
    from cmw_ml.reporting.house.words import said
    from cmw_ml.reporting.house.writing import check_folder, write_house
    from cmw_ml.reporting.names import for_typists
    from cmw_ml.walls.reading import WallOptions

    options, locale = WallOptions(**reading_options(arguments)), arguments.language
    locale = locale_for(code_of(arguments.file, options), locale) if locale == "es" else locale
    with language(locale), _in_its_language():
        _check_record_flags(arguments)
        source = Path(arguments.file)
        inputs = [source, *source.glob("*"), arguments.model, *arguments.drifts, *arguments.files]
        check_folder(arguments.out, inputs)
        with collect_cautions() as of_the_files:
            predictor = open_strength_predictor(arguments.model)
            drifts = open_drift_predictors(arguments.drifts)
            read = read_house(arguments.file, predictor, options, drifts=drifts)
            records = load_records(arguments, arguments.files)
        result = assess_house(read, predictor, records=records, pgas=arguments.pga, drifts=drifts)
        result = replace(result, cautions=without_folders(Messages([*result.cautions, *of_the_files]), inputs))
        advice = advise_house(arguments.file, predictor, options, drifts=drifts) if arguments.advise else None
        written = write_house(result, arguments.out, arguments.output_units, inputs, advice)
        issue_cautions(for_typists)
        print()
        for sentence in result.summary:
            _say(sentence)
        print()
        if advice:
            for sentence in advice.summary:
                _say(said(sentence, arguments.output_units))
            print()
        if written.replaced:
            print(tr("Replaced the earlier results in {folder}.", folder=arguments.out))
        for path in written.removed:
            print(tr("Removed {path}, which belonged to an earlier run.", path=path))
        print(tr("The report is {path}, beside {tables} tables.", path=written.report, tables=len(result.tables)))
    if result.verdict is None:
        raise SystemExit(NOT_CONVERGED)


@contextmanager
def _in_its_language() -> Iterator[None]:
    """Cautions and errors are worded before the language ends."""
    from cmw_ml.reporting.names import for_typists

    try:
        yield
    except InputError as error:
        error.args = (for_typists(error), *error.args[1:])
        raise
    finally:
        issue_cautions(for_typists)


def _check_record_flags(arguments: Namespace) -> None:
    given = [name for name in _RECORD_FLAGS if (value := getattr(arguments, name)) is not None and value is not False]
    if given and not arguments.files:
        flag = "--" + given[0].replace("_", "-")
        raise InputError(tr("{flag} is for records, and none is given. Give --records too.", flag=flag))


def _say(sentence: str) -> None:
    from cmw_ml.cli.terminal import WIDTH
    from cmw_ml.reporting.columns import printable
    from cmw_ml.reporting.names import for_typists

    text, width = printable(for_typists(sentence)), min(shutil.get_terminal_size((WIDTH, 24)).columns, WIDTH)
    print(textwrap.fill(text, width) if sys.stdout.isatty() else text)

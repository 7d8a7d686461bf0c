"""Commands that make and check wall tables."""

from argparse import Namespace
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import add_command, add_database, add_out, add_reading, emit, load_walls, output_file
from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.messages.language import LANGUAGES, language, tr
from cmw_ml.messages.phrases import count, listing

if TYPE_CHECKING:
    from cmw_ml.walls.pinned import Selection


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
    parser.add_argument(
        "--inputs",
        metavar="A,B",
        help="require these inputs in place of the seven, or of the four that unreinforced walls have",
    )
    parser.add_argument("--extra-input", action="append", default=[], metavar="NAME", help="a further input")
    add_out(parser)
    add_reading(parser)
    add_database(parser)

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
    """Show a wall table as it is understood, and every conversion made."""
    from cmw_ml.cli.strength import CODE_INPUTS, FORMULA_INPUTS, code_reading
    from cmw_ml.formulas.derived import STAMPS, stamps_of
    from cmw_ml.quantities import TARGET
    from cmw_ml.walls.provenance import Provenance
    from cmw_ml.walls.vocabulary import input_names

    require, if_present = {
        None: ((), (TARGET, "campaign")),
        "study": ((TARGET,), ("campaign",)),
        "predict": ((), ()),
        "formulas": (FORMULA_INPUTS, ()),
        "codes": (CODE_INPUTS, ()),
    }[arguments.purpose]
    takes_inputs = arguments.purpose not in ("formulas", "codes")
    inputs = input_names([name.strip() for name in (arguments.inputs or "").split(",") if name.strip()])
    if arguments.inputs is not None and not inputs:
        raise InputError("--inputs names no column. Give names with commas between them, such as sigma_0,h_over_l.")
    if inputs and not takes_inputs:
        raise InputError(f"The {arguments.purpose} have their own inputs. Leave out --inputs or --for.")
    options = {
        "extra_inputs": list(dict.fromkeys([*inputs, *arguments.extra_input])),
        "find_words": True,
        "require_default_inputs": takes_inputs and not inputs,
        **(code_reading() if arguments.purpose == "codes" else {}),
    }
    table = load_walls(arguments.file, arguments, require, if_present, **options)
    for note in table.notes:
        tell(note)
    label = Provenance.of(table.frame).label
    if TARGET not in table.frame and not options.get("used"):  # "Tested" is only the default of the origin.
        label = f"{label.replace(' tested ', ' ')}, with no test result"
    tell(f"Understood as {label}." + ("" if arguments.output_units == "tf" else " Its units are MPa, mm and kN."))
    marks = stamps_of(table.frame)  # With them, a file's derived cells follow a later edit of their parts.
    emit(arguments, table.frame.assign(**{STAMPS: marks}) if arguments.out and any(marks) else table.frame)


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

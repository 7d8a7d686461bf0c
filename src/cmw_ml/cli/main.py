"""The `cmw-ml` command. Each subcommand imports its libraries when it runs, which keeps `--help` quick."""

import argparse
import sys
from collections.abc import Sequence

from cmw_ml.cli import app, backbone, calibration, curves, data, house, motions, spectra, strength, study
from cmw_ml.cli.abbreviations import spelled_out
from cmw_ml.cli.common import check_outputs
from cmw_ml.console import run_guarded
from cmw_ml.version import __version__


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cmw-ml",
        description="Lateral shear strength of confined masonry walls, learned from laboratory tests.",
        epilog="Tables go to standard output as CSV; notes and warnings go to standard error. "
        "A fault of the input exits with status 2.",
    )
    parser.add_argument("--version", action="version", version=f"cmw-ml {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for group in (data, study, strength, calibration, backbone, house, curves, spectra, motions, app):
        group.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    def run() -> None:
        arguments = build_parser().parse_args(spelled_out(sys.argv[1:] if argv is None else argv))
        check_outputs(arguments)
        arguments.run(arguments)

    return run_guarded(run)

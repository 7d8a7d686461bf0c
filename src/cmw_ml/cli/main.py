"""The `cmw-ml` command. Each subcommand imports its libraries when it runs, which keeps `--help` quick."""

import argparse
import sys
from collections.abc import Sequence

from cmw_ml.cli import app, backbone, calibration, curves, data, house, motions, spectra, strength, study
from cmw_ml.cli.common import check_outputs
from cmw_ml.console import run_guarded, start_quickly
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
        parser = build_parser()
        words = spelled_out(sys.argv[1:] if argv is None else argv)
        arguments = parser.parse_args(_older_flags_first(words, parser))
        check_outputs(arguments)
        arguments.run(arguments)

    if argv is None:
        start_quickly()
    return run_guarded(run)


_OUT, _SITE = {"--o": "--out"}, {"--a": "--ag", "--sp": "--spectrum-type"}
#: For each command, the shortest form of each such flag. The longer forms go with it.
_SHORTEST = {
    **dict.fromkeys(("data", "formulas", "codes", "out-of-plane", "response"), _OUT),
    **dict.fromkeys(("check", "predict"), _OUT | {"--s": "--sheet"}),
    "study": _OUT | {"--c": "--column"},
    "envelope": _OUT | {"--s": "--sheet"},
    "behaviour-factor": _OUT | {"--sp": "--spectrum-type"},
    "spectrum": _OUT | _SITE | {"--sh": "--shape", "--d": "--damping"},
    "damage-spectrum": _OUT | _SITE | {"--c": "--column"},
}


def spelled_out(argv: Sequence[str]) -> list[str]:
    """`--spectrum` is a flag of its own, unless its value is a spectrum's type.

    >>> spelled_out(["spectrum", "--spectrum", "2", "--o=a.csv"])
    ['spectrum', '--spectrum-type', '2', '--out=a.csv']
    """
    words = list(argv)
    shortest = _SHORTEST.get(words[0], {}) if words else {}
    for at, word in enumerate(words[: words.index("--") if "--" in words else None]):
        name, equals, value = word.partition("=")
        following = value if equals else "".join(words[at + 1 : at + 2])
        if name == "--spectrum" and not following.isdigit():
            continue
        for start, flag in shortest.items():
            if name.startswith(start) and flag.startswith(name):
                words[at] = flag + equals + value
    return words


#: Flags that are younger than a release. An abbreviation that it accepted still means the older flag.
_YOUNGER = {
    "--missing",
    "--unreadable",
    "--combine",
    "--keep",
    "--define",
    "--anchor",
    "--group",
    "--target",
    "--drifts",
}
_YOUNGER_BY_COMMAND = {"check": {"--params", "--own-formula"}}


def _older_flags_first(words: list[str], parser: argparse.ArgumentParser) -> list[str]:
    """Spell out each abbreviation that only a younger flag has made ambiguous."""
    commands = next(action for action in parser._actions if isinstance(action, argparse._SubParsersAction)).choices
    if not words or words[0] not in commands:
        return words
    flags = {flag for action in commands[words[0]]._actions for flag in action.option_strings}
    older = flags - _YOUNGER - _YOUNGER_BY_COMMAND.get(words[0], set())
    spelled = []
    for word in words:
        name, equals, value = word.partition("=")
        meant = [flag for flag in older if flag.startswith(name)]
        is_abbreviation = name.startswith("--") and len(name) > 2 and name not in flags
        spelled.append(meant[0] + equals + value if is_abbreviation and len(meant) == 1 else word)
    return spelled

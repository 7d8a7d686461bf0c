"""Reading a study's table by its settings. `cmw-ml check` reads a table in the same way."""

from dataclasses import replace
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.learning.validation.findings import MEASURED_INPUT, Finding
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Messages
from cmw_ml.messages.message import grave
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import QUANTITIES
from cmw_ml.study.anchoring import find_anchor, own_anchor
from cmw_ml.study.remedies import with_remedy
from cmw_ml.study.settings import Data, Settings
from cmw_ml.systems import CONFINED, SYSTEMS
from cmw_ml.targets import formula_of
from cmw_ml.walls.measured_inputs import measured_inputs
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.target_column import find_target
from cmw_ml.walls.vocabulary import is_doubtful

#: The settings under `data` that the reader's options have under the same name.
_AS_NAMED = {"sheet", "columns", "decimal", "encoding", "estimate_tau_m0", "extra_inputs"}
_AS_NAMED |= {"missing", "unreadable", "combine", "keep"}


def read_study_table(settings: Settings, needs_target: bool = True) -> WallTable:
    """Return the table at `data.path`. A refusal ends with the settings that get past it, where we can find them."""

    def read(data: Data) -> WallTable:
        return _read(settings.model_copy(update={"data": data}), needs_target)

    try:
        table = read(settings.data)
    except InputError as error:
        raise with_remedy(error, settings.data, read) from None
    find_anchor(settings, table)  # It refuses an anchor whose inputs are lacking.
    measured = [Finding(MEASURED_INPUT, text=formula_of(name)) for name in results_among_inputs(table)]
    doubts = [*_doubtful_inputs(table, settings.data), *(grave(finding.sentence("")) for finding in measured)]
    return replace(table, warnings=Messages([*table.warnings, *doubts]))


def results_among_inputs(table: WallTable) -> list[str]:
    """Return those of the inputs and the anchor that seem to be a result of the test."""
    return measured_inputs(table.frame, table.columns, [*table.inputs, *table.columns.with_role("anchor")])


def wall_options(settings: Settings) -> WallOptions:
    """Return what the settings ask of the wall reader."""
    data = settings.data
    return WallOptions(
        **data.model_dump(include=_AS_NAMED),
        inputs=data.inputs or (),
        require_default_inputs=data.inputs is None,
        drop_incomplete=data.drop_incomplete or data.gaps == "drop",
        fill_gaps=data.gaps == "fill",
        default_system=data.system or CONFINED,
        mark_assumed_system=data.system is None,
        find_words=True,
        own_formulas=settings.compare.own_formulas,
        definitions=data.define,
        anchor=own_anchor(settings),
        groups=settings.compare.groups,
        target=find_target(data.target),
    )


def _read(settings: Settings, needs_target: bool) -> WallTable:
    source = Path(settings.data.path)
    options = wall_options(settings)
    require = [options.target.name] if needs_target else []
    if_present = [options.target.name, "campaign"]
    try:
        return inspect_walls(source, options, require, if_present)
    except InputError:
        if SYSTEMS[options.default_system].has_tie_columns and options.target.is_strength:
            raise
    # The published formulas do not apply here, so a fault in a column that only they would use stops nothing.
    return inspect_walls(source, replace(options, used=["a_t"]), require, if_present)


def _doubtful_inputs(table: WallTable, data: Data) -> list[str]:
    """Return a warning for each input that was found under a header that often means something else."""
    warnings = []
    mapped = {meaning.partition("[")[0].strip() for meaning in data.columns.values()}
    for name in table.inputs:
        header = table.columns[name].header
        if name in QUANTITIES and name not in mapped and is_doubtful(header, name):
            text = tr(
                "Column {column} is taken as {name} ({meaning}). If it is something else, name that header as an "
                "input, and it keeps its own name and unit.",
                column=quoted(header),
                name=name,
                meaning=tr(QUANTITIES[name].meaning),
            )
            warnings.append(text)
    return warnings

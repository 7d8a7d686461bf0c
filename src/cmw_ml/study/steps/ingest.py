"""Check the table at `data.path`, and write it in the product's own columns and units."""

from dataclasses import asdict, replace
from pathlib import Path

from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.files import protect_inputs, sha256
from cmw_ml.formulas.inputs import gaps_of, words_of
from cmw_ml.messages.log import issue_cautions, warn
from cmw_ml.messages.message import Message, Topic, joined
from cmw_ml.messages.phrases import count
from cmw_ml.quantities import CONCRETE, FILLED, INPUTS, TARGET, default_inputs
from cmw_ml.study.settings import Data, Settings
from cmw_ml.study.workspace import Workspace
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.provenance import Provenance, repeated_walls
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.vocabulary import input_names

MIN_WALLS = 10


def ingest(settings: Settings, workspace: Workspace) -> None:
    source = Path(settings.data.path)
    protect_inputs([workspace.walls_file], [source])
    data = settings.data
    if data.inputs:
        data = data.model_copy(update={"inputs": input_names(data.inputs)})
    table = _read(source, data, settings.compare.own_formulas)
    walls = table.frame
    inputs = list(dict.fromkeys([*(data.inputs or default_inputs(walls["system"])), *data.extra_inputs]))
    for message in table.warnings:
        warn(message)
    issue_cautions()  # The study is long, and a doubt about its table should not wait for it.
    for message in table.remarks:
        tell(message)
    if (distinct := len(walls) - repeated_walls(walls, inputs)) < MIN_WALLS:
        raise InputError(
            f"{source} has {count(distinct, 'complete wall' if distinct == len(walls) else 'distinct wall')}, "
            f"and the study needs at least {MIN_WALLS}. "
            "With fewer, correct Eq. 8 by your tests: cmw-ml calibrate FILE --out local.pkl."
        )
    if walls[TARGET].nunique() == 1:
        raise InputError(f"{source}: tau is the same for every wall, so there is nothing to learn. Check that column.")
    provenance = Provenance.of(walls)
    gaps = gaps_of(walls, inputs)
    if gaps.any(axis=None):
        walls = walls.assign(**{FILLED: ["; ".join(gaps.columns[row]) for row in gaps.to_numpy()]})
    description = asdict(provenance) | {
        "file": source.name,
        "sha256": sha256(source),
        "inputs": inputs,
        "input_units": dict(table.units),
        "words": words_of(walls, inputs),
        "fill_gaps": data.gaps == "fill",
        "gaps": {name: int(blank.sum()) for name, blank in gaps.items() if blank.any()},
        "notes": [*table.notes, *table.remarks],
        "warnings": table.warnings,
    }
    write_table(walls, workspace.walls_file)
    workspace.write_json("data", description)
    tell(f"{source.name}: {provenance.statement}")


def _read(source: Path, data: Data, own_formulas: list[str]) -> WallTable:
    named = [*(data.inputs or ()), *data.extra_inputs]
    options = WallOptions(
        **data.model_dump(include={"sheet", "columns", "decimal", "encoding", "estimate_tau_m0"}),
        extra_inputs=list(dict.fromkeys(name for name in named if name not in INPUTS)),
        require_default_inputs=data.inputs is None,
        drop_incomplete=data.drop_incomplete or data.gaps == "drop",
        fill_gaps=data.gaps == "fill",
        default_system=data.system,
        find_words=True,
        own_formulas=own_formulas,
        # No masonry formula applies to concrete, so a fault in a column that only those would use stops nothing.
        used=["a_t"] if data.system == CONCRETE and data.inputs else None,
    )

    def read(options: WallOptions) -> WallTable:
        return inspect_walls(source, options, (*named, TARGET), if_present=("campaign",))

    def problems_with(options: WallOptions) -> int | None:
        try:
            read(options)
        except InputError as error:
            return len(error.problems) or None
        return 0

    try:
        return read(options)
    except InputError as error:
        hints = []
        if data.inputs is None and any(
            each.topic is Topic.MISSING and each.column in INPUTS for each in error.problems
        ):
            hints.append("To run on the inputs that you have, name them: --inputs A,B (data.inputs in params.yaml).")
        trials = {"To keep walls that lack an input, give --gaps fill (data.gaps).": replace(options, fill_gaps=True)}
        if data.inputs and not {"tau_m0", "f_m"} & set(named):
            concrete = replace(options, default_system=CONCRETE)
            trials["If these are reinforced-concrete walls, give --system concrete (data.system)."] = concrete
        if error.problems:
            hints += [hint for hint, trial in trials.items() if problems_with(trial) in range(len(error.problems))]
        advice = [Message(f"[[{hint}]]", values={}) for hint in hints]
        raise InputError(joined([error, *advice], "\n"), problems=error.problems) from None

"""Check the table at `data.path`, and write it in the product's own columns and units."""

import hashlib
from dataclasses import asdict
from pathlib import Path

from cmw_ml.console import tell
from cmw_ml.errors import InputError, warn
from cmw_ml.files import protect_inputs
from cmw_ml.phrases import count
from cmw_ml.quantities import INPUTS, TARGET, default_inputs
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
    table = _read(source, data)
    walls = table.frame
    inputs = list(dict.fromkeys([*(data.inputs or default_inputs(walls["system"])), *data.extra_inputs]))
    for message in table.warnings:
        warn(message)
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
    description = asdict(provenance) | {
        "file": source.name,
        "sha256": hashlib.sha256(source.read_bytes()).hexdigest(),
        "inputs": inputs,
        "input_units": dict(table.units),
        "notes": [*table.notes, *table.remarks],
        "warnings": table.warnings,
    }
    write_table(walls, workspace.walls_file)
    workspace.write_json("data", description)
    tell(f"{source.name}: {provenance.statement}")


def _read(source: Path, data: Data) -> WallTable:
    further = [name for name in (*(data.inputs or ()), *data.extra_inputs) if name not in INPUTS]
    options = data.model_dump(exclude={"path", "inputs"})
    options |= {"extra_inputs": list(dict.fromkeys(further)), "require_default_inputs": data.inputs is None}
    required = (*(data.inputs or ()), *data.extra_inputs, TARGET)
    try:
        return inspect_walls(source, WallOptions(**options), required, if_present=("campaign",))
    except InputError as error:
        if data.inputs is None and any(f"column {name} (" in str(error) for name in INPUTS):
            hint = "To run on the inputs that you have, name them: --inputs A,B (data.inputs in params.yaml)."
            raise InputError(f"{error}\n{hint}") from None
        raise

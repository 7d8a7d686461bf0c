"""Check the table at `data.path`, and write it in the product's own columns and units."""

import hashlib
from dataclasses import asdict
from pathlib import Path

from cmw_ml.console import tell
from cmw_ml.errors import InputError, warn
from cmw_ml.files import protect_inputs
from cmw_ml.phrases import count
from cmw_ml.quantities import INPUTS, TARGET
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.provenance import Provenance, repeated_walls
from cmw_ml.walls.reading import WallOptions, inspect_walls

MIN_WALLS = 10


def ingest(settings: Settings, workspace: Workspace) -> None:
    source = Path(settings.data.path)
    protect_inputs([workspace.walls_file], [source])
    options = WallOptions(**settings.data.model_dump(exclude={"path"}))
    table = inspect_walls(source, options, (*INPUTS, TARGET), if_present=("campaign",))
    walls = table.frame
    for message in table.warnings:
        warn(message)
    for message in table.remarks:
        tell(message)
    if (distinct := len(walls) - repeated_walls(walls)) < MIN_WALLS:
        raise InputError(
            f"{source} has {count(distinct, 'complete wall' if distinct == len(walls) else 'distinct wall')}, "
            f"and the study needs at least {MIN_WALLS}. "
            "Add tests, or use the published formulas: cmw-ml formulas FILE."
        )
    if walls[TARGET].nunique() == 1:
        raise InputError(f"{source}: tau is the same for every wall, so there is nothing to learn. Check that column.")
    provenance = Provenance.of(walls)
    description = asdict(provenance) | {
        "file": source.name,
        "sha256": hashlib.sha256(source.read_bytes()).hexdigest(),
        "inputs": list(dict.fromkeys([*INPUTS, *settings.data.extra_inputs])),
        "notes": [*table.notes, *table.remarks],
        "warnings": table.warnings,
    }
    write_table(walls, workspace.walls_file)
    workspace.write_json("data", description)
    tell(f"{source.name}: {provenance.statement}")

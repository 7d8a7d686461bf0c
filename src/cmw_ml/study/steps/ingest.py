"""Check the table at `data.path`, audit it, and write it in the product's own columns and units."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from cmw_ml.console import tell
from cmw_ml.errors import InputError
from cmw_ml.files import protect_inputs, sha256
from cmw_ml.formulas.inputs import gaps_of, words_of
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import issue_cautions, warn
from cmw_ml.messages.message import joined
from cmw_ml.messages.phrases import count
from cmw_ml.quantities import FILLED
from cmw_ml.study.anchoring import find_anchor
from cmw_ml.study.settings import Settings
from cmw_ml.study.table import read_study_table, results_among_inputs
from cmw_ml.study.workspace import Workspace
from cmw_ml.tables.writer import write_table
from cmw_ml.targets import Target
from cmw_ml.walls.audit import audit, audit_summary
from cmw_ml.walls.provenance import Provenance, repeated_walls

MIN_WALLS = 10


def ingest(settings: Settings, workspace: Workspace) -> None:
    """Write walls.csv, data.json, columns.csv and audit.csv."""
    source = Path(settings.data.path)
    protect_inputs([workspace.walls_file], [source])
    table = read_study_table(settings)
    walls = table.frame
    inputs = list(table.inputs)
    anchor = find_anchor(settings, table)
    if anchor and anchor.is_input:
        inputs.append(str(anchor.column))
    for message in table.warnings:
        warn(message)
    issue_cautions()  # The study is long, and a doubt about its table should not wait for it.
    for message in table.remarks:
        tell(message)
    _check_size(walls, inputs, table.columns.target, source)
    findings = audit(table)
    for line in audit_summary(findings):
        tell(line)

    provenance = Provenance.of(walls)
    gaps = gaps_of(walls, inputs)
    if gaps.any(axis=None):
        walls = walls.assign(**{FILLED: ["; ".join(gaps.columns[row]) for row in gaps.to_numpy()]})
    description = asdict(provenance) | {
        "file": source.name,
        "sha256": sha256(source),
        "target": table.columns.target.name,
        "inputs": inputs,
        "anchor": asdict(anchor) if anchor else None,
        "measured_inputs": results_among_inputs(table),
        "input_units": dict(table.units),
        "columns": table.columns.stored(),
        "words": words_of(walls, inputs),
        "fill_gaps": settings.data.gaps == "fill",
        "gaps": {name: int(is_missing.sum()) for name, is_missing in gaps.items() if is_missing.any()},
        "notes": [*table.notes, *table.remarks],
        "warnings": table.warnings,
    }
    write_table(walls, workspace.walls_file)
    workspace.write_json("data", description)
    workspace.write_table("columns", table.columns.table())
    workspace.write_table("audit", findings)
    tell(f"{source.name}: {provenance.statement}")


def _check_size(walls: pd.DataFrame, inputs: list[str], target: Target, source: Path) -> None:
    """Refuse a table from which nothing can be learned."""
    distinct = len(walls) - repeated_walls(walls, inputs, target.name)
    if distinct < MIN_WALLS:
        noun = "complete wall" if distinct == len(walls) else "distinct wall"
        text = f"{source} has {count(distinct, noun)}, and the study needs at least {MIN_WALLS}."
        if target.is_strength:
            remedy = tr("With fewer, correct Eq. 8 by your tests[[: cmw-ml calibrate FILE --out local.pkl]].")
            text = joined([text, remedy])
        raise InputError(text)
    if walls[target.name].nunique() == 1:
        raise InputError(f"{source}: {target.name} is the same for every wall, so there is nothing to learn. Check it.")

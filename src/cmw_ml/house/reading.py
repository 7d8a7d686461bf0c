"""A workbook, a folder or three tables to a checked `House`."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.house.bearings import Bearings
from cmw_ml.house.file_names import without_folders
from cmw_ml.house.house import House
from cmw_ml.house.inputs import loads, needs, plan, stacks
from cmw_ml.house.inputs.choices import Choices, read_choices
from cmw_ml.house.inputs.fields import SETTINGS, SPECTRUM, STOREY_FIELDS, STOREYS, WALLS, role_of
from cmw_ml.house.inputs.findings import Findings, Sheet
from cmw_ml.house.inputs.ranges import spread_over_storeys
from cmw_ml.house.inputs.routing import by_role, options_by_role, wall_options
from cmw_ml.house.inputs.setting_rows import read_setting_table
from cmw_ml.house.inputs.sources import open_sheets, source_name
from cmw_ml.house.inputs.spectrum import read_spectrum
from cmw_ml.house.inputs.storeys import STOREY_COLUMNS, check_storeys
from cmw_ml.house.inputs.stresses import check_stress_units
from cmw_ml.house.inputs.walls import check_cells, check_drift_order, check_in_storeys, read_wall_table, share_columns
from cmw_ml.language import tr
from cmw_ml.learning.predictor import Predictor
from cmw_ml.learning.published import open_predictor
from cmw_ml.phrases import quoted
from cmw_ml.quantities import TARGET
from cmw_ml.tables.reader import ReadOptions, read_table
from cmw_ml.walls.derivation import derive


def read_house(
    source: Any, predictor: Predictor | str | os.PathLike[str] | None = None, options: ReadOptions | None = None
) -> House:
    """Read a workbook, a folder of CSV files, or a mapping with the tables `walls`, `storeys` and `settings`.

    A table is a DataFrame, a list of dicts, or a list of rows with its header; the settings may be a dict. Walls with
    no `peak_load` need the inputs of the predictor, which is Eq. 8 unless one is given. The problems of all sheets come
    in one `InputError`. Doubts are left in the house's `cautions`, for its assessment to voice.
    """
    predictor = open_predictor(predictor)
    common, findings = wall_options(options, predictor), Findings(source_name(source))
    sheets = open_sheets(source, common.encoding)
    grids = by_role(sheets, findings)
    own = options_by_role(common, grids)
    walls = findings.attempt(grids.get(WALLS), lambda grid: read_wall_table(grid, own[WALLS]))
    storeys = findings.attempt(grids.get(STOREYS), lambda grid: read_table(grid, STOREY_FIELDS, own[STOREYS]))
    settings = findings.attempt(grids.get(SETTINGS), read_setting_table)

    choices = read_choices(settings, grids[SETTINGS], own[SETTINGS], findings) if settings else None
    spectrum = read_spectrum(choices, grids.get(SPECTRUM), own.get(SPECTRUM, common), findings) if choices else None
    numbered = storeys if storeys and check_storeys(storeys, findings) else None
    bearings = None
    if walls:
        check_cells(walls, grids[WALLS], findings)
        if choices:
            check_stress_units(walls, storeys, choices)
        if _spread(walls, numbered):
            bearings = _complete(walls, numbered, choices, predictor.inputs, common.estimate_tau_m0, findings)
    findings.raise_problems()
    assert walls and storeys and choices and spectrum and bearings  # Each that is missing has left a problem.

    unused = [tr("The sheet {sheet} is not used.", sheet=quoted(name)) for name in sheets if not role_of(name)]
    first = ("specimen", "storey", "direction", "count")
    return House(
        name=findings.name,
        walls=pd.DataFrame({name: walls[name] for name in (*first, *walls.columns) if name != TARGET}).astype(
            {"count": int}
        ),
        storeys=pd.DataFrame({name: storeys[name] for name in STOREY_COLUMNS}),
        settings=choices.settings,
        spectrum=spectrum,
        bearings=bearings,
        given=frozenset(choices.values),
        assumptions=tuple(dict.fromkeys(findings.assumptions)),
        cautions=without_folders(findings.lines("warnings"), [source]),
        notes=without_folders((*findings.lines("remarks", "notes"), *unused), [source]),
    )


def _spread(walls: Sheet, storeys: Sheet | None) -> bool:
    top = len(storeys.rows) if storeys else None
    if "storey" not in walls.columns:
        if top != 1:
            walls.refuse_column(
                "storey", tr("It is missing or empty. Give each wall's storey, or a range such as 1-3.")
            )
            return False
        walls.put("storey", np.full(len(walls.rows), "1", dtype=object))
    return spread_over_storeys(walls, top)


def _complete(
    walls: Sheet,
    storeys: Sheet | None,
    choices: Choices | None,
    inputs: Sequence[str],
    estimate: bool,
    findings: Findings,
) -> Bearings | None:
    """Go as far as the sheets that are sound allow, so that one reading finds as many problems as it can."""
    if choices:
        share_columns(walls, choices.shared)
        if not choices.sheet.log.problems:
            check_drift_order(walls, choices.settings)
    placed = bool(walls["storey"].all() and all(walls["direction"]))
    has_positions = plan.check_positions(walls, findings)
    if storeys:
        check_in_storeys(walls, storeys, findings)
    bearings = None
    if storeys and placed:
        bearings = _place(walls, storeys, has_positions, findings)
        if choices:
            loads.settle_loads(walls, storeys, choices.settings.load_sharing, bearings, findings)
        loads.check_weight(walls, storeys)
    derive(walls, estimate)
    if choices:
        needs.check_needs(walls, inputs)
    needs.check_materials(walls, findings)
    return bearings


def _place(walls: Sheet, storeys: Sheet, has_positions: bool, findings: Findings) -> Bearings | None:
    if not stacks.check_storeys_have_walls(walls, len(storeys.rows)):
        return None
    if has_positions:
        stacks.check_rotation(walls)
        plan.settle_plan(walls, storeys, findings)
    elif all(walls.blank(axis).all() for axis in plan.AXES):
        plan.drop_centres(storeys)
    else:
        return None
    return stacks.find_bearings(walls, has_positions, findings)

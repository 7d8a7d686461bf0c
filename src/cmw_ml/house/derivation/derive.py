"""The steps from the tables that a house is given to the ones that it keeps."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.formulas.derived import ESTIMATE, STAMPS, attach_stamps, stamps_of, write_stamps
from cmw_ml.formulas.inputs import as_frame
from cmw_ml.formulas.section import from_parts
from cmw_ml.house.columns import BEAMS, JOINT_FIELDS, STOREY_FIELDS, STOREYS, WALL_FIELDS, WALLS
from cmw_ml.house.derivation import loads, needs, odd_walls, plan, supports, values, weights
from cmw_ml.house.derivation.supports import Bearings
from cmw_ml.house.derivation.table import HouseTable, deriving, raise_problems
from cmw_ml.house.settings import HouseSettings
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.message import Topic
from cmw_ml.quantities import TARGET, Floats, Mask
from cmw_ml.tables.headers import Field
from cmw_ml.tables.reader import ReadOptions, read_table
from cmw_ml.walls.derivation import derive
from cmw_ml.walls.labels import settle_labels
from cmw_ml.walls.vocabulary import wall_fields

WALL_COLUMNS = {field.name: field for field in (*wall_fields(), *WALL_FIELDS, Field(STAMPS, None))}


def as_tables(walls: Any, storeys: Any) -> tuple[HouseTable, HouseTable, bool]:
    """Return the walls and the storeys as tables, and whether the storeys are 1, 2, 3 and so on.

    Both tables have their cells checked, and a row for each storey.
    """
    if isinstance(walls, HouseTable):  # The reader has done that, to name the rows of its file.
        return walls, storeys, True
    walls = _table(walls, list(WALL_COLUMNS.values()), WALLS, tr("The walls"))
    storeys = _table(storeys, [*STOREY_FIELDS, Field(STAMPS, None)], STOREYS, tr("The storeys"))
    with deriving(walls, storeys):
        settle_labels(walls)
    numbered = values.check_storeys(storeys)
    values.check_walls(walls, edited=True)
    numbered_storeys = storeys if numbered else None
    if not values.spread_walls(walls, numbered_storeys, keep_order=True):
        raise_problems(tr("The house"), [walls, storeys])
    return walls, storeys, numbered


def as_joints(role: str, given: Any) -> HouseTable:
    """Return the beams or the junctions, as `role` says, as a table. It may have no rows."""
    if isinstance(given, HouseTable):
        return given
    source = tr("The beams") if role == BEAMS else tr("The junctions")
    frame = as_frame(given) if len(given) else pd.DataFrame()
    if frame.empty:
        return HouseTable(source, np.empty(0, dtype=int), Log(), sheet=role)
    table = HouseTable.of(read_table(frame, JOINT_FIELDS[role], ReadOptions()))
    table.source = source
    table.sheet = role
    table.warn_of_unused()
    table.log.notes.discard(table.log.notes.on(Topic.NO_UNIT))
    return table


def _table(given: Any, fields: Sequence[Field], sheet: str, source: str) -> HouseTable:
    """Read a DataFrame or a list of dicts as a table, by our own column names only.

    Any other column may be a predictor's input, so it is kept as it is.
    """
    frame = pd.DataFrame() if given is None else as_frame(given)
    if frame.empty:
        raise InputError(f"A house needs its {sheet}. Give {sheet}= a DataFrame or a list of dicts.")
    frame = frame.assign(**{STAMPS: stamps_of(frame)}).rename(columns=str)
    if not frame.index.is_unique:
        frame = frame.reset_index(drop=True)
    own_fields = [_without_aliases(field) for field in fields]
    table = HouseTable.of(read_table(frame, own_fields, ReadOptions()))
    table.source = source
    table.sheet = sheet
    for field in own_fields:
        column = table.columns.get(field.name)
        if column is not None and column.unit is None:
            column.unit = field.unit
    headers = {" ".join(header.split()): header for header in frame}
    for header in table.unknown_headers:
        table.put(header, frame[headers[header]].to_numpy())
    if sheet == STOREYS:
        table.warn_of_unused()
    else:  # The assessment knows the predictor, and names the columns that it does not use.
        table.log.warnings.discard(table.log.warnings.on(Topic.HINT))
    table.log.notes.discard(table.log.notes.on(Topic.NO_UNIT))
    table.log.remarks.discard(table.log.remarks.on(Topic.UNUSED))
    return table


def _without_aliases(field: Field) -> Field:
    aliases = ("wall",) if field.name == "specimen" else ()
    return replace(field, aliases=aliases, loose_aliases=())


def derive_house(
    walls: HouseTable,
    storeys: HouseTable | None,
    settings: HouseSettings | None,
    given: Bearings | None = None,
    learned_drifts: Collection[str] = (),
) -> Bearings | None:
    """Complete both tables in place, log their faults, and return the walls' bearings if they can be found.

    Without the storeys or the settings it goes as far as it can, so that one reading finds more problems.
    `learned_drifts` names the drifts that have a predictor.
    """
    with deriving(walls, storeys):
        walls.derived = {"height": walls.blank("height")}
        has_positions = plan.check_positions(walls)
        if storeys:
            values.settle_heights(walls, storeys)
    is_placed = storeys is not None and walls["storey"].all() and all(walls["direction"])
    if storeys and is_placed:
        volumes = weights.wall_volumes(walls, len(storeys.rows))
        odd_walls.leave_out_piers(walls)
    blank = {name: walls.blank(name) for name in ("axial_load", "axial_load_service", "sigma_0", "tau_m0")}
    bearings = None
    from_brick = {}
    with deriving(walls, storeys):
        if settings:
            values.check_drift_order(walls, settings, learned_drifts)
            from_brick = odd_walls.take_from_brick(walls, settings.brick)
        if storeys and is_placed:
            bearings = _place(walls, storeys, has_positions, given)
            if settings:
                _load(walls, storeys, settings, bearings, volumes)
            weights.check_weights(storeys, volumes)
        derive(walls, walls.estimates_tau_m0, allow_tension=True, limits=values.HOUSE_LIMITS)
        odd_walls.check_odd_walls(walls)
        if settings:
            needs.check_sizes(walls)
        needs.check_materials(walls)
    walls.derived |= _derived_cells(walls, blank)
    for name, cells in from_brick.items():
        walls.derived[name] = walls.derived.get(name, cells) | cells
    return bearings


def _load(
    walls: HouseTable, storeys: HouseTable, settings: HouseSettings, bearings: Bearings | None, volumes: Floats
) -> None:
    """Complete the storeys' weights and the walls' axial loads."""
    weights.settle_weights(storeys, volumes, settings)
    loads.settle_loads(walls, storeys, settings.load_sharing, bearings)
    live = weights.floor_areas(storeys) * weights.floor_load(storeys, settings, "live_load")
    if bearings:
        live_not_in_weight = (1 - weights.LIVE_SHARE) * live
        loads.settle_service_loads(walls, live_not_in_weight, settings.load_sharing, bearings)


def _place(walls: HouseTable, storeys: HouseTable, has_positions: bool, given: Bearings | None) -> Bearings | None:
    """Check the walls' layout, and return their bearings, or None if the layout is refused."""
    if not supports.check_storeys_have_walls(walls, len(storeys.rows)):
        return None
    if has_positions:
        supports.check_rotation(walls)
        plan.settle_plan(walls, storeys)
    elif all(walls.blank(axis).all() for axis in plan.AXES):
        plan.drop_centres(storeys)
    else:
        return None
    own_bearings = given.for_walls(walls) if given else None
    return own_bearings or supports.find_bearings(walls, has_positions)


def _derived_cells(walls: HouseTable, blank: dict[str, Mask]) -> dict[str, Mask]:
    """Return the cells to work out again after an edit: those that were blank, and ratios that match their parts."""
    ratios = from_parts(_values_by_name(walls), len(walls.rows))
    cells = {}
    for name, ratio in ratios.items():
        if name != TARGET:
            cells[name] = np.isclose(walls[name], ratio, rtol=1e-9, atol=0)
    cells["sigma_0"] &= blank["sigma_0"] | ~blank["axial_load"]  # A given stress may be where the load came from.
    source = walls["tau_m0_source"].astype(object)
    cells["tau_m0"] = blank["tau_m0"] & (source == "f_v0")
    cells[ESTIMATE] = blank["tau_m0"] & (source == "estimated")
    for name in ("axial_load", "axial_load_service"):
        cells[name] = blank[name] & ~np.isnan(walls[name])
    return cells


def _values_by_name(table: HouseTable) -> dict[str, np.ndarray]:
    return {name: table[name] for name in table.columns}


def _stamps(table: HouseTable) -> list[str]:
    return write_stamps(_values_by_name(table), table.derived, len(table.rows))


def as_frames(walls: HouseTable, storeys: HouseTable) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the walls and the storeys as DataFrames that remember their derived cells.

    The walls do so in a column, which no sorting or joining of rows loses.
    """
    wall_names = ("specimen", "storey", "direction", "count", *walls.columns)
    wall_columns: dict[str, Any] = {name: walls[name] for name in wall_names if name != TARGET}
    wall_columns[STAMPS] = _stamps(walls)
    wall_frame = pd.DataFrame(wall_columns).astype({"count": int})

    optional_names = [name for name in values.OPTIONAL_STOREY_COLUMNS if name in storeys.columns]
    storey_names = (*values.STOREY_COLUMNS, *optional_names)
    storey_frame = pd.DataFrame({name: storeys[name] for name in storey_names})
    attach_stamps(storey_frame, _stamps(storeys))
    return wall_frame, storey_frame

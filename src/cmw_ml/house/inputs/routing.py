"""Which sheet is which, and which of the user's reading options are meant for each."""

from collections.abc import Mapping
from dataclasses import fields, replace

from cmw_ml.errors import InputError, Problem
from cmw_ml.house.inputs.fields import SETTINGS, STOREY_FIELDS, STOREYS, WALL_FIELDS, WALLS, role_of
from cmw_ml.house.inputs.findings import Findings
from cmw_ml.house.inputs.sources import decimal_marks
from cmw_ml.language import tr
from cmw_ml.learning.predictor import Predictor
from cmw_ml.phrases import quoted
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Grid
from cmw_ml.tables.headers import IGNORE, Vocabulary
from cmw_ml.tables.numbers import proven_marks
from cmw_ml.tables.reader import ReadOptions
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.vocabulary import mapped_name, wall_fields


def wall_options(options: ReadOptions | None, predictor: Predictor) -> WallOptions:
    given = (
        WallOptions(**{each.name: getattr(options, each.name) for each in fields(options)})
        if options
        else WallOptions()
    )
    if given.sheet is not None:
        raise InputError(
            tr("A house's sheets are found by their names: walls, storeys and settings. Leave out --sheet.")
        )
    if given.drop_incomplete:
        raise InputError(tr("A house needs all its walls. Leave out --drop-incomplete, and complete or delete them."))
    return replace(given, **predictor.reading_options(skip_target=False))


def by_role(sheets: Mapping[str, Grid], findings: Findings) -> dict[str, Grid]:
    grids: dict[str, Grid] = {}
    for name, grid in sheets.items():
        if (role := role_of(name)) in grids:
            text = tr(
                "{first} and {second} are both the sheet {role}. Rename one.",
                first=quoted(grids[role].sheet),
                second=quoted(name),
                role=role,
            )
            findings.problems.append(Problem(text, name))
        elif role:
            grids[role] = grid
    for role in (WALLS, STOREYS, SETTINGS):
        if role not in grids:
            text = tr(
                "There is no sheet {role}, or file {role}.csv. Add it, or rename it. For a filled example: "
                "cmw-ml template house.xlsx --form house",
                role=role,
            )
            findings.problems.append(Problem(text, role))
    return grids


def options_by_role(options: WallOptions, grids: Mapping[str, Grid]) -> dict[str, WallOptions]:
    """A mapped header goes to each sheet that has it and can take its target. A position counts in the walls first.

    The decimal mark that some cell proves also serves the sheets that prove none.
    """
    known = {WALLS: (*WALL_FIELDS, *wall_fields(options.extra_inputs)), STOREYS: STOREY_FIELDS}
    columns: dict[str, dict[str, str]] = {role: {} for role in (*grids, *known)}
    for header, target in options.columns.items():
        name = mapped_name(target)
        able = [role for role, each in known.items() if name == IGNORE or any(field.name == name for field in each)]
        having = [role for role in able if not str(header).isdecimal() and role in grids and _has(grids[role], header)]
        for role in having or able[:1] or [WALLS]:
            columns[role][header] = target
    common, routed = decimal_marks(grids.values()), {}
    for role, grid in grids.items():
        own = proven_marks([cell for row in grid.rows for cell in row])
        # A table with a proof of its own is left to the usual reader, which looks at its columns of numbers alone.
        marks = own if own and role == SETTINGS else set() if own or grid.delimiter == "," else common
        decimal = options.decimal or (min(marks) if len(marks) == 1 else None)
        routed[role] = replace(options, columns=columns[role], decimal=decimal)
    return routed


def _has(grid: Grid, header: str) -> bool:
    mapping = Vocabulary((), {header: IGNORE})
    return any(
        isinstance(cell, str) and mapping.mapped_as(cell.strip())
        for row in grid.rows[:HEADER_SEARCH_ROWS]
        for cell in row
    )

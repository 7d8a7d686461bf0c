"""From a file to the checked cells of the columns that a caller uses. Nothing is derived yet."""

from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from cmw_ml.errors import Fix, InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import DEMANDS, QUANTITIES
from cmw_ml.systems import CONCRETE
from cmw_ml.tables.headers import Field, Vocabulary, is_named, key
from cmw_ml.tables.missing import (
    blank_marks,
    blank_unreadable,
    check_codes,
    drop_rows_of_notes,
    is_unreadable,
    marks_for,
)
from cmw_ml.tables.raw import RawTable
from cmw_ml.tables.reader import open_table
from cmw_ml.tables.table import Table
from cmw_ml.targets import STRENGTH
from cmw_ml.walls.campaigns import carry_campaigns_down, carry_ditto_down
from cmw_ml.walls.categories import settle_categories
from cmw_ml.walls.choice import choose_fields, columns_in_use, every_field
from cmw_ml.walls.combining import combine_columns
from cmw_ml.walls.labels import check_system, refuse_walls_not_assessed, settle_labels
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.options import WallOptions

UNREADABLE = ("stop", "blank")


def open_walls(source: Any, options: WallOptions) -> RawTable:
    """Find the wall table in a file or a DataFrame, and give every row its campaign."""
    check_system(options.default_system)
    if options.unreadable not in UNREADABLE:
        raise InputError(f"unreadable is {quoted(options.unreadable)}. Choose {listing(UNREADABLE, last='or')}.")
    raw = open_table(source, every_field(options), options)
    if options.unreadable == "blank":
        numeric = [position for position, claim in raw.claims().items() if claim.field.name in QUANTITIES]
        drop_rows_of_notes(raw, numeric)
    carry_campaigns_down(raw)
    return raw


def read_house_walls(source: Any, options: WallOptions) -> Table:
    """Read the walls of a house. It may have any quantity, and every cell that is not a number is a fault."""
    raw = open_walls(source, options)
    table = _read(raw, choose_fields(raw, options, list(QUANTITIES)), options)
    _settle_text(table, raw, options)
    refuse_walls_not_assessed(table, masonry_only=options.default_system == CONCRETE)
    return table


def read_cells(raw: RawTable, options: WallOptions, wanted: Sequence[str]) -> Table:
    """Read a table as people keep it. `wanted` are the columns that the caller needs. Faults are left in the log."""
    fields = [_as_kept(field, raw, options) for field in choose_fields(raw, options, wanted)]
    if options.used is None and not _demands_are_sound(raw, fields, options, wanted):
        fields = [field for field in fields if field.name not in DEMANDS]
    raw.use(Vocabulary(fields, options.columns))
    _blank_missing_values(raw, options)
    table = _read(raw, fields, options)

    for name in _unread_results(options, wanted):
        table.forget(name)
    in_use = columns_in_use(options, wanted)
    if in_use is not None:
        _pass_over(table, [name for name in table.columns if name not in in_use])

    _offer_to_blank(table, raw)
    for name, column in table.columns.items():
        if raw.vocabulary.fields[name].unit is not None:
            for each in table.repeats.get(name, [column]):
                check_codes(table, each)
    combine_columns(table, options.combine)
    _check_learned_units(table, options)
    _settle_text(table, raw, options)
    if options.masonry_only:
        refuse_walls_not_assessed(table, masonry_only=True)
    return table


def _unread_results(options: WallOptions, wanted: Sequence[str]) -> list[str]:
    """Return the results of a test that have no use here, so that a fault in them stops nothing."""
    target = options.target
    unread = list(target.results) if options.skip_target else []
    needs_strength = not set(STRENGTH.results).isdisjoint([*wanted, *options.extra_inputs, *target.results])
    return unread if needs_strength else [*unread, *STRENGTH.results]


def _as_kept(field: Field, raw: RawTable, options: WallOptions) -> Field:
    """Return the field for a table as people keep it. Under our own name, a wrong unit is still a fault."""
    is_numeric = field.unit is not None
    errors_are_blank = field.errors_are_blank or options.fill_gaps
    has_our_name = any(is_named(header, field.name) for header in raw.headers)
    unit_decides = (field.name in QUANTITIES or field.unit_decides) and not has_our_name
    return replace(field, errors_are_blank=errors_are_blank, unit_decides=unit_decides, repeatable=is_numeric)


def _read(raw: RawTable, fields: Sequence[Field], options: WallOptions) -> Table:
    raw.use(Vocabulary(fields, options.columns))
    return raw.read(options.decimal_mark)


def _demands_are_sound(raw: RawTable, fields: Sequence[Field], options: WallOptions, wanted: Sequence[str]) -> bool:
    """Return False if the columns Ve and Me, which nobody asked for, are not a shear and a moment."""
    demands = [field for field in fields if field.name in DEMANDS]
    mapped = [claim for claim in raw.claims().values() if claim.mapped and claim.field.name in DEMANDS]
    if not demands or mapped or not set(DEMANDS).isdisjoint([*wanted, *options.extra_inputs]):
        return True
    trial = replace(raw, table=replace(deepcopy(raw.table), log=Log()), vocabulary=Vocabulary(demands))
    table = trial.read(options.decimal_mark)
    settle_labels(table)
    check_limits(table)
    return set(DEMANDS) <= table.columns.keys() and not table.log.problems and not table.repeats


def _blank_missing_values(raw: RawTable, options: WallOptions) -> None:
    for position, claim in raw.claims().items():
        name = claim.field.name
        own_marks = marks_for(raw.headers[position], name, options.missing)
        if claim.field.unit is not None:
            blank_marks(raw, position, own_marks, holds_numbers=True)
            if options.unreadable == "blank":
                blank_unreadable(raw, position)
        elif name in options.extra_inputs:
            carry_ditto_down(raw, position, is_source=False)
            blank_marks(raw, position, own_marks, holds_numbers=False)
        elif name == "campaign" and own_marks:
            blank_marks(raw, position, own_marks, holds_numbers=False)


def _offer_to_blank(table: Table, raw: RawTable) -> None:
    """Name the setting that gets past cells that are not numbers."""
    for name, column in table.columns.items():
        for each in table.repeats.get(name, [column]):
            cells = raw.cells[each.position or 0]
            if any(is_unreadable(cells[at]) for at in each.faulty.nonzero()[0]):
                table.fixes.append(Fix("unreadable", "blank", each.header))
    if any(fix.setting == "unreadable" for fix in table.fixes):
        text = tr(
            "To take every cell that is not a number as missing, [[give --unreadable blank (data.unreadable in "
            "params.yaml)|choose that in the options of a study]]."
        )
        table.advice.append(text)


def _pass_over(table: Table, names: Iterable[str]) -> None:
    headers = {name: quoted(table.columns[name].header) for name in names}
    for name in headers:
        table.forget(name)
    if headers:
        table.log.notes.append(
            tr("Columns not needed here, and not checked: {headers}.", headers=listing(headers.values()))
        )


def _check_learned_units(table: Table, options: WallOptions) -> None:
    """Refuse an input in another unit than the one in which it was learned, where we cannot convert it."""
    for name, learned in options.units.items():
        column = table.columns.get(name)
        if column is not None and column.unit and key(column.unit) != key(learned):
            text = tr(
                "column {column} is in {unit}, and the predictor learned it in {other_unit}. Convert it.",
                column=quoted(column.header),
                unit=quoted(column.unit),
                other_unit=quoted(learned),
            )
            table.log.problems.append(table.at_column(column.header, text))


def _settle_text(table: Table, raw: RawTable, options: WallOptions) -> None:
    settle_labels(table, options.default_system)
    for name in options.extra_inputs:
        if name in table.columns and raw.vocabulary.fields[name].unit is None:
            settle_categories(table, name, announce=options.find_words)

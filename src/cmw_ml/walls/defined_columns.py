"""Working out the user's definitions on a table that is being read."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.formulas.expressions import pointing_at
from cmw_ml.formulas.inputs import name_walls
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.message import Message, Topic, grave
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import Floats
from cmw_ml.tables.headers import Vocabulary, is_named
from cmw_ml.tables.missing import blank_marks, blank_unreadable, marks_for
from cmw_ml.tables.raw import RawTable
from cmw_ml.tables.table import Column, Table
from cmw_ml.walls.definitions import Defined, Definitions, in_definition, parts_of
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.vocabulary import own_field

_ROUNDING = 1e-3  # A value that was typed with four digits agrees with the one that is worked out.


def shared_parts(raw: RawTable, parts: Iterable[str], vocabulary: Vocabulary) -> dict[str, int]:
    """Return the position of each of these headers whose column the vocabulary takes as something else."""
    raw = replace(raw, vocabulary=vocabulary.by_position() if raw.vocabulary.positions else vocabulary)
    shared: dict[str, int] = {}
    for position, claim in raw.claims().items():
        for part in parts:
            if claim.field.name != part and is_named(raw.headers[position], part):
                shared.setdefault(part, position)
    return shared


def read_as_typed(raw: RawTable, name: str, position: int, options: WallOptions) -> Column:
    """Return one column in the unit in which it was typed, whatever else the reader takes it as.

    A fault in its cells is added to the table's problems.
    """
    header = raw.headers[position]
    raw.table.used_headers.add(header)
    learned = [field for field in options.fields if field.name == name]
    vocabulary = Vocabulary([own_field(name, "")], {header: name})
    if learned:
        field = learned[0]
    else:
        field = own_field(name, raw.typed_unit(position, vocabulary.claims(header)[0]) or raw.units[position])
    alone = replace(
        raw,
        table=Table(raw.table.source, raw.table.rows, Log(), sheet=raw.table.sheet),
        vocabulary=Vocabulary([replace(field, errors_are_blank=True)], {str(position + 1): name}).by_position(),
        cells=[list(cells) if at == position else [None] * len(cells) for at, cells in enumerate(raw.cells)],
    )
    blank_marks(alone, position, marks_for(header, name, options.missing), holds_numbers=True)
    if options.unreadable == "blank":
        blank_unreadable(alone, position)
    table = alone.read(options.decimal_mark)
    raw.table.log.problems += table.log.problems
    blank = Column(header, np.full(len(table.rows), np.nan), np.zeros(len(table.rows), dtype=bool), position=position)
    return table.columns.get(name, blank)


def work_out(table: Table, definitions: Definitions) -> None:
    """Add each defined column to the table. Where the table gives it too, that value serves if its parts do not."""
    for defined in definitions.values():
        given = table.columns.get(defined.name)
        if given is not None and any(part not in table.columns for part in defined.expression.names):
            continue
        if not _has_parts(table, defined, definitions):
            continue
        parts = {name: table.columns[name] for name in defined.expression.names}
        values = defined.expression.evaluate({name: column.values for name, column in parts.items()})
        _warn_of_no_value(table, defined.name, values, parts.values())
        if given is not None:
            _warn_of_disagreement(table, given, values)
            values = np.where(np.isnan(values), given.values, values)
        faulty = np.any([column.faulty for column in parts.values()], axis=0)
        table.columns[defined.name] = Column(defined.name, values, faulty, defined.unit or None)


def _has_parts(table: Table, defined: Defined, definitions: Definitions) -> bool:
    """Return whether the table has every column that a definition uses, as numbers. If not, log the problem."""
    for reference in defined.expression.references:
        column = table.columns.get(reference.name)
        if column is not None and column.values.dtype != object:
            continue
        name = quoted(reference.name)
        if column is not None:
            fault = tr("{column} holds text, and not numbers.", column=name)
        elif reference.name in definitions:
            return False  # That definition has a problem of its own.
        elif _is_passed_by(table, defined.name, definitions):
            return False
        else:
            fault = tr("The table has no column {column} with values.", column=name)
            if reference.is_header and table.unknown_headers:
                headers = listing(map(quoted, table.unknown_headers), most=30)
                fault += " " + tr("The columns that are not used are {headers}.", headers=headers)
        error = pointing_at(defined.expression.text, reference.start, reference.end, fault)
        table.log.problems.append(in_definition(defined.name, error).args[0])
        return False
    return True


def _is_passed_by(table: Table, name: str, definitions: Definitions) -> bool:
    """Return whether the table gives a column that is defined from this one, so that this one is not needed."""
    return any(other in table.columns and name in parts_of([other], definitions) for other in definitions)


def _warn_of_no_value(table: Table, name: str, values: Floats, parts: Iterable[Column]) -> None:
    """Name the walls that have every part, and for which the expression is still not a finite number."""
    has_parts = ~np.isnan([column.values for column in parts]).any(axis=0)
    has_no_value = has_parts & np.isnan(values)
    if has_no_value.any():
        labels = {label: table.columns[label].values for label in ("specimen", "campaign") if label in table.columns}
        text = tr(
            "{column} has no finite value for {walls}, in {rows}, and is taken as missing there. Look for a division "
            "by zero, or for a root or a logarithm of a number that is not positive.",
            column=quoted(name),
            rows=table.where(has_no_value),
            walls=name_walls(pd.DataFrame(labels), has_no_value),
        )
        table.log.warnings.append(Message(text, topic=Topic.HINT))  # It also explains a refusal of those rows.


def _warn_of_disagreement(table: Table, given: Column, values: Floats) -> None:
    disagrees = np.abs(given.values - values) > _ROUNDING * np.abs(values)
    if disagrees.any():
        text = tr(
            "Column {column} disagrees with its definition in {rows}. The definition is used.",
            column=quoted(given.header),
            rows=table.where(disagrees),
        )
        table.log.warnings.append(grave(text))


def refuse_leaks(table: Table, definitions: Definitions, used: Iterable[str], results: Sequence[str]) -> None:
    """Refuse an input or a formula that is worked out from the test's result.

    Args:
        table: With its defined columns.
        definitions: Of the table.
        used: The names of the inputs and the formulas.
        results: The target, and the columns that give it away.
    """
    result_positions = {column.position for name in results for column in _typed_columns(table, name)} - {None}
    for name in used:
        if name in results or _is_at(table, name, result_positions):
            raise InputError(tr("{column} gives away the target, so it cannot be an input.", column=quoted(name)))
        for part in parts_of([name], definitions):
            if part in results or _is_at(table, part, result_positions):
                text = tr(
                    "{column} is worked out from {part}, which gives away the target. A wall that has not been tested "
                    "has no such value, so it cannot be an input or a formula.",
                    column=quoted(name),
                    part=quoted(part),
                )
                raise InputError(text)


def _typed_columns(table: Table, name: str) -> list[Column]:
    return table.repeats.get(name, [table.columns[name]] if name in table.columns else [])


def _is_at(table: Table, name: str, positions: Collection[int | None]) -> bool:
    return any(column.position in positions for column in _typed_columns(table, name))

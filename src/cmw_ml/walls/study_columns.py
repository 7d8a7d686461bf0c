"""One record for each column that a study uses. Every output takes its names and units from these records."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import pandas as pd

from cmw_ml.formulas.expressions import parse, reference_to
from cmw_ml.formulas.section import RECIPES
from cmw_ml.quantities import GROUP, QUANTITIES
from cmw_ml.systems import SYSTEMS
from cmw_ml.tables.headers import Field, split_own_unit
from cmw_ml.tables.table import Column, Table
from cmw_ml.tables.units import factor, find_unit, units_like
from cmw_ml.targets import STRENGTH, TARGETS, Target, formula_of, is_formula_column, target_named
from cmw_ml.walls.definitions import Defined, Definitions, parts_of
from cmw_ml.walls.vocabulary import LABELS

#: The roles, in the order in which the columns are listed.
ROLES = {
    "target": "What is learned",
    "input": "An input of the models",
    "anchor": "The formula that the anchored models start from",
    "part": "The target, an input or a formula is worked out from it",
    "formula": "A formula of your own",
    "other": "Used by the published formulas and codes alone",
    "unused": "Read as one of our quantities, and not used",
    "label": "Names the wall",
    "group": "Groups the scores",
    "filter": "Chooses the rows",
}


@dataclass(frozen=True)
class StudyColumn:
    """What one column means.

    Attributes:
        header: As the user wrote it. It is empty for a column that we worked out.
        name: What the study's files call it.
        role: One of `ROLES`.
        unit_in_file: As the file states it. It is empty where the file states none.
        unit: Of the study's numbers. It is empty for a ratio, for text, and where the file states none.
        expression: How it is worked out, where it is.
        is_categorical: Whether it is an input that holds categories.
        is_defined: Whether its expression is one that a predictor works out again for a new wall.
    """

    header: str
    name: str
    role: str
    unit_in_file: str = ""
    unit: str = ""
    expression: str = ""
    is_categorical: bool = False
    is_defined: bool = False

    @property
    def symbol(self) -> str:
        """What stands for it in an equation or on an axis, without its unit."""
        if self.name in QUANTITIES:
            return QUANTITIES[self.name].symbol
        if self.role == "target":
            return target_named(self.name, self.unit).symbol
        if is_formula_column(self.name):
            formula = formula_of(self.name)
            is_converted = self.expression != reference_to(formula)
            stands_for = STRENGTH.symbol if self.name == STRENGTH.formula_column(formula) else "y"
            return f"{stands_for}_{formula}" if is_converted else formula
        bare_name, unit = split_own_unit(self.name)
        return bare_name if unit and self.unit and _symbol_of(unit) == self.unit else self.name

    @property
    def heading(self) -> str:
        """Its name as the header of a table that can be read back, with its unit."""
        states_its_unit = self.name.endswith((f"[{self.unit}]", f"({self.unit})")) or (
            self.role in ("input", "part") and self.name not in QUANTITIES and self.symbol != self.name
        )
        if not self.unit or states_its_unit:
            return self.name
        return f"{self.name} [{self.unit}]"

    @property
    def unit_in_words(self) -> str:
        """The unit in which an equation takes it, and how to get there from the user's table."""
        if self.name not in QUANTITIES:
            return self.unit or ("as defined" if self.is_defined else "as in your table")
        unit = self.unit or ("a fraction" if self.name == "r" else "a ratio")
        typed = find_unit(self.unit_in_file)
        if not self.unit_in_file or typed not in units_like(self.unit) or factor(typed, self.unit) == 1:
            return unit
        return f"{unit} (your {self.unit_in_file} × {factor(typed, self.unit):.7g})"


@dataclass(frozen=True)
class StudyColumns:
    """The records of a study's columns. A name that has none is one of our quantities, or has no unit."""

    records: tuple[StudyColumn, ...] = ()

    def __iter__(self) -> Iterator[StudyColumn]:
        return iter(self.records)

    def __getitem__(self, name: str) -> StudyColumn:
        for record in self.records:
            if record.name == name:
                return record
        return StudyColumn("", name, "other", unit=QUANTITIES[name].unit if name in QUANTITIES else "")

    def with_role(self, role: str) -> list[str]:
        """Return the names of the columns that have this role."""
        return list(dict.fromkeys(record.name for record in self.records if record.role == role))

    def own_units(self, names: Iterable[str]) -> dict[str, str]:
        """Return the unit of each of these columns that is the user's own and states one."""
        return {name: self[name].unit for name in names if name not in QUANTITIES and self[name].unit}

    @property
    def target(self) -> Target:
        """What the study learned. A release that kept no records learned the shear strength."""
        names = self.with_role("target")
        return target_named(names[0], self[names[0]].unit) if names else STRENGTH

    @property
    def definitions(self) -> Definitions:
        """The columns that are worked out by an expression."""
        defined = [record for record in self.records if record.is_defined]
        return {record.name: Defined(record.name, record.unit, parse(record.expression)) for record in defined}

    def parts_of(self, names: Iterable[str]) -> list[str]:
        """Return every column that these are defined from. A column follows those that it uses."""
        return parts_of(names, self.definitions)

    def stored(self) -> list[dict[str, Any]]:
        """Return the records in built-in types, for JSON or a pickle."""
        return [asdict(record) for record in self.records]

    def table(self) -> pd.DataFrame:
        """Return the content of columns.csv."""
        return pd.DataFrame(self.stored(), columns=["header", "name", "role", "unit_in_file", "unit", "expression"])

    @classmethod
    def restored(cls, stored: Sequence[Mapping[str, Any]], input_units: Mapping[str, str]) -> "StudyColumns":
        """Return the records that were stored. An earlier release stored only some `input_units`."""
        if stored:
            return cls(tuple(StudyColumn(**record) for record in stored))
        return cls(tuple(StudyColumn("", name, "input", unit, unit) for name, unit in input_units.items()))


def describe_columns(
    table: Table,
    fields: Mapping[str, Field],
    inputs: Sequence[str],
    filters: Sequence[str],
    expressions: Mapping[str, str],
    anchor: Sequence[str],
    target: Target,
) -> StudyColumns:
    """Return a record for each column of a table that has a use.

    Args:
        table: As it was read and completed.
        fields: What it was read with, by name.
        inputs: The names of the models' inputs.
        filters: The headers of the columns that chose the rows.
        expressions: Of the defined columns, and of the formulas that were converted to the target's unit.
        anchor: The column of the formula that the models start from, if there is one.
        target: What is learned.
    """
    learned = [name for name in (target.name, *inputs) if name in table.columns]
    parts = {part for name in learned if name in table.recipes for part in RECIPES.get(name, ("", ()))[1]}
    parts |= {target.force} if target.name in table.recipes else set()
    parts |= {part for text in expressions.values() for part in parse(text).names}
    systems = set(table.columns["system"].values)
    has_formulas = target.is_strength and any(SYSTEMS[system].has_tie_columns for system in systems)
    records: list[StudyColumn] = []
    for name in dict.fromkeys([*learned, *table.columns]):
        role = "anchor" if name in anchor else _role(name, inputs, parts, target)
        is_in_file = table.columns[name].position is not None
        if not (is_in_file or name in learned or name in expressions):
            continue
        if role == "other" and not has_formulas:
            role = "unused"
        for column in table.repeats.get(name, [table.columns[name]]):
            record = _record(table, name, column, role, fields.get(name))
            if name in expressions:
                record = replace(record, expression=expressions[name], is_defined=True)
            if is_formula_column(name):  # The target is the first of the records.
                record = replace(record, unit=target.unit or records[0].unit)
            records.append(record)
    used = {record.header for record in records}
    records += [StudyColumn(header, header, "filter") for header in filters if header not in used]
    records.sort(key=lambda record: list(ROLES).index(record.role))
    return StudyColumns(tuple(records))


def _role(name: str, inputs: Sequence[str], parts: set[str], target: Target) -> str:
    if name == target.name:
        return "target"
    if name in inputs:
        return "input"
    if name in parts:
        return "part"
    if is_formula_column(name):
        return "formula"
    if name.startswith(GROUP):
        return "group"
    return "label" if name in LABELS else "other"


def _record(table: Table, name: str, column: Column, role: str, field: Field | None) -> StudyColumn:
    is_text = column.values.dtype == object
    unit_in_file = "" if is_text else column.unit or ""
    if name in QUANTITIES:
        unit = QUANTITIES[name].unit
    elif role == "target" and name in TARGETS:
        unit = TARGETS[name].unit
    elif field is not None and field.unit:
        unit = field.unit
        unit_in_file = unit_in_file or unit  # Its cells show it.
    else:
        unit = unit_in_file if _is_unit_as_written(column) else ""
    header = "" if column.position is None else column.header
    expression = table.recipes.get(name, "")
    return StudyColumn(header, name, role, unit_in_file, unit, expression, is_text and role == "input")


def _is_unit_as_written(column: Column) -> bool:
    """Return False where a column was converted, or where its brackets are part of a formula, as in M/(V·L)."""
    return column.factor == 1 and not column.header.replace(" ", "").endswith(f"/({column.unit})".replace(" ", ""))


def _symbol_of(unit: str) -> str:
    known = find_unit(unit)
    return known.symbol if known else unit

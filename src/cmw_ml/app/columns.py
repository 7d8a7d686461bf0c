"""An uploaded table's columns as they were understood, with lists from which to choose another meaning or unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cmw_ml.app.state import Meaning, TableFile
from cmw_ml.app.visit import Visit
from cmw_ml.errors import InputError
from cmw_ml.language import tr
from cmw_ml.tables.headers import IGNORE, Field
from cmw_ml.tables.preview import PreviewColumn, preview
from cmw_ml.tables.reader import ReadOptions
from cmw_ml.tables.units import units_like


@dataclass(frozen=True)
class Choice:
    """One column. `units` are those that its meaning may be in, and `default_unit` what stands if none is chosen."""

    column: PreviewColumn
    chosen: Meaning
    meaning: str
    units: Sequence[str]
    default_unit: str

    @property
    def unit_options(self) -> list[tuple[str, str]]:
        return [("", self.default_unit), *((unit, unit) for unit in self.units)]


class Columns:
    """`labels` has the words for each field that the lists offer."""

    def __init__(self, visit: Visit, file: TableFile, fields: Sequence[Field], labels: Mapping[str, str]) -> None:
        self.visit, self.path, self.labels = visit, visit.store.uploads[file.upload], labels
        self._common: dict[str, Any] = {"sheet": file.sheet or None, "decimal": file.decimal or None}
        self.preview = preview(self.path, fields, ReadOptions(**self._common))
        by_name = {field.name: field for field in fields}
        self.choices = [
            _choice(column, file.columns.get(str(column.position), Meaning()), by_name)
            for column in self.preview.columns
        ]

    @property
    def sheets(self) -> list[tuple[str, str]]:
        return [(name, name) for name in self.preview.sheets]

    def meanings(self, choice: Choice) -> list[tuple[str, str]]:
        return list(({IGNORE: tr("Not used")} | dict(self.labels) | {choice.meaning: self._label(choice)}).items())

    def _label(self, choice: Choice) -> str:
        return tr("Not used") if choice.meaning == IGNORE else self.labels.get(choice.meaning, choice.meaning)

    @property
    def options(self) -> dict[str, Any]:
        """The reading options that say what was chosen. The sheet on show is the one that is read."""
        mapping = {}
        for choice in self.choices:
            if choice.chosen.field or choice.chosen.unit:
                unit = choice.chosen.unit if choice.chosen.unit in choice.units else ""
                mapping[str(choice.column.position)] = choice.meaning + (f" [{unit}]" if unit else "")
        return self._common | {"sheet": self.preview.sheet, "columns": mapping}

    def refusal(self, error: InputError) -> str:
        """Each problem is marked at its column."""
        ids = {choice.column.header: f"meaning-{choice.column.position}" for choice in self.choices}
        targets: dict[str, str] = {p: ids[p.column] for p in error.problems if p.column and p.column in ids}
        for problem, target in targets.items():
            self.visit.mark(target, problem)
        return self.visit.refusal(error, targets)


def _choice(column: PreviewColumn, chosen: Meaning, fields: Mapping[str, Field]) -> Choice:
    meaning = chosen.field or column.field or IGNORE
    if (field := fields.get(meaning)) is None or field.unit is None:
        return Choice(column, chosen, meaning, (), "")
    units = [unit.symbol or "-" for unit in units_like(field.unit)]
    if meaning == column.field and column.unit is not None:
        return Choice(column, chosen, meaning, units, tr("{unit}, as in the file", unit=column.unit or "-"))
    return Choice(column, chosen, meaning, units, tr("Not chosen"))

"""The folder of a study: where each output lives, and how the steps hand results to one another."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from cmw_ml.files import read_json, write_json
from cmw_ml.quantities import FILLED
from cmw_ml.tables.textfile import escape, unescape
from cmw_ml.tables.writer import write_table
from cmw_ml.targets import Target
from cmw_ml.walls.study_columns import StudyColumns

_WALLS = "data/processed/walls.csv"
_WALL_TEXTS = ("specimen", "campaign", FILLED)
_TABLE_TEXTS = (*_WALL_TEXTS, "input", "term", "word", "name", "walls_of", "other", "column", "header", "group")


@dataclass(frozen=True)
class Workspace:
    """The folder of a study, with the paths of its outputs and methods to read and write them."""

    root: Path

    @property
    def walls_file(self) -> Path:
        """The CSV file of the ingested walls."""
        return self.root / _WALLS

    @property
    def models(self) -> Path:
        """The folder of the fitted models."""
        return self.root / "models"

    @property
    def predictor_file(self) -> Path:
        """The pickle of the study's predictor."""
        return self.models / "predictor.pkl"

    @property
    def reports(self) -> Path:
        """The folder of the study's tables and reports."""
        return self.root / "reports"

    @property
    def figures(self) -> Path:
        """The folder of the study's figures."""
        return self.reports / "figures"

    def walls(self) -> pd.DataFrame:
        """Return the ingested walls."""
        categorical = self.json("data").get("words", ())
        return _read_csv(self.walls_file, [*_WALL_TEXTS, *categorical, *self.columns().with_role("group")])

    def columns(self) -> StudyColumns:
        """Return the record of each column of the study."""
        data = self.json("data")
        return StudyColumns.restored(data.get("columns", ()), data.get("input_units", {}))

    def target(self) -> Target:
        """Return what the study learns."""
        return self.columns().target

    def table(self, name: str) -> pd.DataFrame:
        """Return the table in `reports/<name>.csv`."""
        return _read_csv(self.reports / f"{name}.csv", _TABLE_TEXTS)

    def json(self, name: str) -> Any:
        """Return the content of `reports/<name>.json`."""
        return read_json(self.reports / f"{name}.json")

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        """Write a table to `reports/<name>.csv`, with the label of the study's walls in a `data` column.

        A table that is copied elsewhere then still says what walls it rests on.
        """
        label = self.json("data")["label"]
        write_table(table.assign(data=label), self.reports / f"{name}.csv")

    def write_json(self, name: str, content: Any) -> None:
        """Write the content to `reports/<name>.json`."""
        write_json(self.reports / f"{name}.json", content)


def _read_csv(path: Path, texts: Iterable[str]) -> pd.DataFrame:
    """Read a table that the study wrote. The columns in `texts` are read as text, with "" for a blank cell."""
    converters = dict.fromkeys(map(escape, texts), unescape)
    table = pd.read_csv(path, converters=converters, keep_default_na=False, na_values=[""])
    for name in converters:
        if name in table and table[name].hasnans:
            table[name] = table[name].astype(object).fillna("")
    return table.rename(columns=unescape)

"""The folder of a study: where each output lives, and how the steps hand results to one another."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from cmw_ml.files import read_json, write_json
from cmw_ml.tables.escaping import unescape
from cmw_ml.tables.writer import write_table

_WALLS = "data/processed/walls.csv"
_TEXT_COLUMNS = ("specimen", "campaign", "input", "term")


@dataclass(frozen=True)
class Workspace:
    root: Path

    @property
    def walls_file(self) -> Path:
        return self.root / _WALLS

    @property
    def models(self) -> Path:
        return self.root / "models"

    @property
    def predictor_file(self) -> Path:
        return self.models / "predictor.pkl"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def figures(self) -> Path:
        return self.reports / "figures"

    def walls(self) -> pd.DataFrame:
        return _read_csv(self.walls_file)

    def table(self, name: str) -> pd.DataFrame:
        return _read_csv(self.reports / f"{name}.csv")

    def json(self, name: str) -> Any:
        return read_json(self.reports / f"{name}.json")

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        """A table that is copied elsewhere still says, in its `data` column, what walls it rests on."""
        write_table(table.assign(data=self.json("data")["label"]), self.reports / f"{name}.csv")

    def write_json(self, name: str, content: Any) -> None:
        write_json(self.reports / f"{name}.json", content)


def _read_csv(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, converters=dict.fromkeys(_TEXT_COLUMNS, unescape), keep_default_na=False, na_values=[""])
    return table.rename(columns=unescape)

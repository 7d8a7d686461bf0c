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

_WALLS = "data/processed/walls.csv"
_WALL_TEXTS = ("specimen", "campaign", FILLED)
_TABLE_TEXTS = (*_WALL_TEXTS, "input", "term", "word", "name", "walls_of", "other", "column", "header")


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
        return _read_csv(self.walls_file, [*_WALL_TEXTS, *self.json("data").get("words", ())])

    def table(self, name: str) -> pd.DataFrame:
        return _read_csv(self.reports / f"{name}.csv", _TABLE_TEXTS)

    def json(self, name: str) -> Any:
        return read_json(self.reports / f"{name}.json")

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        """A table that is copied elsewhere still says, in its `data` column, what walls it rests on."""
        write_table(table.assign(data=self.json("data")["label"]), self.reports / f"{name}.csv")

    def write_json(self, name: str, content: Any) -> None:
        write_json(self.reports / f"{name}.json", content)


def _read_csv(path: Path, texts: Iterable[str]) -> pd.DataFrame:
    converters = dict.fromkeys(map(escape, texts), unescape)
    table = pd.read_csv(path, converters=converters, keep_default_na=False, na_values=[""])
    blank = {
        name: table[name].astype(object).fillna("") for name in converters if name in table and table[name].hasnans
    }
    return table.assign(**blank).rename(columns=unescape)

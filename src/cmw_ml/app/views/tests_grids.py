"""The tables of My tests."""

from typing import Any

import pandas as pd

from cmw_ml.language import mark, tr
from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.quantities import QUANTITIES
from cmw_ml.reporting.house.grid import Field, Grid, grid, numbers, texts
from cmw_ml.reporting.names import readable
from cmw_ml.walls.reading import WallTable

MOST_ROWS = 200
_COMPARISON = {
    "tau": mark("Test"),
    "tau_base": mark("Before calibration"),
    "test_over_base": mark("Test / before"),
    "tau_pred": mark("After"),
    "tau_lower": mark("Lower end"),
    "tau_upper": mark("Upper end"),
}
_PROTOCOLS = {BY_CAMPAIGN: mark("Mean error, unseen campaigns"), RANDOM: mark("Mean error, random folds")}


def walls(table: WallTable, units: str) -> Grid:
    frame = table.frame.head(MOST_ROWS)
    return grid(
        Field(tr("Row"), [str(row) for row in table.rows[:MOST_ROWS]]),
        texts(frame["specimen"], tr("Wall"), "name"),
        *([texts(frame["campaign"], tr("Campaign"), "name")] if "campaign" in frame else []),
        *(numbers(frame[name], units) for name in QUANTITIES if name in frame),
    )


def comparison(table: pd.DataFrame, units: str) -> Grid:
    columns = (numbers(table[name], units, tr(label)) for name, label in _COMPARISON.items())
    return grid(texts(table["specimen"], tr("Wall"), "name"), *columns)


def ranking(metrics: dict[str, Any], chosen: str, units: str) -> Grid:
    """The models from the best down. The predictor's row stands out, and says so."""
    errors = {
        name: {model: row["mae"] for model, row in metrics[name].items()} for name in _PROTOCOLS if metrics.get(name)
    }
    table = pd.DataFrame(errors, dtype=float).sort_values(list(errors))
    names = [
        tr("{model} (the predictor)", model=readable(name)) if name == chosen else readable(name)
        for name in table.index
    ]
    columns = (numbers(table[name].rename("mae_MPa"), units, tr(_PROTOCOLS[name])) for name in table)
    return grid(Field(tr("Model"), names, "text"), *columns, flagged=table.index == chosen)

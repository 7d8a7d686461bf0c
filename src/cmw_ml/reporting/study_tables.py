"""The study's main tables as text, which the report and tables.tex both show."""

from dataclasses import dataclass, field

import pandas as pd

from cmw_ml.formulas.codes import CODES
from cmw_ml.learning.models import BASELINE, EQUATION
from cmw_ml.learning.validation.findings import WHERE
from cmw_ml.learning.validation.verdict import deciding_scores, on_all_walls
from cmw_ml.messages.phrases import number, quoted, significant
from cmw_ml.reporting.equation import WrittenEquation
from cmw_ml.reporting.equation_statements import percent
from cmw_ml.reporting.names import in_sentence, readable
from cmw_ml.reporting.results import Results

_LEADERS = 3
_MOST_GROUPS = 15


@dataclass(frozen=True)
class StudyTable:
    """A table of texts. Its first `text_columns` hold words, and the others numbers.

    `key` names it in a page or a document, and `chosen` has the places of the predictor's rows.
    """

    key: str
    caption: str
    heads: list[str]
    rows: list[list[str]]
    text_columns: int = 1
    chosen: list[int] = field(default_factory=list)


def ranked_scores(results: Results) -> pd.DataFrame:
    """Return the contenders that have a rank, the best first. A formula that lacks some walls has none."""
    scores = deciding_scores(results.comparison)
    return scores[on_all_walls(scores)]


def leaders(results: Results) -> pd.DataFrame:
    """Return the few best with their `rank`, and the predictor, the equation, the best formula and the mean."""
    scores = ranked_scores(results)
    scores = scores.assign(rank=range(1, len(scores) + 1))
    formulas = scores.index[scores["kind"] != "model"]
    shown = {*scores.index[:_LEADERS], results.predictor.model, EQUATION, BASELINE, *formulas[:1]}
    return scores[scores.index.isin(shown)]


def ranking_table(results: Results) -> StudyTable:
    """Return the few best, each with the interval of its MAE."""
    scores = leaders(results)
    show = results.target.show
    rows = []
    for name, row in scores.iterrows():
        standing = "within the noise" if row["mae_minus_best_low"] <= 0 else "worse"
        interval = f"{show(row['mae_low'])} to {show(row['mae_high'])}"
        standing = "the best" if row["rank"] == 1 else standing
        rows.append([f"{row['rank']}. {_name(results, name)}", standing, show(row["mae"]), interval])
    caption = f"The best of {len(ranked_scores(results))} by their mean absolute error (MAE) {WHERE[results.protocol]}."
    heads = ["Rank", "Against the best", results.target.with_unit("MAE"), "95 % interval"]
    return StudyTable("ranking", caption, heads, rows, 2, _places_of_predictor(results, scores))


def scores_table(results: Results) -> StudyTable:
    """Return the scores of every model and formula."""
    scores = deciding_scores(results.comparison)
    rows = []
    for name, row in scores.iterrows():
        errors = [results.target.show(row[key]) for key in ("mae", "rmse")]
        ratios = [number(row[key], 2) for key in ("r2", "bias", "cov")]
        rows.append([_name(results, name), str(row["walls"]), *errors, *ratios])
    target = results.target
    heads = ["Name", "Walls", target.with_unit("MAE"), target.with_unit("RMSE"), "R²", "Bias", "COV"]
    caption = (
        f"Scores {WHERE[results.protocol]}. Bias and COV are the mean and the coefficient of variation of "
        f"{results.observed.lower()} / predicted."
    )
    return StudyTable("scores", caption, heads, rows, chosen=_places_of_predictor(results, scores))


def factors_table(results: Results) -> StudyTable | None:
    """Return the characteristic and design factors. A study by an earlier release has none."""
    scores = deciding_scores(results.comparison)
    if "characteristic_factor" not in scores:
        return None
    rows = []
    for name, row in scores.iterrows():
        characteristic = [number(row["characteristic_factor"]), percent(row["share_below_characteristic"])]
        design = [number(row["design_factor"]), percent(row["share_below_design"])]
        rows.append([_name(results, name), *characteristic, *design])
    heads = ["Name", "Characteristic factor", "Walls below", "Design factor", "Walls below"]
    caption = (
        f"What each prediction is multiplied by, and the share of the walls below that, {WHERE[results.protocol]}."
    )
    return StudyTable("factors", caption, heads, rows, chosen=_places_of_predictor(results, scores))


def group_tables(results: Results) -> list[StudyTable]:
    """Return, for each column that groups the walls, the scores of the predictor and of the equation."""
    if results.groups.empty:
        return []
    tables: list[StudyTable] = []
    for model in dict.fromkeys([results.predictor.model, EQUATION]):
        of_model = results.groups[results.groups["name"] == model]
        for column, groups in of_model.groupby("column", sort=False):
            rows = []
            for row in groups[:_MOST_GROUPS].to_dict("records"):
                scores = [results.target.show(row["mae"]), number(row["bias"], 2), number(row["cov"], 2)]
                rows.append([row["group"], str(row["walls"]), *scores, percent(row["share_below_characteristic"])])
            heads = [str(column), "Walls", results.target.with_unit("MAE"), "Bias", "COV", "Below characteristic"]
            caption = f"Scores of {in_sentence(model)} by {quoted(column)}, {WHERE[results.protocol]}."
            if len(groups) > _MOST_GROUPS:
                caption += f" These are the {_MOST_GROUPS} largest of {len(groups)} groups."
            tables.append(StudyTable(f"groups-{len(tables) + 1}", caption, heads, rows))
    return tables


def inputs_table(equation: WrittenEquation) -> StudyTable:
    """Return the unit and the range of validity of each input of the equation."""
    rows = [[each.symbol, each.unit, each.validity] for each in equation.inputs]
    target = equation.results.target
    caption = f"The inputs of the equation, which gives {target.symbol} {target.in_unit}."
    return StudyTable("terms", caption, ["Input", "Unit", "Range of validity"], rows, text_columns=3)


def data_table(results: Results) -> StudyTable:
    """Return the spread of each numeric input, and of the target."""
    numbers = results.walls[[*results.inputs, results.target.name]].select_dtypes("number")
    rows = []
    for name, values in numbers.items():
        column = results.columns[str(name)]
        spread = [significant(value) for value in (values.min(), values.median(), values.max())]
        rows.append([column.symbol, column.unit, str(values.count()), *spread])
    heads = ["Quantity", "Unit", "Walls", "Minimum", "Median", "Maximum"]
    return StudyTable("data", "The inputs and the target.", heads, rows, text_columns=2)


def _name(results: Results, name: object) -> str:
    """Return a contender's name. A code is marked if we did not check it against its official text."""
    is_unchecked = name in CODES and not CODES[str(name)].read_in_official_text
    return readable(str(name), results.own_formulas) + (" (text not checked)" if is_unchecked else "")


def _places_of_predictor(results: Results, scores: pd.DataFrame) -> list[int]:
    return [at for at, name in enumerate(scores.index) if name == results.predictor.model]

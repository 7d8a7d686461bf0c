"""The study as one HTML page that needs no other file."""

import base64
from functools import partial
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from cmw_ml.formulas.codes import CODES
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.validation.findings import GENERATOR_NOTE, WHERE
from cmw_ml.learning.validation.verdict import deciding_scores, on_all_walls, paired_errors
from cmw_ml.messages.phrases import number, significant
from cmw_ml.quantities import TARGET
from cmw_ml.reporting.campaign_plots import CONTENDERS
from cmw_ml.reporting.equation import written_equation
from cmw_ml.reporting.findings import findings, named_notes
from cmw_ml.reporting.names import in_sentence, readable, with_names
from cmw_ml.reporting.results import Results
from cmw_ml.walls.audit import DOUBTS, KINDS
from cmw_ml.walls.study_columns import StudyColumns

_WORST_WALLS = 10
_MOST_DOUBTS = 10  # Of each kind.


def render_report(results: Results, figures: dict[str, bytes], params: str) -> str:
    """`figures` are by file name, and `params` is the settings as YAML."""
    environment = Environment(
        loader=PackageLoader("cmw_ml.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "digits": _digits, "p": _p_value}
    environment.filters |= {"readable": partial(readable, own=results.own_formulas), "in_sentence": in_sentence}
    environment.filters |= {"symbol": lambda name: results.columns[name].symbol, "record": results.columns.__getitem__}
    walls = results.walls.assign(tau_pred=results.left_out(results.predictor.model))
    error = (walls[TARGET] - walls["tau_pred"]).abs()
    influence = results.influence.query("influential and model == 'regression'")
    scores = deciding_scores(results.comparison)
    return environment.get_template("report.html").render(
        results=results,
        provenance=results.provenance,
        record=results.predictor.record,
        findings=findings(results),
        step_notes=named_notes(results),
        where=WHERE,
        generator_note=with_names(GENERATOR_NOTE, ()),
        images={name: base64.b64encode(png).decode() for name, png in figures.items() if name.endswith(".png")},
        spread=results.walls[[*results.inputs, TARGET]].describe().to_dict(),
        kinds={name: results.walls[name].value_counts().to_dict() for name in results.data.get("words", ())},
        gaps=_gap_scores(results),
        written=written_equation(results),
        same_walls=_same_walls(results),
        ranked=scores[on_all_walls(scores)].to_dict("index"),
        definitions=FORMULAS | CODES,
        regressions={
            model: {"equation": equation(rows, results.columns), "terms": rows.to_dict("records")}
            for model, rows in results.regression.groupby("model", sort=False)
        },
        influential=influence.sort_values("cooks_distance", ascending=False, na_position="first").to_dict("records"),
        importance={
            key: rows.set_index("input")["importance"].to_dict()
            for key, rows in results.importance.groupby(["model", "method"], sort=False)
        },
        worst=walls.loc[error.nlargest(_WORST_WALLS).index].to_dict("records"),
        anchor=FORMULAS[results.anchor].source if results.anchor else "the walls' geometric mean",
        local_tests={
            style["label"]: rows.set_index("local_tests").to_dict("index")
            for model, style in CONTENDERS.items()
            if len(results.local_tests) and len(rows := results.local_tests[results.local_tests["model"] == model])
        },
        params=params,
        audit_kinds=KINDS,
        audit=_audit(results),
    )


def _audit(results: Results) -> dict[str, dict[str, Any]]:
    """Return, for each kind that the audit found, how many there are and the first doubts."""
    if results.audit is None:
        return {}
    return {
        str(kind): {"count": len(rows), "first": rows[:_MOST_DOUBTS].to_dict("records") if kind in DOUBTS else []}
        for kind, rows in results.audit.groupby("kind", sort=False)
    }


def _gap_scores(results: Results) -> dict[Any, Any]:
    """Each model's scores on the complete walls and on the filled ones."""
    if results.gaps.empty:
        return {}
    deciding = results.gaps[results.gaps["protocol"] == results.protocol]
    return {model: rows.set_index("subset").to_dict("index") for model, rows in deciding.groupby("model", sort=False)}


def _same_walls(results: Results) -> dict[Any, Any]:
    """Each formula that lacks some walls, with the predictor's MAE on those that it has."""
    scores = deciding_scores(results.comparison)
    paired = paired_errors(results.comparison, results.same_walls, results.predictor.model)
    return scores[~on_all_walls(scores)].join(paired["model_mae"]).to_dict("index")


def equation(terms: pd.DataFrame, columns: StudyColumns | None = None) -> str:
    """Return one model's rows of regression.csv, written like Eq. 8."""
    (_, intercept), *slopes = terms.set_index("term")["coefficient"].dropna().items()
    records = columns or StudyColumns()
    parts = [f"{'−' if value < 0 else '+'} {_digits(abs(value))} {records[name].symbol}" for name, value in slopes]
    return " ".join([f"τ = {_digits(intercept)}", *parts])


def _digits(value: float) -> str:
    return "n/a" if pd.isna(value) else significant(value)


def _p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else number(value)

"""The study as one HTML page that needs no other file."""

import base64
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from cmw_ml.formulas.codes import CODES
from cmw_ml.formulas.definition import Definition
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.validation.findings import WHERE, generator_note
from cmw_ml.learning.validation.verdict import deciding_scores, on_all_walls, paired_errors
from cmw_ml.messages.phrases import number, quoted, significant
from cmw_ml.reporting.campaign_plots import CONTENDERS
from cmw_ml.reporting.equation import WrittenEquation, written_equation
from cmw_ml.reporting.equation_statements import design_values, limits_of_factors, statements, unpredictable
from cmw_ml.reporting.findings import findings, named_notes, verdict
from cmw_ml.reporting.names import in_sentence, readable, with_names, worded
from cmw_ml.reporting.results import Results
from cmw_ml.reporting.study_tables import factors_table, group_tables, inputs_table, ranked_scores, ranking_table
from cmw_ml.walls.audit import DOUBTS, KINDS
from cmw_ml.walls.study_columns import StudyColumns

_WORST_WALLS = 10
_MOST_DOUBTS = 10  # Of each kind.


def render_report(results: Results, figures: dict[str, bytes], params: str) -> str:
    """Return the page. `figures` are by file name, and `params` is the settings as YAML."""
    scores = ranked_scores(results)
    written = written_equation(results)
    published = set(results.comparison["name"]) - set(results.own_formulas)
    compared = {name: definition for name, definition in (FORMULAS | CODES).items() if name in published}
    return _template(results).render(
        results=results,
        target=results.target,
        provenance=results.provenance,
        record=results.predictor.record,
        findings=findings(results),
        unpredictable=unpredictable(results),
        verdict=[sentence for sentence in verdict(results) if sentence != unpredictable(results)],
        step_notes=named_notes(results),
        where=WHERE,
        generator_note=with_names(generator_note(results.target, results.provenance), ()),
        images={name: base64.b64encode(png).decode() for name, png in figures.items() if name.endswith(".png")},
        written=written,
        equation=_equation_parts(written) if written else None,
        ranking=ranking_table(results),
        factors=factors_table(results),
        limits_of_factors=limits_of_factors(results),
        groups=group_tables(results),
        spread=results.walls[[*results.inputs, results.target.name]].describe().to_dict(),
        kinds={name: results.walls[name].value_counts().to_dict() for name in results.data.get("words", ())},
        gaps=_gap_scores(results),
        same_walls=_same_walls(results),
        ranked=scores.to_dict("index"),
        definitions=compared,
        verifications=_by_verification(compared),
        regressions=_regressions(results),
        influential=_influential_walls(results),
        importance=_importance(results),
        worst=_worst_walls(results),
        anchor=_anchor(results),
        local_tests=_local_tests(results),
        params=params,
        table_warnings=[warning for warning in results.data["warnings"] if warning not in verdict(results)],
        audit_kinds=KINDS,
        audit=_audit(results),
    )


def _template(results: Results) -> Template:
    environment = Environment(
        loader=PackageLoader("cmw_ml.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": number,
        "show": results.target.show,
        "digits": _digits,
        "p": _p_value,
        "readable": partial(readable, own=results.own_formulas),
        "in_sentence": in_sentence,
        "symbol": lambda name: results.columns[name].symbol,
        "record": lambda name: results.columns[name],
    }
    return environment.get_template("report.html")


def _equation_parts(written: WrittenEquation) -> dict[str, Any]:
    """Return what the page says of the equation at its top, and further down, with nothing said twice."""
    results = written.results
    own_weaknesses = written.predictor.record.found_weaknesses
    said = results.predictor.record.found_weaknesses
    cautions = [
        worded(replace(finding, simulated=False), results.metrics[results.protocol])
        for finding in own_weaknesses
        if replace(finding, model=results.predictor.model) not in said
    ]
    shown_elsewhere = ("Caution", "Definitions", "Data", "Design values")
    return {
        "inputs": inputs_table(written),
        "cautions": cautions,
        "design_values": design_values(written),
        "statements": {topic: text for topic, text in statements(written).items() if topic not in shown_elsewhere},
    }


def _by_verification(definitions: dict[str, Definition]) -> dict[str, list[str]]:
    """Return each statement of how a formula was checked, once, with the formulas that it is about."""
    names: dict[str, list[str]] = {}
    for name, definition in definitions.items():
        names.setdefault(definition.verification, []).append(name)
    return names


def _regressions(results: Results) -> dict[Any, Any]:
    regressions = {}
    for model, rows in results.regression.groupby("model", sort=False):
        regressions[model] = {"equation": equation(rows, results.columns), "terms": rows.to_dict("records")}
    return regressions


def _influential_walls(results: Results) -> list[Any]:
    """Return the walls that sway the regression, the most influential first."""
    walls = results.influence.query("influential and model == 'regression'")
    return walls.sort_values("cooks_distance", ascending=False, na_position="first").to_dict("records")


def _importance(results: Results) -> dict[Any, Any]:
    """Return each input's share, by model and method."""
    groups = results.importance.groupby(["model", "method"], sort=False)
    return {key: rows.set_index("input")["importance"].to_dict() for key, rows in groups}


def _worst_walls(results: Results) -> list[Any]:
    """Return the walls that the predictor missed by most."""
    walls = results.walls.filter(["specimen", "campaign"])
    walls["observed"] = results.walls[results.target.name]
    walls["predicted"] = results.left_out(results.predictor.model)
    error = (walls["observed"] - walls["predicted"]).abs()
    return walls.loc[error.nlargest(_WORST_WALLS).index].to_dict("records")


def _anchor(results: Results) -> str:
    """Return what the anchored model starts from, in words."""
    if results.anchor is None:
        return "the walls' geometric mean"
    if results.anchor in FORMULAS:
        return FORMULAS[results.anchor].source
    return f"your formula {quoted(results.data['anchor']['name'])}"


def _local_tests(results: Results) -> dict[str, Any]:
    """Return each contender's scores by the number of local tests, under its label."""
    found = {}
    for model, style in CONTENDERS.items():
        if len(results.local_tests) and model in set(results.local_tests["model"]):
            rows = results.local_tests[results.local_tests["model"] == model]
            found[style["label"]] = rows.set_index("local_tests").to_dict("index")
    return found


def _audit(results: Results) -> dict[str, dict[str, Any]]:
    """Return, for each kind that the audit found, how many there are and the first doubts."""
    if results.audit is None:
        return {}
    return {
        str(kind): {"count": len(rows), "first": rows[:_MOST_DOUBTS].to_dict("records") if kind in DOUBTS else []}
        for kind, rows in results.audit.groupby("kind", sort=False)
    }


def _gap_scores(results: Results) -> dict[Any, Any]:
    """Return each model's scores on the complete walls and on the imputed ones."""
    if results.gaps.empty:
        return {}
    deciding = results.gaps[results.gaps["protocol"] == results.protocol]
    return {model: rows.set_index("subset").to_dict("index") for model, rows in deciding.groupby("model", sort=False)}


def _same_walls(results: Results) -> dict[Any, Any]:
    """Return each formula that lacks some walls, with the predictor's MAE on those that it has."""
    scores = deciding_scores(results.comparison)
    paired = paired_errors(results.comparison, results.same_walls, results.predictor.model)
    return scores[~on_all_walls(scores)].join(paired["model_mae"]).to_dict("index")


def equation(terms: pd.DataFrame, columns: StudyColumns | None = None) -> str:
    """Return one model's rows of regression.csv, written like Eq. 8."""
    (_, intercept), *slopes = terms.set_index("term")["coefficient"].dropna().items()
    records = columns or StudyColumns()
    parts = [f"{'−' if value < 0 else '+'} {_digits(abs(value))} {records[name].symbol}" for name, value in slopes]
    return " ".join([f"{records.target.symbol} = {_digits(intercept)}", *parts])


def _digits(value: float) -> str:
    return "n/a" if pd.isna(value) else significant(value)


def _p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else number(value)

"""The study's results in plain sentences, for the printed summary and the top of the report."""

import textwrap

import pandas as pd

from cmw_ml.formulas.codes import CODES
from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.learning.models import BASELINE, EQUATION
from cmw_ml.learning.predictors.record import coverage_sentence
from cmw_ml.learning.validation.findings import GENERATOR_NOTE, WHERE
from cmw_ml.learning.validation.verdict import (
    MIN_GROUPS,
    clearly_beats_mean,
    deciding_scores,
    on_all_walls,
    paired_errors,
)
from cmw_ml.messages.phrases import count, listing, number
from cmw_ml.reporting.equation import written_equation
from cmw_ml.reporting.names import in_sentence, readable, with_names, worded
from cmw_ml.reporting.results import Results
from cmw_ml.walls.audit import DOUBTS, KINDS

_MAIN_SHARE = 0.15
_LEADERS = 3


def findings(results: Results) -> dict[str, str]:
    """A few sentences on a study's `results`, under each of the questions that a reader comes with."""
    record = results.predictor.record
    found = {
        "Data": results.provenance.statement,
        "Audit": _audit(results),
        "Model": _model(results),
        "Error": " ".join([_error(results), *named_notes(results)["evaluate"]]),
        "Against the mean and the formulas": _standing(results),
        "Inputs that matter": _inputs(results),
        "Equation": _equation(results),
        "Intervals": coverage_sentence(record.coverage),
        "Gaps": _gaps(results),
        "Campaigns": _campaigns(results) if results.scatter else "",
    }
    return {topic: text for topic, text in found.items() if text}


def named_notes(results: Results) -> dict[str, list[str]]:
    """Each step's notes, with readable names."""
    models = results.metrics[RANDOM]
    return {step: [with_names(note, models) for note in notes] for step, notes in results.notes.items()}


def closing(results: Results) -> str:
    """What a study says as it ends: the finding with what qualifies it, and a short ranking."""
    model, scores = results.predictor.model, _ranked(results)
    finding = [_model(results), _own_error(results), *named_notes(results)["evaluate"], *_verdict(results)]
    published = scores.index[scores["kind"] != "model"]
    shown = {*scores.index[:_LEADERS], model, BASELINE, *published[:1]}
    title = f"Rank of {len(scores)}, {WHERE[results.protocol]}"
    ranking = [(title, "MAE (MPa)", "")]
    for rank, (name, mae) in enumerate(zip(scores.index, scores["mae"], strict=True), start=1):
        if name in shown:
            unchecked = name in CODES and not CODES[name].read_in_official_text
            remark = "the predictor" if name == model else "not checked against the official text" if unchecked else ""
            remark = "from your table" if name in results.own_formulas else remark
            ranking.append((f"{rank:2}  {readable(name, results.own_formulas)}", number(mae), remark))
    width = max(len(name) for name, _, _ in ranking)
    lines = [f"{name:{width}}  {mae:>9}  {remark}".rstrip() for name, mae, remark in ranking]
    return "\n".join(
        [_wrapped(results.provenance.statement, 100, ""), _wrapped(_qualified(finding, results), 100, ""), "", *lines]
    )


def summary(results: Results) -> str:
    """The findings, both protocols side by side, and what could not be estimated."""
    table = pd.concat(
        {
            WHERE[str(protocol)]: rows.set_index("name")[["r", "mae", "rmse", "r2", "bias", "cov"]]
            for protocol, rows in results.comparison.groupby("protocol", sort=False)
        },
        axis=1,
    ).rename_axis(None)
    partial = deciding_scores(results.comparison).drop(_ranked(results).index)["walls"]
    table = table.rename({name: f"{name} (only {walls} walls)" for name, walls in partial.items()})
    notes = [note for step in ("regression", "sensitivity", "local_tests", "compare") for note in results.notes[step]]
    return "\n\n".join(
        [
            "\n".join(_wrapped(f"{topic}: {text}") for topic, text in findings(results).items()),
            f"Scores on {results.provenance.label}; MAE and RMSE in MPa. Formulas are not fitted, so theirs repeat.\n"
            + table.to_string(float_format=number, na_rep="n/a"),
            "\n".join(_wrapped(f"Note: {note}") for note in notes),
        ]
    ).rstrip()


def _ranked(results: Results) -> pd.DataFrame:
    """A formula that lacks some walls has no rank."""
    scores = deciding_scores(results.comparison)
    return scores[on_all_walls(scores)]


def _wrapped(text: str, width: int = 116, indent: str = "  ") -> str:
    return textwrap.fill(text, width, subsequent_indent=indent, break_on_hyphens=False)


def _audit(results: Results) -> str:
    """Say what the audit doubts, if anything."""
    if results.audit is None:
        return ""
    found = results.audit["kind"].value_counts()
    sentences = [f"{KINDS[kind]}: {found[kind]}." for kind in DOUBTS if kind in found]
    if results.has_twins:
        sentences.append("A model may have seen a wall of an unseen campaign, so the scores may be optimistic.")
    return " ".join([*sentences, "The audit changes nothing: see audit.csv."]) if sentences else ""


def _model(results: Results) -> str:
    record = results.predictor.record
    choice = worded(record.found_selection, results.metrics[RANDOM], "It")
    identifier = "" if record.model == EQUATION else f" ({record.model})"
    return f"The predictor is {in_sentence(record.model)}{identifier}. {choice}"


def _own_error(results: Results) -> str:
    mean = results.walls["tau"].mean()
    own = deciding_scores(results.comparison).loc[results.predictor.model]
    text = (
        f"Its mean absolute error {WHERE[results.protocol]} is {own['mae']:.3f} MPa (95 % interval "
        f"{own['mae_low']:.3f} to {own['mae_high']:.3f}), where the mean strength is {mean:.2f} MPa."
    )
    if own["bootstrap_groups"] < MIN_GROUPS:
        text += f" With only {own['bootstrap_groups']} campaigns, that interval is too narrow."
    return text


def _error(results: Results) -> str:
    text, scores = _own_error(results), results.predictor.scores
    if results.protocol == BY_CAMPAIGN:
        text += f" Random folds give {scores[RANDOM]['mae']:.3f} MPa, but a new wall comes from an unseen campaign."
    return text


def _verdict(results: Results) -> list[str]:
    """Whether the predictor beats the mean, and what it loses to."""
    scores, model = deciding_scores(results.comparison), results.predictor.model
    models = results.metrics[RANDOM]
    sentences = [worded(finding, models) for finding in results.predictor.record.found_weaknesses]
    if clearly_beats_mean(scores.loc[model]):
        baseline = scores.loc[BASELINE, "mae"]
        beats = f"{model} beats predicting the mean (MAE {baseline:.3f} MPa) {WHERE[results.protocol]}."
        sentences.insert(0, with_names(beats, models, model))
    return sentences


def _standing(results: Results) -> str:
    scores, sentences, theirs = _ranked(results), _verdict(results), results.own_formulas
    lacking = len(deciding_scores(results.comparison)) - len(scores)
    own, published = scores.loc[results.predictor.model], scores[scores["kind"] != "model"]
    if len(published) and own["mae"] < (rival := published.iloc[0])["mae"]:
        formulas = "formula that has all the walls" if lacking else "formula" if theirs else "published formula"
        sentences.append(
            f"Its MAE is lower than that of every {formulas}, of which {in_sentence(str(rival.name), theirs)} "
            f"is the closest ({rival['mae']:.3f} MPa)."
        )
    if lacking:
        paired = paired_errors(results.comparison, results.same_walls, results.predictor.model).drop(published.index)
        sentences.append(
            f"Of the formulas that lack some walls, it beats {(paired['model_mae'] < paired['mae']).sum()} of "
            f"{lacking}, each on the walls that the formula has."
        )
    if tied := [in_sentence(name, theirs) for name in scores.index[1:] if scores.loc[name, "mae_minus_best_low"] <= 0]:
        lowest = in_sentence(scores.index[0], theirs)
        sentences.append(f"The lowest MAE is that of {lowest}; the gap to {listing(tied)} is within the noise.")
    return _qualified(sentences, results)


def _qualified(sentences: list[str], results: Results) -> str:
    """Of simulated walls it is said, once, that the ranking is no evidence."""
    text, note = " ".join(sentences), with_names(GENERATOR_NOTE, ())
    return f"{text} {note}" if results.provenance.simulated and note not in text else text


def _equation(results: Results) -> str:
    if (equation := written_equation(results)) is None:
        return ""
    mae = equation.predictor.scores[results.protocol]["mae"]
    units = [f"{each.symbol} in {each.column.unit}" for each in equation.terms if each.column and each.column.unit]
    with_units = f", with {listing(units)}" if units else ""
    return f"{equation.text}, in MPa{with_units}. Its MAE {WHERE[results.protocol]} is {number(mae)} MPa."


def _gaps(results: Results) -> str:
    if results.gaps.empty:
        return ""
    own = results.gaps[
        (results.gaps["model"] == results.predictor.model) & (results.gaps["protocol"] == results.protocol)
    ]
    walls, mae = (own.set_index("subset")[column] for column in ("walls", "mae"))
    inputs = listing(f"{name} for {count(blank, 'wall')}" for name, blank in results.data["gaps"].items())
    text = f"Inputs were filled for {walls['filled']} of the {len(results.walls)} walls, inside each fold: {inputs}."
    if "complete" not in mae:
        return f"{text} No wall is complete."
    return (
        f"{text} The predictor's MAE {WHERE[results.protocol]} is {mae['complete']:.3f} MPa on the "
        f"{count(walls['complete'], 'complete wall')}, and {mae['filled']:.3f} MPa on the "
        f"{count(walls['filled'], 'filled wall')}."
    )


def _campaigns(results: Results) -> str:
    between, within = (values["median"] for values in (results.scatter or {}).values())
    text = f"About the anchored model, ln τ scatters by {between:.2f} between campaigns and by {within:.2f} within one."
    if not results.local_tests.empty:
        mae = results.local_tests.query("model == 'anchored'").set_index("local_tests")["mae"]
        text += (
            f" On the {results.local_tests['walls'].iloc[0]} walls of the larger campaigns, its MAE is {mae[0]:.3f} "
            f"MPa with no test of the wall's own campaign, {mae[1]:.3f} with one and {mae[3]:.3f} with three."
        )
    return text


def _inputs(results: Results) -> str:
    model, table = results.predictor.model, results.importance
    rows = table[(table["model"] == model) & (table["method"] == "1d")]
    shares = rows.set_index("input")["importance"].dropna().sort_values(ascending=False)
    if shares.empty:
        return f"Not estimated: the prediction of {in_sentence(model)} does not move with any one input."
    main = shares[shares >= min(_MAIN_SHARE, shares.iloc[0])]
    named = listing(f"{results.columns[str(name)].symbol} ({100 * share:.0f} %)" for name, share in main.items())
    text = f"The prediction of {in_sentence(model)} moves most with {named}, as shares of its variance."
    if not clearly_beats_mean(deciding_scores(results.comparison).loc[model]):
        text += " Since it does not clearly beat the mean, this describes the model more than the walls."
    return text

"""The study's results in plain sentences, for the printed summary and the top of the report."""

import textwrap

import pandas as pd

from cmw_ml.learning.description import coverage_sentence
from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.learning.models import BASELINE
from cmw_ml.learning.verdict import GENERATOR_NOTE, MIN_GROUPS, WHERE, clearly_beats_mean, deciding_scores
from cmw_ml.phrases import listing, number
from cmw_ml.reporting.results import Results

_MAIN_SHARE = 0.15


def findings(results: Results) -> dict[str, str]:
    """A few sentences under each of the questions that a reader comes with."""
    record = results.predictor.record
    found = {
        "Data": results.provenance.statement,
        "Model": " ".join([f"The predictor is {record.model}.", record.notes[-1].replace(record.model, "It", 1)]),
        "Error": " ".join([_error(results), *results.notes["evaluate"]]),
        "Against the mean and the formulas": _standing(results),
        "Inputs that matter": _inputs(results),
        "Intervals": coverage_sentence(record.coverage),
    }
    return found | ({"Campaigns": _campaigns(results)} if results.scatter else {})


def summary(results: Results) -> str:
    """The findings, both protocols side by side, and what could not be estimated."""
    table = pd.concat(
        {
            WHERE[str(protocol)]: rows.set_index("name")[["r", "mae", "rmse", "r2", "bias", "cov"]]
            for protocol, rows in results.comparison.groupby("protocol", sort=False)
        },
        axis=1,
    ).rename_axis(None)
    notes = [note for step in ("regression", "sensitivity", "local_tests", "compare") for note in results.notes[step]]
    return "\n\n".join(
        [
            "\n".join(_wrapped(f"{topic}: {text}") for topic, text in findings(results).items()),
            f"Scores on {results.provenance.label}; MAE and RMSE in MPa. Formulas are not fitted, so theirs repeat.\n"
            + table.to_string(float_format=number, na_rep="n/a"),
            "\n".join(_wrapped(f"Note: {note}") for note in notes),
        ]
    ).rstrip()


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 116, subsequent_indent="  ", break_on_hyphens=False)


def _error(results: Results) -> str:
    scores, mean = results.predictor.scores, results.walls["tau"].mean()
    own = deciding_scores(results.comparison).loc[results.predictor.model]
    text = (
        f"Its mean absolute error {WHERE[results.protocol]} is {own['mae']:.3f} MPa (95 % interval "
        f"{own['mae_low']:.3f} to {own['mae_high']:.3f}), where the mean strength is {mean:.2f} MPa."
    )
    if own["bootstrap_groups"] < MIN_GROUPS:
        text += f" With only {own['bootstrap_groups']} campaigns, that interval is too narrow."
    if results.protocol == BY_CAMPAIGN:
        text += f" Random folds give {scores[RANDOM]['mae']:.3f} MPa, but a new wall comes from an unseen campaign."
    return text


def _standing(results: Results) -> str:
    scores, model = deciding_scores(results.comparison), results.predictor.model
    own, published = scores.loc[model], scores[scores["kind"] != "model"]
    sentences = list(results.predictor.record.weaknesses)
    if clearly_beats_mean(own):
        baseline = scores.loc[BASELINE, "mae"]
        sentences.insert(0, f"{model} beats predicting the mean (MAE {baseline:.3f} MPa) {WHERE[results.protocol]}.")
    if len(published) and own["mae"] < (rival := published.iloc[0])["mae"]:
        sentences.append(
            f"Its MAE is lower than that of every published formula, of which {rival.name} is the closest "
            f"({rival['mae']:.3f} MPa)."
        )
    if tied := [name for name in scores.index[1:] if scores.loc[name, "mae_minus_best_low"] <= 0]:
        sentences.append(
            f"The lowest MAE is that of {scores.index[0]}; the gap to {listing(tied)} is within the noise."
        )
    if results.provenance.simulated and not any(GENERATOR_NOTE in sentence for sentence in sentences):
        sentences.append(GENERATOR_NOTE)
    return " ".join(sentences)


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
        return f"Not estimated: the prediction of {model} does not move with any one input."
    main = shares[shares >= min(_MAIN_SHARE, shares.iloc[0])]
    named = listing(f"{name} ({100 * share:.0f} %)" for name, share in main.items())
    text = f"The prediction of {model} moves most with {named}, as shares of its variance."
    if not clearly_beats_mean(deciding_scores(results.comparison).loc[model]):
        text += " Since it does not clearly beat the mean, this describes the model more than the walls."
    return text

"""The study's results in plain sentences, for the printed summary and the report."""

import textwrap
from dataclasses import replace

import pandas as pd

from cmw_ml.formulas.codes import CODES
from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.learning.models import BASELINE, EQUATION
from cmw_ml.learning.predictors.record import coverage_sentence
from cmw_ml.learning.validation.findings import WHERE, generator_note
from cmw_ml.learning.validation.verdict import MIN_GROUPS, clearly_beats_mean, deciding_scores, paired_errors
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.reporting.equation import written_equation
from cmw_ml.reporting.equation_statements import unpredictable
from cmw_ml.reporting.names import in_sentence, readable, with_names, worded
from cmw_ml.reporting.results import Results
from cmw_ml.reporting.study_tables import leaders, ranked_scores
from cmw_ml.walls.audit import DOUBTS, KINDS

_MAIN_SHARE = 0.15
_MOST_TIES = 3
_UNSAFE_SHARE = 0.1  # Twice the share that should fall below a characteristic value.
_MOST_UNSAFE_GROUPS = 3


def findings(results: Results) -> dict[str, str]:
    """Return a few sentences on a study's `results`, under each of the questions that a reader comes with."""
    found = {
        "Data": results.provenance.statement,
        "Target": _target(results),
        "Audit": _audit(results),
        "Model": _model(results),
        "Error": " ".join([_error(results), *named_notes(results)["evaluate"]]),
        "Against the mean and the formulas": _standing(results),
        "Inputs that matter": _inputs(results),
        "Equation": _equation(results),
        "Groups": _groups(results),
        "Intervals": coverage_sentence(results.predictor.record.coverage, results.target),
        "Gaps": _missing_values(results),
        "Campaigns": _campaigns(results),
    }
    return {topic: text for topic, text in found.items() if text}


def named_notes(results: Results) -> dict[str, list[str]]:
    """Return each step's notes, with readable names."""
    models = results.metrics[RANDOM]
    return {step: [with_names(note, models) for note in notes] for step, notes in results.notes.items()}


def closing(results: Results) -> str:
    """Return what a study says as it ends: the finding with what qualifies it, and a short ranking."""
    sentences = [
        _target(results),
        _model(results),
        _own_error(results),
        *named_notes(results)["evaluate"],
        *verdict(results),
    ]
    finding = _qualified([*sentences, _groups(results)], results)

    title = f"Rank of {len(ranked_scores(results))}, {WHERE[results.protocol]}"
    ranking = [(title, results.target.with_unit("MAE"), "")]
    for name, row in leaders(results).iterrows():
        label = f"{row['rank']:2}  {readable(str(name), results.own_formulas)}"
        ranking.append((label, results.target.show(row["mae"]), _remark(results, str(name))))
    width = max(len(label) for label, _, _ in ranking)
    lines = [f"{label:{width}}  {mae:>9}  {remark}".rstrip() for label, mae, remark in ranking]
    return "\n".join([_wrapped(results.provenance.statement, 100, ""), _wrapped(finding, 100, ""), "", *lines])


def _remark(results: Results, name: str) -> str:
    if name in results.own_formulas:
        return "from your table"
    if name == results.predictor.model:
        return "the predictor"
    if name in CODES and not CODES[name].read_in_official_text:
        return "not checked against the official text"
    return ""


def summary(results: Results) -> str:
    """Return the findings, the scores of both protocols side by side, and what could not be estimated."""
    by_protocol = {}
    for protocol, rows in results.comparison.groupby("protocol", sort=False):
        by_protocol[WHERE[str(protocol)]] = rows.set_index("name")[["r", "mae", "rmse", "r2", "bias", "cov"]]
    table = pd.concat(by_protocol, axis=1).rename_axis(None)
    unranked = deciding_scores(results.comparison).drop(ranked_scores(results).index)
    table = table.rename({name: f"{name} (only {walls} walls)" for name, walls in unranked["walls"].items()})
    title = (
        f"Scores on {results.provenance.label}; MAE and RMSE {results.target.in_unit}. "
        "Formulas are not fitted, so theirs repeat."
    )
    notes = [note for step in ("regression", "sensitivity", "local_tests", "compare") for note in results.notes[step]]
    parts = [
        "\n".join(_wrapped(f"{topic}: {text}") for topic, text in findings(results).items()),
        f"{title}\n{table.to_string(float_format=results.target.show, na_rep='n/a')}",
        "\n".join(_wrapped(f"Note: {note}") for note in notes),
    ]
    return "\n\n".join(parts).rstrip()


def _wrapped(text: str, width: int = 116, indent: str = "  ") -> str:
    return textwrap.fill(text, width, subsequent_indent=indent, break_on_hyphens=False)


def _target(results: Results) -> str:
    """Say what was learned, if it is not the usual target."""
    target = results.target
    return "" if target.is_strength else f"The {target.label}, {target.in_unit}. {target.caveat}".strip()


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
    identifier = "" if record.model == EQUATION else f" ({record.model})"
    anchor = f", anchored on {in_sentence(record.anchor, _own_anchor(results))}" if record.anchor else ""
    selection = worded(record.found_selection, results.metrics[RANDOM], "It")
    return f"The predictor is {in_sentence(record.model)}{identifier}{anchor}. {selection}"


def _own_anchor(results: Results) -> list[str]:
    anchor = results.data["anchor"]
    return [anchor["name"]] if anchor["column"] else []


def _own_error(results: Results) -> str:
    target = results.target
    mean = target.amount(results.walls[target.name].mean(), 2)
    own = deciding_scores(results.comparison).loc[results.predictor.model]
    text = (
        f"Its mean absolute error {WHERE[results.protocol]} is {target.amount(own['mae'])} (95 % interval "
        f"{target.show(own['mae_low'])} to {target.show(own['mae_high'])}), where the mean {target.noun} is {mean}."
    )
    if own["bootstrap_groups"] < MIN_GROUPS:
        text += f" With only {own['bootstrap_groups']} campaigns, that interval is too narrow."
    return text


def _error(results: Results) -> str:
    text = _own_error(results)
    if results.protocol == BY_CAMPAIGN:
        on_random_folds = results.target.amount(results.predictor.scores[RANDOM]["mae"])
        text += f" Random folds give {on_random_folds}, but a new wall comes from an unseen campaign."
    return text


def verdict(results: Results) -> list[str]:
    """Return whether the predictor beats the mean, and what it loses to."""
    scores = deciding_scores(results.comparison)
    model = results.predictor.model
    models = results.metrics[RANDOM]
    weaknesses = results.predictor.record.found_weaknesses
    sentences = [worded(replace(finding, simulated=False), models) for finding in weaknesses]
    if clearly_beats_mean(scores.loc[model]):
        baseline = results.target.amount(scores.loc[BASELINE, "mae"])
        beats = f"{model} beats predicting the mean (MAE {baseline}) {WHERE[results.protocol]}."
        sentences.insert(0, with_names(beats, models, model))
    return [*filter(None, [unpredictable(results)]), *sentences]


def _standing(results: Results) -> str:
    scores = ranked_scores(results)
    own_formulas = results.own_formulas
    sentences = verdict(results)
    formulas = scores[scores["kind"] != "model"]
    unranked = len(deciding_scores(results.comparison)) - len(scores)

    if len(formulas) and scores.loc[results.predictor.model, "mae"] < formulas["mae"].iloc[0]:
        kind = "formula" if own_formulas else "published formula"
        kind = "formula that has all the walls" if unranked else kind
        sentences.append(
            f"Its MAE is lower than that of every {kind}, of which {in_sentence(formulas.index[0], own_formulas)} "
            f"is the closest ({results.target.amount(formulas['mae'].iloc[0])})."
        )
    if unranked:
        paired = paired_errors(results.comparison, results.same_walls, results.predictor.model).drop(formulas.index)
        sentences.append(
            f"Of the formulas that lack some walls, it beats {(paired['model_mae'] < paired['mae']).sum()} of "
            f"{unranked}, each on the walls that the formula has."
        )
    tied = [in_sentence(name, own_formulas) for name in scores.index[1:] if scores.loc[name, "mae_minus_best_low"] <= 0]
    if tied:
        lowest = in_sentence(scores.index[0], own_formulas)
        sentences.append(
            f"The lowest MAE is that of {lowest}; the gap to {listing(tied, _MOST_TIES)} is within the noise."
        )
    return _qualified(sentences, results)


def _qualified(sentences: list[str], results: Results) -> str:
    """Join the sentences, and say once that a ranking on simulated walls is no evidence."""
    text = " ".join(filter(None, sentences))
    note = with_names(generator_note(results.target, results.provenance), ())
    return f"{text} {note}" if results.provenance.simulated and note not in text else text


def _equation(results: Results) -> str:
    equation = written_equation(results)
    if equation is None:
        return ""
    target = results.target
    units = [f"{each.symbol} in {each.column.unit}" for each in equation.inputs if each.column.unit]
    with_units = f", with {listing(units)}" if units else ""
    definitions = f" Here {'; '.join(equation.definitions)}." if equation.definitions else ""
    mae = target.amount(equation.predictor.scores[results.protocol]["mae"])
    return f"{equation.text}, {target.in_unit}{with_units}.{definitions} Its MAE {WHERE[results.protocol]} is {mae}."


def _groups(results: Results) -> str:
    """Name the groups of which too many walls fell below the predictor's characteristic value."""
    if results.groups.empty:
        return ""
    groups = results.groups[results.groups["name"] == results.predictor.model]
    groups = groups.assign(below=(groups["share_below_characteristic"] * groups["walls"]).round())
    unsafe = groups[(groups["share_below_characteristic"] > _UNSAFE_SHARE) & (groups["below"] >= 2)]
    if unsafe.empty:
        return ""
    counts = [
        f"{row['below']:.0f} of the {row['walls']} whose {row['column']} is {quoted(row['group'])}"
        for row in unsafe.sort_values("below", ascending=False, kind="stable").to_dict("records")
    ]
    return (
        "About 5 % of the walls should fall below the predictor's characteristic value, but "
        f"{listing(counts, _MOST_UNSAFE_GROUPS)} did."
    )


def _missing_values(results: Results) -> str:
    if results.gaps.empty:
        return ""
    is_own = (results.gaps["model"] == results.predictor.model) & (results.gaps["protocol"] == results.protocol)
    own = results.gaps[is_own].set_index("subset")
    walls = own["walls"]
    inputs = listing(f"{name} for {count(missing, 'wall')}" for name, missing in results.data["gaps"].items())
    text = f"Inputs were filled for {walls['filled']} of the {len(results.walls)} walls, inside each fold: {inputs}."
    if "complete" not in own.index:
        return f"{text} No wall is complete."
    mae = own["mae"].map(results.target.amount)
    return (
        f"{text} The predictor's MAE {WHERE[results.protocol]} is {mae['complete']} on the "
        f"{count(walls['complete'], 'complete wall')}, and {mae['filled']} on the "
        f"{count(walls['filled'], 'filled wall')}."
    )


def _campaigns(results: Results) -> str:
    if not results.scatter:
        return ""
    between = results.scatter["between"]["median"]
    within = results.scatter["within"]["median"]
    text = (
        f"About the anchored model, ln {results.target.symbol} scatters by {between:.2f} between campaigns and by "
        f"{within:.2f} within one."
    )
    if results.local_tests.empty:
        return text
    mae = results.local_tests.query("model == 'anchored'").set_index("local_tests")["mae"]
    return (
        f"{text} On the {results.local_tests['walls'].iloc[0]} walls of the larger campaigns, its MAE is "
        f"{results.target.amount(mae[0])} with no test of the wall's own campaign, {results.target.show(mae[1])} "
        f"with one and {results.target.show(mae[3])} with three."
    )


def _inputs(results: Results) -> str:
    model = results.predictor.model
    table = results.importance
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

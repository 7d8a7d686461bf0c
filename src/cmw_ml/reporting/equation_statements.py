"""What must go with the equation: its validity, scatter, design values, signs and stability; and equation.txt."""

import textwrap
from collections.abc import Mapping

from cmw_ml.learning.folds import BY_CAMPAIGN
from cmw_ml.learning.models import EQUATION
from cmw_ml.learning.models.anchor import formula_inputs
from cmw_ml.learning.models.equation import ANCHORED_POWER, LINEAR, POWER
from cmw_ml.learning.validation.design_values import MIN_CAMPAIGNS_FOR_DESIGN
from cmw_ml.learning.validation.findings import WHERE
from cmw_ml.learning.validation.verdict import deciding_scores, is_predictable
from cmw_ml.messages.phrases import listing, number, span
from cmw_ml.reporting.equation import LOWER_SHARE, NO_EQUATION, WrittenEquation, written_equation
from cmw_ml.reporting.names import in_sentence, worded
from cmw_ml.reporting.results import Results

SIGNIFICANT = 0.05
FACTORS_LIMITS = (
    "These factors are our adaptation of EN 1990, Annex D, which we know second-hand. They cover the scatter of the "
    "prediction alone. They do not cover the scatter of the materials, the loads, or walls unlike those of the table."
)
_FORMS = {POWER: "a power law", LINEAR: "a sum", ANCHORED_POWER: "the anchor times a power law"}
_MOST_RIVAL_TERMS = 3


def statements(equation: WrittenEquation) -> dict[str, str]:
    """Return what must go with the equation, by topic."""
    results = equation.results
    models = results.metrics[results.protocol]
    weaknesses = [worded(finding, models) for finding in equation.predictor.record.found_weaknesses]
    found = {
        "Caution": " ".join([unpredictable(results), *weaknesses, results.target.caveat]).strip(),
        "Definitions": "; ".join(equation.definitions),
        "Data": f"Fitted on {results.provenance.statement}",
        "Validity": _validity(equation),
        "Scatter": _scatter(equation),
        "Design values": f"{design_values(equation)} {limits_of_factors(results)}".strip(),
        "5 % lower value": _lower_value(equation),
        "Signs": _signs(equation),
        "Choice of terms": _choice(equation),
        "Left out": _left_out(equation),
    }
    return {topic: text for topic, text in found.items() if text}


def equation_text(results: Results) -> str:
    """Return the content of equation.txt, for the `results` of a study."""
    equation = written_equation(results)
    if equation is None:
        return f"{results.provenance.statement}\n{NO_EQUATION}\n"
    rows = [("Input", "Unit", "Range of validity")]
    rows += [(each.symbol, each.unit, each.validity) for each in equation.inputs]
    symbol_width = max(len(symbol) for symbol, _, _ in rows)
    unit_width = max(len(unit) for _, unit, _ in rows)
    paragraphs = [f"{topic}: {text}" for topic, text in statements(equation).items()]
    unit = f"   [{results.target.unit}]" if results.target.unit else ""
    parts = [
        f"An equation for the {results.target.label} of {results.provenance.label}",
        f"  {equation.text}{unit}",
        "\n".join(f"  {symbol:{symbol_width}}  {unit:{unit_width}}  {validity}" for symbol, unit, validity in rows),
        "\n".join(textwrap.fill(text, 116, subsequent_indent="  ", break_on_hyphens=False) for text in paragraphs),
        f"LaTeX:\n\\begin{{equation}}\n  {equation.latex}\n\\end{{equation}}",
    ]
    return "\n\n".join(parts) + "\n"


def unpredictable(results: Results) -> str:
    """Return a plain warning if no model predicts the target better than its mean does."""
    if is_predictable(results.comparison):
        return ""
    return (
        f"The {results.target.label} cannot be predicted from this table: no model clearly beats the mean "
        f"{WHERE[results.protocol]}."
    )


def design_values(equation: WrittenEquation) -> str:
    """Return the equation's characteristic and design factors, with the share of the walls below each."""
    factors = equation.predictor.record.design_factors
    characteristic = factors.get("characteristic_factor")
    design = factors.get("design_factor")
    if characteristic is None:
        return ""
    symbol = equation.results.target.symbol
    below = f"{percent(factors['share_below_characteristic'])} of the walls fell below it"
    where = WHERE[equation.results.protocol]
    text = f"For the characteristic value, multiply {symbol} by {characteristic:.3f}; {where}, {below}."
    if design is None:
        return text
    return (
        f"{text} For the design value, multiply {symbol} by {design:.3f}; {percent(factors['share_below_design'])} "
        f"fell below it. The partial factor is their ratio, {characteristic / design:.2f}."
    )


def limits_of_factors(results: Results) -> str:
    """Return what the characteristic and design factors do not cover, and why one is missing."""
    if "characteristic_factor" not in results.comparison:
        return ""
    if results.protocol != BY_CAMPAIGN:
        return (
            f"{FACTORS_LIMITS} Campaigns could not be left out, so the walls are taken as independent: the "
            "characteristic factor is likely to be too high, and there is no design factor."
        )
    if deciding_scores(results.comparison)["design_factor"].isna().any():
        return f"{FACTORS_LIMITS} A design factor needs {MIN_CAMPAIGNS_FOR_DESIGN} campaigns."
    return FACTORS_LIMITS


def percent(share: float | None) -> str:
    """Return a share in per cent."""
    text = number(None if share is None else 100 * share, 1)
    return text if text == number(None) else f"{text} %"


def _validity(equation: WrittenEquation) -> str:
    target = equation.results.target
    sentences = [target.meaning, "The ranges are those of the table's walls. Do not use the equation outside them."]
    if equation.anchor and equation.anchor.limits and equation.anchor.limits[0] < equation.model.floor_:
        floor = f"{equation.model.floor_:g} {target.unit}".rstrip()
        sentences.append(f"Where {equation.anchor.symbol} is below {floor}, that value stands in for it.")
    shown = {each.name for each in equation.inputs}
    spans = []
    for name, limits in equation.predictor.ranges.items():
        column = equation.predictor.columns[name]
        if equation.shown_name(name) not in shown:
            spans.append(f"{column.symbol} from {span(*limits)} {column.unit}".rstrip())
    if spans:
        sentences.append(f"The walls also had {listing(spans)}.")
    return " ".join(filter(None, sentences))


def _scatter(equation: WrittenEquation) -> str:
    results = equation.results
    scores = equation.predictor.scores[results.protocol]
    where = WHERE[results.protocol].capitalize()
    mae = results.target.amount(scores["mae"])
    if scores["cov"] is None:
        text = f"{where}, the MAE is {mae}. Some predictions are near or below zero, so there is no mean ratio or COV."
    else:
        text = (
            f"{where}, {results.observed.lower()} / predicted has a mean of {number(scores['bias'], 2)} and a "
            f"COV of {number(scores['cov'], 2)}, and the MAE is {mae}."
        )
    log_scatter = equation.predictor.record.log_scatter
    if log_scatter is not None and scores["cov"] is not None:
        text += f" The standard deviation of its logarithm is {log_scatter:.2f}."
    best = results.predictor
    if best.model != EQUATION:
        best_mae = results.target.amount(best.scores[results.protocol]["mae"])
        text += f" The predictor, {in_sentence(best.model)}, has an MAE of {best_mae}."
    if results.protocol != BY_CAMPAIGN:
        text += " Campaigns could not be left out, so the scatter for a wall from elsewhere is likely to be larger."
    return text


def _lower_value(equation: WrittenEquation) -> str:
    if equation.factor is None:
        return f"Not estimated: it needs {round(1 / LOWER_SHARE) - 1} walls."
    return (
        f"Multiply {equation.results.target.symbol} by {equation.factor:.4g}. "
        f"{WHERE[equation.results.protocol].capitalize()}, 5 % of the walls fell below that value. It is a count of "
        "those walls, and no design value: it includes no safety factor."
    )


def _signs(equation: WrittenEquation) -> str:
    """Say which signs the search assumed, and which fixed term goes against its sign."""
    model = equation.model
    symbol = equation.results.target.symbol
    columns = equation.predictor.columns
    rising = [columns[name].symbol for name, sign in model.signs_.items() if sign > 0]
    falling = [columns[name].symbol for name, sign in model.signs_.items() if sign < 0]
    rules = []
    if rising:
        rules.append(f"does not fall with a higher {listing(rising, last='or')}")
    if falling:
        rules.append(f"does not rise with a higher {listing(falling, last='or')}")
    if not rules:
        return ""
    text = f"It is an assumption that {symbol} {', and '.join(rules)}; models.options.equation.signs changes it."
    if equation.anchor:
        text += " An input's effect includes its share in the anchor, for the median wall."
    if model.wrong_signs_:
        wrong = listing(columns[name].symbol for name in model.wrong_signs_)
        text += f" The terms that you fixed go against it for {wrong}."
    return text


def _choice(equation: WrittenEquation) -> str:
    record = equation.predictor.record
    is_form_fixed = record.options.get("form") is not None
    if record.options.get("terms") is not None:
        refitted = "fitted their coefficients" if is_form_fixed else "chose the form and fitted the coefficients"
        return (
            f"You fixed the terms, and each fold only {refitted}. If you chose them by their scores on these walls, "
            "the scores are optimistic."
        )
    chosen = "terms" if is_form_fixed else "form and terms"
    sentences = [f"The scores are those of the whole method: each fold chose its own {chosen} from its training walls."]
    if not equation.terms:
        what = "the anchor times a constant" if equation.anchor else "a constant"
        sentences.insert(0, f"No input lowered the error, so the equation is {what}.")
    if record.stability.get("halves"):
        sentences.append(_stability(equation, record.stability, is_form_fixed))
    return " ".join(sentences)


def _stability(equation: WrittenEquation, stability: Mapping, is_form_fixed: bool) -> str:
    columns = equation.predictor.columns
    times = stability["terms"]
    own = [term.name for term, _ in equation.terms]
    choices = [f"{columns[name].symbol} in {times.get(name, 0)}" for name in own]
    if not is_form_fixed:
        form = equation.model.form_
        choices.insert(0, f"{_FORMS[form]} in {stability['forms'].get(form, 0)}")
    text = f"The search was repeated on {stability['halves']} random halves of the {stability['halves_of']}."
    if choices:
        text += f" It chose {listing(choices)}."
    rivals = [f"{columns[name].symbol} in {number}" for name, number in times.items() if name not in own]
    if rivals:
        text += f" Of the other inputs, it chose {listing(rivals[:_MOST_RIVAL_TERMS])}."
    return text


def _left_out(equation: WrittenEquation) -> str:
    """Name the inputs that the mixed model finds significant, and that the equation does not take."""
    results = equation.results
    if "mixed_p_value" not in results.regression:
        return ""
    p_values = results.regression.query("model == 'regression'").set_index("term")["mixed_p_value"]
    used = {each.name for each in equation.inputs}
    if equation.anchor:
        used |= set(formula_inputs(equation.model.formula))
    headers = {each.column.header for each in equation.inputs} - {""}
    used |= {name for name in results.inputs if results.columns[name].header in headers}
    left_out = []
    for name in results.inputs:
        own_terms = (p_values.index == name) | p_values.index.str.startswith(f"[{name} = ")
        lowest = p_values[own_terms].min()
        if lowest < SIGNIFICANT and name not in used and equation.shown_name(name) not in used:
            left_out.append(
                f"{results.columns[name].symbol} ({'p < 0.001' if lowest < 0.001 else f'p = {lowest:.3f}'})"
            )
    if not left_out:
        return ""
    return f"The mixed model finds {listing(left_out)} significant, but the equation has no such term."

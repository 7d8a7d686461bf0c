"""The study's equation, written out as text and as LaTeX, with all that a reader needs to use it."""

import re
import textwrap
import unicodedata
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from cmw_ml.learning.folds import BY_CAMPAIGN
from cmw_ml.learning.models import EQUATION
from cmw_ml.learning.models.encoding import own_estimator
from cmw_ml.learning.models.equation import POWER, Term
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.validation.findings import WHERE
from cmw_ml.messages.phrases import count, listing, number, quoted, span
from cmw_ml.reporting.names import in_sentence, worded
from cmw_ml.reporting.results import Results
from cmw_ml.reporting.style import MATH_SYMBOLS
from cmw_ml.walls.study_columns import StudyColumn

NO_EQUATION = "This study has no equation. To get one, add equation to models.names, or to --models."
NOT_KNOWN = "(not known)"
_LOWER_SHARE = 0.05
_EXPONENT = re.compile(r"(?<![\w{.])(\d(?:\.\d+)?)e(-?\d+)")
_LATEX_SIGNS = {"_": r"\_", "%": r"\%", "&": r"\&", "#": r"\#", "$": r"\$", "{": r"\{", "}": r"\}", " ": r"\ "}
_LATEX_SIGNS |= {"·": r"\cdot ", "×": r"\times "}
_LATEX_SIGNS |= {
    letter: f"\\{unicodedata.name(letter).split()[-1].lower().replace('lamda', 'lambda')} "
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}


@dataclass(frozen=True)
class WrittenTerm:
    """An input of the equation. A number has its `limits`, and a word has a coefficient for each of its `kinds`."""

    term: Term
    unit: str
    limits: tuple[float, float] | None = None
    kinds: dict[str, float] = field(default_factory=dict)
    column: StudyColumn | None = None

    @property
    def plain_symbol(self) -> str:
        return self.column.symbol if self.column else self.term.name

    @property
    def symbol(self) -> str:
        return f"k({self.plain_symbol})" if self.kinds else self.plain_symbol

    @property
    def validity(self) -> str:
        if self.limits is None:
            return ", ".join(f"{value:g} for {quoted(kind)}" for kind, value in self.kinds.items())
        return span(*self.limits)


class WrittenEquation:
    """The model `equation` of a study. `factor` gives the 5 % lower value, and is None if the walls are too few."""

    def __init__(self, predictor: Predictor, results: Results) -> None:
        self.predictor, self.results, model = predictor, results, own_estimator(predictor.estimator)
        self.power, self.constant = model.form_ == POWER, model.constant_
        self.terms = [self._written(term) for term in model.terms_]
        self.factor = predictor.record.lower_value_factor(_LOWER_SHARE)

    def _written(self, term: Term) -> WrittenTerm:
        name = term.name
        predictor = self.predictor
        column = predictor.columns[name]
        if name not in predictor.words:
            return WrittenTerm(term, column.unit_in_words, predictor.ranges[name], column=column)
        codes, shares = predictor.estimator.encoding.kinds[predictor.inputs.index(name)]
        kinds = {predictor.words[name][int(code)]: value for code, value in zip(codes, term.coefficients, strict=True)}
        average = np.exp(shares @ np.log(term.coefficients)) if self.power else shares @ term.coefficients
        unknown = {NOT_KNOWN: float(average)} if name in self.results.data["gaps"] else {}
        return WrittenTerm(term, "a factor" if self.power else "MPa", kinds=kinds | unknown, column=column)

    @property
    def text(self) -> str:
        return self._formula("τ", [each.symbol for each in self.terms], " · ", "({})", "^{}")

    @property
    def latex(self) -> str:
        """An input whose name LaTeX cannot set is called x, with its place in the equation."""
        symbols = [_latex_symbol(each, at) for at, each in enumerate(self.terms, start=1)]
        formula = self._formula(r"\tau", symbols, r" \cdot ", r"\left({}\right)", "^{{{}}}")
        return _EXPONENT.sub(r"\\left(\1 \\times 10^{\2}\\right)", formula)

    def _formula(self, tau: str, symbols: list[str], times: str, brackets: str, power: str) -> str:
        formula = f"{tau} = {_decimal(self.constant)}"
        for each, symbol in zip(self.terms, symbols, strict=True):
            coefficient = each.term.coefficients[0]
            base = _base(each, symbol, brackets)
            if each.kinds:
                formula += f"{times if self.power else ' + '}{symbol}"
            elif self.power:
                formula += f"{times}{base}{power.format(_decimal(coefficient))}"
            else:
                formula += f" {'-' if coefficient < 0 else '+'} {_decimal(abs(coefficient))}{times}{base}"
        return formula

    @property
    def statements(self) -> dict[str, str]:
        """What must go with the equation, by topic."""
        found = {
            "Data": f"Fitted on {self.results.provenance.statement}",
            "Validity": self._validity(),
            "Scatter": self._scatter(),
            "5 % lower value": self._lower_value(),
            "Choice of terms": self._choice(),
        }
        record, models = self.predictor.record, self.results.metrics[self.results.protocol]
        weaknesses = " ".join(worded(finding, models) for finding in record.found_weaknesses)
        return ({"Caution": weaknesses} if weaknesses else {}) | found

    def _validity(self) -> str:
        text = (
            "τ is the peak lateral force over the section At, in MPa. At is length × thickness, unless the table gives "
            "At or deeper columns. The ranges are those of the table's walls. Do not use the equation outside them."
        )
        limits = self.predictor.ranges
        others = [name for name in limits if name not in {each.term.name for each in self.terms}]
        columns = self.predictor.columns
        spans = (f"{columns[name].symbol} from {span(*limits[name])} {columns[name].unit}".rstrip() for name in others)
        return f"{text} The walls also had {listing(spans)}." if others else text

    def _scatter(self) -> str:
        protocol = self.results.protocol
        log_scatter = self.predictor.record.log_scatter
        scores, observed = self.predictor.scores[protocol], "simulated" if self.results.provenance.simulated else "test"
        text = (
            f"{WHERE[protocol].capitalize()}, {observed} / predicted has a mean of {number(scores['bias'], 2)} and a "
            f"COV of {number(scores['cov'], 2)}, and the MAE is {number(scores['mae'])} MPa."
        )
        if log_scatter is not None:
            text += f" The standard deviation of its logarithm is {log_scatter:.2f}."
        if (best := self.results.predictor).model != EQUATION:
            text += (
                f" The predictor, {in_sentence(best.model)}, has an MAE of {number(best.scores[protocol]['mae'])} MPa."
            )
        if protocol != BY_CAMPAIGN:
            text += " Campaigns could not be left out, so the scatter for a wall from elsewhere is likely to be larger."
        return text

    def _lower_value(self) -> str:
        if self.factor is None:
            return f"Not estimated: it needs {round(1 / _LOWER_SHARE) - 1} walls."
        return (
            f"Multiply τ by {self.factor:.4g}. {WHERE[self.results.protocol].capitalize()}, 5 % of the walls fell "
            "below that value. It is no design strength, and includes no safety factor."
        )

    def _choice(self) -> str:
        folds = self.results.chosen[self.results.protocol][EQUATION]
        forms = sum((fold["form"] == POWER) == self.power for fold in folds)
        times = Counter(name for fold in folds for name in fold["terms"])
        text = (
            "The scores are those of the whole method: each fold chose its own form and terms from its training "
            f"walls. Of {count(len(folds), 'fold')}, {forms} chose {'a power law' if self.power else 'a sum'}."
        )
        if times:
            text += f" They chose {listing(f'{name} in {n}' for name, n in times.most_common())}."
        return text if self.terms else f"No input lowered the error, so the equation is a constant. {text}"


def written_equation(results: Results) -> WrittenEquation | None:
    return WrittenEquation(results.equation, results) if results.equation else None


def equation_text(results: Results) -> str:
    """The content of equation.txt, for the `results` of a study."""
    if (equation := written_equation(results)) is None:
        return f"{results.provenance.statement}\n{NO_EQUATION}\n"
    rows = [("Input", "Unit", "Range of validity"), *((t.symbol, t.unit, t.validity) for t in equation.terms)]
    first, second = (max(len(row[at]) for row in rows) for at in (0, 1))
    statements = (f"{topic}: {text}" for topic, text in equation.statements.items())
    parts = [
        f"An equation for the shear strength of {results.provenance.label}",
        f"  {equation.text}   [MPa]",
        "\n".join(f"  {symbol:{first}}  {unit:{second}}  {validity}" for symbol, unit, validity in rows),
        "\n".join(textwrap.fill(text, 116, subsequent_indent="  ", break_on_hyphens=False) for text in statements),
        f"LaTeX:\n\\begin{{equation}}\n  {equation.latex}\n\\end{{equation}}",
    ]
    return "\n\n".join(parts) + "\n"


def _base(each: WrittenTerm, symbol: str, brackets: str) -> str:
    """Return what a coefficient multiplies or raises: the input, shifted and scaled, in brackets where needed."""
    shift = each.term.shift
    base = symbol
    if shift:
        base = brackets.format(f"{symbol} {'-' if shift < 0 else '+'} {_decimal(abs(shift))}")
    elif not each.symbol.replace("_", "").isalnum():
        base = brackets.format(symbol)
    return base if each.term.scale == 1 else brackets.format(f"{base}/{_decimal(each.term.scale)}")


def _decimal(value: float) -> str:
    """Return a number with all its digits. Only a very large or small one gets an exponent."""
    if value and not 1e-5 <= abs(value) < 1e6:
        return np.format_float_scientific(value, trim="-", exp_digits=1).replace("+", "")
    return np.format_float_positional(value, trim="-")


def _latex_symbol(each: WrittenTerm, place: int) -> str:
    r"""
    >>> _latex_symbol(WrittenTerm(Term("ρ_h.fy", (0,), (1.0,)), ""), 1)
    '\\mathrm{\\rho \\_h.fy}'
    """
    if each.term.name in MATH_SYMBOLS:
        return MATH_SYMBOLS[each.term.name]
    letters = [
        letter for letter in unicodedata.normalize("NFKD", each.plain_symbol) if not unicodedata.combining(letter)
    ]
    if not all(c in _LATEX_SIGNS or (c.isascii() and c.isalnum()) or c in "/.,()[]+-*'" for c in letters):
        return f"{'k' if each.kinds else 'x'}_{{{place}}}"
    written = "\\mathrm{" + "".join(_LATEX_SIGNS.get(letter, letter) for letter in letters) + "}"
    return f"k_{{{written}}}" if each.kinds else written

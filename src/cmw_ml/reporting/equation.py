"""The study's equation, written out as text and as LaTeX, with the inputs that it takes."""

import re
from dataclasses import dataclass, field

import numpy as np

from cmw_ml.formulas.expressions import Expression, parse, reference_to
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.formulas.section import RECIPES
from cmw_ml.learning.models.encoding import own_estimator
from cmw_ml.learning.models.equation import ANCHORED_POWER, LINEAR, Term
from cmw_ml.learning.predictors.flags import ranges_of
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.phrases import quoted, span
from cmw_ml.old_names import released_names
from cmw_ml.reporting.latex import has_exponent, latex_expression, latex_symbol
from cmw_ml.reporting.names import readable
from cmw_ml.reporting.results import Results
from cmw_ml.reporting.style import MATH_SYMBOLS
from cmw_ml.targets import formula_of, is_formula_column
from cmw_ml.walls.definitions import Defined, Definitions, parts_of
from cmw_ml.walls.study_columns import StudyColumn

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.

NO_EQUATION = "This study has no equation. To get one, add equation to models.names, or to --models."
NOT_KNOWN = "(not known)"
LOWER_SHARE = 0.05
#: Our derived quantities, for a wall whose two columns are as thick as it is. At comes last, since others use it.
_SIMPLE_RECIPES = {
    "h_over_l": "height / length",
    "am_over_at": "(length - 2 * column_width) * thickness / a_t",
    "r": "column_steel_area / (column_width * thickness)",
    "sigma_0": "1000 * axial_load / a_t",
    "a_t": "length * thickness",
}
_EXPONENT = re.compile(r"(?<![\w{.])(\d(?:\.\d+)?)e(-?\d+)")


@dataclass(frozen=True)
class WrittenInput:
    """A quantity that the equation takes, or that one of those is defined from.

    Attributes:
        column: Its record.
        unit: In words.
        limits: Of a number: its range among the walls.
        categories: Of a categorical input: the coefficient of each category.
        expression: How it is worked out from the inputs before it, if it is.
    """

    column: StudyColumn
    unit: str
    limits: tuple[float, float] | None = None
    categories: dict[str, float] = field(default_factory=dict)
    expression: Expression | None = None

    @property
    def name(self) -> str:
        """Its column's name."""
        return self.column.name

    @property
    def symbol(self) -> str:
        """What stands for it in the equation."""
        return f"k({self.column.symbol})" if self.categories else self.column.symbol

    @property
    def validity(self) -> str:
        """Its range, or the coefficient of each category."""
        if self.limits is None:
            return ", ".join(f"{value:.4g} for {quoted(category)}" for category, value in self.categories.items())
        return span(*self.limits)


@dataclass(frozen=True)
class _Notation:
    """How a medium writes a product, brackets and a power."""

    times: str
    brackets: str
    power: str


_AS_TEXT = _Notation(" · ", "({})", "^{}")
_AS_LATEX = _Notation(r" \cdot ", r"\left({}\right)", "^{{{}}}")


class WrittenEquation:
    """The model `equation` of a study.

    Attributes:
        model: The fitted `Equation`.
        terms: Each term, with the input that it takes.
        anchor: The formula that multiplies the power law, if there is one.
        inputs: Those of the terms, the anchor, and all that they are defined from. Each follows those that it uses.
        unlinked: The inputs that depend on others of them, but that it cannot work out.
        walls: The study's walls, with the anchor's values.
        factor: It gives the 5 % lower value, and is None if the walls are too few.
    """

    def __init__(self, predictor: Predictor, results: Results) -> None:
        self.predictor = predictor
        self.results = results
        self.model = own_estimator(predictor.estimator)
        self.is_product = self.model.form_ != LINEAR
        self.factor = predictor.record.lower_value_factor(LOWER_SHARE)
        self.walls = results.walls
        self.unlinked: list[str] = []
        self._definitions = predictor.columns.definitions

        anchor_name = self._anchor_name()
        if anchor_name in FORMULAS:
            self.walls = self.walls.assign(**{anchor_name: FORMULAS[anchor_name](self.walls)})
        term_names = [self.shown_name(term.name) for term in self.model.terms_]
        own_names = [anchor_name, *term_names] if anchor_name else term_names
        terms_by_name = dict(zip(term_names, self.model.terms_, strict=True))
        self._definitions |= self._linked_quantities([*parts_of(own_names, self._definitions), *own_names])
        names = dict.fromkeys([*parts_of(own_names, self._definitions), *own_names])
        by_name = {name: self._written(name, terms_by_name.get(name)) for name in names}
        self.inputs = list(by_name.values())
        self.terms = [(term, by_name[name]) for name, term in terms_by_name.items()]
        self.anchor = by_name[anchor_name] if anchor_name else None

    def shown_name(self, name: str) -> str:
        """Return the name under which a column is shown. A formula that needed no conversion keeps the user's name."""
        own_name = formula_of(name)
        is_unconverted = name in self._definitions and self._definitions[name].expression.text == reference_to(own_name)
        return own_name if is_unconverted else name

    def _linked_quantities(self, names: list[str]) -> Definitions:
        """Return the definition of each of our quantities that follows from another of these, as At does from t.

        One for which the walls do not bear that out is listed in `unlinked`.
        """
        linked = {}
        for name, text in _SIMPLE_RECIPES.items():
            parts = set(RECIPES[name][1]) - {name}
            if name not in names or parts.isdisjoint(names):
                continue
            expression = parse(text)
            has_parts = set(expression.names) <= set(self.walls)
            if has_parts and np.allclose(expression.evaluate(self.walls), self.walls[name], equal_nan=True):
                linked[name] = Defined(name, "", expression)
                names = [*names, *expression.names]
            else:
                self.unlinked.append(name)
        return linked

    def _anchor_name(self) -> str | None:
        if self.model.form_ != ANCHORED_POWER:
            return None
        if self.model.formula in FORMULAS:
            return str(self.model.formula)
        return self.shown_name(self.results.data["anchor"]["column"])

    def _written(self, name: str, term: Term | None) -> WrittenInput:
        column = self.predictor.columns[name]
        if term and name in self.predictor.words:
            unit = "a factor" if self.is_product else self.results.target.unit
            return WrittenInput(column, unit, categories=self._categories(term))
        unit = column.unit_in_words
        if name in FORMULAS and name not in self.results.walls:
            column = StudyColumn("", name, "anchor", unit=self.results.target.unit)
            unit = f"{column.unit}, by {readable(name)}"
        expression = self._definitions[name].expression if name in self._definitions else None
        return WrittenInput(column, unit, ranges_of(self.walls, [name])[name], expression=expression)

    def _categories(self, term: Term) -> dict[str, float]:
        """Return the coefficient of each category, and of a missing one if the table has any."""
        predictor = self.predictor
        codes, shares = predictor.estimator.encoding.kinds[predictor.inputs.index(term.name)]
        known = [predictor.words[term.name][int(code)] for code in codes]
        categories = dict(zip(known, term.coefficients, strict=True))
        if term.name in self.results.data["gaps"]:
            average = np.exp(shares @ np.log(term.coefficients)) if self.is_product else shares @ term.coefficients
            categories[NOT_KNOWN] = float(average)
        return categories

    @property
    def text(self) -> str:
        """The equation as plain text."""
        symbols = {each.name: each.symbol for each in self.inputs}
        return self._formula(self.results.target.symbol, symbols, _AS_TEXT)

    @property
    def latex(self) -> str:
        """The equation as LaTeX mathematics."""
        target = self.results.target
        target_symbol = MATH_SYMBOLS.get(target.name) or latex_symbol(target.symbol) or "y"
        formula = self._formula(target_symbol, self.latex_symbols, _AS_LATEX)
        return _EXPONENT.sub(r"\\left(\1 \\times 10^{\2}\\right)", formula)

    @property
    def latex_symbols(self) -> dict[str, str]:
        """Each input's symbol in LaTeX. One whose name LaTeX cannot set is x or k, with its place among the inputs."""
        symbols = {}
        for place, each in enumerate(self.inputs, start=1):
            symbol = MATH_SYMBOLS.get(each.name) or latex_symbol(each.column.symbol)
            if is_formula_column(each.name):
                stands_for, _, formula = each.column.symbol.partition("_")
                symbol = f"{latex_symbol(stands_for)}_{{{latex_symbol(formula) or place}}}"
            if each.categories:
                symbols[each.name] = f"k_{{{symbol or place}}}"
            else:
                symbols[each.name] = symbol or f"x_{{{place}}}"
        return symbols

    @property
    def definitions(self) -> list[str]:
        """How each defined quantity is worked out, in the symbols of the inputs."""
        symbols = {each.name: _bracketed(each, each.symbol, _AS_TEXT) for each in self.inputs}
        lines = [f"{each.symbol} = {each.expression.replaced(symbols)}" for each in self.inputs if each.expression]
        return [*lines, self.published_anchor] if self.published_anchor else lines

    @property
    def latex_definitions(self) -> list[str]:
        """The user's definitions as LaTeX mathematics."""
        symbols = self.latex_symbols
        operands = {each.name: _bracketed(each, symbols[each.name], _AS_LATEX) for each in self.inputs}
        defined = [(symbols[each.name], each.expression) for each in self.inputs if each.expression]
        return [f"{symbol} = {latex_expression(expression.tree, operands)}" for symbol, expression in defined]

    @property
    def published_anchor(self) -> str:
        """What the anchor is, if it is a published formula."""
        if self.anchor is None or self.model.formula not in FORMULAS:
            return ""
        return f"{self.anchor.symbol} is {FORMULAS[self.anchor.name].expression}"

    def _formula(self, target: str, symbols: dict[str, str], notation: _Notation) -> str:
        formula = f"{target} = {_decimal(self.model.constant_)}"
        if self.anchor:
            formula += notation.times + _bracketed(self.anchor, symbols[self.anchor.name], notation)
        for term, each in self.terms:
            symbol = symbols[each.name]
            coefficient = term.coefficients[0]
            if each.categories:
                formula += (notation.times if self.is_product else " + ") + symbol
            elif self.is_product:
                exponent = notation.power.format(_decimal(coefficient))
                formula += notation.times + _base(term, each, symbol, notation) + exponent
            else:
                sign = "-" if coefficient < 0 else "+"
                formula += f" {sign} {_decimal(abs(coefficient))}{notation.times}{_base(term, each, symbol, notation)}"
        return formula


def written_equation(results: Results) -> WrittenEquation | None:
    """Return the study's equation, or None if it has none."""
    return WrittenEquation(results.equation, results) if results.equation else None


def _bracketed(each: WrittenInput, symbol: str, notation: _Notation) -> str:
    """Return a symbol, in brackets unless it is one word."""
    is_one_word = each.symbol.replace("_", "").isalnum() and not has_exponent(each.symbol)
    return symbol if is_one_word else notation.brackets.format(symbol)


def _base(term: Term, each: WrittenInput, symbol: str, notation: _Notation) -> str:
    """Return what a coefficient multiplies or raises: the input, shifted and scaled, in brackets where needed."""
    if term.shift:
        sign = "-" if term.shift < 0 else "+"
        base = notation.brackets.format(f"{symbol} {sign} {_decimal(abs(term.shift))}")
    else:
        base = _bracketed(each, symbol, notation)
    return base if term.scale == 1 else notation.brackets.format(f"{base}/{_decimal(term.scale)}")


def _decimal(value: float) -> str:
    """Return a number with all its digits. Only a very large or small one gets an exponent."""
    if value and not 1e-5 <= abs(value) < 1e6:
        return np.format_float_scientific(value, trim="-", exp_digits=1).replace("+", "")
    return np.format_float_positional(value, trim="-")

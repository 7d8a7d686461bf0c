"""The study's equation as a workbook of live formulas: a calculator for one wall, and a row for each wall."""

import io
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.predictors.flags import beyond
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import FILLED
from cmw_ml.reporting.equation import NO_EQUATION, NOT_KNOWN, WrittenEquation, WrittenInput, written_equation
from cmw_ml.reporting.equation_statements import statements
from cmw_ml.reporting.results import Results

_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13},
    "head": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"},
    "topic": {"bold": True, "valign": "top"},
    "prose": {"text_wrap": True, "valign": "top"},
    "entry": {"bg_color": "#FFF4CC", "border": 1, "border_color": "#BBBBBB", "align": "right"},
    "worked_out": {"align": "right"},
    "result": {"bold": True, "num_format": "0.000", "align": "right"},
    "limit": {"align": "left"},
    "unit": {"indent": 1},
    "number": {"num_format": "0.000"},
}
_INSIDE = "inside"
_OUTSIDE = "OUTSIDE"
_BAD = "check the inputs"
_LETTERS_IN_LINE = 90
_FIRST_INPUT_ROW = 4
_LEAST_WITH_DECIMALS = 0.02  # Three decimals would hide the digits of a smaller target.

Cells = Mapping[str, str]  # The address of each input's cell, by its name.


def equation_workbook(results: Results) -> bytes:
    """Return the content of equation.xlsx. A formula is stored with its value, for programs that do not calculate."""
    content = io.BytesIO()
    equation = written_equation(results)
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # The same results give the same bytes.
        if equation:
            _Sheets(book, equation).write()
        else:
            book.add_worksheet("Equation").write_column(0, 0, [results.provenance.statement, NO_EQUATION])
    return content.getvalue()


class _Sheets:
    def __init__(self, book: Workbook, equation: WrittenEquation) -> None:
        self.book = book
        self.equation = equation
        self.inputs = equation.inputs
        self.target = equation.results.target
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        if equation.walls[self.target.name].median() < _LEAST_WITH_DECIMALS:
            for name in ("result", "number"):
                self.styles[name].set_num_format("General")
        self.category_ranges: dict[str, tuple[str, str]] = {}
        self.factor_cells: dict[str, str] = {}
        design = equation.predictor.record.design_factors
        factors = {
            ("5 % lower value", "lower_bound"): equation.factor,
            ("Characteristic value", "characteristic"): design.get("characteristic_factor"),
            ("Design value", "design"): design.get("design_factor"),
        }
        #: The factor of each lower value, by its title and the end of its column's name.
        self.factors = {key: factor for key, factor in factors.items() if factor is not None}

    def write(self) -> None:
        calculator = self.book.add_worksheet("Equation")
        table = self.book.add_worksheet("Walls")
        categorical = [each for each in self.inputs if each.categories]
        if categorical:
            self._categories(self.book.add_worksheet("Kinds"), categorical)
        walls = self._imputed_walls()
        self._calculator(calculator, self._typical_wall(walls))
        self._table(table, walls)

    def _imputed_walls(self) -> pd.DataFrame:
        """Return the walls with the values that the equation was fitted on."""
        equation = self.equation
        inputs = equation.predictor.inputs
        walls = equation.walls.fillna(equation.walls[inputs].median(numeric_only=True))
        walls = walls.replace({each.name: {"": NOT_KNOWN} for each in self.inputs if each.categories})
        for name in inputs:
            walls[equation.shown_name(name)] = walls[name]
        for each in self.inputs:
            walls[each.name] = walls[each.name].fillna(pd.Series(self._worked_out(each, walls), walls.index))
        return walls

    def _typical_wall(self, walls: pd.DataFrame) -> pd.DataFrame:
        """Return one wall with the median of each number, and the commonest category."""
        wall = walls[:1].copy()
        for name, median in walls.median(numeric_only=True).items():
            wall[name] = float(f"{median:.4g}")
        for each in self.inputs:
            wall[each.name] = walls[each.name].mode()[0] if each.categories else self._worked_out(each, wall)
        for name in self.equation.predictor.inputs:
            wall[name] = wall[self.equation.shown_name(name)]
        return wall

    def _worked_out(self, each: WrittenInput, walls: pd.DataFrame) -> Any:
        """Return an input's values by its definition, or as they stand if it has none."""
        if each.expression:
            return each.expression.evaluate(walls)
        if each is self.equation.anchor and self.equation.published_anchor:
            return np.asarray(FORMULAS[each.name](walls))
        return walls[each.name].to_numpy()

    def _categories(self, sheet: Any, categorical: list[WrittenInput]) -> None:
        sheet.write_row(0, 0, ["Input", "Kind", "k"], self.styles["head"])
        sheet.set_column(0, 1, 30)
        row = 1
        for each in categorical:
            first = row + 1
            last = row + len(each.categories)
            self.category_ranges[each.name] = f"Kinds!$B${first}:$B${last}", f"Kinds!$C${first}:$C${last}"
            for category, value in each.categories.items():
                _texts(sheet, row, [each.name, category])
                sheet.write_number(row, 2, value)
                row += 1

    def _calculator(self, sheet: Any, wall: pd.DataFrame) -> None:
        styles = self.styles
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, 4, 21, styles["unit"])
        sheet.set_column(2, 2, max([21, *(len(each.unit) + 2 for each in self.inputs)]), styles["unit"])
        sheet.write_string(0, 0, f"An equation for {self.equation.results.provenance.label}", styles["title"])
        self._prose(sheet, 1, "Equation", self.equation.text)
        cells = self._entries(sheet, wall)
        row = self._results(sheet, _FIRST_INPUT_ROW + len(self.inputs) + 1, cells, wall)

        notes = {}
        if self.equation.unlinked:
            unlinked = listing(self.equation.unlinked)
            notes["Linked inputs"] = f"If you change a size or a load, also change {unlinked}: it does not follow."
        anchor = self.equation.anchor
        if anchor and self.equation.published_anchor:
            notes["The anchor"] = (
                f"The cell of {anchor.name} does not follow the other cells. Type its value for your wall, which "
                "cmw-ml formulas gives."
            )
        notes |= statements(self.equation)
        notes["Many walls"] = "On the sheet Walls, copy a row and type your own inputs in it."
        for at, (topic, text) in enumerate(notes.items(), start=row + 1):
            self._prose(sheet, at, topic, text)
        sheet.fit_to_pages(1, 0)

    def _entries(self, sheet: Any, wall: pd.DataFrame) -> Cells:
        """Write a row for each input, and return their cells."""
        heads = ["Input", "Value for your wall", "Unit", "Valid from", "Valid to"]
        sheet.write_row(_FIRST_INPUT_ROW - 1, 0, heads, self.styles["head"])
        cells = {each.name: xl_rowcol_to_cell(row, 1) for row, each in enumerate(self.inputs, _FIRST_INPUT_ROW)}
        for row, each in enumerate(self.inputs, _FIRST_INPUT_ROW):
            _texts(sheet, row, [each.name, "", "choose from the list" if each.categories else each.unit])
            value = wall[each.name].iloc[0]
            if each.expression:
                sheet.write_formula(row, 1, _defined(each, cells), self.styles["worked_out"], _stored(value))
            else:
                _cell(sheet, row, 1, value, self.styles["entry"])
            if each.limits:
                sheet.write_row(row, 3, each.limits, self.styles["limit"])
            else:
                choices = {"validate": "list", "source": f"={self.category_ranges[each.name][0]}"}
                sheet.data_validation(row, 1, row, 1, choices)
        return cells

    def _results(self, sheet: Any, row: int, cells: Cells, wall: pd.DataFrame) -> int:
        """Write the prediction and its lower values from this row on, and return the first free row."""
        style = self.styles["result"]
        predicted = self._predicted(wall)[0]
        result = xl_rowcol_to_cell(row, 1)
        _texts(sheet, row, [f"{self.target.symbol} by the equation", "", self.target.unit])
        sheet.write_formula(row, 1, self._prediction(cells), style, predicted)
        _texts(sheet, row + 1, ["Range of validity"])
        sheet.write_formula(row + 1, 1, self._validity(cells, result), style, self._inside(wall)[0])
        row += 2
        for (title, suffix), factor in self.factors.items():
            self.factor_cells[suffix] = f"Equation!$B${row + 1}"
            _texts(sheet, row, [f"Factor for {title.lower()}"])
            sheet.write_number(row, 1, factor, self.styles["number"])
            _texts(sheet, row + 1, [f"{title} of {self.target.symbol}", "", self.target.unit])
            lowered = predicted * factor if predicted > 0 else ""
            sheet.write_formula(row + 1, 1, _lower(result, self.factor_cells[suffix]), style, lowered)
            row += 2
        return row

    def _prose(self, sheet: Any, row: int, topic: str, text: str) -> None:
        sheet.write_string(row, 0, topic, self.styles["topic"])
        sheet.merge_range(row, 1, row, 4, "", self.styles["prose"])
        sheet.write_string(row, 1, text, self.styles["prose"])
        sheet.set_row(row, 15 * (1 + len(text) // _LETTERS_IN_LINE) + 6)

    def _table(self, sheet: Any, walls: pd.DataFrame) -> None:
        columns = {each.name: each.column for each in self.inputs}
        names = dict.fromkeys(["specimen", "campaign", "origin", "system", FILLED, *columns, self.target.name])
        given = walls.filter(list(names))
        unit = f" [{self.target.unit}]" if self.target.unit else ""
        heads = [columns.get(name, self.equation.predictor.columns[name]).heading for name in given]
        heads += [self.target.column("pred") + unit, "validity"]
        heads += [self.target.column(suffix) + unit for _, suffix in self.factors]
        _texts(sheet, 0, heads, self.styles["head"])
        sheet.set_column(0, len(heads) - 1, 15)
        sheet.freeze_panes(1, 1)

        places = {name: at for at, name in enumerate(given)}
        # An imputed value does not follow from its parts, and is written as a number.
        defined = [each for each in self.inputs if each.expression]
        follows = {each.name: np.isclose(self._worked_out(each, walls), walls[each.name]) for each in defined}
        style = self.styles["number"]
        first_result = len(places)
        rows = zip(given.to_dict("records"), self._predicted(walls), self._inside(walls), strict=True)
        for row, (wall, predicted, inside) in enumerate(rows, start=1):
            cells = {name: xl_rowcol_to_cell(row, at) for name, at in places.items()}
            for name, value in wall.items():
                _cell(sheet, row, places[name], value, style if name == self.target.name else None)
            for each in defined:
                if follows[each.name][row - 1]:
                    sheet.write_formula(row, places[each.name], _defined(each, cells), None, wall[each.name])
            result = xl_rowcol_to_cell(row, first_result)
            sheet.write_formula(row, first_result, self._prediction(cells), style, predicted)
            sheet.write_formula(row, first_result + 1, self._validity(cells, result), None, inside)
            for at, ((_, suffix), factor) in enumerate(self.factors.items(), start=first_result + 2):
                lowered = predicted * factor if predicted > 0 else ""
                sheet.write_formula(row, at, _lower(result, self.factor_cells[suffix]), style, lowered)

    def _prediction(self, cells: Cells) -> str:
        """Return the equation as a formula. A spreadsheet would take a blank for zero, so one gives no number."""
        equation = self.equation
        formula = repr(equation.model.constant_)
        checks = []
        if equation.anchor:
            checks.append(f"ISNUMBER({cells[equation.anchor.name]})")
            formula += f"*MAX({cells[equation.anchor.name]},{equation.model.floor_!r})"
        for term, each in equation.terms:
            cell = cells[each.name]
            if each.categories:
                categories, values = self.category_ranges[each.name]
                matches = f'--({categories}={cell}&"")'
                checks.append(f"SUMPRODUCT({matches})=1")
                formula += f"{'*' if equation.is_product else '+'}SUMPRODUCT({matches},{values})"
                continue
            checks.append(f"ISNUMBER({cell})")
            shifted = f"({cell}{term.shift:+})" if term.shift else cell
            divided = "" if term.scale == 1 else f"/{term.scale!r}"
            if equation.is_product:
                formula += f"*(MAX({shifted},{term.floor!r}){divided})^({term.coefficients[0]!r})"
            else:
                formula += f"{term.coefficients[0]:+}*{shifted}{divided}"
        return f'=IF(AND({",".join(checks)}),{formula},"{_BAD}")' if checks else f"={formula}"

    def _validity(self, cells: Cells, result: str) -> str:
        checks = [f"ISNUMBER({result})"]
        for each in self.inputs:
            if each.limits:
                low, high = each.limits
                slack = 1e-9 * max(abs(low), abs(high))
                checks += [f"{cells[each.name]}>={low - slack:.12g}", f"{cells[each.name]}<={high + slack:.12g}"]
        return f'=IF(AND({",".join(checks)}),"{_INSIDE}","{_OUTSIDE}")'

    def _predicted(self, walls: pd.DataFrame) -> list[float]:
        predictor = self.equation.predictor
        return list(predictor.estimator.predict(predictor.record.matrix(walls)).tolist())

    def _inside(self, walls: pd.DataFrame) -> list[str]:
        outside = beyond(walls, {each.name: each.limits for each in self.inputs if each.limits})
        is_outside = np.any([np.zeros(len(walls)), *outside.values()], axis=0)
        return [_OUTSIDE if is_out else _INSIDE for is_out in is_outside]


def _defined(each: WrittenInput, cells: Cells) -> str:
    """Return the formula of a defined input."""
    assert each.expression is not None
    has_parts = ",".join(f"ISNUMBER({cells[name]})" for name in each.expression.names)
    return f'=IF(AND({has_parts}),IFERROR({each.expression.for_a_spreadsheet(cells)},"{_BAD}"),"{_BAD}")'


def _stored(value: float) -> float | str:
    return _BAD if np.isnan(value) else value


def _lower(prediction: str, factor: str) -> str:
    return f'=IF(N({prediction})>0,{prediction}*{factor},"")'


def _texts(sheet: Any, row: int, texts: list[str], style: Any = None) -> None:
    for column, text in enumerate(texts):
        _cell(sheet, row, column, text, style)


def _cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    """Write a text or a number. XlsxWriter's own `write` would run a user's text that stands in braces."""
    if isinstance(value, str):
        if value:
            sheet.write_string(row, column, value, style)
    elif not np.isnan(value):
        sheet.write_number(row, column, value, style)

"""The study's equation as a workbook of live formulas: a calculator for one wall, and a row for each wall."""

import io
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from cmw_ml.learning.models.encoding import coded
from cmw_ml.learning.predictors.flags import beyond
from cmw_ml.quantities import FILLED, TARGET
from cmw_ml.reporting.equation import NO_EQUATION, NOT_KNOWN, WrittenEquation, WrittenTerm, written_equation
from cmw_ml.reporting.results import Results

_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13},
    "head": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"},
    "topic": {"bold": True, "valign": "top"},
    "prose": {"text_wrap": True, "valign": "top"},
    "entry": {"bg_color": "#FFF4CC", "border": 1, "border_color": "#BBBBBB", "align": "right"},
    "result": {"bold": True, "num_format": "0.000", "align": "right"},
    "limit": {"align": "left"},
    "unit": {"indent": 1},
    "stress": {"num_format": "0.000"},
}
_INSIDE, _OUTSIDE, _BAD = "inside", "OUTSIDE", "check the inputs"
_LETTERS_IN_LINE = 90


def equation_workbook(results: Results) -> bytes:
    """The content of equation.xlsx. Each formula is stored with its value, for programs that do not calculate."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # The same results give the same bytes.
        if equation := written_equation(results):
            _Sheets(book, equation).write()
        else:
            book.add_worksheet("Equation").write_column(0, 0, [results.provenance.statement, NO_EQUATION])
    return content.getvalue()


class _Sheets:
    def __init__(self, book: Workbook, equation: WrittenEquation) -> None:
        self.book, self.equation, self.terms = book, equation, equation.terms
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        self.names = [each.term.name for each in self.terms]
        self.walls = equation.results.walls
        self.kind_ranges: dict[str, tuple[str, str]] = {}

    def write(self) -> None:
        calculator, table = self.book.add_worksheet("Equation"), self.book.add_worksheet("Walls")
        if words := [each for each in self.terms if each.kinds]:
            self._kinds(self.book.add_worksheet("Kinds"), words)
        medians = self.walls[self.equation.predictor.inputs].median(numeric_only=True)
        walls = self.walls.fillna(medians).replace({each.term.name: {"": NOT_KNOWN} for each in words})
        commonest = {each.term.name: walls[each.term.name].mode()[0] for each in words}
        factor = self._calculator(calculator, walls[:1].assign(**medians.map(lambda v: float(f"{v:.4g}")), **commonest))
        self._table(table, walls, factor)

    def _kinds(self, sheet: Any, words: list[WrittenTerm]) -> None:
        sheet.write_row(0, 0, ["Input", "Kind", "k"], self.styles["head"])
        sheet.set_column(0, 1, 30)
        row = 1
        for each in words:
            first, last = row + 1, row + len(each.kinds)
            self.kind_ranges[each.term.name] = f"Kinds!$B${first}:$B${last}", f"Kinds!$C${first}:$C${last}"
            for kind, value in each.kinds.items():
                _texts(sheet, row, [each.term.name, kind])
                sheet.write_number(row, 2, value)
                row += 1

    def _calculator(self, sheet: Any, wall: pd.DataFrame) -> str:
        """Returns the address of the factor for the lower value."""
        styles, equation = self.styles, self.equation
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 4, 21, styles["unit"])
        sheet.set_column(2, 2, max([21, *(len(each.unit) + 2 for each in self.terms)]), styles["unit"])
        sheet.write_string(0, 0, f"An equation for {equation.results.provenance.label}", styles["title"])
        self._prose(sheet, 1, "Equation", equation.text)
        sheet.write_row(3, 0, ["Input", "Value for your wall", "Unit", "Valid from", "Valid to"], styles["head"])
        for row, each in enumerate(self.terms, start=4):
            _texts(sheet, row, [each.term.name, "", "choose from the list" if each.kinds else each.unit])
            _cell(sheet, row, 1, wall[each.term.name].iloc[0], styles["entry"])
            if each.limits:
                sheet.write_row(row, 3, each.limits, styles["limit"])
            else:
                sheet.data_validation(
                    row, 1, row, 1, {"validate": "list", "source": f"={self.kind_ranges[each.term.name][0]}"}
                )
        cells, row = [f"B{row + 5}" for row in range(len(self.terms))], len(self.terms) + 5
        tau, factor = self._predicted(wall)[0], f"Equation!$B${row + 3}"
        _texts(sheet, row, ["τ by the equation", "", "MPa"])
        sheet.write_formula(row, 1, self._tau(cells), styles["result"], tau)
        _texts(sheet, row + 1, ["Range of validity"])
        sheet.write_formula(row + 1, 1, self._validity(cells, f"B{row + 1}"), styles["result"], self._inside(wall)[0])
        if equation.factor is not None:
            _texts(sheet, row + 2, ["Factor for 5 % lower value"])
            sheet.write_number(row + 2, 1, equation.factor, styles["stress"])
            _texts(sheet, row + 3, ["5 % lower value of τ", "", "MPa"])
            sheet.write_formula(row + 3, 1, _lower(f"B{row + 1}", factor), styles["result"], self._lowered(tau))
        many = {"Many walls": "On the sheet Walls, copy a row and type your own inputs in it."}
        for at, (topic, text) in enumerate((equation.statements | many).items(), start=row + 5):
            self._prose(sheet, at, topic, text)
        sheet.fit_to_pages(1, 0)
        return factor

    def _prose(self, sheet: Any, row: int, topic: str, text: str) -> None:
        sheet.write_string(row, 0, topic, self.styles["topic"])
        sheet.merge_range(row, 1, row, 4, "", self.styles["prose"])
        sheet.write_string(row, 1, text, self.styles["prose"])
        sheet.set_row(row, 15 * (1 + len(text) // _LETTERS_IN_LINE) + 6)

    def _table(self, sheet: Any, walls: pd.DataFrame, factor: str) -> None:
        given = walls.filter(
            list(dict.fromkeys(["specimen", "campaign", "origin", "system", FILLED, *self.names, TARGET]))
        )
        heads = [self.equation.predictor.columns[name].heading for name in given]
        heads += [
            "tau_pred [MPa]",
            "validity",
            *(["tau_lower_bound [MPa]"] if self.equation.factor is not None else []),
        ]
        _texts(sheet, 0, heads, self.styles["head"])
        sheet.set_column(0, len(heads) - 1, 15)
        sheet.freeze_panes(1, 1)
        places, at = [list(given).index(name) for name in self.names], given.shape[1]
        rows = zip(given.itertuples(index=False), self._predicted(walls), self._inside(walls), strict=True)
        for row, (values, tau, inside) in enumerate(rows, start=1):
            for column, value in enumerate(values):
                _cell(sheet, row, column, value, self.styles["stress"] if column == at - 1 else None)
            cells, result = [xl_rowcol_to_cell(row, place) for place in places], xl_rowcol_to_cell(row, at)
            sheet.write_formula(row, at, self._tau(cells), self.styles["stress"], tau)
            sheet.write_formula(row, at + 1, self._validity(cells, result), None, inside)
            if self.equation.factor is not None:
                sheet.write_formula(row, at + 2, _lower(result, factor), self.styles["stress"], self._lowered(tau))

    def _tau(self, cells: list[str]) -> str:
        """A spreadsheet would take a blank or an unknown word for zero, so those give no number."""
        formula, checks = repr(self.equation.constant), []
        for each, cell in zip(self.terms, cells, strict=True):
            term = each.term
            if each.kinds:
                kinds, values = self.kind_ranges[term.name]
                matches = f'--({kinds}={cell}&"")'
                checks.append(f"SUMPRODUCT({matches})=1")
                formula += f"{'*' if self.equation.power else '+'}SUMPRODUCT({matches},{values})"
                continue
            checks.append(f"ISNUMBER({cell})")
            shifted = f"({cell}{term.shift:+})" if term.shift else cell
            divided = "" if term.scale == 1 else f"/{term.scale!r}"
            if self.equation.power:
                formula += f"*(MAX({shifted},{term.floor!r}){divided})^({term.coefficients[0]!r})"
            else:
                formula += f"{term.coefficients[0]:+}*{shifted}{divided}"
        return f'=IF(AND({",".join(checks)}),{formula},"{_BAD}")' if checks else f"={formula}"

    def _validity(self, cells: list[str], result: str) -> str:
        checks = [f"ISNUMBER({result})"]
        for each, cell in zip(self.terms, cells, strict=True):
            if each.limits:
                slack = 1e-9 * max(map(abs, each.limits))
                checks += [f"{cell}>={each.limits[0] - slack:.12g}", f"{cell}<={each.limits[1] + slack:.12g}"]
        return f'=IF(AND({",".join(checks)}),"{_INSIDE}","{_OUTSIDE}")'

    def _predicted(self, walls: pd.DataFrame) -> list[float]:
        predictor = self.equation.predictor
        return list(predictor.estimator.predict(coded(walls, predictor.inputs, predictor.words)).tolist())

    def _inside(self, walls: pd.DataFrame) -> list[str]:
        outside = beyond(walls, {each.term.name: each.limits for each in self.terms if each.limits})
        return [_OUTSIDE if out else _INSIDE for out in np.any([np.zeros(len(walls)), *outside.values()], axis=0)]

    def _lowered(self, tau: float) -> float | str:
        return tau * (self.equation.factor or 0) if tau > 0 else ""


def _lower(tau: str, factor: str) -> str:
    return f'=IF(N({tau})>0,{tau}*{factor},"")'


def _texts(sheet: Any, row: int, texts: list[str], style: Any = None) -> None:
    for column, text in enumerate(texts):
        _cell(sheet, row, column, text, style)


def _cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    """XlsxWriter's own `write` would run a user's text that stands in braces."""
    if not isinstance(value, str):
        sheet.write_number(row, column, value, style)
    elif value:
        sheet.write_string(row, column, value, style)

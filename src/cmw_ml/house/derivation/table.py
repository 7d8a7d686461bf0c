"""A table of a house while it is checked, with a row for each storey that a cell names."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.formulas.derived import ESTIMATE, STAMPS, unchanged_cells
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, Topic, joined
from cmw_ml.messages.phrases import count, listing, quoted, row_list
from cmw_ml.quantities import Floats, Mask, is_gap
from cmw_ml.tables.numbers import is_missing
from cmw_ml.tables.table import Column, Table, about

IN_MM = {"m": 1e3, "cm": 10.0, "mm": 1.0, "m²": 1e6, "mm²": 1.0}


@dataclass(frozen=True)
class LeftOutPier:
    """A row of the walls table that is no wall, and the sentence that says why."""

    specimen: str
    storey: int
    direction: str
    reason: str


@dataclass
class HouseTable(Table):
    """A table in which a row of the spreadsheet may stand several times: once for each of its storeys.

    `derived` has the cells that were worked out. With `estimates_tau_m0`, a blank τm0 is estimated from f_m.
    """

    derived: dict[str, Mask] = field(default_factory=dict)
    estimates_tau_m0: bool = False
    names: dict[str, int] = field(default_factory=dict)  # The number of each storey that has a name.
    left_out: list[LeftOutPier] = field(default_factory=list)

    @classmethod
    def of(cls, table: Table) -> "HouseTable":
        """Return a `HouseTable` that shares this table's rows, columns and log."""
        return cls(**vars(table))

    def take(self, positions: np.ndarray) -> None:
        """Keep the rows at these positions, in this order. A position may be repeated."""
        self.rows = self.rows[positions]
        self.derived = {name: cells[positions] for name, cells in self.derived.items()}
        self.columns = {
            name: replace(column, values=column.values[positions], faulty=column.faulty[positions])
            for name, column in self.columns.items()
        }

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.columns:
            return np.full(len(self.rows), np.nan)
        return self.columns[name].values

    def blank(self, name: str) -> Mask:
        """Return where the user left a value out. A faulty cell is not blank: it has a message of its own."""
        is_empty = is_gap(self[name])
        if name not in self.columns:
            return is_empty
        return is_empty & ~self.columns[name].faulty

    def put(self, name: str, values: np.ndarray) -> None:
        """Set a column's values, and add the column if it is missing."""
        if name in self.columns:
            self.columns[name].values = values
        else:
            none_faulty = np.zeros(len(values), dtype=bool)
            self.columns[name] = Column(name, values, none_faulty)

    def fill(self, name: str, values: Floats | float) -> Mask:
        """Put values in the blank cells, and return which cells were filled."""
        filled = self.blank(name) & ~np.isnan(values)
        if filled.any():
            self.put(name, np.where(filled, values, self[name]))
        return filled

    def refuse(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        """Log a problem for the cells in `mask`. `sentence` is its text, or a function of the row's position."""
        self.log.problems += self.describe(name, mask, _for_each_row(sentence))

    def reject(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        """Refuse numbers and blank them, so that nothing more is said of them."""
        if mask.any():
            self.refuse(name, mask, sentence)
            self.put(name, np.where(mask, np.nan, self[name]))
            self.columns[name].faulty = self.columns[name].faulty | mask

    def refuse_column(self, name: str, sentence: str) -> None:
        """Log a problem with a whole column, and mark all its cells as faulty."""
        header = self.header(name)
        text = tr("column {column}: {sentence}", column=self._named(header), sentence=sentence)
        self.log.problems.append(Message(text, self.sheet, None, header, sentence=sentence))
        self.put(name, np.full(len(self.rows), np.nan))
        self.columns[name].faulty = np.ones(len(self.rows), dtype=bool)

    def caution(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        """Log a warning for the cells in `mask`. `sentence` is its text, or a function of the row's position."""
        self.log.warnings += self.summarise(name, mask, _for_each_row(sentence))

    def assume(self, text: str) -> None:
        """Log an assumption."""
        self.log.assumptions.append(text)

    def warn_of_unused(self) -> None:
        """Warn of the columns that are not used. A misspelt optional column would otherwise go unnoticed."""
        self.log.remarks.discard(self.log.remarks.on(Topic.UNUSED))
        hints = self.log.warnings.on(Topic.HINT)
        unexplained = [quoted(header) for header in self.unknown_headers if not about(header, hints)]
        if unexplained:
            self.log.warnings.append(tr("These columns are not used: {columns}.", columns=", ".join(unexplained[:30])))

    def check_span(self, name: str, low: float, high: float, unit: str) -> None:
        """Reject the values outside `low` to `high`. The limits are in `unit`, in which the value is also shown."""
        values = self[name] / IN_MM.get(unit, 1.0)
        too_low = values < low * (1 - 1e-9)
        too_high = values > high * (1 + 1e-9)
        self.reject(
            name,
            too_low | too_high,
            lambda at: tr(
                "{value:.6g} {unit} is impossible: {name} is from {low:g} to {high:g} {unit}. Check the value "
                "and its unit.",
                value=values[at],
                unit=unit,
                name=name,
                low=low,
                high=high,
            ),
        )

    def clear_derived(self, edited: bool) -> None:
        """Blank the cells that an earlier reading worked out and nobody has changed, so that they are worked out again.

        A file may have lost the columns that a ratio came from. In a house that was `edited`, the ratio goes with them.
        """
        if STAMPS not in self.columns:
            return
        stamps = list(self.columns.pop(STAMPS).values)
        values = {name: self[name] for name in self.columns}
        for name, cells in unchanged_cells(values, stamps, not edited).items():
            column = name
            if name == ESTIMATE:
                column = "tau_m0"
                self.estimates_tau_m0 |= bool(cells.any())
            if column in self.columns:
                self.put(column, np.where(cells, np.nan, self[column]))
        if "tau_m0_source" in self.columns:  # Whatever stands in place of a derived value is the user's own.
            was_derived = ["tau_m0=" in stamp for stamp in stamps]
            self["tau_m0_source"][was_derived] = "measured"

    def where(self, positions: Sequence[int] | np.ndarray, most: int = 12) -> str:
        """Return the spreadsheet's row numbers for these positions, as text that lists at most `most`."""
        return row_list(np.unique(self.rows[positions]).tolist(), most)

    def describe(self, name: str, mask: Mask, sentence: Callable[[int], str]) -> list[Message]:
        """Return the messages for the cells in `mask`, counting each row of the spreadsheet once."""
        return super().describe(name, self._once(mask), sentence)

    def summarise(self, name: str, mask: Mask, sentence: Callable[[int], str]) -> list[Message]:
        """Return a summary for the cells in `mask`, counting each row of the spreadsheet once.

        In a table of walls its `sentence`, which pages and reports show, names the walls instead of their rows.
        """
        once = self._once(mask)
        lines = super().summarise(name, once, sentence)
        if not lines or "specimen" not in self.columns:
            return lines
        wall_names = [str(wall) for wall in self["specimen"][once]]
        first, *others = dict.fromkeys(wall_names)
        text = tr("Wall {wall}, {name}: {sentence}", wall=first, name=name, sentence=lines[0].sentence)
        likewise = tr("Likewise for {walls}.", walls=listing(others, most=12)) if others else ""
        naming_walls = Message(joined([text, likewise]), topic=Topic.WALLS)
        return [Message(lines[0], sentence=naming_walls)]

    def _once(self, mask: Mask) -> Mask:
        """Return the mask with only the first position of each row of the spreadsheet."""
        positions = np.flatnonzero(mask)
        _, first_of_each_row = np.unique(self.rows[positions], return_index=True)
        once = np.zeros(len(mask), dtype=bool)
        once[positions[first_of_each_row]] = True
        return once


def _for_each_row(sentence: Callable[[int], str] | str) -> Callable[[int], str]:
    """Return the sentence as a function of a row's position, if it is not one already."""
    if isinstance(sentence, str):
        return lambda at: sentence
    return sentence


@contextmanager
def deriving(*tables: HouseTable | None) -> Iterator[None]:
    """Give the topic `DERIVED` to the messages that the block adds to these tables' logs, unless they have a topic."""
    before = []
    for table in tables:
        if table:
            before += [(messages, set(messages)) for messages in table.log]
    yield
    for messages, old in before:
        for at, message in enumerate(messages):
            if message not in old and not message.topic:
                messages[at] = Message(message, topic=Topic.DERIVED)


def raise_problems(name: str, tables: Iterable[Table], of_whole_sheets: Iterable[Message] = ()) -> None:
    """Raise one `InputError` with the problems of all of a house's tables, if there are any."""
    problems = list(of_whole_sheets)
    for table in tables:
        hints = table.log.warnings.on(Topic.HINT) if table.log.problems else []
        for line in (*table.log.problems, *hints):
            separator = ", " if line.column else ": "
            placed = line.after(table.source, separator)
            problems.append(Message(placed, table.sheet, sentence=line.sentence))
    if problems:
        title = tr("{source} has {problems}:", source=name, problems=count(len(problems), "problem"))
        raise InputError(joined([title, *problems], "\n  - "), problems=problems)


MAX_STOREYS = 12
MAX_WALL_STOREYS = 3000
_ALL = ("all", "todos", "todas")
_WORDS = re.compile(
    r"\b(?:store?ys?|stories|floors?|levels?|pisos?|nivel(?:es)?|andar(?:es)?|pavimentos?|del?|from|[pn](?=\d))"
    r"(?![a-z])|(?<=\d)(?:\.?[o°]|st|nd|rd|th|er|ro|do|to(?!\s*\d))(?![a-z])"
)
_SEPARATOR = re.compile(r"[,;&+]|\b(?:and|y|e)\b")
_PART = re.compile(r"(\d{1,9})(?:\.0+)?(?:\s*(?:-|–|—|−|\.{2,3}|to|al?|ao|hasta|ate)\s*(\d{1,9}))?")
_MONTH = "jan|ene|feb|fev|mar|apr|abr|may|mai|jun|jul|aug|ago|sep|set|oct|out|nov|dec|dic|dez"
#: As a spreadsheet stores, shows or saves a date. The last form is its serial number.
_DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d.*|\d+/\d+(?:/\d+)?.*|\d+[-.]\d+[-.]\d{{2,4}}|.*\b(?:{_MONTH})[a-z]*\b.*|[345]\d{{4}}"
)


def storeys_in(text: str, top: int | None = None) -> list[int]:
    """Return the storeys that a cell names, in order, or raise `ValueError` with the reason.

    `top` is the house's highest storey, if that is known.

    >>> storeys_in("1-3"), storeys_in("1 a 3"), storeys_in("Pisos 1, 2 y 4"), storeys_in("2º"), storeys_in("all", 2)
    ([1, 2, 3], [1, 2, 3], [1, 2, 4], [2], [1, 2])
    """
    if is_missing(text):
        raise ValueError(tr("There is no storey. Write its number, from 1 at the ground, or a range such as 1-3."))
    decomposed = unicodedata.normalize("NFKD", text[:200].casefold())
    plain = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    if plain in _ALL and top:
        return list(range(1, top + 1))
    if _DATE.fullmatch(plain):
        raise ValueError(
            tr(
                "{text} is a date: the spreadsheet may have made it from a range such as 1-3. Write the range as "
                "1 to 3, or format the column as text and type it again.",
                text=quoted(text),
            )
        )
    without_words = _WORDS.sub("", plain.lstrip("'"))
    storeys: list[int] = []
    for part in _SEPARATOR.split(without_words):
        first, last = _range_in(part)
        is_range = 1 <= first <= last
        is_repeated = first in storeys or last in storeys
        if not is_range or is_repeated:
            raise ValueError(
                tr(
                    "{text} is not a storey. Write its number, from 1 at the ground, a range such as 1-3, or a list "
                    "such as 1; 2.",
                    text=quoted(text),
                )
            )
        if last > MAX_STOREYS:
            raise ValueError(
                tr("{text} goes beyond the limit of {most} storeys. Correct it.", text=quoted(text), most=MAX_STOREYS)
            )
        storeys += range(first, last + 1)
    if top and max(storeys) > top:
        raise ValueError(
            tr(
                "The storeys sheet ends at storey {top}. Add storey {storey} there, or correct this cell.",
                top=top,
                storey=max(storeys),
            )
        )
    return sorted(set(storeys))


def _range_in(part: str) -> tuple[int, int]:
    """Return the first and the last storey of a number or a range, or (0, 0) if the text is neither."""
    match = _PART.fullmatch(part.strip())
    if not match:
        return 0, 0
    first = int(match[1])
    last = int(match[2] or match[1])
    return first, last


def spread_over_storeys(sheet: HouseTable, top: int | None = None, keep_order: bool = False) -> bool:
    """Repeat each row for each of its storeys, from the ground up. A row whose storey is refused is in storey 0.

    It returns False, and changes nothing, if that would exceed the limit. With `keep_order`, rows of one storey each
    stay where they are.
    """
    texts = sheet["storey"]
    storeys_of = {}
    faults = {}
    for text in set(texts):
        try:
            storeys_of[text] = storeys_in(text, top)
        except ValueError as error:
            storeys_of[text] = [0]
            faults[text] = Message(error)
    is_faulty = np.array([text in faults for text in texts])
    sheet.refuse("storey", is_faulty, lambda at: faults[texts[at]])

    total = sum(len(storeys_of[text]) for text in texts)
    if total > MAX_WALL_STOREYS:
        sheet.log.problems.append(too_many(total))
        return False

    places = [(storey, at) for at, text in enumerate(texts) for storey in storeys_of[text]]
    one_storey_each = total == len(texts)
    if not (keep_order and one_storey_each):
        places.sort()
    storeys, positions = np.array(places).T
    sheet.take(positions)
    sheet.put("storey", storeys)
    return True


def too_many(total: int) -> str:
    """Return the message for a table that has too many rows."""
    return tr(
        "There are {total} rows, counting each once for each of its storeys, and the limit is {most}. Use count for "
        "walls that are alike, or assess each block of the building by itself.",
        total=total,
        most=MAX_WALL_STOREYS,
    )

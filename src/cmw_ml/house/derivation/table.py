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
        return cls(**vars(table))

    def take(self, positions: np.ndarray) -> None:
        self.rows = self.rows[positions]
        self.derived = {name: cells[positions] for name, cells in self.derived.items()}
        self.columns = {
            name: replace(column, values=column.values[positions], faulty=column.faulty[positions])
            for name, column in self.columns.items()
        }

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name].values if name in self.columns else np.full(len(self.rows), np.nan)

    def blank(self, name: str) -> Mask:
        """Where the user left a value out. A faulty one has a message of its own."""
        return is_gap(self[name]) & ~(self.columns[name].faulty if name in self.columns else np.False_)

    def put(self, name: str, values: np.ndarray) -> None:
        self.columns.setdefault(name, Column(name, values, np.zeros(len(values), dtype=bool))).values = values

    def fill(self, name: str, values: Floats | float) -> Mask:
        """Put values in the blank cells, and say which those were."""
        filled = self.blank(name) & ~np.isnan(values)
        if filled.any():
            self.put(name, np.where(filled, values, self[name]))
        return filled

    def refuse(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        self.log.problems += self.describe(name, mask, (lambda at: sentence) if isinstance(sentence, str) else sentence)

    def reject(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        """Refuse numbers and blank them, so that nothing more is said of them."""
        if mask.any():
            self.refuse(name, mask, sentence)
            self.put(name, np.where(mask, np.nan, self[name]))
            self.columns[name].faulty = self.columns[name].faulty | mask

    def refuse_column(self, name: str, sentence: str) -> None:
        header = self.header(name)
        text = tr("column {column}: {sentence}", column=self._named(header), sentence=sentence)
        self.log.problems.append(Message(text, self.sheet, None, header, sentence=sentence))
        self.put(name, np.full(len(self.rows), np.nan))
        self.columns[name].faulty = np.ones(len(self.rows), dtype=bool)

    def caution(self, name: str, mask: Mask, sentence: Callable[[int], str] | str) -> None:
        self.log.warnings += self.summarise(
            name, mask, (lambda at: sentence) if isinstance(sentence, str) else sentence
        )

    def assume(self, text: str) -> None:
        self.log.assumptions.append(text)

    def warn_of_unused(self) -> None:
        """A misspelt optional column would otherwise go unnoticed."""
        self.log.remarks.discard(self.log.remarks.on(Topic.UNUSED))
        hints = self.log.warnings.on(Topic.HINT)
        if rest := [quoted(header) for header in self.unknown_headers if not about(header, hints)]:
            self.log.warnings.append(tr("These columns are not used: {columns}.", columns=", ".join(rest[:30])))

    def check_span(self, name: str, low: float, high: float, unit: str) -> None:
        """The limits are in `unit`, in which the value is also shown."""
        values = self[name] / IN_MM.get(unit, 1.0)
        self.reject(
            name,
            (values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9)),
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
        for name, cells in unchanged_cells({name: self[name] for name in self.columns}, stamps, not edited).items():
            self.estimates_tau_m0 |= name == ESTIMATE and bool(cells.any())
            if (name := "tau_m0" if name == ESTIMATE else name) in self.columns:
                self.put(name, np.where(cells, np.nan, self[name]))
        if "tau_m0_source" in self.columns:  # Whatever stands in place of a derived value is the user's own.
            self["tau_m0_source"][["tau_m0=" in stamp for stamp in stamps]] = "measured"

    def where(self, positions: Sequence[int] | np.ndarray, most: int = 12) -> str:
        return row_list(np.unique(self.rows[positions]).tolist(), most)

    def describe(self, name: str, mask: Mask, sentence: Callable[[int], str]) -> list[Message]:
        return super().describe(name, self._once(mask), sentence)

    def summarise(self, name: str, mask: Mask, sentence: Callable[[int], str]) -> list[Message]:
        """On a page and in a report, the `sentence` of a caution on walls names them, and not their rows."""
        lines = super().summarise(name, once := self._once(mask), sentence)
        if not lines or "specimen" not in self.columns:
            return lines
        first, *others = dict.fromkeys(map(str, self["specimen"][once]))
        text = tr("Wall {wall}, {name}: {sentence}", wall=first, name=name, sentence=lines[0].sentence)
        likewise = tr("Likewise for {walls}.", walls=listing(others, most=12)) if others else ""
        return [Message(lines[0], sentence=Message(joined([text, likewise]), topic=Topic.WALLS))]

    def _once(self, mask: Mask) -> Mask:
        positions, first = np.flatnonzero(mask), np.zeros(len(mask), dtype=bool)
        first[positions[np.unique(self.rows[positions], return_index=True)[1]]] = True
        return first


@contextmanager
def deriving(*tables: HouseTable | None) -> Iterator[None]:
    """What the block adds to these tables' logs has the topic `DERIVED`, unless it has one of its own."""
    before = [(messages, set(messages)) for table in tables if table for messages in table.log]
    yield
    for messages, old in before:
        messages[:] = [each if each in old or each.topic else Message(each, topic=Topic.DERIVED) for each in messages]


def raise_problems(name: str, tables: Iterable[Table], of_whole_sheets: Iterable[Message] = ()) -> None:
    """One error for all of a house's tables, if any has a problem."""
    problems = list(of_whole_sheets)
    for table in tables:
        hints = table.log.warnings.on(Topic.HINT) if table.log.problems else []
        for line in (*table.log.problems, *hints):
            placed = line.after(table.source, ", " if line.column else ": ")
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
_PART = re.compile(r"(\d{1,9})(?:\.0+)?(?:\s*(?:-|–|—|−|\.{2,3}|to|al?|ao|hasta|ate)\s*(\d{1,9}))?")
_MONTH = "jan|ene|feb|fev|mar|apr|abr|may|mai|jun|jul|aug|ago|sep|set|oct|out|nov|dec|dic|dez"
#: As a spreadsheet stores, shows or saves a date. The last form is its serial number.
_DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d.*|\d+/\d+(?:/\d+)?.*|\d+[-.]\d+[-.]\d{{2,4}}|.*\b(?:{_MONTH})[a-z]*\b.*|[345]\d{{4}}"
)


def storeys_in(text: str, top: int | None = None) -> list[int]:
    """Raises ValueError with the reason. `top` is the house's highest storey, if that is known.

    >>> storeys_in("1-3"), storeys_in("1 a 3"), storeys_in("Pisos 1, 2 y 4"), storeys_in("2º"), storeys_in("all", 2)
    ([1, 2, 3], [1, 2, 3], [1, 2, 4], [2], [1, 2])
    """
    if is_missing(text):
        raise ValueError(tr("There is no storey. Write its number, from 1 at the ground, or a range such as 1-3."))
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:200].casefold()) if not unicodedata.combining(c))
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
    storeys: list[int] = []
    for part in re.split(r"[,;&+]|\b(?:and|y|e)\b", _WORDS.sub("", plain.lstrip("'"))):
        match = _PART.fullmatch(part.strip())
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last or first in storeys or last in storeys:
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


def spread_over_storeys(sheet: HouseTable, top: int | None = None, keep_order: bool = False) -> bool:
    """Repeat each row for each of its storeys, from the ground up. A row whose storey is refused is in storey 0.

    It returns False, and changes nothing, if that would pass the limit. With `keep_order`, rows of one storey each
    stay where they are.
    """
    texts, found, faults = sheet["storey"], {}, {}
    for text in set(texts):
        try:
            found[text] = storeys_in(text, top)
        except ValueError as error:
            found[text], faults[text] = [0], Message(error)
    sheet.refuse("storey", np.array([text in faults for text in texts]), lambda at: faults[texts[at]])
    if (total := sum(len(found[text]) for text in texts)) > MAX_WALL_STOREYS:
        sheet.log.problems.append(too_many(total))
        return False
    places = [(storey, at) for at, text in enumerate(texts) for storey in found[text]]
    storeys, positions = np.array(places if keep_order and total == len(texts) else sorted(places)).T
    sheet.take(positions)
    sheet.put("storey", storeys)
    return True


def too_many(total: int) -> str:
    return tr(
        "There are {total} rows, counting each once for each of its storeys, and the limit is {most}. Use count for "
        "walls that are alike, or assess each block of the building by itself.",
        total=total,
        most=MAX_WALL_STOREYS,
    )

"""The text columns of a wall table: names, campaigns, provenance, and inputs that are words."""

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.quantities import CONCRETE, TARGET, UNREINFORCED, Mask, default_inputs
from cmw_ml.tables.grid import NO_RESULT
from cmw_ml.tables.headers import key, split_unit
from cmw_ml.tables.numbers import is_error, is_missing, is_number
from cmw_ml.tables.table import Column, Table

_DITTO = ('"', "''", "”", "〃", "idem", "ídem", "ditto", "id.")
#: The values that each column may hold, with other words for them.
_CHOICES: dict[str, dict[str, tuple[str, ...]]] = {
    "origin": {
        "test": ("tested", "experimental", "ensayo", "ensaio"),
        "simulated": ("simulation", "simulado", "simulada"),
    },
    "system": {
        "confined": (
            "confined masonry",
            "confinado",
            "confinada",
            "albañilería confinada",
            "mampostería confinada",
            "alvenaria confinada",
        ),
        "infilled_frame": ("infilled", "infill", "pórtico relleno", "pórtico preenchido"),
        UNREINFORCED: (
            "unreinforced masonry",
            "URM",
            "no reforzada",
            "no reforzado",
            "sin refuerzo",
            "albañilería simple",
            "mampostería simple",
            "simple",
            "mampostería no reforzada",
            "albañilería no reforzada",
            "não armada",
            "alvenaria não armada",
        ),
        CONCRETE: (
            "reinforced concrete",
            "RC",
            "concreto",
            "concreto armado",
            "concreto reforzado",
            "hormigón",
            "hormigón armado",
            "betão",
            "betão armado",
        ),
    },
    "tau_m0_source": {"measured": (), "f_v0": (), "estimated": ()},
}
SYSTEMS = tuple(_CHOICES["system"])


def settle_labels(table: Table, default_system: str = "confined") -> None:
    """Give every row a name, an origin and a system, and every campaign one spelling."""
    if default_system not in SYSTEMS:
        raise InputError(f"The system is {quoted(default_system)}. Choose {listing(SYSTEMS, last='or')}.")
    specimens = _column(table, "specimen").values
    if (unnamed := specimens == "").any():
        specimens[unnamed] = [f"row {number}" for number in table.rows[unnamed]]
        table.log.notes.append(
            tr("With no specimen name, the row number stands in for {rows}.", rows=table.where(unnamed))
        )
    _settle_choice(table, "origin", "test")
    _settle_choice(table, "system", default_system)
    if "tau_m0_source" in table.columns:
        _settle_choice(table, "tau_m0_source", "measured")
    if "campaign" in table.columns:
        _settle_campaigns(table)


def unreinforced_rows(table: Table) -> Mask:
    return np.asarray(table.columns["system"].values == UNREINFORCED)


def concrete_rows(table: Table) -> Mask:
    return np.asarray(table.columns["system"].values == CONCRETE)


def refuse_concrete(table: Table) -> None:
    """For whatever models a wall as masonry."""
    sentence = tr(
        "Only masonry walls can be assessed here. This wall is concrete, by its system or by the predictor's. "
        "Leave it out, or use a predictor for masonry."
    )
    table.log.problems += table.describe("system", concrete_rows(table), lambda at: sentence)


def warn_of_repeats(table: Table, places: Sequence[str] = (), extra_inputs: Sequence[str] = ()) -> None:
    """Walls that differ in a column of `places`, such as the storey, are not repeats.

    Nor are namesakes of two campaigns: many laboratories call their first wall W1.
    """
    kinds = {tr("the same specimen name"): ["specimen", "campaign", *places]}
    if TARGET in table.columns:
        inputs = default_inputs(table.columns["system"].values)
        kinds[tr("the same inputs and strength")] = list(dict.fromkeys([*inputs, *extra_inputs, TARGET]))
    for kind, wanted in kinds.items():
        names = [name for name in wanted if name in table.columns]
        frame = pd.DataFrame({name: table.columns[name].values for name in names}).dropna()
        repeats = frame[frame.duplicated(keep=False)].groupby(names, sort=False)
        if groups := [rows.index for _, rows in repeats]:
            shown = [
                f"{table.where(at.to_numpy())} ({quoted(table.columns['specimen'].values[at[0]])})"
                for at in groups[:10]
            ]
            specimens = "; ".join([*shown, tr("and more")] if len(groups) > 10 else shown)
            table.log.warnings.append(
                tr(
                    "Repeated specimens, with {kind}: {specimens}. All are kept; a test that is entered twice makes "
                    "the scores look better than they are.",
                    kind=kind,
                    specimens=specimens,
                )
            )


def _column(table: Table, name: str) -> Column:
    blank = Column(name, np.full(len(table.rows), "", dtype=object), np.zeros(len(table.rows), dtype=bool))
    return table.columns.setdefault(name, blank)


def _settle_choice(table: Table, name: str, default: str) -> None:
    choices, stated = _CHOICES[name], name in table.columns
    column = _column(table, name)
    meanings = {key(word): value for value, words in choices.items() for word in (value, *words)}
    written = column.values
    known = {text: default if is_missing(text) else meanings.get(key(text), "") for text in set(written)}
    column.values = np.array([known[text] for text in written], dtype=object)
    if not stated and name == "system" and default != "confined":
        table.log.remarks.append(tr("system is not given, and is taken as {default}.", default=default))
    if stated and (blank := np.array([is_missing(text) for text in written])).any():
        table.log.warnings.append(
            tr(
                "{name} is blank in {rows}, and is taken as {default}.",
                name=name,
                rows=table.where(blank),
                default=default,
            )
        )
    table.log.problems += table.describe(
        name,
        column.values == "",
        lambda at: tr(
            "{written} is not {choices}. Write one of these; or, if the column means something else, [[give --column"
            ' "{header}=ignore"|leave the column out]].',
            written=quoted(written[at]),
            choices=listing(choices, last="or"),
            header=column.header,
        ),
    )


def campaign_key(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if not letter.isspace() and not unicodedata.combining(letter))


def _settle_campaigns(table: Table) -> None:
    column = table.columns["campaign"]
    first: dict[str, str] = {}
    spelling = {}
    for text in dict.fromkeys(column.values):
        # Initials such as NA, and the surname Nan, are names, though they stand for a blank among numbers.
        blank = is_missing(text) and (not text.isalpha() or text in ("nan", "NaN"))
        spelling[text] = "" if blank else first.setdefault(campaign_key(text), text)
        if is_missing(text) and not blank:
            table.log.remarks.append(
                tr("Campaign {text} is read as a name. If it means unknown, blank it.", text=quoted(text))
            )
        if spelling[text] not in (text, ""):
            table.log.notes.append(
                tr("Campaign {text} is the same as {spelling}.", text=quoted(text), spelling=quoted(spelling[text]))
            )
    table.log.problems += table.describe(
        "campaign",
        np.isin(column.values, [text for text in spelling if text.casefold() in _DITTO]),
        lambda at: tr(
            "{text} would count as a campaign of its own. Write the name in full.", text=quoted(column.values[at])
        ),
    )
    empty = column.values == ""
    column.values = np.array([spelling[text] for text in column.values], dtype=object)
    if not first:
        del table.columns["campaign"]
    elif empty.any() and column.values[0]:
        _carry_down(table, column, empty)


def _carry_down(table: Table, column: Column, empty: Mask) -> None:
    """A compiler names a source on the first row of its group alone.

    Where the names are mostly repeated on every row, an empty cell is a gap, and stays one.
    """
    names = column.values
    before_a_blank = np.flatnonzero(empty[1:] & (names[:-1] != ""))
    repeated = (before_a_blank > 0) & (names[before_a_blank] == names[before_a_blank - 1])
    if not len(repeated) or repeated.mean() > 0.5:
        return
    column.values = names[np.maximum.accumulate(np.where(empty, 0, np.arange(len(names))))]
    table.log.remarks.append(
        tr(
            "Column {column} names a campaign on the first row of its group alone. The name is carried down to {rows}.",
            column=quoted(column.header),
            rows=count(int((empty & (column.values != "")).sum()), "row"),
        )
    )


WORDS = "words"  # In a unit's place in the column mapping, it says that numbers such as 1, 2 and 3 are codes.
MOST_KINDS = 40


def declared_words(columns: Mapping[str, str]) -> list[str]:
    """
    >>> declared_words({"Unit type": "unit [words]", "Alto": "height [m]"})
    ['unit']
    """
    return [name for name, unit in map(split_unit, columns.values()) if unit.strip().casefold() == WORDS]


def holds_words(cells: np.ndarray) -> bool:
    """A column of numbers with a few slips of typing is still one of numbers."""
    filled = [cell for cell in cells if not is_missing(cell) and not is_error(cell) and cell != NO_RESULT]
    return 2 * sum(map(is_number, filled)) < len(filled)


def settle_words(table: Table, name: str, found: bool) -> None:
    """Give each kind one spelling. Where the reader `found` that they are words, it says so and checks it."""
    column = table.columns[name]
    table.log.problems += table.describe(name, column.values == NO_RESULT, lambda at: f"{NO_RESULT}.")
    first: dict[str, str] = {}
    column.values = np.array(
        [
            "" if is_missing(text) or is_error(text) else first.setdefault(campaign_key(text), " ".join(text.split()))
            for text in column.values
        ],
        dtype=object,
    )
    if not found:
        return
    kinds, header = Counter(filter(None, column.values)), quoted(column.header)
    shown = listing((f"{quoted(word, most=30)} ({walls})" for word, walls in kinds.most_common()), most=12)
    if len(kinds) > MOST_KINDS or (len(kinds) > 5 and 2 * len(kinds) > kinds.total()):
        text = tr(
            "column {column} holds {number} different words, which are too many to learn from: {kinds}. Group them "
            "into a few kinds. If they are numbers, write each number alone.",
            column=header,
            number=len(kinds),
            kinds=shown,
        )
        table.log.problems.append(table.at_column(column.header, text))
    elif any(word[0].isdigit() for word in kinds):
        text = tr(
            "Column {column} has numbers among its words, and all are read as words: {kinds}.",
            column=header,
            kinds=shown,
        )
        table.log.warnings.append(text)
    else:
        table.log.remarks.append(tr("Column {column} is read as words: {kinds}.", column=header, kinds=shown))

"""The labels of a wall table: each wall's name, origin and system."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cmw_ml.errors import Fix, InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.old_names import released_names
from cmw_ml.quantities import Mask
from cmw_ml.systems import CONFINED, SYSTEMS, default_inputs
from cmw_ml.tables.headers import key
from cmw_ml.tables.numbers import is_missing
from cmw_ml.tables.table import Column, Table
from cmw_ml.targets import STRENGTH, Target
from cmw_ml.walls.campaigns import settle_campaigns

__getattr__ = released_names(__name__)

#: The values that each column may hold, with their synonyms.
_CHOICES: dict[str, dict[str, tuple[str, ...]]] = {
    "origin": {
        "test": ("tested", "experimental", "ensayo", "ensaio"),
        "simulated": ("simulation", "simulado", "simulada"),
    },
    "system": {system.name: system.aliases for system in SYSTEMS.values()},
    "tau_m0_source": {"measured": (), "f_v0": (), "estimated": ()},
    "system_source": {"stated": (), "assumed": ()},
}
_MOST_REPEATS_NAMED = 10


def check_system(name: str) -> None:
    """Refuse a name that is not that of a wall system."""
    if name not in SYSTEMS:
        raise InputError(f"The system is {quoted(name)}. Choose {listing(SYSTEMS, last='or')}.")


def system_named(text: str, default: str) -> str:
    """Return the system that a cell names, the default for a blank, or else an empty text."""
    return _choice_named("system", text, default)


def settle_labels(table: Table, default_system: str = CONFINED) -> None:
    """Give every row a name, an origin and a system, and every campaign one spelling."""
    check_system(default_system)
    specimens = _column(table, "specimen").values
    unnamed = specimens == ""
    if unnamed.any():
        specimens[unnamed] = [f"row {number}" for number in table.rows[unnamed]]
        table.log.notes.append(
            tr("With no specimen name, the row number stands in for {rows}.", rows=table.where(unnamed))
        )
    if "system" not in table.columns and default_system != CONFINED:
        table.log.remarks.append(tr("The table has no column system. Its walls are {default}.", default=default_system))
    _settle_choice(table, "origin", "test")
    _settle_choice(table, "system", default_system)
    for name, default in (("tau_m0_source", "measured"), ("system_source", "stated")):
        if name in table.columns:
            _settle_choice(table, name, default)
    if "campaign" in table.columns:
        settle_campaigns(table)


def rows_of(table: Table, system: str) -> Mask:
    """Return the rows whose walls are of this system."""
    return np.asarray(table.columns["system"].values == system)


def refuse_walls_not_assessed(table: Table, masonry_only: bool) -> None:
    """Log a problem for each wall of a system that cannot be assessed, and with `masonry_only` for concrete too."""
    for system in SYSTEMS.values():
        if not system.can_be_assessed:
            sentence = tr(
                "This wall is of {label}, by its system or by the predictor's. We have no model of its stiffness and "
                "flexural strength, so it cannot be assessed here.",
                label=tr(system.label),
            )
        elif masonry_only and not system.is_masonry:
            sentence = tr(
                "Only masonry walls can be assessed here. This wall is concrete, by its system or by the predictor's. "
                "Leave it out, or use a predictor for masonry."
            )
        else:
            continue
        _refuse(table, rows_of(table, system.name), sentence)


def _refuse(table: Table, rows: Mask, sentence: str) -> None:
    table.log.problems += table.describe("system", rows, lambda at: sentence)


def warn_of_repeats(
    table: Table, places: Sequence[str] = (), extra_inputs: Sequence[str] = (), target: Target = STRENGTH
) -> None:
    """Warn of walls that are entered twice: under the same name, or with the same inputs and result.

    Walls that differ in a column of `places`, such as the storey, are not repeats. Nor are walls of the same name
    in two campaigns: many laboratories call their first wall W1.
    """
    columns_by_kind = {tr("the same specimen name"): ["specimen", "campaign", *places]}
    if target.name in table.columns:
        inputs = default_inputs(table.columns["system"].values)
        kind = tr("the same inputs and strength") if target.is_strength else tr("the same inputs and result")
        columns_by_kind[kind] = list(dict.fromkeys([*inputs, *extra_inputs, target.name]))
    specimens = table.columns["specimen"].values
    for kind, wanted in columns_by_kind.items():
        groups = _repeated_rows(table, wanted)
        if not groups:
            continue
        shown = [f"{table.where(group)} ({quoted(specimens[group[0]])})" for group in groups[:_MOST_REPEATS_NAMED]]
        if len(groups) > _MOST_REPEATS_NAMED:
            shown.append(tr("and more"))
        table.log.warnings.append(
            tr(
                "Repeated specimens, with {kind}: {specimens}. All are kept; a test that is entered twice makes "
                "the scores look better than they are.",
                kind=kind,
                specimens="; ".join(shown),
            )
        )


def _repeated_rows(table: Table, wanted: Sequence[str]) -> list[np.ndarray]:
    """Return the positions of each group of rows that are equal in those `wanted` columns that the table has."""
    names = [name for name in wanted if name in table.columns]
    frame = pd.DataFrame({name: table.columns[name].values for name in names}).dropna()
    repeated = frame[frame.duplicated(keep=False)]
    return [rows.index.to_numpy() for _, rows in repeated.groupby(names, sort=False)]


def _column(table: Table, name: str) -> Column:
    """Return a column of text, which is added with blank cells if the table lacks it."""
    blank = Column(name, np.full(len(table.rows), "", dtype=object), np.zeros(len(table.rows), dtype=bool))
    return table.columns.setdefault(name, blank)


def _choice_named(name: str, text: str, default: str) -> str:
    """Return the choice that a cell of column `name` means, the default for a blank, or else an empty text."""
    if is_missing(text):
        return default
    meanings = {}
    for choice, synonyms in _CHOICES[name].items():
        for word in (choice, *synonyms):
            meanings[key(word)] = choice
    return meanings.get(key(text), "")


def _settle_choice(table: Table, name: str, default: str) -> None:
    """Replace each cell of a column by the choice that it names. A blank takes the default."""
    is_stated = name in table.columns
    column = _column(table, name)
    written = column.values
    meanings = {text: _choice_named(name, text, default) for text in set(written)}
    column.values = np.array([meanings[text] for text in written], dtype=object)
    is_blank = np.isin(written, [text for text in meanings if is_missing(text)])
    if is_stated and is_blank.any():
        rows = table.where(is_blank)
        table.log.warnings.append(
            tr("{name} is blank in {rows}, and is taken as {default}.", name=name, rows=rows, default=default)
        )
    is_unknown = column.values == ""
    table.log.problems += table.describe(
        name,
        is_unknown,
        lambda at: tr(
            "{written} is not {choices}. Write one of these; or, if the column means something else, [[give --column"
            ' "{header}=ignore"|leave the column out]].',
            written=quoted(written[at]),
            choices=listing(_CHOICES[name], last="or"),
            header=column.header,
        ),
    )
    none_is_recognised = (is_unknown | is_blank).all()
    if none_is_recognised and is_unknown.any():
        table.fixes.append(Fix("columns", {column.header: "ignore"}, column.header))

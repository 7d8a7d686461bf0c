"""The audit of a compiled table: repeated tests, sources that are spelt in two ways, and slips of a decimal point.

It changes nothing. docs/database.md gives its rules.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import Floats, Mask
from cmw_ml.tables.headers import all_words, differ_by_one_slip
from cmw_ml.tables.table import Column
from cmw_ml.targets import is_formula_column
from cmw_ml.walls.reading import WallTable

#: The kinds of finding. The first three are doubts, and the others say what the reading did.
KINDS = {
    "repeat": tr_later("Tests that seem to be in two campaigns"),
    "similar_source": tr_later("Sources that may be one, spelt in two ways"),
    "outlier": tr_later("Likely slips of a decimal point"),
    "unreadable": tr_later("Cells that are not numbers, taken as missing"),
    "left_out": tr_later("Rows that are left out"),
}
DOUBTS = ("repeat", "similar_source", "outlier")
COLUMNS = ("kind", "specimen", "other", "column", "note")

_SAME = 0.005  # Two values agree within this share, as after a conversion of units,
_ROUNDED = 0.02  # or within this one, if one of them is the other rounded.
_MOST_DECIMALS = 6
_SHARE_THAT_AGREES = 0.75
_CHANCE = 0.5  # A pair is named if fewer such pairs than this are expected by chance in the table.
_REFERENCE = re.compile(r"\s*\[[^\]]*\]")
_JOINS = re.compile(r"\b(?i:and|et\.? ?al)(?![a-z])| [ye] ")
_BEFORE_A_NUMBER = re.compile(r"(?<=[^\W\d])(?=\d)")
_SHORTEST_NAME = 5  # Li and Lu are two authors.
_FAR = 4.0  # Times the nearest other value. A slip leaves a value at least this far from the rest.
_NEAR = 1.6  # Once it is corrected, it lies within this factor of them.
_FEWEST_OTHERS = 2
_FEWEST_TO_PREDICT = 10


@dataclass(frozen=True)
class Finding:
    """A row of audit.csv. `other` is the second wall of a repeat, or the second spelling of a source."""

    kind: str
    specimen: str
    other: str
    column: str
    note: str


def audit(table: WallTable) -> pd.DataFrame:
    """Return the content of audit.csv: a row for each doubt, and for each row or cell that the reading left out."""
    findings = [*_repeats(table), *_similar_sources(table), *_outliers(table)]
    for specimen, omission in table.omissions:
        note = tr("Row {row}: {note}", row=omission.row, note=omission.note)
        findings.append(Finding(omission.kind, specimen, "", omission.column, note))
    findings.sort(key=lambda finding: list(KINDS).index(finding.kind))
    rows = [{name: str(value) for name, value in asdict(finding).items()} for finding in findings]
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _typed_numbers(table: WallTable) -> list[str]:
    """Return the columns of numbers that the study uses and that the file itself gives."""
    names = [record.name for record in table.columns if record.header and record.role != "filter"]
    numeric = table.frame.select_dtypes("number")
    return [name for name in dict.fromkeys(names) if name in numeric and not is_formula_column(name)]


def _wall(table: WallTable, at: int) -> str:
    """Name a wall with its campaign and its row."""
    specimen = quoted(table.frame["specimen"].iloc[at])
    if "campaign" not in table.frame:
        return tr("{specimen} (row {row})", specimen=specimen, row=table.rows[at])
    campaign = quoted(table.frame["campaign"].iloc[at])
    return tr("{specimen} of {campaign} (row {row})", specimen=specimen, campaign=campaign, row=table.rows[at])


def _result_column(table: WallTable) -> str:
    """Return the column that holds each test's result as it was typed."""
    target = table.columns.target
    is_typed = table.columns[target.name].header or target.force not in table.frame
    return target.name if is_typed else target.force


def _repeats(table: WallTable) -> Iterator[Finding]:
    """Yield the pairs of walls of two campaigns that have the same result and nearly all the same numbers."""
    walls = table.frame
    target = table.columns.target
    if "campaign" not in walls or target.name not in walls:
        return
    result = _result_column(table)
    others = [name for name in _typed_numbers(table) if name not in target.results]
    if not others:
        return
    values = walls[[result, *others]].to_numpy(dtype=float)
    slack = _slack(values)
    first, second = _pairs_with_one_result(values[:, 0], slack[:, 0], pd.factorize(walls["campaign"])[0])
    difference = np.abs(values[first] - values[second])
    agrees = difference <= np.maximum(slack[first], slack[second])
    compared = (~np.isnan(difference[:, 1:])).sum(axis=1)
    is_alike = (compared > 0) & (agrees[:, 1:].sum(axis=1) >= _SHARE_THAT_AGREES * compared)
    chances = _chances_of_agreement(values, slack)
    all_pairs = len(walls) * (len(walls) - 1) / 2
    for one, other, agreeing, gaps in zip(
        first[is_alike], second[is_alike], agrees[is_alike], difference[is_alike], strict=True
    ):
        expected = all_pairs * np.minimum(chances[one], chances[other])[agreeing].prod()
        is_exact = np.nanmax(gaps) == 0
        if expected < _CHANCE or (is_exact and agreeing.sum() > _FEWEST_OTHERS):
            note = tr(
                "{first} and {second} have the same result, and agree in {same} of {all} other numbers.",
                first=_wall(table, one),
                second=_wall(table, other),
                same=int(agreeing[1:].sum()),
                all=int((~np.isnan(gaps[1:])).sum()),
            )
            specimens = walls["specimen"]
            yield Finding("repeat", specimens.iloc[one], specimens.iloc[other], table.headers[result], note)


def _slack(values: Floats) -> Floats:
    """Return how far another value may lie from each, and still be the same one."""
    size = np.abs(values)
    half_digit = np.zeros_like(values)
    for decimals in range(_MOST_DECIMALS, -1, -1):
        half_digit[np.isclose(values, values.round(decimals), rtol=1e-9, atol=0)] = 0.5 * 10.0**-decimals
    return np.clip(1.0001 * half_digit, _SAME * size, _ROUNDED * size)


def _pairs_with_one_result(results: Floats, slack: Floats, campaigns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the positions of the pairs. In order of result, only neighbours need to be compared."""
    order = np.argsort(results)
    pairs = [np.empty((0, 2), dtype=int)]
    for step in range(1, len(order)):
        low = order[:-step]
        high = order[step:]
        difference = results[high] - results[low]
        if not (difference <= _ROUNDED * results[high]).any():
            break
        is_pair = (difference <= np.maximum(slack[low], slack[high])) & (campaigns[low] != campaigns[high])
        pairs.append(np.sort(np.column_stack([low, high])[is_pair], axis=1))
    found = np.unique(np.concatenate(pairs), axis=0)
    return found[:, 0], found[:, 1]


def _chances_of_agreement(values: Floats, slack: Floats) -> Floats:
    """Return, for each cell, the share of the other walls that agree with it."""
    chances = np.ones_like(values)
    for column in range(values.shape[1]):
        ordered = np.sort(values[:, column])
        highest = np.searchsorted(ordered, values[:, column] + slack[:, column], side="right")
        lowest = np.searchsorted(ordered, values[:, column] - slack[:, column], side="left")
        chances[:, column] = np.maximum(highest - lowest - 1, 1) / len(values)
    return chances


def _similar_sources(table: WallTable) -> Iterator[Finding]:
    """Yield the pairs of campaigns whose names have the same numbers, and words that differ by one letter at most."""
    walls = table.frame
    if "campaign" not in walls:
        return
    first_walls = walls.drop_duplicates("campaign").set_index("campaign")["specimen"]
    groups = defaultdict(list)
    for name in first_walls.index:
        source = _Source.of(name)
        groups[source.numbers, len(source.words)].append(source)
    for group in groups.values():
        for one, other in combinations(group, 2):
            if one.resembles(other):
                note = tr(
                    "{first} and {second} count as two campaigns.", first=quoted(one.name), second=quoted(other.name)
                )
                header = table.headers["campaign"]
                yield Finding("similar_source", first_walls[one.name], other.name, header, note)


@dataclass(frozen=True)
class _Source:
    """A campaign's name in parts. `reference` is its number in a list of references, as in "[12] Meli 1973"."""

    name: str
    reference: str
    words: tuple[str, ...]
    numbers: tuple[str, ...]

    @classmethod
    def of(cls, name: str) -> "_Source":
        leading = _REFERENCE.match(name)
        reference = leading[0].strip() if leading else ""
        without_joins = _JOINS.sub(" ", name.replace(reference, "", 1))
        parts = all_words(_BEFORE_A_NUMBER.sub(" ", without_joins))
        numbers = tuple(part for part in parts if part[0].isdigit())
        words = tuple(part for part in parts if not part[0].isdigit())
        return cls(name, reference, words, numbers)

    def resembles(self, other: "_Source") -> bool:
        if not self.words or (self.reference and other.reference and self.reference != other.reference):
            return False
        differing = [(a, b) for a, b in zip(self.words, other.words, strict=True) if a != b]
        if len(differing) != 1:
            return not differing
        a, b = differing[0]
        return max(len(a), len(b)) >= _SHORTEST_NAME and differ_by_one_slip(a, b)


def _outliers(table: WallTable) -> Iterator[Finding]:
    """Yield the values that are about 10, 100 or 1,000 times off from their campaign, or from their prediction."""
    walls = table.frame
    campaigns = pd.factorize(walls["campaign"])[0] if "campaign" in walls else np.zeros(len(walls), dtype=int)
    is_named = np.zeros(len(walls), dtype=bool)
    for name in _typed_numbers(table):
        for at, column, power, typical in _slips_of(table, name, campaigns):
            is_named[at] = True
            note = tr(
                "{wall} has {value:.4g}, about {times:g} times the {typical:.4g} of walls like it.",
                wall=_wall(table, at),
                value=column.values[at] / column.factor,
                times=10.0**power,
                typical=np.copysign(typical / column.factor, column.values[at]),
            )
            yield Finding("outlier", walls["specimen"].iloc[at], "", column.header, note)
    for at, predicted in _far_from_prediction(table):
        if not is_named[at]:
            note = tr(
                "{wall} has a result {times:.2g} times the one that its inputs suggest.",
                wall=_wall(table, at),
                times=walls[table.columns.target.name].iloc[at] / predicted,
            )
            yield Finding("outlier", walls["specimen"].iloc[at], "", table.headers[_result_column(table)], note)


def _slips_of(table: WallTable, name: str, campaigns: np.ndarray) -> Iterator[tuple[int, Column, int, float]]:
    """Yield the slips of one quantity: the position, the column of the file, the power of ten and a typical value."""
    columns = table.typed[name]
    is_result = name in table.columns.target.results
    found = list(_slips_between_directions(columns)) if is_result and len(columns) == 2 else []
    yield from found
    named = {at for at, *_ in found}
    for column in columns:
        values = np.abs(column.values.astype(float))
        for at, power, typical in _slips(values, campaigns):
            if at not in named and not _is_explained(table, name, campaigns, at, power):
                yield at, column, power, typical


def _slips_between_directions(columns: Sequence[Column]) -> Iterator[tuple[int, Column, int, float]]:
    """Yield the cells that are a power of ten off from the other direction. The one farther from the rest is named."""
    magnitudes = np.abs([column.values for column in columns])
    logs = np.log10(np.where(magnitudes > 0, magnitudes, np.nan))
    for at in np.flatnonzero(np.abs(logs[0] - logs[1]) > np.log10(10 / _NEAR)).tolist():
        wrong = int(np.abs(logs[:, at] - np.nanmedian(logs)).argmax())
        power = round(logs[wrong, at] - logs[1 - wrong, at])
        yield at, columns[wrong], power, magnitudes[1 - wrong, at]


def _is_explained(table: WallTable, name: str, campaigns: np.ndarray, at: int, power: int) -> bool:
    """Return whether a value that stands apart has a plain reason."""
    walls = table.frame
    target = table.columns.target
    if name == target.force:  # A larger wall carries a larger load.
        return not _stands_apart(walls[target.name].to_numpy(dtype=float), campaigns, at)
    if name in ("sigma_0", "axial_load") and power < 0:  # A campaign that varies the load may go down to almost none.
        others = _others_of_campaign(walls[name].to_numpy(dtype=float), campaigns, at)
        return len(others) > 0 and bool(others.max() > _NEAR * others.min())
    return False


def _slips(values: Floats, campaigns: np.ndarray) -> Iterator[tuple[int, int, float]]:
    """Yield each slip's position, its power of ten, and the median of its campaign's other walls.

    The walls of a campaign that is too small to compare are compared with the whole table.
    """
    positive = np.flatnonzero(values > 0)
    members = pd.Series(positive).groupby(campaigns[positive]).agg(list)
    for own in members:
        peers = np.array(own) if len(own) > _FEWEST_OTHERS else positive
        for at in {own[values[own].argmin()], own[values[own].argmax()]}:
            others = values[peers[peers != at]]
            if len(others) < _FEWEST_OTHERS or others.min() / _FAR < values[at] < others.max() * _FAR:
                continue
            typical = float(np.median(others))
            power = round(np.log10(values[at] / typical))
            corrected = values[at] / 10.0**power
            if power and others.min() / _NEAR <= corrected <= others.max() * _NEAR:
                yield at, power, typical


def _others_of_campaign(values: Floats, campaigns: np.ndarray, at: int) -> Floats:
    others = np.delete(values, at)[np.delete(campaigns, at) == campaigns[at]]
    return others[~np.isnan(others)]


def _stands_apart(values: Floats, campaigns: np.ndarray, at: int) -> bool:
    """Return whether a value is far from every other of its campaign."""
    others = _others_of_campaign(values, campaigns, at)
    return not len(others) or not others.min() / _FAR**0.5 < values[at] < others.max() * _FAR**0.5


def _far_from_prediction(table: WallTable) -> Iterator[tuple[int, float]]:
    """Yield each wall whose result is far from a rough fit of the table, with that fit's value."""
    walls = table.frame
    target = table.columns.target
    if target.name not in walls or len(walls) < _FEWEST_TO_PREDICT:
        return
    ranks = walls[list(table.inputs)].select_dtypes("number").rank(pct=True).fillna(0.5)
    design = np.column_stack([np.ones(len(walls)), ranks])
    logs = np.log(walls[target.name].to_numpy(dtype=float))
    is_fitted: Mask = np.abs(logs - np.median(logs)) < np.log(2 * _FAR)
    for _ in range(3):  # Each round leaves the far walls out of the fit.
        fitted = design @ np.linalg.lstsq(design[is_fitted], logs[is_fitted], rcond=None)[0]
        distance = np.abs(logs - fitted)
        scatter = 1.48 * np.median(distance)  # The standard deviation, were the errors normal.
        is_fitted = distance <= 3 * scatter
    is_far = (distance > np.log(10 / _NEAR)) & (distance > 4 * scatter)
    for at in np.flatnonzero(is_far).tolist():
        yield at, float(np.exp(fitted[at]))


def audit_summary(findings: pd.DataFrame, most: int = 5) -> list[str]:
    """Return lines for a terminal: each kind of doubt, with its first findings."""
    lines = []
    for kind in DOUBTS:
        rows = findings[findings["kind"] == kind]
        if len(rows):
            lines.append(f"{tr(KINDS[kind])}: {len(rows)}.")
            lines += [f"  {quoted(row.column)}: {row.note}" for row in rows[:most].itertuples()]
        if len(rows) > most:
            lines.append("  …")
    return lines

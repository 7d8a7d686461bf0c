"""The tables of the code checks."""

import re
from itertools import takewhile

import pandas as pd

from cmw_ml.house import HouseAssessment
from cmw_ml.house.checks.rows import FAIL, NOT_CHECKED, PASS
from cmw_ml.language import tr
from cmw_ml.reporting.columns import in_units
from cmw_ml.reporting.house.grid import Field, Grid, grid, numbers, ratios, texts, wall_keys
from cmw_ml.reporting.house.words import ratio_text

_RULE = ["clause", "check", "mark"]
_SENTENCE_END = re.compile(r"(?<=\.) ")


def by_clause(result: HouseAssessment) -> Grid:
    """A row for each rule."""
    checks = result.checks
    counted = checks.assign(**{verdict: checks["verdict"] == verdict for verdict in (FAIL, NOT_CHECKED, PASS)})
    sums = {FAIL: "sum", NOT_CHECKED: "sum", PASS: "sum", "ratio": "max"}
    table = counted.groupby(_RULE, sort=False, as_index=False, dropna=False).agg(sums)
    return grid(
        texts(table["clause"], tr("Clause"), "word"),
        texts(table["check"], tr("Check")),
        texts(table["mark"], tr("Source"), "mark"),
        numbers(table[FAIL], label=tr("Fail")),
        numbers(table[NOT_CHECKED], label=tr("Not checked")),
        numbers(table[PASS], label=tr("Pass")),
        ratios(table["ratio"], tr("Highest demand / capacity")),
        flagged=table[FAIL] > 0,
    )


def failing_rules(result: HouseAssessment) -> list[str]:
    """Each rule that fails somewhere, with its highest ratio; the worst first."""
    failed = result.checks[result.checks["verdict"] == FAIL]
    highest = failed.groupby(["clause", "check"])["ratio"].max().sort_values(ascending=False)
    return [f"{clause} {check} ({ratio_text(ratio)})".strip() for (clause, check), ratio in highest.items()]


def with_verdict(result: HouseAssessment, verdict: str, units: str) -> list[tuple[pd.Series, str, Grid]]:
    """For each rule that has this verdict: its first row, the sentences that all its notes share, and its checks.

    Failures run from the worst.
    """
    checks = in_units(result.checks[result.checks["verdict"] == verdict], units)
    if verdict == FAIL:
        checks = checks.sort_values("ratio", ascending=False, kind="stable")
    rules = []
    for _, rows in checks.groupby(_RULE, sort=False, dropna=False):
        notes = [_SENTENCE_END.split(note) for note in rows["note"]]
        alike = takewhile(lambda sentences: len(set(sentences)) == 1, zip(*notes, strict=False))
        common = [sentences[0] for sentences in alike] if len(rows) > 1 else []
        rest = [" ".join(note[len(common) :]) for note in notes]
        rules.append((rows.iloc[0], " ".join(common), _rule_grid(rows.assign(note=rest))))
    return rules


def _rule_grid(rows: pd.DataFrame) -> Grid:
    unit = rows["unit"].iloc[0]
    return grid(
        *wall_keys(rows),
        Field(tr("Demand"), numbers(rows["demand"]).cells, unit=unit),
        Field(tr("Capacity"), numbers(rows["capacity"]).cells, unit=unit),
        ratios(rows["ratio"], tr("Ratio")),
        texts(rows["note"], tr("Workings"), "workings"),
        flagged=rows["verdict"] == FAIL,
    )

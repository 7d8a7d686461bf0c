"""Counting the rows of the checks. The terminal, the page, the plans, the options and the report all count here."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.house.checks.rows import FAIL, NOT_CHECKED, PASS, REGULARITY, SHEAR
from cmw_ml.house.columns import WALL_KEY
from cmw_ml.messages.language import tr


@dataclass(frozen=True)
class Tally:
    """How many checks have each verdict.

    Attributes:
        allowed: Of those that fail, the irregularities. The code allows them, at the price of a lower R.
        unchecked_walls: The walls whose strength in shear was not checked.
    """

    failed: int = 0
    passed: int = 0
    unchecked: int = 0
    allowed: int = 0
    unchecked_walls: int = 0

    @classmethod
    def of(cls, checks: pd.DataFrame) -> "Tally":
        """Count a table of checks."""
        fails = checks["verdict"] == FAIL
        return cls(
            failed=int(fails.sum()),
            passed=int((checks["verdict"] == PASS).sum()),
            unchecked=int((checks["verdict"] == NOT_CHECKED).sum()),
            allowed=int((fails & (checks["kind"] == REGULARITY)).sum()),
            unchecked_walls=int(_is_unchecked_strength(checks).sum()),
        )

    @property
    def is_empty(self) -> bool:
        """Whether no check was made, so that there is no count of failures to show."""
        return self.failed + self.passed == 0

    @property
    def status(self) -> str:
        """The count in a few words. The failures never stand without what was not checked."""
        if self.is_empty and self.unchecked:
            return f"{tr('No check could be made')} · {tr('Not checked: {number}', number=self.unchecked)}"
        if self.is_empty:
            return tr("No code check")
        failing = tr("Failing checks: {number}", number=self.failed)
        return f"{failing} · {tr('Not checked: {number}', number=self.unchecked)}" if self.unchecked else failing

    @property
    def summary(self) -> str:
        """The count as sentences."""
        if self.is_empty and self.unchecked:
            return tr("No code check could be made: {unchecked} not checked.", unchecked=self.unchecked)
        if self.is_empty:
            return tr("No code was chosen, so no code check was made.")
        return tr(
            "Code checks, apart from the pushover: {failed} fail, {passed} pass, {unchecked} not checked. They are a "
            "part of the code, and do not show compliance with it.",
            failed=self.failed,
            passed=self.passed,
            unchecked=self.unchecked,
        )


def _is_unchecked_strength(checks: pd.DataFrame) -> pd.Series:
    return (checks["verdict"] == NOT_CHECKED) & (checks["kind"] == SHEAR) & checks["specimen"].notna()


def by_wall(walls: pd.DataFrame, checks: pd.DataFrame) -> pd.DataFrame:
    """Return each wall's `check_ratio`, `check_verdict` and `unchecked_checks`, with the index of `walls`.

    A wall passes only if all its checks do. Its ratio is blank if its strength was not checked and nothing fails.
    """
    rows = checks.assign(
        failed=checks["verdict"] == FAIL,
        unchecked=checks["verdict"] == NOT_CHECKED,
        no_strength=_is_unchecked_strength(checks),
    )
    sums = rows.groupby(WALL_KEY).agg({"ratio": "max", "failed": "sum", "unchecked": "sum", "no_strength": "sum"})
    own = sums.reindex(pd.MultiIndex.from_frame(walls[WALL_KEY])).set_axis(walls.index).astype(float)
    fails = own["failed"] > 0
    return pd.DataFrame(
        {
            "check_ratio": own["ratio"].where(fails | (own["no_strength"] == 0)),
            "check_verdict": np.select([fails, own["unchecked"] == 0], [FAIL, PASS], NOT_CHECKED),
            "unchecked_checks": own["unchecked"].astype("Int64"),
        }
    )

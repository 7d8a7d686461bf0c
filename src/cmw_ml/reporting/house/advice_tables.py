"""The tables of what to change in a house, and of a house before and after a change."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cmw_ml.house import Advice, HouseAssessment
from cmw_ml.house.advice.options import Outcome
from cmw_ml.house.advice.shortfall import EASED_BY_MORE_WALL, rounded_up, shortfall
from cmw_ml.house.checks.peru_e070 import DENSITY_CLAUSE
from cmw_ml.house.checks.rows import FAIL
from cmw_ml.messages.language import tr
from cmw_ml.reporting.house.shown_table import ShownColumn, ShownTable, numbers, shown_table, texts
from cmw_ml.reporting.house.words import ratio_text, word


def lacking_wall(result: HouseAssessment) -> ShownTable:
    """Only the storeys and directions that fall short. Lengths are rounded up."""
    table = (whole := shortfall(result))[whole["shortfall_m"] != 0]

    def metres(name: str, heading: str) -> ShownColumn:
        lengths = map(rounded_up, table[name])
        return ShownColumn(
            heading, ["?" if np.isnan(one) else f"{one:.1f}" if one else "–" for one in lengths], unit="m"
        )

    return shown_table(
        numbers(table["storey"]),
        texts(table["direction"], tr("Along"), "word"),
        ShownColumn(tr("Wall now"), [f"{length:.1f}" for length in table["wall_length_m"]], unit="m"),
        metres("shortfall_m", tr("Wall to add")),
        ShownColumn(tr("Thickness"), [f"{size / 1000:.2f}" for size in table["thickness_mm"]], unit="m"),
        metres("for_density_m", tr("For the density")),
        metres("for_shear_m", tr("For shear and drift")),
        metres("for_pushover_m", tr("For the pushover")),
    )


def fails_otherwise(result: HouseAssessment) -> bool:
    """Whether a check fails that no length of wall answers."""
    failed = result.checks[result.checks["verdict"] == FAIL]
    return bool((~failed["unit"].isin(EASED_BY_MORE_WALL) & (failed["clause"] != DENSITY_CLAUSE)).any())


def outcomes(rows: Mapping[str, Outcome], heading: str = "") -> ShownTable:
    table = pd.DataFrame([vars(outcome) for outcome in rows.values()])
    return shown_table(
        ShownColumn(heading or tr("House"), list(rows), "text"),
        ShownColumn(tr("State"), [word(state) or tr("No verdict") for state in table["state"]], "word"),
        ShownColumn(tr("Ultimate at"), list(map(ratio_text, table["multiple_beyond_ultimate"])), unit=tr("× spectrum")),
        ShownColumn(tr("Strength / weight"), list(map(ratio_text, table["strength_over_weight"]))),
        ShownColumn(tr("Failing checks"), list(map(str, table["failed_checks"]))),
        flagged=[outcome.falls_short for outcome in rows.values()],
    )


def options(advice: Advice) -> ShownTable:
    ranked = {f"{number}. {each.title}": each.outcome for number, each in enumerate(advice.options, start=1)}
    return outcomes({str(tr("The house as it is")): advice.now} | ranked, tr("Option"))

"""The tables of what to change in a house, and of a house before and after a change."""

from collections.abc import Mapping

import numpy as np

from cmw_ml.house import Advice, HouseAssessment
from cmw_ml.house.advice.open_sides import open_sides
from cmw_ml.house.advice.options import Outcome
from cmw_ml.house.advice.shortfall import EASED_BY_MORE_WALL, rounded_up, shortfall
from cmw_ml.house.checks.rows import EXTREME_IRREGULARITY, FAIL, REGULARITY
from cmw_ml.messages.language import tr
from cmw_ml.reporting.house.shown_table import ShownColumn, ShownTable, numbers, shown_table, texts
from cmw_ml.reporting.house.words import ratio_text


def lacking_wall(result: HouseAssessment) -> ShownTable:
    """Only the storeys and directions that fall short, or may. Lengths are rounded up."""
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


def open_side_sentences(result: HouseAssessment) -> list[str]:
    """Return a sentence on each side of a storey that needs a wall."""
    return [side.sentence for side in open_sides(result)]


def fails_otherwise(result: HouseAssessment) -> bool:
    """Return whether a check fails that no length of wall answers."""
    kinds = result.checks["kind"][result.checks["verdict"] == FAIL]
    return not kinds.isin([*EASED_BY_MORE_WALL, REGULARITY, EXTREME_IRREGULARITY]).all()


def outcomes(rows: Mapping[str, Outcome], heading: str = "") -> ShownTable:
    """Return a row for each outcome. With no code, it has no count of checks."""
    shown = list(rows.values())
    tallies = [outcome.tally for outcome in shown]
    multiples = [ratio_text(outcome.multiple_beyond_ultimate) for outcome in shown]
    return shown_table(
        ShownColumn(heading or tr("House"), list(rows), "text"),
        ShownColumn(tr("State"), [outcome.state_in_words for outcome in shown], "word"),
        ShownColumn(tr("Ultimate at"), multiples, unit=tr("× spectrum")),
        ShownColumn(tr("Strength / weight"), [ratio_text(outcome.strength_over_weight) for outcome in shown]),
        ShownColumn(tr("Failing checks"), ["" if tally.is_empty else str(tally.failed) for tally in tallies]),
        ShownColumn(tr("Not checked"), ["" if tally.is_empty else str(tally.unchecked) for tally in tallies]),
        flagged=[outcome.falls_short for outcome in shown],
    )


def options(advice: Advice) -> ShownTable:
    ranked = {f"{number}. {each.title}": each.outcome for number, each in enumerate(advice.options, start=1)}
    return outcomes({str(tr("The house as it is")): advice.now} | ranked, tr("Option"))

"""Making the checks of the house's code, and saying what they leave out."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module

import pandas as pd

from cmw_ml.house.checks.rows import NOT_CHECKED, SCOPE, CodeResult, Element, Row, Walls, check_table
from cmw_ml.house.checks.tally import Tally
from cmw_ml.house.codes import HOUSE_CODES, NO_CODE, PERU
from cmw_ml.house.columns import wall_names
from cmw_ml.house.frame.elastic import Elastic
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import grave
from cmw_ml.printing import Brief
from cmw_ml.spectra.catalogue import is_one_of
from cmw_ml.spectra.tabulated import TableSpectrum

_BEYOND_EVERY_CODE = (
    tr_later("The walls' strength in flexure, in their plane and out of it, is not checked against the code."),
    tr_later("Limits on materials and on openings in the walls are not checked."),
    tr_later("The code's own rules for the analysis, such as on torsion and on combining directions, are not checked."),
)
#: Our judgement of how far the sum of the walls' own shears, each the worst of its cases, may lie from the storey's.
_OWN_OVER_STOREY_SHEAR = (0.8, 1.5)


@dataclass(frozen=True, eq=False, repr=False)
class Checks(Brief):
    """What `check_house` returns.

    Attributes:
        table: A row for each check. Its `ratio` is blank where it was not made, and infinite with no capacity.
        not_checked: Sentences on the checks that lacked an input, and then on what we never check.
        assumptions: What it rests on, each with the mark of its source.
        cautions: What deserves a look, the gravest first.
        columns: What each wall's tie columns and bond beam need, in mm². Only Peru's code gives it.
    """

    table: pd.DataFrame
    not_checked: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    cautions: tuple[str, ...] = ()
    columns: pd.DataFrame | None = None


def check_house(house: House, elastic: Elastic, drifts: pd.DataFrame | None) -> Checks:
    """The checks of the house's code. The cautions are returned, and not issued as warnings.

    Args:
        house: Its settings name the code.
        elastic: The demands of its elastic analysis, in kN and kN·m.
        drifts: The pushover's, as `storey_drifts` gives them; or None. They are shown, and not checked.
    """
    code = house.settings.code
    if code == NO_CODE:
        return Checks(check_table(code, []))
    walls = Walls(house)
    found: CodeResult = import_module(f"{__package__}.{code}").check(house, walls, elastic, drifts)
    rows = [*found.rows, *_rows_of_piers(house, found.rows)]
    cautions = []
    if not (isinstance(house.spectrum, TableSpectrum) or is_one_of(house.spectrum, HOUSE_CODES[code].spectra)):
        text = tr(
            "The checks of {code} are made under the spectrum of another code. Check that you mean it.", code=code
        )
        cautions.append(text)
    if code != PERU and house.settings.reduction_factor is None:
        if elastic.given.any():
            text = tr("Only your own shears are checked against {code}, because reduction_factor is blank.", code=code)
        else:
            text = tr("No shear is checked against {code}, because reduction_factor is blank. Give it.", code=code)
        cautions.append(text)
    else:
        cautions += _own_shear_cautions(walls, elastic)
    beyond = list(found.beyond)
    if not any(row.rule.kind == SCOPE for row in found.rows):
        beyond.append(tr("Limits on the building's height and on its irregularity are not checked."))
    if found.columns is None:
        beyond.append(
            tr("The size, spacing, reinforcement and detailing of tie columns and bond beams are not checked.")
        )
    if walls.concrete.any():
        beyond.append(tr("The concrete walls are not checked: {walls}.", walls=wall_names(walls.table, walls.concrete)))
    return Checks(
        check_table(code, rows),
        (*_lacking(rows), *beyond, *map(tr, _BEYOND_EVERY_CODE)),
        tuple(found.assumptions),
        (*cautions, *found.cautions),
        found.columns,
    )


def summary_of(checks: pd.DataFrame) -> str:
    """Return the count of a table of checks, in words."""
    return Tally.of(checks).summary


def _rows_of_piers(house: House, rows: Sequence[Row]) -> list[Row]:
    """Return a row that is not checked for each pier that was left out, under each rule for walls."""
    rules = dict.fromkeys(row.rule for row in rows if row.place.specimen is not None)
    return [
        Row(rule, Element(pier.storey, pier.direction, pier.specimen), math.nan, math.nan, lacks=pier.reason)
        for rule in rules
        for pier in house.left_out
    ]


def _lacking(rows: Sequence[Row]) -> list[str]:
    """A sentence for each rule and reason."""
    made = Counter(row.rule for row in rows)
    left = Counter((row.rule, row.lacks) for row in rows if row.verdict == NOT_CHECKED)
    return [
        tr(
            "{check}: not checked in {left} of {rows} rows. {reason}",
            check=f"{rule.check} ({rule.clause})" if rule.clause else rule.check,
            left=number,
            rows=made[rule],
            reason=reason,
        )
        for (rule, reason), number in left.items()
    ]


def _own_shear_cautions(walls: Walls, elastic: Elastic) -> list[str]:
    """Return a caution on the first storey in which the user's shears seem to be those of another earthquake."""
    low, high = _OWN_OVER_STOREY_SHEAR
    for level, place, chosen in walls.by_storey():
        own = walls.total(elastic.shear, chosen)
        ours = elastic.storey_shear[level]
        if elastic.given[chosen].all() and not low * ours <= own <= high * ours:
            text = grave(
                tr(
                    "In storey {storey} along {direction}, your shear_demand adds up to {own:.0f} kN, but the "
                    "spectrum gives {ours:.0f} kN. Wall checks take yours, and storey checks the spectrum's. Check "
                    "that yours are unfactored and of the same earthquake, which for Peru is the moderate one.",
                    storey=place.storey,
                    direction=place.direction,
                    own=own,
                    ours=ours,
                )
            )
            return [text]
    return []

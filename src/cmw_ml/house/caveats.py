"""What a reader of the assessment must know: its cautions, the gravest first, and its assumptions."""

from collections.abc import Sequence

import pandas as pd

from cmw_ml.house.columns import wall_names
from cmw_ml.house.derivation.derive import WALL_COLUMNS
from cmw_ml.house.model import House
from cmw_ml.house.performance.cases import STATES, Case
from cmw_ml.house.performance.verdict import STATE_WORDS
from cmw_ml.house.settings import NO_CODE, SETTINGS, Assumption, HouseSettings, show_setting
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message, Severity, grave
from cmw_ml.messages.phrases import quoted

NOT_VALIDATED = tr_later("The pushover has not been validated against a test of a house.")
OUTSIDE_THE_MODEL = tr_later(
    "Out-of-plane failure, flexible floors, foundations and the design of tie columns are outside the model."
)
_STRENGTHS = {
    "mean": tr_later(
        "The table's strengths are means. They suit the pushover. The codes expect characteristic strengths, which "
        "are lower, so their checks are too favourable."
    ),
    "characteristic": tr_later(
        "The table's strengths are characteristic values. They suit the code checks. The predictor expects means, "
        "which are higher, so the pushover is on the safe side of a best estimate."
    ),
    "not_stated": tr_later(
        "The table does not say whether its strengths are means, as the predictor expects, or characteristic values, "
        "as the codes do. They are used as they stand; the setting strengths says which they are."
    ),
}


def strengths_note(house: House) -> str:
    return tr(_STRENGTHS[house.settings.strengths])


def pushover_cautions(house: House, cases: Sequence[Case], walls: pd.DataFrame, variants: pd.DataFrame) -> list[str]:
    cautions: list[str] = []
    if failed := [f"{case.load.direction} ({case.name})" for case in cases if case.performance is None]:
        text = tr(
            "The pushover did not converge along {cases}, so there is no verdict. Its curves stop where it failed. "
            "Check the walls' drifts and strengths, and try the other coupling.",
            cases=", ".join(failed),
        )
        return [Message(text, severity=Severity.PROBLEM)]
    if (bent := walls["flexure_exceeded"].to_numpy(dtype=bool)).any():
        cautions.append(
            grave(
                tr(
                    "On the way to the performance point, the moment passes the flexural strength of {walls}. The "
                    "model keeps flexure elastic, so it overstates what those walls carry.",
                    walls=wall_names(walls, bent),
                )
            )
        )
    states = variants["state"].dropna()
    if (worst := max(states, key=STATES.index)) != states.iloc[0]:
        text = grave(
            tr(
                "The verdict depends on the assumptions: with other strengths, drifts or coupling, the house is "
                "{state}.",
                state=tr(STATE_WORDS[worst]),
            )
        )
        cautions.append(text)
    if len(states) < len(variants):
        cautions.append(tr("A variant of the strengths, drifts or coupling did not converge, and is left blank."))
    if not house.has_positions:
        cautions.append(
            grave(tr("The walls have no positions, so there is no torsion. That overstates the house's capacity."))
        )
    if house.settings.code != NO_CODE and house.settings.strengths == "mean":
        cautions.append(grave(strengths_note(house)))
    return cautions


def unused_columns(house: House, inputs: Sequence[str]) -> list[str]:
    """A house that was built in Python keeps any column, so a misspelt one would otherwise go unnoticed."""
    unused = ", ".join(quoted(name) for name in house.walls if name not in (*WALL_COLUMNS, *inputs))
    return [tr("These columns are not used: {columns}.", columns=unused)] if unused else []


def model_assumptions(with_records: bool) -> list[Assumption]:
    assumptions = [
        Assumption(
            tr(
                "Floors are rigid. A wall resists only in its own plane. It is elastic in flexure, and has in each "
                "storey a shear spring, which is its backbone less that flexure and unloads along its first slope."
            )
        ),
        Assumption(
            tr(
                "With no coupling, a wall's shear span is M/V under triangular forces, up to the top of the walls that "
                "stand on it. With full coupling it is half its height. Axial loads do not change with the push."
            )
        ),
        Assumption(
            tr(
                "Static forces grow with weight × height. The elastic demand on each wall is the worst of both "
                "directions, with no accidental eccentricity and with it on either side."
            ),
            "S",
        ),
        Assumption(
            tr(
                "Each pushover, with uniform or triangular forces, ends when a wall reaches its ultimate drift or the "
                "base shear falls to 80 % of its peak. Backbones are symmetric, so both senses give the same curve."
            )
        ),
        Assumption(
            tr(
                "The performance point is by the N2 method (EN 1998-1, Annex B), at 5 % damping. The bilinear fit has "
                "the secant stiffness at 70 % of the peak, and the same area as the curve."
            ),
            "S",
        ),
    ]
    if with_records:
        text = tr(
            "The damage index is that of Hadzima-Nyarko et al. (2018), for the N2 oscillator of each direction's "
            "governing case. That oscillator does not soften or fail, so it understates damage beyond the ultimate."
        )
        assumptions.append(Assumption(text))
    return assumptions


def setting_table(house: House) -> pd.DataFrame:
    """Every setting as it was used. `mark` is empty where the user gave it."""
    rows = [
        (
            name,
            show_setting(name, getattr(house.settings, name)),
            setting.mark
            if name not in house.given and getattr(house.settings, name) == getattr(HouseSettings, name)
            else "",
            tr(setting.meaning),
        )
        for name, setting in SETTINGS.items()
    ]
    return pd.DataFrame(rows, columns=["setting", "value", "mark", "meaning"])

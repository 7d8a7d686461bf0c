"""What a reader of the assessment must know: its cautions, the gravest first, and its assumptions."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from cmw_ml.house.codes import NO_CODE
from cmw_ml.house.columns import column, wall_name, wall_names
from cmw_ml.house.derivation.derive import WALL_COLUMNS
from cmw_ml.house.derivation.odd_walls import CONCRETE_WALL
from cmw_ml.house.frame.links import BEAM, FLOOR, JUNCTION, USUAL_MATERIALS
from cmw_ml.house.model import House
from cmw_ml.house.performance.cases import STATES, Case
from cmw_ml.house.performance.variants import OTHER_COUPLING
from cmw_ml.house.performance.verdict import STATE_WORDS
from cmw_ml.house.settings import SETTINGS, Assumption, HouseSettings, show_setting
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message, Severity, critical, grave, joined
from cmw_ml.messages.phrases import listing, quoted

NOT_VALIDATED = tr_later("The pushover has not been validated against a test of a house.")
OUTSIDE_THE_MODEL = tr_later("Out-of-plane failure, flexible floors and foundations are outside the model.")
_MOST_NAMED = 12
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


def pushover_cautions(house: House, cases: Sequence[Case], variants: pd.DataFrame) -> list[str]:
    cautions: list[str] = []
    if failed := [f"{case.load.sign}{case.load.direction} ({case.name})" for case in cases if case.performance is None]:
        text = tr(
            "The pushover did not converge along {cases}, so there is no verdict. Its curves stop where it failed. "
            "Check the walls' drifts and strengths, and try another coupling.",
            cases=", ".join(failed),
        )
        return [Message(text, severity=Severity.PROBLEM)]
    if house.settings.code != NO_CODE and house.settings.strengths == "mean":
        of_the_checks = [grave(strengths_note(house))]
    else:
        of_the_checks = []
    if not cases:
        return list(of_the_checks)
    states = variants["state"].dropna()
    if (worst := max(states, key=STATES.index)) != states.iloc[0]:
        text = grave(
            tr(
                "The verdict depends on the assumptions: in the worst variant, the house is {state}.",
                state=tr(STATE_WORDS[worst]),
            )
        )
        cautions.append(text)
    if len(states) < len(variants):
        cautions.append(tr("A variant did not converge, and is left blank."))
    if not house.has_positions:
        cautions.append(
            grave(tr("The walls have no positions, so there is no torsion. That overstates the house's capacity."))
        )
    return [*cautions, *of_the_checks]


def unknown_flexure(walls: pd.DataFrame) -> list[str]:
    """Return a sentence for the summary if some walls cannot rock in the pushover, because their steel is not known."""
    is_unknown = walls["flexural_strength_kNm"].isna().to_numpy()
    if not is_unknown.any():
        return []
    text = tr(
        "Only shear limits {walls}, whose steel or tie columns are not given. If they are weak in flexure, the house "
        "is weaker than shown.",
        walls=wall_names(walls, is_unknown),
    )
    return [text]


def unused_columns(house: House, inputs: Sequence[str]) -> list[str]:
    """A house that was built in Python keeps any column, so a misspelt one would otherwise go unnoticed."""
    unused = ", ".join(quoted(name) for name in house.walls if name not in (*WALL_COLUMNS, *inputs))
    return [tr("These columns are not used: {columns}.", columns=unused)] if unused else []


def light_floors(house: House) -> list[str]:
    """The sentence with which the summary opens if a floor is light, or may be."""
    light, doubtful = (
        listing(map(str, np.flatnonzero(each) + 1)) for each in (house.light_floors, house.doubtful_floors)
    )
    if not (light or doubtful):
        return []
    stated = tr("Storeys with a light floor or roof: {storeys}.", storeys=light)
    guessed = tr("Storeys that weigh under 3 kN/m², as with a light roof: {storeys}.", storeys=doubtful)
    meaning = tr(
        "A light roof is no rigid floor, so the pushover does not hold under it. Out-of-plane failure may govern "
        "there, and is not checked."
    )
    remedy = tr("Check the weight, and state the storey's floor as rigid or light.")
    sentences = [meaning, light and stated, doubtful and guessed, doubtful and remedy]
    lowest = int(np.argmin(house.rigid_floors))
    if house.rigid_floors[lowest:].any():
        sentences.append(tr("The storeys above a light floor have no verdict either."))
    return [critical(joined(sentences))]


def coupling_cost(house: House, variants: pd.DataFrame) -> list[str]:
    """For the summary of a house that is not analysed as a frame."""
    if house.is_frame:
        return []
    if house.settings.coupling == "full":
        return [tr("With coupling = full, no floor lets a wall turn. That overstates the stiffness and the strength.")]
    cost = tr(
        "Each wall is then a cantilever of its whole height. That understates the strength, overstates the moments in "
        "the code checks, and can hide a brittle failure in shear."
    )
    if not house.has_positions:
        return [joined([tr("The walls have no positions, so nothing joins them."), cost, tr("Give their x and y.")])]
    frame = variants[variants["variant"] == OTHER_COUPLING].dropna(subset="state")
    remedy = tr("Set coupling to frame.")
    if len(frame):
        remedy = tr(
            "With coupling = frame, the strength is {strength:.2f} of the weight, and the ultimate state comes at "
            "{multiple:.2f} times the spectrum.",
            strength=frame["strength_over_weight"].iloc[0],
            multiple=frame["multiple_beyond_ultimate"].iloc[0],
        )
    return [joined([tr("With coupling = none, nothing joins the walls."), cost, remedy])]


def frame_cautions(house: House, links: pd.DataFrame, inputs: Sequence[str]) -> list[str]:
    cautions: list[str] = []
    floors = links[links["kind"] == FLOOR].groupby(["wall", "storey"], sort=False)["force_kN"].max()
    if len(floors):
        named = [
            wall_name({"specimen": wall, "storey": storey}) + ("" if pd.isna(force) else f", {force:.0f} kN")
            for (wall, storey), force in floors.items()
        ]
        text = tr(
            "No wall stands under these walls, so each end rests on the floor with up to this force: {walls}. The "
            "floor is taken as rigid, and is not checked. Check it, or correct the walls' positions.",
            walls="; ".join(named[:_MOST_NAMED]) + ("; …" if len(named) > _MOST_NAMED else ""),
        )
        cautions.append(grave(text))
    if house.is_frame and not links["kind"].isin([JUNCTION, BEAM]).any():
        cautions.append(
            tr("No walls meet or face each other, so each is a cantilever. Check their positions and lengths.")
        )
    if not house.is_frame and (house.beams is not None or house.junctions is not None):
        cautions.append(tr("Your beams and junctions are not used, since the house is not analysed as a frame."))
    if "shear_span_ratio" not in inputs and not np.isnan(column(house.walls, "shear_span_ratio")).all():
        cautions.append(tr("shear_span_ratio is not used in a house, whose analysis finds each wall's moment."))
    return cautions


def _frame_assumptions(house: House, links: pd.DataFrame) -> list[Assumption]:
    texts = []
    if (links["kind"] == JUNCTION).any():
        texts.append(
            tr(
                "Walls that meet move together vertically at that point, so a cross wall acts as a flange. Walls whose "
                "ends meet share one tie column, whose steel counts once. The code checks leave the junctions out."
            )
        )
    if (links["kind"] == BEAM).any():
        texts.append(
            tr(
                "A beam is as wide as its wall, has a flange of four times the slab's thickness, and is uncracked. Its "
                "moment is at most As·fy·(depth − 50 mm). It is fixed to a wall in line, and pinned on a cross wall. "
                "Its shear strength and its rotation are not limited."
            )
        )
        texts += [
            tr("No wall gives {name}, so the beams take {value:g} MPa.", name=name, value=value)
            for name, value in USUAL_MATERIALS.items()
            if np.isnan(column(house.walls, name)).all()
        ]
    if house.settings.coupling == "full":
        texts.append(tr("The floor holds a wall's top against turning, up to the wall's flexural strength."))
    return list(map(Assumption, texts))


def model_assumptions(house: House, links: pd.DataFrame, with_records: bool) -> list[Assumption]:
    assumptions = [
        Assumption(
            tr(
                "Floors are rigid in plan. A wall resists only in its own plane. It is elastic in flexure and along "
                "its axis, and has in each storey a shear spring, which is its backbone less that flexure and "
                "unloads along its first slope."
            )
        ),
        Assumption(
            tr(
                "At a wall's foot, each end column starts pressed by half of the axial load, and yields in tension at "
                "As·fy. Gravity loads are not redistributed, and the shear strength takes the gravity stress."
            )
        ),
        *_frame_assumptions(house, links),
        Assumption(
            tr(
                "Static forces grow with weight × height. The elastic demand on each wall is the worst of both "
                "directions, with no accidental eccentricity and with it on either side."
            ),
            "S",
        ),
        Assumption(
            tr(
                "Each pushover, with uniform or triangular forces, ends when a wall reaches its ultimate drift or "
                "the base shear falls to 80 % of its peak. A wall's drift is its own deformation plus the rocking of"
                " its foot. Both senses of each direction are run."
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


def house_assumptions(house: House, has_learned_drifts: bool) -> list[Assumption]:
    """Return what the house assumed of its tables. A concrete wall does not share the learned drifts of the others."""
    if not has_learned_drifts:
        return list(house.assumptions)
    text = tr(
        "A concrete wall has the stiffness of Ec, the flexural strength of its end steel, and the drifts of "
        "the settings. Its shear strength is 0.53·√f'c·t·0.8 L, in kgf and cm, from one second-hand source."
    )
    return [Assumption(text) if each.text == tr(CONCRETE_WALL) else each for each in house.assumptions]


def setting_table(house: House, learned: Collection[str] = ()) -> pd.DataFrame:
    """Return every setting as it was used. `mark` is empty where the user gave it. `learned` names learned drifts."""
    meanings = {name: tr(setting.meaning) for name, setting in SETTINGS.items()}
    for name in learned:
        meanings[name] = tr("{meaning}. A learned drift replaces it", meaning=meanings[name])
    rows = [
        (
            name,
            show_setting(name, getattr(house.settings, name)),
            setting.mark
            if name not in house.given and getattr(house.settings, name) == getattr(HouseSettings, name)
            else "",
            meanings[name],
        )
        for name, setting in SETTINGS.items()
    ]
    return pd.DataFrame(rows, columns=["setting", "value", "mark", "meaning"])

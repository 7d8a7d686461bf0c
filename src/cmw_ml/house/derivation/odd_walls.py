"""Walls that are not ordinary confined masonry. None of them stops the house."""

import numpy as np

from cmw_ml.house.columns import is_confined, is_system
from cmw_ml.house.derivation.table import HouseTable, LeftOutPier
from cmw_ml.house.settings import BRICKS, brick_strengths
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import grave
from cmw_ml.quantities import Mask
from cmw_ml.systems import CONCRETE

_SHORTEST, _MOST_SLENDER, _LEAST_MASONRY = 300, 8, 0.1  # mm, H/L, and a share of the length.
_MOST_LEFT_OUT = 0.7  # Of the rows. More than that shows a wrong unit, which is then refused.
_SLIGHT_TENSION = 0.2  # MPa
CONCRETE_WALL = tr_later(
    "A concrete wall has the stiffness of Ec, the flexural strength of its end steel, and the drifts of "
    "the other walls. Its shear strength is 0.53·√f'c·t·0.8 L, in kgf and cm, from one second-hand source."
)


def leave_out_piers(walls: HouseTable) -> None:
    """A pier that is all column, or too slender to resist shear, is no wall.

    Its caution outlives a later derivation, in which the pier is no longer there.
    """
    length, columns = walls["length"], np.nan_to_num(walls["column_count"], nan=2) * walls["column_width"]
    all_column = length - columns < _LEAST_MASONRY * length
    piers = all_column | (length < _SHORTEST) | (walls["height"] > _MOST_SLENDER * length)
    places = list(zip(walls["storey"].tolist(), walls["direction"], strict=True))
    if piers.mean() > _MOST_LEFT_OUT or {place for place, pier in zip(places, piers, strict=True) if not pier} != set(
        places
    ):
        return
    left_out = tr("It is left out of the analysis and the checks, and the other walls take its load.")
    for chosen, reason in (
        (all_column, tr("This pier is all column: its tie columns leave no masonry between them.")),
        (piers & ~all_column, tr("This pier is too short to resist shear as a wall.")),
    ):
        walls.caution("length", chosen, reason + " " + left_out)
        for at in np.flatnonzero(chosen):
            storey, direction = places[at]
            walls.left_out.append(LeftOutPier(str(walls["specimen"][at]), int(storey), direction, reason))
    walls.take(np.flatnonzero(~piers))


def take_from_brick(walls: HouseTable, brick: str) -> dict[str, Mask]:
    """It returns the cells that it filled."""
    if brick not in BRICKS:
        return {}
    masonry, (f_m, tau_m0) = ~is_system(walls, CONCRETE), brick_strengths(brick)
    filled = {
        "f_m": walls.fill("f_m", np.where(masonry, f_m, np.nan)),
        "tau_m0": walls.fill("tau_m0", np.where(masonry & walls.blank("f_v0"), tau_m0, np.nan)),
    }
    if any(cells.any() for cells in filled.values()):
        text = tr(
            "Walls with no strengths of their own take f'm = {f_m:.3g} MPa and v'm = {tau:.3g} MPa. Those are the "
            "brick's characteristic values in Table 9 of E.070, second-hand, and are not measured.",
            f_m=f_m,
            tau=tau_m0,
        )
        walls.assume(text)
    return filled


def check_odd_walls(walls: HouseTable) -> None:
    concrete = is_system(walls, CONCRETE)
    walls.caution(
        "column_count",
        is_system(walls, "confined") & ~is_confined(walls),
        grave(
            tr(
                "A wall with fewer than two tie columns is not confined. The codes' rules for confined walls leave "
                "it out."
            )
        ),
    )
    text = tr(
        "This wall is not confined masonry, but takes the drifts of confined walls. Give its own peak_drift and "
        "ultimate_drift."
    )
    borrows_drifts = ~is_confined(walls) & ~concrete & walls.blank("ultimate_drift")
    is_called_confined = is_system(walls, "confined")
    walls.caution("column_count", borrows_drifts & is_called_confined, text)
    walls.caution("system", borrows_drifts & ~is_called_confined, text)
    text = tr(
        "This concrete wall has no peak_load, so it takes the shear strength of its concrete alone. Its design is not "
        "checked."
    )
    walls.caution("system", concrete & walls.blank("peak_load"), text)
    if concrete.any():
        walls.assume(tr(CONCRETE_WALL))
    name, stress = "axial_load" if "axial_load" in walls.columns else "sigma_0", walls["sigma_0"]
    walls.refuse(
        name,
        stress < -_SLIGHT_TENSION,
        lambda at: tr(
            "This is a tension of {stress:.2f} MPa, which masonry cannot carry. Write compression as positive.",
            stress=-stress[at],
        ),
    )
    text = tr(
        "This wall is in tension. The predictor takes it as unloaded; its flexure and the codes take the tension."
    )
    walls.caution(name, (stress < 0) & (stress >= -_SLIGHT_TENSION), text)

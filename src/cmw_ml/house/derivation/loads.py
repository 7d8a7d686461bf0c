"""Axial loads: the user's own, or a share of the weight above."""

import numpy as np

from cmw_ml.formulas.section import from_parts
from cmw_ml.house.columns import from_the_top
from cmw_ml.house.derivation.supports import Bearings
from cmw_ml.house.derivation.table import HouseTable
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import grave
from cmw_ml.quantities import Floats, Mask

_FAR_MORE, _FAR_LESS = 1.5, 0.3


def settle_loads(walls: HouseTable, storeys: HouseTable, sharing: str, bearings: Bearings | None) -> None:
    """Give every wall an `axial_load`."""
    section = from_parts({name: walls[name] for name in walls.columns}, len(walls.rows))["a_t"]
    section = np.where(np.isnan(walls["a_t"]), section, walls["a_t"])
    section = np.where(np.isnan(section), walls["length"] * walls["thickness"], section)
    walls.fill("axial_load", walls["sigma_0"] * section / 1000)
    given, lacking = walls["axial_load"], walls.blank("axial_load") & walls.blank("sigma_0")
    loads, weights, counts = given.copy(), from_the_top(storeys["weight"]), walls["count"]
    for storey, weight in enumerate(weights, start=1):
        here = walls["storey"] == storey
        carried = float(np.nansum((given * counts)[here]))
        _compare(walls, storey, carried, weight, complete=here.any() and not np.isnan(given[here]).any())
    spent = np.zeros(len(loads), dtype=bool)
    for storey, weight in reversed(list(enumerate(weights, start=1))):
        here = walls["storey"] == storey
        if (blank := here & lacking).any() and (size := _sizes(walls, here, blank, section, sharing)).any():
            above = bearings.handed_down(loads) if bearings else np.zeros(len(loads))
            spare = weight - np.where(blank, above, given)[here] @ counts[here]
            # Where all walls have a size, a small given load does not add to the others'. Else this is NaN.
            usual = (weight - above[here] @ counts[here]) / (size[here] @ counts[here])
            rate = np.fmin(usual, spare / (size[blank] @ counts[blank] or np.inf))
            loads[blank] = above[blank] + max(rate, 0) * size[blank]
            spent |= blank & (size > 0) & (spare < 0.001)
    if lacking.any() and not lacking.all():
        walls.assume(tr("Walls with no axial_load share no more than the weight that the given loads leave."))
    walls.fill("axial_load", np.where(lacking, loads, np.nan))
    text = grave(
        tr("The given loads leave none of the weight, so this wall carries only what stands on it. Check them.")
    )
    walls.caution("axial_load", spent, text)
    _check_service(walls)


def settle_service_loads(walls: HouseTable, live: Floats, sharing: str, bearings: Bearings) -> None:
    """A blank Pm is the wall's axial load, and its share of the `live` load of each floor that is not in the weight."""
    areas = walls["tributary_area"] if sharing == "tributary_area" else np.full(len(walls.rows), np.nan)
    added = np.zeros(len(walls.rows))
    for storey, load in reversed(list(enumerate(live, start=1))):
        here = walls["storey"] == storey
        size = (areas if areas[here].sum() > 0 else walls["length"] * walls["thickness"])[here]
        added[here] = bearings.handed_down(added)[here] + load * size / (size @ walls["count"][here])
    if walls.fill("axial_load_service", walls["axial_load"] + added).any():
        walls.assume(
            tr(
                "A wall with no axial_load_service takes its axial_load, and three quarters of the live load on its "
                "share of each floor above."
            )
        )


def _check_service(walls: HouseTable) -> None:
    service, load = walls["axial_load_service"], walls["axial_load"]
    walls.caution(
        "axial_load_service",
        service < load - 0.05 * np.abs(load),
        lambda at: tr(
            "{service:.4g} kN is less than the axial load of {load:.4g} kN, though it has the full live load. "
            "Check both.",
            service=service[at],
            load=load[at],
        ),
    )


def _sizes(walls: HouseTable, here: Mask, blank: Mask, section: Floats, sharing: str) -> Floats:
    """By what the walls of a storey share its floor. All are zero if a problem is logged."""
    area, unknown = walls["tributary_area"], blank & walls.blank("tributary_area")
    if sharing != "tributary_area" or unknown[blank].all():
        walls.assume(
            tr("A wall with no axial_load carries what stands on it, and a share of its floor by its cross-section.")
        )
        return section
    if unknown.any():
        text = tr(
            "Other walls of this storey have a tributary area. Give this one's, or its axial_load, or set "
            "load_sharing to section."
        )
        walls.refuse("tributary_area", unknown, text)
    elif np.nansum(area[here]) == 0:
        text = tr("There is no area by which to share this storey's weight. Give every wall its tributary area.")
        walls.refuse("tributary_area", blank, text)
    else:
        walls.assume(
            tr("A wall with no axial_load carries what stands on it, and a share of its floor by its tributary area.")
        )
        return area
    return np.zeros(len(area))


def _compare(walls: HouseTable, storey: int, carried: float, weight: float, complete: bool) -> None:
    if carried > _FAR_MORE * weight or (complete and carried < _FAR_LESS * weight):
        walls.log.warnings.append(
            grave(
                tr(
                    "The axial loads given in storey {storey} add up to {carried:.0f} kN, and the weight above it is "
                    "{weight:.0f} kN. Check both and their units: more load makes a wall stronger.",
                    storey=storey,
                    carried=carried,
                    weight=weight,
                )
            )
        )

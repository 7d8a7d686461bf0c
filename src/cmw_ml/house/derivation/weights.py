"""The storeys' weights: worked out where they are blank, and refused where they are impossible."""

import numpy as np

from cmw_ml.house.columns import LIGHT_FLOOR, is_system
from cmw_ml.house.derivation.table import HouseTable
from cmw_ml.house.settings import HouseSettings
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import Floats
from cmw_ml.systems import CONCRETE

LIVE_SHARE = 0.25  # Of the live load, in the seismic weight.
#: Our assumptions: in kN/m³, and for a light floor or roof in kPa.
NO_WEIGHT = tr_later("There is no weight, and no plan_area from which to work it out. Give one of them.")
_CONCRETE_WEIGHT, _LIGHTEST_MASONRY, _LIGHT_LOADS = 24.0, 10.0, {"floor_load": 0.5, "live_load": 0.5}


def wall_volumes(walls: HouseTable, storeys: int) -> Floats:
    """In m³, for each storey: a row for its masonry, and one for its concrete walls."""
    volume = np.nan_to_num(walls["count"] * walls["length"] * walls["thickness"] * walls["height"]) / 1e9
    concrete = is_system(walls, CONCRETE)
    return np.array([np.bincount(walls["storey"] - 1, volume * kind, storeys) for kind in (~concrete, concrete)])


def floor_areas(storeys: HouseTable) -> Floats:
    """In m²; blank where neither the area nor the plan's size is known."""
    return np.where(np.isnan(storeys["plan_area"]), storeys["plan_x"] * storeys["plan_y"], storeys["plan_area"]) / 1e6


def floor_load(storeys: HouseTable, settings: HouseSettings, name: str) -> Floats:
    """In kPa, the load of this `name` on each of the `storeys`: its own, or that of the `settings`."""
    usual = np.where(storeys["floor"].astype(object) == LIGHT_FLOOR, _LIGHT_LOADS[name], getattr(settings, name))
    return np.where(np.isnan(storeys[name]), usual, storeys[name])


def at_floors(of_storeys: Floats) -> Floats:
    """Each floor takes half of the walls under it and half of those over it."""
    return (of_storeys + np.append(of_storeys[1:], 0)) / 2


def settle_weights(storeys: HouseTable, volumes: Floats, settings: HouseSettings) -> None:
    area, (dead, live) = floor_areas(storeys), (floor_load(storeys, settings, name) for name in _LIGHT_LOADS)
    own = at_floors(np.array([settings.masonry_weight, _CONCRETE_WEIGHT]) @ volumes)
    text = tr(NO_WEIGHT)
    if "weight" in storeys.columns:
        storeys.reject("weight", storeys.blank("weight") & np.isnan(area), text)
    elif np.isnan(area).any():
        storeys.refuse_column("weight", text)
    storeys.derived["weight"] = storeys.fill("weight", own + area * (dead + LIVE_SHARE * live))
    for at in np.flatnonzero(storeys.derived["weight"]):
        storeys.assume(
            tr(
                "Storey {storey} weighs {weight:.1f} kN: {walls:.1f} kN for half of the walls under and over its "
                "floor, plus {area:.2f} m² × ({dead:.3g} + 0.25 × {live:.3g}) kN/m².",
                storey=at + 1,
                weight=storeys["weight"][at],
                walls=own[at],
                area=area[at],
                dead=dead[at],
                live=live[at],
            )
        )
    if storeys.derived["weight"].any():
        text = tr(
            "Masonry weighs {masonry:g} kN/m³, and a concrete wall {concrete:g} kN/m³. Sills, parapets and partitions "
            "count only if they are in the floor_load.",
            masonry=settings.masonry_weight,
            concrete=_CONCRETE_WEIGHT,
        )
        storeys.assume(text)


def check_weights(storeys: HouseTable, volumes: Floats) -> None:
    """Tonnes taken for kN would make the earthquake a tenth of what it is, whatever the header says."""
    least, weight = _LIGHTEST_MASONRY * volumes.sum(axis=0), storeys["weight"]
    advice = tr('Are the weights in tonnes? If so, write the header as "weight [tf]".')
    if weight.sum() < at_floors(least).sum():
        text = tr(
            "The house weighs {weight:.0f} kN, which is less than its walls: they weigh at least {least:.0f} kN.",
            weight=weight.sum(),
            least=at_floors(least).sum(),
        )
        storeys.refuse("weight", np.arange(len(weight)) == 0, text + " " + advice)
        return
    storeys.refuse(
        "weight",
        weight < least / 2,
        lambda at: (
            tr(
                "{weight:.0f} kN is less than the upper half of this storey's walls, which weighs at least "
                "{least:.0f} kN.",
                weight=weight[at],
                least=least[at] / 2,
            )
            + " "
            + advice
        ),
    )

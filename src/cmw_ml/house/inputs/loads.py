"""Axial loads: the user's own, or a share of the weight above."""

import numpy as np

from cmw_ml.formulas.section import from_parts
from cmw_ml.house.inputs.findings import Findings, Sheet
from cmw_ml.house.inputs.stacks import handed_down
from cmw_ml.house.structure import from_the_top
from cmw_ml.language import tr
from cmw_ml.quantities import Floats, Mask

_FAR_MORE, _FAR_LESS = 1.5, 0.3
_LIGHTEST_WALLS = 5e-9  # kN/mm³: half of each wall at 10 kN/m³, which is light for masonry.


def settle_loads(walls: Sheet, storeys: Sheet, sharing: str, has_positions: bool, findings: Findings) -> None:
    """Give every wall an `axial_load`."""
    section = from_parts({name: walls[name] for name in walls.columns}, len(walls.rows))["a_t"]
    section = np.where(np.isnan(walls["a_t"]), section, walls["a_t"])
    section = np.where(np.isnan(section), walls["length"] * walls["thickness"], section)
    walls.fill("axial_load", walls["sigma_0"] * section / 1000)
    given, lacking = walls["axial_load"], walls.blank("axial_load") & walls.blank("sigma_0")
    shares, weights = np.full(len(given), np.nan), from_the_top(storeys["weight"])
    for storey, weight in enumerate(weights, start=1):
        here = walls["storey"] == storey
        carried = float(np.nansum((given * walls["count"])[here]))
        _compare(walls, storey, carried, weight, complete=here.any() and not np.isnan(given[here]).any())
    for storey in range(len(weights), 0, -1):
        here = walls["storey"] == storey
        shares[here] = given[here]
        if (here & lacking).any():
            sharers, size, weight = _sharing(walls, here, lacking, section, weights[storey - 1], sharing, findings)
            if sharers.any():
                above = handed_down(walls, walls["storey"] == storey + 1, shares, has_positions)
                shares[sharers] = _share(weight, size[sharers], above[sharers], walls["count"][sharers])
    walls.fill("axial_load", np.where(lacking, shares, np.nan))
    service, load = walls["axial_load_service"], walls["axial_load"]
    walls.caution(
        "axial_load_service",
        service < 0.95 * load,
        lambda at: tr(
            "{service:.4g} kN is less than the axial load of {load:.4g} kN, though it has the full live load. "
            "Check both.",
            service=service[at],
            load=load[at],
        ),
    )


def _share(weight: float, size: Floats, above: Floats, counts: Floats) -> Floats:
    """Each wall takes what stands on it, and by its size a share of the rest of the weight."""
    if (standing := above @ counts) > weight:
        return above * weight / standing
    return above + (weight - standing) * size / (size @ counts)


def _sharing(
    walls: Sheet, here: Mask, lacking: Mask, section: Floats, weight: float, sharing: str, findings: Findings
) -> tuple[Mask, Floats, float]:
    """Which walls of a storey share a weight, by what size, and that weight. None does if a problem is logged."""
    area, unknown, nobody = walls["tributary_area"], here & walls.blank("tributary_area"), np.zeros_like(here)
    if sharing != "tributary_area" or unknown[here & lacking].all():
        findings.assume(
            tr("A wall with no axial_load carries what stands on it, and a share of its floor by its cross-section.")
        )
        return here, section, weight
    if (unknown & lacking).any():
        walls.refuse(
            "tributary_area",
            unknown & lacking,
            tr(
                "Other walls of this storey have a tributary area. Give this one's, or its axial_load, or set "
                "load_sharing to section."
            ),
        )
        return nobody, area, weight
    if unknown.any():
        here, weight = here & lacking, weight - float(np.nansum((walls["axial_load"] * walls["count"])[here]))
    if (area * walls["count"])[here].sum() == 0 or weight <= 0:
        text = tr("There is no area, or no weight left, to share in this storey. Give every wall its tributary area.")
        walls.refuse("tributary_area", here & lacking, text)
        return nobody, area, weight
    findings.assume(
        tr("Walls with no axial_load share, by tributary area, the weight above that the other walls do not carry.")
        if unknown.any()
        else tr("A wall with no axial_load carries what stands on it, and a share of its floor by its tributary area.")
    )
    return here, area, weight


def _compare(walls: Sheet, storey: int, carried: float, weight: float, complete: bool) -> None:
    if carried > _FAR_MORE * weight or (complete and carried < _FAR_LESS * weight):
        walls.log.warnings.append(
            tr(
                "The axial loads given in storey {storey} add up to {carried:.0f} kN, and the weight above it is "
                "{weight:.0f} kN. Check both and their units: more load makes a wall stronger.",
                storey=storey,
                carried=carried,
                weight=weight,
            )
        )


def check_weight(walls: Sheet, storeys: Sheet) -> None:
    """Tonnes taken for kN would make the earthquake a tenth of what it is."""
    own = _LIGHTEST_WALLS * np.nansum(walls["count"] * walls["length"] * walls["thickness"] * walls["height"])
    if (weight := storeys["weight"].sum()) < own:
        text = tr(
            "The house weighs {weight:.0f} kN, which is less than its walls alone would. Check the weights, and put "
            "their unit in the header.",
            weight=weight,
        )
        if storeys.columns["weight"].unit is None:
            storeys.refuse_column("weight", text)
        else:
            storeys.log.warnings.append(text)

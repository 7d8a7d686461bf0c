"""The walls in plan: the unit of their positions, the plan's size and its centre of mass."""

import numpy as np

from cmw_ml.house.inputs.findings import Findings, Sheet
from cmw_ml.house.inputs.scales import IN_MM, is_bare, settle_unit
from cmw_ml.language import tr
from cmw_ml.quantities import Floats

AXES = ("x", "y")
_WIDEST = 300_000  # mm
#: From the middle of the walls, over their extent.
_CENTRAL, _FAR_OUTSIDE = 0.35, 0.6


def check_positions(walls: Sheet, findings: Findings) -> bool:
    """Whether every wall has a position, in mm."""
    if all(walls.blank(axis).all() for axis in AXES):
        return False
    for axis in AXES:
        text = tr("There is no {axis}. Give both x and y for every wall, or for none.", axis=axis)
        if axis in walls.columns:
            walls.reject(axis, walls.blank(axis), text)
        else:
            walls.refuse_column(axis, text)
    if np.isnan([walls[name] for name in (*AXES, "length", "thickness", "count")]).any():
        return False
    if bare := [axis for axis in AXES if is_bare(walls, axis)]:
        span = max(np.ptp(walls[axis]) for axis in bare)
        # Centimetres taken for mm would crowd the walls into a tenth of the plan.
        is_mm = span >= max(2000, 0.7 * walls["length"].max()) and _crowding(walls, span) < 0.4
        unit = "m" if span == 0 or 1 <= span <= 150 else "mm" if is_mm else None
        for axis in bare:
            settle_unit(walls, axis, unit, findings)
        if unit is None:
            return False
    spans = [np.ptp(walls[axis]) for axis in AXES]
    for axis, span in zip(AXES, spans, strict=True):
        crowded = span > 0 and (_crowding(walls, max(spans)) > 1.5 or span < min(50, max(spans) / 200))
        if span > _WIDEST or crowded:
            text = tr(
                "The walls' centres span {span:.4g} m, which does not fit their sizes. Check the positions "
                "and their unit.",
                span=span / 1000,
            )
            walls.refuse_column(axis, text)
    return not np.isnan([walls[axis] for axis in AXES]).any()


def _crowding(walls: Sheet, span: float) -> float:
    """The section of the fullest storey's walls, over a square of that side."""
    return float(np.bincount(walls["storey"], walls["length"] * walls["thickness"]).max() / span**2)


def settle_plan(walls: Sheet, storeys: Sheet, findings: Findings) -> None:
    """Check each storey's size and centre of mass against its walls, or take them from the walls."""
    for axis in AXES:
        low, high = _extent(walls, axis, len(storeys.rows))
        _settle_size(storeys, f"plan_{axis}", high - low, findings)
        _settle_centre(storeys, f"{axis}_mass", low, high, walls.columns[axis].unit, findings)
    walls.caution(
        "count",
        walls["count"] > 1,
        tr("All the walls of this row stand at one position, which misstates the torsion. Give each its own row."),
    )


def drop_centres(storeys: Sheet) -> None:
    if [storeys.columns.pop(f"{axis}_mass") for axis in AXES if f"{axis}_mass" in storeys.columns]:
        storeys.log.warnings.append(tr("The centre of mass is not used, since the walls have no x and y."))


def _extent(walls: Sheet, axis: str, storeys: int) -> tuple[Floats, Floats]:
    half = np.where(walls["direction"] == axis.upper(), walls["length"], walls["thickness"]) / 2
    each = [walls["storey"] == storey + 1 for storey in range(storeys)]
    low, high = walls[axis] - half, walls[axis] + half
    return np.array([low[here].min() for here in each]), np.array([high[here].max() for here in each])


def _settle_size(storeys: Sheet, name: str, extent: Floats, findings: Findings) -> None:
    size = storeys[name]

    def sentence(at: int) -> str:
        return tr(
            "It is {size:.4g} m, and the walls of storey {storey} span {extent:.4g} m. Check it, the walls' positions "
            "and their units.",
            size=size[at] / 1000,
            storey=at + 1,
            extent=extent[at] / 1000,
        )

    storeys.reject(name, wrong := (size < extent / 3) | (size > 5 * extent), sentence)
    storeys.caution(name, ~wrong & ((size < 0.8 * extent) | (size > 2 * extent)), sentence)
    if storeys.fill(name, extent).any():
        findings.assume(tr("Where {name} is not given, it is the extent of the storey's walls.", name=name))


def _settle_centre(
    storeys: Sheet, name: str, low: Floats, high: Floats, walls_unit: str | None, findings: Findings
) -> None:
    def off_centre(values: Floats) -> Floats:
        return np.abs(values - (low + high) / 2) / (high - low)

    if is_bare(storeys, name):
        fitting = [unit for unit in ("m", "cm", "mm") if not (off_centre(storeys[name] * IN_MM[unit]) > _CENTRAL).any()]
        # With the origin near the middle, a small number fits in any unit: only metres beside metres are beyond doubt.
        plain = fitting in (["m"], ["mm"]) or (
            "m" in fitting and (walls_unit == "m" or not np.nansum(abs(storeys[name])))
        )
        settle_unit(storeys, name, fitting[0] if plain else None, findings)
    centre = storeys[name]

    def sentence(at: int) -> str:
        return tr(
            "The centre of mass is at {centre:.4g} m, and the walls of storey {storey} run from {low:.4g} to "
            "{high:.4g} m. Check its unit, and measure it from the walls' origin.",
            centre=centre[at] / 1000,
            storey=at + 1,
            low=low[at] / 1000,
            high=high[at] / 1000,
        )

    storeys.reject(name, outside := off_centre(centre) > _FAR_OUTSIDE, sentence)
    storeys.caution(name, ~outside & (off_centre(centre) > _CENTRAL), sentence)
    if storeys.fill(name, (low + high) / 2).any():
        findings.assume(
            tr("Where {name} is not given, it is the middle of the extent of the storey's walls.", name=name)
        )

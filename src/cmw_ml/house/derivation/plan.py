"""The walls in plan: their positions, the plan's size and its centre of mass."""

import numpy as np

from cmw_ml.house.derivation.table import HouseTable
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import grave
from cmw_ml.quantities import Floats

AXES = ("x", "y")
_WIDEST = 300_000  # mm
#: From the middle of the walls, over their extent.
_USUAL, CENTRAL, _FAR_OUTSIDE = 0.15, 0.35, 0.6


def check_positions(walls: HouseTable) -> bool:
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
    for axis, span in misfits(walls).items():
        text = tr(
            "The walls' centres span {span:.4g} m, which does not fit their sizes. Check the positions and their unit.",
            span=span / 1000,
        )
        walls.refuse_column(axis, text)
    return not np.isnan([walls[axis] for axis in AXES]).any()


def misfits(walls: HouseTable) -> dict[str, float]:
    """The span of the centres along each axis on which it is too wide or too narrow for the walls."""
    spans = {axis: float(np.ptp(walls[axis])) for axis in AXES}
    widest = max(spans.values())
    return {
        axis: span
        for axis, span in spans.items()
        if span > _WIDEST or (span > 0 and (crowding(walls, widest) > 1.5 or span < min(50, widest / 200)))
    }


def off_centre(values: Floats, low: Floats, high: Floats) -> Floats:
    """From the middle of the walls, over their extent."""
    return np.abs(values - (low + high) / 2) / (high - low)


def crowding(walls: HouseTable, span: float) -> float:
    """The section of the fullest storey's walls, over a square of that side."""
    return float(np.bincount(walls["storey"], walls["length"] * walls["thickness"]).max() / span**2)


def settle_plan(walls: HouseTable, storeys: HouseTable) -> None:
    """Check each storey's size and centre of mass against its walls, or take them from the walls."""
    _compare_area(
        storeys, np.prod([np.diff(extent_of(walls, axis, len(storeys.rows)), axis=0)[0] for axis in AXES], axis=0)
    )
    for axis in AXES:
        low, high = extent_of(walls, axis, len(storeys.rows))
        _settle_size(storeys, f"plan_{axis}", high - low)
        _settle_centre(storeys, f"{axis}_mass", low, high)
    walls.caution(
        "count",
        walls["count"] > 1,
        grave(
            tr(
                "All the walls of this row stand at one position. That misstates the torsion, and no junction or "
                "beam joins them. Give each its own row."
            )
        ),
    )


def drop_centres(storeys: HouseTable) -> None:
    if [storeys.columns.pop(f"{axis}_mass") for axis in AXES if f"{axis}_mass" in storeys.columns]:
        storeys.log.warnings.append(tr("The centre of mass is not used, since the walls have no x and y."))


def extent_of(walls: HouseTable, axis: str, storeys: int) -> tuple[Floats, Floats]:
    half = np.where(walls["direction"] == axis.upper(), walls["length"], walls["thickness"]) / 2
    each = [walls["storey"] == storey + 1 for storey in range(storeys)]
    low, high = walls[axis] - half, walls[axis] + half
    return np.array([low[here].min() for here in each]), np.array([high[here].max() for here in each])


def _compare_area(storeys: HouseTable, rectangle: Floats) -> None:
    """An L-shaped plan or a patio leaves part of the walls' rectangle empty, and a balcony adds to it."""
    area = storeys["plan_area"]
    storeys.caution(
        "plan_area",
        (area < 0.6 * rectangle) | (area > 1.4 * rectangle),
        lambda at: grave(
            tr(
                "It is {area:.4g} m², and the walls of storey {storey} span {rectangle:.4g} m². Check it: a small area "
                "overstates the density of walls.",
                area=area[at] / 1e6,
                storey=at + 1,
                rectangle=rectangle[at] / 1e6,
            )
        ),
    )


def _settle_size(storeys: HouseTable, name: str, extent: Floats) -> None:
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
    storeys.caution(name, ~wrong & ((size < 0.9 * extent) | (size > 1.25 * extent)), lambda at: grave(sentence(at)))
    storeys.derived[name] = storeys.fill(name, extent)
    if storeys.derived[name].any():
        storeys.assume(tr("Where {name} is not given, it is the extent of the storey's walls.", name=name))


def _settle_centre(storeys: HouseTable, name: str, low: Floats, high: Floats) -> None:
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

    storeys.reject(name, outside := off_centre(centre, low, high) > _FAR_OUTSIDE, sentence)
    storeys.caution(name, ~outside & (off_centre(centre, low, high) > _USUAL), lambda at: grave(sentence(at)))
    storeys.derived[name] = storeys.fill(name, (low + high) / 2)
    if storeys.derived[name].any():
        storeys.assume(
            tr("Where {name} is not given, it is the middle of the extent of the storey's walls.", name=name)
        )

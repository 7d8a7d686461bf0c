"""What joins the walls of a storey: junctions where they meet, and beams or the slab across openings."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cmw_ml.house.columns import column
from cmw_ml.house.derivation.joints import rows_named
from cmw_ml.house.geometry import TOUCHING, WallLines
from cmw_ml.house.model import House
from cmw_ml.house.wall.section import CONCRETE_MODULUS_OVER_ROOT_F_C
from cmw_ml.messages.language import tr_later
from cmw_ml.quantities import Floats

JUNCTION, BEAM, FLOOR = tr_later("junction"), tr_later("beam"), tr_later("floor")
#: Our assumptions, in MPa, for the beams of a house that gives no concrete or steel at all.
USUAL_MATERIALS = {"f_c": 17.5, "f_y": 420.0}
FLANGE_OVER_SLAB, COVER = 4, 50  # Our assumptions; the second is in mm.
Pairs = tuple[np.ndarray, np.ndarray]


def find_links(house: House) -> pd.DataFrame:
    """A row for each link, which is a vertical spring between the tops of the walls in the rows `first` and `second`.

    It acts at an offset along each. A beam has a `span` in mm, a `stiffness` in kN/mm and a `strength` in kN.
    """
    lines, (meeting, facing) = WallLines.of(house.walls), _from_the_plan(house)
    if house.is_frame and house.junctions is not None:
        meeting = rows_named(house.walls, house.junctions)
    if house.is_frame and house.beams is not None:
        first, second = rows_named(house.walls, house.beams)
        turned = lines.crossing(first, second) & (lines.gap(second, first) > lines.gap(first, second))
        facing = np.where(turned, second, first), np.where(turned, first, second)
    tables = [
        _located(lines, JUNCTION, *meeting),
        _located(lines, BEAM, *facing).assign(**_beams(house, lines, *facing)),
    ]
    return pd.concat(tables, ignore_index=True)


def link_lines(house: House) -> pd.DataFrame:
    """Each link's `kind` and `storey`, and its two ends on the plan in mm. Those of a junction are one point."""
    links, lines = find_links(house), WallLines.of(house.walls)
    first = links["first"].to_numpy(dtype=int)
    offset, span = links["offset_first"].to_numpy(dtype=float), column(links, "span", 0)
    start = np.where(span > 0, np.sign(offset) * lines.half[first], offset)
    (x1, y1), (x2, y2) = lines.point(first, start), lines.point(first, start + np.sign(offset) * span)
    storey = house.walls["storey"].to_numpy()[first]
    return pd.DataFrame({"kind": links["kind"], "storey": storey, "x1": x1, "y1": y1, "x2": x2, "y2": y2})


def _from_the_plan(house: House) -> tuple[Pairs, Pairs]:
    """A row with a `count` has one position for several walls, so nothing is joined to it."""
    lines, meeting, facing = WallLines.of(house.walls), [np.empty((2, 0), int)], [np.empty((2, 0), int)]
    single = house.walls.reset_index(drop=True)[column(house.walls, "count", 1) == 1]
    for _, walls in single.sort_values(["direction", "specimen"]).groupby("storey") if house.is_frame else ():
        rows = walls.index.to_numpy()
        meeting.append(rows[np.array(np.nonzero(np.triu(lines.meet(rows[:, None], rows), 1)))])
        facing.append(rows[np.array(np.nonzero(_spanned(lines, rows, house.settings.longest_beam)))])
    (first, second), (start, end) = np.hstack(meeting), np.hstack(facing)
    return (first, second), (start, end)


def _spanned(lines: WallLines, rows: np.ndarray, longest: float) -> np.ndarray:
    """Each end takes the nearest wall that it points at. At a corner, that is the wall in line."""
    first, spanned = rows[:, None], np.zeros((len(rows), len(rows)), dtype=bool)
    gap, crossing = lines.gap(first, rows), lines.crossing(first, rows)
    distance = gap + np.where(crossing, lines.thickness[rows] / 2 + TOUCHING, 0)
    continued, faced = lines.meet(first, rows) & ~crossing, lines.faces(first, rows)
    for side in (-1, 1):
        ahead = side * lines.towards(first, rows) > 0
        open_ = np.where(ahead & faced & ~(ahead & continued).any(axis=1, keepdims=True), distance, np.inf)
        ends, nearest = np.flatnonzero(np.isfinite(open_.min(axis=1))), open_.argmin(axis=1)
        spanned[ends, nearest[ends]] = True
    spanned &= gap <= longest + 1e-3
    return np.where(crossing, spanned, np.triu(spanned | spanned.T))


def _located(lines: WallLines, kind: str, first: np.ndarray, second: np.ndarray) -> pd.DataFrame:
    offsets = {
        "offset_first": lines.meeting_offset(first, second),
        "offset_second": lines.meeting_offset(second, first),
    }
    return pd.DataFrame({"kind": kind, "first": first, "second": second, **offsets})


def _beams(house: House, lines: WallLines, first: np.ndarray, second: np.ndarray) -> dict[str, Floats]:
    """Between walls in line a beam is fixed at both ends. On a cross wall it is pinned."""
    settings, crossing = house.settings, lines.crossing(first, second)
    given = house.beams if house.is_frame and house.beams is not None else pd.DataFrame(index=range(len(first)))

    def of_its_walls(values: Floats) -> Floats:
        return np.where(crossing, values[first], np.minimum(values[first], values[second]))

    f_c, f_y = (of_its_walls(_material(house.walls, name)) for name in USUAL_MATERIALS)
    depth = column(given, "depth", settings.beam_depth or settings.slab_thickness)
    width = column(given, "width", of_its_walls(lines.thickness))
    rigidity = CONCRETE_MODULUS_OVER_ROOT_F_C * np.sqrt(f_c) * _inertia(width, depth, settings.slab_thickness) / 1000
    moment = column(given, "steel_area", settings.beam_steel_area) * f_y * (depth - COVER) / 1000
    span = lines.gap(first, second)
    return {
        "span": span,
        "stiffness": np.where(crossing, 3, 12) * rigidity / span**3,
        "strength": np.where(crossing, 1, 2) * moment / span,
    }


def _material(walls: pd.DataFrame, name: str) -> Floats:
    """A wall that gives none takes the lowest of the others'."""
    given = column(walls, name)
    return column(walls, name, USUAL_MATERIALS[name] if np.isnan(given).all() else np.nanmin(given))


def _inertia(width: Floats, depth: Floats, slab: float) -> Floats:
    """Uncracked, with a flange on one side."""
    flange_depth = np.minimum(slab, depth)
    web, flange = width * depth, FLANGE_OVER_SLAB * slab * flange_depth
    between_centres = (depth - flange_depth) / 2
    return (web * depth**2 + flange * flange_depth**2) / 12 + web * flange / (web + flange) * between_centres**2


def steel_shares(lines: WallLines, links: pd.DataFrame) -> Floats:
    """For both ends of each wall, its share of the tie column there. Walls whose ends meet have one column."""
    junctions, walls = links[links["kind"] == JUNCTION], len(lines.half)
    ends, at_both_ends = [], np.ones(len(junctions), dtype=bool)
    for own, other in (("first", "second"), ("second", "first")):
        wall, offset = junctions[own].to_numpy(), junctions[f"offset_{own}"].to_numpy()
        column_width = np.maximum(2 * (lines.half - lines.arm)[wall], lines.thickness[junctions[other].to_numpy()])
        at_both_ends &= np.abs(offset) >= lines.half[wall] - column_width - TOUCHING
        ends.append(2 * wall + (offset > 0))
    shared = tuple(each[at_both_ends] for each in ends)
    graph = sparse.csr_array((np.ones(at_both_ends.sum()), shared), shape=(2 * walls, 2 * walls))
    tie_column = connected_components(graph, directed=False)[1]
    return 1 / np.bincount(tie_column)[tie_column].reshape(walls, 2)

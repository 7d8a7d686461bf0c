"""The walls of a table that act together: those of one storey in one direction, each with its count."""

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.messages.log import warn
from cmw_ml.messages.phrases import listing, quoted, row_list
from cmw_ml.quantities import Floats, Mask
from cmw_ml.tables.headers import Vocabulary, key
from cmw_ml.tables.numbers import is_missing
from cmw_ml.walls.reading import UNREAD, WallTable
from cmw_ml.walls.vocabulary import PLACEMENT, direction_in_name, direction_of

_MOST_ALIKE = 1000


def acting_together(walls: WallTable, direction: str | None = None) -> tuple[pd.DataFrame, Floats]:
    """Return the rows in that direction, and how many walls each stands for. Refuse to mix directions or storeys."""
    _refuse_lost_columns(walls)
    chosen = _in_direction(walls, direction)
    _refuse_several_storeys(walls, chosen)
    return walls.frame[chosen], _counts(walls, chosen)[chosen]


def _source(walls: WallTable) -> str:
    return walls.source or "The wall table"


def _where(walls: WallTable, mask: Mask, name: str) -> str:
    """Return the file, rows and column of some cells, to start a message."""
    row_numbers = np.asarray(walls.rows or range(len(mask)))
    rows = row_numbers[mask].tolist()
    return f"{_source(walls)}, {row_list(rows)}, column {quoted(walls.headers.get(name, name))}"


def _if_misread(walls: WallTable, name: str) -> str:
    return f'If the column means something else, give --column "{walls.headers.get(name, name)}=ignore".'


def _refuse_lost_columns(walls: WallTable) -> None:
    """Refuse a frame whose source had a direction, count or storey column that was not read.

    A frame from `read_walls` has lost these columns, and would be summed as if it never had them.
    """
    vocabulary = Vocabulary(PLACEMENT)
    lost = []
    for header in walls.frame.attrs.get(UNREAD, ()):
        claims = vocabulary.claims(header)
        if claims and claims[0].field.name not in walls.frame:
            lost.append(quoted(header))
    if lost:
        raise InputError(
            f"These walls were read without {listing(lost)}, which a storey's strength depends on. "
            "Give the file itself, not the table that was read from it."
        )


def _in_direction(walls: WallTable, direction: str | None) -> Mask:
    """Return the walls in this direction. With no direction, return all, unless their directions differ."""
    frame = walls.frame
    if "direction" in frame:
        found = np.array(["" if is_missing(text) else direction_of(text) for text in frame["direction"]])
        header = walls.headers.get("direction", "direction")
        evidence = f"column {quoted(header)}"
        remedy = _if_misread(walls, "direction")
        if (found == "").any():
            raise InputError(f"{_where(walls, found == '', 'direction')}: no direction. Write X or Y. {remedy}")
    else:
        found = np.array([direction_in_name(name) for name in frame["specimen"]])
        evidence = "their names"
        remedy = "If the names mean something else, add a direction column."
    present = sorted(set(found.tolist()) - {""})
    if direction is None and len(present) < 2:
        return np.ones(len(frame), dtype=bool)
    if (found == "").any():
        raise InputError(
            f"{_source(walls)} does not give the direction of every wall, and only walls in one direction can be "
            "summed. Add a direction column, with X or Y."
        )
    choices = listing(map(quoted, present), most=8, last="or")
    if direction is None:
        raise InputError(
            f"{_source(walls)} has walls in more than one direction, by {evidence}, and their strengths do not add "
            f"up. Choose {choices} with --direction. {remedy}"
        )
    if direction_of(direction) not in present:
        raise InputError(f"{_source(walls)} has no wall in direction {quoted(direction)}. Choose {choices}.")
    return np.asarray(found == direction_of(direction))


def _refuse_several_storeys(walls: WallTable, chosen: Mask) -> None:
    if "storey" not in walls.frame:
        return
    storeys = {}
    for text in walls.frame["storey"][chosen]:
        storey = text if text.startswith("-") else key(text)  # The key would drop the sign of a basement.
        storeys[storey] = text
    if len(storeys) > 1:
        raise InputError(
            f"{_source(walls)} has walls of more than one storey ({listing(map(quoted, storeys.values()), most=8)}), "
            f"and their strengths do not add up. Keep the ground storey's rows. {_if_misread(walls, 'storey')}"
        )


def _counts(walls: WallTable, chosen: Mask) -> Floats:
    if "count" not in walls.frame:
        return np.ones(len(chosen))
    counts = walls.frame["count"].to_numpy(dtype=float)
    is_out_of_range = (counts < 0) | (counts > _MOST_ALIKE)
    is_fraction = counts % 1 > 0
    wrong = chosen & (is_out_of_range | is_fraction)
    if wrong.any():
        raise InputError(
            f"{_where(walls, wrong, 'count')}: {counts[wrong][0]:g} is not a number of walls. Write a whole number "
            f"from 0 to {_MOST_ALIKE}. {_if_misread(walls, 'count')}"
        )
    blank = chosen & np.isnan(counts)
    if blank.any():
        warn(f"{_where(walls, blank, 'count')}: a blank count is taken as one wall.")
    return np.where(np.isnan(counts), 1.0, counts)

"""Turn the walls that a caller gives into the checked columns that a formula takes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.formulas.derived import changed_columns, stamps_of
from cmw_ml.formulas.section import TRIBUTARY_HINT, disagrees, from_parts, is_another_area
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.messages.message import grave
from cmw_ml.messages.phrases import count, quoted
from cmw_ml.quantities import DEMANDS, QUANTITIES, Floats, Mask, is_gap, limits_by_system

Columns = Mapping[str, Floats]


def as_frame(walls: Any) -> pd.DataFrame:
    """Return `walls` as a DataFrame: from one wall as a dict or a Series, a dict of columns, or a list of dicts."""
    if isinstance(walls, pd.DataFrame):
        return walls
    if isinstance(walls, Mapping | pd.Series):
        cells = dict(walls)
        is_one_wall = all(np.ndim(value) == 0 for value in cells.values())
        frame = pd.DataFrame([cells] if is_one_wall else cells)
        frame.attrs = getattr(walls, "attrs", {})
        return frame
    if isinstance(walls, list) and all(isinstance(wall, Mapping) for wall in walls):
        return pd.DataFrame(walls)
    raise InputError(
        f"Walls are taken by column name, which a {type(walls).__name__} does not have. "
        "Give a DataFrame, such as cmw_ml.read_walls returns, or a dict."
    )


def words_of(walls: pd.DataFrame, inputs: Sequence[str]) -> dict[str, list[str]]:
    """Return each categorical input with its categories, in alphabetical order."""
    categorical = [name for name in inputs if not pd.api.types.is_numeric_dtype(walls[name])]
    return {name: sorted(set(walls[name]) - {""}) for name in categorical}


def gaps_of(walls: pd.DataFrame, inputs: Sequence[str]) -> pd.DataFrame:
    """Return a table that is True where a wall's input is missing."""
    return pd.DataFrame({name: is_gap(walls[name].to_numpy()) for name in inputs}, walls.index)


def up_to_date(walls: Any) -> pd.DataFrame:
    """Return the walls as a frame, with each derived value updated if its parts were edited after reading."""
    frame = as_frame(walls)
    columns = {name: _numbers(frame, name) for name in QUANTITIES if name in frame}
    changed = changed_columns(columns, stamps_of(frame))
    if changed:  # An impossible part is named before the ratio that it spoils.
        for name, values in columns.items():
            if name not in changed:
                _refuse_impossible(frame, name, values, allow_tension=True)
    return frame.assign(**changed)


def checked_columns(walls: pd.DataFrame, allow_tension: bool = False) -> dict[str, Floats]:
    """Return the table's known quantities as arrays. A value that cannot be in the table's unit is refused.

    Args:
        walls: A wall table, in mm, kN and MPa.
        allow_tension: Whether an axial load may be negative.
    """
    columns = {}
    for name in QUANTITIES:
        if name in walls:
            columns[name] = _numbers(walls, name)
            _refuse_impossible(walls, name, columns[name], allow_tension)
    _compare_with_parts(walls, columns)
    return columns


def _numbers(walls: pd.DataFrame, name: str) -> Floats:
    try:
        return walls[name].to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(
            tr("Column {name} holds text.[[ Read the table with cmw_ml.read_walls.]]", name=name)
        ) from None


def _refuse_impossible(walls: pd.DataFrame, name: str, values: Floats, allow_tension: bool) -> None:
    """Raise an error for a value outside the limits of its wall's system. A tension is judged by its size."""
    systems = walls["system"].fillna("") if "system" in walls else [""] * len(walls)
    may_be_negative = name in DEMANDS or (allow_tension and name in ("sigma_0", "axial_load"))
    judged = np.abs(values) if may_be_negative else values
    for quantity, rows in limits_by_system(name, systems):
        wrong = rows & quantity.impossible(judged)
        if wrong.any():
            raise InputError(
                tr(
                    "{name} is outside {span} for {walls}: {values:g}. Check the unit[[; cmw_ml.read_walls converts "
                    "one that the header states]].",
                    name=name,
                    span=quantity.span(quantity.possible),
                    walls=name_walls(walls, wrong),
                    values=values[wrong][0],
                )
            )


def _compare_with_parts(walls: pd.DataFrame, columns: Columns) -> None:
    """Refuse an At that is far from the wall's section, and warn of a column that disagrees with its parts.

    A derived column goes stale when someone edits the sizes or loads that it came from.
    """
    derived = from_parts(columns, len(walls))
    updated = changed_columns(columns, stamps_of(walls))
    if "a_t" in columns:
        wrong = is_another_area(columns["a_t"], derived["a_t"])
        if wrong.any():
            raise InputError(
                tr(
                    "a_t is far from length × thickness for {walls}. {hint} Correct the column, or drop it.",
                    walls=name_walls(walls, wrong),
                    hint=tr(TRIBUTARY_HINT),
                )
            )
    for name, values in columns.items():
        differs_from_parts = disagrees(name, values, derived.get(name, values))
        is_outdated = np.abs(updated.get(name, values) - values) > 0
        stale = differs_from_parts | is_outdated
        if stale.any():
            text = tr(
                "{name} disagrees with the geometry and loads for {walls}, and is used as given. To use those "
                "instead, drop the column[[ and pass the table through cmw_ml.read_walls again]].",
                name=name,
                walls=name_walls(walls, stale),
            )
            warn(grave(text))


_MOST_NAMED = 8


def name_walls(walls: pd.DataFrame, mask: Mask) -> str:
    """Return a phrase that counts the `walls` in the `mask`, and names the first few by specimen or else by index."""
    names = walls["specimen"].to_numpy() if "specimen" in walls else walls.index.to_numpy()
    chosen = names[mask]
    shown = [quoted(name) for name in chosen[:_MOST_NAMED]]
    if "campaign" in walls and walls["campaign"].nunique() > 1:  # Many campaigns have a wall called W1.
        campaigns = walls["campaign"].to_numpy()[mask]
        pairs = zip(shown, campaigns, strict=False)
        shown = [tr("{wall} of {campaign}", wall=wall, campaign=quoted(campaign, most=30)) for wall, campaign in pairs]
    if len(chosen) > _MOST_NAMED:
        shown.append("…")
    return f"{count(len(chosen), 'wall')} ({', '.join(shown)})"

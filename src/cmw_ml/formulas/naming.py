"""How a message names the walls that it is about."""

import pandas as pd

from cmw_ml.phrases import count, quoted
from cmw_ml.quantities import Mask

_MOST_NAMED = 8


def name_walls(walls: pd.DataFrame, mask: Mask) -> str:
    """The number of the walls in the mask, and the first few by specimen, or else by index."""
    names = walls["specimen"].to_numpy() if "specimen" in walls else walls.index.to_numpy()
    chosen = names[mask]
    shown = [quoted(name) for name in chosen[:_MOST_NAMED]]
    if len(chosen) > _MOST_NAMED:
        shown.append("…")
    return f"{count(len(chosen), 'wall')} ({', '.join(shown)})"

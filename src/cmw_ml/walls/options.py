"""What a caller asks of the wall reader."""

from collections.abc import Sequence
from dataclasses import dataclass

from cmw_ml.tables.headers import Field
from cmw_ml.tables.reader import ReadOptions


@dataclass(frozen=True)
class WallOptions(ReadOptions):
    """`fields` are further columns to look for. They come back in the frame, in their own units and with no limits
    checked; a blank is NaN, or "" in text.

    `used` names the columns that the caller uses besides those fields and the ones that it requires. Any other
    column, unless one of them is worked out from it, is left out together with its faults. None keeps every column.

    `words` are the extra inputs that hold words. With `find_words`, so is any whose cells are mostly no numbers.
    With `fill_gaps`, a wall may lack inputs, and one that lacks its strength or its campaign is left out.
    `own_formulas` are columns of strengths by the table's compiler, each as "HEADER [unit]".

    Attributes:
        sheet, columns, decimal, encoding, extra_inputs, estimate_tau_m0, drop_incomplete, allow_tension: As in
            `read_walls`.
        skip_target: Leaves the tested strength unread, so that a fault in it stops no prediction.
        require_default_inputs: Requires the seven inputs, or those of the table's system.
        default_system: Of a wall that does not state its own.
        enough: If every wall has all of these columns, the required ones may be lacking.
        masonry_only: Refuses concrete walls.
    """

    extra_inputs: Sequence[str] = ()
    estimate_tau_m0: bool = False
    drop_incomplete: bool = False
    allow_tension: bool = False
    skip_target: bool = False
    require_default_inputs: bool = False
    default_system: str = "confined"
    fields: Sequence[Field] = ()
    used: Sequence[str] | None = None
    enough: Sequence[str] = ()
    words: Sequence[str] = ()
    find_words: bool = False
    fill_gaps: bool = False
    own_formulas: Sequence[str] = ()
    masonry_only: bool = False

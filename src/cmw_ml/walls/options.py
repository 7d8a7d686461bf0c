"""The options of the wall reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cmw_ml.systems import CONFINED
from cmw_ml.tables.headers import Field
from cmw_ml.tables.reader import ReadOptions
from cmw_ml.targets import STRENGTH, Target


@dataclass(frozen=True)
class WallOptions(ReadOptions):
    """How a wall table is read.

    Attributes:
        sheet, columns, decimal, encoding, extra_inputs, estimate_tau_m0, drop_incomplete, allow_tension, missing,
            unreadable, combine, keep: As in `read_walls`.
        skip_target: Leaves the test's result unread, so that a fault in it stops no prediction.
        require_default_inputs: Requires the default inputs of the table's system.
        default_system: The system of a wall that does not state its own.
        fields: Further columns to look for. They come back in the frame, in their own units and with no limits
            checked. A blank is NaN, or "" in text.
        used: The columns that the caller uses, besides those fields and the ones that it requires. Any other column
            is left out together with its faults, unless one of them is worked out from it. None keeps every column.
        enough: If every wall has all of these columns, the required ones may be lacking.
        words: The extra inputs that are categorical.
        find_words: Takes an extra input as categorical if its cells are mostly not numbers.
        fill_gaps: Lets a wall lack inputs. One that lacks its target or its campaign is left out.
        own_formulas: Columns of strengths by the table author's own formulas, each as "HEADER [unit]".
        masonry_only: Refuses concrete walls, and any others that cannot be assessed.
        inputs: A study's inputs as the user names them. They are required.
        units: The unit in which a predictor learned each extra input, where it is one that we cannot convert.
        mark_assumed_system: Marks the walls of a table that states no system and shows no tie columns.
        definitions: The expression of each column that is worked out from others, by its "NAME [unit]".
        anchor: The one of the `own_formulas` that a model starts from. Like an input, every wall needs it.
        target: What the tests measured.
        groups: The headers by whose values the walls are grouped.
    """

    extra_inputs: Sequence[str] = ()
    estimate_tau_m0: bool = False
    drop_incomplete: bool = False
    allow_tension: bool = False
    skip_target: bool = False
    require_default_inputs: bool = False
    default_system: str = CONFINED
    fields: Sequence[Field] = ()
    used: Sequence[str] | None = None
    enough: Sequence[str] = ()
    words: Sequence[str] = ()
    find_words: bool = False
    fill_gaps: bool = False
    own_formulas: Sequence[str] = ()
    masonry_only: bool = False
    inputs: Sequence[str] = ()
    missing: Sequence[str] = ()
    unreadable: str = "stop"
    combine: str | None = None
    keep: Mapping[str, Sequence[str]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    mark_assumed_system: bool = False
    definitions: Mapping[str, str] = field(default_factory=dict)
    anchor: str | None = None
    groups: Sequence[str] = ()
    target: Target = STRENGTH

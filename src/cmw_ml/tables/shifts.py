"""Rows of a comma-separated file in which a decimal comma may have moved the cells one place on."""

import re
from collections import Counter
from itertools import pairwise

from cmw_ml.language import tr
from cmw_ml.phrases import row_list
from cmw_ml.tables.grid import Row, is_blank
from cmw_ml.tables.numbers import is_number
from cmw_ml.tables.table import Log

_WHOLE = re.compile(r"[-+]?\d+")


def check_shifts(header: Row, numbered: list[tuple[int, Row]], numeric: list[int], log: Log) -> None:
    """Find the shifts that an empty last cell hides. One that spills past the headers is found with its column."""
    lengths = Counter(len(row) for _, row in numbered)
    last = max((at for at, cell in enumerate(header) if not is_blank(cell)), default=0)
    if len(lengths) == 1 and (len(numbered) > 1 or min(lengths) <= len(header)):
        return
    usual = len(header) if len(numbered) == 1 else min(lengths, key=lambda length: (-lengths[length], length))
    usual = min(usual, len(header)) if len(header) in lengths else usual
    suspects = {
        number: row
        for number, row in numbered
        if len(row) > usual
        and all(map(is_blank, row[last + 1 :]))
        and (len(row) > len(header) or (len(row) - 1 not in numeric and is_number(row[-1])))
        and any(_WHOLE.fullmatch(a) and b.isdecimal() for a, b in pairwise(row))
    }
    if not suspects:
        return
    others = [row for number, row in numbered if number not in suspects]
    sentence = tr(
        "{rows}: more cells than the rest of the table. A decimal comma shifts the cells after it: put that "
        "number in quotes, or take out the comma that is too many.",
        rows=row_list(list(suspects), most=12),
    )
    # Where the last column is always filled, a stray comma at the end of the line is likelier than a shift.
    has_room = any(len(row) <= last or is_blank(row[last]) for row in others)
    if has_room and any(len(row) > len(header) for row in suspects.values()):
        log.problems.append(sentence)
    else:
        log.warnings.append(tr("Check {finding}", finding=sentence))

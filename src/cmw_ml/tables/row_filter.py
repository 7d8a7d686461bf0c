"""Keeping only the rows that have chosen values."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.tables.headers import is_named, key, spellings
from cmw_ml.tables.missing import same_value
from cmw_ml.tables.raw import RawTable


def find_column(raw: RawTable, name: str) -> int:
    """Return the position of the column that the user names: by its header, or by our name for it."""
    named = [at for at, header in enumerate(raw.headers) if header and is_named(header, name)]
    alike = [at for at, header in enumerate(raw.headers) if key(name) and key(name) in map(key, spellings(header))]
    ours = [at for at in [raw.position_of(name)] if at is not None]
    found = named or ours or alike
    if len(found) != 1:
        raise InputError(
            tr(
                "{source}: {name} is not the header of one column. Choose {headers}.",
                source=raw.table.source,
                name=quoted(name),
                headers=listing(map(quoted, filter(None, raw.headers)), most=80, last="or"),
            )
        )
    return found[0]


def keep_rows(raw: RawTable, keep: Mapping[str, Sequence[str]]) -> list[str]:
    """Drop the rows that lack the chosen values, list them, and return the headers of the columns that decided.

    Values of one header are alternatives, and different headers must all match.
    """
    table = raw.table
    is_kept = np.ones(len(table.rows), dtype=bool)
    headers = []
    for name, values in keep.items():
        position = find_column(raw, name)
        header = raw.headers[position]
        texts = raw.texts(position)
        chosen = {text for value in values for text in _matching(texts, value, table.source, header)}
        is_dropped = is_kept & ~np.array([text in chosen for text in texts])
        if is_dropped.any():
            choices = listing(map(quoted, values), last="or")
            table.log.remarks.append(
                tr(
                    "Left out, because {header} is not {values}: {number} ({rows}).",
                    header=quoted(header),
                    values=choices,
                    number=count(int(is_dropped.sum()), "wall"),
                    rows=table.where(is_dropped),
                )
            )
            table.leave_out(is_dropped, header, tr("It is not {values}.", values=choices))
        is_kept &= ~is_dropped
        headers.append(header)
        table.used_headers.add(header)
    if not is_kept.any():
        raise InputError(
            tr("{source}: no row has all the values that are to be kept. Choose fewer.", source=table.source)
        )
    if not is_kept.all():
        raw.keep_rows(is_kept)
    return headers


def _matching(texts: Iterable[str], value: str, source: str, header: str) -> list[str]:
    """Return the spellings of a value in a column. A value that no row has is a slip, and is refused."""
    found = Counter(texts)
    matching = [text for text in found if same_value(text, value)]
    if not matching:
        raise InputError(
            tr(
                "{source}: no row has {value} in column {column}. Choose {values}.",
                source=source,
                value=quoted(value),
                column=quoted(header),
                values=listing((quoted(text) for text, _ in found.most_common()), most=30, last="or"),
            )
        )
    return matching

"""Check that a wall table has the columns and cells that a task needs."""

from collections.abc import Sequence

import numpy as np

from cmw_ml.errors import Fix
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, Topic, joined
from cmw_ml.messages.phrases import count, listing, quoted
from cmw_ml.quantities import QUANTITIES, Mask, is_gap
from cmw_ml.tables.table import Table
from cmw_ml.walls.derivation import RECIPES
from cmw_ml.walls.vocabulary import is_likely


def complete_rows(table: Table, needed: Sequence[str], drop_incomplete: bool, fillable: Sequence[str] = ()) -> Mask:
    """Log what is missing, and return the rows to keep. A row may lack some of the `fillable` columns."""
    keep = np.ones(len(table.rows), dtype=bool)
    gaps = {}
    for name in needed:
        faulty = _faulty_rows(table, name)  # These cells have a message of their own.
        if name not in table.columns:
            if not faulty.all():
                table.log.problems.append(Message(_missing_column(table, name), column=name, topic=Topic.MISSING))
                _offer_likely_columns(table, name)
            continue
        column = table.columns[name]
        blank = is_gap(column.values) & ~faulty
        if name in fillable:
            gaps[name] = blank
            continue
        newly_blank = blank & keep
        keep &= ~blank
        if drop_incomplete:
            _left_out(table, name, newly_blank)
        else:
            table.log.problems += _missing_cells(table, name, blank)
            if blank.any():
                table.fixes.append(Fix("gaps", "fill"))
    if gaps:
        lacks_every_input = keep & np.all(list(gaps.values()), axis=0)
        _left_out(table, tr("every input"), lacks_every_input)
        keep &= ~lacks_every_input
    for name, blank in gaps.items():
        _note_gaps(table, name, blank & keep, keep)
    if drop_incomplete and not keep.any():
        table.log.problems.append(
            tr(
                "none of the {rows} is complete. Fill in {needed}.",
                rows=count(len(keep), "row"),
                needed=listing(needed),
            )
        )
    return keep


def _parts_of(name: str) -> Sequence[str]:
    """Return the columns from which a quantity can be derived, if any."""
    if name not in RECIPES:
        return ()
    _, parts = RECIPES[name]
    return parts


def _faulty_rows(table: Table, name: str) -> Mask:
    """Return the rows in which a column, or one of its parts, has a faulty cell."""
    faulty = np.zeros(len(table.rows), dtype=bool)
    for part in (name, *_parts_of(name)):
        if part in table.columns:
            faulty |= table.columns[part].faulty
    return faulty


def _left_out(table: Table, name: str, blank: Mask) -> None:
    """Record the rows that are left out for lack of `name`, and warn of them."""
    if blank.any():
        row_names = [quoted(_name_of_row(table, at)) for at in np.flatnonzero(blank).tolist()]
        names = listing(row_names, most=50)
        table.log.warnings.append(
            tr("Left out for lack of {name}: {rows} ({names}).", name=name, rows=table.where(blank), names=names)
        )
        table.leave_out(blank, table.header(name), tr("It lacks {name}.", name=name))


def _name_of_row(table: Table, at: int) -> str:
    """Return a row's specimen name, or else its campaign: an unnamed row may be a heading in the campaign column."""
    specimen = table.columns["specimen"].values[at]
    is_unnamed = specimen == f"row {table.rows[at]}"
    campaign = table.columns["campaign"].values[at] if "campaign" in table.columns else ""
    return str(campaign if is_unnamed and campaign else specimen)


def _offer_likely_columns(table: Table, name: str) -> None:
    """Offer to read an unknown header as the missing column, or as one of its parts, where only one is likely."""
    for lacking in (name, *_parts_of(name)):
        if lacking in table.columns:
            continue
        candidates = table.candidates.get(lacking, [])
        likely = [header for header in candidates if is_likely(header, lacking)]
        if likely:
            table.fixes.append(Fix("columns", {likely[0]: lacking}, likely[0]))


def _note_gaps(table: Table, name: str, blank: Mask, keep: Mask) -> None:
    """Log the missing values that will be imputed. The more there are, the graver the message."""
    if not blank.any():
        return
    text = tr(
        "{name} is blank in {rows}, and is filled from the training walls.", name=name, rows=table.where(blank, 12)
    )
    if blank.sum() == keep.sum() > 1:
        table.log.problems.append(tr("no wall that is kept has {name}. Leave that input out.", name=name))
    elif 2 * blank.sum() > keep.sum():
        table.log.warnings.append(joined([text, tr("That is more than half of the walls.")]))
    else:
        table.log.remarks.append(text)


def _missing_column(table: Table, name: str) -> str:
    """Return the message for a column that the table lacks."""
    is_own_input = name not in QUANTITIES and name != "campaign"
    if is_own_input and table.unknown_headers:
        return tr(
            "column {column} is missing or empty. The columns that are not used are {headers}.",
            column=quoted(name),
            headers=listing(map(quoted, table.unknown_headers), most=80),
        )
    meaning = tr(QUANTITIES[name].meaning) if name in QUANTITIES else ""
    column = Message("{name} ({meaning})" if meaning else "{name}", values={"name": name, "meaning": meaning})
    likeliest = name
    if name in RECIPES:
        lacking = _lacking_parts(table, name)
        recipe = tr(RECIPES[name][0])
        text = tr(
            "column {column} is missing or empty. Add it, or {lacking} to work it out as {recipe}.",
            column=column,
            lacking=listing(lacking),
            recipe=recipe,
        )
        likeliest = lacking[0] if len(lacking) == 1 else name
    else:
        text = tr("column {column} is missing or empty. Add it.", column=column)
    text += _estimate_hint(table, name)
    candidates = table.candidates.get(likeliest)
    if candidates:
        text += " " + tr(
            'If {likeliest} is one of {choices}, [[give --column "HEADER={likeliest}" (data.columns in '
            "params.yaml)|choose that meaning beside its column]].",
            likeliest=likeliest,
            choices=listing(map(quoted, candidates), most=12, last="or"),
        )
    return text


def _lacking_parts(table: Table, name: str) -> list[str]:
    """Return the columns that the user must add before `name` can be derived."""
    optional = {"column_depth", "column_count", "a_t"}
    if name in ("a_t", "sigma_0", "tau") and "column_depth" not in table.columns:
        optional.add("column_width")  # Columns as thick as the wall add nothing to its section.
    lacking = [part for part in _parts_of(name) if part not in table.columns and part not in optional]
    return lacking or [tr("its parts")]


def _missing_cells(table: Table, name: str, blank: Mask) -> list[Message]:
    """Return the messages for the blank cells of a required column."""
    optional = ("a_t", "column_depth", "column_count")
    parts = [table.columns[part] for part in _parts_of(name) if part in table.columns and part not in optional]

    def sentence(at: int) -> str:
        if name == "campaign":
            return tr(
                "no value. Name the campaign on every row, or only on the first row of each group. To leave such "
                "rows out, [[give --drop-incomplete (data.drop_incomplete in params.yaml)|choose that in the options "
                "of a study]]."
            )
        empty = [quoted(part.header) for part in parts if np.isnan(part.values[at])]
        if empty:
            cause = tr("no value, and none in {empty} to work it out from.", empty=listing(empty))
        else:
            cause = tr("no value.")
        remedy = tr(
            "Fill it in, or leave such rows out[[ with --drop-incomplete (data.drop_incomplete in params.yaml)]]."
        )
        return joined([cause, remedy]) + _estimate_hint(table, name)

    return table.describe(name, blank, sentence)


def _estimate_hint(table: Table, name: str) -> str:
    if name == "tau_m0" and "f_m" in table.columns:
        return " " + tr(
            "For a rough estimate from f_m, [[give --estimate-tau-m0 (data.estimate_tau_m0 in params.yaml)|tick "
            "its box]]."
        )
    return ""

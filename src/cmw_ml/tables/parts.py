"""Several tables on one sheet: one under another, or side by side."""

from dataclasses import replace

from cmw_ml.tables.grid import Grid, Row, column_letter, is_blank
from cmw_ml.tables.headers import Vocabulary, choose_claim
from cmw_ml.tables.layout import Layout
from cmw_ml.tables.numbers import is_number
from cmw_ml.tables.positions import cell_at, holds_data
from cmw_ml.tables.units import find_unit


def stacked(grid: Grid, vocabulary: Vocabulary, header: int | None) -> list[Grid]:
    """Cut above each further header, and above the titles that lead to it."""
    if header is None:
        return [grid]
    rows, first = grid.rows, grid.rows[header]
    numeric = vocabulary.numeric_columns(first)
    if not numeric:
        return [grid]
    cuts, probe = [0], numeric[0]
    for at in range(header + 1, len(rows)):
        cell = cell_at(rows[at], probe)
        if type(cell) is not str or cell.lstrip("-")[:1].isdigit():
            continue
        if cell and not is_number(cell) and (rows[at] == first or vocabulary.score_row(rows[at]) >= 2):
            top = at
            while top > header and not holds_data(rows[top - 1], numeric):
                top -= 1
            if top > header:
                cuts.append(top)
                header = at
    if len(cuts) == 1:
        return [grid]
    return [replace(grid, rows=rows[a:b], offset=a) for a, b in zip(cuts, [*cuts[1:], len(rows)], strict=True)]


def side_by_side(layout: Layout, vocabulary: Vocabulary) -> list[range]:
    """The columns of each table, where the same run of headers comes again. Otherwise nothing."""
    if vocabulary.numeric_positions:
        return []
    claims = {
        at: claim
        for at, (header, unit) in enumerate(zip(layout.header, layout.units, strict=True))
        if (claim := choose_claim(vocabulary.claims_at(at, header), "" if is_blank(unit) else str(unit).strip("[]() ")))
        and claim.field.unit is not None
        and any(not is_blank(row[at]) for row in layout.body)
    }
    groups: list[dict[str, int]] = [{}]
    for at, claim in claims.items():
        if claim.field.name in groups[-1]:
            groups.append({})
        groups[-1][claim.field.name] = at
    units = [{vocabulary.fields[name].unit for name in group} - {""} for group in groups]
    if len(groups) < 2 or min(map(len, groups)) < 2 or any(each != units[0] for each in units):
        return []
    ends = [max(group.values()) + 1 for group in groups[:-1]]
    return [range(a, b) for a, b in zip([0, *ends], [*ends, len(layout.header)], strict=True)]


def title_over(titles: list[Row], columns: range) -> str:
    """The nearest line of words over these columns."""
    for row in reversed(titles):
        cells = [f"{c:g}" if isinstance(c, float) else str(c).strip() for c in row[columns.start : columns.stop]]
        cells = list(dict.fromkeys(filter(None, cells)))
        if any(not find_unit(cell) for cell in cells):
            return " ".join(" ".join(cells).split())
    return ""


def column_span(layout: Layout, columns: range) -> str:
    used = [at for at in columns if not is_blank(layout.header[at])]
    return f"columns {column_letter(used[0])} to {column_letter(used[-1])}"

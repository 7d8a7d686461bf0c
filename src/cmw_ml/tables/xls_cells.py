"""What calamine does not tell about the cells of an xls file. xlrd does."""

import io

from cmw_ml.tables.formats import Marks, shown


def xls_marks(content: bytes, name: str) -> Marks | None:
    """None if xlrd cannot open a file that calamine could."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(name)
    except Exception:  # xlrd reports damage by many kinds of error, assertions among them.
        return None
    codes = {number: shown(entry.format_str or "") for number, entry in book.format_map.items()}
    marks, formats = Marks(hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden}), {}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                marks.unread[row, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
            elif cell.ctype == xlrd.XL_CELL_NUMBER and (look := codes.get(book.xf_list[cell.xf_index].format_key)):
                formats[row, column] = look
    marks.formats = lambda: formats
    return marks

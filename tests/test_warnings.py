"""Nothing that we do may leave Python's warnings switched off."""

import ast
import threading
import warnings
from pathlib import Path

from cmw_ml.errors import ignoring
from cmw_ml.tables.cell_looks import unread_cells

from support.imports import SOURCE
from support.samples import cli

ERROR_CELL = Path(__file__).parent / "cases" / "tables" / "error_cell_in_notes.xlsx"
TREES = {file: ast.parse(file.read_bytes()) for file in SOURCE.rglob("*.py")}


def test_error_cell_leaves_later_warnings_on(tmp_path):
    outcome = cli("calibrate", ERROR_CELL, "--out", tmp_path / "local.pkl")
    assert outcome.status == 0 and 'more than a factor of 2.5 for 1 wall ("C")' in outcome.err


def test_reading_an_error_cell_leaves_the_filters_as_they_were():
    from openpyxl import load_workbook

    sheet, before = load_workbook(ERROR_CELL).sheetnames[0], list(warnings.filters)
    assert unread_cells(ERROR_CELL.read_bytes(), sheet) and warnings.filters == before


def test_threads_that_overlap_leave_the_filters_as_they_were():
    before, inside, left = list(warnings.filters), threading.Event(), threading.Event()

    def second():
        with ignoring(FutureWarning):
            inside.set()
            left.wait()

    with ignoring(UserWarning):
        (thread := threading.Thread(target=second)).start()
        inside.wait(0.2)
    left.set()
    thread.join()
    assert warnings.filters == before


def test_no_generator_yields_inside_a_with_block():
    """It would leave the block's settings in force for its caller. A context manager does that on purpose."""
    found = [
        f"{file.name}: {function.name}"
        for file, tree in TREES.items()
        for function in ast.walk(tree)
        if isinstance(function, ast.FunctionDef) and "contextmanager" not in map(ast.unparse, function.decorator_list)
        for block in ast.walk(function)
        if isinstance(block, ast.With) and any(isinstance(node, ast.Yield | ast.YieldFrom) for node in ast.walk(block))
    ]
    assert found == []


def test_only_the_entry_points_set_filters_without_the_lock():
    setters = {"catch_warnings", "simplefilter", "filterwarnings"}
    files = {f.name for f, tree in TREES.items() if any(getattr(n, "attr", "") in setters for n in ast.walk(tree))}
    assert files == {"errors.py", "console.py", "serving.py"}

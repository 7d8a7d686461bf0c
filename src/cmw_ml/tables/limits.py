"""Limits of size, far above real use, and the one place where an input file is opened."""

from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike

MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_ROWS = 3_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 30_000_000


def read_bytes(path: PathLike) -> bytes:
    try:
        with Path(path).open("rb") as stream:
            oversized = Path(path).stat().st_size > MAX_FILE_BYTES
            content = b"" if oversized else stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: file not found. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Name a readable file.") from None
    if oversized or len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 2**20} MB. Split the file.")
    if not content.strip():
        raise InputError(f"{path}: the file is empty. Save or export it again.")
    return content


def check_shape(source: str, rows: int, columns: int) -> None:
    for found, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if found > limit:
            raise InputError(
                f"{source}: spans {found:,} {what}, more than the limit of {limit:,}. "
                "Delete stray cells far from the table, or split the file."
            )

"""Limits of size, far above real use, and the one place where an input file is opened."""

from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.messages.language import tr

MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_ROWS = 3_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 30_000_000


def read_bytes(path: PathLike) -> bytes:
    """Return a file's content. Raise `InputError` if it is missing, unreadable, empty or too large."""
    try:
        with Path(path).open("rb") as stream:
            oversized = Path(path).stat().st_size > MAX_FILE_BYTES
            content = b"" if oversized else stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(tr("{path}: file not found. Check the name and the folder.", path=path)) from None
    except OSError as error:
        raise InputError(
            tr("{path}: cannot be read ({cause}). Name a readable file.", path=path, cause=error.strerror)
        ) from None
    if oversized or len(content) > MAX_FILE_BYTES:
        raise InputError(
            tr("{path}: larger than the limit of {limit} MB. Split the file.", path=path, limit=MAX_FILE_BYTES // 2**20)
        )
    if not content.strip():
        raise InputError(tr("{path}: the file is empty. Save or export it again.", path=path))
    return content


def check_shape(source: str, rows: int, columns: int) -> None:
    """Raise `InputError` if a table has too many rows, columns or cells."""
    for found, limit, what in (
        (rows, MAX_ROWS, tr("rows")),
        (columns, MAX_COLUMNS, tr("columns")),
        (rows * columns, MAX_CELLS, tr("cells")),
    ):
        if found > limit:
            raise InputError(
                tr(
                    "{source}: spans {found:,} {what}, more than the limit of {limit:,}. Delete stray cells far "
                    "from the table, or split the file.",
                    source=source,
                    found=found,
                    what=what,
                    limit=limit,
                )
            )

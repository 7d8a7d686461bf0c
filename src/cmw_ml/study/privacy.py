"""Keeping unpublished tests out of git, where `dvc exp run` would commit any table that git does not ignore."""

import os
import subprocess
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.messages.log import warn


def check_table_is_private(table: Path) -> None:
    """Warn if git neither tracks nor ignores the table. Under `dvc exp run`, raise `InputError` instead.

    A table that its owner has committed, or that lies outside the repository, is left to them.
    """
    command = ["git", "ls-files", "--others", "--exclude-standard", "--", f":(literal){table}"]
    try:
        exposed = subprocess.run(command, capture_output=True, check=False).stdout
    except OSError:
        return
    if not exposed:
        return
    message = (
        f"Git does not ignore {table}, so dvc exp run would commit it, and a push would publish it. "
        "Move it to data/raw/, which git ignores; or, if it may be public, commit it yourself."
    )
    if "DVC_EXP_NAME" in os.environ:
        raise InputError(message)
    warn(message)

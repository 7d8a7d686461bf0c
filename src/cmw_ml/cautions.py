"""Keeping a calculation's warnings with its result, for a reader who has no console."""

import warnings

from cmw_ml.errors import CmwWarning, warn


class collect_cautions:  # A class, since `warn` would point at contextlib's frame in place of the user's line.
    """Gives a list that holds the block's cautions, each once, when it ends. They are still issued as warnings.

    Python's warning filters belong to the process, so two threads must not be in such a block at once.
    """

    def __enter__(self) -> list[str]:
        self._cautions: list[str] = []
        self._catcher = warnings.catch_warnings(record=True, action="always", category=CmwWarning)
        self._caught = self._catcher.__enter__()
        return self._cautions

    def __exit__(self, *_: object) -> None:
        self._catcher.__exit__(None, None, None)
        for warning in self._caught:
            message = str(warning.message)
            if not issubclass(warning.category, CmwWarning):
                warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
            elif message not in self._cautions:
                self._cautions.append(message)
                warn(message, warning.category)

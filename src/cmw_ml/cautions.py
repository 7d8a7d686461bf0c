"""Keeping a calculation's warnings with its result, for a reader who has no console."""

from cmw_ml.errors import LISTENERS


class collect_cautions:
    """Gives a list that gathers the block's cautions, each once. They are still issued as warnings.

    Each thread hears only its own.
    """

    def __enter__(self) -> list[str]:
        cautions: list[str] = []
        self._token = LISTENERS.set((*LISTENERS.get(), cautions))
        return cautions

    def __exit__(self, *_: object) -> None:
        LISTENERS.reset(self._token)

"""What the server keeps for the tabs: uploads, predictors and studies, each under a token that cannot be guessed.

All that a user types stays in their tab. Nothing here is listed or changed, so two tabs share nothing.
"""

import os
import re
import secrets
import shutil
import tempfile
import threading
from collections import OrderedDict
from pathlib import Path
from typing import Generic, Self, TypeVar

from cmw_ml.app.study_job import StudyJob
from cmw_ml.errors import InputError
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.reporting.names import for_readers

MAX_UPLOAD_BYTES = 20 * 2**20
_MOST_KEPT = 100
_NOT_IN_A_NAME = re.compile(r'[\\/\x00-\x1f<>:"|?*]' if os.name == "nt" else r"[\\/\x00-\x1f\ud800-\udfff]")
Kept = TypeVar("Kept")


class Shelf(Generic[Kept]):
    """It forgets what was used longest ago. `gone` is what a tab hears when it asks for that."""

    def __init__(self, gone: str) -> None:
        self._kept: OrderedDict[str, Kept] = OrderedDict()
        self._gone, self._lock = gone, threading.Lock()

    def put(self, thing: Kept) -> str:
        token = secrets.token_urlsafe(16)
        with self._lock:
            self._kept[token] = thing
            if len(self._kept) > _MOST_KEPT:
                _discard(self._kept.popitem(last=False)[1])
        return token

    def __getitem__(self, token: str) -> Kept:
        with self._lock:
            if token not in self._kept:
                raise InputError(tr(self._gone))
            self._kept.move_to_end(token)
            return self._kept[token]

    def all(self) -> list[Kept]:
        with self._lock:
            return list(self._kept.values())


def _discard(thing: object) -> None:
    if isinstance(thing, Path):
        shutil.rmtree(thing.parent, ignore_errors=True)
    elif isinstance(thing, StudyJob):
        thing.cancel()
        shutil.rmtree(thing.folder, ignore_errors=True)


class Store:
    def __init__(self, predictor: Predictor) -> None:
        self.starting_predictor = predictor
        self.folder = Path(tempfile.mkdtemp(prefix="cmw-ml-app-")).resolve()
        self.uploads: Shelf[Path] = Shelf(tr_later("The program no longer has this file. Choose it again."))
        self.studies: Shelf[StudyJob] = Shelf(tr_later("The program no longer has this study. Run it again."))
        self.predictors: Shelf[Predictor] = Shelf(
            tr_later(
                "The program no longer has your predictor. Make it again in My tests, or go back to the first one."
            )
        )
        self._folders = re.compile(re.escape(f"{self.folder}{os.sep}") + r"\w+[\\/]")

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.folder))

    def keep_upload(self, name: str, content: bytes) -> str:
        """The file keeps its name, so that messages can use it. Only the table readers ever open it."""
        name = _NOT_IN_A_NAME.sub("_", name).encode()[-150:].decode(errors="ignore").strip(". ") or "upload"
        path = self.new_folder() / name
        path.write_bytes(content)
        return self.uploads.put(path)

    def without_folders(self, text: str) -> str:
        return self._folders.sub("", text)

    def shown(self, message: object) -> str:
        """As the page shows it."""
        return self.without_folders(for_readers(message))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for study in self.studies.all():
            study.cancel()
        shutil.rmtree(self.folder, ignore_errors=True)

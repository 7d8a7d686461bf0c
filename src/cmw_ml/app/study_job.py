"""A study in a process of its own, so that the page can follow it and cancel it."""

import io
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

from cmw_ml.cautions import collect_cautions
from cmw_ml.errors import InputError, warn
from cmw_ml.files import read_json, write_json
from cmw_ml.language import mark, tr
from cmw_ml.learning.predictor import Predictor, load_predictor
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace

STEPS = {
    "ingest": mark("Reading the table"),
    "evaluate": mark("Validating the models"),
    "regression": mark("Fitting the regression"),
    "sensitivity": mark("Measuring the inputs' importance"),
    "local_tests": mark("Measuring what a local test is worth"),
    "compare": mark("Comparing the formulas"),
    "train": mark("Fitting the predictor"),
    "report": mark("Writing the report"),
    "track": mark("Recording the study in MLflow"),
}


@dataclass(frozen=True)
class Progress:
    """`step` is a key of `STEPS`. A study that is neither running nor finished has an `error`."""

    step: str
    running: bool
    error: str = ""

    @property
    def done(self) -> int:
        return list(STEPS).index(self.step)


class StudyJob:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self.folder, self.workspace = folder, Workspace(folder / "study")
        write_json(folder / "settings.json", settings.model_dump())
        write_json(folder / "step.json", next(iter(STEPS)))
        command = [sys.executable, "-P", "-W", "ignore", "-c", f"from {__name__} import work; work({str(folder)!r})"]
        scratch = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))  # A cancelled study cannot tidy up.
        self._process = subprocess.Popen(command, env=os.environ | scratch, stdout=subprocess.DEVNULL)

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    @property
    def progress(self) -> Progress:
        running, outcome = self.running, self.folder / "outcome.json"
        if not running and not outcome.exists():
            return Progress("report", False, tr("The study stopped before its end. The terminal may say why."))
        return Progress(read_json(self.folder / "step.json"), running, "" if running else read_json(outcome)["error"])

    @property
    def cautions(self) -> list[str]:
        return read_json(self.folder / "outcome.json")["cautions"]

    def predictor(self) -> Predictor:
        """This pickle is the study's own, and no upload."""
        return load_predictor(self.workspace.predictor_file)

    def report(self) -> bytes:
        return (self.workspace.reports / "report.html").read_bytes()

    def archive(self) -> bytes:
        content, root = io.BytesIO(), self.workspace.root
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(filter(Path.is_file, root.rglob("*"))):
                archive.write(file, file.relative_to(root.parent))
        return content.getvalue()

    def cancel(self) -> None:
        """Its workers end with it. A finished study stays, since a duplicate of the tab may be using it."""
        if self.running:
            self._process.kill()
            self._process.wait()
            shutil.rmtree(self.folder, ignore_errors=True)


def work(name: str) -> None:
    """What the study's process runs. The page sends nothing anywhere, so the store is the study's own."""
    from cmw_ml.study.run import run_study

    os.environ.pop("MLFLOW_TRACKING_URI", None)
    folder, error = Path(name), ""
    settings = Settings.model_validate(read_json(folder / "settings.json"))
    with collect_cautions() as cautions:
        try:
            run_study(folder / "study", settings, False, on_step=lambda step: write_json(folder / "step.json", step))
            write_json(folder / "step.json", "track")
            _track(Workspace(folder / "study"), settings)
        except InputError as fault:
            error = str(fault)
        except KeyboardInterrupt:
            return
    write_json(folder / "outcome.json", {"error": error, "cautions": cautions})


def _track(workspace: Workspace, settings: Settings) -> None:
    from cmw_ml.study.tracking import log_study

    try:
        log_study(workspace, settings.track.experiment)
    except InputError as error:  # The study itself is whole.
        warn(str(error).splitlines()[0])

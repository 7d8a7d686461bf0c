"""A study in a process of its own, so that the page can follow it and cancel it."""

import io
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import read_json, write_bytes, write_json
from cmw_ml.learning.predictors.loading import load_predictor
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Topic
from cmw_ml.reporting.names import for_readers
from cmw_ml.study.settings import Settings, read_settings, to_yaml
from cmw_ml.study.workspace import Workspace

STEPS = {
    "ingest": tr_later("Reading the table"),
    "evaluate": tr_later("Validating the models"),
    "regression": tr_later("Fitting the regression"),
    "sensitivity": tr_later("Measuring the inputs' importance"),
    "local_tests": tr_later("Measuring what a local test is worth"),
    "compare": tr_later("Comparing the formulas"),
    "train": tr_later("Fitting the predictor"),
    "report": tr_later("Writing the report"),
    "track": tr_later("Recording the study in MLflow"),
}
_PARAMS = "params.yaml"
_PARAMS_HEADING = f"# To repeat the study, run this in this folder: cmw-ml study --params {_PARAMS} --out repeated\n"
_STUDY_OWN_NAMES = (_PARAMS, "data", "models", "reports", "mlflow.db", "mlruns", "mlartifacts")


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
    """A study that starts at once. Its folder holds its table and its settings, so that it can be repeated anywhere."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self.folder = folder
        self.workspace = Workspace(folder / "study")
        self._predictor: Predictor | None = None
        _write_table_and_settings(self.workspace.root, settings)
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
        """Return the finished study's predictor. This pickle is the study's own, and no upload."""
        if self._predictor is None:
            self._predictor = load_predictor(self.workspace.predictor_file)
        return self._predictor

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


def _write_table_and_settings(root: Path, settings: Settings) -> None:
    """Copy the table into the study's folder, and write the settings with its path relative to that folder."""
    table = Path(settings.data.path)
    name = f"table_{table.name}" if table.name.casefold() in _STUDY_OWN_NAMES else table.name
    write_bytes(root / name, table.read_bytes())
    params = to_yaml(settings.changed({"data.path": name}).model_dump())
    write_bytes(root / _PARAMS, (_PARAMS_HEADING + params).encode())


def work(name: str) -> None:
    """What the study's process runs. The page sends nothing anywhere, so the store is the study's own."""
    from cmw_ml.study.run import run_study

    os.environ.pop("MLFLOW_TRACKING_URI", None)
    folder = Path(name)
    error = ""
    os.chdir(folder / "study")  # The table's path is relative to it.
    settings = read_settings(_PARAMS)
    with collect_cautions() as cautions:
        try:
            run_study(folder / "study", settings, False, on_step=lambda step: write_json(folder / "step.json", step))
            write_json(folder / "step.json", "track")
            _track(Workspace(folder / "study"), settings)
        except InputError as fault:
            error = for_readers(fault)
        except KeyboardInterrupt:
            return
    # The page shows the predictor's own weaknesses and provenance, in the reader's language.
    others = [for_readers(each) for each in cautions if each.topic not in (Topic.WEAKNESS, Topic.PROVENANCE)]
    write_json(folder / "outcome.json", {"error": error, "cautions": others})


def _track(workspace: Workspace, settings: Settings) -> None:
    from cmw_ml.study.tracking import log_study

    try:
        log_study(workspace, settings.track.experiment)
    except InputError as error:  # The study itself is whole.
        warn(str(error).splitlines()[0])

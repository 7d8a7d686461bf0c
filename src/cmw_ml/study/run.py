"""The whole study in one process, with no DVC or git: the same steps as the pipeline's stages."""

import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, locked, protect_inputs, publish
from cmw_ml.messages.language import language
from cmw_ml.messages.log import warn
from cmw_ml.study.recipes import other_models, study_recipes, tell_removed
from cmw_ml.study.settings import SIMULATED, Settings, checked, read_settings
from cmw_ml.study.steps.compare import compare
from cmw_ml.study.steps.evaluate import evaluate
from cmw_ml.study.steps.ingest import ingest
from cmw_ml.study.steps.local_tests import local_tests
from cmw_ml.study.steps.regression import regression
from cmw_ml.study.steps.report import announce, report, write_report
from cmw_ml.study.steps.sensitivity import sensitivity
from cmw_ml.study.steps.simulate import simulate, table_to_read
from cmw_ml.study.steps.track import track, write_experiment
from cmw_ml.study.steps.train import train
from cmw_ml.study.store import check_server, tracking_uri
from cmw_ml.study.workspace import Workspace

_BEFORE_THE_REPORT = (evaluate, regression, sensitivity, local_tests, compare, train)
ANALYSES = (*_BEFORE_THE_REPORT, report)


@language("en")  # Its report, and what its predictor stores, are in English.
def run_study(
    out: PathLike,
    settings: Settings | Mapping[str, Any] | PathLike | None = None,
    tracked: bool = True,
    *,
    on_step: Callable[[str], None] | None = None,
) -> None:
    """Run the whole study, and write `out/models` and `out/reports`. Nothing there changes until all is computed.

    `settings` is the path of a file like params.yaml, or a dict of the same form, such as
    `{"data": {"path": "walls.xlsx", "gaps": "fill"}}`. With none, the study is of the simulated walls.
    With `tracked`, the study is recorded in MLflow. `on_step` hears the name of each analysis as it begins.
    `cmw_ml.load_results(out)` reads the results back.
    """
    announce_step = on_step or (lambda name: None)
    settings = _as_settings(settings)
    target = Workspace(Path(out))
    source = table_to_read(settings)
    protect_inputs([target.walls_file], [source])
    with tempfile.TemporaryDirectory(prefix="cmw-ml-") as scratch:
        draft = Workspace(Path(scratch))
        if source is None:
            simulate(settings, draft)
        ingest(settings.changed({"data.path": str(source or draft.root / SIMULATED)}), draft)
        _check_before_fitting(settings, draft, target, tracked)
        for step in _BEFORE_THE_REPORT:
            announce_step(step.__name__)
            step(settings, draft)
        announce_step(report.__name__)
        finding = write_report(settings, draft)
        write_experiment(settings, draft)
        with locked(target.root):  # Another run into this folder waits until this one is recorded.
            replaced = _publish(draft, target, source)
            announce(finding, target, replaced)
            if tracked:
                track(settings, target)


def _as_settings(given: Settings | Mapping[str, Any] | PathLike | None) -> Settings:
    if isinstance(given, str | os.PathLike):
        return read_settings(given)
    return given if isinstance(given, Settings) else checked(Settings, given or {}, "The settings")


def _check_before_fitting(settings: Settings, draft: Workspace, target: Workspace, tracked: bool) -> None:
    names = [recipe.name for recipe in study_recipes(settings, draft)]
    if settings.train.model not in (None, *names):
        raise InputError(f"train.model is {settings.train.model!r}; choose one of {', '.join(names)}.")
    try:
        target.root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=target.root).close()
    except OSError as error:
        raise InputError(f"Cannot write in {target.root}: {error.strerror}. Choose another folder.") from None
    if tracked:
        try:
            check_server(tracking_uri(target.root))
        except InputError as error:
            warn(f"{error} The study goes on, and its results will be kept.")


def _publish(draft: Workspace, target: Workspace, source: Path | None) -> bool:
    """Copy the draft into place, and return whether it replaced an earlier study."""
    made = [draft.walls_file, *draft.models.iterdir(), *filter(Path.is_file, draft.reports.rglob("*"))]
    made.sort(key=lambda file: file.name == "report.html")  # It stands there only when all the others do.
    places = {target.root / file.relative_to(draft.root): file.read_bytes() for file in made}
    protect_inputs(places, [source])
    replaced = any(place.exists() for place in places)
    removed = other_models(target, [file.stem for file in draft.models.iterdir()])
    publish(target.root, places, removed)
    for file in removed:
        tell_removed(file)
    return replaced

"""The whole study in one process, with no DVC or git: the same steps as the pipeline's stages."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from cmw_ml.errors import InputError, warn
from cmw_ml.files import PathLike, protect_inputs, write_bytes
from cmw_ml.language import language
from cmw_ml.study.recipes import remove_other_models, study_recipes
from cmw_ml.study.settings import SIMULATED, Settings
from cmw_ml.study.steps.compare import compare
from cmw_ml.study.steps.evaluate import evaluate
from cmw_ml.study.steps.ingest import ingest
from cmw_ml.study.steps.local_tests import local_tests
from cmw_ml.study.steps.regression import regression
from cmw_ml.study.steps.report import announce, report, write_report
from cmw_ml.study.steps.sensitivity import sensitivity
from cmw_ml.study.steps.simulate import simulate
from cmw_ml.study.steps.track import track
from cmw_ml.study.steps.train import train
from cmw_ml.study.store import check_server, tracking_uri
from cmw_ml.study.workspace import Workspace

_BEFORE_THE_REPORT = (evaluate, regression, sensitivity, local_tests, compare, train)
ANALYSES = (*_BEFORE_THE_REPORT, report)


@language("en")  # Its report, and what its predictor stores, are in English.
def run_study(
    out: PathLike,
    settings: Settings | None = None,
    tracked: bool = True,
    *,
    on_step: Callable[[str], None] | None = None,
) -> None:
    """Write `out/models` and `out/reports`. Nothing there changes until every result is computed.

    `on_step` hears the name of each analysis as it begins.
    """
    announce_step = on_step or (lambda name: None)
    settings, target = settings or Settings(), Workspace(Path(out))
    source = None if settings.data.path == SIMULATED else Path(settings.data.path)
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
        replaced = _publish(draft, target, source)
    announce(finding, target, replaced)
    if tracked:
        track(settings, target)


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
    places = {file: target.root / file.relative_to(draft.root) for file in made}
    protect_inputs(places.values(), [source])
    replaced = any(place.exists() for place in places.values())
    for file, place in places.items():
        write_bytes(place, file.read_bytes())
    remove_other_models(target, [file.stem for file in draft.models.iterdir()])
    return replaced

"""Reading the tests of My tests: as a study reads them, or for a calibration."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import pandas as pd

from cmw_ml.app.columns import Columns
from cmw_ml.app.study_options import SYSTEM, StudyForm, chosen_target, quantity_label
from cmw_ml.app.visit import Visit
from cmw_ml.errors import InputError
from cmw_ml.learning.predictors.calibrated import CalibratedPredictor
from cmw_ml.learning.predictors.calibration import check_base
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import PUBLISHED
from cmw_ml.messages.labels import LABELS, label
from cmw_ml.messages.language import current_locale, tr
from cmw_ml.messages.log import collect_cautions
from cmw_ml.quantities import QUANTITIES, TARGET
from cmw_ml.study.settings import Settings
from cmw_ml.study.steps.ingest import MIN_WALLS
from cmw_ml.study.table import read_study_table, wall_options
from cmw_ml.systems import CONFINED, SYSTEMS
from cmw_ml.tables.grid import Grid
from cmw_ml.targets import STRENGTH
from cmw_ml.walls.audit import audit
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.target_column import CRACKING_LOAD, target_fields
from cmw_ml.walls.vocabulary import wall_fields


@dataclass(frozen=True)
class StudyTable:
    """A table as a study reads it, with the findings of its audit."""

    table: WallTable
    findings: pd.DataFrame


def study_form(visit: Visit) -> StudyForm:
    """Return the options of the uploaded table, with its columns."""
    return StudyForm(visit.state.tests, _columns(visit))


def _columns(visit: Visit) -> Columns:
    """Return the table's columns, with the meanings that the chosen system, target and base predictor allow."""
    tests = visit.state.tests
    base = other_base(visit) if tests.on_model else None
    extra_inputs = base.extra_inputs if base else []
    target = chosen_target(tests)
    system = SYSTEMS.get(SYSTEM.value(tests), SYSTEMS[CONFINED])
    fields = [*wall_fields(extra_inputs), *target_fields(target)]
    # As in the reader, "fc" of a stone wall is no concrete's strength.
    fields = [field if system.has(field.name) else replace(field, exact=True) for field in fields]

    names = {field.name for field in fields}
    labels = {name: quantity_label(name) if name in QUANTITIES else label(name) for name in LABELS if name in names}
    if CRACKING_LOAD.name in names:
        labels[target.name] = tr(target.label).capitalize()
        labels[CRACKING_LOAD.name] = tr("Force at the first cracking")
    for name in extra_inputs:
        labels.setdefault(name, name)
    return Columns(visit, tests, fields, labels)


def other_base(visit: Visit) -> Predictor | None:
    """Return what can be calibrated besides Eq. 8: this tab's study, or the predictor that the program started with."""
    with suppress(InputError):
        base = visit.predictor
        if visit.state.predictor and isinstance(base, CalibratedPredictor):
            base = base.base
        if base.model == PUBLISHED:
            base = visit.store.starting_predictor
        check_base(base)
        if base.model != PUBLISHED:
            return base
    return None


def suits_a_study(form: StudyForm) -> bool:
    """Return whether the table has enough rows for a study, or a target that only a study can learn."""
    return form.columns.preview.row_count >= MIN_WALLS or not chosen_target(form.tests).is_strength


def read_for_study(settings: Settings) -> StudyTable | InputError:
    """Return the table as `cmw-ml study` reads it, or the error with which that refuses it."""
    of_the_table = settings.model_dump_json(exclude={"evaluate": True, "models": {"names"}})
    return _read_once(of_the_table, current_locale())


@lru_cache(maxsize=16)
def _read_once(settings: str, locale: str) -> StudyTable | InputError:
    """Read the table. An upload never changes, so the outcome is kept for these settings and this language."""
    try:
        with collect_cautions(quiet=True):
            table = read_study_table(Settings.model_validate_json(settings))
            return StudyTable(table, audit(table))
    except InputError as error:
        return error.with_traceback(None)


def read_for_calibration(visit: Visit, base: Predictor | None = None) -> WallTable:
    """Return the uploaded or typed tests, with their strengths and with the inputs of the `base`, if one is given."""
    needs = base.reading_options(skip_target=False) if base else {}
    required = [*(base.inputs if base else ()), TARGET]
    if not visit.state.tests.upload:
        return inspect_walls(_typed(visit), WallOptions(**needs), required, ["campaign"])

    data = study_form(visit).settings().data
    if data.system:
        needs["default_system"] = data.system
    # A calibration has its base's inputs and definitions, and imputes nothing.
    data = data.model_copy(update={"inputs": None, "define": {}, "target": STRENGTH.name})
    options = replace(
        wall_options(Settings(data=data)),
        require_default_inputs=False,
        find_words=False,
        fill_gaps=False,
        drop_incomplete=data.gaps != "stop",
        **needs,
    )
    return inspect_walls(data.path, options, required, ["campaign"])


def _typed(visit: Visit) -> Grid:
    name, rows = visit.state.tests.sheets[0]
    return Grid(tr("Your own tests"), [list(row) for row in rows], sheet=name)


def campaigns_of(table: WallTable) -> list[str]:
    """Return the names of the table's campaigns."""
    return list(table.frame["campaign"].unique()) if "campaign" in table.frame else []

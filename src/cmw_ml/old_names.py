"""The one table of the module paths and names that a release had, and where each is now. Source never uses them.

An old path gives the new module itself, so that pickles load and a patch reaches the code that runs.
"""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: A module that was divided has several homes.
MOVED = {
    "app.bad_cells": "app.columns",
    "app.guards": "app.routes",
    "app.labels": "messages.labels",
    "app.views.house_sheets": "app.views.house",
    "app.views.tests_grids": "app.views.tests",
    "app.views.wall_words": "app.views.wall",
    "cautions": "messages.log",
    "cli.abbreviations": "cli.main",
    "cli.calls": "cli.common",
    "curves.cantilever": "curves.trilinear",
    "curves.design": "curves.behaviour",
    "curves.fields": "curves.curve",
    "curves.strays": "curves.conditioning",
    "curves.suspects": "curves.doubts",
    "formulas.naming": "formulas.inputs",
    "house.backbone": "house.wall.backbone",
    "house.bearings": "house.derivation.supports",
    "house.checks.design_shear": "house.checks.common_rules",
    "house.checks.drift": "house.checks.common_rules",
    "house.checks.walls": "house.checks.rows",
    "house.damage": "house.performance.damage",
    "house.elastic": "house.frame.elastic",
    "house.example": "house.inputs.example",
    "house.file_names": "files",
    "house.house": "house.model house.columns",
    "house.inputs.choices": "house.inputs.settings_sheet",
    "house.inputs.fields": "house.columns",
    "house.inputs.findings": "house.derivation.table",
    "house.inputs.loads": "house.derivation.loads",
    "house.inputs.needs": "house.derivation.needs",
    "house.inputs.plan": "house.derivation.plan",
    "house.inputs.ranges": "house.derivation.table",
    "house.inputs.routing": "house.inputs.reading",
    "house.inputs.scales": "house.inputs.units",
    "house.inputs.setting_rows": "house.inputs.settings_sheet",
    "house.inputs.spectrum": "house.inputs.settings_sheet",
    "house.inputs.stacks": "house.derivation.supports",
    "house.inputs.storeys": "house.derivation.values",
    "house.inputs.stresses": "house.inputs.units",
    "house.inputs.walls": "house.derivation.values",
    "house.measured_drifts": "house.wall.drifts",
    "house.n2": "house.performance.n2",
    "house.opensees": "house.wall.opensees",
    "house.pushover": "house.frame.pushover",
    "house.reading": "house.inputs.reading",
    "house.section": "house.wall.section",
    "house.sheets": "house.inputs.sheets",
    "house.single_wall": "house.wall.single_wall",
    "house.springs": "house.frame.springs",
    "house.strength": "house.wall.strength",
    "house.structure": "house.frame.structure",
    "house.tables": "house.performance.tables",
    "house.template": "house.inputs.example",
    "house.typed_numbers": "house.inputs.sheets",
    "house.variants": "house.performance.variants",
    "house.verdict": "house.performance.verdict",
    "house.wall_backbones": "house.wall.backbone_table",
    "language": "messages.language",
    "learning.anchored": "learning.models.anchored learning.models.anchor",
    "learning.assessment": "learning.predictors.assessment_table learning.predictors.flags",
    "learning.bare": "learning.models.fast_sklearn",
    "learning.calibrated": "learning.predictors.calibrated",
    "learning.calibration": "learning.predictors.calibration",
    "learning.comparison": "learning.validation.comparison",
    "learning.coverage": "learning.validation.coverage",
    "learning.description": "learning.predictors.record",
    "learning.estimators": "learning.models.estimators",
    "learning.intervals": "learning.validation.intervals",
    "learning.local_tests": "learning.validation.local_tests",
    "learning.metrics": "learning.validation.scores",
    "learning.mixed": "learning.explanation.mixed_model",
    "learning.network": "learning.models.network",
    "learning.network_search": "learning.models.network",
    "learning.predictions": "learning.validation.scores",
    "learning.predictor": "learning.predictors.predictor",
    "learning.process": "learning.models.gaussian_process",
    "learning.published": "learning.predictors.published",
    "learning.record": "learning.predictors.record",
    "learning.regression": "learning.explanation.regression",
    "learning.searched": "learning.models.searched",
    "learning.sensitivity": "learning.explanation.sensitivity",
    "learning.truth": "learning.explanation.regression",
    "learning.verdict": "learning.validation.verdict",
    "motions.baseline": "motions.records",
    "motions.formats.headings": "motions.formats.columns",
    "motions.formats.layouts": "motions.formats.columns",
    "motions.formats.stated": "motions.formats.fields",
    "motions.record_formats": "motions.formats",
    "motions.target": "motions.assessment",
    "motions.title_kinds": "motions.record_titles",
    "motions.title_steps": "motions.record_titles",
    "motions.title_units": "tables.titles",
    "phrases": "messages.phrases",
    "reporting.column_labels": "messages.labels",
    "reporting.house.check_grids": "reporting.house.report_tables",
    "reporting.house.figures": "reporting.house.images",
    "reporting.house.grid": "reporting.house.shown_table",
    "reporting.house.input_grids": "reporting.house.report_tables",
    "reporting.house.result_grids": "reporting.house.report_tables",
    "reporting.house.wall_grids": "reporting.house.wall_tables",
    "reporting.house.wall_sketch": "reporting.house.backbone_plots",
    "reporting.panel_figure": "reporting.style",
    "seismic.behaviour": "curves.behaviour",
    "seismic.bilinear": "curves.bilinear",
    "seismic.checks": "checks",
    "seismic.conditioning": "curves.conditioning",
    "seismic.curves": "curves.curve",
    "seismic.cycles": "curves.cycles",
    "seismic.damage": "motions.damage",
    "seismic.envelope": "curves.envelope",
    "seismic.eurocode8": "spectra.eurocode8",
    "seismic.examples": "curves.examples motions.examples",
    "seismic.kernel": "motions.kernel",
    "seismic.oscillator": "motions.oscillator",
    "seismic.record_files": "motions.record_files",
    "seismic.record_formats": "motions.formats",
    "seismic.record_titles": "motions.record_titles",
    "seismic.records": "motions.records",
    "seismic.response_spectra": "motions.elastic_spectra",
    "seismic.rocking": "curves.rocking",
    "seismic.storey": "motions.storey",
    "seismic.trilinear": "curves.trilinear",
    "study.yaml_text": "study.settings",
    "tables.escaping": "tables.textfile",
    "tables.factors": "tables.titles",
    "tables.formats": "tables.grid",
    "tables.header_rows": "tables.positions",
    "tables.hints": "tables.columns",
    "tables.numeric_column": "tables.columns",
    "tables.ods_cells": "tables.cell_looks",
    "tables.parts": "tables.reader",
    "tables.shifts": "tables.layout",
    "tables.summary_rows": "tables.layout",
    "tables.wording": "tables.headers",
    "tables.xls_cells": "tables.cell_looks",
    "tables.xlsx_cells": "tables.cell_looks",
    "walls.placement": "walls.vocabulary",
}
#: Modules that are still there, or have become packages, and the homes of the names that have left them.
LEFT = {
    "errors": "messages.log messages.message",
    "house.performance": "house.performance.cases",
    "messages.language": "house.codes",
    "motions.records": "tables.units",
    "quantities": "systems",
    "walls.labels": "walls.campaigns",
    "learning.models": "learning.models.catalogue",
    "learning.predictors.calibrated": "learning.predictors.calibration",
    "learning.predictors.predictor": (
        "learning.predictors.loading learning.predictors.flags learning.predictors.assessment_table"
    ),
    "learning.validation": "learning.validation.cross_validation",
    "learning.validation.verdict": "learning.validation.findings",
    "reporting.equation": "reporting.equation_statements",
}
RENAMED = {"mark": "tr_later", "Problem": "Message", "Record": "TrainingRecord", "UNITS": "ACCELERATIONS"}


def released_names(module: str) -> Callable[[str], Any]:
    """The `__getattr__` of a module that had other names, or of a package that had other modules."""
    path = module.removeprefix("cmw_ml").lstrip(".")

    def find(name: str) -> Any:
        if f"{path}.{name}".lstrip(".") in MOVED:
            return import_module(f"{module}.{name}")
        if (path, name) == ("errors", "Topical"):
            return _topical()
        if not name.startswith("_"):
            for home in (sys.modules[module], *_homes(LEFT.get(path, ""))):
                if found := [vars(home)[each] for each in (RENAMED.get(name, name), name) if each in vars(home)]:
                    return found[0]
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def keep_function(path: str) -> None:
    """For an old module that has the name of a function of its package. Importing it later would hide that function."""
    sys.modules[path] = _homes(MOVED[path.removeprefix("cmw_ml.")])[0]


def _homes(paths: str) -> list[ModuleType]:
    return [import_module(f"cmw_ml.{path}") for path in paths.split()]


@cache
def _topical() -> type:
    from cmw_ml.messages.message import Message

    class Topical(Message):
        def __new__(cls, text: str, topic: object = None) -> Any:
            return super().__new__(cls, text, topic=topic)

    return Topical


class _Divided(ModuleType):
    """It has the names of all its homes, and passes a patch on to them."""

    def __init__(self, name: str, homes: list[ModuleType]) -> None:
        super().__init__(name)
        for home in homes:
            vars(self).update({key: value for key, value in vars(home).items() if not key.startswith("_")})
        vars(self)["_homes"] = homes

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        for home in vars(self)["_homes"]:
            if not name.startswith("_") and hasattr(home, name):
                setattr(home, name, value)


class _Importer:
    """Finds and loads an old path."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        is_old = name.startswith("cmw_ml.") and name.removeprefix("cmw_ml.") in MOVED
        return ModuleSpec(name, self) if is_old else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = _homes(MOVED[(name := module.__name__).removeprefix("cmw_ml.")])
        sys.modules[name] = homes[0] if len(homes) == 1 else _Divided(name, homes)


# First, so that neither a leftover folder nor a stale file of an earlier version can take an old path.
sys.meta_path.insert(0, _Importer())

"""Lateral shear strength of confined masonry walls, learned from laboratory tests.

Public names load on first use, which keeps `import cmw_ml` and `cmw-ml --help` quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cmw_ml.errors import CmwWarning, InputError, ProvenanceWarning
from cmw_ml.old_names import released_names
from cmw_ml.version import __version__

if TYPE_CHECKING:
    from cmw_ml.house.assessment import assess_house
    from cmw_ml.learning.predictors.loading import load_predictor
    from cmw_ml.learning.predictors.predictor import Predictor
    from cmw_ml.learning.predictors.published import published_predictor
    from cmw_ml.study.results import load_results
    from cmw_ml.study.run import run_study
    from cmw_ml.walls.reading import read_walls

__all__ = [
    "CmwWarning",
    "InputError",
    "Predictor",
    "ProvenanceWarning",
    "__version__",
    "assess_house",
    "load_predictor",
    "load_results",
    "published_predictor",
    "read_walls",
    "run_study",
]

_HOMES = {
    "Predictor": "learning.predictors.predictor",
    "assess_house": "house.assessment",
    "load_predictor": "learning.predictors.loading",
    "load_results": "study.results",
    "published_predictor": "learning.predictors.published",
    "read_walls": "walls.reading",
    "run_study": "study.run",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"cmw_ml.{_HOMES[name]}"), name)
    if name in ("curves", "formulas", "house", "motions", "seismic", "spectra"):
        return import_module(f"cmw_ml.{name}")
    return released_names(__name__)(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

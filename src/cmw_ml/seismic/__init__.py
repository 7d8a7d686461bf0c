"""The first release's names for what is now in `curves`, `motions` and `spectra`. Add nothing here.

An old module path gives the new module itself, so that pickles load and a patch reaches the code that runs.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from cmw_ml.curves.behaviour import Q_RANGES, behaviour_factor, energy_ratio
from cmw_ml.curves.bilinear import Bilinear, fit_bilinear, summarise_curve
from cmw_ml.curves.curve import Curve, read_curve
from cmw_ml.curves.envelope import Envelope, envelopes
from cmw_ml.curves.rocking import rocking_force
from cmw_ml.curves.trilinear import Spine, Trilinear, out_of_plane
from cmw_ml.motions.damage import damage_grade, damage_index, damage_spectrum
from cmw_ml.motions.elastic_spectra import compatibility, response_spectra
from cmw_ml.motions.oscillator import Oscillator, Response, respond
from cmw_ml.motions.record_files import read_record
from cmw_ml.motions.records import Record
from cmw_ml.motions.storey import storey_yield_coefficient
from cmw_ml.spectra.eurocode8 import Spectrum

__all__ = [
    "Q_RANGES",
    "Bilinear",
    "Curve",
    "Envelope",
    "Oscillator",
    "Record",
    "Response",
    "Spectrum",
    "Spine",
    "Trilinear",
    "behaviour_factor",
    "compatibility",
    "damage_grade",
    "damage_index",
    "damage_spectrum",
    "energy_ratio",
    "envelopes",
    "fit_bilinear",
    "out_of_plane",
    "read_curve",
    "read_record",
    "respond",
    "response_spectra",
    "rocking_force",
    "storey_yield_coefficient",
    "summarise_curve",
]

_HOMES = {
    "behaviour": "cmw_ml.curves.behaviour",
    "bilinear": "cmw_ml.curves.bilinear",
    "checks": "cmw_ml.checks",
    "conditioning": "cmw_ml.curves.conditioning",
    "curves": "cmw_ml.curves.curve",
    "cycles": "cmw_ml.curves.cycles",
    "damage": "cmw_ml.motions.damage",
    "envelope": "cmw_ml.curves.envelope",
    "eurocode8": "cmw_ml.spectra.eurocode8",
    "oscillator": "cmw_ml.motions.oscillator",
    "record_files": "cmw_ml.motions.record_files",
    "record_formats": "cmw_ml.motions.record_formats",
    "record_titles": "cmw_ml.motions.record_titles",
    "records": "cmw_ml.motions.records",
    "response_spectra": "cmw_ml.motions.elastic_spectra",
    "rocking": "cmw_ml.curves.rocking",
    "storey": "cmw_ml.motions.storey",
    "trilinear": "cmw_ml.curves.trilinear",
}
_ON_DEMAND = ("examples", "kernel")  # The kernel loads Numba, which is slow.


class _Examples(ModuleType):
    """The one module that was divided. It has the names of both halves, and passes a patch on to them."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        for half in self._halves():
            vars(self).update({key: value for key, value in vars(half).items() if not key.startswith("_")})

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        for half in self._halves():
            if not name.startswith("_") and hasattr(half, name):
                setattr(half, name, value)

    def _halves(self) -> list[ModuleType]:
        return [import_module("cmw_ml.curves.examples"), import_module("cmw_ml.motions.examples")]


class _OnDemand:
    """Finds and loads the old modules that importing this package did not load."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        package, _dot, module = name.rpartition(".")
        return ModuleSpec(name, self) if package == __name__ and module in _ON_DEMAND else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return _Examples(spec.name) if spec.name.endswith(".examples") else None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__.endswith(".kernel"):
            sys.modules[module.__name__] = import_module("cmw_ml.motions.kernel")


def __getattr__(name: str) -> ModuleType:
    if name in _ON_DEMAND:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


sys.meta_path.append(_OnDemand())
for _name, _home in _HOMES.items():
    sys.modules[f"{__name__}.{_name}"] = import_module(_home)
    globals().setdefault(_name, sys.modules[_home])  # As an attribute, `response_spectra` is the function.

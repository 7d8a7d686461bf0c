"""What a release offered is still there and takes the same calls. Adding to it is free."""

import inspect
import json
import pickle
import subprocess
import sys
from importlib import import_module
from unittest import mock

import pytest

import cmw_ml

from support.imports import ROOT
from support.interface import command_line, members, offered, parameters, python_names, settings_keys

SNAPSHOTS = sorted((ROOT / "tests" / "reference").glob("interface_*.json"))
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")
#: For an argument that took this many values, the other counts that accept the same command lines.
WIDER = {None: ("?", "+", "*"), "?": ("*",), "+": ("*",)}


@pytest.fixture(params=SNAPSHOTS, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def broken_calls(old, new):
    """Why a call that fitted the old parameters might not fit the new ones."""
    now = {name: (at, kind, optional) for at, (name, kind, optional) in enumerate(new)}
    for at, (name, kind, optional) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in [new_kind for _, new_kind, _ in new]:
                yield f"*{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        elif now[name][1] not in (kind, "POSITIONAL_OR_KEYWORD") or (kind in BY_POSITION and now[name][0] != at):
            yield f"{name} has moved"
        elif optional and not now[name][2]:
            yield f"{name} has lost its default"
    known = [name for name, _, _ in old]
    yield from (f"{name} is new and required" for name, _, optional in new if name not in known and not optional)


@pytest.mark.parametrize(
    ("new", "faults"),
    [
        (lambda a, b=1, d=0, c=2: 0, []),
        (lambda a, *, c=2: 0, ["b is gone"]),
        (lambda a, d=0, b=1, c=2: 0, ["b has moved"]),
        (lambda a, *, b=1, c=2: 0, ["b has moved"]),
        (lambda a, b, *, c=2, d: 0, ["b has lost its default", "d is new and required"]),
    ],
)
def test_what_counts_as_a_broken_call(new, faults):
    assert list(broken_calls(parameters(lambda a, b=1, *, c=2: 0), parameters(new))) == faults


def find(key):
    path, _, names = key.partition(":")
    thing = import_module(path)
    for name in filter(None, names.split(".")):
        is_field = inspect.isclass(thing) and name in members(thing)
        thing = getattr(thing, name, None) if is_field else getattr(thing, name)
    return thing


def test_modules_names_and_parameters(released):
    faults = []
    for key, old in released["python"].items():
        try:
            new = parameters(find(key))
        except (ImportError, AttributeError):
            faults.append(f"{key} is gone")
            continue
        if old is not None:
            faults += [f"{key}: {why}" for why in (["not callable"] if new is None else broken_calls(old, new))]
    assert not faults, "\n".join(faults)


def test_commands_flags_and_choices(released):
    today = command_line()
    assert [key for key in released["commands"] if key not in today] == []
    for key, new in today.items():
        if old := released["commands"].get(key):
            assert new["values"] in (old["values"], *WIDER.get(old["values"], ())), key
            assert old["required"] or not new["required"], key
            assert new["choices"] is None or (old["choices"] and set(old["choices"]) <= set(new["choices"])), key
        elif new and key.rpartition(" ")[0] in released["commands"]:
            assert not new["required"], key


def test_settings(released):
    assert set(released["settings"]) - set(settings_keys()) == set()


def test_every_release_is_recorded_and_today_can_be():
    assert [path.stem for path in SNAPSHOTS] == ["interface_3007783", "interface_919c4cd", "interface_v1"]
    assert {"cmw_ml.house:House.walls", "cmw_ml.study.store:open_store"} <= python_names().keys()


def test_a_module_is_public_only_if_it_offers_a_name():
    recorded = python_names()
    assert "cmw_ml.study.store" in recorded
    assert "cmw_ml.learning.predictors.stored_estimator" not in recorded


def test_the_version_is_not_that_of_the_releases_and_a_pickle_has_it():
    assert cmw_ml.__version__ != "0.1.0"
    assert pickle.loads(pickle.dumps(cmw_ml.published_predictor())).record.versions["cmw-ml"] == cmw_ml.__version__


def test_every_offered_function_and_class_has_a_docstring():
    things = [getattr(module, name) for module, names in offered().items() for name in names]
    things += [value for name, value in vars(cmw_ml.Predictor).items() if not name.startswith("_")]
    defined = [thing for thing in things if inspect.isfunction(thing) or inspect.isclass(thing)]
    ours = [thing for thing in defined if thing.__module__.startswith("cmw_ml")]
    # A dataclass with no docstring is given its signature as one.
    lacking = [thing for thing in ours if not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}(")]
    assert len(ours) > 100
    assert lacking == []


def test_old_paths_in_a_fresh_interpreter():
    script = """
import sys, cmw_ml
assert "numpy" not in sys.modules
assert cmw_ml.curves.Curve and "cmw_ml.motions" not in sys.modules
import cmw_ml.seismic.damage, cmw_ml.seismic.response_spectra
from cmw_ml.seismic.curves import Curve
assert Curve is cmw_ml.curves.Curve and cmw_ml.seismic.envelope is cmw_ml.curves.envelope
assert cmw_ml.seismic.response_spectra is cmw_ml.motions.response_spectra
assert cmw_ml.seismic.Spectrum is cmw_ml.spectra.Spectrum and "numba" not in sys.modules
import cmw_ml.seismic.kernel
assert cmw_ml.seismic.kernel is cmw_ml.motions.kernel
import cmw_ml.house.wall_backbones, cmw_ml.house.reading
assert callable(cmw_ml.house.wall_backbones) and cmw_ml.house.reading.read_house is cmw_ml.house.read_house
assert cmw_ml.language.tr("Storey") == "Storey" and cmw_ml.errors.Topical("a", 1).topic == 1
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_pickle_that_names_an_old_module():
    spectrum = cmw_ml.spectra.Spectrum.recommended(0.2, "B")
    old = pickle.dumps(spectrum, 0).replace(b"cmw_ml.spectra.", b"cmw_ml.seismic.")
    assert b"cmw_ml.seismic.eurocode8" in old and pickle.loads(old) == spectrum


def test_a_patch_of_an_old_module_reaches_the_code(monkeypatch):
    monkeypatch.setattr("cmw_ml.seismic.damage.GRADE_LIMITS", (1, 2, 3, 4))
    assert cmw_ml.motions.damage_grade(0.9) == 1
    simulated = cmw_ml.seismic.examples.simulated_curve
    with mock.patch("cmw_ml.seismic.examples.BACKBONE", ((0, 2, 22), (0, 50, 50))):
        assert simulated().force.max() == 50
    assert simulated().force.max() == 140

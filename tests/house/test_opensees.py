"""Against OpenSeesPy, which is no dependency: docs/development.md says how to install it."""

import ast
import runpy

import numpy as np
import pandas as pd
import pytest

from cmw_ml import InputError, assess_house
from cmw_ml.house import wall_backbones
from cmw_ml.house.opensees import opensees_script, write_opensees

from support.houses import VERIFIED_HOUSES
from support.imports import ROOT

EXAMPLE = ROOT / "data" / "examples" / "house.csv"


@pytest.fixture(scope="module")
def ops():
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):  # The second is how it reports a library that it lacks.
        pytest.skip("OpenSeesPy is not installed")
    return ops


def run_export(ops, path):
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    if path.suffix == ".py":
        runpy.run_path(str(path))
        return
    for line in path.read_text(encoding="utf-8").splitlines():  # OpenSeesPy has the same commands, and no Tcl.
        if line and not line.startswith("#"):
            command, kind, tag, *numbers = line.split()
            getattr(ops, command)(kind, int(tag), *map(float, numbers))


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("name", ["walls.py", "walls.tcl"])
def test_opensees_reproduces_the_three_points(ops, tmp_path, name, sense):
    result = wall_backbones(EXAMPLE)
    write_opensees(result, tmp_path / name)
    run_export(ops, tmp_path / name)
    for tag, (_, wall) in enumerate(result.table.groupby("specimen"), 1):
        ops.testUniaxialMaterial(tag)
        for displacement, force in wall[["displacement_mm", "force_kN"]].to_numpy():
            ops.setStrain(sense * displacement)
            assert ops.getStress() == pytest.approx(sense * force)


def test_the_shear_spring_under_its_column_is_the_whole_wall(ops, tmp_path):
    result = wall_backbones(EXAMPLE)
    write_opensees(result, tmp_path / "walls.py")
    rigidity = float((tmp_path / "walls.py").read_text(encoding="utf-8").split("EI = ")[1].split()[0])
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    runpy.run_path(str(tmp_path / "walls.py"))
    for node, (height, *fixed) in enumerate([(0.0, 1, 1, 1), (0.0, 0, 1, 1), (2400.0, 0, 1, 0)], 1):
        ops.node(node, 0.0, height)
        ops.fix(node, *fixed)
    ops.geomTransf("Linear", 1)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1001, "-dir", 1)
    ops.element("elasticBeamColumn", 2, 2, 3, 1.0, 1.0, rigidity, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(3, 1.0, 0.0, 0.0)
    ops.system("FullGeneral")
    for displacement, force in result.table[["displacement_mm", "force_kN"]].to_numpy()[:3]:
        ops.integrator("DisplacementControl", 3, 1, (displacement - ops.nodeDisp(3, 1)) / 10)
        ops.analysis("Static", "-noWarnings")
        assert ops.analyze(10) == 0 and ops.getLoadFactor(1) == pytest.approx(force, 1e-5)


def test_names_stay_in_comments():
    names = ['a"\nprint(1)', "b\\", "[puts 1]; {", "c\rprint(2)\u2028\x0c", "coding: utf-7", "ñ" * 300]
    walls = pd.DataFrame({"specimen": names, "height": 2400, "length": 3000, "thickness": 150, "f_m": 6})
    result = wall_backbones(walls.assign(peak_load=100))
    first, *calls = ast.parse(opensees_script(result).encode()).body
    assert isinstance(first, ast.Import) and len(calls) == 12
    assert {ast.unparse(call.value.func) for call in calls} == {"ops.uniaxialMaterial"}
    tcl = opensees_script(result, "tcl")
    assert sum(not line.startswith("#") for line in tcl.splitlines() if line) == 12 and not set(tcl) & set("\\{}[]")
    assert "kN" in tcl.splitlines()[0] and "mm" in tcl.splitlines()[0]


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match="end the name in"):
        write_opensees(wall_backbones(EXAMPLE), tmp_path / "walls.txt")


@pytest.mark.parametrize("name", VERIFIED_HOUSES)
def test_whole_pushover_curves(ops, name):
    from support.opensees_model import OpenSeesHouse, curves_of, difference

    house = VERIFIED_HOUSES[name]()
    result = assess_house(house, variants=False)
    model, curves = OpenSeesHouse(house, result.backbones), curves_of(result.capacity)
    assert len(curves) == 24
    # Every fifth case holds each direction, sense, pattern and eccentricity. The benchmark runs them all.
    for case, ours in list(curves.items())[::5]:
        theirs = model.push(*case, step=ours[0][-1] / 100)
        assert difference(ours, theirs) < 0.02, case
        assert theirs[1] == pytest.approx(np.interp(theirs[0], *ours), rel=0.02), case

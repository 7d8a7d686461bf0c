"""Against OpenSeesPy, which is no dependency: docs/development.md says how to install it."""

import runpy

import pytest

from cmw_ml import assess_house
from cmw_ml.house import wall_backbones
from cmw_ml.house.wall.opensees import write_opensees

from support.houses import VERIFIED_HOUSES
from support.imports import ROOT
from support.opensees_model import comparisons, difference, first_curve, ops

EXAMPLE = ROOT / "data" / "examples" / "house.csv"
pytestmark = pytest.mark.skipif(ops is None, reason="OpenSeesPy is not installed")


def run_export(path):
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
def test_opensees_reproduces_the_three_points(tmp_path, name, sense):
    result = wall_backbones(EXAMPLE)
    write_opensees(result, tmp_path / name)
    run_export(tmp_path / name)
    for tag, (_, wall) in enumerate(result.table.groupby("specimen"), 1):
        ops.testUniaxialMaterial(tag)
        for displacement, force in wall[["displacement_mm", "force_kN"]].to_numpy():
            ops.setStrain(sense * displacement)
            assert ops.getStress() == pytest.approx(sense * force)


def test_the_shear_spring_under_its_column_is_the_whole_wall(tmp_path):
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


@pytest.mark.parametrize("name", VERIFIED_HOUSES)
def test_whole_pushover_curves(name):
    every = comparisons(assess_house(VERIFIED_HOUSES[name](), variants=False))
    assert len(every) == 24
    # These hold each direction, sense and pattern. The benchmark runs all cases.
    for case, ours, run, _ in every[3:4] if name == "San Bartolomé" else every[2::17]:
        assert difference(ours, first_curve(run, 100)) < 0.02, case


def test_walls_unload_in_the_curves_that_are_compared():
    _, ours, run, model = comparisons(assess_house(VERIFIED_HOUSES["a wall on a beam"](), variants=False))[21]
    assert difference(ours, first_curve(run, 100)) < 0.02 and model.unloaded >= 3

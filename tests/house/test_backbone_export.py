import ast

import pandas as pd
import pytest

from cmw_ml import InputError
from cmw_ml.house import wall_backbones
from cmw_ml.house.wall.opensees import opensees_script, write_opensees

from support.imports import ROOT

EXAMPLE = ROOT / "data" / "examples" / "house.csv"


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

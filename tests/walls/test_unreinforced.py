import pandas as pd
import pytest

from cmw_ml import InputError, read_walls
from cmw_ml.formulas.definition import checked_columns
from cmw_ml.walls.provenance import Provenance, identity, repeated_walls
from cmw_ml.walls.reading import WallOptions, inspect_walls

from support.samples import WALL

GRANITE = {"sigma_0": 0.5, "f_m": 73.0, "h_over_l": 1.2, "H0/H": 1.1}
UNREINFORCED = GRANITE | {"system": "URM"}


@pytest.mark.parametrize(
    ("material", "label", "subject"),
    [
        ({"Material": "Stone"}, "1 tested unreinforced stone wall", "Stone walls"),
        ({"material": "sandstone brick"}, "1 tested unreinforced wall", "Unreinforced walls"),
        ({}, "1 tested unreinforced wall", "Unreinforced walls"),
    ],
)
def test_only_stone_walls_are_called_stone(material, label, subject):
    walls = read_walls(UNREINFORCED | material)
    assert walls["shear_span_ratio"].tolist() == [1.1]
    assert Provenance.of(walls).label == Provenance.of(identity(walls)).label == label
    assert Provenance.of(walls).caveat.startswith(f"{subject} are not confined masonry")


def test_unreinforced_walls_need_their_own_four_inputs():
    with pytest.raises(InputError, match=r"1 problem:\s+- column shear_span_ratio"):
        read_walls(UNREINFORCED | {"H0/H": None})


def test_confined_tables_may_use_the_same_headers_for_other_things():
    others = {"Material (units)": "stone", "Material (mortar)": "lime", "shear span ratio": "low"}
    assert read_walls(WALL | others).equals(read_walls(WALL))
    coded = read_walls(WALL | {"material": 2}, extra_inputs=["material"])
    assert coded["material"].tolist() == [2.0] and list(identity(coded)) == ["specimen"]


@pytest.mark.parametrize("f_m", [55, 65])
@pytest.mark.parametrize("system", ["confined", "infilled_frame"])
def test_each_wall_has_the_limits_of_its_own_system(f_m, system):
    walls = pd.DataFrame({"specimen": ["A", "B"], "system": ["unreinforced", system], "f_m": f_m})
    with pytest.raises(InputError, match=r"1 problem:\s+- row 1.*kgf/cm²"):
        read_walls(walls, require=())
    with pytest.raises(InputError, match=r'0.1 to 50 MPa for 1 wall \("B"\)'):
        checked_columns(walls)
    assert checked_columns(walls[:1])["f_m"].tolist() == [f_m]


def test_a_wall_with_no_system_can_be_taken_as_unreinforced():
    table = inspect_walls(GRANITE, WallOptions(default_system="unreinforced", require_default_inputs=True), ())
    assert (table.frame["f_m"].tolist(), table.warnings) == ([73], [])
    assert table.remarks == ["The table has no column system. Its walls are unreinforced."]


def test_repeats_are_counted_on_the_inputs_in_use():
    walls = pd.DataFrame({"system": "unreinforced", "sigma_0": 0.5, "f_m": [2, 2, 3], "tau": 0.2})
    assert (repeated_walls(walls), repeated_walls(walls, ["sigma_0"]), repeated_walls(walls[["system"]])) == (1, 2, 0)

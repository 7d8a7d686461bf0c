import pytest

from cmw_ml import CmwWarning, InputError, read_walls
from cmw_ml.walls.provenance import Provenance

from support.samples import LAB_RATIOS, LAB_WALL, WALL, renamed, write_csv


def test_lab_quantities_give_the_ratios():
    assert read_walls(LAB_WALL)[list(LAB_RATIOS)].iloc[0].to_dict() == pytest.approx(LAB_RATIOS)


def test_deeper_and_more_columns_add_to_the_section():
    wall = read_walls(LAB_WALL | {"column_depth": 200, "column_count": 3}).iloc[0]
    masonry, columns = 2400 * 150, 3 * 200 * 200
    assert wall[["a_t", "am_over_at", "r"]].tolist() == pytest.approx([masonry + columns, 0.75, 0.0075])


def test_triplet_strength_converts():
    wall = read_walls(renamed(WALL, "tau_m0", "f_v0", 0.3)).iloc[0]
    assert (wall["tau_m0"], wall["tau_m0_source"]) == (pytest.approx(0.5), "f_v0")


def test_estimate_from_f_m_only_on_request_and_marked():
    wall = renamed(WALL, "tau_m0", "f_m", 4)
    with pytest.raises(InputError, match="--estimate-tau-m0"):
        read_walls(wall)
    with pytest.warns(CmwWarning, match="estimated from f_m"):
        assert read_walls(wall, estimate_tau_m0=True)[["tau_m0", "tau_m0_source"]].iloc[0].tolist() == [
            0.5,
            "estimated",
        ]


def test_ratio_that_disagrees_with_its_parts():
    with pytest.warns(CmwWarning, match="1 disagrees with 0.8 from height / length"):
        assert read_walls(LAB_WALL | {"h_over_l": 1.0})["h_over_l"][0] == 1


@pytest.mark.parametrize(
    ("wall", "name", "value", "unit"),
    [
        (WALL, "r", 1.2, "%"),
        (WALL, "f_y", 4200, "kgf/cm²"),
        (WALL, "f_c", 210, "kgf/cm²"),
        (WALL, "am_over_at", 87, "%"),
        (LAB_WALL, "height", 2.4, "m"),
        (LAB_WALL, "thickness", 25, "cm"),
        (LAB_WALL, "column_steel_area", 2.84, "cm²"),
    ],
)
def test_wrong_unit_is_refused_with_the_likely_one(tmp_path, wall, name, value, unit):
    with pytest.raises(InputError, match=f'row 2, column "{name}": .*Is it in {unit}'):
        read_walls(write_csv(tmp_path, wall | {name: value}))


def test_unusual_value_warns():
    with pytest.warns(CmwWarning, match="80 MPa is unusual"):
        read_walls(WALL | {"f_c": 80})


def test_all_problems_at_once_by_the_users_rows_and_headers(tmp_path):
    (path := tmp_path / "muros.csv").write_text(
        "Ensayos\n\nvm,σ0,H/L,Am/At,ρ,fy\nalto,0.3,1,0.9,0.01,420\n\n0.5,-2,1,0.9,0.01,\n", encoding="utf-8"
    )
    with pytest.raises(InputError) as caught:
        read_walls(path)
    for part in ("muros.csv has 4 problems", 'row 4, column "vm"', 'row 6, column "σ0"', 'row 6, column "fy"', "f_c"):
        assert part in str(caught.value)


def test_incomplete_rows_are_left_out_only_on_request_and_listed(tmp_path):
    path = write_csv(tmp_path, WALL | {"specimen": "A"}, WALL | {"specimen": "B", "f_y": None})
    with pytest.raises(InputError, match="--drop-incomplete"):
        read_walls(path)
    with pytest.warns(CmwWarning, match=r'lack of f_y: row 3 \("B"\)'):
        assert read_walls(path, drop_incomplete=True)["specimen"].tolist() == ["A"]


def test_repeated_specimens_warn(tmp_path):
    with pytest.warns(CmwWarning, match="Repeated specimens.*rows 2 and 3"):
        assert len(read_walls(write_csv(tmp_path, *[WALL | {"specimen": "A"}] * 2))) == 2


def test_campaign_names_that_differ_in_case_or_spaces():
    walls = read_walls([WALL | {"campaign": name} for name in ("Lima 2005", " lima  2005", "LIMA2005", "Cusco")])
    assert walls["campaign"].tolist() == ["Lima 2005"] * 3 + ["Cusco"]


def test_mixed_provenance_names_every_kind():
    rows = [WALL, WALL | {"origin": "Simulated"}, WALL | {"system": "infilled frame"}]
    label = Provenance.of(read_walls(rows)).label
    assert label == "1 simulated confined wall, 1 tested confined wall and 1 tested infilled frame"


def test_target_cannot_be_an_extra_input():
    with pytest.raises(InputError, match="gives away the target"):
        read_walls(LAB_WALL, extra_inputs=["peak_load"])


@pytest.mark.parametrize(
    ("wall", "message"),
    [
        (renamed(LAB_WALL, "axial_load", "P", 9), '"P" states no unit, and is taken as kN'),
        (renamed(LAB_WALL, "f_c", "f_c [kgf/cm2]", 210), '"axial_load" states no unit'),
        (LAB_WALL | {"axial_load": 0.09}, "next to nothing"),
        (LAB_WALL | {"f'm": 20}, "states no unit, and is taken as MPa"),
    ],
)
def test_value_whose_unit_is_in_doubt_warns(wall, message):
    with pytest.warns(CmwWarning, match=message):
        read_walls(wall)


def test_missing_part_is_named():
    with pytest.raises(InputError, match=r"or axial_load to work it out.*HEADER=axial_load"):
        read_walls(renamed(LAB_WALL, "axial_load", "Peso", 90))


def test_ditto_is_no_campaign():
    walls = read_walls([WALL | {"campaign": name} for name in ("Lima", "Idem", "Quito", '"', "op. cit.")])
    assert walls["campaign"].tolist() == ["Lima", "Lima", "Quito", "Quito", "Quito"]
    with pytest.raises(InputError, match="Write the name in full"):
        read_walls([WALL | {"campaign": name} for name in ("Idem", "Lima")])

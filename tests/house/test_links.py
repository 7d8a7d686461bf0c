"""Junctions and beams: those that a plan gives, and the user's own."""

from dataclasses import replace

import pytest

from cmw_ml import InputError, assess_house
from cmw_ml.house import read_house
from cmw_ml.house.frame.links import find_links
from cmw_ml.house.inputs.example import example_house
from cmw_ml.house.inputs.sheets import workbook_bytes

from support.houses import BOX, FREE_Y, confined


def joined(house, kind):
    links, names = find_links(house).query("kind == @kind"), house.walls["specimen"].to_numpy()
    return sorted({"-".join(sorted(pair)) for pair in zip(names[links["first"]], names[links["second"]], strict=True)})


def test_the_links_of_a_box():
    house = confined(BOX, [500])
    assert joined(house, "junction") == ["X0n-Yw", "X0s-Yw", "X1n-Yi", "X1s-Ye", "Xi-Yw"]
    assert joined(house, "beam") == ["X0n-X1n", "X0s-X1s", "Xi-Yi"]
    assert joined(confined(BOX, [500], longest_beam=2000), "beam") == ["X0n-X1n", "X0s-X1s"]
    assert all(find_links(confined(BOX, [500], coupling=coupling)).empty for coupling in ("none", "full"))


def test_beams_by_hand():
    # An L of 140 × 300 with a flange of 480 × 120 mm has I = 5.8086e8 mm⁴, and Ec is 21.019 kN/mm². Mb is 14.91 kN·m.
    beams = find_links(confined(BOX, [500])).query("kind == 'beam'").set_index("span").round(3).iloc[1:]
    rigidity = 21.019 * 5.8086e8
    assert beams.index.tolist() == pytest.approx([1640, 2500])
    assert beams["stiffness"].tolist() == pytest.approx([12 * rigidity / 1640**3, 3 * rigidity / 2500**3], rel=1e-3)
    assert beams["strength"].tolist() == pytest.approx([2 * 14.91 / 1.64, 14.91 / 2.5], rel=1e-3)


@pytest.mark.parametrize(
    ("other", "junctions", "beams"),
    [
        (("B", "X", 6.5, 0, 2, 0.14), ["A-B"], []),  # End to end
        (("B", "X", 6.3, 0, 2, 0.14), ["A-B"], []),  # Both lengths include one column
        (("B", "X", 4, 0.14, 3, 0.14), [], []),  # Back to back
        (("B", "X", 7.5, 0.5, 2, 0.14), [], []),  # Out of line
        (("B", "Y", 4, 0, 2, 0.14), ["A-B"], []),  # A crossing
        (("B", "Y", 4, 1.1, 2, 0.14), ["A-B"], []),  # A T, drawn to the face and 30 mm short
        (("B", "Y", 4, 1.9, 2, 0.14), [], ["A-B"]),  # A door beside the wall
        (("B", "Y", 7, 1.9, 2, 0.14), [], []),  # Neither points at the other
    ],
)
def test_two_walls(other, junctions, beams):
    house = confined([("A", "X", 4, 0, 3, 0.14), other, ("N", "X", 4, 7, 3, 0.14), *FREE_Y], [300])
    assert (joined(house, "junction"), joined(house, "beam")) == (junctions, beams)


def test_a_counted_row_stays_unjoined():
    house = confined(BOX, [500])
    house = replace(house, walls=house.walls.assign(count=1 + (house.walls["specimen"] == "Yw")))
    assert joined(house, "junction") == ["X1n-Yi", "X1s-Ye"] and "no junction or beam" in " ".join(house.cautions)


BEAMS = [["storey", "wall", "other wall", "depth [cm]", "steel area [cm2]"], ["1-2", "X2", "x1", "40", "2.84"]]


@pytest.mark.parametrize("as_workbook", [False, True])
def test_sheets_replace_what_was_found(tmp_path, as_workbook):
    sheets = example_house() | {"beams": BEAMS, "encuentros": [["piso", "muro", "otro muro"]]}
    (tmp_path / "house.xlsx").write_bytes(workbook_bytes(sheets))
    result = assess_house(tmp_path / "house.xlsx" if as_workbook else sheets, variants=False)
    assert result.links[["kind", "storey"]].to_numpy().tolist() == [["beam", 1], ["beam", 2]]
    assert result.links["strength_kN"].tolist() == pytest.approx([2 * 284 * 0.42 * 0.35 / 1.9] * 2)
    assert find_links(result.house.derived()).equals(find_links(result.house))


def test_links_in_python_follow_an_edit():
    house = replace(confined(BOX, [500]), beams=[], junctions=[{"wall": "Yw", "other_wall": "Xi"}])
    assert (joined(house, "junction"), joined(house, "beam")) == (["Xi-Yw"], [])
    house.junctions.loc[0, "other_wall"] = "X0s"
    assert joined(house.derived(), "junction") == ["X0s-Yw"]
    house.junctions.loc[0, "other_wall"] = "Ye"
    with pytest.raises(InputError, match="do not meet"):
        house.derived()


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        (["1", "X9", "X1", "", ""], "wall", 'no wall "X9"'),
        (["1", "X1", "X4", "", ""], "other wall", "points at the other"),
        (["1", "X1", "X2", "", ""], "other wall", "in an earlier row"),
        (["3", "X3", "X4", "", ""], "storey", "ends at storey 2"),
        (["1", "X3", "X4", "0.4", ""], "depth [cm]", "impossible"),
    ],
)
def test_a_bad_beam_is_named_by_row_and_column(row, column, words):
    with pytest.raises(InputError) as caught:
        read_house(example_house() | {"beams": [*BEAMS, row]})
    (problem,) = caught.value.problems
    assert (problem.sheet, problem.row, problem.column) == ("beams", 3, column) and words in problem


@pytest.mark.parametrize(
    "row",
    [
        ["beam_depth", "30", "cm"],
        ["beam_depth [m]", "0.3"],
        ["peralte de viga", "0.3"],
        ["beam_depth", "300"],
        ["beam_depth", "300 mm"],
    ],
)
def test_a_beam_depth_in_any_unit(row):
    sheets = example_house()
    sheets["settings"] = [each for each in sheets["settings"] if each[0] != "beam_depth"] + [row]
    assert read_house(sheets).settings.beam_depth == pytest.approx(300)


@pytest.mark.parametrize("row", [["longest_beam", "30"], ["longest_beam", "3", "kN"], ["longest_beam", "3", "mm"]])
def test_a_length_that_fits_no_unit_is_refused(row):
    sheets = example_house()
    sheets["settings"].append(row)
    with pytest.raises(InputError, match=f"row {len(sheets['settings'])}"):
        read_house(sheets)

"""What to change: the shortfall by hand, and each option against the assessment of its own workbook."""

import numpy as np
import pandas as pd
import pytest

from cmw_ml import InputError
from cmw_ml.cli.main import main
from cmw_ml.house import advise_house, assess_house, read_house
from cmw_ml.house.advice.options import Outcome
from cmw_ml.house.advice.shortfall import shortfall
from cmw_ml.house.inputs.example import example_house
from cmw_ml.house.inputs.sheets import with_settings, workbook_bytes

from support.house_sheets import weak_house


@pytest.fixture(scope="module")
def advised(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    (path := folder / "house.xlsx").write_bytes(workbook_bytes(weak_house()))
    assert main(["house", str(path), "--out", str(folder / "out"), "--advise"]) == 0
    return folder / "out"


def test_the_shortfall_for_the_density_by_hand(advised):
    """Z·U·S·N/56 × Ap = 0.45 × 1.2 × 4 / 56 × 85 m² = 3.2786 m², which is 25.22 m of wall of 0.13 m."""
    first = pd.read_csv(advised / "shortfall.csv").query("storey == 1").set_index("direction")
    assert first["wall_length_m"].tolist() == pytest.approx([23.6, 23.0])
    assert first["for_density_m"].tolist() == pytest.approx([25.22 - 23.6, 25.22 - 23.0], abs=0.005)
    worst = (
        pd.read_csv(advised / "checks.csv").query("storey == 1 and direction == 'X' and unit == 'kN'")["ratio"].max()
    )
    assert first.loc["X", "for_shear_m"] == pytest.approx(23.6 * (worst - 1)) and worst > 1


def test_a_house_beyond_its_ultimate_state_lacks_wall_with_no_code_too():
    result = assess_house(with_settings(weak_house(), {"code": "none", "importance": "1.5"}), variants=False)
    table = shortfall(result).set_index(["storey", "direction"])
    row = table.loc[result.verdict.storey, result.verdict.direction]
    assert result.verdict.state == "beyond_ultimate" and (table["shortfall_m"] == 0).any()
    assert row["shortfall_m"] == pytest.approx(row["wall_length_m"] * (1 / result.verdict.multiples[-1] - 1))


def test_a_sound_house_lacks_nothing():
    assert not shortfall(assess_house(example_house(), variants=False))["shortfall_m"].any()


def test_each_option_is_what_its_workbook_gives_and_the_best_is_first(advised):
    table = pd.read_csv(advised / "options.csv")
    assert len(table) >= 5 and sorted(path.name for path in (advised / "options").iterdir()) == [
        f"{number}.xlsx" for number in table["rank"]
    ]
    outcomes = [Outcome.of(assess_house(advised / "options" / f"{n}.xlsx", variants=False)) for n in table["rank"]]
    pd.testing.assert_frame_equal(pd.DataFrame(map(vars, outcomes)), table[list(vars(outcomes[0]))])
    assert outcomes == sorted(outcomes, key=lambda each: each.rank)
    failing = (pd.read_csv(advised / "checks.csv")["verdict"] == "fail").sum()
    assert table.loc[0, "failed_checks"] < failing / 4 and table.loc[0, "improves"]
    assert table.loc[0, "option"] in (advised / "report.html").read_text(encoding="utf-8")


def test_thicker_walls_stand_on_thick_ones_and_their_weight_counts():
    before = read_house(sheets := weak_house())
    after = read_house(advise_house(sheets, kinds=["thicker_governing"]).options[0].sheets)
    walls = after.walls.merge(before.walls, on=["specimen", "storey"], suffixes=("", "_before"))
    added = 18 * (walls["thickness"] - walls["thickness_before"]) * walls["length"] * walls["height"] / 1e9
    by_storey = added.groupby(walls["storey"]).sum().to_numpy()
    assert by_storey[0] > 0 and (walls.groupby("specimen")["thickness"].diff().fillna(0) <= 0).all()
    at_floors = (by_storey + np.append(by_storey[1:], 0)) / 2
    assert after.weights - before.weights == pytest.approx(at_floors, abs=0.06)


def test_better_units_are_the_next_brick_in_peru_and_an_assumption_elsewhere():
    peru, other = (
        advise_house(with_settings(example_house(), {"code": code}), kinds=["better_units"]).options[0]
        for code in ("peru_e070", "none")
    )
    assert read_house(peru.sheets).walls["tau_m0"].unique() == pytest.approx([9.2 * 0.0980665])
    assert read_house(other.sheets).walls["tau_m0"].unique() == pytest.approx([1.0]) and "assumption" in other.needs


def test_options_go_with_their_run_and_never_replace_a_users_file(tmp_path, capsys):
    (path := tmp_path / "house.xlsx").write_bytes(workbook_bytes(example_house()))
    (own := tmp_path / "options" / "1.xlsx").parent.mkdir()
    own.write_bytes(b"mine")
    command = ["house", str(path), "--out", str(tmp_path)]
    assert main([*command, "--advise"]) != 0 and own.read_bytes() == b"mine" and not (tmp_path / "report.html").exists()
    own.unlink()
    (tmp_path / "options.csv").write_text("option,multiple_beyond_ultimate\nearlier,1\n")
    own.write_bytes(path.read_bytes())
    assert main(["house", str(own), "--out", str(tmp_path)]) != 0 and own.exists()
    assert main(command) == 0 and not own.exists() and not (tmp_path / "options.csv").exists()


def test_a_house_object_has_no_sheets_to_change():
    with pytest.raises(InputError, match="workbook"):
        advise_house(read_house(example_house()))

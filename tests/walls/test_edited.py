"""What the reader derived follows an edit of its parts; what the user gave does not."""

import pandas as pd
import pytest

from cmw_ml import CmwWarning, InputError, published_predictor, read_walls
from cmw_ml.formulas import evaluate, evaluate_codes
from cmw_ml.messages.log import collect_cautions

from support.samples import LAB_WALL, cli, renamed, write_csv


def predict(walls):
    return pd.DataFrame(published_predictor().predict(walls))


def assert_same(result, expected):
    assert result.to_numpy() == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize("run", [predict, evaluate, evaluate_codes])
@pytest.mark.parametrize(
    "edit", [{"length": 3030}, {"length": 9000}, {"axial_load": 91}, {"thickness": 230}, {"f_v0": 0.4}]
)
def test_edited_frame_equals_a_fresh_reading(run, edit):
    wall = renamed(LAB_WALL, "tau_m0", "f_v0", 0.3)
    with collect_cautions() as cautions:
        result = run(read_walls(wall).assign(**edit))
    assert_same(result, run(read_walls(wall | edit)))
    assert not [text for text in cautions if "disagrees" in text]


@pytest.mark.parametrize("run", [predict, evaluate])
def test_estimate_follows_f_m(run):
    walls = read_walls(renamed(LAB_WALL, "tau_m0", "f_m", 4), estimate_tau_m0=True)
    assert_same(run(walls.assign(f_m=9)), run(read_walls(LAB_WALL | {"tau_m0": 0.75})))


def test_given_ratio_prevails_row_by_row_after_sorting():
    walls = read_walls([LAB_WALL | {"h_over_l": 0.8}, LAB_WALL])[::-1].reset_index(drop=True)
    with pytest.warns(CmwWarning, match="0.8 disagrees with 0.6"):
        assert read_walls(walls.assign(length=4000))["h_over_l"].tolist() == [0.6, 0.8]


def test_edited_ratio_is_the_users():
    with pytest.warns(CmwWarning, match="sigma_0 disagrees"):
        result = evaluate(read_walls(LAB_WALL).assign(sigma_0=0.5), ["moroni_1996"])
    assert result.iloc[0, 0] == pytest.approx(0.45 * 0.5 + 0.3 * 0.5)


def test_leaving_a_column_out_is_no_edit():
    walls = read_walls(LAB_WALL | {"column_depth": 250})
    assert read_walls(walls.drop(columns="column_depth"))["a_t"][0] == 490_000


def test_impossible_edit_is_named():
    with pytest.raises(InputError, match="length is outside"):
        evaluate(read_walls(LAB_WALL).assign(length=3))


@pytest.mark.parametrize("units", ["si", "tf"])
def test_checked_file_that_is_edited(tmp_path, units):
    path = tmp_path / "checked.csv"
    assert cli("check", write_csv(tmp_path, LAB_WALL), "--out", path, "--output-units", units).status == 0
    pd.read_csv(path).assign(length=3030).to_csv(path, index=False)
    pd.testing.assert_frame_equal(read_walls(path), read_walls(LAB_WALL | {"length": 3030, "specimen": "row 2"}))


def test_small_edit_of_an_unmarked_table_is_noticed():
    unmarked = read_walls(LAB_WALL).to_dict("records")[0]
    with pytest.warns(CmwWarning, match='"am_over_at": 0.866667 disagrees'):
        read_walls(unmarked | {"length": 3030})

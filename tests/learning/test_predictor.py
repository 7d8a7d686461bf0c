import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from cmw_ml import CmwWarning, InputError, Predictor, ProvenanceWarning, load_predictor
from cmw_ml.learning.models.catalogue import MODELS

from support.samples import LAB_RATIOS, LAB_WALL, REFERENCE, WALL, renamed

HOLES = {"$holes^$": 0.2}


@pytest.fixture
def predictor(study):
    return load_predictor(study / "models" / "predictor.pkl")


def restored(state):
    predictor = Predictor.__new__(Predictor)
    predictor.__setstate__(state)
    return predictor


def test_plain_pickle_in_a_new_process_loads_no_heavy_library(study, predictor, tmp_path):
    script = (
        "import pickle, sys; predictor = pickle.load(open(sys.argv[1], 'rb'));"
        f"print(predictor.predict({WALL | HOLES})[0]);"
        "assert not {'mlflow', 'matplotlib', 'numba', 'dvc'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", script, study / "models" / "predictor.pkl"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert float(done.stdout) == predictor.predict(WALL | HOLES)[0]
    assert "<string>:1: ProvenanceWarning: This predictor was fitted on 48 simulated confined walls" in done.stderr


def test_regression_predictor_is_the_regression_table(study):
    terms = pd.read_csv(study / "reports" / "regression.csv").query("model == 'regression_4'").set_index("term")
    wall = {name: WALL[name] for name in terms.index[1:]}
    predicted = load_predictor(study / "models" / "regression_4.pkl").predict(wall)
    assert predicted[0] == pytest.approx(terms["coefficient"] @ np.array([1, *wall.values()]))


def test_columns_are_taken_by_name_and_unit(predictor):
    expected = predictor.predict(WALL | HOLES)
    assert predictor.predict(dict(reversed((WALL | HOLES).items()))) == expected
    assert predictor.predict(renamed(WALL, "r", "ρ [%]", 1.2) | HOLES) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("walls", "message"),
    [(np.ones((1, 8)), "by column name"), (WALL, "holes"), (WALL | HOLES | {"f_c": 210}, "kgf/cm²")],
)
def test_walls_that_cannot_be_predicted(predictor, walls, message):
    with pytest.raises(InputError, match=message):
        predictor.predict(walls)


def test_interval_comes_from_the_campaign_folds(study, predictor):
    rows = pd.read_csv(study / "reports" / "predictions.csv").query("protocol == 'by_campaign' and model == 'svm'")
    ratios = np.sort(rows["tau"] / rows["tau_pred"])  # 49 × 0.05 = 2.45: the second from each end
    with pytest.warns(ProvenanceWarning):
        table = predictor.predict_interval(pd.DataFrame([WALL | HOLES] * 2, index=["a", "a"]))
    assert list(table.index) == ["a", "a"]
    assert table.iloc[0].tolist() == pytest.approx(table["tau_pred"].iloc[0] * np.array([1, ratios[1], ratios[-2]]))
    with pytest.raises(InputError, match="needs 199 walls"):
        predictor.predict_interval(WALL | HOLES, level=0.99)


def test_forces_and_inputs_out_of_range(predictor):
    middle = predictor.training_walls[["tau_m0", "f_y", "f_c"]].median().to_dict()
    with pytest.warns(CmwWarning, match="f_c is outside the training range"):
        row = predictor.assess(LAB_WALL | HOLES | middle | {"f_c": 60}, lower_bound=0.05).iloc[0]
    assert "f_c" in row["outside_range"].split() and "f_y" not in row["outside_range"]
    assert row["shear_lower_bound_kN"] == pytest.approx(row["tau_lower_bound"] * LAB_RATIOS["a_t"] / 1000)
    assert set(predictor.assess(predictor.training_walls)["outside_range"]) == {""}


def test_prediction_below_zero_is_flagged_and_has_no_interval(study):
    wall = {"tau_m0": 0.1, "sigma_0": 0, "h_over_l": 6, "am_over_at": 1}
    with pytest.warns(CmwWarning, match="at or below zero"):
        row = load_predictor(study / "models" / "regression_4.pkl").assess(wall).iloc[0]
    assert row["tau_pred"] < 0 and np.isnan(row["tau_lower"]) and row["flag"] == "at or below zero"


def test_repr(predictor):
    for part in ("format version 3", "48 simulated confined walls", "on unseen campaigns", "f_y:", "scikit-learn"):
        assert part in repr(predictor)


def test_version_1_file_from_another_scikit_learn():
    saved = json.loads((REFERENCE / "predictor_v1.json").read_text())
    with pytest.warns(CmwWarning, match="saved under scikit-learn 1.6.1.*refitted"):
        predictor = pickle.loads((REFERENCE / "predictor_v1.pkl").read_bytes())
    assert predictor.predict_interval(saved["walls"]).to_numpy() == pytest.approx(np.array(saved["interval"]), rel=1e-6)


@pytest.mark.parametrize("name", MODELS)
def test_every_model_refits_to_the_same_numbers(study, name):
    original = load_predictor(study / "models" / f"{name}.pkl")
    with pytest.warns(CmwWarning, match="refitted"):
        refitted = restored(original.__getstate__() | {"estimator": b"unreadable"})
    assert refitted.predict(WALL | HOLES) == pytest.approx(original.predict(WALL | HOLES), rel=1e-9)


def test_truncated_foreign_newer_and_missing_files(study, predictor, tmp_path, monkeypatch):
    state = predictor.__getstate__()
    monkeypatch.setattr(Predictor, "__getstate__", lambda self: state | {"format_version": 4})
    for content, message in (
        ((study / "models" / "predictor.pkl").read_bytes()[:2000], "truncated"),
        (pickle.dumps({"a": 1}), "not a cmw-ml predictor"),
        (b"", "not a cmw-ml predictor"),
        (pickle.dumps(predictor), "format version 4.*Upgrade"),
    ):
        (tmp_path / "model.pkl").write_bytes(content)
        with pytest.raises(InputError, match=rf"model\.pkl.*{message}"):
            load_predictor(tmp_path / "model.pkl")
    with pytest.raises(InputError, match="cannot be read"):
        load_predictor(tmp_path / "absent.pkl")

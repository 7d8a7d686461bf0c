import json
import zipfile
from urllib.parse import quote

import pandas as pd
import psutil
import pytest

from cmw_ml import load_predictor
from cmw_ml.cli.main import main
from cmw_ml.learning.folds import BY_CAMPAIGN
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.simulation import Simulation, simulate_walls

from concrete_table import CONCRETE_INPUTS
from support.page import WALL, assert_rounded, command_table, until, wall_file
from support.stone import ROCKING

# Made-up tests. The reader knows neither "dato 7" nor "resultado".
TESTS = """specimen;campaign;height [m];length [m];thickness [cm];column_width [cm];axial_load [tf];dato 7;resultado
M1;A;2,4;2,4;13;20;0;6,5;9,8
M2;A;2,4;2,4;13;20;8;6,5;14,6
M3;B;2,4;3,6;13;20;12;6,5;70
"""
MAPPING = ["--column", "dato 7=tau_m0 [kgf/cm2]", "--column", "resultado=peak_load [tf]"]
STUDY_PATIENCE_MS = 900_000  # On a busy machine, even a small study takes minutes.
QUICK = ["--models", "equation", "--runs", "1", "--no-track"]


def open_and_map(tab, path, text=TESTS):
    path.write_text(text, encoding="utf-8")
    tab.upload(path)
    assert tab.value("#meaning-9") == "ignore" and not tab.has("#calibrate")
    for number, meaning, unit in ((8, "tau_m0", "kgf/cm²"), (9, "peak_load", "tf")):
        tab.choose(f"#meaning-{number}", meaning)
        tab.choose(f"#unit-{number}", unit)


def choose_a_quick_study(tab, runs=1):
    tab.page.eval_on_selector("#study-options", "part => part.open = true")
    tab.click("#model-equation")
    tab.fill("#option-runs", str(runs))


def assert_wall_uses(tab, model, folder):
    tab.view("wall")
    expected = command_table(folder, "predict", wall_file(folder), "--model", model).iloc[0]
    assert_rounded([tab.text("#strength")], [expected["shear_pred_kN"]])
    if expected["shear_lower_kN"] > 0:
        assert f"{expected['shear_lower_kN']:.1f} kN" in tab.text("#interval")
        assert f"{expected['shear_upper_kN']:.1f} kN" in tab.text("#interval")
    downloaded = load_predictor(tab.download("#download-predictor", folder))
    assert downloaded.predict(WALL) == pytest.approx([expected["tau_pred"]])


def test_mapped_tests_calibrate_the_predictor_of_wall_and_house(open_tab, tmp_path):
    tab, model = open_tab(view="tests"), tmp_path / "command.pkl"
    open_and_map(tab, tmp_path / "tests.csv")
    tab.click("#calibrate")
    assert tab.has("#campaign[aria-invalid]:focus") and not tab.has("#made")
    tab.choose("#campaign", "=A")
    tab.click("#calibrate")
    assert main(["calibrate", str(tmp_path / "tests.csv"), *MAPPING, "--campaign", "A", "--out", str(model)]) == 0
    assert_rounded(tab.column("scores", 5), load_predictor(model).comparison()["tau_pred"])
    assert_wall_uses(tab, model, tmp_path)

    tab.view("house")
    tab.click("#example")
    tab.fill(tab.setting("column_steel_area"), "20")  # With this much steel, shear governs.
    workbook = tab.download("#download-workbook", tmp_path)
    assert main(["house", str(workbook), "--model", str(model), "--out", str(tmp_path / "out")]) == 0
    variants = pd.read_csv(tmp_path / "out" / "variants.csv")
    assert_rounded(tab.texts(".multiples strong"), variants.filter(like="multiple").iloc[0])
    calibrated = tab.texts(".multiples strong")
    tab.click("#first-predictor")
    assert tab.texts(".multiples strong") != calibrated


def test_a_calibration_keeps_its_cautions_and_says_when_it_is_outdated(open_tab, locale, tmp_path):
    tab = open_tab(locale, view="tests")
    open_and_map(tab, tmp_path / "tests.csv")
    tab.choose("#campaign", "*")
    tab.click("#calibrate")
    caution = tab.text("#made-cautions li")
    assert '"M3"' in caution and len(tab.column("scores", 1)) == 3 and not tab.has("#changed")
    tab.switch_language()
    assert '"M3"' in tab.text("#made-cautions li") != caution
    for view in ("wall", "house", "tests"):
        tab.view(view)
        assert tab.page.is_visible("#predictor-cautions li:has-text('M3')") == (view != "tests")
    tab.choose("#unit-9", "kN")
    assert tab.has("#changed")


def test_a_bad_cell_is_shown_and_the_corrected_file_keeps_the_choices(open_tab, tmp_path):
    tab = open_tab("es-PE", view="tests")
    open_and_map(tab, tmp_path / "tests.csv", TESTS.replace("M2;A;2,4", "\nM2;A;dos"))
    assert tab.texts("#bad-cells .bad") == ["dos"] and tab.texts("#bad-cells tbody th") == ["4"]
    assert '"dos"' in tab.remark("#meaning-3")
    (tmp_path / "tests.csv").write_text(TESTS, encoding="utf-8")
    tab.upload(tmp_path / "tests.csv")
    assert tab.has("#calibrate") and tab.value("#unit-9") == "tf"


def test_the_example_is_called_simulated_wherever_it_leads(open_tab, tmp_path):
    tab = open_tab("es-PE", view="tests")
    template = tab.download("#download-template", tmp_path)
    assert zipfile.is_zipfile(template)
    tab.click("#example")
    assert "simula" in tab.text("#provenance")
    tab.click("#calibrate")
    tab.view("wall")
    assert "simula" in tab.text("#predictor .caveat").lower() and "simula" in tab.text(".cautions-box")


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("database")
    write_table(simulate_walls(Simulation(walls=12, campaigns=3)), folder / "walls.csv")
    return folder / "walls.csv"


@pytest.mark.usefixtures("no_figures")
def test_a_study_shows_its_progress_and_gives_the_commands_predictor(open_tab, database, tmp_path):
    """A study is slow, so this one starts in English and ends in Spanish."""
    tab = open_tab(view="tests")
    tab.upload(database)
    choose_a_quick_study(tab)
    tab.click("#study")
    tab.page.wait_for_selector("#step:has-text('Step')")
    tab.switch_language()
    tab.page.wait_for_selector("#step:has-text('Paso')")
    assert main(["study", str(database), "--out", str(tmp_path / "own"), *QUICK]) == 0
    tab.page.wait_for_selector("#made, #errors", timeout=STUDY_PATIENCE_MS)
    tab.settle()

    metrics = next((tmp_path / "own").rglob("metrics.json"))
    with zipfile.ZipFile(tab.download("#download-study", tmp_path)) as archive:
        assert "study/mlflow.db" in archive.namelist()
        archived = archive.read(f"study/{metrics.relative_to(tmp_path / 'own').as_posix()}")
    assert json.loads(archived) == json.loads(metrics.read_text())
    assert_rounded(tab.column("scores", 2), sorted(row["mae"] for row in json.loads(archived)[BY_CAMPAIGN].values()))
    assert "simulated" in tab.download("#download-study-report", tmp_path).read_text(encoding="utf-8")
    assert_wall_uses(tab, tmp_path / "own" / "models" / "predictor.pkl", tmp_path)


def test_a_cancelled_study_leaves_no_process_and_the_same_predictor(open_tab, server):
    tab = open_tab("es-PE", view="tests")
    tab.click("#example-database")
    choose_a_quick_study(tab, runs=1000)  # It must not end before it is cancelled.
    tab.click("#study")
    tab.page.wait_for_selector("#progress[value='1']")
    tab.view("wall")
    processes = psutil.Process(server.pid).children(recursive=True)
    tab.click("#cancel-study")
    assert processes and not tab.has("#progress, #download-predictor")
    assert tab.text("#messages") == tab.words("The study was cancelled. The predictor is as it was.")
    until(lambda: not any(map(is_alive, processes)))
    assert not psutil.Process(server.pid).children(recursive=True)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_study_that_fails_says_why_by_its_button(open_tab, database, tmp_path):
    tab = open_tab(view="tests")
    tab.click("#example")
    tab.click("#study")
    assert "at least 10 walls" in tab.text("#study + #errors")
    write_table(pd.concat([pd.read_csv(database).head(4)] * 3), tmp_path / "repeats.csv")
    tab.upload(tmp_path / "repeats.csv")
    tab.click("#study")
    tab.page.wait_for_selector("#study + #errors")
    assert tab.text("#errors").startswith("repeats.csv has 4 distinct walls") and not tab.has("#made, #progress")


def errors_on_unseen_campaigns(tab, folder):
    """Run a quick study, and return each model's error from its download. The page must show the same."""
    choose_a_quick_study(tab)
    tab.click("#study")
    tab.page.wait_for_selector("#made, #errors", timeout=STUDY_PATIENCE_MS)
    tab.settle()
    assert not tab.has("#errors"), tab.text("#errors")
    with zipfile.ZipFile(tab.download("#download-study", folder)) as archive:
        metrics = json.loads(archive.read("study/reports/metrics.json"))
    errors = {model: scores["mae"] for model, scores in metrics[BY_CAMPAIGN].items()}
    assert_rounded(tab.column("scores", 2), sorted(errors.values()))
    return errors


@pytest.mark.slow
def test_the_concrete_workbook_goes_unedited_to_the_commands_study(open_tab, reference_data, tmp_path):
    tab = open_tab(view="tests")
    tab.upload(reference_data / "walls" / "concrete_tan2022.xlsx")
    assert "The system may be wrong" in tab.text(".refusal") and "kgf" not in tab.text("#results")
    assert tab.has("#option-system[aria-invalid]") and "System of the walls: Concrete" in tab.text("#fixes")
    tab.click("#apply-fixes")
    assert "tested concrete walls" in tab.text("#provenance") and tab.has("#audit")
    tab.click("#to-options")
    for header in CONCRETE_INPUTS[2:]:
        tab.click(f'[id="input-{quote(header)}"]')
    tab.fill("#option-own_formulas", "v_aci [kN]\nv_japan [kN]\nv_gulec [kN]")
    errors = errors_on_unseen_campaigns(tab, tmp_path)
    assert errors == pytest.approx({"mean": 2.298, "equation": 1.044}, abs=5e-4)


@pytest.mark.slow
def test_the_stone_workbook_goes_unedited_to_the_commands_study(open_tab, reference_data, tmp_path):
    tab = open_tab("es-PE", view="tests")
    tab.upload(reference_data / "walls" / "stone_vanin2017.xls")
    assert not tab.has("#provenance")
    tab.choose("#option-system", "unreinforced")
    for position, meaning in ((4, "specimen"), (17, "f_m"), (64, "sigma_0")):
        tab.choose(f"#meaning-{position}", meaning)
    tab.click("#study-options summary")
    tab.choose("#option-combine", "mean")
    tab.choose("#option-gaps", "drop")
    tab.choose("#add-to-option-keep", "data.keep Unretrofitted / Retrofitted=0")
    assert tab.value("#meaning-33") == tab.value("#meaning-35") == "peak_load"
    tab.fill("#option-define", f"rocking = {ROCKING}")
    tab.fill("#option-own_formulas", "rocking [MPa]")
    tab.page.keyboard.press("Tab")
    tab.page.wait_for_selector("#option-anchor option[value=rocking]", state="attached")
    errors = errors_on_unseen_campaigns(tab, tmp_path)
    assert errors["mean"] == pytest.approx(0.111, abs=5e-4) and errors["equation"] == pytest.approx(0.0439, abs=5e-5)

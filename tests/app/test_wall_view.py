import re

import pytest

from cmw_ml.formulas import CODES, FORMULAS
from cmw_ml.messages.language import language
from cmw_ml.reporting.names import readable
from cmw_ml.study.run import run_study
from cmw_ml.study.settings import Settings
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.simulation import Simulation, simulate_walls

from support.page import KN_PER_TF, assert_rounded, command_table, running_app, wall_file


def test_the_numbers_are_those_of_the_commands(open_tab, tmp_path):
    tab = open_tab("es-PE")
    tab.fill("[name=length]", "3,5")
    tab.fill("[name=shear_demand]", "60")
    tab.fill("[name=moment_demand]", "300")
    tab.choose("#coupling", "full")
    wall = wall_file(tmp_path, length=3500, shear_demand=60, moment_demand=300)

    predicted = command_table(tmp_path, "predict", wall, "--model", "published").iloc[0]
    assert_rounded([tab.text("#strength"), tab.text("#tau")], predicted[["shear_pred_kN", "tau_pred"]])
    assert "Marques & Lourenço" in tab.text("#predictor")

    with language(tab.code):
        names = {name: readable(name) for name in (*FORMULAS, *CODES)}
    names["lafuente_1998"] = tab.words("{formula} (misprinted; do not use)", formula=names["lafuente_1998"])
    shown = dict(zip(tab.column("formulas", 1), tab.column("formulas", 2), strict=True))
    formulas = command_table(tmp_path, "formulas", wall).iloc[0]
    assert_rounded([shown[names[name]] for name in FORMULAS], formulas[list(FORMULAS)])

    codes = command_table(tmp_path, "codes", wall).iloc[0]
    assert tab.column("codes", 1) == [names[name] for name in CODES]
    for number, kind in ((2, "nominal"), (3, "design")):
        assert_rounded(tab.column("codes", number), [codes[f"{name}_{kind}_kN"] for name in CODES])

    backbone = command_table(tmp_path, "backbone", wall, "--model", "published", "--coupling", "full")
    assert_rounded(tab.column("points", 2), backbone["force_kN"])
    assert_rounded(tab.column("points", 3), backbone["displacement_mm"])
    assert tab.page.eval_on_selector_all("#results img", "all => all.map(image => image.decode().then(() => 1))")


def test_units_convert_what_was_typed_and_lose_no_digit(open_tab, tmp_path):
    tab = open_tab()
    tab.fill("[name=axial_load]", "98,06650")
    tab.choose("#units", "tf")
    assert (tab.value("[name=axial_load]"), tab.text("[name=axial_load] + span")) == ("10", "tf")
    tab.fill("[name=tau_m0]", "8,1")
    wall = wall_file(tmp_path, axial_load=10 * KN_PER_TF, tau_m0=8.1 * KN_PER_TF / 100)
    force = command_table(tmp_path, "predict", wall, "--model", "published")["shear_pred_kN"]
    assert tab.text("#strength").endswith(" tf") and tab.text("#tau").endswith(" kgf/cm²")
    assert_rounded([tab.text("#strength")], force / KN_PER_TF)
    tab.choose("#units", "si")
    assert (tab.value("[name=axial_load]"), tab.value("[name=tau_m0]")) == ("98,06650", "0.79434")
    assert_rounded([tab.text("#strength")], force)


def test_a_bad_value_is_marked_at_its_field_and_leaves_no_result(open_tab):
    tab = open_tab("es-PE")
    before = tab.text("#strength")
    tab.fill("[name=height]", "240")
    tab.fill("[name=f_c]", "abc")
    tab.reload()
    assert not tab.has("#strength")
    assert tab.page.eval_on_selector_all("[aria-invalid]", "all => all.map(field => field.value)") == ["240", "abc"]
    assert re.search(r"0\.4 \w+ 15 m", tab.remark("[name=height]"))
    tab.click(".refusal button >> nth=1")
    assert tab.has("[name=f_c]:focus")
    tab.fill("[name=height]", "2,4")
    tab.fill("[name=f_c]", "21")
    assert tab.text("#strength") == before and not tab.has("[aria-invalid], .remedy")

    tab.fill("[name=column_width]", "140")  # Two such columns leave 0.2 m of masonry in 3 m.
    assert "0.0667" in tab.remark("[name=column_width]") and not tab.has("#strength")


def test_cautions_speak_of_one_wall_in_a_form(open_tab, locale):
    tab = open_tab(locale)
    assert tab.words("Shear governs") in tab.text(".cards")
    tab.fill("[name=f_y]", "")
    assert tab.has("#peak") and tab.words("Shear governs") not in tab.text(".cards")
    for name, text in {"tau_m0": "3", "length": "0.8", "f_m": ""}.items():
        tab.fill(f"[name={name}]", text)
    assert tab.has("#strength") and not tab.has("[aria-invalid]")
    assert re.search(r"0\.1 \w+ 2 MPa", tab.remark("[name=tau_m0]"))
    assert "H/L" in tab.remark("[name=height]")
    assert tab.words("this wall") in tab.text(".cautions-box")
    assert not re.search(r'DataFrame|\w_\w|--|"W"|\bW\b', tab.text("#results"))


@pytest.mark.usefixtures("no_figures")
def test_an_input_of_words_is_chosen_from_a_list(open_tab, tmp_path):
    walls = simulate_walls(Simulation(walls=24, campaigns=4)).assign(unit=["clay", "<b>block</b>"] * 12)
    write_table(walls.assign(tau=walls["tau"] * ([1, 0.6] * 12)).drop(columns="peak_load"), tmp_path / "walls.csv")
    changes = {"data.path": str(tmp_path / "walls.csv"), "data.extra_inputs": ["unit"], "evaluate.runs": 1}
    run_study(tmp_path, Settings().changed(changes | {"models.names": ["anchored"]}), tracked=False)
    model = tmp_path / "models" / "predictor.pkl"
    with running_app("--model", model) as app:
        tab = open_tab(url=app.url)
        assert tab.has("#kind-0[aria-invalid]") and not tab.has("#strength")
        for word in ("clay", "<b>block</b>"):
            tab.choose("#kind-0", word)
            predicted = command_table(tmp_path, "predict", wall_file(tmp_path, unit=word), "--model", model)
            assert_rounded([tab.text("#strength")], predicted["shear_pred_kN"])

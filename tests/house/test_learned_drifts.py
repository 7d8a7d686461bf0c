"""Backbones and houses with learned drifts. Every drift here is made up, for simulated walls, so its truth is known."""

import numpy as np
import pandas as pd
import pytest

from cmw_ml import InputError, load_predictor, run_study
from cmw_ml.house import CurveDrifts, HouseSettings, advise_house, assess_house, read_house, wall_backbones
from cmw_ml.house.advice.options import Outcome
from cmw_ml.house.columns import column
from cmw_ml.house.performance import variants
from cmw_ml.house.wall.drift_basis import variant_words
from cmw_ml.house.wall.learned_drifts import learn_drifts
from cmw_ml.house.wall.single_wall import assess_wall
from cmw_ml.house.wall.strength import shear_strengths
from cmw_ml.learning.predictors.published import published_predictor
from cmw_ml.messages.language import language
from cmw_ml.messages.log import collect_cautions
from cmw_ml.motions.storey import storey_strength
from cmw_ml.reporting.house import render_house_report
from cmw_ml.walls.simulation import Simulation, simulate_walls
from cmw_ml.walls.study_columns import StudyColumn

from support.drift_predictors import made_up
from support.figures import without_figures
from support.house_sheets import box
from support.samples import cli
from support.sharing import made_once

pytestmark = pytest.mark.filterwarnings("ignore::cmw_ml.CmwWarning")

PEAK = made_up("peak_drift", 0.5)
ULTIMATE = made_up("ultimate_drift", 1.2)
#: H/L is 1 and 0.6.
WALLS = pd.DataFrame({"specimen": ["A", "B"], "length": [2400, 4000], "height": 2400, "thickness": 150}).assign(
    tau_m0=0.5, f_m=8, sigma_0=0.3, column_width=200
)


def displacements(table, point):
    return table[table["point"] == point]["displacement_mm"].tolist()


def saying(texts, words):
    """Return the one text that has these words."""
    (found,) = [text for text in texts if words in text]
    return found


def test_a_displacement_is_the_learned_percentage_of_the_height():
    result = wall_backbones(WALLS, drifts=[ULTIMATE, PEAK])
    assert displacements(result.table, "peak") == pytest.approx([12, 7.2])  # 0.5 and 0.3 % of 2400 mm
    assert displacements(result.table, "ultimate") == pytest.approx([28.8, 17.28])  # 1.2 and 0.72 %
    assert result.table["force_kN"].equals(wall_backbones(WALLS).table["force_kN"])
    assert "40 simulated confined walls" in result.drift_basis
    assert "drift at the peak and ultimate drift" in saying(result.cautions, "Simulated walls are not tests")
    assert saying(result.cautions, "only a lower bound").startswith("Predictor of the ultimate drift")
    assert not any("0.75 %" in each.text for each in result.assumptions)


def test_one_predictor_leaves_the_other_drift_at_its_setting_and_an_own_value_prevails():
    result = wall_backbones(WALLS.assign(**{"ultimate_drift [%]": [2, None]}), drifts=ULTIMATE)
    assert displacements(result.table, "peak") == pytest.approx([9.6, 9.6])
    assert displacements(result.table, "ultimate") == pytest.approx([48, 17.28])
    assert "The drift at the peak is not learned, and stays at its setting, 0.4 %." in result.drift_basis
    assert saying([each.text for each in result.assumptions], "prevails").endswith("for A.")


def test_the_peak_gives_way_to_an_ultimate_drift_that_is_not_above_it():
    result = wall_backbones(WALLS, drifts=made_up("ultimate_drift", 0.55))  # 0.55 and 0.33 %, against a peak of 0.4
    assert displacements(result.table, "ultimate") == pytest.approx([13.2, 7.92])
    assert displacements(result.table, "peak") == pytest.approx([9.6, 7.2])
    assert "for B. Their ultimate drift is kept" in saying(result.cautions, "not above")

    result = wall_backbones(WALLS, drifts=made_up("peak_drift", 1))  # 1 and 0.6 %, against an ultimate of 0.75
    assert displacements(result.table, "ultimate") == pytest.approx([18, 18])
    assert displacements(result.table, "peak") == pytest.approx([18 / 1.1, 14.4])


def test_a_drift_above_the_limit_and_a_backbone_that_outlasts_its_drift_are_told():
    result = wall_backbones(WALLS, drifts=made_up("ultimate_drift", 6))
    assert displacements(result.table, "ultimate") == pytest.approx([0.049 * 2400, 0.036 * 2400])
    assert "for A." in saying(result.cautions, "above 4.9 %")
    flexible = wall_backbones(WALLS.assign(elastic_modulus=[100, 4000]), drifts=ULTIMATE)
    assert "for A." in saying(flexible.cautions, "ends beyond the learned")


def own_input(target, unit):
    return made_up(target, 1, "joint", columns=[StudyColumn("joint", "joint", "input", unit, unit)])


@pytest.mark.parametrize(
    ("drifts", "columns", "words"),
    [
        (published_predictor(), {}, "Give it to --model"),
        (made_up("tau_cr", 1), {}, "must be peak_drift or ultimate_drift"),
        ([ULTIMATE, PEAK, ULTIMATE], {}, "Two predictors give the ultimate drift"),
        (made_up("ultimate_drift", 1, system="unreinforced"), {}, "your walls are of the system confined"),
        (made_up("ultimate_drift", 1, "peak_load"), {}, "only a test of the wall can give"),
        (made_up("ultimate_drift", 2, "peak_drift"), {}, "only a test of the wall can give"),
        (made_up("ultimate_drift", 0.08), {}, "below 0.06 %, the least that a backbone takes, for B"),
        (made_up("ultimate_drift", 100, "r"), {}, "needs r for A, B"),
        (ULTIMATE, {"peak_drift [%]": 0.9}, "not above the wall's own peak_drift for B"),
        ([CurveDrifts("c", 2400, "positive", 0.004, 0.01, True), PEAK], {}, "test curve"),
        ([own_input("peak_drift", "mm"), own_input("ultimate_drift", "cm")], {}, "in different units"),
    ],
)
def test_what_cannot_give_the_drifts_is_refused(drifts, columns, words):
    with pytest.raises(InputError, match=words):
        wall_backbones(WALLS.assign(**columns), drifts=drifts)


@pytest.mark.parametrize(
    "call",
    [
        lambda: assess_house(box(), ULTIMATE),
        lambda: read_house(box(), ULTIMATE),
        lambda: advise_house(box(), ULTIMATE),
        lambda: wall_backbones(WALLS, ULTIMATE),
        lambda: shear_strengths(WALLS, ULTIMATE),
        lambda: assess_wall(WALLS.iloc[0].to_dict(), ULTIMATE),
        lambda: storey_strength(WALLS, 500, ULTIMATE),
    ],
)
def test_a_drift_is_refused_in_the_place_of_a_strength(call):
    with pytest.raises(InputError, match=r"ultimate_drift.*shear strength is needed.*--drifts"):
        call()


def test_the_variants_take_the_interval_or_else_the_assumed_factors():
    walls = read_house(box()).walls[:1]  # H/L is 2.5 / 4.
    learned = learn_drifts(walls, [made_up("peak_drift", 0.8, interval=None), ULTIMATE], HouseSettings())
    high = learned.variant("high", 1.5)
    assert [*high.peak, *high.ultimate] == pytest.approx([0.005 * 1.5, 0.0075 * 1.25])
    assert variant_words(learned, "high", 1.5) == (
        "The learned ultimate drift at the upper end of the predictor's 90 % interval; other drifts × 1.5, an "
        "assumption; the learned drift at the peak came with no interval"
    )
    learned = learn_drifts(walls, [made_up("ultimate_drift", 0.8, interval=(0.1, 2))], HouseSettings())
    with collect_cautions(quiet=True) as cautions:
        low = learned.variant("low", 0.65)
    assert [*low.peak, *low.ultimate] == pytest.approx([0.0005 / 1.1, 0.0005])
    assert saying(cautions, "is kept").startswith("In the variant of low drifts")
    assert saying(cautions, "It is not raised")


def test_a_house_is_that_with_the_same_drifts_typed_in_and_every_variant_has_them(monkeypatch):
    drifts_of_runs = []
    analyse = variants.analyse

    def recording(springs, **options):
        drifts_of_runs.append(springs.backbones.displacement[0, 2] / 2500)
        return analyse(springs, **options)

    monkeypatch.setattr(variants, "analyse", recording)
    result = assess_house(box(), drifts=[PEAK, made_up("ultimate_drift", 1.2, span=(0.5, 1))])
    assert drifts_of_runs[:4] == pytest.approx([0.0075, 0.0075, 0.0075 * 0.8, 0.0075 * 1.25])

    typed = read_house(box())
    typed.walls["peak_drift"] = 0.005 * typed.walls["h_over_l"]
    typed.walls["ultimate_drift"] = 0.012 * typed.walls["h_over_l"]
    by_hand = assess_house(typed).variants.set_index("variant")["multiple_beyond_ultimate"]
    found = result.variants.set_index("variant")["multiple_beyond_ultimate"]
    unchanged = [name for name in found.index if "drifts" not in name]
    assert found[unchanged].tolist() == pytest.approx(by_hand[unchanged].tolist())

    assert result.drift_basis in result.summary
    assert "B (storey 1)" in saying(result.cautions, "outside the training range")
    report = render_house_report(result)
    for words in ("drifts are predicted by", "Simulated walls are not", "only a lower bound of the", "training range"):
        assert report.count(words) == 1, words


def test_walls_that_are_not_confined_keep_the_settings_and_are_named():
    sheets = box(columns={"system": ["", "concrete", "", ""], "column_count": [2, 2, 1, 2]}, f_c=20)
    result = assess_house(sheets, variants=False, drifts=made_up("ultimate_drift", 2))
    ground = result.backbones.query("storey == 1 and point == 'ultimate'")
    assert ground["drift_percent"].tolist() == pytest.approx([2 * 2.5 / 4, 0.75, 0.75, 2 * 2.5 / 3])
    caution = saying(result.cautions, "It does not apply to")
    assert "B (storey 1)" in caution and "C (storey 2)" in caution and "A (" not in caution
    assert "the drifts of the settings" in saying([each.text for each in result.assumptions], "A concrete wall has")


def test_the_advice_predicts_the_drifts_again_for_its_thicker_walls():
    by_thickness = made_up("ultimate_drift", 0.004, "thickness", span=(100, 300))
    sheets = box(ag=0.45)
    advice = advise_house(sheets, kinds=["thicker_storeys"], drifts=by_thickness)
    (option,) = advice.options
    changed = assess_house(option.sheets, variants=False, drifts=by_thickness)
    thickness = changed.house.walls["thickness"]
    assert thickness.max() > 150
    assert changed.backbones["drift_percent"][2::3].tolist() == pytest.approx((0.004 * thickness).tolist())
    assert option.outcome == Outcome.of(changed)
    assert advice.now == Outcome.of(assess_house(sheets, variants=False, drifts=by_thickness))


def test_each_predictor_has_its_own_definition_of_a_name():
    def defined(target, expression):
        return made_up(
            target, 1, "rule", columns=[StudyColumn("", "rule", "input", expression=expression, is_defined=True)]
        )

    table = wall_backbones(WALLS, drifts=[defined("peak_drift", "sigma_0"), defined("ultimate_drift", "f_m / 8")]).table
    assert displacements(table, "peak") == pytest.approx([7.2, 7.2])
    assert displacements(table, "ultimate") == pytest.approx([24, 24])
    with pytest.raises(InputError, match="has no finite value for A, B"):
        wall_backbones(WALLS.assign(sigma_0=0), drifts=defined("ultimate_drift", "0.3 / sigma_0"))


def test_the_weaknesses_of_a_drift_predictor_are_told_in_spanish_too(monkeypatch):
    monkeypatch.setattr(type(ULTIMATE), "weaknesses", ["No supera a la media."])
    with language("es-MX"):
        result = wall_backbones(WALLS, drifts=ULTIMATE)
    assert "Predictor de la distorsión última: No supera a la media." in result.cautions


def texts_of(result):
    return [each.text for each in result.assumptions]


@pytest.mark.parametrize("drifts", [None, [PEAK, ULTIMATE]])
def test_a_backbone_that_outlasts_its_own_drift_is_told_and_not_said_to_keep_it(drifts):
    own = {"peak_drift [%]": 0.3, "ultimate_drift [%]": 0.5}
    result = wall_backbones(WALLS.assign(elastic_modulus=[300, 4000], **own), drifts=drifts)
    assert displacements(result.table, "ultimate")[0] > 12
    assert "for A." in saying(result.cautions, "ends beyond the table's own")
    for name in ("peak_drift", "ultimate_drift"):
        assert saying(texts_of(result), f"own {name} prevails").endswith("for B.")
        assert saying(texts_of(result), f"beyond the table's own {name}").endswith("for A.")
    assert "drift_basis" not in result.table

    sheets = box(columns={"peak_drift [%]": [0.05, 0.4, 0.4, 0.4], "ultimate_drift [%]": [0.06, 2, 2, 2]})
    house = assess_house(sheets, variants=False, drifts=drifts)
    caution = saying(house.cautions, "ends beyond the table's own")
    assert "A (storey 1)" in caution and "B (" not in caution


def test_a_backbone_that_outlasts_a_setting_of_the_user_is_told():
    flexible = WALLS.assign(elastic_modulus=[100, 4000])
    result = wall_backbones(flexible, settings=HouseSettings(ultimate_drift=0.005))
    assert "for A." in saying(result.cautions, "of your settings")
    assert not any("ends beyond" in caution for caution in wall_backbones(flexible).cautions)


@pytest.mark.parametrize(
    ("header", "value", "percent"),
    [("du [%]", 1.2, 1.2), ("δu (mm/mm)", 0.012, 1.2), ("du [mm]", 30, 0.75), ("du", 30, 0.75)],
)
def test_a_symbol_is_a_drift_only_beside_a_percentage_or_a_ratio(header, value, percent):
    table = wall_backbones(WALLS.assign(**{header: value, "dmax [%]": 0.5})).table
    assert table["drift_percent"][1:3].tolist() == pytest.approx([0.5, percent])
    walls = read_house(box(columns={header: [value] * 4})).walls
    assert column(walls, "ultimate_drift", 0.0075) == pytest.approx(percent / 100)


def test_the_tables_say_what_learned_drifts_rest_on_and_which_walls_are_outside_their_range():
    basis = "ultimate_drift: made-up, fitted on 40 simulated confined walls"
    table = wall_backbones(WALLS.assign(ultimate_drift=[0.02, None]), drifts=ULTIMATE).table
    assert table["drift_basis"].tolist() == [""] * 3 + [basis] * 3

    result = assess_house(box(), variants=False, drifts=made_up("ultimate_drift", 1.2, span=(0.7, 2)))
    is_outside = result.house.walls["h_over_l"] < 0.7
    assert is_outside.any()
    assert result.walls["outside_range"].tolist() == np.where(is_outside, "h_over_l", "").tolist()
    for name in ("walls", "backbones", "capacity", "performance", "wall_states", "variants"):
        assert set(result.tables[name]["drift_basis"]) == {basis}
    assert not any("drift_basis" in table for table in assess_house(box(), variants=False).tables.values())


def test_an_option_says_that_it_takes_more_walls_outside_the_range():
    by_thickness = made_up("ultimate_drift", 0.004, "thickness", span=(100, 155))
    advice = advise_house(box(ag=0.45), kinds=["thicker_storeys"], drifts=by_thickness)
    sentence = saying(advice.summary, "outside the range of the predictor of the ultimate drift")
    assert sentence.startswith("1. ") and "against 0 now" in sentence
    assert "40 simulated" in advice.table["drift_basis"][0]
    assert "(100 to 155 mm)" in saying(
        wall_backbones(WALLS.assign(thickness=200), drifts=by_thickness).cautions, "range"
    )


def test_an_own_drift_is_not_checked_against_a_setting_that_is_learned():
    sheets = box(columns={"ultimate_drift [%]": [0.35] * 4})
    small_peak = made_up("peak_drift", 0.2)
    house = assess_house(sheets, variants=False, drifts=small_peak)
    assert house.walls["ultimate_displacement_mm"][0] == pytest.approx(8.75)
    edited = read_house(box())
    edited.walls["ultimate_drift"] = 0.0035
    assert assess_house(edited, variants=False, drifts=small_peak).verdict.multiples == house.verdict.multiples

    with pytest.raises(InputError, match=r"0\.4 %\. A blank drift takes its setting"):
        read_house(sheets, drifts=ULTIMATE)
    with pytest.raises(InputError, match=r"blank peak_drift takes its setting or the default, here 0\.4 %"):
        assess_house(house.house, variants=False)
    with pytest.raises(InputError, match=r"ultimate_drift is at its default, 0\.75 %, so give it too"):
        HouseSettings(peak_drift=0.008)


def test_the_span_of_a_learned_drift_is_that_of_its_predictions():
    assert saying(texts_of(wall_backbones(WALLS[:1], drifts=PEAK)), "replaces the setting, and is 0.5 %.")
    texts = texts_of(wall_backbones(WALLS, drifts=made_up("peak_drift", 1)))
    assert saying(texts, "is from 0.6 to 1 %")
    assert saying(texts, "then lowered").endswith("for A.")


def test_the_spanish_names_the_system_and_gives_a_drift_no_masculine_article():
    with language("es"):
        assert saying(texts_of(wall_backbones(WALLS.assign(peak_drift=0.005))), "prevalece").startswith("El valor de")
        with pytest.raises(InputError, match="del sistema confinado"):
            wall_backbones(WALLS, drifts=made_up("ultimate_drift", 1, system="unreinforced"))


def studies(folder):
    """Study a made-up ultimate drift of 3 √(t / 1 m) · H/L %, and a made-up τ of (0.3 + σ0 / 2) · bond MPa."""
    random = np.random.default_rng(0)
    walls = simulate_walls(Simulation(walls=48, campaigns=8))[["specimen", "campaign", "origin", "h_over_l", "sigma_0"]]
    walls["t [m]"] = random.uniform(0.1, 0.25, 48)
    walls["system"] = "confined"
    walls["bond"] = random.uniform(0.7, 1.3, 48)
    scatter = random.lognormal(0, 0.03, 48)
    walls["du [%]"] = 3 * np.sqrt(walls["t [m]"]) * walls["h_over_l"] * scatter
    walls["tau"] = (0.3 + walls["sigma_0"] / 2) * walls["bond"] * scatter
    walls.to_csv(folder / "walls.csv", index=False)
    rules = {"ultimate_drift": ("rule [%]", "3 * sqrt(`t`) * h_over_l"), "tau": ("rule [MPa]", "load * `bond`")}
    for target, (formula, rule) in rules.items():
        define = {"load": "0.3 + sigma_0 / 2", formula: rule}
        settings = {
            "data": {"path": folder / "walls.csv", "target": target, "inputs": ["h_over_l", "load"], "define": define},
            "models": {"names": ["anchored"], "anchor": "rule"},
            "compare": {"own_formulas": [formula]},
            "evaluate": {"runs": 1},
        }
        with without_figures():
            run_study(folder / target, settings)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The files of the predictors of the strength and of the ultimate drift."""
    folder = made_once(tmp_path_factory, "learned_drifts", studies)
    return [folder / target / "models/anchored.pkl" for target in ("tau", "ultimate_drift")]


@pytest.mark.slow
def test_studies_with_definitions_and_anchors_find_the_truth_in_a_backbone_and_a_house(files):
    strength, drift = files
    result = wall_backbones(WALLS.assign(bond=1.2), strength, drifts=drift)
    assert displacements(result.table, "ultimate") == pytest.approx([27.89, 16.73], rel=0.04)  # 1.162 and 0.697 %
    assert result.backbones.shear_strength == pytest.approx([194.4, 324], rel=0.04)  # 0.54 MPa

    house = assess_house(box(bond=1.2), strength, variants=False, drifts=drift)
    walls = house.house.walls
    ultimate = house.backbones[house.backbones["point"] == "ultimate"]
    assert ultimate["drift_percent"].tolist() == pytest.approx((1.162 * walls["h_over_l"]).tolist(), rel=0.05)
    shear = (0.3 + walls["sigma_0"] / 2) * 1.2 * walls["a_t"] / 1000
    assert ultimate["shear_strength_kN"].tolist() == pytest.approx(shear.tolist(), rel=0.05)
    assert not any("are not used" in caution for caution in house.cautions)
    with pytest.raises(InputError, match="The predictor needs bond"):
        read_house(box(), strength)


@pytest.mark.slow
def test_the_commands_take_drifts_and_refuse_them_as_a_model(files):
    _, drift = files
    WALLS.to_csv("walls.csv", index=False)
    outcome = cli("backbone", "walls.csv", "--drifts", drift, "--dr", "--out", "points.csv")
    assert outcome.status == 0, outcome.err
    assert outcome.err.count("ultimate drift is predicted by anchored, fitted on 48 simulated confined walls") == 1
    expected = wall_backbones(WALLS, drifts=load_predictor(drift)).table
    assert displacements(pd.read_csv("points.csv"), "ultimate") == pytest.approx(displacements(expected, "ultimate"))
    assert "either --curve or --drifts" in cli("backbone", "walls.csv", "--drifts", drift, "--curve", "c.csv").err

    assert cli("template", "house.xlsx", "--form", "house").status == 0
    outcome = cli("house", "house.xlsx", "--out", "results", "--drifts", drift)
    assert outcome.status == 0, outcome.err
    assert "48 simulated confined walls" in outcome.out
    assert "90 % interval" in pd.read_csv("results/variants.csv").set_index("variant")["change"]["low_drifts"]

    for command in (["backbone", "walls.csv"], ["house", "house.xlsx", "--out", "other"], ["app", "--no-browser"]):
        outcome = cli(*command, "--model", drift)
        assert outcome.status == 2 and "--drifts" in outcome.err

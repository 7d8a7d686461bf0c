"""A study with definitions, an anchor and groups, from the table to the predictor and the files for a paper."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from cmw_ml import CmwWarning, InputError, load_predictor, load_results, run_study
from cmw_ml.app.routes import create_app
from cmw_ml.app.store import Store
from cmw_ml.learning.folds import campaign_folds
from cmw_ml.learning.models.catalogue import make_recipes
from cmw_ml.learning.validation.cross_validation import cross_validate
from cmw_ml.study.anchoring import find_anchor
from cmw_ml.study.settings import Settings
from cmw_ml.study.table import read_study_table

from concrete_table import CONCRETE_COLUMNS, CONCRETE_INPUTS
from support.samples import cli
from support.sharing import made_once
from support.stone import ROCKING, STONE_DATA

pytestmark = pytest.mark.slow
SHORT = {"evaluate": {"runs": 1}}
MODELS = ["anchored", "equation"]
OWN = "L² & 5%_á"


def made_up_walls():
    """Simulated walls whose strength is 0.9 × rocking × (their own column)^-0.4, with 3 % of scatter."""
    random = np.random.default_rng(0)
    walls = pd.DataFrame({"specimen": [f"W{at % 8}" for at in range(48)], "origin": "simulated"})
    walls["campaign"] = [f"Lab {at // 8}" for at in range(48)]
    walls["sigma_0"] = random.uniform(0.2, 2, 48).round(2)
    walls["f_m"] = random.uniform(3.5, 8, 48).round(1)
    walls["h_over_l"] = random.uniform(0.7, 2, 48).round(2)
    walls["shear_span_ratio"] = random.choice([0.5, 1], 48)
    walls[OWN] = random.uniform(1, 4, 48).round(2)
    walls["a_t"] = random.choice([2e5, 3e5], 48)
    walls["Mode"] = random.choice(["shear", "Shear", "=flexure {1}"], 48)
    walls["tau"] = 0.9 * rocking(walls) * walls[OWN] ** -0.4 * random.lognormal(0, 0.03, 48)
    walls["V_code [tf]"] = rocking(walls) * walls["a_t"] / 9806.65
    return walls


def rocking(walls):
    stress = walls["sigma_0"]
    return stress / (2 * walls["h_over_l"] * walls["shear_span_ratio"]) * (1 - stress / (0.85 * walls["f_m"]))


def study_of_made_up_walls(folder, anchor="rocking", **options):
    made_up_walls().to_csv(folder / "walls.csv", index=False)
    inputs = ["sigma_0", "f_m", "h_over_l", "shear_span_ratio", "size"]
    define = [f"rocking={ROCKING}", f"size=sqrt(`{OWN}`)"]
    data = {"path": folder / "walls.csv", "system": "unreinforced", "inputs": inputs, "define": define}
    compare = {"own_formulas": ["rocking [MPa]", "V_code [tf]"], "groups": ["Mode"]}
    models = {"names": MODELS, "anchor": anchor, "options": options}
    run_study(folder, {"data": data, "compare": compare, "models": models, **SHORT}, tracked=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return made_once(tmp_path_factory, "anchored on rocking", study_of_made_up_walls)


@pytest.fixture(scope="module")
def on_a_column(tmp_path_factory):
    def make(folder):
        study_of_made_up_walls(folder, "V_code", equation={"terms": ["size"]})

    return made_once(tmp_path_factory, "anchored on a column", make)


NEW_WALL = {"sigma_0": 0.85, "f_m": 5, "h_over_l": 1, "shear_span_ratio": 1, OWN: 2}  # It rocks at 0.34 MPa.
TRUTH = 0.9 * 0.34 * 2**-0.4


def test_the_predictor_works_out_its_definitions_for_a_new_wall(folder):
    for name in MODELS:
        assert load_predictor(folder / "models" / f"{name}.pkl").predict(NEW_WALL) == pytest.approx([TRUTH], rel=0.04)


def test_a_defined_input_may_be_given_and_its_definition_prevails(folder):
    predictor = load_results(folder).predictor
    expected = predictor.predict(NEW_WALL)
    without_part = {name: value for name, value in NEW_WALL.items() if name != OWN}
    assert predictor.predict(without_part | {"size": 2**0.5}) == pytest.approx(expected)
    with pytest.warns(CmwWarning, match="disagrees with its definition"):
        assert predictor.predict(NEW_WALL | {"size": 1}) == pytest.approx(expected)
    with pytest.raises(InputError, match="L²"):
        predictor.predict(without_part)


def test_the_pages_wall_asks_for_the_parts_of_a_defined_input(folder):
    store = Store(load_results(folder).predictor)
    client = create_app(store, 80).test_client()
    form = client.post("/view/wall", json={"state": {}, "redraw": True}).json["inputs"]
    shutil.rmtree(store.folder)
    assert "L² &amp; 5%_á" in form
    assert not re.search(r"\bsize\b", form)


def test_a_wall_beyond_the_anchor_is_flagged(folder):
    crushed = load_results(folder).predictor.assess(NEW_WALL | {"sigma_0": 4.5})
    assert crushed["flag"].tolist() == ["the formula is near or below zero"]


def test_an_anchor_that_is_a_column_keeps_its_unit(on_a_column):
    predictor = load_results(on_a_column).predictor
    wall = NEW_WALL | {"a_t": 2e5}  # It rocks at 68 kN.
    for given in ({"V_code [kN]": 68}, {"V_code": 68 / 9.80665}):
        assert predictor.predict(wall | given) == pytest.approx([TRUTH], rel=0.04)
    with pytest.raises(InputError, match="V_code"):
        predictor.predict(wall)


@pytest.mark.parametrize("study", ["folder", "on_a_column"])
def test_the_studys_own_walls_are_predicted_as_they_were_fitted(study, request):
    root = request.getfixturevalue(study)
    predictor = load_results(root).predictor
    for walls in (root / "walls.csv", root / "data/processed/walls.csv", predictor.training_walls):
        assert predictor.predict(walls) == pytest.approx(predictor.record.fitted)


def test_a_model_with_an_own_anchor_is_calibrated(folder, tmp_path):
    base = load_predictor(folder / "models" / "anchored.pkl")
    base.calibrated(pd.DataFrame([NEW_WALL | {"tau": TRUTH * ratio} for ratio in (1.28, 1.3, 1.32)])).save("local.pkl")
    other_wall = NEW_WALL | {"sigma_0": 0.7}
    assert 1.1 < load_predictor("local.pkl").predict(other_wall)[0] / base.predict(other_wall)[0] < 1.35


def test_the_printed_equation_by_hand(folder):
    text = (folder / "reports" / "equation.txt").read_text(encoding="utf-8")
    constant, exponent = map(float, re.search(r"τ = ([\d.]+) · rocking · size\^(-[\d.]+) ", text).groups())
    walls = made_up_walls()
    slope, intercept = np.polyfit(np.log(walls[OWN]) / 2, np.log(walls["tau"] / rocking(walls)), 1)
    assert (constant, exponent) == pytest.approx((np.exp(intercept), slope), abs=1e-4)
    assert "rocking = σ0 / (2 * (H/L) * (H0/H))" in text
    assert "100 random halves of the campaigns" in " ".join(text.split())


def test_fixed_terms_are_said_to_be_fixed(on_a_column):
    text = " ".join((on_a_column / "reports" / "equation.txt").read_text(encoding="utf-8").split())
    assert "You fixed the terms" in text
    assert "chose its own" not in text and "random halves" not in text


@pytest.mark.parametrize("study", ["folder", "on_a_column"])
def test_the_workbook_follows_a_part_of_a_definition(study, request, tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    root = request.getfixturevalue(study)
    wall = NEW_WALL | {"a_t": 2e5, "V_code": 68 / 9.80665}
    book = load_workbook(root / "reports" / "equation.xlsx")
    for name, value, *_ in book["Equation"].iter_rows():
        if name.value in wall:
            value.value = wall[name.value]
    book.save(tmp_path / "edited.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done", "edited.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    sheets = pd.read_excel(tmp_path / "done" / "edited.xlsx", sheet_name=None, engine="openpyxl")
    equation = load_results(root).equation
    cells = dict(sheets["Equation"].iloc[:, :2].to_numpy())
    assert cells["τ by the equation"] == pytest.approx(equation.predict(wall)[0])
    assert cells["Design value of τ"] < cells["Characteristic value of τ"] < cells["τ by the equation"]
    assert sheets["Walls"]["tau_pred [MPa]"].tolist() == pytest.approx(equation.record.fitted)


def test_groups_have_every_contender_and_one_spelling(folder):
    groups = load_results(folder).groups
    assert list(groups)[:8] == ["column", "group", "name", "walls", "mae", "bias", "cov", "share_below_characteristic"]
    assert {group.lower() for group in groups["group"]} == {"shear", "=flexure {1}"}
    assert groups.groupby("name")["walls"].sum().to_dict() == dict.fromkeys(["mean", "rocking", "V_code", *MODELS], 48)


def test_the_report_opens_with_the_equation_a_ranking_and_one_figure(folder):
    page = (folder / "reports" / "report.html").read_text(encoding="utf-8")
    opening = page[page.index("<body>") : page.index("<nav")]
    assert opening.index('class="equation"') < opening.index('id="ranking"') < opening.index("<img")
    assert opening.count("<img") == 1
    text = re.sub(r"<[^>]*>", " ", page[page.index("<body>") :])
    for caveat in ("are not tests", "is no evidence", "slightly optimistic", "second-hand", "Random folds give"):
        assert text.count(caveat) <= 1, caveat
    assert text.count("second-hand") == 1


@pytest.mark.parametrize("main", ["tables.tex", "paper.tex"])
def test_the_latex_compiles_alone_and_in_a_paper(main, folder, tmp_path):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("LaTeX and Poppler are not installed")
    shutil.copy(folder / "reports" / "tables.tex", tmp_path)
    equation = (folder / "reports" / "equation.txt").read_text(encoding="utf-8").partition("LaTeX:")[2]
    paper = rf"\documentclass{{article}}\begin{{document}}\input{{tables}}{equation} The end.\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper, encoding="utf-8")
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", main], cwd=tmp_path, capture_output=True
    )
    assert run.returncode == 0, run.stdout[-1500:]
    text = text_of(tmp_path / main.replace(".tex", ".pdf"))
    assert "48 simulated" in text and "exure {1}" in text
    assert ("The end." in text) == (main == "paper.tex")
    assert "L{}^{2}" in (tmp_path / "tables.tex").read_text(encoding="utf-8")


def text_of(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, encoding="utf-8", check=True).stdout


def test_each_figure_is_a_pdf_that_says_simulated_with_its_caption_beside_it(folder):
    if not shutil.which("pdftotext"):
        pytest.skip("Poppler is not installed")
    figures = sorted((folder / "reports" / "figures").glob("*.png"))
    assert len(figures) > 10
    for figure in figures:
        assert "48 simulated" in text_of(figure.with_suffix(".pdf"))
        assert figure.with_suffix(".txt").read_text(encoding="utf-8").startswith("48 simulated")
    assert "overestimated" not in text_of(figures[0].with_name("fit.pdf"))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--anchor", "rocking", "--define", f"rocking={ROCKING}"], "--own-formula"),
        (["--anchor", "riahi_2009"], "needs tau_m0"),
        (["--define", "rocking"], "NAME=EXPRESSION"),
        (["--define", "v=2*tau", "--own-formula", "v [MPa]"], "gives away the target"),
        (["--define", "v=2*f_m", "--own-formula", "v"], "give its unit"),
        (["--group", "Failure"], '"Mode"'),
    ],
)
def test_refusals(flags, words, folder):
    outcome = cli("study", folder / "walls.csv", "--system", "unreinforced", "--out", "out", *flags)
    assert outcome.status != 0 and words in outcome.err


def test_a_formula_in_headers_and_sizes(tmp_path):
    """The thickness cancels out of this anchor's stress, in the predictor and in the workbook."""
    walls = made_up_walls().drop(columns="sigma_0").assign(thickness=200.0)
    walls["length"] = walls["a_t"] / 200
    walls["sigma_0 [kPa]"] = 1000 * made_up_walls()["sigma_0"]
    walls.drop(columns="a_t").to_csv("walls.csv", index=False)
    define = {"vn": "0.3 * `sigma_0 [kPa]` * length * thickness / 1e6"}
    data = {"path": "walls.csv", "system": "unreinforced", "define": define}
    models = {"names": ["equation"], "anchor": "vn", "options": {"equation": {"form": "anchored_power"}}}
    run_study("out", {"data": data, "models": models, "compare": {"own_formulas": ["vn [kN]"]}, **SHORT}, tracked=False)
    predictor = load_results("out").predictor
    assert predictor.predict("walls.csv") == pytest.approx(predictor.record.fitted)
    wall = NEW_WALL | {"length": 1000}
    assert predictor.predict(wall | {"thickness": 150}) == pytest.approx(predictor.predict(wall | {"thickness": 300}))
    cells = {
        name.value: value for name, value, *_ in load_workbook("out/reports/equation.xlsx")["Equation"].iter_rows()
    }
    assert f"({cells['length'].coordinate}*{cells['thickness'].coordinate})" in cells["a_t"].value


def test_a_copy_of_the_target_is_named():
    walls = made_up_walls()
    walls.assign(v_ens=(walls["tau"] * 10.2).round(2)).to_csv("walls.csv", index=False)
    outcome = cli("check", "walls.csv", "--system", "unreinforced", "--inputs", "sigma_0,v_ens")
    assert 'The input "v_ens" seems to be a result of the test' in outcome.err


def test_stone_walls_anchored_on_rocking(reference_data, tmp_path):
    """The formula's check values are from a trial without this package."""
    data = STONE_DATA | {"path": reference_data / "walls" / "stone_vanin2017.xls", "define": {"rocking": ROCKING}}
    settings = {"data": data, "models": {"names": MODELS, "anchor": "rocking"}, **SHORT}
    run_study(tmp_path, settings | {"compare": {"own_formulas": ["rocking [MPa]"]}}, tracked=False)
    results = load_results(tmp_path)
    scores = results.comparison.query("protocol == 'by_campaign'").set_index("name")
    assert scores.loc["rocking", ["mae", "bias"]].tolist() == pytest.approx([0.0763, 0.980], abs=5e-4)
    assert scores.loc[MODELS, "mae"].max() <= 0.036
    assert 0.85 <= results.predictor.record.coverage["coverage"] <= 0.96


def test_concrete_walls_anchored_on_a_column(reference_data):
    data = {"path": reference_data / "walls" / "concrete_tan2022.xlsx", "system": "concrete", "gaps": "fill"}
    data |= {"columns": CONCRETE_COLUMNS, "inputs": CONCRETE_INPUTS}
    settings = Settings(data=data, models={"anchor": "v_japan"}, compare={"own_formulas": ["v_japan [kN]"]})
    table = read_study_table(settings)
    anchor = find_anchor(settings, table)
    recipes = make_recipes(["anchored_trees"], [*table.inputs, anchor.column], 2010, gaps=True, anchor=anchor.formula)
    rows = cross_validate(table.frame, recipes[1:], campaign_folds(table.frame, 25)).predictions
    assert (rows["tau_pred"] - rows["tau"]).abs().mean() <= 0.72

"""The report on a house, as text and in headless Chromium, offline. The houses are made up."""

import base64
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from playwright.sync_api import sync_playwright

from cmw_ml import InputError, assess_house
from cmw_ml.checks import check_range
from cmw_ml.house.inputs.example import example_house
from cmw_ml.messages.language import language
from cmw_ml.reporting import house as reporting
from cmw_ml.spectra import Spectrum
from cmw_ml.spectra.peru_e030_2018 import PeruSpectrum

from support.houses import BOX, TF, confined, fail_along_x, lopsided, make_house, plan_of, stacked
from support.page import chromium_path

NAMES = {"X1": "<script>alert(1)</script>", "X2": "$x^$", "X3": "a\x01b & {c}", "Y1": "W" * 300, "Y2": "=A1"}
PERU = {"spectrum": PeruSpectrum(0.45, 1, 1.05, 0.6, 2), "code": "peru_e070"}


@pytest.fixture(scope="module")
def result():
    """Too heavy for its walls, which have hostile names."""
    house = make_house(lopsided(2).replace({"specimen": NAMES}), [900, 700], **PERU)
    return assess_house(replace(house, name="<b>casa</b>"))


def light_house():
    return make_house(lopsided(), [300], spectrum=Spectrum.recommended(0.1, "B"))


@pytest.fixture(scope="module")
def light():
    return assess_house(light_house(), variants=False)


@pytest.fixture(scope="module")
def page(result):
    if not (chromium := chromium_path()):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--host-resolver-rules=MAP * ~NOTFOUND"])
        page = browser.new_page(offline=True)
        page.set_content(reporting.render_house_report(result, "tf"))
        yield page


def axes():
    return Figure().add_subplot()


def line(ax, label):
    return next(line.get_xydata() for line in ax.lines if line.get_label() == label)


def test_it_opens_with_the_verdict_and_keeps_the_checks_apart(page, result):
    assert page.locator("h2").all_inner_texts()[:2] == ["Verdict", "Cautions"]
    verdict = page.locator(".verdict").inner_text()
    assert "Beyond the ultimate state" in verdict and "The weakest is storey 1" in verdict and "fail" not in verdict
    assert f"{result.verdict.multiples[-1]:.2f} ×" in verdict
    assert f"to {result.variants['multiple_beyond_ultimate'].max():.2f} (" in verdict
    assert "do not show compliance" in page.locator(".code-summary").inner_text()
    assert "not been validated against a test of a house" in page.locator("#verdict").inner_text()
    assert "lower bounds" in page.locator("#plans").inner_text()


def test_a_client_reads_a_few_pages_and_the_workings_follow(page):
    details = {"project": "Casa 1", "owner": "<i>", "address": "Lote 4, 1,250", "engineer": "E", "date": "1 May"}
    sheets = example_house()
    sheets["settings"] = [[row[0], details.get(row[0], row[1]), *row[2:]] for row in sheets["settings"]]
    sheets["storeys"][3][2], sheets["walls"][4][7] = "", "1"
    other = page.context.browser.new_page()
    other.set_content(reporting.render_house_report(result := assess_house(sheets, variants=False), "tf"))
    assert other.inner_text("h1") == "Seismic assessment: Casa 1"
    assert other.locator("#details dd").all_inner_texts() == list(details.values())
    order = other.eval_on_selector_all("section", "all => all.map(part => part.id)")
    assert order[:8] == ["verdict", "cautions", "plan", "rules", "advice", "not-checked", "signature", "annex"]
    text = other.inner_text("body")
    assert "Wall X2, number of columns: A wall with fewer" in text and "Storey 1 weighs" in text
    assert re.findall(r"kN|MPa|kPa|Sheet|[Rr]ow \d", text) == [] and result.house.notes
    # By hand: 1.0072, 0.137 and 0.9966 MPa are 10.271, 1.397 and 10.162 kgf/cm².
    assert "τ = 10.271 + 0.4897 τm0 + 0.5341 σ0 − 1.397 H/L − 10.162 Am/At" in text
    other.evaluate("() => document.querySelectorAll('#annex, #annex ~ *').forEach(part => part.remove())")
    assert len(re.findall(rb"/Type /Page\b", other.pdf(prefer_css_page_size=True))) <= 4


def test_the_verdict_says_which_mechanism_governs(result):
    rocking = assess_house(confined(BOX, [300, 300], masonry=2.0, coupling="none"), variants=False)
    assert "Flexure governs" in reporting.render_house_part("verdict", rocking)
    assert "Shear governs" in reporting.render_house_part("verdict", result)


def test_the_plan_shows_junctions_and_beams():
    ax = reporting.plot_storey(assess_house(confined(BOX, [300]), variants=False), ax=axes())
    beams = sorted(segment.round(2).tolist() for segment in ax.collections[-1].get_segments())
    assert beams == [[[2.93, 0], [4.57, 0]], [[2.93, 7], [4.57, 7]], [[3.5, 3.5], [6, 3.5]]]
    assert sorted(ax.lines[0].get_xydata().tolist()) == [[0, 0], [0, 3.5], [0, 7], [6, 7], [9, 0]]


def test_every_check_stands_once_under_its_verdict(page, result):
    counts = result.checks["verdict"].value_counts()
    for verdict, place in (("fail", "failed"), ("not checked", "unchecked"), ("pass", "passed")):
        assert page.locator(f"#{place} tbody tr").count() == counts[verdict] > 0


def test_every_assumption_and_setting_is_there(page, result):
    assert page.locator(".assumptions li").count() == len(result.assumptions)
    assert page.locator("#settings tbody tr").count() == len(result.settings)


def test_forces_are_in_tf(page):
    # By hand, with Ip = 0.75: 0.45 × 2.5 × 1.05 × 1600 kN / 4.5 = 420 kN = 42.83 tf, and 900 kN = 91.77 tf.
    assert page.locator("#forces tbody tr").first.locator("td").all_inner_texts()[1:4:2] == ["91.77", "42.83"]
    units = set(page.locator("th .unit").all_inner_texts())
    assert "(tf)" in units and "(kgf/cm²)" in units and not [unit for unit in units if "kN" in unit or "MPa" in unit]


def test_users_text_stays_text_and_every_figure_shows(page):
    assert "<b>casa</b>" in page.locator("h1").inner_text() and NAMES["X1"] in page.locator("#sizes").inner_text()
    assert page.locator("b, script").count() == 0
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * (4 + 4 + 1)
    assert not re.search(r'(src|href)="(?!data:|#)', page.content())


@pytest.mark.parametrize(("media", "width"), [("screen", 360), ("screen", 1280), ("print", 680)])  # A4 less margins
def test_it_fits(page, media, width):
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_all_its_words_are_translated(light, monkeypatch):
    class Shouting(dict):
        def get(self, message, default):
            return "§" + "§".join(re.findall(r"\{.*?\}", message))

    monkeypatch.setattr("cmw_ml.messages.language._catalogue", lambda code: Shouting())
    with language("es"):
        html = reporting.render_house_report(assess_house(replace(light_house(), name="1"), variants=False))
    figures = "".join(base64.b64decode(svg).decode() for svg in re.findall('base64,(.*?)"', html))
    text = re.sub("<style.*?</style>|<metadata.*?</metadata>|<.*?>|&\\w+;", " ", html + figures, flags=re.DOTALL)
    identifiers = " ".join([*light.settings["setting"], *light.settings["value"], light.basis, "Vmax dmax"])
    assert '<html lang="es">' in html
    assert set(re.findall("[A-Za-z]{4,}", text)) <= set(re.findall("[A-Za-z]{4,}", identifiers))


def test_a_light_house_with_no_code_has_no_bounds_and_no_checks(light):
    html = reporting.render_house_report(light)
    assert "No wall cracks" in html and "No code was chosen" in html and "lower bounds" not in html
    assert "with Eq. 8 in MPa: τ = " in html


def test_a_light_roof_is_said_once_and_gets_no_plan_of_the_pushover():
    sheets = example_house()
    for row in sheets["storeys"][3:]:
        row[-1] = "light"
    opening = reporting.render_house_report(assess_house(sheets)).partition('id="annex"')[0]
    assert opening.count("A light roof is no rigid floor") == 1
    assert "Pushover: drift" not in opening and "Code checks: highest" in opening


def test_no_verdict(monkeypatch):
    fail_along_x(monkeypatch)
    html = reporting.render_house_report(assess_house(make_house(lopsided(2), [900, 700], **PERU)))
    assert "No verdict" in html and "did not converge" in html and "The weakest" not in html
    assert not re.search(r">(nan|None|&lt;NA&gt;)<", html)


def test_the_plan_is_to_scale_and_hatches_what_fails(result):
    ax = reporting.plot_storey(result, 1, "check_ratio", axes())
    boxes = [(path.get_extents(), walls.get_hatch()) for walls in ax.collections[:-1] for path in walls.get_paths()]
    assert ax.get_aspect() == 1
    assert sorted(max(box.size) for box, _ in boxes) == pytest.approx([2.4, 2.8, 3.0, 3.3, 3.6, 4.6, 5.5])
    failed = result.checks.query("storey == 1 and verdict == 'fail'")["specimen"].nunique()
    assert sum(bool(hatch) for _, hatch in boxes) == failed > 0
    assert line(ax, "Centre of mass").tolist() == [[4.5, 3.5]]


def test_bars_stand_in_for_a_plan(light):
    house = replace(light.house, walls=light.house.walls.drop(columns=["x", "y"]))
    result = assess_house(house, variants=False)
    widths = [bar.get_width() for bar in reporting.plot_storey(result, ax=axes()).patches]
    assert widths == sorted(result.walls["drift_ratio"], reverse=True)
    assert "bars stand in" in reporting.render_house_part("plans", result)


def test_an_elastic_performance_point_lies_on_the_spectrum(light):
    ax = reporting.plot_demand(light, "X", axes())
    ((displacement, acceleration),) = line(ax, "Performance point")
    assert np.interp(displacement, *line(ax, "Elastic spectrum").T) == pytest.approx(acceleration)
    # With one storey Γ is 1, so the capacity is the base shear over the weight.
    peaks = light.performance.query("direction == '+X'")["peak_base_shear_kN"] / 300
    assert np.isclose(peaks, line(ax, "Capacity")[:, 1].max()).any()


def test_a_short_table_is_drawn_as_far_as_it_goes(light):
    class Short(Spectrum):
        def elastic(self, periods):
            check_range("The period", np.max(periods), 0, 0.6)
            return super().elastic(periods)

    result = assess_house(replace(light.house, spectrum=Short(0.1, 1.2, 0.15, 0.5, 2)), variants=False)
    # By hand, at 0.6 s: Sa = 0.3 × 0.5 / 0.6 = 0.25 g, and Sd = 0.25 × 9810 × (0.6 / 2π)² = 22.4 mm.
    last = line(reporting.plot_demand(result, "X", axes()), "Elastic spectrum")[-1]
    assert last == pytest.approx([22.4, 0.25], rel=0.05)


def test_capacity_is_converted(light):
    si, tf = (reporting.plot_capacity(light, "Y", axes(), units) for units in ("si", "tf"))
    assert tf.get_ylabel() == "Base shear (tf)"
    assert line(tf, "uniform, e 0") * [1, TF] == pytest.approx(line(si, "uniform, e 0"))


def test_a_figure_as_text(light):
    def draw(ax):
        reporting.plot_variants(light, ax)

    svg, png = (base64.b64decode(reporting.figure_uri(draw, kind=kind).split(",")[1]) for kind in ("svg", "png"))
    assert "As given" in "".join(ElementTree.fromstring(svg).itertext()) and png.startswith(b"\x89PNG")


def test_bad_choices_are_refused(light):
    with pytest.raises(InputError, match="storey from 1 to 1"):
        reporting.plot_storey(light, 2)
    with pytest.raises(InputError, match="Choose X or Y"):
        reporting.plot_capacity(light, "Z")
    with pytest.raises(InputError, match="si or tf"):
        reporting.render_house_report(light, "psi")


def test_a_thousand_walls():
    plan = plan_of((f"W{at}", "XY"[at % 2], 4 * (at % 25), 4 * (at // 25), 3, 0.14) for at in range(250))
    house = make_house(stacked(plan, 4), [9000] * 4, size=(96_000, 36_000), accidental_eccentricity=0, **PERU)
    result = assess_house(house, variants=False)
    html = reporting.render_house_report(result)
    assert html.count(">W249<") >= 3 * 4 and len(html) < 4e6
    assert len(reporting.plot_storey(result, ax=axes()).texts) == 2 * 10

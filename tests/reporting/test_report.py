"""The report in headless Chromium, offline."""

import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from cmw_ml.reporting.equation import written_equation
from cmw_ml.reporting.report import equation
from cmw_ml.study.results import load_results

from support.page import chromium_path


@pytest.fixture(scope="module")
def browser():
    if not (chromium := chromium_path()):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--host-resolver-rules=MAP * ~NOTFOUND"])


@pytest.fixture
def page(browser, study, tmp_path):
    page, requested = browser.new_page(offline=True), []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(shutil.copy(study / "reports" / "report.html", tmp_path / "alone.html").as_uri())
    assert [url for url in requested if not url.startswith("data:")] == [page.url]
    yield page
    page.close()


@pytest.mark.parametrize("width", [360, 1280])
def test_page_fits_the_screen_and_shows_its_figures(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 13
    declaration = page.locator(".declaration").first
    assert "Simulated walls are not tests" in declaration.inner_text() and declaration.bounding_box()["y"] < 400


def test_tables_fit_a_printed_page(page):
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 672, "height": 1000})  # A4 less its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 672


def test_equation_ranking_and_one_figure_come_first_and_are_the_results(page, study):
    results = load_results(study)
    mae = results.metrics["by_campaign"]["svm"]["mae"]
    assert page.locator("h2:has(~ nav)").all_inner_texts() == ["The equation", "The best models"]
    assert page.locator("figure:has(~ nav)").count() == 1
    assert page.locator("#equation + p").inner_text() == written_equation(results).text
    assert f"{mae:.3f}" in page.locator("#ranking .chosen").inner_text()
    assert f"on unseen campaigns is {mae:.3f} MPa" in page.locator("#models + p").inner_text()
    assert f"{mae:.3f}" in page.locator("#protocols .chosen").inner_text()


def test_users_text_stays_text(page):
    assert "<b>" in page.locator("#worst").inner_text()
    assert page.locator("b, script").count() == 0


def test_equation_leaves_out_what_was_not_estimated():
    terms = pd.DataFrame(
        {"term": ["intercept", "tau_m0", "f_y", "h_over_l"], "coefficient": [1, 0.48971, None, -0.137]}
    )
    assert equation(terms) == "τ = 1 + 0.4897 τm0 − 0.137 H/L"


def test_contents_lead_to_every_section(page):
    links = page.eval_on_selector_all("nav a", "links => links.map(a => document.querySelector(a.hash).innerText)")
    assert links == page.locator("nav ~ h2").all_inner_texts()


def test_formula_has_its_name_and_its_identifier_once(page):
    text = page.locator("body").inner_text().replace(page.locator("pre").inner_text(), "")
    assert "Moroni et al. 1996" in text and text.count("moroni_1996") == 1

"""Drawing a house, in Firefox."""

import pytest

from cmw_ml.house import assess_house
from cmw_ml.learning.predictors.published import published_predictor

from support.firefox import firefox_path, running_firefox
from support.page import assert_rounded

SHEETS = "() => Object.fromEntries(JSON.parse(sessionStorage.state).house.sheets)"
MULTIPLES = "() => [...document.querySelectorAll('.multiples strong')].map((each) => each.textContent)"


@pytest.mark.skipif(not firefox_path(), reason="Firefox is not installed")
def test_a_house_is_drawn_and_assessed_in_firefox(server):
    with running_firefox(firefox_path()) as tab:
        tab.open(f"{server.url}?language=en#house")
        tab.click("#new-house")
        tab.drag((0, 0), (0, 6))
        tab.drag((5, 0), (5, 6))
        tab.drag((0, 6), (5, 6))
        tab.drag((0, 0), (3, 0))
        tab.type("3.85\t0.23\n")
        for missing_value in ("30", "4\n", "S3\n", "King Kong i\n"):
            tab.click("#missing button")
            tab.type(missing_value)
        sheets = tab.evaluate(SHEETS)
        multiples = tab.evaluate(MULTIPLES)

    assert [row[3:7] for row in sheets["walls"][2:6]] == [
        ["0", "3", "6", "0.13"],
        ["5", "3", "6", "0.13"],
        ["2.5", "6", "5", "0.13"],
        ["1.9250", "0", "3.85", "0.23"],
    ]
    settings = {name: value for name, value, *_ in sheets["settings"]}
    assert [settings[name] for name in ("zone", "soil", "brick")] == ["4", "S3", "king_kong_industrial"]
    assert_rounded(multiples, assess_house(sheets, published_predictor()).valid_verdict.multiples)

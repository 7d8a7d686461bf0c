"""Drawing a house, in Chromium."""

import io

import pandas as pd
from PIL import Image

from cmw_ml.cli.main import main

from support.page import assert_rounded

#: Fourteen walls that no mirror would give, by their ends in m.
WALLS = [
    *(((0, 0), (2.8, 0)), ((4.7, 0), (7.5, 0)), ((0, 3.5), (3.2, 3.5)), ((4.5, 3.5), (7.5, 3.5))),
    *(((0, 6.5), (3.2, 6.5)), ((7.5, 6.5), (4.5, 6.5)), ((0, 10), (3, 10)), ((5, 10), (7.5, 10))),
    *(((0, 0), (0, 5)), ((0, 5), (0, 10)), ((7.5, 0), (7.5, 5)), ((7.5, 10), (7.5, 5))),
    *(((3.2, 3.5), (3.2, 6.5)), ((4.5, 6.5), (4.5, 8.5))),
]
COUNT = """() => {
  window.actions = 0;
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => (window.actions += 1), true);
  addEventListener("change", ({ target }) => (window.actions += 2 * target.matches("select")), true);
}"""


def wall_rows(tab):
    return [row[:7] for row in next(iter(tab.sheets().values())) if row[2] in ("X", "Y")]


def test_fourteen_walls_in_two_storeys_take_under_sixty_actions(open_tab, tmp_path):
    """An action is a click, a drag or a key. A choice from a list is two."""
    tab = open_tab("es-PE", view="house")
    tab.page.evaluate(COUNT)
    tab.click("#new-house")
    for start, end in WALLS:
        tab.drag(start, end)
    tab.settle()
    tab.page.click("#cell-1-2-3")
    tab.page.keyboard.type("75")
    tab.click("#plan-copy")
    for name, value in {"zone": "4", "soil": "S1", "brick": "king_kong_industrial"}.items():
        tab.choose(tab.setting(name), value)
    assert tab.page.evaluate("window.actions") == 25 and tab.has(".verdict")

    workbook = tab.download("#download-workbook", tmp_path)
    assert main(["house", str(workbook), "--out", str(tmp_path / "out"), "--model", "published"]) == 0
    variants, links = (pd.read_csv(tmp_path / "out" / f"{name}.csv") for name in ("variants", "links"))
    assert_rounded(tab.texts(".multiples strong")[-1:], variants["multiple_beyond_ultimate"][:1])
    for row, ((x1, y1), (x2, y2)) in zip(wall_rows(tab), WALLS, strict=True):
        assert_rounded(row[3:6], [(x1 + x2) / 2, (y1 + y2) / 2, abs(x2 - x1 + y2 - y1)])
    for kind, number in links.query("storey == 2")["kind"].value_counts().items():
        assert tab.page.locator(f"#plan .{kind}").count() == number
    failing = pd.read_csv(tmp_path / "out" / "walls.csv").query("storey == 1 and check_ratio > 1")["specimen"]
    tab.choose("#plan-storey", "1")
    drawn = tab.page.eval_on_selector_all("#plan .failing", "all => all.map(wall => wall.dataset.name)")
    assert sorted(drawn) == sorted(failing) != []


def test_typed_lengths_dragging_deleting_mirroring_and_undo(open_tab):
    tab = open_tab(view="house")
    keys, mouse = tab.page.keyboard, tab.page.mouse
    tab.click("#new-house")
    mouse.click(*tab.on_plan(0, 4))
    mouse.move(*tab.on_plan(0, 3))
    keys.type("3,85\n")
    tab.drag((3, 0), (1, 0))
    keys.type("2.45\n")
    tab.settle()
    assert wall_rows(tab) == [
        ["Y1", "1", "Y", "0", "2.0750", "3.85", "0.13"],
        ["X1", "1", "X", "1.7750", "0", "2.45", "0.13"],
    ]
    tab.click("#tool-select")
    tab.drag((3, 0), (3.5, 0.4))
    tab.settle()
    tab.drag((0, 2), (-1, 2))
    tab.settle()
    assert [row[3:6] for row in wall_rows(tab)] == [["-1", "2.0750", "3.85"], ["2.0250", "0", "2.95"]]
    tab.page.fill("#plan-position", "4")
    tab.click("#plan-mirror")
    assert [row[0] + row[3] for row in wall_rows(tab)[2:]] == ["Y29", "X25.9750"]
    mouse.click(*tab.on_plan(9, 2))
    keys.press("Delete")
    tab.settle()
    assert len(wall_rows(tab)) == tab.page.locator("#plan .wall").count() == 3
    keys.press("Control+z")
    tab.settle()
    assert len(wall_rows(tab)) == tab.page.locator("#plan .wall").count() == 4


def test_the_plan_and_the_checks_do_not_wait_for_the_pushover(open_tab):
    tab, held = open_tab(view="house"), []
    tab.click("#example")
    checks, multiples = tab.text("#checks-now"), tab.texts(".multiples strong")
    tab.page.route("**/view/*", lambda r: r.continue_() if r.request.post_data_json["quick"] else held.append(r))
    with tab.page.expect_request(lambda request: "/view/" in request.url and not request.post_data_json["quick"]):
        tab.page.fill("#cell-0-11-6", "0.1")
    assert tab.text("#checks-now") != checks and tab.has("#plan .failing[data-name=Y1]")
    assert tab.has("#results[aria-busy=true]") and tab.texts(".multiples strong") == multiples
    held[0].continue_()
    tab.settle()
    assert tab.texts(".multiples strong") != multiples


def test_an_image_is_scaled_by_one_length_and_never_sent(open_tab):
    tab, sizes, picture = open_tab(view="house"), [], io.BytesIO()
    tab.click("#new-house")
    tab.page.on("request", lambda request: sizes.append((request.url, request.post_data or "")))
    Image.effect_noise((600, 400), 60).save(picture, "PNG")
    tab.page.set_input_files("#plan-image", {"name": "plan.png", "mimeType": "image/png", "buffer": picture.getvalue()})
    tab.page.wait_for_selector("#plan image")
    for x in (3, 9):  # It starts 12 m wide.
        tab.page.mouse.click(*tab.on_plan(x, 2))
    tab.page.keyboard.type("4,5\n")
    box, (left, bottom), (right, _) = (
        tab.page.locator("#plan image").bounding_box(),
        *map(tab.on_plan, (-2.25, 6.75), (-1.5, 0)),
    )
    assert abs(box["x"] - left) + abs(box["x"] + box["width"] - right) + abs(box["y"] + box["height"] - bottom) < 6
    tab.drag((0, 0), (3, 0))
    tab.settle()
    tab.reload()
    sent = [(url, body) for url, body in sizes if url.startswith("http")]
    assert tab.has("#plan image") and not any("/upload" in url or "image/" in body for url, body in sent)

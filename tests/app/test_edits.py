"""An edit goes where it was meant, in Chromium."""

from contextlib import contextmanager

import pytest

from support.page import Tab

PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
#: A test here needs the sheets and the plan, and not the pushover.
WAIT_FOR_CHECKS = "() => document.querySelector('#checks-now[aria-busy=false]')"


class QuickTab(Tab):
    """A tab whose steps wait for the plan and the checks alone."""

    def settle(self):
        self.page.wait_for_function(WAIT_FOR_CHECKS)

    def walls(self):
        """Return each wall's x, y, length and thickness, by its name and storeys."""
        return {(row[0], row[1]): row[3:7] for row in self.sheets()["walls"] if row[2] in ("X", "Y")}

    def storeys(self):
        return self.page.locator("#plan-storey option").count()

    def click_plan(self, x, y):
        self.page.mouse.click(*self.on_plan(x, y))

    def type(self, text):
        """Type the text, with the Tab key for each tab in it."""
        for character in text:
            self.page.keyboard.press("Tab" if character == "\t" else character)

    def type_over(self, selector, text):
        self.page.click(selector, click_count=3)
        self.page.keyboard.type(text)

    def double_click(self, selector):
        """The second click comes after the answer to the first, as it does on a fast machine."""
        self.click(selector)
        self.page.mouse.down(click_count=2)
        self.page.mouse.up(click_count=2)
        self.settle()

    def focused(self):
        return "#" + self.page.evaluate("document.activeElement.id")

    @contextmanager
    def slow_program(self):
        """Keep back the program's answers until the block ends."""
        self.page.evaluate("""() => {
          const { fetch } = window;
          const resumed = new Promise((resolve) => (window.resume = resolve));
          window.fetch = (...request) => resumed.then(() => fetch(...request));
        }""")
        yield
        self.page.evaluate("window.resume()")
        self.settle()


@pytest.fixture
def open_house(open_tab):
    def open_house(button, **options):
        tab = open_tab(view="house", kind=QuickTab, **options)
        tab.click(button)
        return tab

    return open_house


def test_a_size_goes_to_the_wall_that_was_selected_when_typing_began(open_house):
    tab = open_house("#example")
    keys = tab.page.keyboard
    expected = tab.walls()

    tab.click_plan(6, 6.5)
    tab.type_over("#plan-thickness", "0.15")
    tab.click_plan(6.2, 10)
    tab.settle()
    expected["X6", "1-2"][3] = "0.15"
    assert tab.walls() == expected
    assert (tab.text("#plan-owner"), tab.value("#plan-thickness")) == ("X8", "0.23")

    tab.type("2\t0.14\t")
    tab.settle()
    expected["X8", "1-2"] = ["5.9", "10", "2", "0.14"]
    assert tab.walls() == expected

    tab.type_over("#plan-length", "7")
    keys.press("Escape")
    tab.page.focus("#plan-length")
    tab.type("\t\t")
    tab.settle()
    assert tab.walls() == expected


def test_undo_stays_on_its_storey_and_a_double_click_acts_once(open_house):
    tab = open_house("#example")
    original = tab.walls()
    tab.choose("#plan-storey", "2")
    tab.drag((2.8, 0), (3.5, 0))
    tab.settle()
    tab.click("#undo")
    assert tab.value("#plan-storey") == "2"
    tab.drag((2.8, 0), (3.2, 0))
    tab.settle()
    assert tab.walls()["X1", "1"][2] == "2.8"
    assert tab.walls()["X1", "2"][2] == "3.2"

    tab.double_click("#plan-copy")
    assert tab.storeys() == 3
    tab.double_click("#plan-remove-storey")
    assert tab.storeys() == 2
    tab.click("#plan-remove-storey")
    assert tab.walls() == {(name, "1"): sizes for (name, _), sizes in original.items()}
    assert tab.page.is_disabled("#plan-remove-storey")

    tab.page.dblclick("#plan-mirror")
    tab.settle()
    assert max(float(x) for x, *_ in tab.walls().values()) == 15


def test_a_double_click_starts_one_study(open_tab):
    tab = open_tab(view="tests")
    tab.click("#example-database")
    actions = []

    def answer_without_acting(route):
        call = route.request.post_data_json
        actions.append(call.get("action"))
        route.continue_(post_data=call | {"action": ""})

    tab.page.route("**/view/*", answer_without_acting)
    tab.page.dblclick("#study")
    tab.settle()
    assert len(actions) == 1


def test_a_list_takes_a_whole_name_and_arrows_only_move(open_house):
    tab = open_house("#example")
    keys = tab.page.keyboard
    sheets = tab.sheets()

    tab.page.focus(tab.setting("spectrum"))
    for key in ["End", "Shift+ArrowDown", *["ArrowDown"] * 7, "ArrowUp"]:
        keys.press(key)
    tab.settle()
    assert tab.focused() == tab.setting("coupling")
    assert tab.sheets() == sheets

    tab.page.focus(tab.setting("soil"))
    keys.type("S3")
    tab.settle()
    assert ["soil", "S3"] in [row[:2] for row in tab.sheets()["settings"]]

    tab.page.focus(tab.setting("zone"))
    with tab.slow_program():
        keys.type("2\ns2\n1.3")
    assert [tab.value(tab.setting(name)) for name in ("zone", "soil", "importance")] == ["2", "S2", "1.3"]


def test_the_main_actions_are_a_few_keys_from_any_cell(open_house):
    tab = open_house("#example")
    keys = tab.page.keyboard
    tab.page.wait_for_selector("#download-report")
    tab.page.focus("#cell-0-5-3")
    for key in ("Escape", "Tab", "Enter"):
        keys.press(key)
    assert tab.focused() == "#plan"

    tab.page.focus("#cell-0-5-3")
    for key in ("Escape", "Enter"):
        keys.press(key)
    reached = []
    for _ in range(4):
        keys.press("Tab")
        reached.append(tab.focused())
    assert "#download-report" in reached


def test_a_finger_moves_only_a_wall_that_it_has_tapped(open_house):
    tab = open_house("#example", width=390, has_touch=True)
    tab.page.locator("#plan").scroll_into_view_if_needed()
    screen = tab.page.context.new_cdp_session(tab.page)
    original = tab.walls()

    def swipe_from_x3():
        x, y = tab.on_plan(1.6, 3.5)
        for kind, rise in (("touchStart", 0), ("touchMove", 20), ("touchMove", 40)):
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        tab.settle()

    swipe_from_x3()
    assert tab.walls() == original
    tab.page.touchscreen.tap(*tab.on_plan(1.6, 3.5))
    assert tab.text("#plan-owner") == "X3"
    swipe_from_x3()
    assert float(tab.walls()["X3", "1-2"][1]) > 4


def test_a_new_house_says_what_is_missing_and_keeps_what_is_drawn(open_house):
    tab = open_house("#new-house")
    assert "gap at each door and window" in tab.text("#plan-hint")
    assert tab.texts("#missing button") == ["Walls", "Plan area", "Zone", "Soil", "Brick"]

    with tab.slow_program():
        tab.drag((0, 0), (3.5, 0))
        tab.type_over("#plan-thickness", "0.23")
        tab.drag((0, 9), (3.4, 9))
    assert tab.walls() == {("X1", "1"): ["1.75", "0", "3.5", "0.23"], ("X2", "1"): ["1.7", "9", "3.4", "0.23"]}
    assert tab.has(tab.setting("zone") + ".doubtful")

    tab.click("#missing button:text('Soil')")
    assert tab.focused() == tab.setting("soil")
    tab.page.keyboard.type("S1\n")
    tab.settle()
    tab.click("#missing button:text('Plan area')")
    tab.page.keyboard.type("75")
    tab.settle()
    assert tab.texts("#missing button") == ["Zone", "Brick", "⚠ Other problems: 1"]  # No wall runs along Y.


def test_a_first_paste_keeps_the_header_and_keys_wait_for_a_new_row(open_house):
    tab = open_house("#new-house")
    keys = tab.page.keyboard
    header = tab.sheets()["walls"][1]
    assert tab.has("#cell-0-2-0")
    tab.page.focus("#cell-0-1-0")
    tab.page.evaluate(PASTE, "A\t1\tX\t1\t0\t2\t0.13\n")
    tab.settle()
    assert tab.sheets()["walls"][1] == header
    assert list(tab.walls()) == [("A", "1")]

    tab.page.focus("#cell-0-2-0")
    with tab.slow_program():
        tab.type("\nB\t1\tY\t0\t1\t29")
        keys.press("Backspace")
        tab.type("\nC\t1\tX")
    with tab.slow_program():
        tab.page.click("#add-row-0")
        tab.type("D 1\t1\tY")
    assert list(tab.walls()) == [("A", "1"), ("B", "1"), ("C", "1"), ("D 1", "1")]
    assert tab.walls()["B", "1"] == ["0", "1", "2", ""]


def test_the_details_are_plain_text_fields(open_house):
    tab = open_house("#example")
    tab.click("#report-details")
    expected = tab.sheets()
    sheet, row, column = map(int, tab.setting("address").split("-")[1:])
    list(expected.values())[sheet][row][column] = "Av. Sol 12 Cusco Peru"

    tab.page.click(tab.setting("address"))
    tab.page.evaluate(PASTE, "Av. Sol 12\r\nCusco\tPeru\n")
    tab.page.keyboard.press("Control+d")
    tab.page.keyboard.press("Control+Delete")
    tab.settle()
    assert tab.sheets() == expected

    tab.click("#new-house")
    assert tab.page.is_visible("#earlier") and tab.value("#earlier") == ""


def test_a_refused_thickness_is_dropped_and_the_status_fits_a_phone(open_house):
    tab = open_house("#new-house", locale="es-PE", width=390)

    def enter_thickness(text):
        tab.page.click("#plan-thickness")
        tab.page.keyboard.type(text + "\n")
        tab.settle()

    def draw_at(y):
        tab.page.locator("#plan").scroll_into_view_if_needed()
        tab.drag((0, y), (4, y))
        tab.settle()

    enter_thickness("9")
    draw_at(0)
    assert tab.has("#errors") and tab.value("#plan-thickness") == "0.13"
    enter_thickness("0.24")
    draw_at(0)
    enter_thickness("0.10.243")
    assert tab.has("#errors")
    draw_at(6)
    walls, *_ = tab.sheets().values()
    assert [row[6] for row in walls if row[2] == "X"] == ["0.24", "0.24"]

    tab.click("#example")
    assert tab.text("#plan-status")
    assert tab.page.eval_on_selector("#plan-status", "line => line.scrollWidth <= line.clientWidth")

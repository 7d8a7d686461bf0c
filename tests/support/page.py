"""The page's server on loopback, and a tab that uses it as a person would."""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pandas as pd

from cmw_ml.cli.main import main
from cmw_ml.house.columns import role_of
from cmw_ml.house.inputs.settings_sheet import setting_of
from cmw_ml.messages.language import language, tr

PATIENCE = 180  # Seconds; only a fault uses them up.
#: The form's example, as a row of a wall table.
WALL = {
    **{"height": 2400, "length": 3000, "thickness": 130, "axial_load": 90, "tau_m0": 0.65, "f_m": 5.5},
    **{"column_width": 200, "column_count": 2, "column_steel_area": 516, "f_c": 21, "f_y": 420},
}
KN_PER_TF = 9.80665
#: Playwright's own wait soon slows to two looks a second, which would delay every long step.
WAIT_FOR_RESULTS = """async (patience) => {
  const deadline = performance.now() + patience;
  while (!document.querySelector("#results[aria-busy=false]")) {
    if (performance.now() > deadline) throw new Error("The results are still busy.");
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}"""


def chromium_path():
    """The build with no window comes first, since it opens a tab several times as fast."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@contextmanager
def running_app(*arguments, port=0):
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder) / "log").open("w") as stream:
        command = [sys.executable, "-m", "cmw_ml", "app", "--no-browser", "--port", str(port), *map(str, arguments)]
        with subprocess.Popen(command, stderr=stream) as process:
            try:
                address = re.compile(r"(http://127\.0\.0\.1:(\d+)/) ")
                until(lambda: address.search(log.read_text()) or process.poll() is not None)
                found = address.search(log.read_text())
                assert found, log.read_text()
                yield SimpleNamespace(url=found[1], port=int(found[2]), pid=process.pid, log=log)
            finally:
                process.terminate()


def command_table(folder, *arguments):
    """What a command writes with --out."""
    assert main([*map(str, arguments), "--out", str(folder / "command.csv")]) == 0
    return pd.read_csv(folder / "command.csv")


def wall_file(folder, **changes):
    pd.DataFrame([WALL | changes]).to_csv(folder / "wall.csv", index=False)
    return folder / "wall.csv"


def assert_rounded(texts, values):
    """Each text is its value, to as many decimals as it shows."""
    texts, values = list(texts), list(values)
    assert texts
    for text, value in zip(texts, values, strict=True):
        number = re.search(r"-?\d+(?:\.(\d+))?", text.replace("−", "-"))
        assert abs(float(number[0]) - value) <= 0.5001 * 10 ** -len(number[1] or ""), (text, value)


class Tab:
    """Each step waits until the page has caught up with it."""

    def __init__(self, page, url, code):
        self.page, self.code = page, code
        page.set_default_timeout(1000 * PATIENCE)
        page.goto(url)
        self.settle()

    def settle(self):
        self.page.evaluate(WAIT_FOR_RESULTS, 1000 * PATIENCE)

    def words(self, message, **values):
        with language(self.code):
            return tr(message, **values)

    def view(self, name):
        self.page.click(f'nav a[href="#{name}"]')
        self.page.wait_for_selector(f'nav a[href="#{name}"][aria-current]')
        self.settle()

    def click(self, selector):
        self.page.click(selector)
        self.settle()

    def fill(self, selector, text):
        self.page.fill(selector, text)
        self.settle()

    def choose(self, selector, value):
        self.page.select_option(selector, value)
        self.settle()

    def switch_language(self):
        self.code = "en" if self.code == "es" else "es"
        with self.page.expect_navigation():
            self.page.select_option("#language", self.code)
        self.settle()

    def reload(self):
        self.page.reload()
        self.settle()

    def upload(self, path):
        self.page.set_input_files("#upload", path)
        self.settle()

    def download(self, selector, folder):
        with self.page.expect_download() as started:
            self.click(selector)
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path

    def has(self, selector):
        return self.page.locator(selector).count() > 0

    def text(self, selector):
        assert self.has(selector), self.page.inner_text("body")
        return " ".join(self.page.locator(selector).first.text_content().split())

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def column(self, table, number):
        return self.texts(f"#{table} tbody td:nth-child({number})")

    def value(self, selector):
        return self.page.input_value(selector)

    def remark(self, selector):
        """The remedy or doubt that is tied to a control."""
        return self.text("#" + self.page.get_attribute(selector, "aria-describedby").split()[0])

    def cells(self):
        return self.page.eval_on_selector_all(".sheet [id^=cell-]", "cells => cells.map(cell => [cell.id, cell.value])")

    def on_plan(self, x, y):
        """The place on the screen of a point of the plan, in m."""
        plan = self.page.locator("#plan")
        box, (middle_x, middle_y, scale) = (
            plan.bounding_box(),
            (float(plan.get_attribute(f"data-{name}")) for name in ("x", "y", "scale")),
        )
        return box["x"] + box["width"] / 2 + (x - middle_x) * scale, box["y"] + box["height"] / 2 - (
            y - middle_y
        ) * scale

    def drag(self, start, end):
        """It does not wait for the answer, as a person would not."""
        self.page.mouse.move(*self.on_plan(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.on_plan(*end), steps=3)
        self.page.mouse.up()

    def sheets(self):
        return dict(self.page.evaluate("JSON.parse(sessionStorage.state).house.sheets"))

    def setting(self, name):
        """The selector of the cell that holds a setting's value."""
        at, rows = next(
            (at, rows) for at, (title, rows) in enumerate(self.sheets().items()) if role_of(title) == "settings"
        )
        return f"#cell-{at}-{[setting_of(row[0]) for row in rows].index(name)}-1"

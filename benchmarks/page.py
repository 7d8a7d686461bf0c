"""From a changed field or cell to the redrawn result in Chromium, beside `cmw-ml predict` for the same wall.

Each time is the median by the page's own clock, from the input event until the new figures are decoded and a frame is
drawn. It includes the pause in which the page waits for more typing.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from measuring import CMW_ML, measure
from support.page import Tab, chromium_path, running_app, wall_file

_REDRAW = """async ([selector, text]) => {
  const [field, results] = [document.querySelector(selector), document.getElementById("results")];
  const [before, start] = [results.textContent, performance.now()];
  field.value = text;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  await new Promise((done) => {
    new MutationObserver(() => results.ariaBusy === "false" && done()).observe(results, { attributes: true });
  });
  const images = [...results.querySelectorAll("img")];
  await Promise.all(images.map((image) => image.decode()));
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  if (!images.length || results.textContent === before) throw new Error("Nothing was redrawn.");
  return (performance.now() - start) / 1000;
}"""


def redraws(page: Page, selector: str, repeats: int) -> str:
    times = [page.evaluate(_REDRAW, [selector, f"{2.5 + at / 100:.2f}"]) for at in range(repeats)]
    return f"{statistics.median(times):5.2f} s (first {times[0]:.2f}, slowest of {repeats} {max(times):.2f})"


def main() -> None:
    with running_app() as app, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium_path()).new_page(locale="en")
        tab = Tab(page, app.url, "en")
        print(f"A changed wall            {redraws(page, '[name=length]', 21)}; the target is about 0.5 s")
        tab.view("house")
        tab.click("#example")
        print(f"A changed example house   {redraws(page, '#cell-0-4-5', 7)}")
    with tempfile.TemporaryDirectory() as folder:
        cost = measure(*CMW_ML, "predict", wall_file(Path(folder)), "--model", "published", repeats=5)
    print(f"cmw-ml predict, one wall  {cost.seconds:5.2f} s, for the strength alone")


if __name__ == "__main__":
    main()

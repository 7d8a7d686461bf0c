"""From a changed field or cell, or a dragged wall, to the redrawn result in Chromium, beside `cmw-ml predict`.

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


_DRAG = """async (shift) => {
  const [plan, checks, results] = ["plan", "checks-now", "results"].map((id) => document.getElementById(id));
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const ready = (part) => new Promise((done) => {
    new MutationObserver(() => part.ariaBusy === "false" && done()).observe(part, { attributes: true });
  });
  const box = () => plan.querySelector("[data-name=X3] line").getBoundingClientRect();
  const [before, times] = [box(), []];
  const send = (type, down) => plan.dispatchEvent(new PointerEvent(type, {
    pointerId: 1, clientX: before.x + before.width / 2, clientY: before.y + before.height / 2 + down,
  }));
  send("pointerdown", 0);
  let start = performance.now();
  send("pointermove", shift);
  await frame();
  times.push(performance.now() - start);
  if (box().y === before.y) throw new Error("The wall did not move.");
  start = performance.now();
  send("pointerup", shift);
  for (const part of [checks, results]) {
    await ready(part);
    await frame();
    times.push(performance.now() - start);
  }
  return times.map((time) => time / 1000);
}"""


def drags(page: Page, repeats: int) -> str:
    times = zip(*(page.evaluate(_DRAG, 8 * (-1) ** at) for at in range(repeats)), strict=True)
    names = ("the plan follows", "the checks follow, target 0.5 s", "the pushover and its figures follow")
    lines = zip(names, times, strict=True)
    return "".join(f"\n  {statistics.median(each):5.2f} s (slowest {max(each):.2f}): {name}" for name, each in lines)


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
        print(f"A dragged wall of it{drags(page, 9)}")
    with tempfile.TemporaryDirectory() as folder:
        cost = measure(*CMW_ML, "predict", wall_file(Path(folder)), "--model", "published", repeats=5)
    print(f"cmw-ml predict, one wall  {cost.seconds:5.2f} s, for the strength alone")


if __name__ == "__main__":
    main()

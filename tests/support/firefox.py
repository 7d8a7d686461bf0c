"""Firefox with no window, driven through its own WebDriver BiDi socket. Playwright cannot drive a stock Firefox ESR."""

import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import websocket

from support.page import PATIENCE, WAIT_FOR_RESULTS, until

Point = tuple[float, float]

#: WebDriver's codes for the keys that `Firefox.type` takes as control characters.
_KEYS = {"\n": "\ue007", "\t": "\ue004"}
_CENTRE = """(selector) => {
  const element = document.querySelector(selector);
  element.scrollIntoView({ block: "nearest" });
  const box = element.getBoundingClientRect();
  return [box.x + box.width / 2, box.y + box.height / 2];
}"""
_ON_PLAN = """([x, y]) => {
  const plan = document.getElementById("plan");
  const box = plan.getBoundingClientRect();
  const { x: middleX, y: middleY, scale } = plan.dataset;
  return [box.x + box.width / 2 + (x - middleX) * scale, box.y + box.height / 2 - (y - middleY) * scale];
}"""


def firefox_path() -> str | None:
    """Return the path of the installed Firefox, or None."""
    return shutil.which("firefox-esr") or shutil.which("firefox")


class Firefox:
    """One tab, used with real pointer and key events."""

    def __init__(self, socket: websocket.WebSocket) -> None:
        self._socket = socket
        self._ids = count(1)
        self._send("session.new", capabilities={})
        self._tab = self._send("browsingContext.create", type="tab")["context"]
        self._send("browsingContext.setViewport", context=self._tab, viewport={"width": 1280, "height": 800})

    def _send(self, method: str, **parameters: Any) -> dict[str, Any]:
        self._socket.send(json.dumps({"id": next(self._ids), "method": method, "params": parameters}))
        answer = json.loads(self._socket.recv())
        assert answer["type"] == "success", answer
        return answer["result"]

    def evaluate(self, function: str, argument: Any = None) -> Any:
        """Call a JavaScript function in the page, and return its result."""
        expression = f"(async () => JSON.stringify(await ({function})({json.dumps(argument)}) ?? null))()"
        outcome = self._send("script.evaluate", expression=expression, target={"context": self._tab}, awaitPromise=True)
        assert outcome["type"] == "success", outcome
        return json.loads(outcome["result"]["value"])

    def settle(self) -> None:
        """Wait until the results are up to date."""
        self.evaluate(WAIT_FOR_RESULTS, 1000 * PATIENCE)

    def open(self, url: str) -> None:
        """Load the page."""
        self._send("browsingContext.navigate", context=self._tab, url=url, wait="complete")
        self.settle()

    def _perform(self, device: str, actions: list[dict[str, Any]]) -> None:
        source = {"type": device, "id": device, "actions": actions}
        self._send("input.performActions", context=self._tab, actions=[source])

    def _press_along(self, *points: Point) -> None:
        first, *others = [{"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in points]
        down = {"type": "pointerDown", "button": 0}
        up = {"type": "pointerUp", "button": 0}
        self._perform("pointer", [first, down, *others, up])

    def click(self, selector: str) -> None:
        """Click an element, and wait for the results."""
        self._press_along(self.evaluate(_CENTRE, selector))
        self.settle()

    def drag(self, start: Point, end: Point) -> None:
        """Drag between two points of the plan, in m."""
        self._press_along(self.evaluate(_ON_PLAN, start), self.evaluate(_ON_PLAN, end))

    def type(self, text: str) -> None:
        """Type the text, and wait for the results."""
        keys = [_KEYS.get(character, character) for character in text]
        self._perform("key", [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")])
        self.settle()


@contextmanager
def running_firefox(path: str) -> Iterator[Firefox]:
    """Start Firefox with a new profile, and stop it afterwards."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        log = Path(profile) / "log"
        command = [path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
        address = re.compile(r"WebDriver BiDi listening on (ws://\S+)\n")
        with log.open("w") as stream, subprocess.Popen(command, stdout=stream, stderr=stream) as process:
            try:
                until(lambda: address.search(log.read_text()) or process.poll() is not None)
                found = address.search(log.read_text())
                assert found, log.read_text()
                socket = websocket.create_connection(
                    f"{found[1]}/session", timeout=2 * PATIENCE, suppress_origin=True, http_no_proxy=["127.0.0.1"]
                )
                with closing(socket):
                    yield Firefox(socket)
            finally:
                process.terminate()

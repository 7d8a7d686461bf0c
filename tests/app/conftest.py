import pytest
from playwright.sync_api import sync_playwright

from support.page import Tab, chromium_path, running_app


@pytest.fixture(scope="session")
def server():
    with running_app() as app:
        yield app
        assert "Traceback" not in app.log.read_text()


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=chromium_path(), args=[rules])


@pytest.fixture
def open_tab(browser, server):
    """In every test, no script may fail, no dialog open, and no request go anywhere but to the server."""
    contexts, faults = [], []

    def open_tab(locale="en-GB", width=1280, view="wall", url=server.url, beside=None, kind=Tab, **options):
        viewport = {"width": width, "height": 800}
        contexts.append(
            beside.page.context if beside else browser.new_context(locale=locale, viewport=viewport, **options)
        )
        page, own = contexts[-1].new_page(), (url, f"blob:{url}", "data:")
        page.on("pageerror", faults.append)
        page.on(
            "dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else faults.append(dialog.dismiss())
        )
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        return kind(page, f"{url}#{view}", "es" if locale.startswith("es") else "en")

    yield open_tab
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture(params=["en-GB", "es-PE"])
def locale(request):
    """Both languages, for a test of what differs between them. Any other flow runs in one."""
    return request.param

"""Real JupyterLab, with its default settings, in the system's Chromium at laptop width."""

import shutil
import sys

import pytest
from course_files import NOTEBOOKS
from jupyter_servers import served
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000
BROWSERS = "chromium", "chromium-browser", "google-chrome"
OFFLINE = "--disable-background-networking", "--disable-component-update", "--disable-quic"
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def course(tmp_path_factory):
    return shutil.copytree(NOTEBOOKS, tmp_path_factory.mktemp("work") / "course")


@pytest.fixture(scope="session")
def server(course, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    settings = home / ".jupyter/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    # Its offer of news would cover a corner of the page.
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    with served([sys.executable, "-m", "jupyterlab"], course, home) as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    found = next(filter(None, map(shutil.which, BROWSERS)), None)
    assert found, f"Install Chromium: none of {', '.join(BROWSERS)} is on the PATH."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-gpu", *OFFLINE])


class Lab:
    def __init__(self, page):
        self.page = page
        self.notebook = page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)")

    def command(self, command, **arguments):
        self.page.evaluate(
            "async ([id, args]) => { await jupyterapp.commands.execute(id, args) }",
            [command, arguments],
        )

    def current(self, script):
        """Run `script` with `panel` as the notebook in front."""
        return self.page.evaluate(
            f"async () => {{ const panel = jupyterapp.shell.currentWidget; {script} }}"
        )

    def open(self, name):
        self.command("docmanager:open", path=name)
        self.current("await panel.context.ready; await panel.sessionContext.ready")

    def close(self):
        """Discard every change, and end every kernel."""
        self.page.evaluate("""async () => {
            for (const panel of [...jupyterapp.shell.widgets('main')]) {
                if (!panel.sessionContext) continue;
                await panel.sessionContext.ready;
                await panel.sessionContext.shutdown();
                panel.dispose();
            }
        }""")

    def cell(self, index):
        """Scroll to a cell. JupyterLab renders only those near the screen."""
        self.current(f"await panel.content.scrollToItem({index}, 'start')")
        return self.notebook.locator(f'.jp-Cell[data-windowed-list-index="{index}"]')

    def run_cell(self, index, source):
        cell = self.cell(index)
        self.current(f"panel.content.activeCellIndex = {index}; panel.content.deselectAll()")
        cell.locator(".cm-content").fill(source)
        self.page.keyboard.press("Control+Enter")
        return cell.locator(".jp-OutputArea")


@pytest.fixture(scope="session")
def window(server, browser):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(PATIENCE_MS)
    page.goto(server.url("lab"))
    page.wait_for_function("window.jupyterapp")
    page.evaluate("async () => { await jupyterapp.restored }")
    return Lab(page)


@pytest.fixture
def lab(window):
    yield window
    window.close()

"""Real JupyterLab, with its default settings, in the system's Chromium at laptop width."""

import shutil
import sys
from contextlib import contextmanager

from jupyter_servers import served
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000
BROWSERS = "chromium", "chromium-browser", "google-chrome"
OFFLINE = "--disable-background-networking", "--disable-component-update", "--disable-quic"
expect.set_options(timeout=PATIENCE_MS)


def lab_server(folder, home):
    settings = home / ".jupyter/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    # Its offer of news would cover a corner of the page.
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    return served([sys.executable, "-m", "jupyterlab"], folder, home)


@contextmanager
def chromium():
    found = next(filter(None, map(shutil.which, BROWSERS)), None)
    assert found, f"Install Chromium: none of {', '.join(BROWSERS)} is on the PATH."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-gpu", *OFFLINE])


class Lab:
    def __init__(self, browser, server, density=1):
        size = {"width": 1366, "height": 768}
        self.page = page = browser.new_page(viewport=size, device_scale_factor=density)
        page.set_default_timeout(PATIENCE_MS)
        page.goto(server.url("lab") + "&reset")
        page.wait_for_function("window.jupyterapp")
        page.evaluate("async () => { await jupyterapp.restored }")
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

"""A real Jupyter server on loopback, and Chromium to drive it."""

import json
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
from jupyter_support import PATIENCE, isolated_environment
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium")
_QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_QUIET_LAB = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LabApp.expose_app_in_browser=True",
    "--JupyterNotebookApp.expose_app_in_browser=True",
]
_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "extensionmanager-extension/plugin": {"enabled": False},
    "docmanager-extension/plugin": {"autosave": False},
}

expect.set_options(timeout=PATIENCE * 1000)


def eventually(find):
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


@contextmanager
def started_browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET_BROWSER)
        yield browser
        browser.close()


class Server:
    def __init__(self, folder, address, token):
        self.folder, self.address, self.token = folder, address, token

    def write(self, kernel, cells):
        """A new notebook, and its name."""
        name = f"{secrets.token_hex(4)}.ipynb"
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
        notebook.metadata.kernelspec = {"name": kernel, "display_name": kernel}
        nbformat.write(notebook, self.folder / name)
        return name


def _announced(runtime):
    """The server's address, once it has written all of it down."""
    for file in runtime.glob("jpserver-*.json"):
        try:
            return json.loads(file.read_text())["url"]
        except ValueError:
            return None
    return None


@contextmanager
def started_server(folder):
    for plugin, settings in _SETTINGS.items():
        file = folder / "jupyterlab_settings_dir" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(settings))
    (notebooks := folder / "notebooks").mkdir()
    token = secrets.token_hex(16)
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", f"--ServerApp.root_dir={notebooks}"]
    with (folder / "server.log").open("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options, *_QUIET_LAB],
            env=isolated_environment(folder) | {"JUPYTER_TOKEN": token},
            stdout=log,
            stderr=log,
        )
    try:
        eventually(lambda: process.poll() is not None or _announced(folder / "jupyter_runtime_dir"))
        assert process.poll() is None, (folder / "server.log").read_text()
        yield Server(notebooks, _announced(folder / "jupyter_runtime_dir"), token)
    finally:
        process.terminate()
        try:
            process.wait(PATIENCE)
        finally:
            process.kill()


class Lab:
    """One open notebook. Commands go through the application; the picker gets real clicks and keys."""

    def __init__(self, page, server, name):
        self.page, self.server, self.name = page, server, name
        self.cells = page.locator(".jp-Notebook .jp-CodeCell")
        self.pickers = page.locator(".sigma-picker")

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, given]) => { await jupyterapp.commands.execute(name, given) }", [name, arguments]
        )

    def panel(self, script, argument=None):
        return self.page.evaluate(
            f"async (it) => {{ const panel = jupyterapp.shell.currentWidget; {script} }}", argument
        )

    def wait_for_kernel(self):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"{kernel}?.connectionStatus === 'connected' && {kernel}.status === 'idle'")

    def run(self, number):
        self.panel("panel.content.deselectAll(); panel.content.activeCellIndex = it", number)
        self.command("notebook:run-cell")

    def source(self, number):
        return self.panel("return panel.content.widgets[it]?.model.sharedModel.getSource()", number)

    def set_source(self, number, text):
        self.panel("panel.content.widgets[it[0]].model.sharedModel.setSource(it[1])", [number, text])

    def outputs(self, number):
        return self.panel("return panel.content.widgets[it].model.outputs.toJSON()", number)

    def result(self, number):
        """The last text that a cell shows, if there is any."""
        texts = [output["data"].get("text/plain") for output in self.outputs(number) if "data" in output]
        return texts[-1] if texts else None

    def saved(self):
        self.panel("await panel.context.save()")
        return nbformat.read(self.server.folder / self.name, 4)

    def restart_and_run_all(self):
        self.command("notebook:clear-all-cell-outputs")
        self.panel("await panel.sessionContext.restartKernel()")
        self.wait_for_kernel()
        self.command("notebook:run-all-cells")


@contextmanager
def opened_notebook(browser, server, kernel, cells, route="doc/tree", **options):
    name = server.write(kernel, cells)
    options = {"viewport": {"width": 1200, "height": 1600}} | options
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"], **options)
    context.set_default_timeout(PATIENCE * 1000)
    try:
        page = context.new_page()
        page.goto(f"{server.address}{route}/{name}?token={server.token}&reset")
        lab = Lab(page, server, name)
        lab.wait_for_kernel()
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        yield lab
        lab.panel("await panel.sessionContext.shutdown()")
    finally:
        context.close()

"""Start JupyterLab as `python tasks.py lab` does, and use it as a reader does."""

import json
import secrets
import shutil
import subprocess
import time
from contextlib import contextmanager

from playwright.sync_api import expect

from book_pages import ROOT
from mapod_teach.course.folder import lab_command
from reader import PATIENCE


@contextmanager
def serve(folder):
    """Serve a copy of the course with settings of its own. Gives the address and the token."""
    course = folder / "course"
    shutil.copytree(ROOT / "book", course / "book", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, course)
    command, environment = lab_command(course)
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        environment[name] = str(folder / name)
    token = secrets.token_hex(16)
    command += ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    command += [f"--IdentityProvider.token={token}", "--expose-app-in-browser"]
    command += ["--LabApp.extension_manager=readonly"]  # the default one asks the network
    log = folder / "lab.log"
    with log.open("w") as output:
        server = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
    try:
        yield _address(server, folder / "JUPYTER_RUNTIME_DIR", log), token
    finally:
        server.terminate()
        server.wait(60)


def _address(server, runtime, log):
    deadline = time.monotonic() + PATIENCE / 1000
    while server.poll() is None and time.monotonic() < deadline:
        if "is running at" in log.read_text():
            return json.loads(next(runtime.glob("jpserver-*.json")).read_text())["url"]
        time.sleep(0.2)
    raise AssertionError(f"JupyterLab did not start:\n{log.read_text()}")


class Lab:
    def __init__(self, tab, address, token):
        self.tab, self._address, self._token = tab, address, token

    def open(self, name=None):
        """Open a page, or whatever JupyterLab starts on, and wait for its kernel."""
        path = f"lab/tree/book/{name}.md" if name else ""
        self.tab.goto(f"{self._address}{path}?token={self._token}")
        self.tab.wait_for_function("""() => {
            const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel
            return kernel?.status === 'idle' && kernel.connectionStatus === 'connected'
        }""")

    def run(self, name):
        """Open a page and run all its cells. None may fail or write a warning."""
        self.open(name)
        self.tab.evaluate(
            "async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }"
        )
        errors = self.tab.locator("[data-mime-type$='.stderr'], [data-mime-type$='.error']")
        assert errors.all_text_contents() == []

    def explorer(self, *labels):
        """The first explorer that has controls whose labels hold all these texts."""
        found = self.tab.locator(".explorer")
        for label in labels:
            found = found.filter(has=self.tab.locator(".widget-label", has_text=label))
        found.first.scroll_into_view_if_needed()
        return LiveExplorer(found.first)


class LiveExplorer:
    def __init__(self, element):
        self.element = element
        self.readout = element.locator(".explorer-readout")
        self.picture = element.locator("img")

    def value(self, label):
        """The number that a slider shows."""
        return float(self._slider(label).locator(".widget-readout").inner_text().replace("−", "-"))

    def step(self, label, key="ArrowRight"):
        """Move a slider by one key press. Returns its new value."""
        shown = self._slider(label).locator(".widget-readout")
        before = shown.inner_text()
        self._slider(label).locator(".noUi-handle").press(key)
        expect(shown).not_to_have_text(before)
        return self.value(label)

    def choose(self, label, option):
        field = self.element.locator(".widget-dropdown", has_text=label)
        field.locator("select").select_option(label=option)

    def _slider(self, label):
        return self.element.locator(".widget-slider", has_text=label)

"""Run a notebook in a real JupyterLab on loopback."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

CONTROL = ".jp-OutputArea-output > .widget-vbox:has(> img.widget-image)"
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell on the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@contextmanager
def server(folder):
    """Serve `folder` with none of the user's settings. Gives the address and the token."""
    for name, settings in SETTINGS.items():
        path = folder / f".settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(settings), encoding="utf-8")
    token, runtime, log = secrets.token_hex(16), folder / ".runtime", folder / ".log"
    environment = os.environ | {
        "AFBOOK_BUILD": "live",
        "JUPYTER_TOKEN": token,
        "JUPYTER_RUNTIME_DIR": str(runtime),
        "JUPYTER_CONFIG_DIR": str(folder / ".config"),
        "JUPYTER_DATA_DIR": str(folder / ".data"),
        "JUPYTERLAB_SETTINGS_DIR": str(folder / ".settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(folder / ".workspaces"),
    }
    options = "--no-browser --allow-root --ip=127.0.0.1 --port=0 --expose-app-in-browser"
    command = [sys.executable, "-m", "jupyterlab", *options.split()]
    command.append("--LabApp.extension_manager=readonly")
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=folder, env=environment, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while not any(runtime.glob("jpserver-*-open.html")):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("JupyterLab did not start:\n" + log.read_text(encoding="utf-8"))
            time.sleep(0.2)
        info = json.loads(next(runtime.glob("jpserver-*.json")).read_text(encoding="utf-8"))
        yield info["url"], token
    finally:
        process.terminate()
        process.wait(60)


@contextmanager
def run_notebook(browser, notebook):
    """Open a copy of the notebook, run all its cells, and give the page."""
    with tempfile.TemporaryDirectory() as name:
        shutil.copy(notebook, Path(name) / "chapter.ipynb")
        with (
            server(Path(name)) as (url, token),
            browser.new_context(viewport={"width": 1300, "height": 1100}) as context,
        ):
            page = context.new_page()
            page.set_default_timeout(300_000)  # the kernels may have to be compiled
            page.goto(f"{url}lab/tree/chapter.ipynb?token={token}")
            page.wait_for_function(
                "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
                " === 'idle'"
            )
            page.evaluate(
                "async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }"
            )
            errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
            assert errors.all_inner_texts() == []
            expect(page.locator(CONTROL).first).to_be_visible(timeout=60_000)
            yield page


def move(control):
    """Move a control's first slider to its far end, or else its first menu, with the keyboard."""
    handle = control.locator(".noUi-handle").first
    if handle.count():
        now, last = (float(handle.get_attribute(f"aria-value{key}")) for key in ("now", "max"))
        handle.press("End" if now < last / 2 else "Home")
    else:
        menu = control.locator("select").first
        menu.press("ArrowUp" if menu.evaluate("menu => menu.selectedIndex") else "ArrowDown")

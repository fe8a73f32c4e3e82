"""`mapod form`, as one uses it who has a spreadsheet and will never run a cell."""

import json
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

import mapod_teach as mt
from reader import PATIENCE

NOTE_THE_PAGE = "import pathlib, sys; pathlib.Path('opened.txt').write_text(sys.argv[1])"


@pytest.fixture
def server(tmp_path):
    """Started among settings that it must not use, with a browser that only notes its page."""
    (tmp_path / "voila.json").write_text(json.dumps({"Voila": {"base_url": "/elsewhere/"}}))
    kernel = tmp_path / "kernels" / "python3"
    kernel.mkdir(parents=True)
    another_python = {"argv": ["absent"], "display_name": "Another", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(another_python))
    browser = shlex.join([Path(sys.executable).as_posix(), "-c", NOTE_THE_PAGE, "%s"])
    environment = os.environ | {"JUPYTER_PATH": str(tmp_path), "BROWSER": browser}
    command = [sys.executable, "-m", "mapod_teach", "form"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        yield process
        process.terminate()


def listening(server):
    process = psutil.Process(server.pid)
    if os.name == "nt":  # a virtual environment's Python starts the real one
        process = next(iter(process.children()), process)
    return {each.laddr for each in process.net_connections() if each.status == "LISTEN"}


def opened_page(note):
    deadline = time.monotonic() + PATIENCE / 1000
    while not (note.exists() and note.read_text()):
        assert time.monotonic() < deadline, "No browser was opened."
        time.sleep(0.1)
    return note.read_text()


def test_a_table_goes_in_and_a_report_comes_out_for_this_computer_only(server, new_tab, tmp_path):
    runs = mt.known_case().run(60)
    rows = [f"{a},{y}" for a, y in zip(runs.sizes, runs.signals, strict=True)]
    (tmp_path / "trial.csv").write_text("\n".join(["Depth (mm),Echo", *rows]))
    table = mt.read_runs(tmp_path / "trial.csv", size="Depth", signal="Echo")
    a90_95 = f"{mt.progressive(table, 200).curve.a90_95:.4g}"

    assert "The form is ready" in server.stdout.readline()
    address = urlsplit(server.stdout.readline().strip())
    page = opened_page(tmp_path / "opened.txt")
    assert address.query.removeprefix("token=") not in page
    assert listening(server) == {("127.0.0.1", address.port)}

    home = f"http://{address.netloc}/"
    tab = new_tab(allowed=home)
    for lacking in ("", "?token=wrong"):
        tab.goto(home + lacking)
        expect(tab.get_by_role("heading")).to_have_text("The address is not complete")

    tab.context.route(page, lambda route: route.continue_())
    tab.on("filechooser", lambda _: None)  # the browser needs notice well before the first
    tab.goto(page)
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Upload a table").click()
    chooser.value.set_files(tmp_path / "trial.csv")
    expect(tab.locator(".upload-preview")).to_contain_text("Read 60 rows")
    tab.get_by_label("Flaw size").select_option(label="Depth")
    tab.get_by_label("Readings").select_option(label="Echo")
    tab.get_by_label("Threshold").fill("200")
    tab.get_by_role("button", name="Analyse").click()
    expect(tab.locator(".a90_95 b")).to_have_text(f"{a90_95} mm")
    assert "import" not in tab.inner_text("body")
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Download the report").click()
    assert a90_95 in download.value.path().read_text(encoding="utf-8")

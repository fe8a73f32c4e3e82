"""Voilà, set to serve the form to this computer alone, and only to one who has its token."""

import html
import logging
import secrets
import tempfile
import threading
import webbrowser
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.kernelspec import KernelSpecManager
from tornado.netutil import bind_sockets
from traitlets import List
from traitlets.config import Config
from voila.app import Voila

from ...errors import InputError
from ...limits import MAX_FILE_BYTES
from .notebook import write_notebook

THIS_COMPUTER = "127.0.0.1"
TEMPLATE = Path(__file__).with_name("template")
WIDGETS = ["@jupyter-widgets/jupyterlab-manager", "@voila-dashboards/widgets-manager8"]


def serve(port: int, open_browser: bool) -> None:
    """Serve the form until Ctrl+C. Port 0 stands for any that is free."""
    with tempfile.TemporaryDirectory(prefix="mapod-form-", ignore_cleanup_errors=True) as folder:
        server = FormServer(config=_settings(Path(folder), _free_port(port)))
        server.show_in_browser = open_browser
        server.initialize([str(write_notebook(Path(folder)))])
        server.start()


class ThisPython(KernelSpecManager):
    """With no folder to search, the only kernel is the Python that has this package."""

    kernel_dirs: List[str] = List([])


class FormServer(Voila):
    show_in_browser = True

    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.template_paths.insert(0, str(TEMPLATE))

    def init_settings(self) -> dict[str, Any]:
        settings = super().init_settings()
        settings["jinja2_env"].loader.searchpath.insert(0, str(TEMPLATE))  # for login.html
        return settings

    def launch_browser(self) -> None:
        """Voilà calls this once it listens. Its own version leaves the token out."""
        address = f"{self.connection_url}?token={self.token}"
        print(
            f"The form is ready. If no page opens, paste this address into a browser:\n  {address}"
            "\nLeave this window open while you work. To stop, press Ctrl+C here.",
            flush=True,
        )
        if self.show_in_browser:
            page = _forwarding_page(Path(self.root_dir), address)
            threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()


def _settings(folder: Path, port: int) -> Config:
    server = {
        "ip": THIS_COMPUTER,
        "port": port,
        "port_retries": 0,
        "token": secrets.token_hex(24),
        "config_file_paths": [],  # or Voilà would run a voila.py that lay among the reader's files
        "connection_dir_root": str(folder),
        "log_level": logging.ERROR,
        "tornado_settings": {
            "allow_remote_access": False,
            "ws_ping_interval": 0,  # an unanswered ping would end the form when a laptop sleeps
            # A file that is somewhat too large must arrive, to be refused in words.
            "websocket_max_message_size": 2 * MAX_FILE_BYTES,
        },
    }
    page = {
        "kernel_spec_manager_class": ThisPython,
        "allow_template_override": "NO",
        "allow_theme_override": "NO",
        "file_allowlist": [],
        "extension_allowlist": WIDGETS,
        "show_tracebacks": True,
    }
    kernel = {"transport_encryption": "auto" if zmq.has("curve") else "disabled"}
    return Config(Voila=server, VoilaConfiguration=page, KernelManager=kernel)


def _free_port(port: int) -> int:
    try:
        (listener,) = bind_sockets(port, THIS_COMPUTER)
    except OSError as error:
        raise InputError(
            f"Port {port} cannot be used: {error.strerror}. Leave out --port, or give another."
        ) from None
    with listener:
        return listener.getsockname()[1]


def _forwarding_page(folder: Path, address: str) -> Path:
    """Other users can read a browser's command line, so the token goes by a private file."""
    page, target = folder / "open.html", html.escape(address)
    page.write_text(
        f'<!doctype html><meta http-equiv="refresh" content="0;url={target}">'
        f'<a href="{target}">Open the form</a>',
        encoding="utf-8",
    )
    return page

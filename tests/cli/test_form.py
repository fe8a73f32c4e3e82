"""What `mapod form` refuses. tests/browser/test_form.py uses it."""

import socket
import sys

from mapod_teach.cli import main


def test_without_its_extra_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "voila", None)
    assert main(["form"]) == 2
    assert "extra [form], or type: python -m pip install voila\n" in capsys.readouterr().err


def test_a_port_that_is_taken_is_refused(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["form", "--no-browser", "--port", str(port)]) == 2
    assert f"Port {port} cannot be used" in capsys.readouterr().err


def test_a_port_that_does_not_exist_is_refused(capsys):
    assert main(["form", "--port", "70000"]) == 2
    assert "There is no port 70000" in capsys.readouterr().err

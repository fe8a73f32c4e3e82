"""The release that readers have, taken from git."""

import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

COMMIT = "e4348f3"
ROOT = Path(__file__).resolve().parents[2]


def unpack(folder):
    command = ["git", "archive", COMMIT, "mapod_teach", "book", "_config.yml", "_toc.yml"]
    try:
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        reason = f"the release check needs git and a full clone, with the commit {COMMIT}"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        for member in files:
            if member.isfile():
                path = folder / member.name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(files.extractfile(member).read())
    return folder


def python(package, *arguments, cwd):
    """Run Python with the `mapod_teach` that is in the folder `package`. Returns its output."""
    environment = os.environ | {"PYTHONPATH": str(package), "MPLBACKEND": "agg", "PYTHONUTF8": "1"}
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=cwd,
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout

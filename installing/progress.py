"""Run pip with a line of progress now and then. Its own hundreds of lines go to a log."""

import re
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from . import ROOT
from .systems import SERVED

SECONDS_BETWEEN_LINES = 10.0


def run_pip(command: Sequence[str], log: Path, installed: Callable[[], set[str]]) -> None:
    """`installed` lists what is in place: pip itself is silent during its longest step."""
    before, start = installed(), time.monotonic()
    with (
        log.open("wb") as output,
        subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=output) as pip,
    ):
        while not _ends_soon(pip):
            minutes, seconds = divmod(round(time.monotonic() - start), 60)
            step = stage(_read(log), len(installed() - before))
            print(f"  {minutes}:{seconds:02}  {step}", flush=True)
    if pip.returncode:
        sys.exit(failure(_read(log), log))


def stage(output: str, installed: int) -> str:
    if re.search("^Obtaining ", output, re.MULTILINE):
        return "adding the project itself"
    if names := re.search(r"^Installing collected packages: (.*)", output, re.MULTILINE):
        return f"installing: {installed} of {len(names[1].split(','))} packages"
    return f"fetching: {len(re.findall('^Collecting ', output, re.MULTILINE))} packages so far"


def failure(output: str, log: Path) -> str:
    lines = [line[:200] for line in output.splitlines() if line.strip()]
    errors = [line for line in lines if line.startswith("ERROR")] or lines
    if "Retrying (" in output:
        remedy = "pip could not reach its packages. Check the network or the proxy, and try again."
    elif re.search("No matching distribution|ResolutionImpossible", output):
        remedy = f"A package was not found for this computer. The project needs {SERVED}."
    else:
        remedy = "Mend what pip names above, and try again."
    return "\n".join([*errors[-4:], f"The install failed. {remedy}", f"pip's full output: {log}"])


def _ends_soon(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(SECONDS_BETWEEN_LINES)
    except subprocess.TimeoutExpired:
        return False
    return True


def _read(log: Path) -> str:
    return log.read_text(encoding="utf-8", errors="replace")

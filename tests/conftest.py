import json
import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=20, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption(
        "--all-notebooks", action="store_true", help="run every notebook, old and edited"
    )


def pytest_terminal_summary(terminalreporter, config):
    """Say how many tests were skipped, and why. `tasks.py` repeats it at its very end."""
    if hasattr(config, "workerinput"):  # the main process hears of these too
        return
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    lines = [f"{count} skipped: {reason}." for reason, count in reasons.most_common()]
    for line in lines:
        terminalreporter.write_line(line, yellow=True)
    if log := os.environ.get("MAPOD_SKIPS"):
        with Path(log).open("a", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in lines)


@pytest.fixture(scope="session")
def shared_data():
    """Outside data with known answers, read in place."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the outside data with known answers is not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def expected(shared_data):
    return json.loads((shared_data / "expected.json").read_text())

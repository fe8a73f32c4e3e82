"""The rest of the package knows the reader of tables only by its `__init__`."""

import re
from pathlib import Path

import mapod_teach

ROOT = Path(mapod_teach.__file__).parent


def test_nothing_outside_imports_a_module_of_the_reader():
    outside = [path for path in ROOT.rglob("*.py") if path.parent != ROOT / "files" / "tables"]
    past_the_door = re.compile(r"from (\.|[\w.]*files\.)tables\.\w+ import")
    assert not [path for path in outside if past_the_door.search(path.read_text("utf-8"))]

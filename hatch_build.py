"""Put the course into the wheel, for `mapod course`. An editable install reads it in place."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CarryTheCourse(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        for path in [root / "_config.yml", root / "_toc.yml", *root.glob("book/**/*")]:
            name = path.relative_to(root)
            if path.is_file() and not any(p == "__pycache__" or p[0] == "." for p in name.parts):
                target = f"mapod_teach/course/carried/{name.as_posix()}"
                build_data["force_include"][str(path)] = target

"""The systems for which every pinned package has a wheel, and what to tell the others."""

import platform
import sys
import sysconfig
from typing import NamedTuple


class System(NamedTuple):
    sys_platform: str
    machine: str
    target: str  # uv's name for it


class Python(NamedTuple):
    """All that decides which wheels a Python can use."""

    kind: str
    version: str
    sys_platform: str
    machine: str


PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
SYSTEMS = (
    System("linux", "x86_64", "x86_64-manylinux_2_28"),
    System("linux", "aarch64", "aarch64-manylinux_2_28"),
    System("win32", "AMD64", "x86_64-pc-windows-msvc"),
    System("darwin", "x86_64", "x86_64-apple-darwin"),
    System("darwin", "arm64", "aarch64-apple-darwin"),
)
OLDEST_MACOS = "13.0"
VERSIONS = f"Python {PYTHONS[0]} to {PYTHONS[-1]}"
SERVED = (
    f"{VERSIONS} (64-bit) on Windows, on macOS {OLDEST_MACOS} or later, "
    "or on Linux with glibc 2.28 or later"
)


def this_python() -> Python:
    kind = platform.python_implementation()
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        kind = "free-threaded Python"
    machine = platform.machine()
    if sys.platform == "win32":  # an x64 Python on an ARM computer gives the computer's name
        machine = sysconfig.get_platform().removeprefix("win-").upper()
    if sys.maxsize < 2**32:
        machine = "32-bit"
    return Python(kind, ".".join(platform.python_version_tuple()[:2]), sys.platform, machine)


def objection(python: Python) -> str:
    """Why this Python cannot be served, and which to use. Empty if it can."""
    if python.kind != "CPython":
        return f"Some packages are not made for {python.kind}. Use the ordinary {VERSIONS}."
    if python.machine == "32-bit":
        return f"Some packages are not made for a 32-bit Python. Use a 64-bit {VERSIONS}."
    if (python.sys_platform, python.machine) == ("win32", "ARM64"):
        return (
            f"Some packages are not made for the ARM64 Python. Use {VERSIONS} from "
            'python.org\'s "Windows installer (64-bit)", which also runs on this computer.'
        )
    if (python.sys_platform, python.machine) not in [system[:2] for system in SYSTEMS]:
        return (
            f"Some packages are not made for {python.sys_platform} on {python.machine}. "
            f"Use {SERVED}, with an x64 or ARM processor."
        )
    if python.version not in PYTHONS:
        return f"The packages are not pinned for Python {python.version}. Use {VERSIONS}."
    return ""

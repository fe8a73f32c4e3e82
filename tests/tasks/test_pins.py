"""What can be said of the pins with no network. `python tasks.py pins --check` resolves them."""

import platform
import sys
import sysconfig
from collections import Counter
from itertools import product

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installing import PINS, requirements
from installing.pins import EXTRAS, pythons_to_check, unpinned
from installing.systems import SYSTEMS, Python, objection, this_python

TEXT = PINS.read_text(encoding="utf-8")


def test_each_need_has_one_pin_that_it_allows_on_every_system():
    pins = [Requirement(line) for line in TEXT.splitlines() if not line.startswith("#")]
    for system, version in product(SYSTEMS, pythons_to_check(TEXT)):
        there = {
            "sys_platform": system.sys_platform,
            "os_name": "nt" if system.sys_platform == "win32" else "posix",
            "platform_machine": system.machine,
            "python_full_version": version,
        }
        active = [pin for pin in pins if not pin.marker or pin.marker.evaluate(there)]
        assert max(Counter(pin.name for pin in active).values()) == 1
        versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in active}
        for need in map(Requirement, requirements(*EXTRAS)):
            assert versions[canonicalize_name(need.name)] in need.specifier, need


def test_the_pins_name_no_address():
    assert "://" not in TEXT


def test_no_pin_asks_for_the_processor_of_windows():
    """An x64 Python on an ARM computer answers ARM64."""
    assert "AMD64" not in TEXT and "ARM64" not in TEXT


def test_all_that_a_reader_installs_has_a_lower_bound():
    assert [need for need in requirements("book", "form") if ">=" not in need] == []


def test_the_check_sees_a_loose_package_and_a_pin_that_changes_within_a_python():
    pins = "a==1\nb==2 ; python_full_version < '3.11.5'\n"
    assert unpinned("a==1\nb==2\nc==3\n", pins) == ["c==3"]
    assert pythons_to_check(pins)[:3] == ["3.11.0", "3.11.5", "3.12.0"]


@pytest.mark.parametrize(
    ("python", "advice"),
    [
        (Python("CPython", "3.16", "linux", "x86_64"), "not pinned for Python 3.16"),
        (Python("CPython", "3.13", "win32", "ARM64"), "Windows installer (64-bit)"),
        (Python("CPython", "3.13", "win32", "32-bit"), "Use a 64-bit"),
        (Python("CPython", "3.13", "linux", "riscv64"), "x64 or ARM"),
        (Python("free-threaded Python", "3.14", "darwin", "arm64"), "the ordinary"),
    ],
)
def test_a_python_that_cannot_be_served_is_told_which_to_use(python, advice):
    assert advice in objection(python) and "Python 3.11 to 3.15" in objection(python)


def test_an_x64_python_on_windows_for_arm_is_served(monkeypatch):
    this_python()  # sysconfig reads its settings once, by the name of the real system
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(platform, "machine", lambda: "ARM64")
        patch.setattr(sysconfig, "get_platform", lambda: "win-amd64")
        python = this_python()
    assert objection(python) == ""

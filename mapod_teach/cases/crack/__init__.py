"""A tilted penny-shaped crack in steel, inspected by pulse-echo ultrasound."""

from .model import AScan, a_scan, echo
from .study import tilted_crack

__all__ = ["AScan", "a_scan", "echo", "tilted_crack"]

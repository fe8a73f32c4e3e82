"""Calibration: a simulator, corrected by a few measured flaws."""

from .calibration import Calibration, calibrate

__all__ = ["Calibration", "calibrate"]

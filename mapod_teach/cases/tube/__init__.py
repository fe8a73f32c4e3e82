"""Wear of a steam-generator tube under its anti-vibration bars, inspected by eddy currents."""

from .curve import Lissajous
from .model import lissajous, projy
from .study import tube_wear

__all__ = ["Lissajous", "lissajous", "projy", "tube_wear"]

"""Adaptive designs (chapter 14): each new run goes where it narrows a90/95 most."""

from .chosen_runs import add_runs
from .design import adaptive_design
from .proposal import next_runs

__all__ = ["adaptive_design", "add_runs", "next_runs"]

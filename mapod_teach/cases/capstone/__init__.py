"""The capstone (chapter 19): qualify an unseen, simulated inspection on a budget of runs."""

from .task import capstone

__all__ = ["capstone"]

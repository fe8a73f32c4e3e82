"""The two capstones: qualify an unseen, simulated inspection on a budget of runs.

Chapter 19's is in `task.py`. Chapter 23's, with physics and a field, is in `field_task.py`.
"""

from .field_task import qualification
from .task import capstone

__all__ = ["capstone", "qualification"]

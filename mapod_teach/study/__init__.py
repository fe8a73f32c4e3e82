"""Steps 1 to 3: inputs and their laws, designs, running a model, the table of runs."""

from .runs import Runs
from .study import Study

__all__ = ["Runs", "Study"]

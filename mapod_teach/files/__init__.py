"""Reading tables as people save them, and the files that we write."""

from .reader import read_runs
from .stored import load_runs, read_study_table, save_runs

__all__ = ["load_runs", "read_runs", "read_study_table", "save_runs"]

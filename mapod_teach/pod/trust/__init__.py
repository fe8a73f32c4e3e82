"""Bounds that assume less (chapter 15), and the guard that puts them behind any method."""

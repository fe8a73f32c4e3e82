"""Measured data (chapter 17): censoring, repeats, flawless sites, and hits and misses."""

"""The standard plots: what each `.plot()` draws."""

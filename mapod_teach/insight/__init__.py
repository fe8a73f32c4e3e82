"""What a fitted model tells: what drives the POD, where to run next, and how far to trust it."""

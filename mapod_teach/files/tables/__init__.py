"""The reader of people's tables."""

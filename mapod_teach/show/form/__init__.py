"""The upload form alone in a browser, for `mapod form` (docs/report.md)."""

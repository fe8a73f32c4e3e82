"""The HTML report, and the upload form that makes one (docs/report.md)."""

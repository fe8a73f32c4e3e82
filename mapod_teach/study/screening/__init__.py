"""What a table must satisfy before any method sees it, and what deserves a warning."""

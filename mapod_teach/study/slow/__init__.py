"""Step 3 for a slow model: runs in parallel, a time limit, a resume file and a progress bar."""

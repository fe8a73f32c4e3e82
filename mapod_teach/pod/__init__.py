"""Step 4: from runs to a model, and from a model and a threshold to a POD curve."""

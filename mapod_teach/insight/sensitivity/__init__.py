"""What drives the POD: Sobol' indices (chapter 12) and perturbed laws (chapter 13)."""

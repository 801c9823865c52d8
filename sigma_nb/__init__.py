"""Exact algebra of 10D chiral sigma matrices and Dirac matrices, in Jupyter."""

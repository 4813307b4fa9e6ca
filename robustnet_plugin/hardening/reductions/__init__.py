"""Ways to make a problem smaller, or easier on a solver, that keep its best plans."""

"""Valid plans in near-linear time, by combinatorial methods."""

"""These rules find what is wrong with a problem, as faults with keys, and what in it has no effect."""

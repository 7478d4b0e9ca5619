"""The probability of failure, from samples that are each proved to stand or to fall."""

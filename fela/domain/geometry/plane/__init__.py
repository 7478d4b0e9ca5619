"""This is plane geometry, which knows nothing of a problem."""

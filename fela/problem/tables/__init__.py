"""Each table of a problem file is an immutable class, which checks its own keys and describes them."""
